//! Vectors in an arena, behind the index that suits their number and dimension.

use std::cmp::Ordering;

use downset_bitmap::SlotBitmaps;
use downset_core::internal::{Rows, Slots};
use downset_core::kernels::Side;
use downset_core::{Coord, precompiled};
use downset_kdtree::SlotTrees;

use crate::ledger::FIRST_SLOTS;
use crate::store::{Found, INDEX_AT, Keys, is_indexed};

/// The room that an arena starts with, unless fewer than [`FIRST_SLOTS`] rows would fit it.
const FIRST_BYTES: usize = 1024;

/// The size from which k-d trees beat the bitmaps, whose bins then hold too many vectors each.
fn trees_from(dim: usize) -> usize {
    match dim {
        ..=2 => 1 << 8,
        3 => 1 << 13,
        4..=16 => 1 << (dim / 4 + 15),
        _ => usize::MAX,
    }
}

#[derive(Clone)]
enum Index<T> {
    Scan,
    Bitmaps(SlotBitmaps<T>),
    Trees(SlotTrees<T>),
}

#[derive(Clone)]
pub(crate) struct VectorKeys<T> {
    slots: Slots<T>,
    index: Index<T>,
}

impl<T: Coord> VectorKeys<T> {
    #[inline]
    pub(super) fn new(dim: usize) -> Self {
        Self {
            slots: Rows::new(dim).into(),
            index: Index::Scan,
        }
    }

    #[inline(always)]
    pub(super) fn dim(&self) -> usize {
        self.slots.rows().dim()
    }

    /// Makes room for `len` keys and a few more.
    #[inline]
    pub(super) fn reserve(&mut self, len: usize) {
        let more = FIRST_BYTES / size_of::<T>() / self.dim().max(1);
        self.slots.reserve(len + more.min(FIRST_SLOTS));
    }

    /// [`Keys::offer`] in one pass: a vector that beats one key of an antichain is beaten by none.
    #[inline]
    fn offer_by_scan(&mut self, v: &[T], side: Side, beaten: &mut Vec<u32>) -> Option<usize> {
        let mut start = 0;
        while let Some((slot, order)) = self.slots.rows().find_comparable(start, v) {
            start = slot + 1;
            if !self.slots.is_live(slot) {
                continue;
            }
            if order == Ordering::Equal || (order == Ordering::Greater) == (side == Side::Above) {
                return Some(slot);
            }
            beaten.push(slot as u32);
            self.slots.scan(start, v, side.opposite(), |slot| {
                beaten.push(slot as u32);
                false
            });
            break;
        }
        self.slots.push(v);
        None
    }

    #[inline]
    fn reindex(&mut self) {
        let retries = match &self.index {
            Index::Bitmaps(bitmaps) => bitmaps.replan_due(self.slots.rows().len()),
            _ => None,
        };
        // Trees stay down to half the size at which they came.
        let stickiness = 1 + usize::from(matches!(self.index, Index::Trees(_)));
        match std::mem::replace(&mut self.index, Index::Scan) {
            Index::Scan => self.slots.compact(),
            // Compacting in place would keep a bit for each slot that there ever was.
            _ => {
                self.slots = std::mem::replace(&mut self.slots, Rows::new(0).into())
                    .into_rows()
                    .into()
            }
        }
        let (dim, len) = (self.dim(), self.slots.rows().len());
        if dim == 0 || !is_indexed(len) {
            return;
        }
        self.index = if len >= trees_from(dim) / stickiness {
            let mut trees = SlotTrees::default();
            trees.catch_up(&self.slots);
            Index::Trees(trees)
        } else {
            Index::Bitmaps(SlotBitmaps::new(&self.slots, retries.unwrap_or(0)))
        };
    }
}

impl<T: Coord> Keys for VectorKeys<T> {
    type Part = T;
    type Key<'a> = &'a [T];

    #[inline]
    fn get(&self, slot: usize) -> &[T] {
        self.slots.rows().get(slot)
    }

    #[inline]
    fn push(&mut self, v: &[T]) {
        precompiled!(|keys: &mut VectorKeys<T>, v: &[T]| {
            match &mut keys.index {
                Index::Scan => keys.slots.push(v),
                Index::Bitmaps(bitmaps) => bitmaps.push(&mut keys.slots, v),
                Index::Trees(trees) => {
                    keys.slots.push(v);
                    trees.catch_up(&keys.slots);
                }
            }
        })(self, v);
    }

    #[inline]
    fn offer(&mut self, v: &[T], side: Side, beaten: &mut Vec<u32>) -> Option<usize> {
        precompiled!(|keys: &mut VectorKeys<T>,
                      v: &[T],
                      side: Side,
                      beaten: &mut Vec<u32>|
         -> Option<usize> {
            let trees = match &mut keys.index {
                Index::Scan => return keys.offer_by_scan(v, side, beaten),
                Index::Bitmaps(bitmaps) => return bitmaps.offer(&mut keys.slots, v, side, beaten),
                Index::Trees(trees) => trees,
            };
            let mut winner = None;
            trees.search(&keys.slots, v, side, 0, &mut |slot, _| {
                winner = Some(slot);
                true
            });
            if winner.is_none() {
                trees.search(&keys.slots, v, side.opposite(), 0, &mut |slot, _| {
                    beaten.push(slot as u32);
                    false
                });
                keys.push(v);
            }
            winner
        })(self, v, side, beaten)
    }

    #[inline]
    fn kill(&mut self, slot: usize) {
        self.slots.kill(slot);
        if let Index::Bitmaps(bitmaps) = &mut self.index {
            bitmaps.kill(slot);
        }
    }

    #[inline]
    fn search(&self, v: &[T], side: Side, found: &mut Found) {
        precompiled!(
            |keys: &VectorKeys<T>, v: &[T], side: Side, found: &mut Found| {
                let (slots, bookmark) = (&keys.slots, found.bookmark);
                let add_in_order = &mut |slot| found.add(slot, slot as u64 + 1);
                match &keys.index {
                    Index::Scan => _ = slots.scan(bookmark as usize, v, side, add_in_order),
                    Index::Bitmaps(bitmaps) => {
                        bitmaps.search(slots, v, side, bookmark as usize, add_in_order)
                    }
                    Index::Trees(trees) => {
                        trees.search(slots, v, side, bookmark, &mut |slot, next| {
                            found.add(slot, next)
                        })
                    }
                }
            }
        )(self, v, side, found);
    }

    #[inline]
    fn is_stale(&self) -> bool {
        let (all, live) = (self.slots.rows().len(), self.slots.live().len());
        match &self.index {
            // A scan pays for dead rows in full, and has no index to rebuild.
            Index::Scan => all - live > all / 4 || (all >= INDEX_AT && self.dim() > 0),
            Index::Bitmaps(bitmaps) => {
                self.slots.is_mostly_dead()
                    || bitmaps.replan_due(all).is_some()
                    || live >= trees_from(self.dim())
            }
            Index::Trees(_) => self.slots.is_mostly_dead(),
        }
    }

    #[inline]
    fn rebuild(&mut self) {
        precompiled!(|keys: &mut VectorKeys<T>| { keys.reindex() })(self);
    }

    fn heap_bytes(&self) -> usize {
        self.slots.heap_bytes()
            + match &self.index {
                Index::Scan => 0,
                Index::Bitmaps(bitmaps) => bitmaps.heap_bytes(),
                Index::Trees(trees) => trees.heap_bytes(),
            }
    }
}
