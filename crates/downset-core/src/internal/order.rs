//! Orders in which no vector comes after one that is strictly below it.

use bumpalo::Bump;

use super::{Batch, parallel, sample};
use crate::{Coord, kernels};

/// Longer vectors are not read in full just to be ordered.
const LONG_BYTES: usize = 4096;

/// A counting sort wins while there are at most this many possible keys for each actual one.
const COUNTING_SPREAD: u128 = 4;

/// The indices of the batch. Only a vector with a larger sum can strictly dominate, so they go by
/// falling sum; long vectors go by a digest first. Also returns the rank of each index.
pub(super) fn falling<'b, T: Coord>(
    batch: &Batch<'_, T>,
    bump: &'b Bump,
) -> (&'b [u32], &'b [u128]) {
    let long = batch.dim() * size_of::<T>() > LONG_BYTES;
    let keys = bump.alloc_slice_fill_copy(batch.len(), 0);
    let key = |v: &[T]| if long { digest(v) } else { kernels::sum(v) };
    batch.map_into(keys, |index| index, key);
    let order = by_falling_key(keys, bump);
    if !long {
        return (order, keys);
    }
    let buffer = batch.buffer(bump);
    let sum = &mut |index| kernels::sum(batch.get(index, buffer));
    let ranks = break_ties(order, keys, sum, bump);
    (order, ranks)
}

/// Sorts each run of `order` with equal `keys` by falling `sum`. Returns the rank of each index.
#[inline(never)]
fn break_ties<'b>(
    order: &mut [u32],
    keys: &[u128],
    sum: &mut dyn FnMut(usize) -> u128,
    bump: &'b Bump,
) -> &'b [u128] {
    let (ranks, mut rank) = (
        bump.alloc_slice_fill_copy(keys.len(), 0),
        keys.len() as u128,
    );
    for tied in order.chunk_by_mut(|&a, &b| keys[a as usize] == keys[b as usize]) {
        if let [only] = *tied {
            rank -= 1;
            ranks[only as usize] = rank;
            continue;
        }
        let sums = bump.alloc_slice_fill_iter(tied.iter().map(|&index| sum(index as usize)));
        let (indices, mut last) = (bump.alloc_slice_copy(tied), None);
        for (index, &mut from) in tied.iter_mut().zip(by_falling_key(sums, bump)) {
            let sum = Some(sums[from as usize]);
            rank -= u128::from(std::mem::replace(&mut last, sum) != sum);
            *index = indices[from as usize];
            ranks[*index as usize] = rank;
        }
    }
    ranks
}

/// A weighted sum of a few runs of coordinates. It never falls as the vector grows, and its uneven
/// weights make ties rare.
#[inline(never)]
fn digest<T: Coord>(v: &[T]) -> u128 {
    // Enough coordinates to tell most vectors apart, in few cache lines.
    const RUN: usize = 32;
    const RUNS: usize = 4;
    let (mut sum, mut i) = (0, 0u32);
    for start in sample(v.len() - RUN, RUNS) {
        for x in &v[start..start + RUN] {
            let weight = (1 << 20) + ((i * i).wrapping_mul(0x9E37_79B9) >> 12);
            sum += u128::from(x.to_u64()) * u128::from(weight);
            i += 1;
        }
    }
    sum
}

/// Puts the item with the `n`th smallest key at `n`, with none greater before it and none smaller
/// after it. Each type of key costs much compile time, so this one is shared.
#[inline(never)]
pub fn select_wide(items: &mut [(u64, u32)], n: usize) {
    items.select_nth_unstable_by_key(n, |item| item.0);
}

/// The indices of `sums`, which are below 2^96, by falling sum and by index among equal sums.
#[inline(never)]
pub fn by_falling_key<'b>(sums: &[u128], bump: &'b Bump) -> &'b mut [u32] {
    let (least, most) = sums.iter().fold((u128::MAX, 0), |(least, most), &sum| {
        (sum.min(least), sum.max(most))
    });
    let spread = most.saturating_sub(least);
    if spread > COUNTING_SPREAD * sums.len() as u128 {
        return if spread < 1 << 32 {
            let key = |(index, &sum): (usize, &u128)| ((most - sum) as u64) << 32 | index as u64;
            let keys = bump.alloc_slice_fill_iter(sums.iter().enumerate().map(key));
            parallel::sort_u64(keys);
            bump.alloc_slice_fill_iter(keys.iter().map(|&key| key as u32))
        } else {
            let key = |(index, &sum): (usize, &u128)| (most - sum) << 32 | index as u128;
            let keys = bump.alloc_slice_fill_iter(sums.iter().enumerate().map(key));
            parallel::sort_u128(keys);
            bump.alloc_slice_fill_iter(keys.iter().map(|&key| key as u32))
        };
    }
    let starts = bump.alloc_slice_fill_copy(spread as usize + 1, 0u32);
    for &sum in sums {
        starts[(most - sum) as usize] += 1;
    }
    let mut total = 0;
    for start in starts.iter_mut() {
        total += std::mem::replace(start, total);
    }
    let order = bump.alloc_slice_fill_copy(sums.len(), 0u32);
    for (index, &sum) in sums.iter().enumerate() {
        let next = &mut starts[(most - sum) as usize];
        order[*next as usize] = index as u32;
        *next += 1;
    }
    order
}
