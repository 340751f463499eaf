//! A flat arena of vectors.

use std::cmp::Ordering;

use super::{sample, vec_bytes};
use crate::kernels::{self, Side};
use crate::{Coord, precompiled, precompiled_in_debug};

/// A clone keeps up to this much spare room: a tiny set is usually cloned to be changed.
const CLONED_BYTES: usize = 128;

/// Spare coordinates that are not worth a reallocation.
const SLACK: usize = 1024;

/// Longer rows cost too much to copy as often as snug growth would.
const SNUG_ROW_BYTES: usize = 64;

/// By how many items a full array of `len` grows, if it is short. Programs keep many thousands of
/// such arrays, and doubling would leave a third of their memory unused.
#[inline]
pub fn snug_growth(len: usize) -> Option<usize> {
    (len < 128).then(|| (len / 4).max(8))
}

/// Vectors of one dimension, one after the other, without padding.
#[derive(Debug)]
pub struct Rows<T> {
    dim: usize,
    /// Kept apart from the data because the dimension may be 0.
    pub(super) len: usize,
    pub(super) data: Vec<T>,
}

impl<T: Clone> Clone for Rows<T> {
    #[inline]
    fn clone(&self) -> Self {
        let room = self.data.capacity().min(CLONED_BYTES / size_of::<T>());
        let mut data = Vec::with_capacity(self.data.len().max(room));
        kernels::prepare(&mut data);
        data.extend_from_slice(&self.data);
        Self { data, ..*self }
    }

    #[inline]
    fn clone_from(&mut self, source: &Self) {
        (self.dim, self.len) = (source.dim, source.len);
        self.data.clone_from(&source.data);
    }
}

impl<T: Coord> Rows<T> {
    /// No rows, and no allocation.
    #[inline]
    pub fn new(dim: usize) -> Self {
        Self::with_capacity(dim, 0)
    }

    /// No rows, and room for `rows` of them.
    #[inline]
    pub fn with_capacity(dim: usize, rows: usize) -> Self {
        let mut data = Vec::with_capacity(dim * rows);
        kernels::prepare(&mut data);
        Self { dim, len: 0, data }
    }

    /// `len` rows of `value`.
    #[inline]
    pub fn filled(dim: usize, len: usize, value: T) -> Self {
        precompiled!(|dim: usize, len: usize, value: T| -> Rows<T> {
            let data = vec![value; dim * len];
            Rows { dim, len, data }
        })(dim, len, value)
    }

    /// The length of a row.
    #[inline(always)]
    pub fn dim(&self) -> usize {
        self.dim
    }

    /// The number of rows.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there is no row.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The row at `index`.
    #[inline]
    pub fn get(&self, index: usize) -> &[T] {
        &self.data[index * self.dim..][..self.dim]
    }

    /// The row at `index`, to write to.
    #[inline]
    pub fn get_mut(&mut self, index: usize) -> &mut [T] {
        &mut self.data[index * self.dim..][..self.dim]
    }

    /// The rows in order.
    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[T]> + Clone {
        (0..self.len).map(|index| self.get(index))
    }

    /// All rows, as a [`Batch`](super::Batch) takes them.
    #[inline]
    pub fn slices(&self) -> Vec<&[T]> {
        precompiled!(|rows: &Rows<T>| -> Vec<&[T]> { rows.iter().collect() })(self)
    }

    /// At most `most` evenly spaced rows.
    #[inline]
    pub fn sample(&self, most: usize) -> Vec<&[T]> {
        precompiled!(|rows: &Rows<T>, most: usize| -> Vec<&[T]> {
            sample(rows.len, most).map(|i| rows.get(i)).collect()
        })(self, most)
    }

    /// Makes room for `more` rows.
    #[inline]
    pub fn reserve(&mut self, more: usize) {
        kernels::make_room(&mut self.data, more * self.dim);
    }

    /// Whether another row would need a larger allocation.
    #[inline]
    pub fn is_full(&self) -> bool {
        self.data.capacity() - self.data.len() < self.dim
    }

    /// Makes room for one more row, by [`snug_growth`] if the rows are short.
    #[cold]
    pub fn grow_snugly(&mut self) {
        match snug_growth(self.len).filter(|_| self.dim * size_of::<T>() <= SNUG_ROW_BYTES) {
            Some(more) => self.data.reserve_exact(more * self.dim),
            None => self.reserve(1),
        }
    }

    /// Appends a row of the right dimension.
    #[inline]
    pub fn push(&mut self, v: &[T]) {
        precompiled!(|rows: &mut Rows<T>, v: &[T]| { rows.push_inline(v) })(self, v);
    }

    /// [`push`](Self::push), without the call.
    #[inline(always)]
    pub fn push_inline(&mut self, v: &[T]) {
        debug_assert_eq!(v.len(), self.dim);
        kernels::append(&mut self.data, v);
        self.len += 1;
    }

    /// Appends what `f` makes of each coordinate of `v`.
    #[inline]
    pub fn push_mapped(&mut self, v: &[T], f: impl Fn(T) -> T) {
        self.data.extend(v.iter().map(|&x| f(x)));
        self.len += 1;
    }

    /// Moves all rows of `other` to the end.
    pub fn append(&mut self, other: &mut Self) {
        self.data.append(&mut other.data);
        self.len += std::mem::take(&mut other.len);
    }

    /// Appends the row that `write` makes of zeros, unless it returns `false`.
    #[inline(always)]
    pub fn push_with(&mut self, write: impl FnOnce(&mut [T]) -> bool) {
        let push_zeros = precompiled_in_debug!(|rows: &mut Rows<T>| -> &mut [T] {
            let start = rows.data.len();
            rows.data.resize(start + rows.dim, T::ZERO);
            &mut rows.data[start..]
        });
        if write(push_zeros(self)) {
            self.len += 1;
        } else {
            self.truncate(self.len);
        }
    }

    /// Overwrites the row at `to` with the row at `from`.
    #[inline]
    pub fn copy_row(&mut self, from: usize, to: usize) {
        if from != to {
            let start = from * self.dim;
            self.data
                .copy_within(start..start + self.dim, to * self.dim);
        }
    }

    /// Removes a row by moving the last one into its place.
    #[inline]
    pub fn swap_remove(&mut self, index: usize) {
        self.copy_row(self.len - 1, index);
        self.truncate(self.len - 1);
    }

    /// Keeps the first `len` rows, and the capacity.
    #[inline]
    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
        self.data.truncate(self.len * self.dim);
    }

    /// Keeps, in order, the rows whose index passes.
    #[inline]
    pub fn retain(&mut self, keep: impl Fn(usize) -> bool) {
        /// Copying every row takes no branch, and which rows stay is hard to predict.
        fn short<T: Copy, const DIM: usize>(data: &mut [T], keep: impl Fn(usize) -> bool) -> usize {
            let (rows, mut kept) = (data.as_chunks_mut::<DIM>().0, 0);
            for index in 0..rows.len() {
                rows[kept] = rows[index];
                kept += usize::from(keep(index));
            }
            kept
        }
        let kept = match self.dim {
            2 => short::<T, 2>(&mut self.data, keep),
            3 => short::<T, 3>(&mut self.data, keep),
            4 => short::<T, 4>(&mut self.data, keep),
            _ => (0..self.len)
                .filter(|&index| keep(index))
                .fold(0, |kept, index| {
                    self.copy_row(index, kept);
                    kept + 1
                }),
        };
        self.truncate(kept);
    }

    /// Puts the rows in the `order` of these indices. The new arena has as much room to spare as a
    /// growing one has on average.
    #[inline]
    pub fn reorder(&mut self, order: &[u32]) {
        precompiled!(|rows: &mut Rows<T>, order: &[u32]| {
            let mut ordered = Rows::with_capacity(rows.dim, order.len() * 3 / 2);
            for &index in order {
                ordered.push_inline(rows.get(index as usize));
            }
            *rows = ordered;
        })(self, order);
    }

    /// Gives back the room for more than `rows` rows.
    pub fn shrink_to(&mut self, rows: usize) {
        self.data.shrink_to(rows * self.dim);
    }

    /// All coordinates, row after row.
    #[inline(always)]
    pub fn coords(&self) -> &[T] {
        &self.data
    }

    /// Gives capacity back if most of it is unused.
    pub fn trim(&mut self) {
        if self.data.capacity() > 4 * self.data.len() + SLACK {
            self.data.shrink_to_fit();
        }
    }

    /// The first row from `start` on that is on `side` of `v`.
    #[inline]
    pub fn find(&self, start: usize, v: &[T], side: Side) -> Option<usize> {
        let rows = &self.data[start * self.dim..];
        kernels::find_row(rows, self.len - start, v, side).map(|index| start + index)
    }

    /// The first row from `start` on that is comparable with `v`, and how it compares with `v`.
    #[inline]
    pub fn find_comparable(&self, start: usize, v: &[T]) -> Option<(usize, Ordering)> {
        let rows = &self.data[start * self.dim..];
        let (index, order) = kernels::find_comparable(rows, self.len - start, v)?;
        Some((start + index, order))
    }

    /// Whether some row is at or above `v`. Always inlined, so call it sparingly.
    #[inline(always)]
    pub fn covers(&self, v: &[T]) -> bool {
        precompiled_in_debug!(|rows: &Rows<T>, v: &[T]| -> bool {
            kernels::covers(&rows.data, rows.len, v)
        })(self, v)
    }

    /// The bytes held on the heap.
    pub fn heap_bytes(&self) -> usize {
        vec_bytes(&self.data)
    }
}
