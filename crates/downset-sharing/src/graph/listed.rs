//! Operations on graphs with a handful of paths, which are listed and built anew.
//!
//! Solvers make millions of such sets. The traversals would spend more on setting up.

use downset_core::Coord;
use downset_core::internal::Rows;
use downset_core::kernels::{self, Side};

use crate::graph::Graph;
use crate::store::{END, Link, Store};

/// The most paths that two operands may have between them. Beyond, the traversals are faster.
const MOST_PATHS: usize = 12;

/// Longer vectors are worth sharing, however few they are.
const SHORT: usize = 256;

/// Whether `graph` and an operand of `paths` paths are few enough.
#[inline]
pub fn applies<T: Coord>(graph: &Graph<T>, paths: usize) -> bool {
    graph.path_count().saturating_add(paths) <= MOST_PATHS && graph.dim() <= SHORT
}

/// Goes through the paths without allocating. There are too few for the recursion to get deep.
fn each_path<T: Coord>(graph: &Graph<T>, mut f: impl FnMut(&[T])) {
    fn descend<T: Coord>(
        store: &Store<T>,
        link: Link,
        path: &mut [T],
        at: usize,
        f: &mut impl FnMut(&[T]),
    ) {
        let at_node = at + link.len();
        path[at..at_node].copy_from_slice(store.label(link));
        if link.node == END {
            return f(path);
        }
        for edge in store.edges(link.node) {
            path[at_node] = edge.value;
            descend(store, edge.link, path, at_node + 1, f);
        }
    }
    match graph.parts() {
        (_, None) => {}
        (store, Some(root)) if root.node == END => f(store.label(root)),
        (store, Some(root)) => {
            descend(store, root, &mut [T::ZERO; SHORT][..graph.dim()], 0, &mut f)
        }
    }
}

/// The maximal paths, with room for `more`.
fn list<T: Coord>(graph: &Graph<T>, more: usize) -> Rows<T> {
    let mut rows = Rows::with_capacity(graph.dim(), graph.path_count() + more);
    each_path(graph, |path| _ = rows.insert_maximal(path));
    rows
}

pub fn insert<T: Coord>(graph: &mut Graph<T>, v: &[T]) {
    let mut rows = list(graph, 1);
    rows.insert_maximal(v);
    graph.rebuild(&rows);
}

/// Returns whether the set changed. If so, the graph has no dominated path.
pub fn unite<T: Coord>(graph: &mut Graph<T>, other: &Graph<T>) -> bool {
    let (mut rows, mut changed) = (list(graph, other.path_count()), false);
    each_path(other, |path| changed |= rows.insert_maximal(path));
    if changed {
        graph.rebuild(&rows);
    }
    changed
}

/// Returns whether the set changed. If so, the graph has no dominated path.
pub fn intersect<T: Coord>(graph: &mut Graph<T>, other: &Graph<T>) -> bool {
    let (others, mut changed) = (list(other, 0), false);
    let mut rows = Rows::with_capacity(graph.dim(), graph.path_count() * others.len());
    let mut buffer = [T::ZERO; SHORT];
    each_path(graph, |path| {
        if others.find(0, path, Side::Above).is_some() {
            rows.insert_maximal(path);
            return;
        }
        changed = true;
        for other in others.iter() {
            kernels::meet(path, other, &mut buffer[..path.len()]);
            rows.insert_maximal(&buffer[..path.len()]);
        }
    });
    if changed {
        graph.rebuild(&rows);
    }
    changed
}
