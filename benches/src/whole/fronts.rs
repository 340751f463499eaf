//! The ways in which a whole algorithm can keep its fronts, apart from the AVX2 one.

use std::slice;

use downset::{AntichainMap, Downset, Upset};

/// Numbered Pareto fronts. A front *covers* a vector if it holds one that is at least as good.
pub trait Fronts {
    fn covers(&mut self, front: usize, v: &[u32]) -> bool;

    /// Adds a vector that the front does not cover, and drops those that it beats.
    fn add(&mut self, front: usize, v: &[u32]);

    /// Adds a vector unless the front covers it, and says whether it did.
    #[inline]
    fn offer(&mut self, front: usize, v: &[u32]) -> bool {
        let is_new = !self.covers(front, v);
        if is_new {
            self.add(front, v);
        }
        is_new
    }

    fn clear(&mut self, front: usize);

    /// `None` if no front is kept.
    fn size(&self, front: usize) -> Option<Size>;
}

#[derive(Clone, Copy, Debug)]
pub struct Size {
    pub vectors: usize,
    /// On the heap and in the front's own struct.
    pub bytes: usize,
}

/// What a careful user writes: arrays of a known length, compared without branches, newest first.
pub struct Arrays<const D: usize, const MAXIMISE: bool>(Vec<Vec<[u32; D]>>);

impl<const D: usize, const MAXIMISE: bool> Arrays<D, MAXIMISE> {
    pub fn new(count: usize) -> Self {
        Self(vec![Vec::new(); count])
    }

    #[inline]
    fn is_as_good(a: &[u32; D], b: &[u32; D]) -> bool {
        let (low, high) = if MAXIMISE { (b, a) } else { (a, b) };
        (0..D).fold(true, |all, i| all & (low[i] <= high[i]))
    }
}

#[inline]
pub fn array<const D: usize>(v: &[u32]) -> &[u32; D] {
    v.try_into().expect("the fronts have this dimension")
}

impl<const D: usize, const MAXIMISE: bool> Fronts for Arrays<D, MAXIMISE> {
    #[inline]
    fn covers(&mut self, front: usize, v: &[u32]) -> bool {
        let v = array(v);
        self.0[front].iter().rev().any(|x| Self::is_as_good(x, v))
    }

    #[inline]
    fn add(&mut self, front: usize, v: &[u32]) {
        let v = *array(v);
        self.0[front].retain(|x| !Self::is_as_good(&v, x));
        self.0[front].push(v);
    }

    fn clear(&mut self, front: usize) {
        self.0[front].clear();
    }

    fn size(&self, front: usize) -> Option<Size> {
        let front = &self.0[front];
        Some(Size {
            vectors: front.len(),
            bytes: size_of_val(front) + front.capacity() * size_of::<[u32; D]>(),
        })
    }
}

/// Notes each answer of other fronts.
pub struct Recorder<'a> {
    pub fronts: Box<dyn Fronts>,
    pub answers: &'a mut Vec<bool>,
}

impl Fronts for Recorder<'_> {
    fn covers(&mut self, front: usize, v: &[u32]) -> bool {
        let answer = self.fronts.covers(front, v);
        self.answers.push(answer);
        answer
    }

    fn add(&mut self, front: usize, v: &[u32]) {
        self.fronts.add(front, v);
    }

    fn clear(&mut self, front: usize) {
        self.fronts.clear(front);
    }

    fn size(&self, front: usize) -> Option<Size> {
        self.fronts.size(front)
    }
}

/// Repeats what a [`Recorder`] noted. It does no other work, so no fronts can be faster.
pub struct Recorded<'a>(pub slice::Iter<'a, bool>);

impl Fronts for Recorded<'_> {
    #[inline]
    fn covers(&mut self, _: usize, _: &[u32]) -> bool {
        *self.0.next().expect("every answer was recorded")
    }

    #[inline]
    fn add(&mut self, _: usize, _: &[u32]) {}

    fn clear(&mut self, _: usize) {}

    fn size(&self, _: usize) -> Option<Size> {
        None
    }
}

/// Sets of the library, for fronts that maximise.
pub struct Downsets<D>(pub Vec<D>);

/// Sets of the library, for fronts that minimise.
pub struct Upsets<D>(pub Vec<Upset<D>>);

macro_rules! sets {
    ($sets:ident) => {
        impl<D: Downset<Coord = u32>> Fronts for $sets<D> {
            #[inline]
            fn covers(&mut self, front: usize, v: &[u32]) -> bool {
                self.0[front].contains(v)
            }

            #[inline]
            fn add(&mut self, front: usize, v: &[u32]) {
                self.0[front].insert(v);
            }

            #[inline]
            fn offer(&mut self, front: usize, v: &[u32]) -> bool {
                self.0[front].insert(v)
            }

            fn clear(&mut self, front: usize) {
                self.0[front].clear();
            }

            fn size(&self, front: usize) -> Option<Size> {
                let set = &self.0[front];
                Some(Size {
                    vectors: set.len(),
                    bytes: size_of_val(set) + set.heap_bytes(),
                })
            }
        }
    };
}

sets!(Downsets);
sets!(Upsets);

/// A map with no values for each front.
pub struct Maps(pub Vec<AntichainMap<u32, ()>>);

impl Fronts for Maps {
    #[inline]
    fn covers(&mut self, front: usize, v: &[u32]) -> bool {
        self.0[front].dominator(v).is_some()
    }

    #[inline]
    fn add(&mut self, front: usize, v: &[u32]) {
        self.offer(front, v);
    }

    #[inline]
    fn offer(&mut self, front: usize, v: &[u32]) -> bool {
        self.0[front].insert(v, ()).is_ok()
    }

    fn clear(&mut self, front: usize) {
        self.0[front].clear();
    }

    fn size(&self, front: usize) -> Option<Size> {
        let map = &self.0[front];
        Some(Size {
            vectors: map.len(),
            bytes: size_of_val(map) + map.heap_bytes(),
        })
    }
}
