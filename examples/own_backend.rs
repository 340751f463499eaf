//! A backend written outside the library, through its public items alone.
//!
//! It keeps the maximal elements in order of their coordinate sums. Only a vector of at least the
//! query's sum can be above it, and only one of a smaller sum can be evicted by it, so each scan
//! covers one side of a binary search. `cargo test --example own_backend` runs the conformance
//! suite on it.

#![forbid(unsafe_code)]

use downset_core::backend::{assert_dim, le, meet, standard_traits, sum};
use downset_core::{Backend, Coord, Downset, Upset};

/// The [`Backend`] of [`SortedDownset`].
struct Sorted;

impl Backend for Sorted {
    const NAME: &'static str = "sorted";
    type Set<T: Coord> = SortedDownset<T>;
}

#[derive(Clone)]
struct SortedDownset<T> {
    dim: usize,
    /// Each maximal element after its sum, the largest sum first.
    maximal: Vec<(u128, Box<[T]>)>,
}

impl<T: Coord> SortedDownset<T> {
    /// How many elements have a sum of at least `least`.
    fn at_least(&self, least: u128) -> usize {
        self.maximal.partition_point(|&(sum, _)| sum >= least)
    }
}

impl<T: Coord> Downset for SortedDownset<T> {
    type Coord = T;

    fn new(dim: usize) -> Self {
        let maximal = Vec::new();
        Self { dim, maximal }
    }

    fn from_vectors<I: IntoIterator<Item: AsRef<[T]>>>(dim: usize, vectors: I) -> Self {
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
        self.maximal.iter().map(|(_, v)| v)
    }

    fn contains(&self, v: &[T]) -> bool {
        assert_dim(self.dim, v.len());
        let candidates = &self.maximal[..self.at_least(sum(v))];
        candidates.iter().any(|(_, w)| le(v, w))
    }

    fn is_subset(&self, other: &Self) -> bool {
        assert_dim(self.dim, other.dim);
        self.maximal.iter().all(|(_, v)| other.contains(v))
    }

    fn insert(&mut self, v: &[T]) -> bool {
        if self.contains(v) {
            return false;
        }
        let place = self.at_least(sum(v));
        let evicted = self.maximal.extract_if(place.., |(_, w)| le(w, v));
        evicted.for_each(drop);
        self.maximal.insert(place, (sum(v), v.into()));
        true
    }

    fn union_with(&mut self, other: &Self) -> bool {
        assert_dim(self.dim, other.dim);
        let vectors = other.maximal.iter();
        vectors.fold(false, |grew, (_, v)| self.insert(v) | grew)
    }

    fn intersect_with(&mut self, other: &Self) -> bool {
        if self.is_subset(other) {
            return false;
        }
        let mut out = vec![T::ZERO; self.dim];
        for (_, v) in std::mem::take(&mut self.maximal) {
            if other.contains(&v) {
                self.insert(&v);
                continue;
            }
            for (_, w) in &other.maximal {
                meet(&v, w, &mut out);
                self.insert(&out);
            }
        }
        true
    }
}

standard_traits!(SortedDownset);

fn main() {
    type Set = <Sorted as Backend>::Set<u8>;
    let set = Set::from_vectors(2, [[3, 1], [1, 3]]) & Set::from_vectors(2, [[2, 2]]);
    println!("{}: {set:?}", Sorted::NAME);
    println!("{:?}", Upset::<Set>::from_vectors(2, [[3, 1], [4, 4]]));
}

#[cfg(test)]
mod conformance {
    downset_testkit::conformance!(super::Sorted, standard_traits);
}
