//! Which index an adaptive set or a map of vectors has: the first of [`choose`] that applies.
//!
//! The policy is asked when a set has grown to the size that it last named or to four times its size,
//! has shrunk to a quarter, or has a stale index. So a set near a threshold keeps its index, and a small
//! one may keep plain rows a little longer. The sizes are measured, and each index says what it gains
//! where it is defined. A map of a few short keys has no index, and does not ask.

use downset_core::store::{Change, Choice, Columns, Facts, Method, Policy};
use downset_core::{Coord, precompiled};

/// The policy of [`AdaptiveDownset`](crate::AdaptiveDownset), for the maps. Not a stable interface.
#[inline]
pub fn policy<T: Coord>() -> Policy<T> {
    precompiled!(|set: &Facts<'_, T>| -> Choice<T> { choose(set) })
}

pub(crate) fn choose<T: Coord>(set: &Facts<'_, T>) -> Choice<T> {
    let Facts { dim, len, .. } = *set;
    if len < rows_until(set) {
        Method::Rows.until(rows_until(set))
    } else if len >= trees_from(dim) {
        Method::Index(downset_kdtree::index_type()).until(usize::MAX)
    } else if (lookup_from::<T>(dim)..LOOKUP_UNTIL).contains(&len) && downset_lookup::suits(set) {
        // Up to 48 coordinates, if the values of a sample are below 15.
        Method::Index(downset_lookup::index_type()).until(LOOKUP_UNTIL)
    } else if len < SIGNATURES_UNTIL && downset_signature::suits(set) {
        // From 33 to 256 coordinates, if signatures tell the vectors apart. That changes as they grow.
        Method::Index(downset_signature::index_type()).until((2 * len).clamp(256, SIGNATURES_UNTIL))
    } else if len < columns_until(dim) {
        let lookup_from = Some(lookup_from::<T>(dim)).filter(|&from| from > len);
        Method::Columns.until(columns_until(dim).min(lookup_from.unwrap_or(usize::MAX)))
    } else {
        Method::Index(downset_bitmap::index_type()).until(trees_from(dim))
    }
}

const LOOKUP_UNTIL: usize = 448;
const SIGNATURES_UNTIL: usize = 8192;

/// Below this size, a set is plain rows.
fn rows_until<T: Coord>(set: &Facts<'_, T>) -> usize {
    let is_bytes = T::BITS == u8::BITS;
    match (set.dim, set.change) {
        (0, _) => usize::MAX,
        // A search asks each front far more often than it changes it, and most fronts stay small.
        (..=8, Change::Single) if !is_bytes => 1,
        (..=8, _) => 12,
        // A row of bytes is compared in an instruction or two, and appended in one.
        (..=48, Change::Single | Change::Union) if is_bytes => 48,
        (..=16, _) if is_bytes => 32,
        (..=32, Change::Intersection) => 32,
        (dim, _) if dim <= Columns::<T>::MOST_DIM => 16,
        _ => 64,
    }
}

/// From this size on, a lookup table repays its half a kilobyte for each coordinate.
fn lookup_from<T: Coord>(dim: usize) -> usize {
    match dim {
        ..=8 => usize::MAX,
        _ if T::BITS == u8::BITS => 0,
        _ => 64,
    }
}

/// Below this size, scanning the columns is quicker than setting up a query of an index.
fn columns_until(dim: usize) -> usize {
    match dim {
        ..=2 => trees_from(dim),
        // In dimension 3 the trees follow at once, and there are never bitmaps.
        3..=4 => 4096,
        5..=8 => 2048,
        9..=32 => 512,
        _ => 0,
    }
}

/// From this size on, k-d trees beat the bitmaps. The paper's rule is `k^k`, against a list.
fn trees_from(dim: usize) -> usize {
    match dim {
        ..=2 => 1 << 11,
        3 => 1 << 12,
        // From 65,536 to 524,288.
        4..=16 => 1 << (dim / 4 + 15),
        _ => usize::MAX,
    }
}
