//! The trees on their own, for the keys of `downset-map`. Not a stable interface.

use downset_core::internal::{Slots, vec_bytes};
use downset_core::kernels::Side;
use downset_core::{Coord, precompiled};

use crate::set::{TAIL, plant_tail};
use crate::tree::Tree;

/// K-d trees over any slots, comparable ones too. Each call takes the same slots.
#[derive(Clone, Debug, Default)]
pub struct SlotTrees<T> {
    trees: Vec<(usize, Tree<T>)>,
    /// The first slot that no tree covers.
    tail: usize,
}

impl<T: Coord> SlotTrees<T> {
    /// Takes in the slots that were appended. The last one must be live.
    #[inline]
    pub fn catch_up(&mut self, slots: &Slots<T>) {
        if slots.rows().len() - self.tail >= TAIL {
            precompiled!(|index: &mut SlotTrees<T>, slots: &Slots<T>| {
                plant_tail(slots, &mut index.trees, &mut index.tail)
            })(self, slots);
        }
    }

    /// Calls `visit` with each live slot on `side` of `v`, until it returns `true`. It is also given
    /// the `bookmark` at which the same search would go on; 0 is the start.
    #[inline]
    pub fn search(
        &self,
        slots: &Slots<T>,
        v: &[T],
        side: Side,
        bookmark: u64,
        visit: &mut dyn FnMut(usize, u64) -> bool,
    ) {
        precompiled!(|index: &SlotTrees<T>,
                      slots: &Slots<T>,
                      v: &[T],
                      side: Side,
                      bookmark: u64,
                      visit: &mut dyn FnMut(usize, u64) -> bool| {
            index.resume(slots, v, side, bookmark, visit)
        })(self, slots, v, side, bookmark, visit);
    }

    /// A bookmark is the number of a tree, or of the trees for the tail, and one more than a position.
    #[inline]
    fn resume(
        &self,
        slots: &Slots<T>,
        v: &[T],
        side: Side,
        bookmark: u64,
        visit: &mut dyn FnMut(usize, u64) -> bool,
    ) {
        let after = |part: usize, position: usize| (part as u64) << 32 | (position as u64 + 1);
        let mut last = (bookmark as u32 as usize).checked_sub(1);
        for part in (bookmark >> 32) as usize..self.trees.len() {
            let tree = &self.trees[part].1;
            let exact = tree.projection.is_whole();
            let stopped = tree.resume(v, side, last.take(), &mut |position| {
                let slot = tree.ids[position] as usize;
                slots.is_live(slot)
                    && (exact || side.holds(slots.rows().get(slot), v))
                    && visit(slot, after(part, position))
            });
            if stopped {
                return;
            }
        }
        let start = last.map_or(self.tail, |slot| slot + 1);
        slots.scan(start, v, side, |slot| {
            visit(slot, after(self.trees.len(), slot))
        });
    }

    /// The bytes held on the heap.
    pub fn heap_bytes(&self) -> usize {
        let trees: usize = self.trees.iter().map(|(_, tree)| tree.heap_bytes()).sum();
        vec_bytes(&self.trees) + trees
    }
}
