//! Sweeps in two and three columns, over distinct rows in lexicographic order.
//!
//! A row is dominated exactly if an earlier one is at least as good in the columns after the first.

use crate::places::Places;
use crate::sort::Sorter;

/// 0 for each row of the first front, and 1 for the others.
pub(crate) fn front_in_plane(y: &[u64], rows: &[u32]) -> Vec<u32> {
    let mut least = u64::MAX;
    let rank = |(index, &row): (usize, &u32)| {
        let dominated = (index > 0) & (least <= y[row as usize]);
        least = least.min(y[row as usize]);
        u32::from(dominated)
    };
    rows.iter().enumerate().map(rank).collect()
}

pub(crate) fn ranks_in_plane(y: &[u64], rows: &[u32]) -> Vec<u32> {
    // Apart from the searches, so that the cache misses overlap.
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
///
/// The rows so far that are best in `y` and `z` form a staircase, whose steps fall in `z` as they
/// rise in `y`. A step stands at its row's place in the order of `y`, from 1; place 0 heads the list.
pub(crate) fn front_in_space(y: &[u64], z: &[u64], rows: &[u32], sorter: &mut Sorter) -> Vec<u32> {
    // Each row's place, until its rank replaces that.
    let mut ranks = vec![0; rows.len()];
    for (place, index) in sorter.by_keys(y, rows).enumerate() {
        ranks[index] = place as u32 + 1;
    }
    let z: Vec<u64> = rows.iter().map(|&row| z[row as usize]).collect();
    let mut places = Places::new(rows.len());
    // The height of each step, and the place of the next or else 0.
    let mut steps = vec![(0u64, 0usize); rows.len() + 1];
    for (rank, z) in ranks.iter_mut().zip(z) {
        let place = *rank as usize;
        let before = places.before(place);
        let (height, mut next) = steps[before];
        *rank = u32::from(before != 0 && height <= z);
        if *rank == 0 {
            while next != 0 && steps[next].0 >= z {
                places.remove(next);
                next = steps[next].1;
            }
            steps[before].1 = place;
            steps[place] = (z, next);
            places.insert(place);
        }
    }
    ranks
}
