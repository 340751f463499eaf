//! SIMD kernels. Not a stable interface: only the backends of this workspace use them.
//!
//! Each kernel is written once, over `fearless_simd`'s vectors, and compiled here for every coordinate
//! type and instruction set. A call dispatches on the CPU once and then scans. Rows of at most 32 bytes
//! need no more than the instructions that every CPU of the target has, and skip the dispatch.
//!
//! A function that takes a `Simd` token or registers, or that `dispatch!` calls, is always inlined.
//! Otherwise it would not be compiled for the instruction set of its caller.

mod append;
mod columns;
mod level;
mod narrow;
mod picks;
mod reduce;
mod register;
pub mod rows;
pub mod short;
mod slot_list;
mod table;
// Only a build of this crate as a test has the portable kernels beside the others.
#[cfg(test)]
#[path = "../../tests/suite/kernels.rs"]
mod tests;

use std::cmp::Ordering;

pub use append::{append, make_room, prepare};
pub use columns::{Column, LANES, MAX_FEATURES, Probe, bits};
pub use fearless_simd;
pub use level::{baseline, instruction_set, level, supported_levels};
pub use narrow::{Answer, Columns, MOST_UNROLLED, Mirror, Removal, Stored};
pub use picks::Picks;
pub use reduce::FOLD;
pub use register::Register;
pub use slot_list::SlotList;
pub use table::Lanes;

use crate::{Coord, precompiled};
use rows::{ABOVE, BELOW, EITHER, Hit, SHORT};
use short::{Held, PACKED, with_class};

/// Up to these many coordinates, scalar code is done before a kernel has been chosen.
const SCALAR_SUM: usize = 4;
const SCALAR_ENCLOSE: usize = 8;

/// Which stored vectors a search is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// Those at or above the query.
    Above,
    /// Those at or below the query.
    Below,
}

impl Side {
    /// The other side.
    #[inline]
    pub fn opposite(self) -> Self {
        match self {
            Self::Above => Self::Below,
            Self::Below => Self::Above,
        }
    }

    /// Whether `row` is on this side of `query`.
    #[inline]
    pub fn holds<T: Coord>(self, row: &[T], query: &[T]) -> bool {
        match self {
            Self::Above => le(query, row),
            Self::Below => le(row, query),
        }
    }
}

#[inline]
fn scan<T: Coord, const MODE: u8>(rows: &[T], count: usize, query: &[T]) -> Option<Hit> {
    if size_of_val(query) > SHORT {
        T::KERNELS.scan[MODE as usize](level(), rows, query)
    } else {
        T::KERNELS.scan_short[MODE as usize](rows, count, query)
    }
}

/// Whether one of `rows` is at or above `query`. It is all that `contains` does on a tiny set, so each
/// class of short rows has a function of its own, which is 1.6 times faster than a general scan.
#[inline(always)]
pub fn covers<T: Coord>(rows: &[T], count: usize, query: &[T]) -> bool {
    if size_of_val(query) == 8 && count >= 4 {
        return short::scan_eight_bytes::<_, T, ABOVE>(baseline(), rows, query).is_some();
    }
    precompiled!(|rows: &[T], count: usize, query: &[T]| -> bool {
        #[inline(never)]
        fn of_class<T: Coord, const CLASS: usize>(rows: &[T], query: &[T]) -> bool {
            let held = |query| Held::<_, T, CLASS>::load(baseline(), query);
            let dim = short::dim_of::<T, CLASS>(query.len());
            query
                .get(..dim)
                .is_some_and(|query| held(query).is_covered(rows, dim))
        }
        #[inline(never)]
        fn of_any<T: Coord>(rows: &[T], count: usize, query: &[T]) -> bool {
            scan::<T, ABOVE>(rows, count, query).is_some()
        }
        with_class!(size_of_val(query), CLASS => of_class::<T, CLASS>(rows, query), else of_any(rows, count, query))
    })(rows, count, query)
}

/// The first of the `count` consecutive `rows` that is on `side` of `query`.
#[inline]
pub fn find_row<T: Coord>(rows: &[T], count: usize, query: &[T], side: Side) -> Option<usize> {
    let hit = match side {
        Side::Above => scan::<T, ABOVE>(rows, count, query),
        Side::Below => scan::<T, BELOW>(rows, count, query),
    };
    hit.map(|(index, _)| index)
}

/// The first of the `count` consecutive `rows` that is comparable with `query`, and how it compares
/// with `query`. Both directions are tested in one pass over a row.
#[inline]
pub fn find_comparable<T: Coord>(
    rows: &[T],
    count: usize,
    query: &[T],
) -> Option<(usize, Ordering)> {
    scan::<T, EITHER>(rows, count, query).map(|(index, sign)| (index, sign.cmp(&0)))
}

/// Whether `a <= b` in the product order. The lengths must be equal.
#[inline]
pub fn le<T: Coord>(a: &[T], b: &[T]) -> bool {
    scan::<T, ABOVE>(b, 1, a).is_some()
}

/// [`le`] without a call or an early exit, for a few coordinates whose number the compiler may know.
#[inline]
pub fn le_inline<T: Coord>(a: &[T], b: &[T]) -> bool {
    let all = |dim| (a[..dim].iter().zip(&b[..dim])).fold(true, |all, (x, y)| all & (x <= y));
    // A loop over so few coordinates would cost more than comparing them.
    match a.len() {
        2 => all(2),
        3 => all(3),
        dim => all(dim),
    }
}

/// Compares in the product order. The lengths must be equal.
#[inline]
pub fn compare<T: Coord>(a: &[T], b: &[T]) -> Option<Ordering> {
    scan::<T, EITHER>(a, 1, b).map(|(_, sign)| sign.cmp(&0))
}

/// Writes the minimum of each coordinate to `out`. The lengths must be equal.
#[inline]
pub fn meet<T: Coord>(a: &[T], b: &[T], out: &mut [T]) {
    if size_of_val(a) <= PACKED {
        short::meet(baseline(), a, b, out);
    } else {
        (T::KERNELS.meet)(level(), a, b, out);
    }
}

/// The sum of the coordinates. It grows strictly with the vector.
#[inline]
pub fn sum<T: Coord>(v: &[T]) -> u128 {
    if v.len() > SCALAR_SUM {
        return (T::KERNELS.sum)(level(), v);
    }
    v.iter().map(|x| u128::from(x.to_u64())).sum()
}

/// The number of coordinates in which `a` exceeds `b`.
pub fn count_greater<T: Coord>(a: &[T], b: &[T]) -> usize {
    (T::KERNELS.count_greater)(level(), a, b)
}

/// Moves the corners `low` and `high` apart until `v` lies between them.
#[inline]
pub fn enclose<T: Coord>(v: &[T], low: &mut [T], high: &mut [T]) {
    precompiled!(|v: &[T], low: &mut [T], high: &mut [T]| {
        if v.len() <= SCALAR_ENCLOSE {
            reduce::enclose(v, low, high);
        } else {
            (T::KERNELS.enclose)(level(), v, low, high);
        }
    })(v, low, high);
}

/// The meet and the join of at least one row.
#[inline]
pub fn corners<T: Coord>(rows: &[&[T]]) -> [Vec<T>; 2] {
    precompiled!(|rows: &[&[T]]| -> [Vec<T>; 2] {
        let (mut low, mut high) = (rows[0].to_vec(), rows[0].to_vec());
        for row in rows {
            enclose(row, &mut low, &mut high);
        }
        [low, high]
    })(rows)
}

/// Folds `v` into features that grow with it. Coordinates are grouped by their index modulo
/// [`FOLD`]. The first half of `out` sums how far each group rises above `typical`, and the second
/// half is the complement of how far it falls below. The sums saturate.
#[inline]
pub fn fold<T: Coord>(v: &[T], typical: &[T], out: &mut [T; MAX_FEATURES]) {
    (T::KERNELS.fold)(level(), v, typical, out);
}
