//! The depth-first search for paths that dominate a query.
//!
//! It is the membership test of Cadilhac, Flügel, Pérez and Rao (ATVA 2025), entering each node once.

use std::ops::Range;

use downset_core::Coord;

use crate::store::{END, Link, Store, total_weight, weight};
use downset_core::kernels::le;

/// The memory of a search. It holds no coordinate, so one serves every set on a thread.
#[derive(Default)]
pub struct Search {
    /// For each node, the number of the last search that entered it.
    marks: Vec<u32>,
    number: u32,
    stack: Vec<Branch>,
}

struct Branch {
    /// The edges still to try.
    edges: Range<usize>,
    /// The coordinates of the query that are matched once one of them is taken.
    matched: usize,
    /// The weight that a path must have from there on.
    need: u64,
}

impl Search {
    /// Starts a new search in `store`, in which no node has been entered.
    #[inline]
    pub fn begin<T: Coord>(&mut self, store: &Store<T>) {
        if self.marks.len() < store.node_count() {
            self.marks.resize(store.node_count(), 0);
        }
        if self.number == u32::MAX {
            self.marks.fill(0);
            self.number = 0;
        }
        self.number += 1;
    }

    /// Marks a node, and returns whether this search had not entered it before.
    ///
    /// What lies below a node does not depend on the way to it. Entering each once makes a search
    /// take time in the number of edges, and not of paths.
    #[inline]
    pub fn enter(&mut self, node: u32) -> bool {
        std::mem::replace(&mut self.marks[node as usize], self.number) != self.number
    }

    pub fn heap_bytes(&self) -> usize {
        self.marks.capacity() * size_of::<u32>() + self.stack.capacity() * size_of::<Branch>()
    }

    /// Whether a path of `root` dominates `query`, whose weight is `need`.
    #[inline]
    pub fn contains<T: Coord>(
        &mut self,
        store: &Store<T>,
        root: Link,
        query: &[T],
        need: u64,
    ) -> bool {
        self.begin(store);
        self.walk::<T, false>(store, root, query, need, |_, _| true)
    }

    /// Finds the lexicographically greatest path that dominates `query`, and so a maximal one.
    ///
    /// If there is one, `piece` is given all of it, as slices with their offsets.
    pub fn witness<T: Coord>(
        &mut self,
        store: &Store<T>,
        root: Link,
        query: &[T],
        piece: &mut dyn FnMut(usize, &[T]),
    ) -> bool {
        self.begin(store);
        self.stack.clear();
        let found = self.walk::<T, true>(store, root, query, total_weight(query), |_, _| true);
        if found {
            piece(0, store.label(root));
            for branch in &self.stack {
                let edge = store.edge(branch.edges.start - 1);
                piece(branch.matched - 1, &[edge.value]);
                piece(branch.matched, store.label(edge.link));
            }
        }
        found
    }

    /// Follows the paths of `link` that start with at least `query` and weigh at least `need`.
    ///
    /// Where the query ends, `reached` gets the link and how much of its label has been passed.
    /// The walk stops and returns true as soon as `reached` does. It tries the edges from the
    /// greatest down, or else from the nearest to the query up, which finds members sooner.
    #[inline]
    pub fn walk<T: Coord, const GREATEST_FIRST: bool>(
        &mut self,
        store: &Store<T>,
        mut link: Link,
        query: &[T],
        mut need: u64,
        mut reached: impl FnMut(Link, usize) -> bool,
    ) -> bool {
        if link.top < need {
            return false;
        }
        self.stack.clear();
        let mut matched = 0;
        loop {
            let rest = &query[matched..];
            let count = link.len().min(rest.len());
            if is_below(&rest[..count], &store.label(link)[..count]) {
                if count == rest.len() {
                    if reached(link, count) {
                        return true;
                    }
                } else if self.enter(link.node) {
                    debug_assert_ne!({ link.node }, END);
                    let need = need - total_weight(&rest[..count]) - weight(rest[count]);
                    let edges = store.candidates(link.node, rest[count], need);
                    self.stack.push(Branch {
                        edges,
                        matched: matched + count + 1,
                        need,
                    });
                }
            }
            loop {
                let Some(branch) = self.stack.last_mut() else {
                    return false;
                };
                let heavy = |&index: &usize| store.edge(index).link.top >= branch.need;
                let edges = &mut branch.edges;
                if let Some(index) = if GREATEST_FIRST {
                    edges.find(heavy)
                } else {
                    edges.rfind(heavy)
                } {
                    (link, matched, need) = (store.edge(index).link, branch.matched, branch.need);
                    break;
                }
                self.stack.pop();
            }
        }
    }
}

/// In a graph that branches often, most labels are too short for a kernel to pay.
#[inline]
fn is_below<T: Coord>(query: &[T], label: &[T]) -> bool {
    match (query, label) {
        ([], _) => true,
        ([x], [y]) => x <= y,
        _ => le(query, label),
    }
}
