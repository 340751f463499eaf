//! Narrow [`Columns`] as an index: the method of most sets of up to a few thousand vectors.

use super::index::{Bookmark, Index, Plan, Visit};
use crate::Coord;
use crate::internal::{Rows, Slots};
use crate::kernels::{self, Columns, Removal, Side};

/// The columns of at least one row, with levels for the `coming` vectors too.
#[inline(never)]
fn columns_of<T: Coord>(rows: &Rows<T>, coming: &[&[T]], better: Side) -> Columns<T> {
    let (dim, first) = (rows.dim(), rows.get(0));
    let mut columns = if size_of::<T>() <= 2 {
        Columns::new(kernels::level(), better, [first; 2])
    } else {
        let mut corners = [first, first].concat();
        let (low, high) = corners.split_at_mut(dim);
        rows.iter().for_each(|v| kernels::enclose(v, low, high));
        coming.iter().for_each(|v| kernels::enclose(v, low, high));
        Columns::new(kernels::level(), better, [low, high])
    };
    refill(&mut columns, rows);
    columns
}

/// Gives the columns other rows, for which they have levels.
pub(super) fn refill<T: Coord>(columns: &mut Columns<T>, rows: &Rows<T>) {
    columns.clear();
    let have_levels = columns.extend(rows.coords(), rows.len());
    assert!(have_levels, "the scale spans these rows");
    columns.trim();
}

impl<T: Coord> Index<T> for Columns<T> {
    fn new(rows: &mut Rows<T>, plan: &Plan<'_, T>) -> Self {
        columns_of(rows, plan.coming, plan.owner.better())
    }

    /// It goes from the last slot to the first, and a bookmark counts the slots that are done.
    fn search(&self, slots: &Slots<T>, v: &[T], side: Side, from: Bookmark, visit: Visit<'_>) {
        let end = self.len() - from as usize;
        self.search(kernels::level(), (v, side), end, &mut |slot, is_certain| {
            slots.is_live(slot)
                && (is_certain || side.holds(slots.rows().get(slot), v))
                && visit(slot, (self.len() - slot) as Bookmark)
        });
    }

    fn extend(&mut self, slots: &Slots<T>) {
        let (rows, start) = (slots.rows(), self.len());
        if !self.extend(&rows.coords()[start * rows.dim()..], rows.len() - start) {
            *self = columns_of(rows, &[], self.better());
            slots.dead().for_each(|slot| self.kill(slot));
        }
    }

    fn kill(&mut self, slot: usize) {
        self.remove(slot, Removal::Erase);
    }

    fn swap_remove(&mut self, slot: usize) -> bool {
        self.remove(slot, Removal::Swap);
        true
    }

    fn check_invariants(&self, slots: &Slots<T>) {
        let mut copy = self.clone();
        copy.clear();
        assert!(copy.extend(slots.rows().coords(), slots.rows().len()));
        slots.dead().for_each(|slot| copy.kill(slot));
        assert!(copy.has_the_lanes_of(self), "a lane differs from its row");
    }

    fn heap_bytes(&self) -> usize {
        self.heap_bytes()
    }
}
