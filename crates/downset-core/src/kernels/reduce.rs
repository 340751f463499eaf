//! Kernels that summarise vectors.

use fearless_simd::prelude::*;

use super::columns::MAX_FEATURES;
use super::register::Register;
use crate::Coord;

/// The number of groups that [`fold`](super::fold) makes.
pub const FOLD: usize = MAX_FEATURES / 2;

/// Sums in lanes of twice the width, in runs short enough not to overflow them.
macro_rules! sum {
    ($name:ident, $t:ty, $double:ty, $run:expr) => {
        #[inline(always)]
        pub(super) fn $name(v: &[$t]) -> u128 {
            let mut total = 0;
            for run in v.chunks($run) {
                let mut sum: $double = 0;
                for &x in run {
                    sum += <$double>::from(x);
                }
                total += u128::from(sum);
            }
            total
        }
    };
}

sum!(sum_u8, u8, u16, 256);
sum!(sum_u16, u16, u32, 1 << 16);
sum!(sum_u32, u32, u64, 1 << 30);
sum!(sum_u64, u64, u128, 1 << 30);

#[inline(always)]
pub(super) fn count_greater<S: Simd, T: Coord>(simd: S, a: &[T], b: &[T]) -> usize {
    let step = T::V256::<S>::LEN;
    let (mut a, mut b, mut count) = (a.chunks_exact(step), b.chunks_exact(step), 0);
    for (x, y) in a.by_ref().zip(b.by_ref()) {
        let greater = T::V256::<S>::from_slice(simd, x).simd_gt(T::V256::<S>::from_slice(simd, y));
        count += greater.to_bitmask().count_ones() as usize;
    }
    let rest = a.remainder().iter().zip(b.remainder());
    count + rest.filter(|(x, y)| x > y).count()
}

#[inline(always)]
pub(super) fn enclose<T: Coord>(v: &[T], low: &mut [T], high: &mut [T]) {
    let (low, high) = (&mut low[..v.len()], &mut high[..v.len()]);
    for i in 0..v.len() {
        (low[i], high[i]) = (v[i].min(low[i]), v[i].max(high[i]));
    }
}

#[inline(always)]
pub(super) fn fold<S: Simd, T: Coord>(
    simd: S,
    v: &[T],
    typical: &[T],
    out: &mut [T; MAX_FEATURES],
) {
    let (rise, fall) = out.split_at_mut(FOLD);
    let (rounds, rest) = v.as_chunks::<FOLD>();
    let (typical, typical_rest) = typical.as_chunks::<FOLD>();
    let step = T::V512::<S>::LEN;
    for at in (0..FOLD).step_by(step) {
        let mut up = T::V512::<S>::splat(simd, T::ZERO);
        let mut down = T::V512::<S>::splat(simd, T::MAX);
        for (x, t) in rounds.iter().zip(typical) {
            let x = T::V512::<S>::from_slice(simd, &x[at..at + step]);
            let t = T::V512::<S>::from_slice(simd, &t[at..at + step]);
            up = up.plus(x.minus(t));
            down = down.minus(t.minus(x));
        }
        up.store_slice(&mut rise[at..at + step]);
        down.store_slice(&mut fall[at..at + step]);
    }
    for (((&x, &t), up), down) in rest.iter().zip(typical_rest).zip(rise).zip(fall) {
        *up = up.saturating_add(x.saturating_sub(t));
        *down = down.saturating_sub(t.saturating_sub(x));
    }
}
