//! How rare each line is, so that a query can take its rarest lines first.

use downset_core::dispatch;
use downset_core::internal::sample;
use downset_core::kernels::{self, MAX_FEATURES};

use crate::table::{PerFeature, Table};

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
    /// Counts the bits of a sample of the vectors.
    pub(crate) fn measure(table: &Table) -> Self {
        let mut counts = vec![0; table.lines];
        dispatch!(kernels::level(), _ => count_bits(table, &mut counts));
        let live = counts[0];
        let [mut below, mut above] = [u8::MAX, 0].map(|none| [[none; MAX_FEATURES]; _]);
        for feature in 0..table.width {
            let first = usize::from(table.first[feature]) + 1;
            let counts = &counts[first..][..usize::from(table.ceiling[feature])];
            for (class, percent) in CLASSES.into_iter().enumerate() {
                let most = live * percent / 100;
                above[class][feature] = counts.partition_point(|&set| set > most) as u8;
                below[class][feature] = !(counts.partition_point(|&set| live - set <= most) as u8);
            }
        }
        Self {
            made_at: table.indexed,
            bounds: [below, above],
        }
    }
}

#[inline(always)]
fn count_bits(table: &Table, counts: &mut [u32]) {
    let parts = sample(table.indexed / COUNTED, 4).map(|part| part * 8);
    for at in parts {
        let live = &table.words[at..at + 8];
        for (count, line) in counts
            .iter_mut()
            .zip(table.words.chunks_exact(table.stride))
        {
            for (word, live) in line[at..at + 8].iter().zip(live) {
                *count += (word & live).count_ones();
            }
        }
    }
}
