//! Reducing a batch to its maximal elements.
//!
//! A large batch first passes an elimination filter, as in LESS (Godfrey, Shipley and Gryz, VLDB 2005).

use downset_core::Coord;
use downset_core::internal::{
    Batch, RowSet, Rows, by_falling_key, parallel, unmarked, with_scratch,
};
use downset_core::kernels::{self, Side};

use crate::set::{KdTreeDownset, TAIL};
use crate::sweep;
use crate::tree::Tree;

/// From this size on, filtering a batch saves more than building the filter costs.
const FILTER_FROM: usize = 1 << 12;

/// The filter is made from one vector in this many.
const SAMPLING: usize = 16;

/// The filter's vectors with the largest sums tend to dominate most others, and so many of them are
/// scanned faster than a tree is entered.
const SCANNED_FIRST: usize = 16;

pub(crate) fn reduce<T: Coord>(batch: Batch<'_, T>) -> KdTreeDownset<T> {
    match eliminate(batch) {
        Some(left) => reduce_all(Batch::of_rows(batch.dim(), &left.slices())),
        None => reduce_all(batch),
    }
}

/// The vectors that no vector of a sample strictly dominates, if that rules out
/// many. Where few vectors are maximal, this keeps most of them out of the tree.
fn eliminate<T: Coord>(batch: Batch<'_, T>) -> Option<Rows<T>> {
    if batch.len() < FILTER_FROM {
        return None;
    }
    let (dim, size) = (batch.dim(), batch.len() / SAMPLING);
    let front = batch.with_sample(size, |some| reduce(Batch::of_rows(dim, some)));
    // Where most of the sample is maximal, so is most of the batch.
    if front.rows().len() * 4 > size * 3 {
        return None;
    }
    let rows = front.rows().to_vec();
    let heaviest = heaviest(rows.len(), &|i| kernels::sum(rows[i]));
    let heaviest = Batch::of_rows(dim, &rows).copy(&heaviest);
    let is_dominated = |v: &[T]| {
        let above = heaviest.find(0, v, Side::Above).map(|i| heaviest.get(i));
        let above = above.or_else(|| front.dominator(v));
        above.is_some_and(|above| !kernels::le(above, v))
    };
    let mut dominated = vec![false; batch.len()];
    batch.map_into(&mut dominated, |index| index, is_dominated);
    Some(batch.copy_without(&dominated))
}

/// The indices of the [`SCANNED_FIRST`] largest of `count` sums.
#[inline(never)]
fn heaviest(count: usize, sum: &dyn Fn(usize) -> u128) -> Vec<u32> {
    with_scratch(|bump| {
        let order = by_falling_key(bump.alloc_slice_fill_with(count, sum), bump);
        order[..count.min(SCANNED_FIRST)].to_vec()
    })
}

fn reduce_all<T: Coord>(batch: Batch<'_, T>) -> KdTreeDownset<T> {
    let dim = batch.dim();
    if batch.len() <= 2 * TAIL {
        return KdTreeDownset::from_antichain(batch.nested_loops());
    }
    if dim <= 3 {
        return KdTreeDownset::from_antichain(sweep::maximal(batch));
    }
    let all = || batch.copy_without(&[]);
    let meets = batch.stored().is_none().then(all);
    let listed = meets.as_ref().map_or(Vec::new(), Rows::slices);
    let vectors = batch.stored().unwrap_or(&listed);
    let tree = Tree::build(dim, vectors);
    let dominated = dominated(&tree, vectors);
    let live = unmarked(vectors.len(), &dominated);
    // With few dead vectors, keeping the tree beats building another.
    if vectors.len() - live.len() <= vectors.len() / 4 {
        return KdTreeDownset::from_tree(meets.unwrap_or_else(all), tree, &dominated);
    }
    KdTreeDownset::from_antichain(Batch::of_rows(dim, vectors).copy(&live))
}

/// For each vector of the tree, whether another is strictly above it or is a later copy of it.
fn dominated<T: Coord>(tree: &Tree<T>, vectors: &[&[T]]) -> Vec<bool> {
    let at = |position: usize| vectors[tree.ids[position] as usize];
    test_each(&tree.ids, &|own| {
        let v = at(own);
        tree.search(v, Side::Above, &mut |position| {
            position != own
                && kernels::compare(at(position), v)
                    .is_some_and(|order| order.then(position.cmp(&own)).is_gt())
        })
    })
}

/// What `test` says of each position, by id. In the tree's order, consecutive queries visit the same
/// leaves.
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
