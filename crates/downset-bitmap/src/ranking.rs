//! How rare each line is, so that a query can take its rarest lines first.

use std::slice::ChunksExact;

use downset_core::dispatch;
use downset_core::internal::sample;
use downset_core::kernels::{self, MAX_FEATURES};

use crate::layout::PerFeature;

/// The shares of the vectors, in percent, below which a line is one class rarer.
const CLASSES: [u32; 4] = [11, 25, 44, 70];

/// The vectors that are counted together. A table needs at least so many to be ranked.
pub(crate) const COUNTED: usize = 256;

#[derive(Clone, Debug)]
pub(crate) struct Ranking {
    /// The number of vectors when it was measured.
    pub(crate) made_at: usize,
    /// For the side below and the side above, and for each class, the levels past which a feature is
    /// in it. For the side below, levels are complemented, so that a higher one is more demanding.
    pub(crate) bounds: [[PerFeature; CLASSES.len()]; 2],
}

impl Ranking {
    /// Counts the bits of a sample of the `len` vectors. The lines of feature `j` follow `first[j]`, and
    /// those past `ceiling[j]` are empty.
    pub(crate) fn measure(
        lines: ChunksExact<'_, u32>,
        len: usize,
        first: &[u16],
        ceiling: &PerFeature,
    ) -> Self {
        let mut counts = vec![0; lines.len()];
        dispatch!(kernels::level(), _ => count_bits(lines, len, &mut counts));
        let live = counts[0];
        let [mut below, mut above] = [u8::MAX, 0].map(|none| [[none; MAX_FEATURES]; _]);
        for (feature, &first) in first.iter().enumerate() {
            let counts = &counts[usize::from(first) + 1..][..usize::from(ceiling[feature])];
            for (class, percent) in CLASSES.into_iter().enumerate() {
                let most = live * percent / 100;
                above[class][feature] = counts.partition_point(|&set| set > most) as u8;
                below[class][feature] = !(counts.partition_point(|&set| live - set <= most) as u8);
            }
        }
        Self {
            made_at: len,
            bounds: [below, above],
        }
    }
}

#[inline(always)]
fn count_bits(lines: ChunksExact<'_, u32>, len: usize, counts: &mut [u32]) {
    let live = lines
        .clone()
        .next()
        .expect("the first line is of the live vectors");
    for at in sample(len / COUNTED, 4).map(|part| part * 8) {
        let live = &live[at..at + 8];
        for (count, line) in counts.iter_mut().zip(lines.clone()) {
            for (word, live) in line[at..at + 8].iter().zip(live) {
                *count += (word & live).count_ones();
            }
        }
    }
}
