//! Sparse keys in an arena, with an index once they are many.

use std::marker::PhantomData;

use downset_core::kernels::Side;

use super::arena::{Arena, Members};
use super::index::Index;
use super::key::{Key, Part};
use crate::store::{Found, INDEX_AT, Keys, Store, is_indexed};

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

    #[inline(always)]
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

    fn offer(&mut self, key: &Key<'_>, side: Side, beaten: &mut Vec<u32>) -> Option<usize> {
        let mut winner = None;
        self.visit(key, side, 0, |slot, _| {
            winner = Some(slot);
            true
        });
        if winner.is_none() {
            self.visit(key, side.opposite(), 0, |slot, _| {
                beaten.push(slot as u32);
                false
            });
            self.push(key);
        }
        winner
    }

    fn kill(&mut self, slot: usize) {
        self.arena.kill(slot);
        if let Some(index) = &mut self.index {
            index.kill(slot);
        }
    }

    fn rebuild(&mut self) {
        self.index = None;
        self.arena.compact();
        self.index = is_indexed(self.arena.slots()).then(|| Box::new(Index::new(&self.arena)));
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
    fn push(&mut self, key: &[P]) {
        P::with_key(key, &mut |key| self.0.push(&key));
    }

    #[inline]
    fn offer(&mut self, key: &[P], side: Side, beaten: &mut Vec<u32>) -> Option<usize> {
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
    fn is_stale(&self) -> bool {
        let Indexed { arena, index } = &self.0;
        arena.is_mostly_dead()
            || match index {
                Some(index) => index.is_outgrown(arena.slots()),
                None => arena.slots() >= INDEX_AT,
            }
    }

    #[inline]
    fn rebuild(&mut self) {
        self.0.rebuild();
    }

    fn heap_bytes(&self) -> usize {
        self.0.arena.heap_bytes() + self.0.index.as_deref().map_or(0, Index::heap_bytes)
    }
}

impl<P: Part, V> Store<SparseKeys<P>, V> {
    pub(crate) fn clear(&mut self) {
        *self = Self::new(SparseKeys::new(), self.next_id());
    }

    pub(crate) fn next_id(&self) -> u64 {
        self.ledger.next
    }

    /// Leaves out the ids before `next`.
    #[cfg(feature = "serde")]
    pub(crate) fn skip_to(&mut self, next: u64) {
        self.ledger.next = next;
    }
}
