//! The ids and values of a map, by slot.

use downset_core::internal::vec_bytes;

use crate::Id;

/// Up to this many slots, bisecting needs no directory.
const BISECTED: usize = 64;

/// The directory reaches back this many ids for each slot. Older ones are found by bisection.
const IDS_PER_SLOT: u64 = 32;

/// The room for slots that a map starts with.
pub(crate) const FIRST_SLOTS: usize = 8;

/// Gives capacity back if most of it is unused.
pub(crate) fn trim<T>(vec: &mut Vec<T>) {
    if vec.capacity() > 4 * vec.len() + 64 {
        vec.shrink_to(2 * vec.len());
    }
}

/// Slots are appended and compacted in order, so their ids rise. An id is thus a plain serial
/// number, and nothing is kept of the entries that are gone.
#[derive(Clone)]
pub(crate) struct Ledger<V> {
    pub(crate) slots: Vec<(Id, Option<V>)>,
    pub(crate) len: usize,
    pub(crate) next: u64,
    directory: Option<Box<Directory>>,
}

impl<V> Ledger<V> {
    #[inline]
    pub(crate) fn new(next: u64) -> Self {
        Self {
            slots: Vec::new(),
            len: 0,
            next,
            directory: None,
        }
    }

    #[inline]
    pub(crate) fn push(&mut self, value: V) -> Id {
        let id = Id(self.next);
        if self.slots.capacity() == 0 {
            self.slots = Vec::with_capacity(FIRST_SLOTS);
        }
        self.slots.push((id, Some(value)));
        self.next += 1;
        self.len += 1;
        id
    }

    /// The slot of `id`, which may be dead.
    #[inline(always)]
    pub(crate) fn find(&self, id: Id) -> Option<usize> {
        let has_it = |&slot: &usize| self.slots.get(slot).is_some_and(|slot| slot.0 == id);
        // The ids since the last compaction are consecutive.
        let counted = self
            .slots
            .len()
            .wrapping_sub(self.next.wrapping_sub(id.0) as usize);
        (Some(counted).filter(has_it))
            .or_else(|| self.directory.as_ref()?.guess(id).filter(has_it))
            .or_else(|| self.bisect(id))
    }

    #[inline(never)]
    fn bisect(&self, id: Id) -> Option<usize> {
        self.slots.binary_search_by_key(&id, |slot| slot.0).ok()
    }

    #[inline]
    pub(crate) fn take(&mut self, slot: usize) -> Option<(Id, V)> {
        let (id, value) = &mut self.slots[slot];
        let value = value.take()?;
        self.len -= 1;
        Some((*id, value))
    }

    /// Drops the dead slots.
    pub(crate) fn compact(&mut self) {
        if self.len < self.slots.len() {
            self.slots.retain(|slot| slot.1.is_some());
            trim(&mut self.slots);
            self.directory = Directory::new(self.len, &|slot| self.slots[slot].0.0);
        }
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        let directory = |d: &Directory| size_of::<Directory>() + vec_bytes(&d.words);
        vec_bytes(&self.slots) + self.directory.as_deref().map_or(0, directory)
    }
}

/// The slots of the ids that a compaction left, from `first` on.
#[derive(Clone)]
struct Directory {
    first: u64,
    /// For each 64 ids, a bit for each that was left, and the slot of the first of those.
    words: Vec<(u64, u32)>,
}

impl Directory {
    fn new(len: usize, id: &dyn Fn(usize) -> u64) -> Option<Box<Self>> {
        if len <= BISECTED {
            return None;
        }
        let last = id(len - 1);
        let first = id(0).max(last.saturating_sub(IDS_PER_SLOT * len as u64));
        let mut words = vec![(0, 0); ((last - first) / 64) as usize + 1];
        for slot in (0..len).rev() {
            let Some(offset) = id(slot).checked_sub(first) else {
                break;
            };
            let word = &mut words[(offset / 64) as usize];
            *word = (word.0 | 1 << (offset % 64), slot as u32);
        }
        Some(Box::new(Self { first, words }))
    }

    /// The slot of `id`, if it is one of those.
    #[inline]
    fn guess(&self, id: Id) -> Option<usize> {
        let offset = id.0.checked_sub(self.first)?;
        let (left, start) = self.words.get(usize::try_from(offset / 64).ok()?)?;
        Some(*start as usize + (left & ((1 << (offset % 64)) - 1)).count_ones() as usize)
    }
}
