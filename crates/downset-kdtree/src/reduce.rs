//! Reducing a batch to its maximal elements, by asking a tree of all of them about each.
//!
//! This leaves one tree, where inserting the vectors in turn would leave several. Queries on the result
//! are up to 1.5 times faster for it.

use downset_core::Coord;
use downset_core::internal::{Batch, Rows, Slots, parallel, unmarked};
use downset_core::kernels::{self, Side};

use crate::tree::Tree;

/// Slots whose live ones are the maximal vectors, and a tree of all slots.
pub(crate) fn through_a_tree<T: Coord>(batch: Batch<'_, T>) -> (Slots<T>, Tree<T>) {
    let (dim, all) = (batch.dim(), || batch.copy_all());
    let meets = batch.stored().is_none().then(all);
    let listed = meets.as_ref().map_or(Vec::new(), Rows::slices);
    let vectors = batch.stored().unwrap_or(&listed);
    let tree = Tree::build(dim, vectors);
    let dominated = dominated(&tree, vectors);
    let live = unmarked(vectors.len(), &dominated);
    // With few dead vectors, keeping the tree beats building another.
    if vectors.len() - live.len() <= vectors.len() / 4 {
        let mut slots = Slots::from(meets.unwrap_or_else(all));
        let dead = (0..dominated.len()).filter(|&slot| dominated[slot]);
        dead.for_each(|slot| slots.kill(slot));
        return (slots, tree);
    }
    let rows = Batch::of_rows(dim, vectors).copy(&live);
    let tree = Tree::build(dim, &rows.slices());
    (rows.into(), tree)
}

/// For each vector of the tree, whether another is strictly above it or is a later copy of it.
fn dominated<T: Coord>(tree: &Tree<T>, vectors: &[&[T]]) -> Vec<bool> {
    let at = |position: usize| vectors[tree.ids[position] as usize];
    test_each(&tree.ids, &|own| {
        let v = at(own);
        tree.search(v, Side::Above, None, &mut |position| {
            position != own
                && kernels::compare(at(position), v)
                    .is_some_and(|order| order.then(position.cmp(&own)).is_gt())
        })
    })
}

/// Runs `test` on each position of the tree, and returns the results by id. It goes in the tree's
/// order, because consecutive queries then visit the same leaves.
#[inline(never)]
fn test_each(ids: &[u32], test: &(dyn Fn(usize) -> bool + Sync)) -> Vec<bool> {
    let mut by_position = vec![false; ids.len()];
    parallel::fill(&mut by_position, &|start, piece| {
        (start..)
            .zip(piece)
            .for_each(|(position, out)| *out = test(position));
    });
    let mut by_id = vec![false; ids.len()];
    for (&id, result) in ids.iter().zip(by_position) {
        by_id[id as usize] = result;
    }
    by_id
}
