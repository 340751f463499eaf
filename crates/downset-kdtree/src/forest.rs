//! The index: a few static trees and a tail.
//!
//! Insertion follows the logarithmic method of Bentley and Saxe (*Decomposable Searching Problems I*,
//! Journal of Algorithms 1980).

use downset_core::Coord;
use downset_core::internal::{Batch, Rows, Slots, vec_bytes};
use downset_core::kernels::Side;
use downset_core::store::{Bookmark, Index, Plan, Visit};

use crate::reduce;
use crate::tree::Tree;

/// At this length the tail becomes a tree. A shorter one is scanned faster than a tree is entered.
pub(crate) const TAIL: usize = 64;

/// Each tree covers more than this many times the slots of the next. A larger ratio means fewer
/// trees to search, and more rebuilding.
const RATIO: usize = 4;

#[derive(Clone)]
pub(crate) struct Forest<T> {
    /// Trees over consecutive ranges of slots, each with its first slot. Their ids are slots.
    trees: Vec<(usize, Tree<T>)>,
    /// The first slot that no tree covers.
    tail: usize,
}

impl<T: Coord> Forest<T> {
    /// One tree over all rows, of which there is at least one.
    fn of_tree(tree: Tree<T>) -> Self {
        let tail = tree.ids.len();
        let trees = vec![(0, tree)];
        Self { trees, tail }
    }
}

impl<T: Coord> Index<T> for Forest<T> {
    fn new(rows: &mut Rows<T>, _: &Plan<'_, T>) -> Self {
        Self::of_tree(Tree::build(rows.dim(), &rows.slices()))
    }

    fn reduce(batch: Batch<'_, T>) -> Option<(Slots<T>, Self)> {
        let (slots, tree) = reduce::through_a_tree(batch);
        Some((slots, Self::of_tree(tree)))
    }

    /// The high half of a bookmark is the number of a tree, where the tail counts as one more tree. The
    /// low half is one more than the last position visited there, or 0 at the start.
    fn search(&self, slots: &Slots<T>, v: &[T], side: Side, from: Bookmark, visit: Visit<'_>) {
        let after = |part: usize, position: usize| (part as u64) << 32 | (position as u64 + 1);
        let mut last = (from as u32 as usize).checked_sub(1);
        for (part, (_, tree)) in self.trees.iter().enumerate().skip((from >> 32) as usize) {
            let is_exact = tree.projection.is_whole();
            let stopped = tree.search(v, side, last.take(), &mut |position| {
                let slot = tree.ids[position] as usize;
                slots.is_live(slot)
                    && (is_exact || side.holds(slots.rows().get(slot), v))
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

    /// Turns a long tail into a tree, together with the last trees if they are not much larger.
    fn extend(&mut self, slots: &Slots<T>) {
        let (rows, mut start) = (slots.rows(), self.tail);
        if rows.len() - start < TAIL {
            return;
        }
        let is_small = |first: usize, end: usize| end - first <= RATIO * (rows.len() - end);
        while let Some((first, _)) = self.trees.pop_if(|(first, _)| is_small(*first, start)) {
            start = first;
        }
        let live = (start as u32..rows.len() as u32).filter(|&slot| slots.is_live(slot as usize));
        let ids: Vec<_> = live.collect();
        let vectors: Vec<_> = ids.iter().map(|&slot| rows.get(slot as usize)).collect();
        // The newest vector is live, so there is one.
        let mut tree = Tree::build(rows.dim(), &vectors);
        tree.ids.iter_mut().for_each(|id| *id = ids[*id as usize]);
        self.trees.push((start, tree));
        self.tail = rows.len();
    }

    fn check_invariants(&self, slots: &Slots<T>) {
        assert!(slots.rows().len() - self.tail < TAIL);
        let mut trees_holding = vec![0; self.tail];
        for (first, tree) in &self.trees {
            tree.check_invariants(slots.rows());
            for &id in &tree.ids {
                assert!(id as usize >= *first, "a tree reaches before its range");
                trees_holding[id as usize] += 1;
            }
        }
        for slot in (0..self.tail).filter(|&slot| slots.is_live(slot)) {
            assert_eq!(trees_holding[slot], 1, "slot {slot} is not in one tree");
        }
    }

    fn heap_bytes(&self) -> usize {
        let trees: usize = self.trees.iter().map(|(_, tree)| tree.heap_bytes()).sum();
        vec_bytes(&self.trees) + trees
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn single_inserts_rebuild_each_vector_a_logarithmic_number_of_times() {
        const COUNT: u32 = 100_000;
        let mut slots = Slots::from(Rows::new(2));
        let (trees, tail, mut rebuilt) = (Vec::new(), 0, 0);
        let mut forest = Forest { trees, tail };
        for i in 0..COUNT {
            let (x, tail) = (i * 7919 % COUNT, forest.tail);
            assert_eq!(forest.find(&slots, &[x, COUNT - x], Side::Above), None);
            slots.push(&[x, COUNT - x]);
            forest.extend(&slots);
            if forest.tail != tail {
                rebuilt += forest.trees.last().unwrap().1.ids.len();
            }
            assert!(forest.trees.len() <= 6);
        }
        assert!(rebuilt < 20 * slots.len(), "{rebuilt}");
    }
}
