//! The kernels of each coordinate type, compiled once here rather than in every user's crate.

use std::panic::{RefUnwindSafe, UnwindSafe};

use fearless_simd::{self as fs, Level, Simd};

use super::columns::{self, Column, MAX_FEATURES, Probe};
use super::register::Register;
use super::rows::{self, ABOVE, BELOW, EITHER, Hit};
use super::{Side, baseline, reduce, short};
use crate::internal::PerWidth;
use crate::{Coord, dispatch};

mod private {
    pub trait Sealed {}
}

/// The SIMD side of a coordinate type.
pub trait Lanes: private::Sealed + Sized + UnwindSafe + RefUnwindSafe + 'static {
    /// 128 bits of coordinates.
    #[doc(hidden)]
    type V128<S: Simd>: Register<S, Element = Self, ByteVector = fs::u8x16<S>>;
    /// 256 bits of coordinates.
    #[doc(hidden)]
    type V256<S: Simd>: Register<S, Element = Self, ByteVector = fs::u8x32<S>>;
    /// 512 bits of coordinates.
    #[doc(hidden)]
    type V512<S: Simd>: Register<S, Element = Self>;
    /// What a narrow column holds of a coordinate.
    #[doc(hidden)]
    type Level: Coord;
    /// The type's entry points.
    #[doc(hidden)]
    const KERNELS: Kernels<Self>;

    /// `v` itself, if the type is `u8`.
    #[doc(hidden)]
    fn as_u8(v: &[Self]) -> Option<&[u8]>;

    /// `v` itself, if the type is its own level.
    #[doc(hidden)]
    fn as_levels(v: &[Self]) -> Option<&[Self::Level]>;

    /// The value that `P` has for this type.
    #[doc(hidden)]
    fn of_width<P: PerWidth>() -> P::Of<Self>
    where
        Self: Coord;
}

type Scan<T> = fn(Level, &[T], &[T]) -> Option<Hit>;
type ScanShort<T> = fn(&[T], usize, &[T]) -> Option<Hit>;
type Filter<T> =
    fn(Level, &Probe<'_, T>, &[Column<T>], u32, &mut dyn FnMut(usize, u32) -> bool) -> bool;
type Rank<T> = fn(Level, &[T], [&[T]; 2], Side, &mut [u8; MAX_FEATURES]) -> usize;

/// Entry points. The table is a constant, so calls through it are direct.
#[derive(Debug)]
pub struct Kernels<T> {
    pub scan: [Scan<T>; 3],
    pub scan_short: [ScanShort<T>; 3],
    pub meet: fn(Level, &[T], &[T], &mut [T]),
    pub sum: fn(Level, &[T]) -> u128,
    pub count_greater: fn(Level, &[T], &[T]) -> usize,
    pub enclose: fn(Level, &[T], &mut [T], &mut [T]),
    pub fold: fn(Level, &[T], &[T], &mut [T; MAX_FEATURES]),
    pub filter: Filter<T>,
    pub rank: Rank<T>,
}

macro_rules! entry {
    (($($arg:ident: $type:ty),*) $(-> $result:ty)?, $simd:pat => $body:expr) => {{
        #[inline(never)]
        fn entry(level: Level, $($arg: $type),*) $(-> $result)? {
            dispatch!(level, $simd => $body)
        }
        entry
    }};
}

macro_rules! impl_lanes {
    ($t:ty, $width:ident, $v128:ident, $v256:ident, $v512:ident, $sum:ident, $as_u8:expr, $level:ty, $as_levels:expr) => {
        impl private::Sealed for $t {}

        impl Lanes for $t {
            type V128<S: Simd> = fs::$v128<S>;
            type V256<S: Simd> = fs::$v256<S>;
            type V512<S: Simd> = fs::$v512<S>;
            type Level = $level;

            #[inline]
            fn as_levels(v: &[Self]) -> Option<&[$level]> {
                $as_levels(v)
            }

            #[inline(always)]
            fn as_u8(v: &[Self]) -> Option<&[u8]> {
                $as_u8(v)
            }

            #[inline(always)]
            fn of_width<P: PerWidth>() -> P::Of<Self> {
                P::$width
            }

            const KERNELS: Kernels<$t> = Kernels {
                scan: [
                    entry!((r: &[$t], q: &[$t]) -> Option<Hit>, s => rows::scan::<_, _, ABOVE>(s, r, q)),
                    entry!((r: &[$t], q: &[$t]) -> Option<Hit>, s => rows::scan::<_, _, BELOW>(s, r, q)),
                    entry!((r: &[$t], q: &[$t]) -> Option<Hit>, s => rows::scan::<_, _, EITHER>(s, r, q)),
                ],
                scan_short: {
                    #[inline(never)]
                    fn entry<const MODE: u8>(r: &[$t], count: usize, q: &[$t]) -> Option<Hit> {
                        short::scan::<_, _, MODE>(baseline(), r, count, q)
                    }
                    [entry::<ABOVE>, entry::<BELOW>, entry::<EITHER>]
                },
                meet: entry!((a: &[$t], b: &[$t], out: &mut [$t]), s => rows::meet(s, a, b, out)),
                sum: entry!((v: &[$t]) -> u128, _ => reduce::$sum(v)),
                count_greater: entry!((a: &[$t], b: &[$t]) -> usize, s => reduce::count_greater(s, a, b)),
                enclose: entry!(
                    (v: &[$t], low: &mut [$t], high: &mut [$t]),
                    _ => reduce::enclose(v, low, high)
                ),
                fold: entry!(
                    (v: &[$t], typical: &[$t], out: &mut [$t; MAX_FEATURES]),
                    s => reduce::fold(s, v, typical, out)
                ),
                filter: entry!(
                    (probe: &Probe<'_, $t>, blocks: &[Column<$t>], wanted: u32, hit: &mut dyn FnMut(usize, u32) -> bool) -> bool,
                    s => columns::filter(s, probe, blocks, wanted, hit)
                ),
                rank: entry!(
                    (features: &[$t], range: [&[$t]; 2], side: Side, order: &mut [u8; MAX_FEATURES]) -> usize,
                    s => columns::rank(s, features, range, side, order)
                ),
            };
        }
    };
}

impl_lanes! { u8, U8, u8x16, u8x32, u8x64, sum_u8, Some, u8, Some }
impl_lanes! { u16, U16, u16x8, u16x16, u16x32, sum_u16, |_| None, u16, Some }
impl_lanes! { u32, U32, u32x4, u32x8, u32x16, sum_u32, |_| None, u16, |_| None }
impl_lanes! { u64, U64, u64x2, u64x4, u64x8, sum_u64, |_| None, u16, |_| None }
