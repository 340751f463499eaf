//! What the backends that store whole vectors have in common.

use std::any::Any;

use bumpalo::Bump;

use super::{Batch, Live, Rows, assert_dim, with_scratch};
use crate::{Coord, precompiled, precompiled_in_debug};

/// A backend that stores each maximal element as a slice. No method checks dimensions.
///
/// The shared algorithms take it as a trait object, so that they are compiled once for all backends.
pub trait RowSet<T: Coord>: Any + Send + Sync {
    /// The maximal elements.
    fn rows(&self) -> Live<'_, T>;

    /// A maximal element at or above `v`.
    fn dominator(&self, v: &[T]) -> Option<&[T]>;

    /// Adds vectors that are pairwise incomparable. Returns whether the set changed.
    fn insert_antichain(&mut self, antichain: &[&[T]]) -> bool;

    /// The set whose maximal elements are exactly `rows`.
    fn from_antichain(rows: Rows<T>) -> Self
    where
        Self: Sized;

    /// The maximal elements, without any index.
    fn into_antichain(self) -> Rows<T>
    where
        Self: Sized;

    /// The downward closure of a batch.
    fn reduce(batch: Batch<'_, T>) -> Self
    where
        Self: Sized;
}

/// Calls `f` with `vectors` as a batch, without copying them.
///
/// # Panics
/// If one has not dimension `dim`.
#[inline(never)]
#[track_caller]
pub fn collect_rows<T: Coord, R>(
    dim: usize,
    vectors: impl Iterator<Item = impl AsRef<[T]>>,
    f: impl FnOnce(Batch<'_, T>) -> R,
) -> R {
    let vectors: Vec<_> = vectors.collect();
    let rows: Vec<&[T]> = vectors.iter().map(AsRef::as_ref).collect();
    let other_dim = precompiled_in_debug!(|dim: usize, rows: &[&[T]]| -> Option<usize> {
        rows.iter().map(|row| row.len()).find(|&len| len != dim)
    });
    assert_dim(dim, other_dim(dim, &rows).unwrap_or(dim));
    f(Batch::of_rows(dim, &rows))
}

#[inline(never)]
pub(super) fn listed<'a, T: Coord>(rows: Live<'a, T>, bump: &'a Bump) -> &'a mut [&'a [T]] {
    bump.alloc_slice_fill_iter(rows)
}

/// Adds the maximal elements of another set. Returns whether `set` changed.
#[inline]
pub(super) fn insert_rows<T: Coord>(set: &mut dyn RowSet<T>, rows: Live<'_, T>) -> bool {
    precompiled!(|set: &mut dyn RowSet<T>, rows: Live<'_, T>| -> bool {
        with_scratch(|bump| set.insert_antichain(listed(rows, bump)))
    })(set, rows)
}

/// Union, by inserting the smaller set into the larger. Returns whether `set` changed.
pub fn unite<T: Coord, S: RowSet<T> + Clone>(set: &mut S, other: &S) -> bool {
    // Copying the other set only pays if that is much larger.
    if other.rows().len() <= 2 * set.rows().len() {
        return insert_rows(set, other.rows());
    }
    // Many elements may lie below a few.
    if other.rows().all(|v| set.dominator(v).is_some()) {
        return false;
    }
    let small = std::mem::replace(set, other.clone());
    insert_rows(set, small.rows());
    true
}

/// The methods of [`Downset`](crate::Downset) that follow from [`RowSet`], for use inside the `impl`
/// block of `$set<T>`. With `all`, that is every method but `new`, `insert` and `heap_bytes`, for a
/// set whose `slot_above(v)` finds a dominator.
#[doc(hidden)]
#[macro_export]
macro_rules! row_set_methods {
    ($set:ident) => {
        #[inline]
        fn is_empty(&self) -> bool {
            self.len() == 0
        }

        #[inline]
        fn iter(&self) -> impl Iterator<Item = impl AsRef<[T]>> {
            self.rows()
        }

        #[track_caller]
        fn is_subset(&self, other: &Self) -> bool {
            $crate::internal::assert_dim(self.dim(), other.dim());
            $crate::precompiled_in_debug!(|set: &$set<T>, other: &$set<T>| -> bool {
                set.rows().all(|v| other.dominator(v).is_some())
            })(self, other)
        }

        #[track_caller]
        fn strictly_dominates(&self, v: &[T]) -> bool {
            $crate::internal::assert_dim(self.dim(), v.len());
            // In an antichain, a maximal element is its own only dominator.
            self.dominator(v).is_some_and(|above| above != v)
        }

        #[track_caller]
        fn witness_into(&self, v: &[T], out: &mut [T]) -> bool {
            $crate::internal::assert_dim(self.dim(), v.len());
            $crate::internal::assert_dim(self.dim(), out.len());
            let above = self.dominator(v);
            above.map(|above| out.copy_from_slice(above)).is_some()
        }
    };
    ($set:ident, from_antichain) => {
        $crate::row_set_methods!($set);

        fn from_maximal_rows(rows: $crate::internal::Rows<T>) -> Self {
            $crate::precompiled!(|rows: $crate::internal::Rows<T>| -> $set<T> {
                $crate::internal::RowSet::from_antichain(rows)
            })(rows)
        }
    };
    ($set:ident, all) => {
        $crate::row_set_methods!($set, from_antichain);

        #[track_caller]
        fn from_vectors<I>(dim: usize, vectors: I) -> Self
        where
            I: IntoIterator,
            I::Item: AsRef<[T]>,
        {
            $crate::internal::collect_rows(dim, vectors.into_iter(), Self::reduce)
        }

        #[inline(always)]
        fn dim(&self) -> usize {
            self.rows().dim()
        }

        #[inline(always)]
        fn len(&self) -> usize {
            self.rows().len()
        }

        #[inline(always)]
        #[track_caller]
        fn contains(&self, v: &[T]) -> bool {
            $crate::internal::assert_dim(self.dim(), v.len());
            self.slot_above(v).is_some()
        }

        #[track_caller]
        fn union_with(&mut self, other: &Self) -> bool {
            $crate::internal::assert_dim(self.dim(), other.dim());
            $crate::precompiled_in_debug!(|set: &mut $set<T>, other: &$set<T>| -> bool {
                $crate::internal::unite(set, other)
            })(self, other)
        }

        #[track_caller]
        fn intersect_with(&mut self, other: &Self) -> bool {
            $crate::internal::assert_dim(self.dim(), other.dim());
            $crate::precompiled_in_debug!(|set: &mut $set<T>, other: &$set<T>| -> bool {
                let small = $crate::internal::fits_in_place(set.len(), other.len());
                let Some(theirs) = other.rows().whole().filter(|_| small) else {
                    return $crate::internal::intersect(set, other);
                };
                let mut rows = ::std::mem::replace(set, $set::new(0)).into_antichain();
                let changed = rows.intersect_in_place(theirs);
                *set = $set::from_antichain(rows);
                changed
            })(self, other)
        }
    };
}
