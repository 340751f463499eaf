//! The backend's sets, as sets of sparse markings whose coordinates widen on demand.
//!
//! This is the only generic code of the solver.

use downset_core::{Backend, Coord, Downset, Upset, with_narrowest};

use super::marking::Marking;
use super::work;
use crate::answer::OMEGA;
use crate::net::Sparse;

/// The direction in which a set is closed.
#[derive(Clone, Copy, Debug)]
pub(super) enum Closure {
    Upward,
    Downward,
}

/// Makes an empty set of some dimension that has room for a given count.
pub(super) type Factory = fn(Closure, usize, u64) -> Box<dyn FixedWidth>;

/// The [`Factory`] of a backend. It picks the narrowest coordinates.
pub(super) fn factory<B: Backend>(closure: Closure, dim: usize, count: u64) -> Box<dyn FixedWidth> {
    fn make<D: Downset + 'static>(closure: Closure, dim: usize) -> Box<dyn FixedWidth> {
        let set = match closure {
            Closure::Upward => Closed::Upward(Upset::<D>::new(dim)),
            Closure::Downward => Closed::Downward(D::new(dim)),
        };
        let vector = vec![D::Coord::ZERO; dim];
        Box::new(Dense { set, vector })
    }
    // The largest coordinate stands for `OMEGA`.
    with_narrowest!(count.saturating_add(1), T => make::<B::Set<T>>(closure, dim))
}

/// A closed set of markings with coordinates of one width.
///
/// Queries may hold any counts: clamping them changes no comparison with a stored marking.
pub(super) trait FixedWidth {
    /// The largest count, [`OMEGA`] aside, that may be inserted.
    fn room(&self) -> u64;
    fn len(&self) -> usize;
    fn contains(&mut self, marking: &Marking) -> bool;
    /// Whether the set contains `marking`, but not as one of its extreme elements.
    fn subsumes(&mut self, marking: &Marking) -> bool;
    fn insert(&mut self, marking: &Marking) -> bool;
    /// The minimal elements of an upward-closed set, or the maximal ones of a downward-closed one.
    fn elements(&self) -> Vec<Sparse>;
}

enum Closed<D> {
    Upward(Upset<D>),
    Downward(D),
}

struct Dense<D: Downset> {
    set: Closed<D>,
    /// All zero between operations.
    vector: Vec<D::Coord>,
}

impl<D: Downset> Dense<D> {
    fn with<R>(&mut self, marking: &Marking, f: impl Fn(&mut Closed<D>, &[D::Coord]) -> R) -> R {
        for &(place, count) in marking {
            self.vector[place as usize] = Coord::saturating_from_u64(count);
        }
        let result = f(&mut self.set, &self.vector);
        for &(place, _) in marking {
            self.vector[place as usize] = Coord::ZERO;
        }
        result
    }
}

fn sparse<T: Coord>(vector: impl AsRef<[T]>) -> Sparse {
    let count = |x: T| if x == T::MAX { OMEGA } else { x.to_u64() };
    let marked = (0..).zip(vector.as_ref()).filter(|(_, x)| **x != T::ZERO);
    marked.map(|(place, &x)| (place, count(x))).collect()
}

/// Runs the same code on either kind of set. They have the same methods, but no common trait.
macro_rules! either {
    ($closed:expr, $set:ident => $body:expr) => {
        match $closed {
            Closed::Upward($set) => $body,
            Closed::Downward($set) => $body,
        }
    };
}

impl<D: Downset> FixedWidth for Dense<D> {
    fn room(&self) -> u64 {
        D::Coord::MAX.to_u64() - 1
    }

    fn len(&self) -> usize {
        either!(&self.set, set => set.len())
    }

    fn contains(&mut self, marking: &Marking) -> bool {
        self.with(marking, |set, v| either!(set, set => set.contains(v)))
    }

    fn subsumes(&mut self, marking: &Marking) -> bool {
        self.with(
            marking,
            |set, v| either!(set, set => set.strictly_dominates(v)),
        )
    }

    fn insert(&mut self, marking: &Marking) -> bool {
        self.with(marking, |set, v| either!(set, set => set.insert(v)))
    }

    fn elements(&self) -> Vec<Sparse> {
        either!(&self.set, set => set.iter().map(sparse).collect())
    }
}

/// A closed set of markings that takes any counts.
pub(super) struct MarkingSet {
    factory: Factory,
    closure: Closure,
    dim: usize,
    fixed: Box<dyn FixedWidth>,
    /// An estimate of the time spent so far, the same for all backends.
    pub work: u64,
}

impl MarkingSet {
    pub fn new(factory: Factory, closure: Closure, dim: usize) -> Self {
        MarkingSet {
            factory,
            closure,
            dim,
            fixed: factory(closure, dim, 0),
            work: 0,
        }
    }

    pub fn len(&self) -> usize {
        self.fixed.len()
    }

    /// The set, charged for one operation.
    pub fn query(&mut self) -> &mut dyn FixedWidth {
        self.work += work::set_operation(self.dim, self.len());
        &mut *self.fixed
    }

    /// Adds `marking`, and tells whether the set changed.
    pub fn insert(&mut self, marking: &Marking) -> bool {
        let counts = marking.iter().map(|entry| entry.1);
        let largest = counts.filter(|&count| count != OMEGA).max().unwrap_or(0);
        if largest > self.fixed.room() {
            let elements = self.fixed.elements();
            self.fixed = (self.factory)(self.closure, self.dim, largest);
            for element in elements {
                self.query().insert(&element);
            }
        }
        self.query().insert(marking)
    }

    /// The extreme elements, in an order that does not depend on the backend.
    pub fn elements(&self) -> Vec<Sparse> {
        let mut elements = self.fixed.elements();
        elements.sort_unstable();
        elements
    }
}
