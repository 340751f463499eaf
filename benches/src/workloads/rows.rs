//! Vectors in one flat array.

use std::ops::Range;
use std::slice::ChunksExact;

use downset::Coord;
use fastrand::Rng;

/// Vectors of one positive dimension, stored end to end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rows<T> {
    dim: usize,
    coords: Vec<T>,
}

impl<T: Coord> Rows<T> {
    /// Cuts `coords` into vectors.
    ///
    /// # Panics
    /// If `dim` is zero or does not divide the number of coordinates.
    pub fn new(dim: usize, coords: Vec<T>) -> Self {
        assert!(dim > 0 && coords.len().is_multiple_of(dim), "ragged rows");
        Self { dim, coords }
    }

    /// Copies `vectors`, which all have dimension `dim`.
    pub fn collect(dim: usize, vectors: impl IntoIterator<Item: AsRef<[T]>>) -> Self {
        let mut coords = Vec::new();
        for v in vectors {
            coords.extend_from_slice(v.as_ref());
        }
        Self::new(dim, coords)
    }

    /// Narrows `vectors` to `T`, which must hold their values.
    pub(super) fn narrow(dim: usize, vectors: impl IntoIterator<Item: AsRef<[u64]>>) -> Self {
        let mut coords = Vec::new();
        for v in vectors {
            coords.extend(v.as_ref().iter().map(|&x| T::saturating_from_u64(x)));
        }
        Self::new(dim, coords)
    }

    /// The dimension.
    pub fn dim(&self) -> usize {
        self.dim
    }

    /// The number of vectors.
    pub fn len(&self) -> usize {
        self.coords.len() / self.dim
    }

    /// Whether there is no vector.
    pub fn is_empty(&self) -> bool {
        self.coords.is_empty()
    }

    /// All coordinates, vector after vector.
    pub fn coords(&self) -> &[T] {
        &self.coords
    }

    /// The vector at `index`.
    pub fn row(&self, index: usize) -> &[T] {
        &self.coords[index * self.dim..][..self.dim]
    }

    /// The vectors in order.
    pub fn iter(&self) -> ChunksExact<'_, T> {
        self.coords.chunks_exact(self.dim)
    }

    /// Whether both hold the same vectors equally often, in any order.
    pub fn is_permutation_of(&self, other: &Self) -> bool {
        let [left, right] = [self, other].map(|rows| {
            let mut vectors: Vec<_> = rows.iter().collect();
            vectors.sort_unstable();
            vectors
        });
        left == right
    }

    pub(super) fn push(&mut self, v: &[T]) {
        self.coords.extend_from_slice(v);
    }

    pub(super) fn slice(&self, range: Range<usize>) -> Self {
        let coords = &self.coords[range.start * self.dim..range.end * self.dim];
        Self::new(self.dim, coords.to_vec())
    }

    /// A copy with each coordinate reduced by one with probability 1/8.
    pub(super) fn lowered(&self, rng: &mut Rng) -> Self {
        let lower = |&x: &T| x.saturating_sub(T::saturating_from_u64((rng.u8(..8) == 0).into()));
        Self::new(self.dim, self.coords.iter().map(lower).collect())
    }

    /// The vectors of both in random order, and for each whether it came from `self`.
    pub(super) fn shuffled_with(&self, other: &Self, rng: &mut Rng) -> (Self, Vec<bool>) {
        let ours = self.iter().map(|v| (v, true));
        let mut all: Vec<_> = ours.chain(other.iter().map(|v| (v, false))).collect();
        rng.shuffle(&mut all);
        let (vectors, origins): (Vec<_>, _) = all.into_iter().unzip();
        (Self::collect(self.dim, vectors), origins)
    }
}
