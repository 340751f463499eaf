//! Keys of any kind with their ids and values. Only this thin layer depends on the type of values.

use downset_core::internal::vec_bytes;
use downset_core::kernels::Side;

use crate::ledger::{Ledger, trim};
use crate::{Dominated, Id};

/// The number of slots at which keys are looked at for an index. They get one if three quarters of
/// them are live; the gap keeps a map of about this size from being rebuilt at every change.
pub(crate) const INDEX_AT: usize = 64;

/// Whether `len` keys that were just compacted get an index.
pub(crate) fn is_indexed(len: usize) -> bool {
    len >= INDEX_AT * 3 / 4
}

/// Partially ordered keys in slots. A slot keeps its number until [`rebuild`](Self::rebuild).
pub(crate) trait Keys {
    /// What the slice that is given as a key holds.
    type Part;
    /// A stored key.
    type Key<'a>
    where
        Self: 'a;

    fn get(&self, slot: usize) -> Self::Key<'_>;

    fn push(&mut self, key: &[Self::Part]);

    /// For live keys that are an antichain: gives a slot on `side` of `key`. If there is none, it
    /// lists the slots on the other side in `beaten`, and appends `key`.
    fn offer(&mut self, key: &[Self::Part], side: Side, beaten: &mut Vec<u32>) -> Option<usize>;

    fn kill(&mut self, slot: usize);

    /// Adds the live slots on `side` of `key` to `found`, from its bookmark on, until it is full.
    fn search(&self, key: &[Self::Part], side: Side, found: &mut Found);

    /// Whether enough has changed to pay for a rebuild.
    fn is_stale(&self) -> bool;

    /// Drops the dead slots, keeping the order of the others, and indexes anew.
    fn rebuild(&mut self);

    fn heap_bytes(&self) -> usize;
}

/// The results that one search gives at most. Taking up a search again costs about ten of them.
const BATCH: usize = 64;

/// The state of a lazy query. The first search stops at one result, and each further one at a batch.
#[derive(Clone)]
pub(crate) struct Found {
    /// Most queries find nothing, or ask a tiny map, and never pay for clearing this.
    slots: Option<[u32; BATCH]>,
    len: usize,
    taken: usize,
    wanted: usize,
    /// Where the search goes on, in the terms of the index. It starts at 0.
    pub(crate) bookmark: u64,
}

impl Found {
    #[inline]
    pub(crate) fn new() -> Self {
        Self {
            slots: None,
            len: 0,
            taken: 0,
            wanted: 0,
            bookmark: 0,
        }
    }

    /// Returns whether the search must stop.
    #[inline]
    pub(crate) fn add(&mut self, slot: usize, bookmark: u64) -> bool {
        self.slots.get_or_insert([0; BATCH])[self.len % BATCH] = slot as u32;
        self.len += 1;
        self.bookmark = bookmark;
        self.len == self.wanted
    }

    /// The next slot, for which it may call `search`. An `eager` caller will take all.
    #[inline]
    pub(crate) fn next(&mut self, eager: bool, search: impl FnOnce(&mut Self)) -> Option<usize> {
        if self.taken == self.len {
            if self.len < self.wanted {
                return None;
            }
            self.wanted = if eager || self.wanted > 0 { BATCH } else { 1 };
            (self.len, self.taken) = (0, 0);
            search(self);
            if self.len == 0 {
                return None;
            }
        }
        self.taken += 1;
        Some(self.slots.as_ref()?[(self.taken - 1) % BATCH] as usize)
    }
}

/// The results of a query. The function gives the next one, and is told whether all are wanted.
#[derive(Clone)]
pub(crate) struct Matches<F>(pub(crate) F);

impl<F: FnMut(bool) -> Option<Id>> Iterator for Matches<F> {
    type Item = Id;

    #[inline]
    fn next(&mut self) -> Option<Id> {
        (self.0)(false)
    }

    #[inline]
    fn fold<B, G: FnMut(B, Id) -> B>(mut self, mut folded: B, mut f: G) -> B {
        while let Some(id) = (self.0)(true) {
            folded = f(folded, id);
        }
        folded
    }
}

/// Runs an iterator to its end, even if whoever was reading it panics.
pub(crate) struct Finish<I: Iterator>(pub(crate) I);

impl<I: Iterator> Drop for Finish<I> {
    #[inline]
    fn drop(&mut self) {
        for _ in &mut self.0 {}
    }
}

/// Slot `i` of the keys is slot `i` of the ledger, and they are dead together.
#[derive(Clone)]
pub(crate) struct Store<K, V> {
    pub(crate) keys: K,
    pub(crate) ledger: Ledger<V>,
    /// Empty between operations. It is kept so that an eviction need not allocate.
    leaving: Vec<u32>,
}

impl<K: Keys, V> Store<K, V> {
    #[inline]
    pub(crate) fn new(keys: K, next: u64) -> Self {
        Self {
            keys,
            ledger: Ledger::new(next),
            leaving: Vec::new(),
        }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.ledger.len
    }

    /// The number of slots, live or dead.
    #[inline]
    pub(crate) fn slots(&self) -> usize {
        self.ledger.slots.len()
    }

    #[inline]
    pub(crate) fn entry(&self, slot: usize) -> Option<(Id, K::Key<'_>, &V)> {
        let (id, value) = &self.ledger.slots[slot];
        value
            .as_ref()
            .map(|value| (*id, self.keys.get(slot), value))
    }

    #[inline]
    pub(crate) fn get(&self, id: Id) -> Option<&V> {
        self.ledger.slots[self.ledger.find(id)?].1.as_ref()
    }

    #[inline]
    pub(crate) fn get_mut(&mut self, id: Id) -> Option<&mut V> {
        let slot = self.ledger.find(id)?;
        self.ledger.slots[slot].1.as_mut()
    }

    #[inline]
    pub(crate) fn key(&self, id: Id) -> Option<K::Key<'_>> {
        Some(self.entry(self.ledger.find(id)?)?.1)
    }

    pub(crate) fn iter_mut(&mut self) -> impl Iterator<Item = (Id, K::Key<'_>, &mut V)> {
        let (keys, slots) = (&self.keys, self.ledger.slots.iter_mut().enumerate());
        slots.filter_map(move |(slot, (id, value))| Some((*id, keys.get(slot), value.as_mut()?)))
    }

    pub(crate) fn into_values(self) -> Vec<V> {
        self.ledger
            .slots
            .into_iter()
            .filter_map(|slot| slot.1)
            .collect()
    }

    #[inline]
    pub(crate) fn insert(&mut self, key: &[K::Part], value: V) -> Id {
        self.keys.push(key);
        let id = self.ledger.push(value);
        self.tidy();
        id
    }

    #[inline]
    pub(crate) fn offer(
        &mut self,
        key: &[K::Part],
        side: Side,
        value: V,
        evicted: impl FnMut(Id, V),
    ) -> Result<Id, Dominated<V>> {
        let outcome = match self.keys.offer(key, side, &mut self.leaving) {
            Some(slot) => Err(Dominated {
                by: self.ledger.slots[slot].0,
                value,
            }),
            None => Ok(self.ledger.push(value)),
        };
        if !self.leaving.is_empty() {
            self.hand_over(evicted);
        }
        self.tidy();
        outcome
    }

    pub(crate) fn remove(&mut self, id: Id) -> Option<V> {
        let (_, value) = self.take(self.ledger.find(id)?)?;
        self.tidy();
        Some(value)
    }

    pub(crate) fn remove_all(&mut self, key: &[K::Part], side: Side, removed: impl FnMut(Id, V)) {
        let mut found = Found::new();
        while let Some(slot) = found.next(true, |found| self.keys.search(key, side, found)) {
            self.leaving.push(slot as u32);
        }
        self.hand_over(removed);
        self.tidy();
    }

    pub(crate) fn retain(&mut self, mut keep: impl FnMut(Id, K::Key<'_>, &mut V) -> bool) {
        for slot in 0..self.slots() {
            if let (id, Some(value)) = &mut self.ledger.slots[slot]
                && !keep(*id, self.keys.get(slot), value)
            {
                self.take(slot);
            }
        }
        self.tidy();
    }

    /// The next result of the query whose state is `found`.
    #[inline]
    pub(crate) fn next_match(
        &self,
        key: &[K::Part],
        side: Side,
        found: &mut Found,
        eager: bool,
    ) -> Option<Id> {
        let slot = found.next(eager, |found| self.keys.search(key, side, found))?;
        Some(self.ledger.slots[slot].0)
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        self.keys.heap_bytes() + self.ledger.heap_bytes() + vec_bytes(&self.leaving)
    }

    #[inline]
    fn take(&mut self, slot: usize) -> Option<(Id, V)> {
        self.ledger.take(slot).inspect(|_| self.keys.kill(slot))
    }

    /// Removes the slots that are `leaving`.
    fn hand_over(&mut self, mut callback: impl FnMut(Id, V)) {
        let slots = self.leaving.drain(..).map(|slot| slot as usize);
        let mut entries = Finish(
            slots.filter_map(|slot| self.ledger.take(slot).inspect(|_| self.keys.kill(slot))),
        );
        for (id, value) in &mut entries.0 {
            callback(id, value);
        }
    }

    /// No answer depends on this, so a panic may put it off until the next change.
    #[inline]
    fn tidy(&mut self) {
        if self.keys.is_stale() {
            self.rebuild();
        }
    }

    #[inline(never)]
    fn rebuild(&mut self) {
        trim(&mut self.leaving);
        self.ledger.compact();
        self.keys.rebuild();
    }
}
