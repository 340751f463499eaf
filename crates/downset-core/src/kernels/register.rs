//! The operations that the kernels need on a register of any width.

use std::ops::BitOrAssign;

use fearless_simd::{Simd, SimdBase, SimdInt};

/// A vector of unsigned lanes. Requiring `SimdInt` itself would put that crate's operators into the
/// public bounds of [`Coord`](crate::Coord).
pub trait Register<S: Simd>: SimdBase<S> + BitOrAssign {
    /// Lane-wise saturating addition.
    fn plus(self, other: Self) -> Self;
    /// Lane-wise saturating subtraction.
    fn minus(self, other: Self) -> Self;
    /// Bitwise exclusive or.
    fn xor(self, other: Self) -> Self;
}

impl<S: Simd, V: SimdInt<S>> Register<S> for V {
    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        self.saturating_add(other)
    }

    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        self.saturating_sub(other)
    }

    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        self ^ other
    }
}
