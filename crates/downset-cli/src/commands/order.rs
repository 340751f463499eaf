//! The order in which vectors are printed.

use std::cmp::Reverse;

use downset::Coord;

/// The numbers of the rows of `coords`, in descending lexicographic order.
///
/// It sorts by as many columns as fit in one word, and then each run of ties by the next ones, so
/// that no comparison looks at a row.
pub fn descending<T: Coord>(coords: &[T], dim: usize) -> impl Iterator<Item = usize> {
    let largest = coords.iter().copied().max().map_or(0, T::to_u64);
    let bits = (largest | 1).ilog2() + 1;
    let columns = (u64::BITS / bits) as usize;
    let len = coords.len().checked_div(dim).unwrap_or(0);
    let mut keyed: Vec<_> = (0..len).map(|row| (0, row)).collect();
    let mut pending = vec![(0..len, 0)];
    while let Some((run, column)) = pending.pop() {
        let (mut start, next) = (run.start, dim.min(column + columns));
        for (key, row) in &mut keyed[run.clone()] {
            let part = coords[*row * dim..][column..next].iter();
            *key = part.fold(0, |key: u64, x| key.unbounded_shl(bits) | x.to_u64());
        }
        sort(&mut keyed[run.clone()]);
        for tied in keyed[run].chunk_by(|a, b| a.0 == b.0) {
            if tied.len() > 1 && next < dim {
                pending.push((start..start + tied.len(), next));
            }
            start += tied.len();
        }
    }
    keyed.into_iter().map(|(_, row)| row)
}

/// Not generic, so that it is compiled once.
fn sort(keyed: &mut [(u64, usize)]) {
    keyed.sort_unstable_by_key(|&(key, _)| Reverse(key));
}
