//! The traits that every backend implements.

use std::borrow::Borrow;
use std::fmt::Debug;

use crate::error::assert_dim;
use crate::internal::{Rows, check_elements, parallel, with_mirrored};
use crate::{Complement, Coord, DimensionError, Upset, Vector, kernels};

/// A finite downward-closed set of vectors, kept as the antichain of its maximal elements.
///
/// `==` is equality of the sets, whatever the order of storage; sets of different dimensions are
/// unequal. Queries take `&self`, run from many threads at once and do not allocate once warm,
/// unless they return vectors. Each backend's front page gives the cost of each operation.
///
/// # Panics
/// Every method that takes a vector or another set panics if its dimension is not that of `self`,
/// names both dimensions, and leaves the set unchanged. The `try_` methods return an error instead.
pub trait Downset: Clone + Debug + Eq + Send + Sync {
    /// The type of a coordinate.
    type Coord: Coord;

    /// The empty set. The dimension may be 0; the only vector is then the empty one.
    fn new(dim: usize) -> Self;

    /// The downward closure of `vectors`, which come in any order and may repeat or dominate each
    /// other. This is much faster than inserting them one by one.
    ///
    /// ```
    /// # use downset_list::{Downset, ListDownset};
    /// let set = ListDownset::<u8>::from_vectors(2, [[3, 1], [1, 1], [1, 3], [3, 1]]);
    /// assert_eq!(set.len(), 2);
    /// ```
    fn from_vectors<I>(dim: usize, vectors: I) -> Self
    where
        I: IntoIterator,
        I::Item: AsRef<[Self::Coord]>;

    /// The number of coordinates of each vector.
    fn dim(&self) -> usize;

    /// The number of *maximal* elements, or `usize::MAX` if there are more.
    fn len(&self) -> usize;

    /// Whether the set holds no vector, not even the zero vector.
    fn is_empty(&self) -> bool;

    /// Each maximal element once, in an order that is unspecified but the same in every run.
    ///
    /// ```
    /// # use downset_list::{Downset, ListDownset};
    /// let set = ListDownset::<u8>::from_vectors(2, [[3, 1], [1, 3]]);
    /// let mut rows: Vec<_> = set.iter().map(|v| v.as_ref().to_vec()).collect();
    /// rows.sort();
    /// assert_eq!(rows, [[1, 3], [3, 1]]);
    /// ```
    fn iter(&self) -> impl Iterator<Item = impl AsRef<[Self::Coord]>>;

    /// Whether `v` is in the downward closure: at or below some maximal element.
    ///
    /// ```
    /// # use downset_list::{Downset, ListDownset};
    /// let set = ListDownset::<u8>::from_vectors(2, [[3, 1], [1, 3]]);
    /// assert!(set.contains(&[2, 1]));
    /// assert!(!set.contains(&[2, 2]));
    /// ```
    fn contains(&self, v: &[Self::Coord]) -> bool;

    /// Whether `other` contains every vector of `self`.
    ///
    /// ```
    /// # use downset_list::{Downset, ListDownset};
    /// let set = ListDownset::<u8>::from_vectors(2, [[3, 1], [1, 3]]);
    /// assert!(set.is_subset(&ListDownset::from_vectors(2, [[3, 3]])));
    /// assert!(!set.is_subset(&ListDownset::from_vectors(2, [[2, 9]])));
    /// ```
    fn is_subset(&self, other: &Self) -> bool;

    /// Adds `v` and everything below it. Returns whether the set changed.
    ///
    /// ```
    /// # use downset_list::{Downset, ListDownset};
    /// let mut set = ListDownset::<u8>::from_vectors(2, [[3, 1], [1, 3]]);
    /// assert!(!set.insert(&[2, 0])); // already there
    /// assert!(set.insert(&[3, 3])); // replaces both maximal elements
    /// assert_eq!(set.len(), 1);
    /// ```
    fn insert(&mut self, v: &[Self::Coord]) -> bool;

    /// Adds every vector of `other`. Returns whether the set changed.
    ///
    /// ```
    /// # use downset_list::{Downset, ListDownset};
    /// let mut set = ListDownset::<u8>::from_vectors(2, [[3, 1], [1, 3]]);
    /// assert!(set.union_with(&ListDownset::from_vectors(2, [[4, 2]])));
    /// assert_eq!(set, ListDownset::from_vectors(2, [[4, 2], [1, 3]]));
    /// ```
    fn union_with(&mut self, other: &Self) -> bool;

    /// Keeps only the vectors that `other` contains too. Returns whether the set changed.
    ///
    /// ```
    /// # use downset_list::{Downset, ListDownset};
    /// let mut set = ListDownset::<u8>::from_vectors(2, [[3, 1], [1, 3]]);
    /// assert!(set.intersect_with(&ListDownset::from_vectors(2, [[2, 2]])));
    /// assert_eq!(set, ListDownset::from_vectors(2, [[2, 1], [1, 2]]));
    /// ```
    fn intersect_with(&mut self, other: &Self) -> bool;

    /// Whether `self` contains every vector of `other`.
    fn is_superset(&self, other: &Self) -> bool {
        assert_dim(self.dim(), other.dim());
        other.is_subset(self)
    }

    /// Whether some element is above `v` and differs from it: `v` is in the set but not maximal.
    ///
    /// ```
    /// # use downset_list::{Downset, ListDownset};
    /// let set = ListDownset::<u8>::from_vectors(2, [[3, 1], [1, 3]]);
    /// assert!(set.strictly_dominates(&[3, 0]));
    /// assert!(!set.strictly_dominates(&[3, 1]));
    /// ```
    fn strictly_dominates(&self, v: &[Self::Coord]) -> bool {
        assert_dim(self.dim(), v.len());
        self.iter()
            .any(|w| kernels::le(v, w.as_ref()) && v != w.as_ref())
    }

    /// A maximal element at or above `v`, if the set contains `v`.
    ///
    /// ```
    /// # use downset_list::{Downset, ListDownset};
    /// let set = ListDownset::<u8>::from_vectors(2, [[3, 1], [1, 3]]);
    /// assert_eq!(set.witness(&[2, 0]), Some([3, 1].into()));
    /// assert_eq!(set.witness(&[2, 2]), None);
    /// ```
    fn witness(&self, v: &[Self::Coord]) -> Option<Vector<Self::Coord>> {
        let mut witness = Vector::zeros(self.dim());
        self.witness_into(v, &mut witness).then_some(witness)
    }

    /// [`witness`](Self::witness) without the allocation: returns whether the set contains `v`, and
    /// if so has written a maximal element at or above it to `out`.
    fn witness_into(&self, v: &[Self::Coord], out: &mut [Self::Coord]) -> bool {
        assert_dim(self.dim(), v.len());
        assert_dim(self.dim(), out.len());
        let found = self.iter().find(|w| kernels::le(v, w.as_ref()));
        found.map(|w| out.copy_from_slice(w.as_ref())).is_some()
    }

    /// [`contains`](Self::contains) for each query. With the `rayon` feature a large batch runs in
    /// parallel.
    fn contains_each<V: AsRef<[Self::Coord]> + Sync>(&self, queries: &[V]) -> Vec<bool> {
        parallel::map(queries, |v| self.contains(v.as_ref()))
    }

    /// The downward closure, in dimension `dim`, of the images of the maximal elements under `f`.
    ///
    /// `f` gets an element and `dim` zeros to overwrite with its image, and returns `false` to drop
    /// the element. If `f` is monotone, and keeps whatever is above a vector that it keeps, this is
    /// the closure of the image of the whole set. It costs what
    /// [`from_vectors`](Self::from_vectors) does.
    ///
    /// ```
    /// # use downset_list::{Downset, ListDownset};
    /// let set = ListDownset::<u8>::from_vectors(2, [[3, 1], [1, 3]]);
    /// // The predecessors under a step that adds 2 to the first coordinate.
    /// let before = set.image(2, |v, out| {
    ///     out.copy_from_slice(&[v[0].saturating_sub(2), v[1]]);
    ///     v[0] >= 2
    /// });
    /// assert_eq!(before, ListDownset::from_vectors(2, [[1, 1]]));
    /// ```
    #[must_use]
    fn image(
        &self,
        dim: usize,
        mut f: impl FnMut(&[Self::Coord], &mut [Self::Coord]) -> bool,
    ) -> Self {
        let mut images = Rows::new(dim);
        for v in self.iter() {
            images.push_with(|image| f(v.as_ref(), image));
        }
        Self::from_vectors(dim, images.iter())
    }

    /// The union of any number of sets, owned or borrowed. That of none is empty.
    fn union_all<I>(dim: usize, sets: I) -> Self
    where
        I: IntoIterator,
        I::Item: Borrow<Self>,
    {
        let mut union = Self::new(dim);
        for set in sets {
            union.union_with(set.borrow());
        }
        union
    }

    /// The intersection of any number of sets, owned or borrowed, or `None` if there are none.
    /// The result can be exponentially larger than the operands together.
    ///
    /// ```
    /// # use downset_list::{Downset, ListDownset};
    /// let sets = [[5, 1], [2, 4], [3, 3]].map(|v| ListDownset::<u8>::from_vectors(2, [v]));
    /// assert_eq!(ListDownset::intersect_all(sets), Some(ListDownset::from_vectors(2, [[2, 1]])));
    /// ```
    fn intersect_all<I>(sets: I) -> Option<Self>
    where
        I: IntoIterator,
        I::Item: Borrow<Self>,
    {
        let mut sets = sets.into_iter();
        let mut intersection = sets.next()?.borrow().clone();
        for set in sets {
            intersection.intersect_with(set.borrow());
        }
        Some(intersection)
    }

    /// The vectors that are not in the set, within `0..=MAX` in each coordinate.
    ///
    /// Nothing is above `MAX`, so it can stand for ω. The result can be exponentially larger than
    /// the set: [`complement_iter`](Self::complement_iter) can stop early.
    ///
    /// ```
    /// # use downset_list::{Downset, ListDownset, Upset};
    /// let set = ListDownset::<u8>::from_vectors(2, [[255, 1], [1, 3]]);
    /// assert_eq!(set.complement(), Upset::from_vectors(2, [[2, 2], [0, 4]]));
    /// ```
    #[must_use]
    fn complement(&self) -> Upset<Self> {
        let mirrored = Complement::new(self, true).into_rows();
        Upset::from_mirrored(Self::from_maximal_rows(mirrored))
    }

    /// The minimal elements of the [`complement`](Self::complement), found one at a time.
    ///
    /// ```
    /// # use downset_list::{Downset, ListDownset};
    /// let set = ListDownset::<u8>::from_vectors(2, [[3, 1], [1, 3]]);
    /// assert!(set.complement_iter().take(2).all(|v| !set.contains(&v)));
    /// ```
    fn complement_iter(&self) -> Complement<Self::Coord> {
        Complement::new(self, false)
    }

    /// Empties the set and keeps its dimension.
    fn clear(&mut self) {
        *self = Self::new(self.dim());
    }

    /// The bytes that the set holds on the heap, indexes and spare capacity included. The provided
    /// method is an estimate: the size of the maximal elements.
    fn heap_bytes(&self) -> usize {
        self.len()
            .saturating_mul(self.dim())
            .saturating_mul(size_of::<Self::Coord>())
    }

    /// The same set in another backend. It lists every maximal element.
    fn convert<E: Downset<Coord = Self::Coord>>(&self) -> E {
        E::from_vectors(self.dim(), self.iter())
    }

    /// [`from_vectors`](Self::from_vectors) without the panic.
    ///
    /// # Errors
    /// For the first vector whose dimension is not `dim`.
    fn try_from_vectors<I>(dim: usize, vectors: I) -> Result<Self, DimensionError>
    where
        I: IntoIterator,
        I::Item: AsRef<[Self::Coord]>,
    {
        let checked = |v: I::Item| DimensionError::check(dim, v.as_ref().len()).map(|()| v);
        let vectors: Vec<_> = vectors.into_iter().map(checked).collect::<Result<_, _>>()?;
        Ok(Self::from_vectors(dim, vectors))
    }

    /// [`contains`](Self::contains) without the panic.
    ///
    /// # Errors
    /// If the dimensions differ.
    fn try_contains(&self, v: &[Self::Coord]) -> Result<bool, DimensionError> {
        DimensionError::check(self.dim(), v.len()).map(|()| self.contains(v))
    }

    /// [`is_subset`](Self::is_subset) without the panic.
    ///
    /// # Errors
    /// If the dimensions differ.
    fn try_is_subset(&self, other: &Self) -> Result<bool, DimensionError> {
        DimensionError::check(self.dim(), other.dim()).map(|()| self.is_subset(other))
    }

    /// [`insert`](Self::insert) without the panic.
    ///
    /// # Errors
    /// If the dimensions differ.
    ///
    /// ```
    /// # use downset_list::{Downset, ListDownset};
    /// let error = ListDownset::<u8>::new(2).try_insert(&[1, 2, 3]).unwrap_err();
    /// assert_eq!((error.expected(), error.found()), (2, 3));
    /// ```
    fn try_insert(&mut self, v: &[Self::Coord]) -> Result<bool, DimensionError> {
        DimensionError::check(self.dim(), v.len()).map(|()| self.insert(v))
    }

    /// [`union_with`](Self::union_with) without the panic.
    ///
    /// # Errors
    /// If the dimensions differ.
    fn try_union_with(&mut self, other: &Self) -> Result<bool, DimensionError> {
        DimensionError::check(self.dim(), other.dim()).map(|()| self.union_with(other))
    }

    /// [`intersect_with`](Self::intersect_with) without the panic.
    ///
    /// # Errors
    /// If the dimensions differ.
    fn try_intersect_with(&mut self, other: &Self) -> Result<bool, DimensionError> {
        DimensionError::check(self.dim(), other.dim()).map(|()| self.intersect_with(other))
    }

    /// [`from_vectors`](Self::from_vectors) for an antichain, which a backend need not reduce.
    #[doc(hidden)]
    fn from_maximal_rows(rows: Rows<Self::Coord>) -> Self {
        Self::from_vectors(rows.dim(), rows.iter())
    }

    /// [`contains`](Self::contains) for `MAX - v`, which a backend need not write out.
    #[doc(hidden)]
    #[track_caller]
    fn contains_mirrored(&self, v: &[Self::Coord]) -> bool {
        assert_dim(self.dim(), v.len());
        with_mirrored(v, |v| self.contains(v))
    }

    /// [`insert`](Self::insert) for `MAX - v`, which a backend need not write out.
    #[doc(hidden)]
    #[track_caller]
    fn insert_mirrored(&mut self, v: &[Self::Coord]) -> bool {
        assert_dim(self.dim(), v.len());
        with_mirrored(v, |v| self.insert(v))
    }

    /// Panics if the representation is inconsistent. It is for tests, and takes quadratic time.
    /// The provided method checks what the other methods can show.
    #[doc(hidden)]
    fn check_invariants(&self) {
        check_elements(self);
    }
}

/// A backend at every coordinate width, for an algorithm that picks the width itself.
///
/// ```
/// use downset_core::{Backend, Downset};
///
/// fn count_maximal<B: Backend>(points: &[[u16; 2]]) -> usize {
///     B::Set::<u16>::from_vectors(2, points).len()
/// }
/// ```
pub trait Backend: 'static {
    /// The backend's name on the command line and in reports.
    const NAME: &'static str;

    /// The set type with coordinates `T`.
    type Set<T: Coord>: Downset<Coord = T> + 'static;
}
