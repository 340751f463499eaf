//! Kernels on rows of at most [`SHORT`] bytes, which stay in baseline registers.

use fearless_simd::prelude::*;
use fearless_simd::{i32x4, i32x8, u64x2, u64x4};

use super::register::Register;
use super::rows::{ABOVE, BELOW, EITHER, Hit, Open, SHORT, load, load_ends};
use crate::Coord;

/// The most bytes that one baseline register holds.
pub const PACKED: usize = 16;

/// A short row, held in registers. `CLASS` is the least number of bytes of the rows that are loaded in
/// the same way. A row of up to [`PACKED`] bytes has the same value in both registers, and the compiler
/// then keeps only one.
#[derive(Clone, Copy)]
pub(crate) struct Held<S: Simd, T: Coord, const CLASS: usize>(S, [T::V128<S>; 2]);

/// Evaluates `$body` with `$class` the class of rows of `$bytes`, or `$other` if they have none.
macro_rules! with_class {
    ($bytes:expr, $class:ident => $body:expr, else $other:expr) => {
        match const { size_of::<T>() < 8 } {
            true => with_class!($bytes, $class in [8..=8, 16..=16, 17..=32, 9..=15, 4..=7] => $body, else $other),
            false => $other,
        }
    };
    ($bytes:expr, $class:ident in [$($least:literal..=$most:literal),*] => $body:expr, else $other:expr) => {
        match $bytes {
            $($least..=$most if const { $most / size_of::<T>() * size_of::<T>() >= $least } => {
                const $class: usize = $least;
                $body
            })*
            _ => $other,
        }
    };
}
pub(crate) use with_class;

/// Whether rows of `dim` coordinates are changed in registers. Comparing 64-bit lanes takes the
/// baseline too much code for that.
#[inline]
pub fn is_held<T>(dim: usize) -> bool {
    size_of::<T>() < 8 && (4..=SHORT).contains(&dim.saturating_mul(size_of::<T>()))
}

/// Whether all rows of a class have the same size, which is 8 or 16 bytes.
const fn is_exact(class: usize) -> bool {
    class == 8 || class == PACKED
}

/// Returns `dim`, clamped to the range of its class. That changes nothing, but lets the compiler drop
/// bounds checks.
#[inline(always)]
pub(crate) fn dim_of<T, const CLASS: usize>(dim: usize) -> usize {
    let least = CLASS.div_ceil(size_of::<T>());
    match is_exact(CLASS) {
        true => least,
        false => dim.clamp(least, least.max((2 << CLASS.ilog2()) / size_of::<T>())),
    }
}

impl<S: Simd, T: Coord, const CLASS: usize> Held<S, T, CLASS> {
    /// A row is loaded as its first and its last `PART` bytes.
    const PART: usize = 1 << CLASS.ilog2();

    #[inline(always)]
    pub fn load(simd: S, row: &[T]) -> Self {
        let part = |at: usize| load_u64(&bytes(row)[at..], Self::PART);
        let packed = |parts: [u64; 2]| [u64x2::simd_from(simd, parts).bitcast(); 2];
        let registers = match CLASS {
            8 => packed([part(0), 0]),
            ..PACKED => packed([part(0), part(size_of_val(row) - Self::PART)]),
            PACKED => [load(simd, row, 0); 2],
            _ => load_ends(simd, row),
        };
        Self(simd, registers)
    }

    #[inline(always)]
    pub fn zero(simd: S) -> Self {
        Self(simd, [T::V128::<S>::splat(simd, T::ZERO); 2])
    }

    #[inline(always)]
    pub fn store(self, row: &mut [T]) {
        let (row, part) = (bytes_mut(row), Self::PART);
        let (last, [head, tail]) = (row.len() - part, self.1);
        let tail_at = if CLASS < PACKED { PACKED / 2 } else { 0 };
        row[..part].copy_from_slice(&head.to_bytes().as_slice()[..part]);
        if !is_exact(CLASS) {
            row[last..].copy_from_slice(&tail.to_bytes().as_slice()[tail_at..][..part]);
        }
    }

    #[inline(always)]
    pub fn meet(self, other: Self) -> Self {
        Self(
            self.0,
            [self.1[0].min(other.1[0]), self.1[1].min(other.1[1])],
        )
    }

    #[inline(always)]
    pub fn is_below(self, other: Self) -> bool {
        Open::start::<ABOVE>().narrow(other.1, self.1).any()
    }

    /// The first of `rows` that is on the side `MODE`.
    #[inline(always)]
    pub fn scan<const MODE: u8>(self, mut rows: &[T], dim: usize) -> Option<Hit> {
        let (dim, mut index) = (dim_of::<T, CLASS>(dim), 0);
        while let Some((row, rest)) = rows.split_at_checked(dim) {
            let open = Open::start::<MODE>().narrow(Self::load(self.0, row).1, self.1);
            if open.any() {
                return open.at(index);
            }
            (rows, index) = (rest, index + 1);
        }
        None
    }

    /// Whether one of `rows` is at or above this one. It tests four rows between two branches, which is
    /// 1.5 times faster on a small real antichain.
    #[inline(always)]
    pub fn is_covered(self, rows: &[T], dim: usize) -> bool {
        let Some(last) = rows.len().checked_sub(4 * dim) else {
            return self.scan::<ABOVE>(rows, dim).is_some();
        };
        let passes = |four: &[T]| self.test_four::<ABOVE>(&four[..4 * dim], dim)[0] != 0;
        let mut rest = rows;
        while rest.len() > 4 * dim {
            if passes(rest) {
                return true;
            }
            rest = &rest[4 * dim..];
        }
        passes(&rows[last..])
    }

    /// Prepares the antichain `rows` for the insertion of this row. Returns `None` if one of them is at
    /// or above it. Otherwise it overwrites each row below it with a row from the end, and returns by
    /// how many rows the caller must shorten the list.
    #[inline(always)]
    pub fn evict<const BY_FOURS: bool>(self, mut rows: &mut [T], dim: usize) -> Option<usize> {
        let (dim, mut evicted) = (dim_of::<T, CLASS>(dim), 0);
        loop {
            while BY_FOURS && let Some(four) = rows.get(..4 * dim) {
                match self.test_four::<EITHER>(four, dim) {
                    [0, 0] => rows = &mut rows[4 * dim..],
                    [0, below] => {
                        rows = &mut rows[below.trailing_zeros() as usize * dim..];
                        break;
                    }
                    _ => return None,
                }
            }
            let Some(last) = rows.len().checked_sub(dim) else {
                return Some(evicted);
            };
            let row = Self::load(self.0, &rows[..dim]);
            if self.is_below(row) {
                return None;
            } else if row.is_below(self) {
                Self::load(self.0, &rows[last..][..dim]).store(&mut rows[..dim]);
                (rows, evicted) = (&mut rows[..last], evicted + 1);
            } else {
                rows = &mut rows[dim..];
            }
        }
    }

    /// A bit for each of `four` rows that is above, and for each below, as far as `MODE` asks.
    #[inline(always)]
    fn test_four<const MODE: u8>(self, four: &[T], dim: usize) -> [u64; 2] {
        let load = |i: usize| Self::load(self.0, &four[i * dim..][..dim]);
        let four = [load(0), load(1), load(2), load(3)];
        [
            if MODE == BELOW {
                0
            } else {
                self.on_side::<ABOVE>(four)
            },
            if MODE == ABOVE {
                0
            } else {
                self.on_side::<BELOW>(four)
            },
        ]
    }

    /// A bit for each of `four` rows that is on the side `MODE` of this one. Narrowing with saturation
    /// never turns a shortfall into zero, so it can pack all four into one register.
    #[inline(always)]
    fn on_side<const MODE: u8>(self, four: [Self; 4]) -> u64 {
        let mut lacks = [i32x4::splat(self.0, 0); 4];
        for (out, row) in lacks.iter_mut().zip(four) {
            let mut lack = shortfall::<S, _, MODE>(row.1[0], self.1[0]);
            lack |= shortfall::<S, _, MODE>(row.1[1], self.1[1]);
            *out = lack.bitcast();
        }
        let low: i32x4<S> = lacks[0].saturating_narrow(lacks[1]).bitcast();
        let high: i32x4<S> = lacks[2].saturating_narrow(lacks[3]).bitcast();
        let packed: i32x4<S> = low.saturating_narrow(high).bitcast();
        packed.simd_eq(0).to_bitmask()
    }
}

/// A register that is zero in the lanes in which `row` is on the side `MODE` of `query`.
#[inline(always)]
fn shortfall<S: Simd, V: Register<S>, const MODE: u8>(row: V, query: V) -> V {
    match MODE {
        ABOVE => query.minus(row),
        _ => row.minus(query),
    }
}

/// The first of `count` rows that is on the side `MODE` of `query`.
#[inline(always)]
pub fn scan<S: Simd, T: Coord, const MODE: u8>(
    simd: S,
    rows: &[T],
    count: usize,
    query: &[T],
) -> Option<Hit> {
    if size_of_val(query) == 8 && count >= 4 && MODE != EITHER {
        return scan_eight_bytes::<S, T, MODE>(simd, rows, query);
    }
    with_class!(size_of_val(query), CLASS in [16..=16, 17..=32, 8..=8, 9..=15, 4..=7, 2..=3, 1..=1] => {
        Held::<S, T, CLASS>::load(simd, query).scan::<MODE>(rows, query.len())
    }, else Open::start::<MODE>().at(0).filter(|_| count > 0))
}

/// Scans at least four rows of exactly 8 bytes in one direction. One load takes four rows, which halves
/// the time of a query.
#[inline(always)]
pub(super) fn scan_eight_bytes<S: Simd, T: Coord, const MODE: u8>(
    simd: S,
    rows: &[T],
    query: &[T],
) -> Option<Hit> {
    let packed = u64::from_ne_bytes(*bytes(query).first_chunk()?);
    let query: T::V256<S> = u64x4::splat(simd, packed).bitcast();
    let step = T::V256::<S>::LEN;
    let (mut at, last) = (0, rows.len().checked_sub(step)?);
    loop {
        let four = load::<S, T::V256<S>>(simd, rows, at);
        let lacks: i32x8<S> = shortfall::<S, _, MODE>(four, query).bitcast();
        let (low, high) = lacks.split();
        let packed: i32x4<S> = low.saturating_narrow(high).bitcast();
        let found = packed.simd_eq(0).to_bitmask();
        if found != 0 {
            return Open::start::<MODE>().at(at * 4 / step + found.trailing_zeros() as usize);
        }
        if at == last {
            return None;
        }
        at = last.min(at + step);
    }
}

/// The meet of rows of at most [`PACKED`] bytes.
#[inline]
pub fn meet<S: Simd, T: Coord>(simd: S, a: &[T], b: &[T], out: &mut [T]) {
    let (a, b) = (&a[..out.len()], &b[..out.len()]);
    with_class!(size_of_val(a), CLASS in [16..=16, 8..=8, 9..=15, 4..=7, 2..=3, 1..=1] => {
        Held::<S, T, CLASS>::load(simd, a).meet(Held::load(simd, b)).store(out);
    }, else ())
}

#[allow(unsafe_code)]
#[inline(always)]
fn bytes<T: Coord>(v: &[T]) -> &[u8] {
    // SAFETY: `Coord` is sealed to the unsigned integers, which have no padding, and the slice
    // covers exactly the borrowed memory.
    unsafe { std::slice::from_raw_parts(v.as_ptr().cast(), size_of_val(v)) }
}

#[allow(unsafe_code)]
#[inline(always)]
fn bytes_mut<T: Coord>(v: &mut [T]) -> &mut [u8] {
    // SAFETY: as in `bytes`; and every bit pattern is a valid unsigned integer.
    unsafe { std::slice::from_raw_parts_mut(v.as_mut_ptr().cast(), size_of_val(v)) }
}

/// The coordinates that the integers `packed` hold in memory.
#[allow(unsafe_code)]
#[inline(always)]
pub fn coordinates<T: Coord>(packed: &[u64]) -> &[T] {
    let len = size_of_val(packed) / size_of::<T>();
    // SAFETY: `Coord` is sealed to the unsigned integers of up to 64 bits. None is aligned more
    // strictly than `u64`, each bit pattern is valid, and the slice covers the borrowed memory.
    unsafe { std::slice::from_raw_parts(packed.as_ptr().cast(), len) }
}

/// The first `part` bytes, then zeros. With debug assertions on, `copy_from_slice` would test for
/// overlap each time, which takes several times longer than comparing a row.
#[inline(always)]
fn load_u64(bytes: &[u8], part: usize) -> u64 {
    let read = "the row has `part` bytes";
    let packed = match part {
        8.. => u64::from_le_bytes(*bytes.first_chunk().expect(read)),
        4 => u32::from_le_bytes(*bytes.first_chunk().expect(read)).into(),
        2 => u16::from_le_bytes(*bytes.first_chunk().expect(read)).into(),
        _ => bytes[0].into(),
    };
    packed.to_le()
}
