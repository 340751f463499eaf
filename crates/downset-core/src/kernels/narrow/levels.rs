//! How coordinates fit into narrow lanes.
//!
//! Coordinates of one or two bytes are their own *levels*. A wider one gets a level of two bytes that
//! grows with it: how far it lies above a base, shifted right if the values span too much.

use crate::Coord;

/// The highest level of a coordinate of four or eight bytes.
const TOP: u64 = u16::MAX as u64;

/// A map from values to levels. Every stored value lies within its range; a query need not.
#[derive(Clone, Debug)]
pub(super) enum Scale<T> {
    /// All coordinates have this base, and no shift. It needs no memory, and serves small values, and
    /// those near `MAX` that an upset makes of them.
    Common(T),
    /// Each coordinate has its own.
    Separate(Box<[Step<T>]>),
}

/// The levels of one coordinate.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step<T> {
    base: T,
    shift: u8,
}

/// How much the levels of a vector say about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fit {
    /// Levels compare as the values do.
    Exact,
    /// Different values may share a level.
    Rounded,
    /// Some value is out of range. The vector cannot be stored.
    Outside,
}

impl<T: Coord> Step<T> {
    /// The level of `x`, or a number above [`TOP`] if it has none.
    #[inline]
    pub(super) fn level(self, x: u64) -> u64 {
        let (rise, is_below) = x.overflowing_sub(self.base.to_u64());
        // Unless `T` has 64 bits, the difference itself is large if `x` is below.
        rise.wrapping_shr(self.shift.into()) | u64::from(T::BITS == 64 && is_below) << u16::BITS
    }

    /// The level of `x`, or the nearest one.
    #[inline]
    pub(super) fn nearest_level(self, x: u64) -> u64 {
        (x.saturating_sub(self.base.to_u64()) >> self.shift).min(TOP)
    }

    /// The value of a level, if nothing is shifted.
    #[inline]
    pub(super) fn value(self, level: u64) -> u64 {
        self.base.to_u64() + level
    }

    /// The step for values from `low` to `high`. It leaves room on both sides, so that values have to
    /// drift by a part of their span before a new one is needed.
    fn spanning([low, high]: [u64; 2]) -> Self {
        let shift = match high - low {
            // Exact levels are worth a narrower margin.
            span if span <= TOP / 4 * 3 => 0,
            span => (span.ilog2() + 3).min(T::BITS) - u16::BITS,
        };
        let margin = (TOP << shift).saturating_sub(high - low) / 2;
        let base = T::saturating_from_u64(low.saturating_sub(margin));
        let shift = shift as u8;
        Self { base, shift }
    }
}

/// Whether all `levels`, joined by OR, are within the range.
#[inline]
pub(super) fn are_in_range(levels: u64) -> bool {
    levels <= TOP
}

impl<T: Coord> Scale<T> {
    /// A scale for vectors between two `corners`, after an XOR with `flip`.
    pub(super) fn between(corners: [&[T]; 2], flip: u64) -> Self {
        if size_of::<T>() <= 2 {
            return Self::Common(T::ZERO);
        }
        let span = |j: usize| {
            let [a, b] = corners.map(|corner| corner[j].to_u64() ^ flip);
            [a.min(b), a.max(b)]
        };
        let (dim, highest) = (corners[0].len(), T::MAX.to_u64() - TOP);
        // Few sets of `u64` have small values, so no kernels are compiled for a common scale of those.
        if T::BITS == 32 && (0..dim).all(|j| span(j)[1] <= TOP) {
            Self::Common(T::ZERO)
        } else if T::BITS == 32 && (0..dim).all(|j| span(j)[0] >= highest) {
            Self::Common(T::saturating_from_u64(highest))
        } else {
            Self::Separate((0..dim).map(|j| Step::spanning(span(j))).collect())
        }
    }

    /// Whether every level stands for one value.
    pub(super) fn is_exact(&self) -> bool {
        match self {
            Self::Common(_) => true,
            Self::Separate(steps) => steps.iter().all(|step| step.shift == 0),
        }
    }

    /// The base of a common scale.
    #[inline]
    pub(super) fn base(&self) -> Option<u64> {
        match self {
            _ if size_of::<T>() <= 2 => Some(0),
            Self::Common(base) => Some(base.to_u64()),
            Self::Separate(_) => None,
        }
    }

    #[inline]
    pub(super) fn step(&self, coordinate: usize) -> Step<T> {
        let (base, shift) = (T::ZERO, 0);
        match *self {
            _ if size_of::<T>() <= 2 => Step { base, shift },
            Self::Common(base) => Step { base, shift },
            Self::Separate(ref steps) => steps[coordinate],
        }
    }

    /// Writes the levels of `v` after an XOR with `flip`. They mean nothing if it is outside.
    ///
    /// It is inlined so that the loops are unrolled where the dimension is a constant.
    #[inline(always)]
    pub(super) fn measure(&self, v: &[T], flip: u64, levels: &mut [T::Level]) -> Fit {
        let (levels, mut all, mut shifts) = (&mut levels[..v.len()], 0, 0);
        match self {
            Self::Separate(steps) if size_of::<T>() > 2 => {
                let steps = &steps[..v.len()];
                for j in 0..v.len() {
                    let level = steps[j].level(v[j].to_u64() ^ flip);
                    (levels[j], all) = (truncated(level), all | level);
                    shifts |= steps[j].shift;
                }
            }
            _ => {
                // The low 16 bits of this base are zeros, so a level need not wait for a subtraction.
                let base = self.step(0).base.to_u64();
                for j in 0..v.len() {
                    let x = v[j].to_u64() ^ flip;
                    (levels[j], all) = (truncated(x), all | x ^ base);
                }
            }
        }
        match shifts {
            _ if size_of::<T>() > 2 && !are_in_range(all) => Fit::Outside,
            0 => Fit::Exact,
            _ => Fit::Rounded,
        }
    }

    pub(super) fn heap_bytes(&self) -> usize {
        match self {
            Self::Common(_) => 0,
            Self::Separate(steps) => size_of_val(&**steps),
        }
    }
}

/// The low bits of `x`.
#[inline]
pub(super) fn truncated<L: Coord>(x: u64) -> L {
    L::saturating_from_u64(x & L::MAX.to_u64())
}
