//! The vectors with the largest coordinate sum, by hash.
//!
//! Only an equal vector can be at or above a query whose sum is that large. Many antichains have most
//! of their vectors in one layer, and such a query would otherwise read all of the index.

use downset_core::internal::{Rows, Slots, sample};
use downset_core::{Coord, kernels};
use hashbrown::HashTable;

/// In a smaller set, or with longer vectors, a search is about as quick as hashing.
const LEAST_LEN: usize = 512;
const MOST_BYTES: usize = 256;

/// Queries are summed only while at least one vector in this many is in the layer.
const LEAST_SHARE: usize = 4;

/// A plan may be for a batch of copies, so the table starts with no more room than this.
const MOST_RESERVED: usize = 1 << 14;

#[derive(Clone, Debug)]
pub(crate) struct TopLayer {
    sum: u128,
    /// A short hash and a slot, which may be dead. Growing then needs no rows.
    entries: HashTable<(u32, u32)>,
}

/// The table takes its buckets from the low bits, and its tags from the high ones.
#[inline(always)]
fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

#[inline(always)]
fn short_hash<T: Coord>(v: &[T]) -> u32 {
    downset_hash::hash(v) as u32
}

impl TopLayer {
    /// That of `rows`, if it may pay in a set of `planned_for` vectors like the `examples`.
    pub(crate) fn of<T: Coord>(
        rows: &Rows<T>,
        examples: &[&[T]],
        planned_for: usize,
    ) -> Option<Self> {
        if planned_for < LEAST_LEN || rows.dim() * size_of::<T>() > MOST_BYTES {
            return None;
        }
        // A few sums tell whether there is a layer at all.
        let sums: Vec<_> = sample(examples.len(), 32)
            .map(|i| kernels::sum(examples[i]))
            .collect();
        let sum = *sums.iter().max()?;
        let share = sums.iter().filter(|&&other| other == sum).count();
        if share * 2 * LEAST_SHARE < sums.len() {
            return None;
        }
        let entries =
            HashTable::with_capacity((planned_for / sums.len() * share).min(MOST_RESERVED));
        let mut layer = Self { sum, entries };
        for (slot, v) in rows.iter().enumerate() {
            layer.note(slot, v, kernels::sum(v));
        }
        Some(layer)
    }

    /// Takes note of a new slot.
    #[inline]
    pub(crate) fn note<T: Coord>(&mut self, slot: usize, v: &[T], sum: u128) {
        if sum >= self.sum {
            self.insert(short_hash(v), slot as u32, sum);
        }
    }

    #[inline(never)]
    fn insert(&mut self, hash: u32, slot: u32, sum: u128) {
        if sum > self.sum {
            (self.sum, self.entries) = (sum, HashTable::new());
        }
        (self.entries).insert_unique(spread(hash), (hash, slot), |entry| spread(entry.0));
    }

    /// The live slot at or above `v`, or that there is none, if its sum tells.
    #[inline(always)]
    pub(crate) fn answer<T: Coord>(&self, slots: &Slots<T>, v: &[T]) -> Option<Option<usize>> {
        let pays = self.entries.len() * LEAST_SHARE >= slots.rows().len();
        (pays && kernels::sum(v) >= self.sum).then(|| self.find(slots, v))
    }

    #[inline(never)]
    fn find<T: Coord>(&self, slots: &Slots<T>, v: &[T]) -> Option<usize> {
        let hash = short_hash(v);
        let found = self.entries.find(spread(hash), |&(stored, slot)| {
            stored == hash && slots.is_live(slot as usize) && slots.rows().get(slot as usize) == v
        });
        found.map(|&(_, slot)| slot as usize)
    }

    /// Panics unless no live vector has a larger sum, and those with this one are found.
    pub(crate) fn check_invariants<T: Coord>(&self, slots: &Slots<T>) {
        for v in slots.live() {
            let sum = kernels::sum(v);
            assert!(sum < self.sum || sum == self.sum && self.find(slots, v).is_some());
        }
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        self.entries.allocation_size()
    }
}
