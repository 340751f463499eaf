//! The index on its own, for the keys of `downset-map`. Not a stable interface.

use downset_core::internal::Slots;
use downset_core::kernels::Side;
use downset_core::{Coord, precompiled};

use crate::index::{Buffers, Index, sample_size};

/// Queries that only borrow the index cannot report their false positives. So while the slots
/// double, this many new vectors are run as queries, for up to so many results on each side.
const PROBES: usize = 8;
const PROBE_RESULTS: usize = 32;

/// The keys of a map often drift, and then each new plan does help: the tolerance for false
/// positives doubles only this often.
const MOST_RETRIES: u32 = 3;

/// Threshold bitmaps over any slots, comparable ones too. Each call takes the same slots.
#[derive(Clone, Debug)]
pub struct SlotBitmaps<T>(Box<Index<T>>);

impl<T: Coord> SlotBitmaps<T> {
    /// Indexes at least one slot, none of them dead. `retries` comes from [`Self::replan_due`].
    #[inline]
    pub fn new(slots: &Slots<T>, retries: u32) -> Self {
        precompiled!(|slots: &Slots<T>, retries: u32| -> SlotBitmaps<T> {
            let rows = slots.rows();
            let some = rows.sample(sample_size(rows.len()));
            SlotBitmaps(Box::new(Index::new(rows, &some, rows.len(), retries)))
        })(slots, retries)
    }

    /// Calls `visit` with each live slot from `start` on that is on `side` of `v`, in order, until it
    /// returns `true`.
    #[inline]
    pub fn search(
        &self,
        slots: &Slots<T>,
        v: &[T],
        side: Side,
        start: usize,
        visit: &mut dyn FnMut(usize) -> bool,
    ) {
        precompiled!(|index: &Index<T>,
                      slots: &Slots<T>,
                      v: &[T],
                      side: Side,
                      start: usize,
                      visit: &mut dyn FnMut(usize) -> bool| {
            let mut buffers = Buffers::new();
            let query = &mut index.measure(v, &mut buffers);
            index.search(slots, query, (side, false), start, visit);
        })(&self.0, slots, v, side, start, visit);
    }

    /// Appends `v` to the slots and the index.
    #[inline]
    pub fn push(&mut self, slots: &mut Slots<T>, v: &[T]) {
        precompiled!(|index: &mut Index<T>, slots: &mut Slots<T>, v: &[T]| {
            let mut buffers = Buffers::new();
            let query = &mut index.measure(v, &mut buffers);
            let len = slots.rows().len();
            let between = (len.next_power_of_two() / (2 * PROBES)).max(64);
            if len & (between - 1) == 0 {
                for side in [Side::Above, Side::Below] {
                    let mut results = 0;
                    index.search(slots, query, (side, false), 0, &mut |_| {
                        results += 1;
                        results == PROBE_RESULTS
                    });
                }
                // The cap spaces the new plans out, so that a push takes amortised constant time.
                let excess = index.excess_of(query).saturating_mul(between);
                index.charge(excess.min(len.saturating_mul(32)));
            }
            slots.push(v);
            index.push(query);
        })(&mut self.0, slots, v);
    }

    /// Gives a live slot on `side` of `v`. If there is none, it lists the slots on the other side in
    /// `beaten`, and appends `v`.
    #[inline]
    pub fn offer(
        &mut self,
        slots: &mut Slots<T>,
        v: &[T],
        side: Side,
        beaten: &mut Vec<u32>,
    ) -> Option<usize> {
        precompiled!(|index: &mut Index<T>,
                      slots: &mut Slots<T>,
                      v: &[T],
                      side: Side,
                      beaten: &mut Vec<u32>|
         -> Option<usize> {
            let (mut buffers, mut winner) = (Buffers::new(), None);
            let query = &mut index.measure(v, &mut buffers);
            index.search(slots, query, (side, false), 0, &mut |slot| {
                winner = Some(slot);
                true
            });
            if winner.is_none() {
                index.search(slots, query, (side.opposite(), true), 0, &mut |slot| {
                    beaten.push(slot as u32);
                    false
                });
                slots.push(v);
                index.push(query);
            }
            index.charge(index.excess_of(query));
            winner
        })(&mut self.0, slots, v, side, beaten)
    }

    /// Forgets a slot that has died.
    #[inline]
    pub fn kill(&mut self, slot: usize) {
        self.0.kill(slot);
    }

    /// If the index should be made anew for `len` slots, the `retries` to make it with.
    #[inline]
    pub fn replan_due(&self, len: usize) -> Option<u32> {
        (self.0.replan_due(len)).map(|retries| retries.min(MOST_RETRIES))
    }

    /// The bytes held on the heap.
    pub fn heap_bytes(&self) -> usize {
        self.0.heap_bytes()
    }
}
