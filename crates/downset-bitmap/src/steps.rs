//! Evenly spaced thresholds.

use downset_core::Coord;
use downset_core::internal::{sample, vec_bytes};
use downset_core::kernels::MAX_FEATURES;

/// The pairs of examples that judge a fit.
const PAIRS: usize = 96;

/// A value's level is how far it rises above the feature's base, times its slope. Only the
/// values up to the base are at level 0.
#[derive(Clone, Debug)]
pub(crate) struct Steps<T> {
    base: Vec<T>,
    /// The levels that one unit of a value is worth: at most 1.
    slope: Vec<f32>,
}

impl<T: Coord> Steps<T> {
    /// At most `count` levels between each feature's `base` and `high`. Writes the top level of each.
    /// Gives nothing if so many `examples` crowd into few levels that quantiles would do better.
    pub(crate) fn fit(
        examples: &[&[T]],
        base: Vec<T>,
        high: &[T],
        count: usize,
        tops: &mut [u8],
    ) -> Option<Self> {
        let mut slope = vec![0.0; base.len()];
        for (j, slope) in slope.iter_mut().enumerate() {
            *slope = ((count - 2) as f32 / rise(high[j], base[j]).max(1.0)).min(1.0);
        }
        let steps = Self { base, slope };

        let (mut ties, half) = ([0; MAX_FEATURES], examples.len() / 2);
        for i in sample(half, PAIRS) {
            let (a, b) = (examples[i], &examples[i + half][..high.len()]);
            let (ours, theirs) = (steps.levels(a), steps.levels(b));
            for j in 0..high.len().min(MAX_FEATURES) {
                ties[j] += u8::from(a[j] != b[j] && ours[j] == theirs[j]);
            }
        }
        let levels = steps.levels(high);
        for (j, top) in tops.iter_mut().enumerate() {
            *top = levels[j] + 1;
        }
        are_by_chance(&ties[..high.len()], half.min(PAIRS), count).then_some(steps)
    }

    #[inline(never)]
    fn levels(&self, v: &[T]) -> [u8; MAX_FEATURES] {
        let mut levels = [0; MAX_FEATURES];
        self.apply(v, &mut levels[..v.len()]);
        levels
    }

    /// Writes the levels of `features`. Rounding never makes a larger value a lower level.
    #[inline(always)]
    pub(crate) fn apply(&self, features: &[T], out: &mut [u8]) {
        /// Adding this rounds a small number to a whole one, in the low bits of the sum. A cast would
        /// not vectorise.
        const ROUND: f32 = (1 << 23) as f32;
        let steps = self.base.iter().zip(&self.slope);
        for ((&x, (&base, &slope)), out) in features.iter().zip(steps).zip(out) {
            let rise = rise(x, base);
            // `ceil` would be a call on the baseline instruction set.
            let level = rise * slope + if rise > 0.0 { 0.501 } else { 0.0 };
            *out = (if level < 255.0 { level } else { 255.0 } + ROUND).to_bits() as u8;
        }
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        vec_bytes(&self.base) + vec_bytes(&self.slope)
    }
}

/// Whether evenly spread values explain how often, in so many `pairs`, two values of each feature
/// shared one of `count` levels. Twice the expected ties in all, or three times in one feature, are
/// beyond chance.
#[inline(never)]
fn are_by_chance(ties: &[u8], pairs: usize, count: usize) -> bool {
    let (expected, ties) = (
        pairs as f32 / (count - 2) as f32,
        ties.iter().map(|&n| f32::from(n)),
    );
    ties.clone().sum::<f32>() <= 2.0 * expected * ties.len() as f32 + 4.0
        && ties.fold(0.0, f32::max) <= 3.0 * expected + 8.0
}

#[inline(always)]
fn rise<T: Coord>(x: T, base: T) -> f32 {
    match x.saturating_sub(base).to_u64() {
        rise if T::BITS <= 32 => rise as u32 as f32,
        rise => rise as f32,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fit(values: &[u64]) -> Option<(Steps<u64>, Vec<u8>)> {
        let examples: Vec<_> = values.chunks(1).collect();
        let high = values.iter().copied().max()?;
        let mut tops = vec![0];
        Some((
            Steps::fit(&examples, vec![0], &[high], 32, &mut tops)?,
            tops,
        ))
    }

    fn scattered() -> impl Iterator<Item = u64> {
        (1..400u64).map(|i| (i * i * i).wrapping_mul(0x9E37_79B9_7F4A_7C15))
    }

    #[test]
    fn levels_grow_with_values_over_the_whole_range() {
        let mut values: Vec<_> = scattered().map(|x| x >> 8).collect();
        let (steps, tops) = fit(&values).unwrap();
        values.extend([0, 1, 1 << 58, u64::MAX - 1, u64::MAX]);
        values.sort_unstable();
        let mut levels = vec![0; values.len()];
        for (x, level) in values.chunks(1).zip(levels.chunks_mut(1)) {
            steps.apply(x, level);
        }
        assert!(levels.is_sorted() && tops == [32]);
        assert_eq!(
            [levels[0], levels[1], levels[levels.len() - 1]],
            [0, 1, 255]
        );
    }

    #[test]
    fn crowded_values_are_left_to_quantiles() {
        let crowded = scattered().map(|x| x >> 40).chain([1 << 40]);
        assert!(fit(&crowded.collect::<Vec<_>>()).is_none());
    }
}
