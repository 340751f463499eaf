//! The subset construction (Rabin and Scott, 1959) behind every exact answer, run on the fly as in a
//! test of language inclusion.
//!
//! A traversal goes down the *lower* graph. Its *macrostate* is the set of places in the *upper*
//! graph that are reached by a prefix that dominates its own. A lower path is dominated exactly if
//! the macrostate at its end is not empty.

use std::ops::Range;

use downset_core::Coord;
use hashbrown::HashTable;

use crate::store::{END, Edge, Link, Store, weight};
use crate::traversal::search::Search;

/// A set of links of the upper graph, as a range of the stack in [`Macrostates`].
pub type Macrostate = Range<usize>;

/// Remembering the outcome at a node with no more paths than this costs more than it saves.
const UNMEMOISED_PATHS: u64 = 4;

/// The stores of the lower and of the upper graph, which may be the same.
#[derive(Clone, Copy)]
pub struct Sides<'a, T> {
    pub lower: &'a Store<T>,
    pub upper: &'a Store<T>,
}

#[derive(Default)]
pub struct Macrostates {
    /// The sets of all nodes on the current path, one after the other.
    stack: Vec<Link>,
    reached: Vec<Link>,
    /// Whether outcomes are remembered. In a graph that shares little none would be met again.
    remembers: bool,
    outcomes: HashTable<Outcome>,
    /// The sets of the outcomes.
    keys: Vec<Link>,
}

/// What survived of a node against a macrostate.
struct Outcome {
    node: u32,
    set: Range<usize>,
    hash: u64,
    survivors: Option<Link>,
}

impl Macrostates {
    /// Starts a traversal, and returns the macrostate at the node of `root`.
    ///
    /// Here and in [`Self::follow`], `None` means that all paths of the link are dominated.
    pub fn begin<T: Coord>(
        &mut self,
        search: &mut Search,
        sides: Sides<T>,
        root: Link,
        upper: Option<Link>,
    ) -> Option<Macrostate> {
        self.stack.clear();
        self.keys.clear();
        if !self.outcomes.is_empty() {
            self.outcomes.clear();
        }
        self.remembers = !sides.lower.is_listable(root);
        let mut step = Step::new(search, &mut self.reached, sides, root);
        if upper.is_some_and(|upper| step.is_dominated_by(upper)) {
            return None;
        }
        Some(self.push_reached(0, sides.lower, root))
    }

    /// Takes `edge` from a node whose macrostate is `set`, and returns that at the edge's node.
    ///
    /// If the edge's own node is given as `parent`, its greater edges count as upper ones too.
    pub fn follow<T: Coord>(
        &mut self,
        search: &mut Search,
        sides: Sides<T>,
        set: Macrostate,
        edge: Edge<T>,
        parent: Option<u32>,
    ) -> Option<Macrostate> {
        let store = sides.upper;
        let mut step = Step::new(search, &mut self.reached, sides, edge.link);
        let need = step.need + weight(edge.value);
        if let Some(parent) = parent {
            // The last candidate is the edge itself.
            let mut greater = store
                .candidates(parent, edge.value, step.need)
                .rev()
                .skip(1);
            if greater.any(|index| step.is_dominated_by(store.edge(index).link)) {
                return None;
            }
        }
        for &upper in self.stack[set.clone()]
            .iter()
            .filter(|upper| upper.top >= need)
        {
            let dominated = match store.label(upper) {
                [first, ..] => {
                    *first >= edge.value && step.is_dominated_by(store.advance(upper, 1))
                }
                [] if step.search.enter(upper.node) => {
                    let edges = store.candidates(upper.node, edge.value, step.need);
                    edges
                        .rev()
                        .any(|index| step.is_dominated_by(store.edge(index).link))
                }
                [] => false,
            };
            if dominated {
                return None;
            }
        }
        Some(self.push_reached(set.end, sides.lower, edge.link))
    }

    /// Makes what was reached the set after `start`, in place of any that were there.
    fn push_reached<T: Coord>(&mut self, start: usize, lower: &Store<T>, link: Link) -> Macrostate {
        if self.is_remembered(lower, link.node) {
            self.reached.sort_unstable_by_key(|upper| upper.key());
            self.reached.dedup();
        }
        self.stack.truncate(start);
        self.stack.extend_from_slice(&self.reached);
        start..self.stack.len()
    }

    fn is_remembered<T: Coord>(&self, lower: &Store<T>, node: u32) -> bool {
        self.remembers && lower.node(node).paths > UNMEMOISED_PATHS
    }

    /// What [`Self::remember`] was told about this node and set, if anything.
    pub fn recall<T: Coord>(
        &self,
        lower: &Store<T>,
        node: u32,
        set: &Macrostate,
    ) -> Option<Option<Link>> {
        if !self.is_remembered(lower, node) {
            return None;
        }
        let set = &self.stack[set.clone()];
        let same = |known: &Outcome| known.node == node && self.keys[known.set.clone()] == *set;
        self.outcomes
            .find(downset_hash::hash((node, set)), same)
            .map(|known| known.survivors)
    }

    pub fn remember<T: Coord>(
        &mut self,
        lower: &Store<T>,
        node: u32,
        set: Macrostate,
        survivors: Option<Link>,
    ) {
        if self.is_remembered(lower, node) {
            let (set, start) = (&self.stack[set], self.keys.len());
            self.keys.extend_from_slice(set);
            let hash = downset_hash::hash((node, set));
            let outcome = Outcome {
                node,
                set: start..self.keys.len(),
                hash,
                survivors,
            };
            self.outcomes
                .insert_unique(hash, outcome, |known| known.hash);
        }
    }

    pub fn heap_bytes(&self) -> usize {
        let links = self.stack.capacity() + self.reached.capacity() + self.keys.capacity();
        links * size_of::<Link>() + self.outcomes.allocation_size()
    }
}

/// Moves upper links along the label of one lower link.
struct Step<'a, T> {
    search: &'a mut Search,
    reached: &'a mut Vec<Link>,
    sides: Sides<'a, T>,
    link: Link,
    label: &'a [T],
    /// An upper link that is lighter than the link's lightest path can dominate none.
    need: u64,
}

impl<'a, T: Coord> Step<'a, T> {
    #[inline]
    fn new(
        search: &'a mut Search,
        reached: &'a mut Vec<Link>,
        sides: Sides<'a, T>,
        link: Link,
    ) -> Self {
        search.begin(sides.upper);
        reached.clear();
        let (label, need) = (sides.lower.label(link), sides.lower.bottom(link));
        Self {
            search,
            reached,
            sides,
            link,
            label,
            need,
        }
    }

    /// Whether `upper` plainly dominates the whole link. If not, notes where it gets to.
    #[inline]
    fn is_dominated_by(&mut self, upper: Link) -> bool {
        let (store, ends) = (self.sides.upper, self.link.node == END);
        if upper == self.link && std::ptr::eq(store, self.sides.lower) {
            return true;
        }
        self.search
            .walk::<T, false>(store, upper, self.label, self.need, |upper, passed| {
                if !ends {
                    self.reached.push(store.advance(upper, passed));
                }
                ends
            })
    }
}
