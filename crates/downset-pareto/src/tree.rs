//! Ranks in any number of columns, by one search for each row among the rows before it.
//!
//! Each column is replaced by the rows' *places* in its order. Ties follow the lexicographic order,
//! so a row dominates another exactly if all its places are lower. The rows then enter a tree in
//! the order of a k-d tree's leaves, in which a row comes after all that dominate it.
//!
//! A node has 32 children, stored by column. For each it keeps the least place in every column, and
//! the number of fronts that the child reaches into. A search skips the children that hold no
//! dominating row, and those that cannot raise the rank that it has found.

use downset_core::internal::split_at_rank;
use downset_core::kernels::fearless_simd::prelude::*;
use downset_core::kernels::fearless_simd::{u16x32, u32x16};
use downset_core::{dispatch, kernels};

use crate::sort::Sorter;
use crate::{Columns, Wanted};

const FAN_BITS: usize = 5;
pub(crate) const FAN: usize = 1 << FAN_BITS;

/// Enough levels for 2^32 rows.
const MAX_LEVELS: usize = 7;

/// After this many columns, the test of a node stops if no child is left.
const STRETCH: usize = 16;

/// The rank of each of `rows`, which are distinct and in lexicographic order.
pub(crate) fn ranks(
    columns: &Columns,
    rows: &[u32],
    wanted: Wanted,
    sorter: &mut Sorter,
) -> Vec<u32> {
    let (dim, len) = (columns.len(), rows.len());
    let mut places = vec![0; len * dim];
    for (index, row) in places.chunks_exact_mut(dim).enumerate() {
        row[0] = index as u32;
    }
    for (column, keys) in columns.iter().enumerate().skip(1) {
        for (place, index) in sorter.by_keys(keys, rows).enumerate() {
            places[index * dim + column] = place as u32;
        }
    }
    places = in_leaf_order(&places, dim);
    let (mut tree, mut ranks) = (Tree::new(&places, dim), vec![0; len]);
    dispatch!(kernels::level(), simd => match wanted {
        Wanted::FirstFront => tree.rank_all::<_, false>(simd, &mut ranks),
        Wanted::Rank => tree.rank_all::<_, true>(simd, &mut ranks),
    });
    ranks
}

/// The rows in the order of a k-d tree's leaves. They are split by one column after another, each time
/// near the median but so that the lower part fills whole nodes.
fn in_leaf_order(places: &[u32], dim: usize) -> Vec<u32> {
    let row = |item: u64| &places[item as u32 as usize * dim..][..dim];
    let mut items: Vec<u64> = (0..(places.len() / dim) as u64).collect();
    let mut ordered = Vec::with_capacity(places.len());
    let mut pending = vec![(&mut items[..], 0)];
    while let Some((items, column)) = pending.pop() {
        if items.len() <= FAN {
            for item in items.iter_mut() {
                *item = u64::from(row(*item)[0]) << 32 | u64::from(*item as u32);
            }
            items.sort_unstable();
            for &item in items.iter() {
                ordered.extend_from_slice(row(item));
            }
            continue;
        }
        let child = FAN.pow((items.len() - 1).ilog(FAN));
        let middle = items.len().div_ceil(child) / 2 * child;
        split_at_rank(items, middle, |index| places[index * dim + column].into());
        let (low, high) = items.split_at_mut(middle);
        pending.extend([(high, (column + 1) % dim), (low, (column + 1) % dim)]);
    }
    ordered
}

/// A number for each child of a node.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Lanes<T>(pub(crate) [T; FAN]);

struct Tree<'a> {
    places: &'a [u32],
    dim: usize,
    /// The low bits that a place loses to fit a lane. A hit is then confirmed in `places`.
    dropped: u32,
    /// The first node of each level, from the leaves up.
    starts: [usize; MAX_LEVELS],
    levels: usize,
    /// For each node and column, the least place under each child, or the maximum for no child.
    corners: Vec<Lanes<u16>>,
    /// For each node, one more than the highest rank under each child.
    fronts: Vec<Lanes<u32>>,
    /// The rows in the leaves, as indices into `places`.
    members: Vec<u32>,
    /// The row that is being ranked, in every lane.
    query: Vec<Lanes<u16>>,
}

impl<'a> Tree<'a> {
    fn new(places: &'a [u32], dim: usize) -> Self {
        let len = places.len() / dim;
        let (mut starts, mut levels, mut nodes, mut width) = ([0; MAX_LEVELS], 0, 0, len.max(1));
        while levels == 0 || width > 1 {
            width = width.div_ceil(FAN);
            starts[levels] = nodes;
            nodes += width;
            levels += 1;
        }
        let fits = |dropped: &u32| len >> dropped < usize::from(u16::MAX);
        Self {
            places,
            dim,
            dropped: (0..u32::BITS)
                .find(fits)
                .expect("rows are counted in a u32"),
            starts,
            levels,
            corners: vec![Lanes([u16::MAX; FAN]); nodes * dim],
            fronts: vec![Lanes([0; FAN]); nodes],
            members: Vec::with_capacity(len),
            query: vec![Lanes([0; FAN]); dim],
        }
    }

    /// Without `RANKS`, every rank but 0 is given as 1, and only the first front is stored.
    #[inline(always)]
    fn rank_all<S: Simd, const RANKS: bool>(&mut self, simd: S, ranks: &mut [u32]) {
        for (index, row) in self.places.chunks_exact(self.dim).enumerate() {
            for (lanes, place) in self.query.iter_mut().zip(row) {
                lanes.0 = [(place >> self.dropped) as u16; FAN];
            }
            let rank = self.search::<S, RANKS>(simd, row);
            // The place in the first column is that in the lexicographic order.
            ranks[row[0] as usize] = rank;
            if RANKS || rank == 0 {
                self.push(index, row, rank);
            }
        }
    }

    #[inline(always)]
    fn push(&mut self, index: usize, row: &[u32], rank: u32) {
        let mut child = self.members.len();
        self.members.push(index as u32);
        for start in &self.starts[..self.levels] {
            let (node, lane) = (start + child / FAN, child % FAN);
            let fronts = &mut self.fronts[node].0[lane];
            *fronts = (*fronts).max(rank + 1);
            for (corner, place) in self.corners[node * self.dim..].iter_mut().zip(row) {
                corner.0[lane] = corner.0[lane].min((place >> self.dropped) as u16);
            }
            child /= FAN;
        }
    }

    /// The rank of the query, whose places are `row`.
    #[inline(always)]
    fn search<S: Simd, const RANKS: bool>(&self, simd: S, row: &[u32]) -> u32 {
        let root = (self.members.len().max(2) - 1).ilog2() as usize / FAN_BITS;
        let (mut level, mut node, mut rank) = (root, 0, 0);
        let mut lanes = self.below_query(simd, self.starts[root]);
        // The children that are left to visit on each level above the present one.
        let mut waiting = [0; MAX_LEVELS];
        loop {
            while lanes != 0 {
                // The latest rows have the highest ranks, and the earliest dominate most.
                let lane = if RANKS {
                    lanes.ilog2()
                } else {
                    lanes.trailing_zeros()
                };
                lanes ^= 1 << lane;
                let child = node * FAN + lane as usize;
                if level > 0 {
                    let stored = self.starts[level - 1] + child;
                    let mut inside = self.below_query(simd, stored);
                    if RANKS && rank > 0 {
                        inside &= self.reaching(simd, stored, rank);
                    }
                    if inside != 0 {
                        waiting[level] = lanes;
                        (level, node, lanes) = (level - 1, child, inside);
                    }
                } else if self.dropped == 0 || self.dominates(child, row) {
                    if !RANKS {
                        return 1;
                    }
                    rank = self.fronts[node].0[lane as usize];
                    lanes &= self.reaching(simd, node, rank);
                }
            }
            if level == root {
                return rank;
            }
            (level, node, lanes) = (level + 1, node / FAN, waiting[level + 1]);
            if RANKS {
                lanes &= self.reaching(simd, self.starts[level] + node, rank);
            }
        }
    }

    #[inline(always)]
    fn dominates(&self, member: usize, row: &[u32]) -> bool {
        let places = &self.places[self.members[member] as usize * self.dim..];
        places.iter().zip(row).all(|(a, b)| a < b)
    }

    /// The children of `node` whose corner is at or below the query.
    #[inline(always)]
    fn below_query<S: Simd>(&self, simd: S, node: usize) -> u32 {
        let corners = &self.corners[node * self.dim..][..self.dim];
        let zero = u16x32::splat(simd, 0);
        let (mut excess, mut done) = (zero, 0);
        loop {
            let end = self.dim.min(done + STRETCH);
            for (corner, bound) in corners[done..end].iter().zip(&self.query[done..end]) {
                let corner = u16x32::from_slice(simd, &corner.0);
                excess |= corner.saturating_sub(u16x32::from_slice(simd, &bound.0));
            }
            let lanes = excess.simd_eq(zero).to_bitmask() as u32;
            if end == self.dim || lanes == 0 {
                return lanes;
            }
            done = end;
        }
    }

    /// The children of `node` that hold a row of at least `rank`.
    #[inline(always)]
    fn reaching<S: Simd>(&self, simd: S, node: usize, rank: u32) -> u32 {
        let (low, high) = self.fronts[node].0.split_at(FAN / 2);
        let rank = u32x16::splat(simd, rank);
        let low = u32x16::from_slice(simd, low).simd_gt(rank).to_bitmask();
        let high = u32x16::from_slice(simd, high).simd_gt(rank).to_bitmask();
        (high << (FAN / 2) | low) as u32
    }
}
