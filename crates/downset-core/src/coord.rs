//! The types that a coordinate can have.

use std::fmt::{Debug, Display};
use std::hash::Hash;

use crate::kernels::Lanes;

/// A coordinate: `u8`, `u16`, `u32` or `u64`, over its whole range.
///
/// Narrower types are faster, because more coordinates fit in a register. The trait is sealed.
pub trait Coord:
    Lanes + Copy + Ord + Hash + Debug + Display + Default + From<u8> + Send + Sync + 'static
{
    /// Zero.
    const ZERO: Self;
    /// One.
    const ONE: Self;
    /// The largest value.
    const MAX: Self;
    /// The width in bits.
    const BITS: u32;

    /// Widens the value.
    fn to_u64(self) -> u64;
    /// Narrows `value`, or gives `None` if it does not fit.
    fn from_u64(value: u64) -> Option<Self>;
    /// Narrows `value`, or gives [`MAX`](Self::MAX) if it does not fit.
    fn saturating_from_u64(value: u64) -> Self;
    /// Adds, or gives `None` above [`MAX`](Self::MAX).
    fn checked_add(self, other: Self) -> Option<Self>;
    /// Subtracts, or gives `None` below zero.
    fn checked_sub(self, other: Self) -> Option<Self>;
    /// Adds, stopping at [`MAX`](Self::MAX).
    fn saturating_add(self, other: Self) -> Self;
    /// Subtracts, stopping at zero.
    fn saturating_sub(self, other: Self) -> Self;
    /// `MAX - self`, which reverses the order.
    fn complement(self) -> Self;
}

macro_rules! impl_coord {
    ($($t:ty),*) => {$(
        impl Coord for $t {
            const ZERO: Self = 0;
            const ONE: Self = 1;
            const MAX: Self = <$t>::MAX;
            const BITS: u32 = <$t>::BITS;

            #[inline]
            fn to_u64(self) -> u64 {
                self.into()
            }
            #[inline]
            fn from_u64(value: u64) -> Option<Self> {
                Self::try_from(value).ok()
            }
            #[inline]
            fn saturating_from_u64(value: u64) -> Self {
                Self::try_from(value).unwrap_or(<$t>::MAX)
            }
            #[inline]
            fn checked_add(self, other: Self) -> Option<Self> {
                <$t>::checked_add(self, other)
            }
            #[inline]
            fn checked_sub(self, other: Self) -> Option<Self> {
                <$t>::checked_sub(self, other)
            }
            #[inline]
            fn saturating_add(self, other: Self) -> Self {
                <$t>::saturating_add(self, other)
            }
            #[inline]
            fn saturating_sub(self, other: Self) -> Self {
                <$t>::saturating_sub(self, other)
            }
            #[inline]
            fn complement(self) -> Self {
                !self
            }
        }
    )*};
}

impl_coord!(u8, u16, u32, u64);

/// Evaluates `$body` with `$T` the narrowest coordinate type that holds the `u64` `$largest`.
///
/// `$T in [u8, u32]` compiles `$body` for those types only; the last takes whatever is left.
///
/// ```
/// use downset_core::with_narrowest;
///
/// assert_eq!(with_narrowest!(255, T => T::BITS), 8);
/// assert_eq!(with_narrowest!(256, T => T::BITS), 16);
/// assert_eq!(with_narrowest!(1 << 32, T => T::BITS), 64);
/// assert_eq!(with_narrowest!(256, T in [u8, u32] => T::BITS), 32);
/// ```
#[doc(hidden)]
#[macro_export]
macro_rules! with_narrowest {
    ($largest:expr, $T:ident => $body:expr) => {
        $crate::with_narrowest!($largest, $T in [u8, u16, u32, u64] => $body)
    };
    ($largest:expr, $T:ident in [$last:ty] => $body:expr) => {{
        type $T = $last;
        $body
    }};
    ($largest:expr, $T:ident in [$first:ty, $($wider:ty),+] => $body:expr) => {{
        let largest: u64 = $largest;
        if <$first as $crate::Coord>::from_u64(largest).is_some() {
            type $T = $first;
            $body
        } else {
            $crate::with_narrowest!(largest, $T in [$($wider),+] => $body)
        }
    }};
}
