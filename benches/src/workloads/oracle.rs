//! Answers worked out by comparing pairs, with no code of the backends.

use std::cmp::Reverse;

use downset::Coord;

use super::Rows;

pub(super) fn below<T: Coord>(u: &[T], v: &[T]) -> bool {
    u.iter().zip(v).all(|(x, y)| x <= y)
}

pub(super) fn meet<T: Coord>(u: &[T], v: &[T]) -> Vec<T> {
    u.iter().zip(v).map(|(x, y)| *x.min(y)).collect()
}

/// The maximal vectors, each once.
pub(super) fn maxima<T: Coord>(rows: &Rows<T>) -> Rows<T> {
    // Bit j says whether one coordinate exceeds that of a sample row. A vector below another has
    // a subset of its bits, which decides most pairs in one instruction.
    let signature = |v: &[T]| {
        (0..64).fold(0, |bits, j| {
            let i = (j * rows.dim().div_ceil(64)) % rows.dim();
            bits << 1 | u64::from(v[i] > rows.row(j * rows.len() / 64)[i])
        })
    };
    let mut by_sum: Vec<_> = rows.iter().collect();
    by_sum.sort_by_cached_key(|v| Reverse(v.iter().map(|x| u128::from(x.to_u64())).sum::<u128>()));
    let mut kept: Vec<(u64, &[T])> = Vec::new();
    for v in by_sum {
        let bits = signature(v);
        if !kept.iter().any(|&(has, w)| bits & !has == 0 && below(v, w)) {
            kept.push((bits, v));
        }
    }
    Rows::collect(rows.dim(), kept.iter().map(|&(_, v)| v))
}

/// The maximal vectors of the intersection of two downward closures.
pub(super) fn intersection<T: Coord>(left: &Rows<T>, right: &Rows<T>) -> Rows<T> {
    let inside = |v: &[T], rows: &Rows<T>| rows.iter().any(|w| below(v, w));
    let (left_in, left_out): (Vec<_>, Vec<_>) = left.iter().partition(|v| inside(v, right));
    let (right_in, right_out): (Vec<_>, Vec<_>) = right.iter().partition(|v| inside(v, left));
    let mut candidates = Rows::collect(left.dim(), left_in.iter().chain(&right_in));
    for u in left_out {
        // Reduced at once, so that 10^8 meets fit in memory.
        let meets = Rows::collect(left.dim(), right_out.iter().map(|v| meet(u, v)));
        maxima(&meets).iter().for_each(|v| candidates.push(v));
    }
    maxima(&candidates)
}
