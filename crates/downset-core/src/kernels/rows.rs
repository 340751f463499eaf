//! Kernels on whole vectors, stored one after the other.
//!
//! Nothing is padded. A row that does not fill its registers is loaded as its first and its last
//! part, which overlap; comparing a coordinate twice does no harm.

use fearless_simd::prelude::*;
use fearless_simd::{i32x8, u64x4};

use super::Register;
use crate::Coord;

pub const ABOVE: u8 = 0;
pub const BELOW: u8 = 1;
pub const EITHER: u8 = 2;

/// The most bytes that a short row has. Two baseline registers hold it.
pub const SHORT: usize = 32;

/// A row's index, and 1 if it is above the query, -1 if it is below, or 0 if it is equal. An `Ordering`
/// would be slower: the compiler would store the tag of an `Option<Hit>` in it, and so compute it even
/// for callers that ignore it.
pub type Hit = (usize, i8);

/// Whether a row may still be above, and still be below, the query.
#[derive(Clone, Copy)]
pub(super) struct Open {
    above: bool,
    below: bool,
}

impl Open {
    #[inline(always)]
    pub(super) fn start<const MODE: u8>() -> Self {
        Self {
            above: MODE != BELOW,
            below: MODE != ABOVE,
        }
    }

    /// Takes `N` more registers into account, with one test for each direction.
    #[inline(always)]
    pub(super) fn narrow<S: Simd, V: Register<S>, const N: usize>(
        self,
        row: [V; N],
        query: [V; N],
    ) -> Self {
        let mut lacks = query[0].minus(row[0]);
        let mut exceeds = row[0].minus(query[0]);
        let (mut above, mut below) = (row[0].simd_ge(query[0]), row[0].simd_le(query[0]));
        for i in 1..N {
            lacks |= query[i].minus(row[i]);
            exceeds |= row[i].minus(query[i]);
            above &= row[i].simd_ge(query[i]);
            below &= row[i].simd_le(query[i]);
        }
        // Only 8- and 16-bit lanes have a saturating subtraction of their own.
        if size_of::<V::Element>() <= 2 {
            let zero = V::Element::default();
            (above, below) = (lacks.simd_eq(zero), exceeds.simd_eq(zero));
        }
        Self {
            above: self.above & above.all_true(),
            below: self.below & below.all_true(),
        }
    }

    #[inline(always)]
    pub(super) fn any(self) -> bool {
        self.above | self.below
    }

    #[inline(always)]
    pub(super) fn at(self, index: usize) -> Option<Hit> {
        Some((index, i8::from(self.above) - i8::from(self.below)))
    }
}

#[inline(always)]
pub(super) fn load<S: Simd, V: Register<S>>(simd: S, row: &[V::Element], at: usize) -> V {
    V::from_slice(simd, &row[at..][..V::LEN])
}

#[inline(always)]
pub(super) fn load_ends<S: Simd, V: Register<S>>(simd: S, row: &[V::Element]) -> [V; 2] {
    [load(simd, row, 0), load(simd, row, row.len() - V::LEN)]
}

/// Evaluates `$open` for each row, and returns the first row that may still be above or below the
/// query. It avoids `chunks_exact`, whose division would cost more than scanning a tiny set.
macro_rules! each_row {
    ($rows:expr, $dim:expr, from: $first:expr, unrolled: $unrolled:expr, $row:ident => $open:expr) => {{
        let (mut rest, mut index) = ($rows, $first);
        // Four at a time share one bounds check and one taken branch.
        while $unrolled && let Some((four, tail)) = rest.split_at_checked(4 * $dim) {
            for i in 0..4 {
                let $row = &four[i * $dim..][..$dim];
                let open: Open = $open;
                if open.any() {
                    return open.at(index + i);
                }
            }
            (rest, index) = (tail, index + 4);
        }
        while let Some(($row, tail)) = rest.split_at_checked($dim) {
            let open: Open = $open;
            if open.any() {
                return open.at(index);
            }
            (rest, index) = (tail, index + 1);
        }
        None
    }};
}

/// Scans rows of more than [`SHORT`] bytes.
#[inline(always)]
pub(super) fn scan<S: Simd, T: Coord, const MODE: u8>(
    simd: S,
    rows: &[T],
    query: &[T],
) -> Option<Hit> {
    let (dim, start) = (query.len(), Open::start::<MODE>());

    if size_of_val(query) <= 64 {
        let [head, tail] = load_ends::<S, T::V256<S>>(simd, query);
        let (mut rest, mut index, last) = (rows, 0, dim - T::V256::<S>::LEN);
        while MODE != EITHER
            && let Some((four, after)) = rest.split_at_checked(4 * dim)
        {
            let row = |i: usize| &four[i * dim..][..dim];
            let four = [row(0), row(1), row(2), row(3)];
            let found = match test_four::<S, T, MODE>(simd, four, 0, head) {
                0 => 0,
                heads => heads & test_four::<S, T, MODE>(simd, four, last, tail),
            };
            if found != 0 {
                return start.at(index + found.trailing_zeros() as usize);
            }
            (rest, index) = (after, index + 4);
        }
        return each_row!(rest, dim, from: index, unrolled: const { MODE == EITHER && size_of::<T>() == 1 }, row => match start.narrow([load(simd, row, 0)], [head]) {
            open if open.any() => open.narrow([load(simd, row, last)], [tail]),
            closed => closed,
        });
    }
    let step = T::V512::<S>::LEN;
    let ends = load_ends::<S, T::V512<S>>(simd, query);
    each_row!(rows, dim, from: 0, unrolled: false, row => {
        let mut open = start.narrow(load_ends(simd, row), ends);
        let mut at = step;
        while at + step < dim && open.any() {
            let next = (at + step).min(dim - step);
            let stored: [T::V512<S>; 2] = [load(simd, row, at), load(simd, row, next)];
            open = open.narrow(stored, [load(simd, query, at), load(simd, query, next)]);
            at += 2 * step;
        }
        open
    })
}

/// Zero where `row` is on the side `MODE` of `query`.
#[inline(always)]
pub(super) fn shortfall<S: Simd, V: Register<S>, const MODE: u8>(row: V, query: V) -> V {
    if MODE == ABOVE {
        query.minus(row)
    } else {
        row.minus(query)
    }
}

/// A bit for each of `four` rows whose register at `at` is on the side `MODE` of `query`. Narrowing
/// with saturation keeps what is not zero, and packs the four shortfalls into one register.
#[inline(always)]
fn test_four<S: Simd, T: Coord, const MODE: u8>(
    simd: S,
    four: [&[T]; 4],
    at: usize,
    query: T::V256<S>,
) -> u64 {
    let mut lacks = [i32x8::splat(simd, 0); 4];
    for (lack, row) in lacks.iter_mut().zip(four) {
        *lack = shortfall::<S, _, MODE>(load(simd, row, at), query).bitcast();
    }
    let low: i32x8<S> = lacks[0].saturating_narrow(lacks[1]).bitcast();
    let high: i32x8<S> = lacks[2].saturating_narrow(lacks[3]).bitcast();
    let packed: u64x4<S> = low.saturating_narrow(high).bitcast();
    packed.simd_eq(0).to_bitmask()
}

/// The meet of rows of more than 16 bytes.
#[inline(always)]
pub(super) fn meet<S: Simd, T: Coord>(simd: S, a: &[T], b: &[T], out: &mut [T]) {
    #[inline(always)]
    fn by<S: Simd, V: Register<S>>(simd: S, [a, b]: [&[V::Element]; 2], out: &mut [V::Element]) {
        let (a, b, last) = (&a[..out.len()], &b[..out.len()], out.len() - V::LEN);
        let mut at = 0;
        while at < last {
            let meet = load::<S, V>(simd, a, at).min(load::<S, V>(simd, b, at));
            meet.store_slice(&mut out[at..][..V::LEN]);
            at += V::LEN;
        }
        let meet = load::<S, V>(simd, a, last).min(load::<S, V>(simd, b, last));
        meet.store_slice(&mut out[last..]);
    }
    match size_of_val(out) {
        64.. => by::<S, T::V512<S>>(simd, [a, b], out),
        32.. => by::<S, T::V256<S>>(simd, [a, b], out),
        _ => by::<S, T::V128<S>>(simd, [a, b], out),
    }
}
