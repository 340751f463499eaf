//! The lines that a query reads, and their order.

use downset_core::kernels::fearless_simd::{prelude::*, u8x32, u16x16, u64x4};
use downset_core::kernels::{LANES, MAX_FEATURES, Picks};

use crate::layout::{EMPTY, LEAD, LINE_BITS, LIVE, MOST_LINES, PerFeature};
use crate::table::Table;

impl Table {
    /// Picks the 32 lines that a query reads first, roughly the rarest first. Features that are 16
    /// apart compete, and the first 16 places go to the winners, of which each pair is ordered too.
    /// With up to 32 features every line gets a place. Such a tournament is nearly as good as a sort,
    /// and takes no branch. Returns `None` if some feature excludes every vector.
    #[inline(always)]
    pub(crate) fn lead<S: Simd, const ABOVE: bool>(
        &self,
        simd: S,
        features: &[u8],
    ) -> Option<Picks> {
        let last = self.lines as u16 - 1;
        // So few lines are all read at once, and ordering them would only delay the query.
        if features.len() <= LEAD / 2 {
            let (bytes, empty) = (
                u64x4::simd_from(simd, [load_u64(features), 0, 0, 0]),
                u16x16::splat(simd, 0),
            );
            let [lines, _] = self.keys::<S, ABOVE, false>(simd, bytes.bitcast(), 0)?;
            return Some(Picks::new([lines, empty], last));
        }
        let [low, high] = self.keys::<S, ABOVE, true>(simd, load_padded(simd, features, 0), 0)?;
        let (mut best, losers) = (low.max(high), low.min(high));
        for chunk in 1..chunks(features) {
            let [low, high] =
                self.keys::<S, ABOVE, true>(simd, load_padded(simd, features, chunk), chunk)?;
            best = best.max(low.max(high));
        }
        let ((low, high), line) = (best.split(), (MOST_LINES - 1) as u16);
        let best = low.max(high).combine(low.min(high));
        Some(Picks::new([best & line, losers & line], last))
    }

    /// The lines of a chunk of 32 features, for a query that has a [`lead`](Self::lead).
    #[inline(always)]
    pub(crate) fn lines_of<S: Simd, const ABOVE: bool>(
        &self,
        simd: S,
        features: &[u8],
        chunk: usize,
    ) -> Picks {
        let lines = self.keys::<S, ABOVE, false>(simd, load_padded(simd, features, chunk), chunk);
        Picks::new(
            lines.expect("no feature excludes every vector"),
            self.lines as u16 - 1,
        )
    }

    /// For each feature of a chunk, the number of the line to read, with its class of rarity in the
    /// high bits if `RANKED`. A feature that excludes no vector gets a line that changes nothing.
    /// Returns `None` if one excludes all.
    #[inline(always)]
    fn keys<S: Simd, const ABOVE: bool, const RANKED: bool>(
        &self,
        simd: S,
        bytes: u8x32<S>,
        chunk: usize,
    ) -> Option<[u16x16<S>; 2]> {
        let above_base = bytes.saturating_sub(load(simd, &self.base, chunk));
        let level = above_base.min(load(simd, &self.top, chunk));
        let floor = load(simd, &self.floor, chunk);
        let ceiling = load(simd, &self.ceiling, chunk);
        let (passes_all, passes_some, threshold) = match ABOVE {
            true => (level.simd_le(floor), level.simd_le(ceiling), level),
            false => (level.simd_ge(ceiling), level.simd_ge(floor), level + 1),
        };
        if passes_some.any_false() {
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

/// Up to eight bytes, then zeros.
#[inline(always)]
fn load_u64(bytes: &[u8]) -> u64 {
    let packed = match (bytes.first_chunk(), bytes.last_chunk()) {
        (Some(&head), Some(&tail)) => {
            let [head, tail] = [head, tail].map(|half| u64::from(u32::from_le_bytes(half)));
            head | tail << (8 * (bytes.len() - 4))
        }
        _ => bytes
            .iter()
            .rfold(0, |packed, &x| packed << 8 | u64::from(x)),
    };
    packed.to_le()
}

/// A chunk of at least eight `bytes`, with zeros past the end. The last one is put together in
/// registers: a load from a padded copy would have to wait for the stores.
#[inline(always)]
fn load_padded<S: Simd>(simd: S, bytes: &[u8], chunk: usize) -> u8x32<S> {
    let rest = &bytes[chunk * LANES..];
    if let Some(whole) = rest.first_chunk::<LANES>() {
        return u8x32::from_slice(simd, whole);
    }
    let (eights, odd) = rest.as_chunks::<8>();
    let end = u64::from_le_bytes(*bytes.last_chunk().expect("there are eight bytes"));
    let eight = |i: usize| u64::from_ne_bytes(eights[i]);
    let parts = match (eights.len(), (end >> 8 >> (56 - 8 * odd.len())).to_le()) {
        (0, last) => [last, 0, 0, 0],
        (1, last) => [eight(0), last, 0, 0],
        (2, last) => [eight(0), eight(1), last, 0],
        (_, last) => [eight(0), eight(1), eight(2), last],
    };
    u64x4::simd_from(simd, parts).bitcast()
}
