//! Ranks of a few rows, by comparing each with all before it, 32 at a time and without a branch.

use downset_core::kernels::fearless_simd::prelude::*;
use downset_core::kernels::fearless_simd::u16x32;
use downset_core::{dispatch, kernels};

use crate::Columns;
use crate::sort::Sorter;
use crate::tree::{FAN, Lanes};

/// With more rows than this, a tree is quicker.
pub(crate) const MAX_ROWS: usize = 2048;

/// The rank of each of `rows`, which are distinct and in lexicographic order.
pub(crate) fn ranks(columns: &Columns, rows: &[u32], sorter: &mut Sorter) -> Vec<u32> {
    // A block of 32 rows has `dim` entries. The first holds each row's rank plus one, or 0 until that is
    // known. The others hold each row's place in the order of the second column, the third, and so on.
    let dim = columns.len();
    let mut blocks = vec![Lanes([0; FAN]); rows.len().div_ceil(FAN) * dim];
    for (column, keys) in columns.iter().enumerate().skip(1) {
        for (place, index) in sorter.by_keys(keys, rows).enumerate() {
            blocks[index / FAN * dim + column].0[index % FAN] = place as u16;
        }
    }
    let mut ranks = vec![0; rows.len()];
    dispatch!(kernels::level(), simd => rank_all(simd, &mut blocks, dim, &mut ranks));
    ranks
}

#[inline(always)]
fn rank_all<S: Simd>(simd: S, blocks: &mut [Lanes<u16>], dim: usize, ranks: &mut [u32]) {
    let zero = u16x32::splat(simd, 0);
    let mut query = vec![Lanes([0; FAN]); dim - 1];
    for (index, rank) in ranks.iter_mut().enumerate() {
        let (start, lane) = (index / FAN * dim, index % FAN);
        for (bound, places) in query.iter_mut().zip(&blocks[start + 1..]) {
            bound.0 = [places.0[lane]; FAN];
        }
        let mut highest = zero;
        for block in blocks[..start + dim].chunks_exact(dim) {
            let mut excess = zero;
            for (places, bound) in block[1..].iter().zip(&query) {
                let places = u16x32::from_slice(simd, &places.0);
                excess |= places.saturating_sub(u16x32::from_slice(simd, &bound.0));
            }
            let fronts = u16x32::from_slice(simd, &block[0].0);
            highest = highest.max(excess.simd_eq(zero).select(fronts, zero));
        }
        let highest = highest.reduce_max();
        blocks[start].0[lane] = highest + 1;
        *rank = highest.into();
    }
}
