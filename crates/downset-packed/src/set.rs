//! The set and its operations.

use downset_core::internal::{
    Batch, Rows, Window, assert_dim, check_elements, collect_rows, with_scratch,
};
use downset_core::kernels::Side;
use downset_core::{Coord, Downset, precompiled_in_debug};
use downset_list::ListDownset;

use crate::slices::Slices;

/// A downward-closed set in as few bits as its values need. See the [crate] page.
#[derive(Clone)]
pub struct PackedDownset<T> {
    dim: usize,
    slices: Slices<T>,
}

impl<T: Coord> PackedDownset<T> {
    #[inline]
    fn index_above(&self, v: &[T]) -> Option<usize> {
        precompiled_in_debug!(|slices: &Slices<T>, v: &[T]| -> Option<usize> {
            slices.search(v, Side::Above, slices.len())
        })(&self.slices, v)
    }

    #[inline]
    fn unpack(&self, index: usize, out: &mut [T]) {
        precompiled_in_debug!(|slices: &Slices<T>, index: usize, out: &mut [T]| {
            for (x, out) in slices.get(index).zip(out) {
                *out = x;
            }
        })(&self.slices, index, out);
    }

    /// Whether `f` holds for each maximal element, until the first for which it does not.
    #[inline]
    fn all(&self, f: &mut dyn FnMut(&[T]) -> bool) -> bool {
        precompiled_in_debug!(
            |set: &PackedDownset<T>, f: &mut dyn FnMut(&[T]) -> bool| -> bool {
                set.is_empty()
                    || with_scratch(|bump| {
                        let v = bump.alloc_slice_fill_copy(set.dim, T::ZERO);
                        (0..set.len()).all(|index| {
                            set.unpack(index, v);
                            f(v)
                        })
                    })
            }
        )(self, f)
    }

    #[inline]
    fn to_list(&self) -> ListDownset<T> {
        let mut rows = Rows::with_capacity(self.dim, self.len());
        self.all(&mut |v| {
            rows.push(v);
            true
        });
        ListDownset::from_maximal_rows(rows)
    }
}

/// A set that is being reduced from a batch.
struct Building<T>(PackedDownset<T>);

impl<T: Coord> Window<T> for Building<T> {
    fn taken(&self) -> usize {
        self.0.len()
    }

    fn covers(&self, v: &[T]) -> bool {
        self.0.index_above(v).is_some()
    }

    fn offer(&mut self, batch: &Batch<'_, T>, indices: &[u32], _: &[u128], _: usize) {
        batch.for_each(indices, |_, v| {
            if !self.covers(v) {
                self.0.slices.push(v);
            }
        });
    }
}

impl<T: Coord> Downset for PackedDownset<T> {
    type Coord = T;

    #[inline]
    fn new(dim: usize) -> Self {
        let slices = Slices::default();
        Self { dim, slices }
    }

    #[track_caller]
    fn from_vectors<I>(dim: usize, vectors: I) -> Self
    where
        I: IntoIterator,
        I::Item: AsRef<[T]>,
    {
        let reduce = precompiled_in_debug!(|batch: Batch<'_, T>| -> PackedDownset<T> {
            let mut building = Building(PackedDownset::new(batch.dim()));
            batch.sort_filter_skyline(&mut building);
            building.0.slices.trim();
            building.0
        });
        collect_rows(dim, vectors.into_iter(), &Rows::new(dim), reduce)
    }

    #[inline]
    fn dim(&self) -> usize {
        self.dim
    }

    #[inline]
    fn len(&self) -> usize {
        self.slices.len()
    }

    #[inline]
    fn is_empty(&self) -> bool {
        self.len() == 0
    }

    fn iter(&self) -> impl Iterator<Item = impl AsRef<[T]>> {
        (0..self.len()).map(|index| {
            let mut v = vec![T::ZERO; self.dim];
            self.unpack(index, &mut v);
            v
        })
    }

    #[inline]
    #[track_caller]
    fn contains(&self, v: &[T]) -> bool {
        assert_dim(self.dim, v.len());
        self.index_above(v).is_some()
    }

    #[track_caller]
    fn strictly_dominates(&self, v: &[T]) -> bool {
        assert_dim(self.dim, v.len());
        // In an antichain, a maximal element is its own only dominator.
        let differs = |index| self.slices.get(index).ne(v.iter().copied());
        self.index_above(v).is_some_and(differs)
    }

    #[track_caller]
    fn witness_into(&self, v: &[T], out: &mut [T]) -> bool {
        assert_dim(self.dim, v.len());
        assert_dim(self.dim, out.len());
        let above = self.index_above(v);
        above.map(|index| self.unpack(index, out)).is_some()
    }

    #[track_caller]
    fn is_subset(&self, other: &Self) -> bool {
        assert_dim(self.dim, other.dim);
        self.all(&mut |v| other.index_above(v).is_some())
    }

    #[inline]
    #[track_caller]
    fn insert(&mut self, v: &[T]) -> bool {
        assert_dim(self.dim, v.len());
        precompiled_in_debug!(|slices: &mut Slices<T>, v: &[T]| -> bool {
            let mut end = slices.len();
            if slices.search(v, Side::Above, end).is_some() {
                return false;
            }
            // From the end, so that a vector that fills a gap has been looked at.
            while let Some(index) = slices.search(v, Side::Below, end) {
                slices.swap_remove(index);
                end = index;
            }
            slices.push(v);
            true
        })(&mut self.slices, v)
    }

    #[track_caller]
    fn union_with(&mut self, other: &Self) -> bool {
        assert_dim(self.dim, other.dim);
        if self.is_empty() {
            self.clone_from(other);
            return !other.is_empty();
        }
        let mut changed = false;
        other.all(&mut |v| {
            changed |= self.insert(v);
            true
        });
        changed
    }

    #[track_caller]
    fn intersect_with(&mut self, other: &Self) -> bool {
        assert_dim(self.dim, other.dim);
        precompiled_in_debug!(
            |set: &mut PackedDownset<T>, other: &PackedDownset<T>| -> bool {
                let mut list = set.to_list();
                let changed = list.intersect_with(&other.to_list());
                if changed {
                    set.slices = Slices::default();
                    list.iter().for_each(|v| set.slices.push(v.as_ref()));
                    set.slices.trim();
                }
                changed
            }
        )(self, other)
    }

    fn heap_bytes(&self) -> usize {
        self.slices.heap_bytes()
    }

    fn check_invariants(&self) {
        self.slices.check_invariants();
        check_elements(self);
    }
}

downset_core::impl_set_traits!(PackedDownset);
