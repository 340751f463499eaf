//! An order of the vectors that keeps similar ones in one block, so that a query can skip blocks. With
//! the [summary](crate::summary), it makes queries on 10,000 vectors 1.4 times faster.
//!
//! It is the order of the leaves of a k-d tree (Bentley, CACM 1975), which is then thrown away: any
//! order is correct. Each leaf is one block. The lesser side of a split comes first, so the first
//! block that a query cannot skip is the one around it, where the answer to a hard query mostly is.

use downset_core::internal::{parallel, sample};

use crate::layout::{BLOCK, MOST_CLUSTERED};

/// A smaller set has so few blocks that skipping some gains nothing.
const LEAST_LEN: usize = 4 * BLOCK;

/// Indexing more vectors than this anew takes twice as long for each.
const CACHED_LEN: usize = 1 << 14;

/// The vectors from which a node chooses its feature.
const EXAMPLES: usize = 32;

/// The features that a node tries, if ties leave less than a block on the lesser side.
const TRIES: usize = 3;

/// Whether a growing set should be clustered now. Each of the `unclustered` newest vectors has been
/// compared with all the others. The set is due when that work has cost about as much as indexing it
/// anew.
#[inline]
pub(crate) fn is_due(dim: usize, len: usize, unclustered: usize) -> bool {
    let squared = (unclustered as u64).saturating_mul(unclustered as u64);
    let cost = (LEAST_LEN as u64 * len as u64) << u32::from(len > CACHED_LEN);
    dim <= MOST_CLUSTERED && len >= LEAST_LEN && squared >= cost
}

/// Whether a set should be clustered at the end of a batch.
pub(crate) fn is_due_at_rest(dim: usize, len: usize, unclustered: usize) -> bool {
    dim <= MOST_CLUSTERED && len >= LEAST_LEN && unclustered > len / 4
}

/// The indices of the vectors of `width` features that `bytes` holds, in their new order.
#[inline(never)]
pub(crate) fn order(bytes: &[u8], width: usize) -> Vec<u32> {
    let len = bytes.len() / width;
    let mut order: Vec<_> = (0..len as u32).collect();
    arrange(bytes, width, &mut order, &mut vec![0; len]);
    order
}

/// It chooses each split from the counts of the values, because splits at the median leave a query up to
/// 2.5 times as many blocks to read where many values tie.
fn arrange(bytes: &[u8], width: usize, indices: &mut [u32], spare: &mut [u32]) {
    let len = indices.len();
    if len <= BLOCK {
        return;
    }
    let mut spreads = spreads(bytes, width, indices);
    let (mut lesser, mut pivot, mut less) = (BLOCK, 0, 0);
    for _ in 0..TRIES {
        let feature = (0..width).max_by_key(|&j| spreads[j]).unwrap_or(0);
        spreads[feature] = 0;
        let mut counts = [0; 256];
        for (key, &index) in spare.iter_mut().zip(&*indices) {
            *key = bytes[index as usize * width + feature].into();
            counts[*key as usize] += 1;
        }
        // The lesser side must be whole blocks. The queries that exceed `pivot` skip it, so the pivot
        // is chosen for the largest product of its size and the number of vectors above.
        let (mut best, mut reached) = (0, 0);
        for (value, count) in (0..).zip(counts) {
            reached += count;
            let whole = reached / BLOCK * BLOCK;
            let skipped = whole as u64 * (len - reached) as u64;
            if skipped > best {
                (best, lesser, pivot, less) = (skipped, whole, value, reached - count);
            }
        }
        if best > 0 {
            partition(indices, spare, pivot, lesser - less);
            break;
        }
        lesser = (len / 2).next_multiple_of(BLOCK);
    }
    let (indices, spare) = (indices.split_at_mut(lesser), spare.split_at_mut(lesser));
    let (low, high) = (
        &mut || arrange(bytes, width, indices.0, spare.0),
        &mut || arrange(bytes, width, indices.1, spare.1),
    );
    parallel::join(len / parallel::STEPS_PER_ITEM, low, high);
}

/// How much each feature differs between some of the vectors at `indices`.
fn spreads(bytes: &[u8], width: usize, indices: &[u32]) -> [u16; MOST_CLUSTERED] {
    let row = |i: usize| &bytes[indices[i] as usize * width..][..width];
    let (mut spreads, half) = ([0; MOST_CLUSTERED], indices.len() / 2);
    for i in sample(half, EXAMPLES) {
        for ((spread, &x), &y) in spreads.iter_mut().zip(row(i)).zip(row(i + half)) {
            *spread += u16::from(x.abs_diff(y));
        }
    }
    spreads
}

/// Moves to the front the indices whose `keys` are below `pivot`, and the first `ties` of those whose
/// keys equal it. The keys are overwritten.
fn partition(indices: &mut [u32], keys: &mut [u32], pivot: u32, mut ties: usize) {
    let (mut lesser, mut greater) = (0, 0);
    for i in 0..indices.len() {
        let (index, key) = (indices[i], keys[i]);
        let is_tie = (key == pivot) & (ties > 0);
        let is_lesser = (key < pivot) | is_tie;
        (indices[lesser], keys[greater]) = (index, index);
        ties -= usize::from(is_tie);
        lesser += usize::from(is_lesser);
        greater += usize::from(!is_lesser);
    }
    indices[lesser..].copy_from_slice(&keys[..greater]);
}
