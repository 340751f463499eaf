//! Insertion and eviction, written once over [`Index`], and the form in which a store holds any index.

use super::index::{Index, Plan};
use crate::Coord;
use crate::internal::{Batch, Rows, Slots};
use crate::kernels::{Side, SlotList};

/// An index with the changes that it and its slots undergo together. Every index is one. Each change
/// is compiled for each type of index, so it takes one indirect call and not one for each of its steps.
pub(super) trait AnyIndex<T>: Index<T> {
    fn boxed_clone(&self) -> Box<dyn AnyIndex<T>>;

    /// Adds `v` to a set, and removes what it dominates. Returns whether it was added.
    fn insert_maximal(&mut self, slots: &mut Slots<T>, v: &[T]) -> bool;

    /// Removes live slots of a set, which come in rising order. Other slots may move.
    fn evict(&mut self, slots: &mut Slots<T>, beaten: &[u32]);

    /// See [`Store::offer`](super::Store::offer).
    fn offer(
        &mut self,
        slots: &mut Slots<T>,
        v: &[T],
        side: Side,
        beaten: &mut SlotList,
    ) -> Option<usize>;
}

impl<T: Coord, I: Index<T> + Clone + 'static> AnyIndex<T> for I {
    fn boxed_clone(&self) -> Box<dyn AnyIndex<T>> {
        Box::new(self.clone())
    }

    fn insert_maximal(&mut self, slots: &mut Slots<T>, v: &[T]) -> bool {
        let mut beaten = SlotList::default();
        if self.challenge(slots, v, Side::Above, &mut beaten).is_some() {
            return false;
        }
        match beaten.sorted() {
            // Taking the place of a beaten vector needs no fresh memory, and keeps similar ones together.
            [slot, others @ ..] if self.raise(slots, *slot as usize, v) => {
                slots.replace(*slot as usize, v);
                self.evict(slots, others);
            }
            beaten => {
                self.evict(slots, beaten);
                slots.push_by_call(v);
                self.extend(slots);
            }
        }
        true
    }

    #[inline]
    fn evict(&mut self, slots: &mut Slots<T>, beaten: &[u32]) {
        for slot in beaten.iter().rev().map(|&slot| slot as usize) {
            if slots.dead_count() == 0 && self.swap_remove(slot) {
                slots.swap_remove(slot);
            } else {
                slots.kill(slot);
                self.kill(slot);
            }
        }
    }

    fn offer(
        &mut self,
        slots: &mut Slots<T>,
        v: &[T],
        side: Side,
        beaten: &mut SlotList,
    ) -> Option<usize> {
        let winner = self.challenge(slots, v, side, beaten);
        if winner.is_none() {
            for &slot in beaten.as_slice() {
                slots.kill(slot as usize);
                self.kill(slot as usize);
            }
            slots.push_by_call(v);
            self.extend(slots);
        }
        winner
    }
}

type Boxed<T> = Box<dyn AnyIndex<T>>;
type Reduced<T> = Option<(Slots<T>, Boxed<T>)>;

/// The constructors of a type of index. Its crate makes this value, so that the index is compiled
/// there, once for each coordinate type.
#[derive(Clone, Copy, Debug)]
pub struct IndexType<T> {
    pub(super) name: &'static str,
    pub(super) new: fn(&mut Rows<T>, &Plan<'_, T>) -> Boxed<T>,
    pub(super) reduce: fn(Batch<'_, T>) -> Reduced<T>,
}

impl<T: Coord> IndexType<T> {
    /// The type `I`, under a name that no other has.
    pub fn of<I: Index<T> + Clone + 'static>(name: &'static str) -> Self {
        Self {
            name,
            new: |rows, plan| Box::new(I::new(rows, plan)),
            reduce: |batch| I::reduce(batch).map(|(slots, index)| (slots, Box::new(index) as _)),
        }
    }
}

/// Defines `index_type()`, which gives the [`IndexType`] of `$index<T>` as it is compiled in this crate.
#[doc(hidden)]
#[macro_export]
macro_rules! index_type {
    ($index:ident, $name:literal) => {
        /// This crate's index, for a policy to choose. Not a stable interface.
        #[doc(hidden)]
        #[inline]
        pub fn index_type<T: $crate::Coord>() -> $crate::store::IndexType<T> {
            use $crate::store::IndexType;
            $crate::precompiled!(|name: &'static str| -> IndexType<T> {
                IndexType::of::<$index<T>>(name)
            })($name)
        }
    };
}
