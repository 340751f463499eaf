//! Vectors as keys: a store under the policy of the adaptive set.

use downset_core::Coord;
use downset_core::kernels::Side;
use downset_core::store::{SlotList, Store};

use crate::keyed::Keys;
use crate::query::Found;

impl<T: Coord> Keys for Store<T> {
    type Part = T;
    type Key<'a> = &'a [T];

    #[inline]
    fn get(&self, slot: usize) -> &[T] {
        self.slots().rows().get(slot)
    }

    #[inline]
    fn lies(&self, slot: usize, side: Side, v: &[T]) -> bool {
        side.holds(self.get(slot), v)
    }

    #[inline]
    fn push(&mut self, v: &[T]) {
        self.push(v);
    }

    #[inline]
    fn offer(&mut self, v: &[T], side: Side, beaten: &mut SlotList) -> Option<usize> {
        self.offer(v, side, beaten)
    }

    #[inline]
    fn kill(&mut self, slot: usize) {
        self.kill(slot);
    }

    #[inline]
    fn find(&self, v: &[T], side: Side) -> Option<usize> {
        self.find(v, side)
    }

    #[inline]
    fn search(&self, v: &[T], side: Side, found: &mut Found) {
        self.search(v, side, found.bookmark, &mut |slot, next| {
            found.add(slot, next)
        });
    }

    #[inline]
    fn is_due(&self) -> bool {
        self.is_due()
    }

    #[inline]
    fn renew(&mut self) {
        self.renew(downset_adaptive::policy());
    }

    fn heap_bytes(&self) -> usize {
        self.heap_bytes()
    }
}
