//! How rare each line is, so that a query can take its rarest lines first. That makes insertion into
//! large maps and sets of 12 to 16 dimensions up to a fifth faster.

use std::slice::ChunksExact;

use downset_core::dispatch;
use downset_core::internal::sample;
use downset_core::kernels::{self, MAX_FEATURES};

use crate::layout::PerFeature;

/// A line rises by one class of rarity for each of these shares of the vectors, in percent, that it
/// stays under.
const CLASSES: [u32; 4] = [11, 25, 44, 70];

/// The vectors that are counted together. A table needs at least so many to be ranked.
pub(crate) const COUNTED: usize = 256;

#[derive(Clone, Debug)]
pub(crate) struct Ranking {
    /// The number of vectors when it was measured.
    pub(crate) made_at: usize,
    /// For the side below and the side above, for each class and for each feature, the level past which
    /// a query's line is at least that rare. For the side below the levels are complemented, so that on
    /// both sides a higher one excludes more.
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
