//! Intersection of large graphs that share little, piece by piece.
//!
//! There the graph algorithm can leave a dead edge for each pair of paths, and none is reclaimed
//! while it runs. In pieces, the memory follows the result instead.

use downset_core::Coord;
use downset_core::internal::Rows;

use crate::graph::Graph;
use crate::traversal::algebra::{exact_intersection, exact_union};

/// The paths of one operand in a piece: enough to share, while the dead edges of a pair of pieces
/// stay within a few megabytes.
const PIECE: usize = 512;

pub fn applies<T: Coord>(a: &Graph<T>, b: &Graph<T>) -> bool {
    let meets = a.path_count().saturating_mul(b.path_count());
    meets > 4 * PIECE * PIECE && a.is_listable() && b.is_listable()
}

/// The graph of the maximal elements of the intersection.
pub fn intersection<T: Coord>(a: &Graph<T>, b: &Graph<T>) -> Graph<T> {
    let dim = a.dim();
    let mut contained = Rows::new(dim);
    let [left, right] = [(a, b), (b, a)].map(|(graph, other)| {
        let (mut pieces, mut rows) = (Vec::new(), Rows::new(dim));
        graph.for_each_path(|path| {
            if other.contains(path) {
                &mut contained
            } else {
                &mut rows
            }
            .push(path);
            if rows.len() == PIECE {
                pieces.push(Graph::from_vectors(dim, rows.iter()));
                rows.truncate(0);
            }
        });
        pieces.extend((!rows.is_empty()).then(|| Graph::from_vectors(dim, rows.iter())));
        pieces
    });
    let mut result = Graph::from_vectors(dim, contained.iter());
    for (a, b) in left.iter().flat_map(|a| right.iter().map(move |b| (a, b))) {
        let mut piece = a.clone();
        piece.combine(b, exact_intersection);
        if result.is_empty() {
            piece.compact();
            result = piece;
        } else if !piece.is_subset(&result) {
            result.combine(&piece, exact_union);
            result.reclaim();
        }
    }
    result
}
