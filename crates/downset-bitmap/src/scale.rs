//! The scale, which turns features of any width into the one-byte levels that the table stores.

use downset_core::Coord;
use downset_core::dispatch;
use downset_core::internal::{Rows, parallel, sample, vec_bytes};
use downset_core::kernels::fearless_simd::prelude::*;
use downset_core::kernels::{self, MAX_FEATURES};

use crate::layout::{MOST_EXACT, PerFeature};
use crate::steps::Steps;
use crate::table::Table;

/// Thresholds come in whole runs of this length.
const RUN: usize = 32;
/// A cut is found by testing the starts of up to four runs, and then one run.
const MOST_CUTS: usize = 4 * RUN;

/// The examples that are sorted for each quantile: enough to place it roughly.
const VALUES_PER_CUT: usize = 4;

/// The lines that a feature may take on average: two bytes a vector.
const LINES_PER_FEATURE: usize = 16;

/// With few features, each needs more levels. So a large set may always take this many lines in all.
const LEAST_BUDGET: usize = 640;

/// With up to this many features, each may have [`MOST_CUTS`] thresholds. With more, one run for each
/// is enough to tell vectors apart.
const FINE_WIDTH: usize = 16;

/// A level with fewer vectors than this saves too few checks to pay for its line.
const VECTORS_PER_LEVEL: usize = 16;

#[derive(Clone, Debug)]
enum Thresholds<T> {
    /// Each value above the feature's base has a level of its own, up to the top level. Bytes then need
    /// no conversion, which makes a Petri net's search 1.4 times faster.
    Consecutive(Vec<T>),
    /// Evenly spaced thresholds. Applying them takes a multiplication and no search, which makes most
    /// operations a tenth to a quarter faster than with cuts.
    Even(Steps<T>),
    /// Thresholds at quantiles: a rising row for each feature, padded with the type's maximum. With
    /// outliers, even steps would put nearly all values on one level, and be up to a hundred times
    /// slower.
    Cuts(Rows<T>),
}

/// Levels grow with values. Each feature has a threshold at the least value seen and one past the
/// greatest, so the index also tells apart the values that the sample did not show.
#[derive(Clone, Debug)]
pub(crate) struct Scale<T> {
    thresholds: Thresholds<T>,
    tops: Vec<u8>,
}

impl<T: Coord> Scale<T> {
    /// A scale for about `len` feature vectors like `examples`.
    pub(crate) fn fit(examples: &[&[T]], len: usize) -> Self {
        let [mut base, high] = kernels::corners(examples);
        let mut tops = vec![0; base.len()];
        for (i, base) in base.iter_mut().enumerate() {
            *base = base.saturating_sub(T::ONE);
            let span = high[i].saturating_add(T::ONE).saturating_sub(*base);
            tops[i] = u8::saturating_from_u64(span.to_u64());
        }
        let thresholds = match levels_per_feature(&tops, len) {
            None => Thresholds::Consecutive(base),
            Some(count) => match Steps::fit(examples, base, &high, count, &mut tops) {
                Some(steps) => Thresholds::Even(steps),
                None => Thresholds::Cuts(cuts(examples, &high, count, &mut tops)),
            },
        };
        Self { thresholds, tops }
    }

    /// An empty table for this scale's bytes, of vectors with `dim` coordinates.
    pub(crate) fn table(&self, dim: usize) -> Table {
        let base = match &self.thresholds {
            Thresholds::Consecutive(base) => T::as_u8(base),
            Thresholds::Even(_) | Thresholds::Cuts(_) => None,
        };
        let mut table = Table::new(base.unwrap_or(&[]), &self.tops, dim);
        if let (Thresholds::Consecutive(base), ..=MOST_EXACT) = (&self.thresholds, dim) {
            // Level 0 stands for all values up to the base, which is a single one only if that is 0.
            let least = |j: usize| u8::from(base.get(j).is_some_and(|&x| x > T::ZERO));
            table.exact_from = Some(std::array::from_fn(least));
        }
        table
    }

    /// The features themselves, if they are bytes that the table only has to take the base off.
    #[inline]
    pub(crate) fn as_bytes<'a>(&self, features: &'a [T]) -> Option<&'a [u8]> {
        T::as_u8(features).filter(|_| matches!(self.thresholds, Thresholds::Consecutive(_)))
    }

    #[inline]
    pub(crate) fn bytes<'a>(
        &self,
        features: &'a [T],
        buffer: &'a mut Option<PerFeature>,
    ) -> &'a [u8] {
        if let Some(bytes) = self.as_bytes(features) {
            return bytes;
        }
        let out = &mut buffer.get_or_insert([0; MAX_FEATURES])[..features.len()];
        self.convert(features, out);
        out
    }

    #[inline(never)]
    fn convert(&self, features: &[T], out: &mut [u8]) {
        dispatch!(kernels::level(), simd => match &self.thresholds {
            Thresholds::Consecutive(base) => subtract(features, base, out),
            Thresholds::Even(steps) => steps.apply(features, out),
            Thresholds::Cuts(cuts) => count_cuts(simd, features, cuts, out),
        });
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        vec_bytes(&self.tops)
            + match &self.thresholds {
                Thresholds::Consecutive(base) => vec_bytes(base),
                Thresholds::Even(steps) => steps.heap_bytes(),
                Thresholds::Cuts(cuts) => cuts.heap_bytes(),
            }
    }
}

/// How many levels a feature may have, or `None` if there are lines enough for all its `tops`.
#[inline(never)]
fn levels_per_feature(tops: &[u8], len: usize) -> Option<usize> {
    let (width, lines) = (tops.len(), tops.iter().map(|&top| usize::from(top)));
    let budget = (LINES_PER_FEATURE * width).max(LEAST_BUDGET.min(4 * len));
    if lines.clone().sum::<usize>() <= budget && !tops.contains(&u8::MAX) {
        return None;
    }
    // Features with few values leave their share of the lines to the others.
    let coarse = lines.filter(|&top| top <= LINES_PER_FEATURE);
    let share = (budget - coarse.clone().sum::<usize>()) / (width - coarse.count());
    let most = if width <= FINE_WIDTH { MOST_CUTS } else { RUN };
    Some(share.min(most).min(4 + len / VECTORS_PER_LEVEL))
}

/// Up to `count` thresholds for each feature, at quantiles. Writes their numbers to `tops`.
fn cuts<T: Coord>(examples: &[&[T]], high: &[T], count: usize, tops: &mut [u8]) -> Rows<T> {
    let count = if count > RUN {
        count / RUN * RUN
    } else {
        count
    };
    let mut cuts = Rows::filled(count.next_multiple_of(RUN), high.len(), T::MAX);
    for (feature, top) in tops.iter_mut().enumerate() {
        let (row, past) = (cuts.get_mut(feature), high[feature].saturating_add(T::ONE));
        let value = &|i: usize| examples[i][feature].to_u64();
        let cut = &mut |i: usize, x| row[i] = T::saturating_from_u64(x);
        *top = quantiles(examples.len(), value, past.to_u64(), count, cut);
    }
    cuts
}

/// Gives `cut` up to `count` distinct positive thresholds for `len` values, ending with `past`, and
/// returns their number. A value that fills several quantiles is followed by its successors.
#[inline(never)]
fn quantiles(
    len: usize,
    value: &dyn Fn(usize) -> u64,
    past: u64,
    count: usize,
    cut: &mut dyn FnMut(usize, u64),
) -> u8 {
    let (mut sorted, some) = (
        [0; VALUES_PER_CUT * MOST_CUTS],
        sample(len, VALUES_PER_CUT * count),
    );
    let sorted = &mut sorted[..some.len()];
    sorted.iter_mut().zip(some).for_each(|(x, i)| *x = value(i));
    parallel::sort_u64(sorted);
    let (mut made, mut last, steps) = (0, 0, count - 1);
    let wanted = (0..steps).map(|i| sorted[i * sorted.len() / steps]);
    for value in wanted.chain([past]) {
        if last >= past {
            break;
        }
        last = value.max(last + 1);
        cut(made, last);
        made += 1;
    }
    made as u8
}

#[inline(always)]
fn subtract<T: Coord>(features: &[T], base: &[T], out: &mut [u8]) {
    for ((x, &base), out) in features.iter().zip(base).zip(out) {
        *out = x.saturating_sub(base).min(T::from(u8::MAX)).to_u64() as u8;
    }
}

#[inline(always)]
fn count_cuts<S: Simd, T: Coord>(simd: S, features: &[T], cuts: &Rows<T>, out: &mut [u8]) {
    for ((&x, cuts), out) in features.iter().zip(cuts.iter()).zip(out) {
        // Only the last run that starts at or below the value needs counting.
        let runs = cuts.as_chunks::<RUN>().0;
        let starts_below = |run: usize| usize::from(runs.get(run).is_some_and(|run| run[0] <= x));
        let passed = starts_below(1) + starts_below(2) + starts_below(3);
        let (x, mut reached) = (T::V256::<S>::splat(simd, x), (passed * RUN) as u32);
        for part in runs[passed].chunks_exact(T::V256::<S>::LEN) {
            let below = T::V256::<S>::from_slice(simd, part).simd_le(x);
            reached += below.to_bitmask().count_ones();
        }
        *out = reached as u8;
    }
}
