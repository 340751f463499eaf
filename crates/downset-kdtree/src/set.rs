//! The set: a few static trees and a tail, over one arena.
//!
//! Insertion follows the logarithmic method of Bentley and Saxe (*Decomposable Searching Problems I*,
//! Journal of Algorithms 1980).

use std::fmt::Display;

use downset_core::internal::{
    Batch, Live, RowSet, Rows, Slots, check_elements, parallel, vec_bytes,
};
use downset_core::kernels::Side;
use downset_core::{Coord, Downset, precompiled, precompiled_in_debug};

use crate::dot::Dot;
use crate::tree::Tree;

/// At this length the tail becomes a tree. A shorter one is scanned faster than a tree is entered.
pub(crate) const TAIL: usize = 64;

/// Each tree covers more than this many times the slots of the next. A larger ratio means fewer
/// trees to search, and more rebuilding.
const RATIO: usize = 4;

/// A downward-closed set kept as k-d trees of its maximal elements. See the [crate] page.
#[derive(Clone)]
pub struct KdTreeDownset<T> {
    pub(crate) slots: Slots<T>,
    /// Trees over consecutive ranges of slots, each with its first slot. Their ids are slots.
    pub(crate) trees: Vec<(usize, Tree<T>)>,
    /// The first slot that no tree covers.
    pub(crate) tail: usize,
}

impl<T: Coord> KdTreeDownset<T> {
    /// The trees in Graphviz's DOT language: the splits, and the vectors in each leaf.
    pub fn dot(&self) -> impl Display {
        Dot(self)
    }

    /// The set of `rows`, which `tree` covers, without those that are `dead`.
    pub(crate) fn from_tree(rows: Rows<T>, tree: Tree<T>, dead: &[bool]) -> Self {
        let mut slots = Slots::from(rows);
        for slot in (0..dead.len()).filter(|&slot| dead[slot]) {
            slots.kill(slot);
        }
        Self {
            slots,
            trees: vec![(0, tree)],
            tail: dead.len(),
        }
    }

    /// Calls `visit` with each live slot on `side` of `v`, until it returns `true`. Returns that slot.
    #[inline]
    fn search(&self, v: &[T], side: Side, mut visit: impl FnMut(usize) -> bool) -> Option<usize> {
        for (_, tree) in &self.trees {
            let (exact, mut slot) = (tree.projection.is_whole(), 0);
            let found = tree.search(v, side, &mut |position| {
                slot = tree.ids[position] as usize;
                self.slots.is_live(slot)
                    && (exact || side.holds(self.slots.rows().get(slot), v))
                    && visit(slot)
            });
            if found {
                return Some(slot);
            }
        }
        self.slots.scan(self.tail, v, side, visit)
    }

    #[inline(always)]
    fn slot_above(&self, v: &[T]) -> Option<usize> {
        precompiled_in_debug!(|set: &KdTreeDownset<T>, v: &[T]| -> Option<usize> {
            if set.tail == 0
                && let Some(rows) = set.rows().whole()
            {
                return rows.find(0, v, Side::Above);
            }
            precompiled!(|set: &KdTreeDownset<T>, v: &[T]| -> Option<usize> {
                set.search(v, Side::Above, |_| true)
            })(set, v)
        })(self, v)
    }

    /// Removes what lies below any of the `new` vectors, which the set does not contain, and adds
    /// them.
    fn add(&mut self, new: &[&[T]]) {
        let mut evicted = Vec::new();
        for v in new {
            self.search(v, Side::Below, |slot| {
                evicted.push(slot);
                false
            });
            while let Some(slot) = evicted.pop() {
                self.slots.kill(slot);
            }
        }
        self.slots.reserve(new.len());
        new.iter().for_each(|v| self.slots.push(v));
        self.rebuild();
    }

    /// Compacts when that is due, and turns a long tail into a tree.
    fn rebuild(&mut self) {
        if self.slots.is_mostly_dead() {
            self.slots.compact();
            self.trees.clear();
            self.tail = 0;
        }
        plant_tail(&self.slots, &mut self.trees, &mut self.tail);
    }
}

/// Turns a long `tail` into a tree, together with the last `trees` if they are not much larger.
pub(crate) fn plant_tail<T: Coord>(
    slots: &Slots<T>,
    trees: &mut Vec<(usize, Tree<T>)>,
    tail: &mut usize,
) {
    let (rows, mut start) = (slots.rows(), *tail);
    if rows.len() - start < TAIL {
        return;
    }
    while let Some((first, _)) =
        trees.pop_if(|(first, _)| start - *first <= RATIO * (rows.len() - start))
    {
        start = first;
    }
    let (mut ids, mut vectors) = (
        Vec::with_capacity(rows.len() - start),
        Vec::with_capacity(rows.len() - start),
    );
    for slot in start..rows.len() {
        if slots.is_live(slot) {
            ids.push(slot as u32);
            vectors.push(rows.get(slot));
        }
    }
    // The newest vector is live, so there is one.
    let mut tree = Tree::build(rows.dim(), &vectors);
    tree.ids.iter_mut().for_each(|id| *id = ids[*id as usize]);
    trees.push((start, tree));
    *tail = rows.len();
}

impl<T: Coord> RowSet<T> for KdTreeDownset<T> {
    #[inline(always)]
    fn rows(&self) -> Live<'_, T> {
        self.slots.live()
    }

    #[inline]
    fn from_antichain(rows: Rows<T>) -> Self {
        let mut set = Self {
            slots: rows.into(),
            trees: Vec::new(),
            tail: 0,
        };
        if set.len() >= TAIL {
            precompiled!(|set: &mut KdTreeDownset<T>| { set.rebuild() })(&mut set);
        }
        set
    }

    fn into_antichain(self) -> Rows<T> {
        self.slots.into_rows()
    }

    #[inline]
    fn reduce(batch: Batch<'_, T>) -> Self {
        precompiled!(|batch: Batch<'_, T>| -> KdTreeDownset<T> { crate::reduce::reduce(batch) })(
            batch,
        )
    }

    #[inline]
    fn dominator(&self, v: &[T]) -> Option<&[T]> {
        self.slot_above(v).map(|slot| self.slots.rows().get(slot))
    }

    #[inline]
    fn insert_antichain(&mut self, antichain: &[&[T]]) -> bool {
        precompiled!(|set: &mut KdTreeDownset<T>, antichain: &[&[T]]| -> bool {
            if set.trees.is_empty() && antichain.len() < TAIL {
                let add = |changed, v: &&[T]| set.slots.insert_maximal(v) | changed;
                let changed = antichain.iter().fold(false, add);
                set.rebuild();
                return changed;
            }
            let covered = parallel::map(antichain, |v| set.slot_above(v).is_some());
            let (mut new, mut covered) = (antichain.to_vec(), covered.iter());
            new.retain(|_| covered.next() == Some(&false));
            set.add(&new);
            !new.is_empty()
        })(self, antichain)
    }
}

impl<T: Coord> Downset for KdTreeDownset<T> {
    type Coord = T;

    downset_core::row_set_methods!(KdTreeDownset, all);

    fn new(dim: usize) -> Self {
        Self::from_antichain(Rows::new(dim))
    }

    #[inline]
    #[track_caller]
    fn insert(&mut self, v: &[T]) -> bool {
        let new = !self.contains(v);
        if new {
            precompiled!(|set: &mut KdTreeDownset<T>, v: &[T]| { set.add(&[v]) })(self, v);
        }
        new
    }

    fn check_invariants(&self) {
        self.slots.check_invariants();
        let rows = self.slots.rows();
        assert!(rows.len() - self.tail < TAIL && !self.slots.is_mostly_dead());
        let mut trees_holding = vec![0; self.tail];
        for (first, tree) in &self.trees {
            tree.check_invariants(rows);
            for &id in &tree.ids {
                assert!(id as usize >= *first, "a tree reaches before its range");
                trees_holding[id as usize] += 1;
            }
        }
        for slot in (0..self.tail).filter(|&slot| self.slots.is_live(slot)) {
            assert_eq!(trees_holding[slot], 1, "slot {slot} is not in one tree");
        }
        check_elements(self);
    }

    fn heap_bytes(&self) -> usize {
        let trees: usize = self.trees.iter().map(|(_, tree)| tree.heap_bytes()).sum();
        self.slots.heap_bytes() + vec_bytes(&self.trees) + trees
    }
}

downset_core::impl_set_traits!(KdTreeDownset);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn single_inserts_rebuild_each_vector_a_logarithmic_number_of_times() {
        const COUNT: u32 = 100_000;
        let mut set = KdTreeDownset::new(2);
        let mut rebuilt = 0;
        for i in 0..COUNT {
            let x = i * 7919 % COUNT;
            let tail = set.tail;
            assert!(!set.contains(&[x, COUNT - x]) && set.insert(&[x, COUNT - x]));
            if set.tail != tail {
                rebuilt += set.trees.last().unwrap().1.ids.len();
            }
            assert!(set.trees.len() <= 6);
        }
        assert_eq!(set.len(), COUNT as usize);
        assert!(rebuilt < 20 * set.len(), "{rebuilt}");
    }
}
