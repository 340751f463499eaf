//! Sweeps in two and three columns, over distinct rows in lexicographic order. Those for the first front
//! are in `downset-core`, since the sets use them too.

use downset_core::internal::sweep::in_space;

use crate::sort::Sorter;

/// The rank of each of `rows`, whose second and last column is `y`.
pub(crate) fn ranks_in_plane(y: &[u64], rows: &[u32]) -> Vec<u32> {
    // The keys are fetched in a loop of their own, in which the cache misses overlap.
    let y: Vec<u64> = rows.iter().map(|&row| y[row as usize]).collect();
    // The least key of each front so far, which rises with the rank.
    let mut least: Vec<u64> = Vec::new();
    let rank = |&y: &u64| {
        let rank = least.partition_point(|&least| least <= y);
        match least.get_mut(rank) {
            Some(least) => *least = y,
            None => least.push(y),
        }
        rank as u32
    };
    y.iter().map(rank).collect()
}

/// 0 for each row of the first front, and 1 for the others.
pub(crate) fn front_in_space(y: &[u64], z: &[u64], rows: &[u32], sorter: &mut Sorter) -> Vec<u32> {
    in_space(sorter.items_by_keys(y, rows), z, rows)
}
