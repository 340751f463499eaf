//! Kernels on whole vectors, stored one after the other.
//!
//! Nothing is padded. A row that does not fill its registers is loaded as its first and its last
//! part, which overlap; comparing a coordinate twice does no harm.

use fearless_simd::prelude::*;

use super::register::Register;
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

/// The first of `rows` that `test` leaves on some side of the query. It avoids `chunks_exact`, whose
/// division would cost more than scanning a tiny set.
#[inline(always)]
fn first_open<T>(mut rows: &[T], dim: usize, test: impl Fn(&[T]) -> Open) -> Option<Hit> {
    let mut index = 0;
    while let Some((row, rest)) = rows.split_at_checked(dim) {
        let open = test(row);
        if open.any() {
            return open.at(index);
        }
        (rows, index) = (rest, index + 1);
    }
    None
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
        let last = dim - T::V256::<S>::LEN;
        let test = {
            #[inline(always)]
            |row: &[T]| match start.narrow([load(simd, row, 0)], [head]) {
                open if open.any() => open.narrow([load(simd, row, last)], [tail]),
                closed => closed,
            }
        };
        // Unrolling this scan makes insertion into a small real antichain a tenth faster.
        let (mut rest, mut done) = (rows, 0);
        while const { MODE == EITHER && size_of::<T>() == 1 }
            && let Some((four, after)) = rest.split_at_checked(4 * dim)
        {
            for i in 0..4 {
                let open = test(&four[i * dim..][..dim]);
                if open.any() {
                    return open.at(done + i);
                }
            }
            (rest, done) = (after, done + 4);
        }
        return first_open(rest, dim, test).map(|(index, sign)| (done + index, sign));
    }
    let step = T::V512::<S>::LEN;
    let ends = load_ends::<S, T::V512<S>>(simd, query);
    first_open(
        rows,
        dim,
        #[inline(always)]
        |row| {
            let mut open = start.narrow(load_ends(simd, row), ends);
            let mut at = step;
            while at + step < dim && open.any() {
                let next = (at + step).min(dim - step);
                let stored: [T::V512<S>; 2] = [load(simd, row, at), load(simd, row, next)];
                open = open.narrow(stored, [load(simd, query, at), load(simd, query, next)]);
                at += 2 * step;
            }
            open
        },
    )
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
