//! The baseline that every speed is compared with.

use downset::{Backend, Coord, Downset, Upset};

use super::oracle::{below, meet};

/// A downset as a textbook would write it: a `Vec` of `Vec`s, compared pair by pair.
///
/// It is the unit of the published ratios, so it must never be tuned.
#[derive(Clone, Debug)]
pub struct Textbook<T> {
    dim: usize,
    maximal: Vec<Vec<T>>,
}

/// The marker of [`Textbook`].
#[derive(Clone, Copy, Debug)]
pub struct Baseline;

impl Backend for Baseline {
    const NAME: &'static str = "textbook";
    type Set<T: Coord> = Textbook<T>;
}

impl<T: Coord> PartialEq for Textbook<T> {
    fn eq(&self, other: &Self) -> bool {
        self.dim == other.dim
            && self.len() == other.len()
            && self.is_subset(other)
            && other.is_subset(self)
    }
}

impl<T: Coord> Eq for Textbook<T> {}

impl<T: Coord> Downset for Textbook<T> {
    type Coord = T;

    fn new(dim: usize) -> Self {
        let maximal = Vec::new();
        Self { dim, maximal }
    }

    fn from_vectors<I>(dim: usize, vectors: I) -> Self
    where
        I: IntoIterator,
        I::Item: AsRef<[T]>,
    {
        let mut set = Self::new(dim);
        for v in vectors {
            set.insert(v.as_ref());
        }
        set
    }

    fn dim(&self) -> usize {
        self.dim
    }

    fn len(&self) -> usize {
        self.maximal.len()
    }

    fn is_empty(&self) -> bool {
        self.maximal.is_empty()
    }

    fn iter(&self) -> impl Iterator<Item = impl AsRef<[T]>> {
        self.maximal.iter()
    }

    fn contains(&self, v: &[T]) -> bool {
        self.maximal.iter().any(|w| below(v, w))
    }

    fn is_subset(&self, other: &Self) -> bool {
        self.maximal.iter().all(|v| other.contains(v))
    }

    fn insert(&mut self, v: &[T]) -> bool {
        if self.contains(v) {
            return false;
        }
        self.maximal.retain(|w| !below(w, v));
        self.maximal.push(v.to_vec());
        true
    }

    fn union_with(&mut self, other: &Self) -> bool {
        other
            .maximal
            .iter()
            .fold(false, |changed, v| self.insert(v) | changed)
    }

    fn intersect_with(&mut self, other: &Self) -> bool {
        let mut result = Self::new(self.dim);
        let mut changed = false;
        for u in &self.maximal {
            if other.contains(u) {
                result.insert(u);
            } else {
                changed = true;
                for v in &other.maximal {
                    result.insert(&meet(u, v));
                }
            }
        }
        *self = result;
        changed
    }

    fn complement(&self) -> Upset<Self> {
        super::complement::by_intersection(self)
    }

    fn heap_bytes(&self) -> usize {
        self.maximal.capacity() * size_of::<Vec<T>>() + self.len() * self.dim * size_of::<T>()
    }
}
