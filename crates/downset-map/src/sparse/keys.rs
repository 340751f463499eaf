//! Sparse keys in an arena, with an index once they are many.

use std::marker::PhantomData;

use downset_core::kernels::Side;
use downset_core::store::SlotList;

use super::arena::{Arena, Members};
use super::index::Index;
use super::key::{Key, Part};
use crate::keyed::{Keyed, Keys};
use crate::query::Found;

/// The number of slots at which keys are looked at for an index. They get one if three quarters of
/// them are live; the gap keeps a map of about this size from being rebuilt at every change.
const INDEX_AT: usize = 64;

/// The part that is the same for sets and for every type of count, and so is compiled once.
#[derive(Clone, Default)]
struct Indexed {
    arena: Arena,
    index: Option<Box<Index>>,
}

impl Indexed {
    fn push(&mut self, key: &Key<'_>) {
        self.arena.push(key);
        if let Some(index) = &mut self.index {
            index.push(&self.arena, self.arena.slots() - 1);
        }
    }

    #[inline]
    fn visit(
        &self,
        key: &Key<'_>,
        side: Side,
        bookmark: u64,
        mut visit: impl FnMut(usize, u64) -> bool,
    ) {
        if let Some(index) = &self.index {
            return index.search(&self.arena, key, side, bookmark, &mut visit);
        }
        for slot in bookmark as usize..self.arena.slots() {
            if self.arena.holds(slot, side, key) && visit(slot, slot as u64 + 1) {
                return;
            }
        }
    }

    fn search(&self, key: &Key<'_>, side: Side, found: &mut Found) {
        self.visit(key, side, found.bookmark, |slot, next| {
            found.add(slot, next)
        });
    }

    fn find(&self, key: &Key<'_>, side: Side) -> Option<usize> {
        let mut found = None;
        self.visit(key, side, 0, |slot, _| {
            found = Some(slot);
            true
        });
        found
    }

    fn offer(&mut self, key: &Key<'_>, side: Side, beaten: &mut SlotList) -> Option<usize> {
        let winner = self.find(key, side);
        if winner.is_none() {
            self.visit(key, side.opposite(), 0, |slot, _| {
                beaten.push(slot);
                false
            });
            self.push(key);
            for &slot in beaten.sorted() {
                self.kill(slot as usize);
            }
        }
        winner
    }

    fn kill(&mut self, slot: usize) {
        self.arena.kill(slot);
        if let Some(index) = &mut self.index {
            index.kill(slot);
        }
    }

    fn renew(&mut self) {
        self.index = None;
        self.arena.compact();
        let is_large = self.arena.slots() >= INDEX_AT * 3 / 4;
        self.index = is_large.then(|| Box::new(Index::new(&self.arena)));
    }
}

#[derive(Clone)]
pub(crate) struct SparseKeys<P>(Indexed, PhantomData<P>);

impl<P> SparseKeys<P> {
    #[inline]
    pub(super) fn new() -> Self {
        Self(Indexed::default(), PhantomData)
    }
}

impl<P: Part> Keys for SparseKeys<P> {
    type Part = P;
    type Key<'a> = Members<'a, P>;

    #[inline]
    fn get(&self, slot: usize) -> Members<'_, P> {
        self.0.arena.get(slot).parts()
    }

    #[inline]
    fn lies(&self, slot: usize, side: Side, key: &[P]) -> bool {
        let mut lies = false;
        P::with_key(key, &mut |key| lies = self.0.arena.holds(slot, side, &key));
        lies
    }

    #[inline]
    fn find(&self, key: &[P], side: Side) -> Option<usize> {
        let mut found = None;
        P::with_key(key, &mut |key| found = self.0.find(&key, side));
        found
    }

    #[inline]
    fn push(&mut self, key: &[P]) {
        P::with_key(key, &mut |key| self.0.push(&key));
    }

    #[inline]
    fn offer(&mut self, key: &[P], side: Side, beaten: &mut SlotList) -> Option<usize> {
        let mut winner = None;
        P::with_key(key, &mut |key| winner = self.0.offer(&key, side, beaten));
        winner
    }

    #[inline]
    fn kill(&mut self, slot: usize) {
        self.0.kill(slot);
    }

    #[inline]
    fn search(&self, key: &[P], side: Side, found: &mut Found) {
        P::with_key(key, &mut |key| self.0.search(&key, side, found));
    }

    #[inline]
    fn is_due(&self) -> bool {
        let Indexed { arena, index } = &self.0;
        arena.is_mostly_dead()
            || match index {
                Some(index) => index.is_outgrown(arena.slots()),
                None => arena.slots() >= INDEX_AT,
            }
    }

    #[inline]
    fn renew(&mut self) {
        self.0.renew();
    }

    fn heap_bytes(&self) -> usize {
        self.0.arena.heap_bytes() + self.0.index.as_deref().map_or(0, Index::heap_bytes)
    }
}

impl<P: Part, V> Keyed<SparseKeys<P>, V> {
    pub(crate) fn clear(&mut self) {
        *self = Self::new(SparseKeys::new(), self.next_id());
    }

    pub(crate) fn next_id(&self) -> u64 {
        self.ledger.next_id()
    }

    /// Leaves out the ids before `next`.
    #[cfg(feature = "serde")]
    pub(crate) fn skip_to(&mut self, next: u64) {
        self.ledger.skip_to(next);
    }

    /// Makes ids quick to find again, after some were skipped.
    #[cfg(feature = "serde")]
    pub(crate) fn make_directory(&mut self) {
        self.ledger.make_directory();
    }
}
