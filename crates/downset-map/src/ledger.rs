//! The ids and values of a map, by slot.

use std::ops::Range;

use downset_core::internal::vec_bytes;

use crate::Id;

/// Up to this many slots, bisecting needs no directory.
const BISECTED: usize = 64;

/// The slots in a bucket of the directory, if ids are spread evenly.
const BUCKET: usize = 2;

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
    #[inline]
    pub(crate) fn find(&self, id: Id) -> Option<usize> {
        // The ids since the last compaction are consecutive.
        let age = self.next.checked_sub(id.0)?;
        if let Some(slot) = (self.slots.len() as u64).checked_sub(age)
            && self.slots.get(slot as usize)?.0 == id
        {
            return Some(slot as usize);
        }
        let bucket = self.directory.as_ref().and_then(|d| d.bucket(id));
        let among = bucket.unwrap_or(0..self.slots.len());
        let found = self.slots[among.clone()].binary_search_by_key(&id, |slot| slot.0);
        Some(among.start + found.ok()?)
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
        let directory = |d: &Directory| size_of::<Directory>() + vec_bytes(&d.starts);
        vec_bytes(&self.slots) + self.directory.as_deref().map_or(0, directory)
    }
}

/// Where the ids that a compaction left lie, by their high bits.
#[derive(Clone)]
struct Directory {
    ids: Range<u64>,
    shift: u32,
    starts: Vec<u32>,
}

impl Directory {
    fn new(len: usize, id: &dyn Fn(usize) -> u64) -> Option<Box<Self>> {
        if len <= BISECTED {
            return None;
        }
        let ids = id(0)..id(len - 1) + 1;
        let shift = ((ids.end - ids.start) / (len / BUCKET) as u64).ilog2();
        let mut starts = Vec::with_capacity(((ids.end - ids.start) >> shift) as usize + 2);
        for slot in 0..len {
            starts.resize(((id(slot) - ids.start) >> shift) as usize + 1, slot as u32);
        }
        starts.push(len as u32);
        Some(Box::new(Self { ids, shift, starts }))
    }

    #[inline]
    fn bucket(&self, id: Id) -> Option<Range<usize>> {
        self.ids.contains(&id.0).then(|| {
            let bucket = ((id.0 - self.ids.start) >> self.shift) as usize;
            self.starts[bucket] as usize..self.starts[bucket + 1] as usize
        })
    }
}
