//! The memory that queries reuse on each thread.

use std::cell::Cell;
use std::ops::Range;

use crate::traversal::search::Search;
use crate::traversal::subsets::Macrostates;

/// What an operation that changes a set may leave behind. Queries leave all, to stay warm.
const KEPT_BYTES: usize = 1 << 20;

#[derive(Default)]
pub struct Scratch {
    pub search: Search,
    pub macrostates: Macrostates,
    /// The stack of an inclusion test: a node, the edges still to take, and its macrostate.
    pub open: Vec<(u32, Range<usize>, Range<usize>)>,
    /// For a comparison of graphs: the node that each is paired with, and pairs still to compare.
    pub partners: Vec<u32>,
    pub pairs: Vec<(u32, u32)>,
}

thread_local! {
    static SCRATCH: Cell<Option<Box<Scratch>>> = const { Cell::new(None) };
}

impl Scratch {
    /// Runs `work` on this thread's scratch memory, or on fresh memory if that is in use or gone.
    #[inline]
    pub fn with<R>(work: impl FnOnce(&mut Self) -> R) -> R {
        let mut scratch = SCRATCH
            .try_with(Cell::take)
            .ok()
            .flatten()
            .unwrap_or_default();
        let result = work(&mut scratch);
        SCRATCH.try_with(|slot| slot.set(Some(scratch))).ok();
        result
    }

    /// Frees the caches that a large operation has filled, and marks far beyond `nodes`.
    pub fn trim(&mut self, nodes: usize) {
        if self.macrostates.heap_bytes() > KEPT_BYTES {
            self.macrostates = Macrostates::default();
        }
        if self.search.heap_bytes() > KEPT_BYTES + 16 * nodes {
            self.search = Search::default();
        }
    }
}
