//! From any batch of vectors to the graph of its maximal ones.
//!
//! It is sort-filter-skyline with a graph as the window. The vectors that
//! the graph so far does not contain are gathered, and join it in stages that double in size. A
//! batch with few maximal vectors thus never makes a large graph.

use downset_core::Coord;
use downset_core::internal::{Batch, Rows, Window};

use crate::graph::Graph;
use crate::store::build;
use crate::traversal::{apply, exact};

/// The vectors in the first stage: enough to pay for setting up its traversals.
const FIRST_STAGE: usize = 128;

pub fn reduce<T: Coord>(batch: Batch<'_, T>) -> Graph<T> {
    let dim = batch.dim();
    let mut stages = Stages {
        graph: Graph::new(dim),
        taken: 0,
        waiting: Rows::new(dim),
        ranks: [0; 2],
    };
    batch.sort_filter_skyline(&mut stages);
    stages.flush();
    stages.graph.reclaim();
    stages.graph
}

struct Stages<T> {
    graph: Graph<T>,
    /// The paths of the graph.
    taken: usize,
    waiting: Rows<T>,
    /// The ranks of the first and of the last vector that wait.
    ranks: [u128; 2],
}

impl<T: Coord> Stages<T> {
    fn flush(&mut self) {
        self.graph.grow(|store, root| {
            let Some(mut stage) = build::from_rows(store, &self.waiting) else {
                return root;
            };
            if self.ranks[0] != self.ranks[1] {
                stage = exact::maximal(store, stage);
            }
            Some(root.map_or(stage, |root| apply::merge(store, root, stage)))
        });
        self.waiting.truncate(0);
        self.taken = self.graph.path_count();
    }
}

impl<T: Coord> Window<T> for Stages<T> {
    fn taken(&self) -> usize {
        self.taken
    }

    fn covers(&self, v: &[T]) -> bool {
        self.graph.contains(v)
    }

    fn offer(&mut self, batch: &Batch<'_, T>, indices: &[u32], ranks: &[u128], checked: usize) {
        batch.for_each(indices, |index, v| {
            let rank = ranks[index];
            // Vectors of one rank cannot dominate each other, so they need no stage in between.
            if self.waiting.len() >= self.taken.max(FIRST_STAGE) && rank != self.ranks[1] {
                self.flush();
            }
            if checked == self.taken || !self.covers(v) {
                if self.waiting.is_empty() {
                    self.ranks[0] = rank;
                }
                self.ranks[1] = rank;
                self.waiting.push(v);
            }
        });
    }
}
