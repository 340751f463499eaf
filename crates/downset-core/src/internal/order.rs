//! Sorting and splitting vectors by keys.
//!
//! Each type that the standard library sorts or selects costs much compile time, so only `u64` is used.
//! An *item* is a `u64` whose low half is an index. Its high half is overwritten with bits of a key.

use std::ops::Range;

use bumpalo::Bump;

use super::{Batch, parallel, sample};
use crate::{Coord, kernels};

/// Longer vectors are not read in full just to be ordered.
const LONG_BYTES: usize = 4096;

/// A counting sort wins while there are at most this many possible keys for each actual one.
const COUNTING_SPREAD: u128 = 4;

/// The indices of the batch, in an order in which no vector comes after one that is strictly below it,
/// and the rank of each index. They go by falling sum, since only a vector with a larger sum can
/// strictly dominate. Long vectors go by their [`digest`], and by their sums only where that ties.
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

/// Writes to each item the leading 32 bits in which the keys differ. Returns whether the keys have no
/// further bits, so that the items are now ordered exactly as the keys are.
#[inline]
fn load_keys(items: &mut [u64], key: impl Fn(usize) -> u64) -> bool {
    let (key, mut all) = (|item: u64| key(item as u32 as usize), 0);
    for item in items.iter_mut() {
        all |= key(*item);
        *item = key(*item) << 32 | u64::from(*item as u32);
    }
    if all >> 32 == 0 {
        return true;
    }
    let widen = |(least, most), &item: &u64| (key(item).min(least), key(item).max(most));
    let (least, most) = items.iter().fold((u64::MAX, 0), widen);
    let dropped = 32u32.saturating_sub((most - least).leading_zeros());
    for item in items {
        *item = (key(*item) - least) >> dropped << 32 | u64::from(*item as u32);
    }
    dropped == 0
}

/// The key of an index in a column.
type Key<'a> = &'a dyn Fn(usize, usize) -> u64;

/// Sorts items lexicographically by their keys in a few `columns`, and by index where all those tie.
pub(super) fn sort_by_columns(items: &mut [u64], columns: Range<usize>, key: Key<'_>) {
    if items.len() > 1 && !columns.is_empty() {
        let is_exact = load_keys(items, |index| key(index, columns.start));
        parallel::sort_u64(items);
        let rest = columns.start + usize::from(is_exact)..columns.end;
        for tied in items.chunk_by_mut(|a, b| a >> 32 == b >> 32) {
            sort_by_columns(tied, rest.clone(), key);
        }
    }
}

/// Puts the item with the `n`th smallest key at `n`, with none greater before it and none smaller
/// after it.
#[inline]
pub fn split_at_rank(mut items: &mut [u64], mut n: usize, key: impl Fn(usize) -> u64) {
    while !load_keys(items, &key) {
        // The items that have the same leading bits as the `n`th are split again, by their other bits.
        select(items, n);
        let below = |bits: u64| items.iter().filter(|&&item| item >> 32 < bits).count();
        let tied = below(items[n] >> 32)..below((items[n] >> 32) + 1);
        if tied.len() > 1 {
            select(&mut items[..=n], tied.start);
            select(&mut items[n..], tied.end - 1 - n);
        }
        (n, items) = (n - tied.start, &mut items[tied]);
    }
    select(items, n);
}

#[inline(never)]
fn select(items: &mut [u64], n: usize) {
    items.select_nth_unstable(n);
}

/// The indices of `sums`, by falling sum and by index among equal sums.
#[inline(never)]
pub fn by_falling_key<'b>(sums: &[u128], bump: &'b Bump) -> &'b mut [u32] {
    let (least, most) = sums.iter().fold((u128::MAX, 0), |(least, most), &sum| {
        (sum.min(least), sum.max(most))
    });
    let spread = most.saturating_sub(least);
    if spread > COUNTING_SPREAD * sums.len() as u128 {
        let items = bump.alloc_slice_fill_with(sums.len(), |index| index as u64);
        // A key has two halves of 64 bits, of which the first is skipped if it is always zero.
        let key = |index: usize, half| ((most - sums[index]) >> (64 - 64 * half)) as u64;
        sort_by_columns(items, usize::from(spread >> 64 == 0)..2, &key);
        return bump.alloc_slice_fill_iter(items.iter().map(|&item| item as u32));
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
