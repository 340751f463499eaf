//! Keys of any kind with their ids and values. Only this thin layer depends on the type of values.

use downset_core::kernels::Side;
use downset_core::store::SlotList;

use crate::ledger::Ledger;
use crate::query::{Appetite, Found};
use crate::{Dominated, Id};

/// Partially ordered keys in slots. A slot keeps its number until [`renew`](Self::renew).
pub(crate) trait Keys {
    /// What the slice that is given as a key holds.
    type Part;
    /// A stored key.
    type Key<'a>
    where
        Self: 'a;

    fn get(&self, slot: usize) -> Self::Key<'_>;

    /// Whether the key of a live slot is on `side` of `key`.
    fn lies(&self, slot: usize, side: Side, key: &[Self::Part]) -> bool;

    fn push(&mut self, key: &[Self::Part]);

    /// For live keys that are an antichain: gives a slot on `side` of `key`. If there is none, it kills
    /// the slots on the other side, lists them in `beaten`, and appends `key`.
    fn offer(&mut self, key: &[Self::Part], side: Side, beaten: &mut SlotList) -> Option<usize>;

    fn kill(&mut self, slot: usize);

    /// Any live slot on `side` of `key`.
    fn find(&self, key: &[Self::Part], side: Side) -> Option<usize>;

    /// Adds the live slots on `side` of `key` to `found`, from its bookmark on, until it is full.
    fn search(&self, key: &[Self::Part], side: Side, found: &mut Found);

    /// Whether enough has changed to pay for a renewal.
    fn is_due(&self) -> bool;

    /// Drops the dead slots, keeping the order of the others, and indexes anew.
    fn renew(&mut self);

    fn heap_bytes(&self) -> usize;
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
pub(crate) struct Keyed<K, V> {
    pub(crate) keys: K,
    pub(crate) ledger: Ledger<V>,
}

impl<K: Keys, V> Keyed<K, V> {
    #[inline]
    pub(crate) fn new(keys: K, next: u64) -> Self {
        let ledger = Ledger::new(next);
        Self { keys, ledger }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.ledger.len()
    }

    /// The number of slots, live or dead.
    #[inline]
    pub(crate) fn slots(&self) -> usize {
        self.ledger.slots()
    }

    #[inline]
    pub(crate) fn entry(&self, slot: usize) -> Option<(Id, K::Key<'_>, &V)> {
        let (id, value) = self.ledger.get(slot)?;
        Some((id, self.keys.get(slot), value))
    }

    /// The id of a live slot.
    #[inline]
    pub(crate) fn id(&self, slot: usize) -> Id {
        // It cannot panic, so a caller who ignores the id does not even load it.
        self.ledger.get(slot).map_or(Id(0), |(id, _)| id)
    }

    #[inline]
    pub(crate) fn get(&self, id: Id) -> Option<&V> {
        Some(self.ledger.get(self.ledger.find(id)?)?.1)
    }

    #[inline]
    pub(crate) fn get_mut(&mut self, id: Id) -> Option<&mut V> {
        Some(self.ledger.get_mut(self.ledger.find(id)?)?.1)
    }

    #[inline]
    pub(crate) fn key(&self, id: Id) -> Option<K::Key<'_>> {
        Some(self.entry(self.ledger.find(id)?)?.1)
    }

    #[inline]
    pub(crate) fn lies(&self, slot: usize, side: Side, key: &[K::Part]) -> bool {
        self.keys.lies(slot, side, key)
    }

    pub(crate) fn iter_mut(&mut self) -> impl Iterator<Item = (Id, K::Key<'_>, &mut V)> {
        let keys = &self.keys;
        (self.ledger.iter_mut()).map(move |(slot, id, value)| (id, keys.get(slot), value))
    }

    pub(crate) fn into_values(self) -> Vec<V> {
        self.ledger.into_values()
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
        let mut beaten = SlotList::default();
        if let Some(slot) = self.keys.offer(key, side, &mut beaten) {
            let by = self.id(slot);
            return Err(Dominated { by, value });
        }
        let id = self.ledger.push(value);
        self.hand_over(beaten.sorted(), evicted);
        Ok(id)
    }

    pub(crate) fn remove(&mut self, id: Id) -> Option<V> {
        let (_, value) = self.take(self.ledger.find(id)?)?;
        self.tidy();
        Some(value)
    }

    pub(crate) fn remove_all(&mut self, key: &[K::Part], side: Side, removed: impl FnMut(Id, V)) {
        let (mut found, mut leaving) = (Found::new(), SlotList::default());
        while let Some(slot) = self.next_match(key, side, &mut found, Appetite::All) {
            leaving.push(slot);
        }
        let leaving = leaving.sorted();
        for &slot in leaving {
            self.keys.kill(slot as usize);
        }
        self.hand_over(leaving, removed);
    }

    pub(crate) fn retain(&mut self, mut keep: impl FnMut(Id, K::Key<'_>, &mut V) -> bool) {
        for slot in 0..self.slots() {
            if let Some((id, value)) = self.ledger.get_mut(slot)
                && !keep(id, self.keys.get(slot), value)
            {
                self.take(slot);
            }
        }
        self.tidy();
    }

    /// Any entry on `side` of `key`.
    #[inline]
    pub(crate) fn find(&self, key: &[K::Part], side: Side) -> Option<(usize, Id)> {
        self.keys.find(key, side).map(|slot| (slot, self.id(slot)))
    }

    /// The next slot of the query whose state is `found`.
    #[inline]
    pub(crate) fn next_match(
        &self,
        key: &[K::Part],
        side: Side,
        found: &mut Found,
        appetite: Appetite,
    ) -> Option<usize> {
        found.next(appetite, |found| self.keys.search(key, side, found))
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        self.keys.heap_bytes() + self.ledger.heap_bytes()
    }

    #[inline]
    fn take(&mut self, slot: usize) -> Option<(Id, V)> {
        self.ledger.take(slot).inspect(|_| self.keys.kill(slot))
    }

    /// Takes the values out of slots whose keys have been killed.
    #[inline]
    fn hand_over(&mut self, slots: &[u32], mut callback: impl FnMut(Id, V)) {
        let taken = (slots.iter()).filter_map(|&slot| self.ledger.take(slot as usize));
        for (id, value) in &mut Finish(taken).0 {
            callback(id, value);
        }
        self.tidy();
    }

    /// No answer depends on this, so a panic may put it off until the next change.
    #[inline]
    fn tidy(&mut self) {
        if self.keys.is_due() {
            self.renew();
        }
    }

    #[inline(never)]
    fn renew(&mut self) {
        self.ledger.compact();
        self.keys.renew();
    }
}
