//! A few strong rows from a sample. They rule out most of a typical table before it is sorted.
//!
//! The sets have filters of their own, but with those the front of 1,000 to 100,000 random rows in two
//! or three columns takes 1.7 to 8 times as long.

use downset_core::kernels::fearless_simd::prelude::*;
use downset_core::kernels::fearless_simd::u64x8;
use downset_core::{dispatch, kernels};

use crate::Columns;
use crate::points::Source;
use crate::sort::Sorter;

/// The rows that are tested at once.
pub(crate) const GROUP: usize = 8;

/// Sorting a smaller table takes less time than choosing pivots for it.
const MIN_ROWS: usize = 128;

/// One row in so many is sampled, within these bounds.
const SAMPLE_STEP: usize = 16;
const MIN_SAMPLE: usize = 2 * GROUP;
const MAX_SAMPLE: usize = 512 * GROUP;

/// The most rows of the sample that are tried, and how many may fail before that stops.
const MAX_CANDIDATES: usize = 48;
const MAX_FAILURES: usize = 8;

/// A pivot pays if it rules out one more row in so many.
const WORTHWHILE: usize = 256;

/// The keys of the pivots, row after row.
pub(crate) struct Pivots(Vec<u64>);

impl Pivots {
    /// `None` if no row of the sample is worth the comparisons.
    pub(crate) fn choose(source: &dyn Source) -> Option<Self> {
        if source.rows() < MIN_ROWS {
            return None;
        }
        let size = (source.rows() / SAMPLE_STEP).clamp(MIN_SAMPLE, MAX_SAMPLE) / GROUP * GROUP;
        let mut sample = vec![vec![0; size]; source.dim()];
        for (column, keys) in sample.iter_mut().enumerate() {
            // A NaN is ignored here. It is reported when the whole table is loaded.
            source.load(column, 0, source.rows() / size, keys);
        }

        let (mut pivots, mut kept) = (Self(Vec::new()), Vec::with_capacity(size));
        let mut ruled_out = vec![false; size];
        let (mut left, mut failures) = (size, 0);
        for row in by_strength(&sample).take(MAX_CANDIDATES.min(size / 4)) {
            if ruled_out[row] {
                continue;
            }
            let candidate = Self(sample.iter().map(|keys| keys[row]).collect());
            candidate.survivors(&sample, size, &mut kept);
            kept.retain(|&row| !ruled_out[row]);
            if left - kept.len() > size / WORTHWHILE {
                pivots.0.extend(candidate.0);
                ruled_out.fill(true);
                kept.iter().for_each(|&row| ruled_out[row] = false);
                left = kept.len();
            } else {
                failures += 1;
                if pivots.0.is_empty() || failures == MAX_FAILURES {
                    break;
                }
            }
        }
        (!pivots.0.is_empty()).then_some(pivots)
    }

    /// Lists in `kept` those of the first `len` rows that no pivot rules out. The columns are
    /// padded to whole groups.
    pub(crate) fn survivors(&self, columns: &Columns, len: usize, kept: &mut Vec<usize>) {
        kept.clear();
        dispatch!(kernels::level(), simd => survivors(simd, &self.0, columns, len, kept));
        kept.truncate(kept.partition_point(|&row| row < len));
    }
}

/// The rows of `sample`, first those that would dominate most if the columns were independent.
fn by_strength(sample: &Columns) -> impl Iterator<Item = usize> {
    let size = sample[0].len();
    let rows: Vec<u32> = (0..size as u32).collect();
    let mut shares = vec![1.0f64; size];
    let (mut sorter, unit) = (Sorter::default(), 1.0 / size as f64);
    for keys in sample {
        for (place, row) in sorter.by_keys(keys, &rows).enumerate() {
            shares[row] *= (size - place) as f64 * unit;
        }
    }
    // Positive floats are ordered as their bits are.
    let item = |&row: &u32| !shares[row as usize].to_bits() >> 32 << 32 | u64::from(row);
    let mut items: Vec<u64> = rows.iter().map(item).collect();
    items.sort_unstable();
    items.into_iter().map(|item| item as u32 as usize)
}

/// A pivot rules out only rows that are strictly worse in the first column. So it never rules out itself
/// or an equal row, and no test for those is needed.
#[inline(always)]
fn survivors<S: Simd>(
    simd: S,
    pivots: &[u64],
    columns: &Columns,
    len: usize,
    kept: &mut Vec<usize>,
) {
    let (first, others) = columns
        .split_first()
        .expect("a table with rows has columns");
    for start in (0..len).step_by(GROUP) {
        let group = start..start + GROUP;
        let first = u64x8::from_slice(simd, &first[group.clone()]);
        let mut alive = (1 << GROUP) - 1;
        for pivot in pivots.chunks_exact(columns.len()) {
            let mut worse = u64x8::splat(simd, pivot[0]).simd_lt(first);
            for (&bound, keys) in pivot[1..].iter().zip(others) {
                let keys = u64x8::from_slice(simd, &keys[group.clone()]);
                worse &= u64x8::splat(simd, bound).simd_le(keys);
            }
            alive &= !worse.to_bitmask() as u32;
            if alive == 0 {
                break;
            }
        }
        kept.extend(kernels::bits(alive).map(|lane| start + lane));
    }
}
