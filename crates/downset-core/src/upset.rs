//! Upward-closed sets, over any backend.

use std::borrow::Borrow;
use std::fmt;

use crate::internal::{Rows, parallel, summarise, with_mirrored};
use crate::kernels::{self, MOST_UNROLLED};
use crate::{Complement, Coord, DimensionError, Downset, Vector, precompiled_in_debug};

/// An upward-closed set of vectors, kept as the antichain of its minimal elements.
///
/// It stores the complement `MAX - x` of each coordinate in a [`Downset`], so each operation costs
/// what it does in `D`, plus one pass over each vector that goes in or out.
///
/// # Panics
/// As for [`Downset`]: on an argument of another dimension, except in the `try_` methods.
#[derive(Clone, PartialEq, Eq)]
pub struct Upset<D>(D);

/// An upset looks for vectors that it need not copy once it has copied this many.
const SKIP_AFTER: usize = 128;

#[inline]
fn complement_into<T: Coord>(v: &[T], out: &mut [T]) {
    precompiled_in_debug!(|v: &[T], out: &mut [T]| {
        for (out, x) in out.iter_mut().zip(v) {
            *out = x.complement();
        }
    })(v, out);
}

#[inline]
fn complement_in_place<T: Coord>(v: &mut [T]) {
    precompiled_in_debug!(|v: &mut [T]| { v.iter_mut().for_each(|x| *x = x.complement()) })(v);
}

impl<D: Downset> Upset<D> {
    /// The empty set.
    pub fn new(dim: usize) -> Self {
        Self(D::new(dim))
    }

    /// The set of the vectors `MAX - v`, for `v` in `mirrored`.
    pub(crate) fn from_mirrored(mirrored: D) -> Self {
        Self(mirrored)
    }

    /// The upward closure of `vectors`, which come in any order and may repeat or be comparable.
    ///
    /// ```
    /// # use downset_list::{ListDownset, Upset};
    /// let set = Upset::<ListDownset<u8>>::from_vectors(2, [[3, 1], [4, 4], [1, 3]]);
    /// assert_eq!(set.len(), 2);
    /// ```
    #[track_caller]
    pub fn from_vectors<I>(dim: usize, vectors: I) -> Self
    where
        I: IntoIterator,
        I::Item: AsRef<[D::Coord]>,
    {
        match Self::try_from_vectors(dim, vectors) {
            Ok(set) => set,
            Err(error) => panic!("{error}"),
        }
    }

    /// The number of coordinates of each vector.
    pub fn dim(&self) -> usize {
        self.0.dim()
    }

    /// The number of *minimal* elements, or `usize::MAX` if there are more.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether the set holds no vector.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Each minimal element once, in an unspecified order.
    ///
    /// ```
    /// # use downset_list::{ListDownset, Upset};
    /// let set = Upset::<ListDownset<u8>>::from_vectors(2, [[3, 1], [1, 3]]);
    /// let mut rows: Vec<_> = set.iter().map(Vec::from).collect();
    /// rows.sort();
    /// assert_eq!(rows, [[1, 3], [3, 1]]);
    /// ```
    pub fn iter(&self) -> impl Iterator<Item = Vector<D::Coord>> {
        self.0.iter().map(|stored| {
            let mut element = Vector::from(stored.as_ref());
            complement_in_place(&mut element);
            element
        })
    }

    /// Whether `v` is in the upward closure: at or above some minimal element.
    ///
    /// ```
    /// # use downset_list::{ListDownset, Upset};
    /// let set = Upset::<ListDownset<u8>>::from_vectors(2, [[3, 1], [1, 3]]);
    /// assert!(set.contains(&[200, 1]));
    /// assert!(!set.contains(&[2, 2]));
    /// ```
    #[inline]
    #[track_caller]
    pub fn contains(&self, v: &[D::Coord]) -> bool {
        self.0.contains_mirrored(v)
    }

    /// [`contains`](Self::contains) for each query, in parallel with the `rayon` feature.
    pub fn contains_each<V: AsRef<[D::Coord]> + Sync>(&self, queries: &[V]) -> Vec<bool> {
        parallel::map(queries, |v| self.contains(v.as_ref()))
    }

    /// Whether some element is below `v` and differs from it: `v` is in the set but not minimal.
    pub fn strictly_dominates(&self, v: &[D::Coord]) -> bool {
        with_mirrored(v, |v| self.0.strictly_dominates(v))
    }

    /// A minimal element at or below `v`, if the set contains `v`.
    ///
    /// ```
    /// # use downset_list::{ListDownset, Upset};
    /// let set = Upset::<ListDownset<u8>>::from_vectors(2, [[3, 1], [1, 3]]);
    /// assert_eq!(set.witness(&[9, 2]), Some([3, 1].into()));
    /// ```
    pub fn witness(&self, v: &[D::Coord]) -> Option<Vector<D::Coord>> {
        let mut witness = Vector::zeros(self.dim());
        self.witness_into(v, &mut witness).then_some(witness)
    }

    /// [`witness`](Self::witness) without the allocation: returns whether the set contains `v`, and
    /// if so has written a minimal element at or below it to `out`.
    pub fn witness_into(&self, v: &[D::Coord], out: &mut [D::Coord]) -> bool {
        let found = with_mirrored(v, |v| self.0.witness_into(v, out));
        if found {
            complement_in_place(out);
        }
        found
    }

    /// Whether `other` contains every vector of `self`.
    ///
    /// ```
    /// # use downset_list::{ListDownset, Upset};
    /// let set = Upset::<ListDownset<u8>>::from_vectors(2, [[3, 1], [1, 3]]);
    /// assert!(set.is_subset(&Upset::from_vectors(2, [[1, 1]])));
    /// ```
    pub fn is_subset(&self, other: &Self) -> bool {
        self.0.is_subset(&other.0)
    }

    /// Whether `self` contains every vector of `other`.
    pub fn is_superset(&self, other: &Self) -> bool {
        self.0.is_superset(&other.0)
    }

    /// Adds `v` and everything above it. Returns whether the set changed.
    ///
    /// ```
    /// # use downset_list::{ListDownset, Upset};
    /// let mut set = Upset::<ListDownset<u8>>::from_vectors(2, [[3, 1], [1, 3]]);
    /// assert!(!set.insert(&[4, 1])); // already there
    /// assert!(set.insert(&[1, 1])); // replaces both minimal elements
    /// assert_eq!(set.len(), 1);
    /// ```
    #[inline]
    #[track_caller]
    pub fn insert(&mut self, v: &[D::Coord]) -> bool {
        self.0.insert_mirrored(v)
    }

    /// Adds every vector of `other`. Returns whether the set changed.
    ///
    /// ```
    /// # use downset_list::{ListDownset, Upset};
    /// let mut set = Upset::<ListDownset<u8>>::from_vectors(2, [[3, 1], [1, 3]]);
    /// assert!(set.union_with(&Upset::from_vectors(2, [[2, 0]])));
    /// assert_eq!(set, Upset::from_vectors(2, [[2, 0], [1, 3]]));
    /// ```
    pub fn union_with(&mut self, other: &Self) -> bool {
        self.0.union_with(&other.0)
    }

    /// Keeps only the vectors that `other` contains too. Returns whether the set changed.
    ///
    /// ```
    /// # use downset_list::{ListDownset, Upset};
    /// let mut set = Upset::<ListDownset<u8>>::from_vectors(2, [[3, 1], [1, 3]]);
    /// assert!(set.intersect_with(&Upset::from_vectors(2, [[2, 2]])));
    /// assert_eq!(set, Upset::from_vectors(2, [[3, 2], [2, 3]]));
    /// ```
    pub fn intersect_with(&mut self, other: &Self) -> bool {
        self.0.intersect_with(&other.0)
    }

    /// The upward closure, in dimension `dim`, of the images of the minimal elements under `f`.
    /// See [`Downset::image`].
    ///
    /// ```
    /// # use downset_list::{ListDownset, Upset};
    /// let set = Upset::<ListDownset<u8>>::from_vectors(2, [[3, 1], [1, 3]]);
    /// // The predecessors under a step that moves a token from the first place to the second.
    /// let before = set.image(2, |v, out| {
    ///     out.copy_from_slice(&[v[0] + 1, v[1].saturating_sub(1)]);
    ///     true
    /// });
    /// assert_eq!(before, Upset::from_vectors(2, [[4, 0], [2, 2]]));
    /// ```
    #[must_use]
    pub fn image(
        &self,
        dim: usize,
        mut f: impl FnMut(&[D::Coord], &mut [D::Coord]) -> bool,
    ) -> Self {
        let mut element = Vec::new();
        Self(self.0.image(dim, |stored, image| {
            element.resize(stored.len(), D::Coord::ZERO);
            complement_into(stored, &mut element);
            let keep = f(&element, image);
            complement_in_place(image);
            keep
        }))
    }

    /// The union of any number of sets, owned or borrowed. That of none is empty.
    pub fn union_all<I>(dim: usize, sets: I) -> Self
    where
        I: IntoIterator,
        I::Item: Borrow<Self>,
    {
        let sets: Vec<_> = sets.into_iter().collect();
        Self(D::union_all(dim, sets.iter().map(|set| &set.borrow().0)))
    }

    /// The intersection of any number of sets, owned or borrowed, or `None` if there are none.
    pub fn intersect_all<I>(sets: I) -> Option<Self>
    where
        I: IntoIterator,
        I::Item: Borrow<Self>,
    {
        let sets: Vec<_> = sets.into_iter().collect();
        D::intersect_all(sets.iter().map(|set| &set.borrow().0)).map(Self)
    }

    /// The vectors that are not in the set, within `0..=MAX` in each coordinate. With `MAX` read
    /// as ω, its maximal elements are the ideal decomposition. See [`Downset::complement`].
    ///
    /// ```
    /// # use downset_list::{Downset, ListDownset, Upset};
    /// let set = Upset::<ListDownset<u8>>::from_vectors(2, [[2, 2], [0, 4]]);
    /// assert_eq!(set.complement(), ListDownset::from_vectors(2, [[255, 1], [1, 3]]));
    /// ```
    #[must_use]
    pub fn complement(&self) -> D {
        self.0.complement().0
    }

    /// The maximal elements of the [`complement`](Self::complement), found one at a time.
    pub fn complement_iter(&self) -> Complement<D::Coord> {
        Complement::new(&self.0, true)
    }

    /// Empties the set and keeps its dimension.
    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// The bytes that the set holds on the heap.
    pub fn heap_bytes(&self) -> usize {
        self.0.heap_bytes()
    }

    /// See [`Downset::check_invariants`].
    #[doc(hidden)]
    pub fn check_invariants(&self) {
        self.0.check_invariants();
    }

    /// The same set over another backend.
    pub fn convert<E: Downset<Coord = D::Coord>>(&self) -> Upset<E> {
        Upset(self.0.convert())
    }

    /// [`from_vectors`](Self::from_vectors) without the panic.
    ///
    /// # Errors
    /// For the first vector whose dimension is not `dim`.
    pub fn try_from_vectors<I>(dim: usize, vectors: I) -> Result<Self, DimensionError>
    where
        I: IntoIterator,
        I::Item: AsRef<[D::Coord]>,
    {
        let mut complements = Rows::new(dim);
        // Of many short vectors, most are above the one with the least sum so far, and are not copied.
        let (mut least, mut least_sum) = ([D::Coord::MAX; MOST_UNROLLED], u128::MAX);
        for v in vectors {
            let v = v.as_ref();
            DimensionError::check(dim, v.len())?;
            if dim <= MOST_UNROLLED && complements.len() >= SKIP_AFTER {
                if kernels::le_inline(&least[..dim], v) {
                    continue;
                }
                if kernels::sum(v) < least_sum {
                    least_sum = kernels::sum(v);
                    least[..dim].copy_from_slice(v);
                }
            }
            complements.push_with(|out| {
                complement_into(v, out);
                true
            });
        }
        Ok(Self(D::from_vectors(dim, complements.iter())))
    }

    /// [`contains`](Self::contains) without the panic.
    ///
    /// # Errors
    /// If the dimensions differ.
    pub fn try_contains(&self, v: &[D::Coord]) -> Result<bool, DimensionError> {
        with_mirrored(v, |v| self.0.try_contains(v))
    }

    /// [`is_subset`](Self::is_subset) without the panic.
    ///
    /// # Errors
    /// If the dimensions differ.
    pub fn try_is_subset(&self, other: &Self) -> Result<bool, DimensionError> {
        self.0.try_is_subset(&other.0)
    }

    /// [`insert`](Self::insert) without the panic.
    ///
    /// # Errors
    /// If the dimensions differ.
    pub fn try_insert(&mut self, v: &[D::Coord]) -> Result<bool, DimensionError> {
        with_mirrored(v, |v| self.0.try_insert(v))
    }

    /// [`union_with`](Self::union_with) without the panic.
    ///
    /// # Errors
    /// If the dimensions differ.
    pub fn try_union_with(&mut self, other: &Self) -> Result<bool, DimensionError> {
        self.0.try_union_with(&other.0)
    }

    /// [`intersect_with`](Self::intersect_with) without the panic.
    ///
    /// # Errors
    /// If the dimensions differ.
    pub fn try_intersect_with(&mut self, other: &Self) -> Result<bool, DimensionError> {
        self.0.try_intersect_with(&other.0)
    }
}

impl<D: Downset> fmt::Debug for Upset<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        summarise(f, "Upset", self.dim(), self.len(), self.iter())
    }
}

crate::impl_set_algebra!([D: Downset] Upset<D>, D::Coord);
