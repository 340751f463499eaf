//! The lines that a query reads, and their order.

use downset_core::kernels::fearless_simd::{prelude::*, u8x32, u16x16, u64x4};
use downset_core::kernels::{LANES, MAX_FEATURES};

use crate::table::{EMPTY, LIVE, PerFeature, Table};

/// The lines that a query reads first.
pub(crate) const LEAD: usize = 16;
pub(crate) type Lead = [[u16; LEAD]; 2];

/// A key is a line's number in these low bits, and above them its class of rarity.
const LINE_BITS: u32 = 13;
pub(crate) const MOST_LINES: usize = 1 << LINE_BITS;

impl Table {
    /// The rarest line among every 16th feature, the rarer of each two first, and then 16 more lines.
    /// For up to 32 features, that is all their lines. A tournament takes no branch, unlike a sort, and
    /// is nearly as good. Gives nothing if some feature excludes every vector.
    #[inline(always)]
    pub(crate) fn lead<S: Simd, const ABOVE: bool>(
        &self,
        simd: S,
        features: &[u8],
    ) -> Option<Lead> {
        let [mut best, mut losers] = [u16x16::splat(simd, 0); 2];
        for chunk in 0..chunks(features).max(1) {
            let [low, high] = self.keys::<S, ABOVE, true>(simd, features, chunk)?;
            (best, losers) = (best.max(low.max(high)), low.min(high));
        }
        let ((low, high), line) = (best.split(), (MOST_LINES - 1) as u16);
        let best = low.max(high).combine(low.min(high));
        Some([(best & line).into(), (losers & line).into()])
    }

    /// The lines of a chunk of 32 features, for a query that has a [`lead`](Self::lead).
    #[inline(always)]
    pub(crate) fn lines_of<S: Simd, const ABOVE: bool>(
        &self,
        simd: S,
        features: &[u8],
        chunk: usize,
    ) -> [u16; LANES] {
        let lines = self.keys::<S, ABOVE, false>(simd, features, chunk);
        let [low, high] = lines.expect("no feature excludes every vector");
        low.combine(high).into()
    }

    /// The key of each feature of a chunk, with a class only if `RANKED`. Where the query excludes
    /// nothing, it is a line that changes nothing.
    #[inline(always)]
    fn keys<S: Simd, const ABOVE: bool, const RANKED: bool>(
        &self,
        simd: S,
        features: &[u8],
        chunk: usize,
    ) -> Option<[u16x16<S>; 2]> {
        let above_base =
            load_padded(simd, features, chunk).saturating_sub(load(simd, &self.base, chunk));
        let level = above_base.min(load(simd, &self.top, chunk));
        let floor = load(simd, &self.floor, chunk);
        let ceiling = load(simd, &self.ceiling, chunk);
        let (passes_all, passes_some, threshold) = match ABOVE {
            true => (level.simd_le(floor), level.simd_le(ceiling), level),
            false => (level.simd_ge(ceiling), level.simd_ge(floor), level + 1),
        };
        if RANKED && passes_some.any_false() {
            return None;
        }
        let zero = u8x32::splat(simd, 0);
        let mut class = zero;
        if RANKED && let Some(ranking) = &self.ranking {
            let demand = if ABOVE { level } else { !level };
            for bounds in &ranking.bounds[usize::from(ABOVE)] {
                class += demand.saturating_sub(load(simd, bounds, chunk)).min(1);
            }
        }
        let (thresholds, classes) = (passes_all.select(zero, threshold).widen(), class.widen());
        let (mut keys, classes) = ([thresholds.0, thresholds.1], [classes.0, classes.1]);
        let neutral = u16x16::splat(simd, if ABOVE { LIVE } else { EMPTY });
        for half in 0..2 {
            let first = &self.first.as_chunks::<16>().0[2 * chunk + half];
            let key = (u16x16::from_slice(simd, first) + keys[half]) | (classes[half] << LINE_BITS);
            keys[half] = keys[half].simd_eq(0).select(neutral, key);
        }
        Some(keys)
    }
}

#[inline(always)]
pub(crate) fn chunks(features: &[u8]) -> usize {
    features.len().min(MAX_FEATURES).div_ceil(LANES)
}

#[inline(always)]
fn load<S: Simd>(simd: S, bytes: &PerFeature, chunk: usize) -> u8x32<S> {
    u8x32::from_slice(simd, &bytes.as_chunks::<LANES>().0[chunk])
}

/// A chunk of `bytes`, with zeros past the end. The last one is put together in registers: a load
/// from a padded copy would have to wait for the stores.
#[inline(always)]
fn load_padded<S: Simd>(simd: S, bytes: &[u8], chunk: usize) -> u8x32<S> {
    let rest = &bytes[chunk * LANES..];
    if let Some(whole) = rest.first_chunk::<LANES>() {
        return u8x32::from_slice(simd, whole);
    }
    let (words, odd) = rest.as_chunks::<8>();
    let last = match bytes.last_chunk::<8>() {
        Some(&end) => u64::from_le_bytes(end) >> 8 >> (56 - 8 * odd.len()),
        None => odd.iter().rfold(0, |word, &x| word << 8 | u64::from(x)),
    };
    let word = |i: usize| u64::from_ne_bytes(words[i]);
    let words = match (words.len(), last.to_le()) {
        (0, last) => [last, 0, 0, 0],
        (1, last) => [word(0), last, 0, 0],
        (2, last) => [word(0), word(1), last, 0],
        (_, last) => [word(0), word(1), word(2), last],
    };
    u64x4::simd_from(simd, words).bitcast()
}
