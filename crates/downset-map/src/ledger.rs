//! The ids and values of a map, by slot.

use std::num::NonZeroU64;

use downset_core::internal::{snug_growth, vec_bytes};

use crate::Id;

/// Up to this many slots are searched for an id one by one, and need no directory.
const SCANNED: usize = 64;

/// The bitmap of a directory reaches back this many ids for each slot. Older ones are listed.
const IDS_PER_SLOT: u64 = 32;

/// Gives capacity back if most of it is unused.
pub(crate) fn trim<T>(vec: &mut Vec<T>) {
    if vec.capacity() > 4 * vec.len() + 64 {
        vec.shrink_to(2 * vec.len());
    }
}

/// One more than an id. With no zero and little alignment, a slot is no larger than its id and its value.
#[derive(Clone, Copy)]
#[repr(Rust, packed(4))]
struct PackedId(NonZeroU64);

impl PackedId {
    #[inline]
    fn get(self) -> Id {
        Id({ self.0 }.get() - 1)
    }
}

/// Slots are appended and compacted in order, so their ids rise. An id is thus a plain serial
/// number, and nothing is kept of the entries that are gone.
#[derive(Clone)]
pub(crate) struct Ledger<V> {
    slots: Vec<Option<(PackedId, V)>>,
    next: u64,
    len: u32,
    /// The ids of so many of the last slots are consecutive, up to `next`.
    recent: u32,
    /// It finds the slots before those, unless they are few.
    directory: Option<Box<Directory>>,
}

impl<V> Ledger<V> {
    #[inline]
    pub(crate) fn new(next: u64) -> Self {
        Self {
            slots: Vec::new(),
            next,
            len: 0,
            recent: 0,
            directory: None,
        }
    }

    /// The number of live slots.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.len as usize
    }

    /// The number of slots, live or dead.
    #[inline]
    pub(crate) fn slots(&self) -> usize {
        self.slots.len()
    }

    #[inline]
    pub(crate) fn next_id(&self) -> u64 {
        self.next
    }

    /// Leaves out the ids before `next`. No slot may be dead, and ids are slow to find until the next
    /// [`compact`](Self::compact) or [`make_directory`](Self::make_directory).
    pub(crate) fn skip_to(&mut self, next: u64) {
        (self.next, self.recent, self.directory) = (next, 0, None);
    }

    #[inline]
    pub(crate) fn push(&mut self, value: V) -> Id {
        let id = PackedId(NonZeroU64::MIN.saturating_add(self.next));
        if self.slots.len() == self.slots.capacity() {
            self.grow();
        }
        self.slots.push(Some((id, value)));
        (self.next, self.len, self.recent) = (self.next + 1, self.len + 1, self.recent + 1);
        id.get()
    }

    #[cold]
    fn grow(&mut self) {
        let len = self.slots.len();
        self.slots.reserve_exact(snug_growth(len).unwrap_or(len));
    }

    #[inline]
    pub(crate) fn get(&self, slot: usize) -> Option<(Id, &V)> {
        let (id, value) = self.slots.get(slot)?.as_ref()?;
        Some((id.get(), value))
    }

    #[inline]
    pub(crate) fn get_mut(&mut self, slot: usize) -> Option<(Id, &mut V)> {
        let (id, value) = self.slots.get_mut(slot)?.as_mut()?;
        Some((id.get(), value))
    }

    /// The number, id and value of each live slot.
    pub(crate) fn iter_mut(&mut self) -> impl Iterator<Item = (usize, Id, &mut V)> {
        let slots = self.slots.iter_mut().enumerate();
        slots.filter_map(|(slot, entry)| entry.as_mut().map(|(id, value)| (slot, id.get(), value)))
    }

    pub(crate) fn into_values(self) -> Vec<V> {
        let live = self.slots.into_iter().flatten();
        live.map(|(_, value)| value).collect()
    }

    /// The slot of `id`, which may be dead.
    #[inline]
    pub(crate) fn find(&self, id: Id) -> Option<usize> {
        let age = self.next.checked_sub(id.0)?.checked_sub(1)?;
        if age < self.recent.into() {
            return Some(self.slots.len() - 1 - age as usize);
        }
        match &self.directory {
            Some(directory) => directory.find(id),
            None => self.scan(id),
        }
    }

    #[inline(never)]
    fn scan(&self, id: Id) -> Option<usize> {
        let has_it = |slot: &Option<(PackedId, V)>| slot.as_ref().is_some_and(|s| s.0.get() == id);
        self.slots.iter().position(has_it)
    }

    #[inline]
    pub(crate) fn take(&mut self, slot: usize) -> Option<(Id, V)> {
        let (id, value) = self.slots[slot].take()?;
        self.len -= 1;
        Some((id.get(), value))
    }

    /// Removes all slots, and keeps the memory.
    pub(crate) fn clear(&mut self) {
        self.len = 0;
        self.skip_to(self.next);
        self.slots.clear();
    }

    /// Drops the dead slots.
    pub(crate) fn compact(&mut self) {
        if self.len() < self.slots.len() {
            // Swapping every slot takes no branch, and the dead ones are hard to predict.
            let mut kept = 0;
            for slot in 0..self.slots.len() {
                let is_live = self.slots[slot].is_some();
                self.slots.swap(kept, slot);
                kept += usize::from(is_live);
            }
            self.slots.truncate(kept);
            trim(&mut self.slots);
            self.make_directory();
        }
    }

    /// Makes the ids of all slots quick to find. No slot may be dead.
    pub(crate) fn make_directory(&mut self) {
        let id = |slot: usize| self.get(slot).map_or(0, |(id, _)| id.0);
        let directory = (self.len() > SCANNED).then(|| Directory::new(self.len(), &id));
        (self.directory, self.recent) = (directory, 0);
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        vec_bytes(&self.slots) + self.directory.as_deref().map_or(0, Directory::heap_bytes)
    }
}

/// The slots of the ids that a compaction left.
#[derive(Clone)]
struct Directory {
    /// The ids of the first slots, which are too far apart for the bitmap.
    old: Vec<u64>,
    /// The first id of the bitmap.
    first: u64,
    /// For each 64 ids, a bit for each that was left, and the slot of the first of those.
    words: Vec<(u64, u32)>,
}

impl Directory {
    #[inline]
    fn new(len: usize, id: &impl Fn(usize) -> u64) -> Box<Self> {
        let last = id(len - 1);
        let first = id(0).max(last.saturating_sub(IDS_PER_SLOT * len as u64));
        let old: Vec<_> = (0..len).map(id).take_while(|&id| id < first).collect();
        let mut words = vec![(0, 0); ((last - first) / 64) as usize + 1];
        for slot in (old.len()..len).rev() {
            let offset = id(slot) - first;
            let word = &mut words[(offset / 64) as usize];
            *word = (word.0 | 1 << (offset % 64), slot as u32);
        }
        Box::new(Self { old, first, words })
    }

    #[inline]
    fn find(&self, id: Id) -> Option<usize> {
        let Some(offset) = id.0.checked_sub(self.first) else {
            return self.old.binary_search(&id.0).ok();
        };
        let (left, start) = self.words.get(usize::try_from(offset / 64).ok()?)?;
        let (bit, before) = (1 << (offset % 64), (1 << (offset % 64)) - 1);
        (left & bit != 0).then(|| *start as usize + (left & before).count_ones() as usize)
    }

    fn heap_bytes(&self) -> usize {
        size_of::<Self>() + vec_bytes(&self.old) + vec_bytes(&self.words)
    }
}
