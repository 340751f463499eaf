//! Rows that keep their place when others are removed.

use super::{Rows, vec_bytes};
use crate::kernels::{self, Side, SlotList};
use crate::{Coord, precompiled};

/// An arena in which a removed row stays as a dead slot, for indexes that refer to rows by position.
#[derive(Clone, Debug)]
pub struct Slots<T> {
    rows: Rows<T>,
    /// A bit for each dead slot. It ends after the last one, so most sets never allocate it.
    dead: Vec<u64>,
    dead_count: usize,
}

impl<T: Coord> From<Rows<T>> for Slots<T> {
    #[inline]
    fn from(rows: Rows<T>) -> Self {
        Self {
            rows,
            dead: Vec::new(),
            dead_count: 0,
        }
    }
}

impl<T: Coord> Slots<T> {
    /// Slots of which those with a bit in `dead` are dead.
    pub fn with_dead(rows: Rows<T>, dead: &[u64]) -> Self {
        let dead_count = dead.iter().map(|word| word.count_ones() as usize).sum();
        let dead = if dead_count > 0 {
            dead.to_vec()
        } else {
            Vec::new()
        };
        Self {
            rows,
            dead,
            dead_count,
        }
    }

    /// The rows of all slots, live or dead.
    #[inline]
    pub fn rows(&self) -> &Rows<T> {
        &self.rows
    }

    /// The length of a row.
    #[inline]
    pub fn dim(&self) -> usize {
        self.rows.dim()
    }

    /// The number of live slots.
    #[inline]
    pub fn len(&self) -> usize {
        self.rows.len() - self.dead_count
    }

    /// Whether no slot is live.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of dead slots.
    #[inline]
    pub fn dead_count(&self) -> usize {
        self.dead_count
    }

    /// Whether a slot's row still counts.
    #[inline]
    pub fn is_live(&self, slot: usize) -> bool {
        is_live(&self.dead, slot)
    }

    /// The rows of the live slots, in order.
    #[inline]
    pub fn live(&self) -> impl ExactSizeIterator<Item = &[T]> {
        let mut next = 0;
        (0..self.len()).map(move |_| {
            while !self.is_live(next) {
                next += 1;
            }
            next += 1;
            self.rows.get(next - 1)
        })
    }

    /// The dead slots.
    pub fn dead(&self) -> impl Iterator<Item = usize> {
        let halves = self.dead.iter().flat_map(|&w| [w as u32, (w >> 32) as u32]);
        (halves.enumerate()).flat_map(|(i, half)| kernels::bits(half).map(move |bit| 32 * i + bit))
    }

    /// Makes room for `more` rows.
    pub fn reserve(&mut self, more: usize) {
        self.rows.reserve(more);
    }

    /// Appends a live row.
    ///
    /// # Panics
    /// Past 2^32 - 1 slots, since indexes hold 32-bit numbers.
    #[inline(always)]
    pub fn push(&mut self, v: &[T]) {
        assert!(
            self.rows.len() < u32::MAX as usize,
            "a set holds at most 2^32 - 1 vectors"
        );
        if self.rows.is_full() {
            self.rows.grow_snugly();
        }
        self.rows.push_inline(v);
    }

    /// [`push`](Self::push) in less code.
    #[inline]
    pub fn push_by_call(&mut self, v: &[T]) {
        precompiled!(|slots: &mut Slots<T>, v: &[T]| { slots.push(v) })(self, v);
    }

    /// Overwrites the row of a slot.
    #[inline]
    pub fn replace(&mut self, slot: usize, v: &[T]) {
        self.rows.get_mut(slot).copy_from_slice(v);
    }

    /// Removes a row by moving the last one into its place. No slot may be dead.
    #[inline]
    pub fn swap_remove(&mut self, slot: usize) {
        debug_assert_eq!(self.dead_count, 0);
        self.rows.swap_remove(slot);
    }

    /// Removes the row of a live slot.
    #[inline]
    pub fn kill(&mut self, slot: usize) {
        #[cold]
        fn grow(dead: &mut Vec<u64>, len: usize) {
            dead.resize(len, 0);
        }
        debug_assert!(self.is_live(slot));
        if self.dead.len() <= slot / 64 {
            grow(&mut self.dead, slot / 64 + 1);
        }
        self.dead[slot / 64] |= 1 << (slot % 64);
        self.dead_count += 1;
    }

    /// Removes all slots, and keeps the memory.
    pub fn clear(&mut self) {
        self.rows.truncate(0);
        self.dead.clear();
        self.dead_count = 0;
    }

    /// Closes the gaps, and gives the rows that are left. They keep their order but not their slots.
    #[inline]
    pub fn compact(&mut self) -> &mut Rows<T> {
        if self.dead_count > 0 {
            precompiled!(|slots: &mut Slots<T>| {
                slots.rows.retain(|slot| is_live(&slots.dead, slot));
                slots.rows.trim();
                slots.dead.clear();
                slots.dead.shrink_to(slots.rows.len() / 16 + 4);
                slots.dead_count = 0;
            })(self);
        }
        &mut self.rows
    }

    /// The live rows.
    pub fn into_rows(mut self) -> Rows<T> {
        self.compact();
        self.rows
    }

    /// Calls `visit` with each live slot from `start` on that is on `side` of `v`, until it returns
    /// `true`. Returns that slot.
    #[inline]
    pub fn scan(
        &self,
        mut start: usize,
        v: &[T],
        side: Side,
        mut visit: impl FnMut(usize) -> bool,
    ) -> Option<usize> {
        while start < self.rows.len() {
            let slot = self.rows.find(start, v, side)?;
            if self.is_live(slot) && visit(slot) {
                return Some(slot);
            }
            start = slot + 1;
        }
        None
    }

    /// Among the live slots from `start` on, which are an antichain, gives one on `side` of `v`, or else
    /// adds those on the other side to `beaten`. One pass decides, since a vector that beats one of an
    /// antichain is beaten by none.
    #[inline]
    pub fn challenge(
        &self,
        start: usize,
        v: &[T],
        side: Side,
        beaten: &mut SlotList,
    ) -> Option<usize> {
        precompiled!(|slots: &Slots<T>,
                      start: usize,
                      v: &[T],
                      side: Side,
                      beaten: &mut SlotList|
         -> Option<usize> {
            let mut start = start;
            while let Some((slot, order)) = slots.rows.find_comparable(start, v) {
                match slots.is_live(slot) {
                    true if order.is_eq() || order.is_gt() == (side == Side::Above) => {
                        return Some(slot);
                    }
                    true => beaten.push(slot),
                    false => {}
                }
                start = slot + 1;
            }
            None
        })(self, start, v, side, beaten)
    }

    /// Panics unless the dead slots exist and are counted right.
    pub fn check_invariants(&self) {
        assert!(self.dead().all(|slot| slot < self.rows.len()));
        assert_eq!(self.dead().count(), self.dead_count);
    }

    /// The bytes held on the heap.
    pub fn heap_bytes(&self) -> usize {
        self.rows.heap_bytes() + vec_bytes(&self.dead)
    }
}

#[inline]
fn is_live(dead: &[u64], slot: usize) -> bool {
    dead.get(slot / 64)
        .is_none_or(|word| word >> (slot % 64) & 1 == 0)
}
