//! One static k-d tree (Bentley, CACM 1975), and searching it.
//!
//! Cadilhac, Flügel, Pérez and Rao (ATVA 2025) also count the bounds that a region does not meet yet,
//! to stop at a subtree that lies wholly above the query. With 1,024 vectors tested in two steps at the
//! bottom, that saves nothing here.

use downset_core::Coord;
use downset_core::internal::{Blocks, Projection, Rows, vec_bytes};
use downset_core::kernels::{self, LANES, Probe, Side, bits};

/// The leaves whose corners are tested in one step.
pub(crate) const FAN: usize = LANES;

/// A subtree: the leaves `start..end`. `number` counts nodes as in a binary heap.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub(crate) number: usize,
    pub(crate) start: usize,
    pub(crate) end: usize,
}

impl Node {
    pub(crate) fn root(vectors: usize) -> Self {
        Self {
            number: 0,
            start: 0,
            end: vectors.div_ceil(LANES),
        }
    }

    pub(crate) fn leaves(self) -> usize {
        self.end - self.start
    }

    /// The lower and the upper half, cut between whole fans, or within one between whole leaves.
    pub(crate) fn children(self) -> [Self; 2] {
        let middle = self.start
            + match self.leaves() {
                leaves @ ..=FAN => leaves / 2,
                leaves => leaves.div_ceil(FAN) / 2 * FAN,
            };
        let child = |nth, start, end| Self {
            number: 2 * self.number + nth,
            start,
            end,
        };
        [child(1, self.start, middle), child(2, middle, self.end)]
    }
}

/// In `feature`, the lower child's vectors are at most `value` and the upper child's at least
/// `value`: ties fall on both sides.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Split<T> {
    pub(crate) feature: u8,
    pub(crate) value: T,
}

#[derive(Clone, Debug)]
pub(crate) struct Tree<T> {
    pub(crate) projection: Projection<T>,
    /// The id of the vector at each position, leaf after leaf.
    pub(crate) ids: Vec<u32>,
    pub(crate) leaves: Blocks<T>,
    /// The lower and the upper corner of each leaf.
    pub(crate) leaf_corners: [Blocks<T>; 2],
    /// The lower and the upper corner of each node down to the fans, by number.
    pub(crate) corners: [Rows<T>; 2],
    /// Each node's split, at the index of its upper child's first leaf.
    pub(crate) splits: Vec<Split<T>>,
}

impl<T: Coord> Tree<T> {
    /// Calls `visit` with the position of each vector whose features are on `side` of those of `v`,
    /// until it returns `true`. To resume a search, pass as `after` the position at which it stopped.
    pub(crate) fn search(
        &self,
        v: &[T],
        side: Side,
        after: Option<usize>,
        visit: &mut dyn FnMut(usize) -> bool,
    ) -> bool {
        let (mut buffer, mut order) = (None, None);
        let features = self.projection.apply(v, &mut buffer);
        let (low, high) = (self.corners[0].get(0), self.corners[1].get(0));
        let root = Node::root(self.ids.len());
        let probe = Probe::new(features, side, root.leaves(), [low, high], &mut order);
        let mut search = Search {
            tree: self,
            features,
            side,
            probe,
            after,
            visit,
        };
        search.descend(root)
    }

    /// Panics unless the leaves hold the features of `rows`, within every corner and split above them.
    pub(crate) fn check_invariants(&self, rows: &Rows<T>) {
        for (position, &id) in self.ids.iter().enumerate() {
            let (features, leaf) = (self.leaves.get(position), position / LANES);
            assert_eq!(
                features,
                self.projection.apply(rows.get(id as usize), &mut None)
            );
            let lies_between = |[low, high]: [&[T]; 2]| {
                kernels::le(low, &features) && kernels::le(&features, high)
            };
            let [low, high] = self.leaf_corners.each_ref().map(|blocks| blocks.get(leaf));
            assert!(lies_between([&low, &high]), "outside its leaf's corners");
            let (mut node, mut has_corners) = (Node::root(self.ids.len()), true);
            while node.leaves() > 1 {
                let corners = || self.corners.each_ref().map(|rows| rows.get(node.number));
                assert!(
                    !has_corners || lies_between(corners()),
                    "outside a node's corners"
                );
                has_corners = node.leaves() > FAN;
                let [lower, upper] = node.children();
                let Split { feature, value } = self.splits[upper.start];
                let (x, is_lower) = (features[usize::from(feature)], leaf < upper.start);
                assert!(x == value || (x < value) == is_lower, "on the wrong side");
                node = if is_lower { lower } else { upper };
            }
        }
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        self.projection.heap_bytes()
            + vec_bytes(&self.ids)
            + self.leaves.heap_bytes()
            + self.leaf_corners[0].heap_bytes()
            + self.leaf_corners[1].heap_bytes()
            + self.corners.iter().map(Rows::heap_bytes).sum::<usize>()
            + vec_bytes(&self.splits)
    }
}

struct Search<'a, T> {
    tree: &'a Tree<T>,
    features: &'a [T],
    side: Side,
    probe: Probe<'a, T>,
    /// Nodes are skipped until the one that holds this position.
    after: Option<usize>,
    visit: &'a mut dyn FnMut(usize) -> bool,
}

impl<T: Coord> Search<'_, T> {
    /// Which corner of a subtree tells whether it can hold an answer: 1 for the upper one in a search
    /// above, and 0 for the lower one.
    fn corner(&self) -> usize {
        usize::from(self.side == Side::Above)
    }

    /// Searches a subtree. Returns whether `visit` has stopped the search.
    fn descend(&mut self, node: Node) -> bool {
        let tree = self.tree;
        if (self.after).is_some_and(|after| !(node.start..node.end).contains(&(after / LANES))) {
            return false;
        }
        if node.leaves() <= FAN {
            return self.scan_fan(node);
        }
        let corner = tree.corners[self.corner()].get(node.number);
        if !self.side.holds(corner, self.features) {
            return false;
        }
        let [lower, upper] = node.children();
        let Split { feature, value } = tree.splits[upper.start];
        let x = self.features[usize::from(feature)];
        // In an antichain the answer lies near the query, so the child that holds it goes first.
        match self.side {
            Side::Above if x > value => self.descend(upper),
            Side::Above if x == value => self.descend(upper) || self.descend(lower),
            Side::Below if x < value => self.descend(lower),
            _ => self.descend(lower) || self.descend(upper),
        }
    }

    /// Tests the corners of a fan's leaves in one step, and then the leaves that may hold an answer.
    fn scan_fan(&mut self, fan: Node) -> bool {
        let start = (self.after.take()).map_or(fan.start * LANES, |after| after + 1);
        let positions = start..self.tree.ids.len();
        let ahead = u32::MAX.unbounded_shl((positions.start / LANES - fan.start) as u32);
        let (tree, probe) = (self.tree, &self.probe);
        let corners = tree.leaf_corners[self.corner()].from(fan.start / FAN);
        let mut wanted = 0;
        probe.filter(corners, 1, &mut |_, leaves| {
            wanted = leaves & ahead & u32::MAX >> (FAN - fan.leaves());
            true
        });
        wanted != 0
            && probe.filter(tree.leaves.from(fan.start), wanted, &mut |leaf, lanes| {
                bits(lanes)
                    .map(|lane| (fan.start + leaf) * LANES + lane)
                    .any(|position| positions.contains(&position) && (self.visit)(position))
            })
    }
}
