//! The layout of a set of short vectors that is searched by [`Columns`].
//!
//! It does what a [`Store`](super::Store) with columns does, with two savings. It keeps no rows where the
//! columns hold the vectors exactly, which more than halves its memory. And it lies in the set itself, not
//! behind a pointer, which makes a search over small fronts a fifth faster.

use std::ops::Range;

use super::indexed::{KEPT_BYTES, SHRINKAGE};
use crate::Coord;
use crate::internal::Rows;
use crate::kernels::{self, Answer, Columns, Mirror, Removal, Side, SlotList, Stored};

/// The most coordinates. Reading a longer vector out of the columns would slow down iteration and the
/// set algebra.
pub(super) const MOST_SHORT: usize = 16;

/// An antichain by column.
#[derive(Clone, Debug)]
pub(super) struct ShortColumns<T> {
    columns: Columns<T>,
    /// The vector at each position, if the columns round values.
    rows: Option<Box<Rows<T>>>,
    /// The policy is asked again when the length leaves this range.
    stays: Range<u32>,
}

/// The vector has a value for which the columns have no level, so they must be made anew.
pub(super) struct NoLevel;

impl<T: Coord> ShortColumns<T> {
    /// The columns of `rows`, until there are so many vectors.
    pub(super) fn new(columns: Columns<T>, rows: Rows<T>, until: u32) -> Self {
        Self {
            stays: (rows.len() / SHRINKAGE) as u32..until,
            rows: (!columns.is_exact()).then(|| Box::new(rows)),
            columns,
        }
    }

    /// The columns of one vector, which are always exact.
    #[inline]
    pub(super) fn of_one(v: &[T], until: u32) -> Self {
        let mut columns = Columns::new(kernels::level(), Side::Above, [v, v]);
        columns.accept(v, Mirror::No, None);
        let (rows, stays) = (None, 0..until);
        Self {
            columns,
            rows,
            stays,
        }
    }

    #[inline]
    pub(super) fn dim(&self) -> usize {
        self.columns.dim()
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.columns.len()
    }

    /// Whether the policy must be asked once there are `more` vectors.
    #[inline]
    pub(super) fn is_due(&self, more: u32) -> bool {
        !self.stays.contains(&(self.len() as u32 + more))
    }

    /// Writes the vector at `position` to `out`.
    #[inline]
    pub(super) fn read(&self, position: usize, out: &mut [T]) {
        match &self.rows {
            Some(rows) => out[..rows.dim()].copy_from_slice(rows.get(position)),
            None => self.columns.read(position, out),
        }
    }

    /// Looks for a vector at or above `v`.
    #[inline]
    pub(super) fn find(&self, v: &[T], mirror: Mirror) -> Answer {
        (self.columns).find(
            v,
            mirror,
            self.rows.as_ref().map_or(&[], |rows| rows.coords()),
        )
    }

    /// The position of a vector at or above any `v`.
    #[inline]
    pub(super) fn position_above(&self, v: &[T]) -> Option<usize> {
        match self.find(v, Mirror::No) {
            Answer::Nobody => None,
            Answer::At(position) => Some(position as usize),
            Answer::Unsure => self.search_above(v),
        }
    }

    #[cold]
    fn search_above(&self, v: &[T]) -> Option<usize> {
        let (row, mut found) = (&mut [T::ZERO; MOST_SHORT][..v.len()], None);
        let is_above = &mut |position, _| {
            self.read(position, row);
            found = kernels::le(v, row).then_some(position);
            // On an exact scale, a value below the range is below all stored ones, and one above it is
            // above them all. So either every vector that passes is right, or none is.
            found.is_some() || self.rows.is_none()
        };
        (self.columns).search(kernels::level(), (v, Side::Above), self.len(), is_above);
        found
    }

    /// Removes what `v` dominates, and appends it. [`find`](Self::find) must just have found nobody.
    #[inline]
    pub(super) fn accept(&mut self, v: &[T], mirror: Mirror) {
        match &mut self.rows {
            None => self.columns.accept(v, mirror, None),
            Some(rows) => {
                crate::precompiled!(|columns: &mut Columns<T>,
                                     rows: &mut Rows<T>,
                                     v: &[T],
                                     mirror: Mirror| {
                    let (removal, beaten) = (Removal::Swap, &mut SlotList::default());
                    let coords = rows.coords();
                    columns.accept(
                        v,
                        mirror,
                        Some(&mut Stored {
                            rows: coords,
                            removal,
                            beaten,
                        }),
                    );
                    for &position in beaten.as_slice() {
                        rows.swap_remove(position as usize);
                    }
                    rows.trim();
                    if rows.is_full() {
                        rows.grow_snugly();
                    }
                    rows.push_mapped(v, |x| mirror.apply(x));
                })(&mut self.columns, rows, v, mirror)
            }
        }
    }

    /// Adds `v`, and removes what it dominates. Returns whether it was added.
    #[inline]
    pub(super) fn insert(&mut self, v: &[T]) -> Result<bool, NoLevel> {
        match self.find(v, Mirror::No) {
            Answer::At(_) => Ok(false),
            Answer::Unsure => self.search_above(v).map(|_| false).ok_or(NoLevel),
            Answer::Nobody => {
                self.accept(v, Mirror::No);
                Ok(true)
            }
        }
    }

    /// Removes all vectors if it can keep a little memory for the next ones. Returns whether it did.
    #[inline]
    pub(super) fn clear_if_small(&mut self) -> bool {
        let is_small = self.heap_bytes() <= KEPT_BYTES;
        if is_small {
            self.columns.clear();
            self.rows.iter_mut().for_each(|rows| rows.truncate(0));
            self.stays.start = 0;
        }
        is_small
    }

    #[inline]
    pub(super) fn heap_bytes(&self) -> usize {
        let rows = self.rows.as_ref();
        self.columns.heap_bytes() + rows.map_or(0, |rows| size_of::<Rows<T>>() + rows.heap_bytes())
    }
}
