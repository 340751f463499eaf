//! The lines that a query reads, and their order.

use downset_core::kernels::fearless_simd::{prelude::*, u8x32, u16x16, u64x4};
use downset_core::kernels::{LANES, MAX_FEATURES, bits};

use crate::ranking::CLASSES;
use crate::table::{EMPTY, LIVE, PerFeature, Table, UNRANKED_WIDTH};

const CHUNKS: usize = MAX_FEATURES / LANES;

/// Lines of this total weight leave a survivor in about one span of ten. They are read before the
/// first test for zero, which is then well predicted.
const LEAD_WEIGHT: u32 = 54;
const MOST_LEADING: usize = 32;

pub(crate) struct Selection<'a> {
    /// The rarest lines.
    lead: [u16; MOST_LEADING],
    leading: usize,
    /// A line for each feature; where the query excludes nothing, one that changes nothing.
    lines: &'a mut [u16; MAX_FEATURES],
    len: usize,
    /// The features that exclude something and do not lead, until `rest` has dropped the others.
    open: [u32; CHUNKS],
    sparse: bool,
}

impl<'a> Selection<'a> {
    /// `lines` is kept apart, since clearing it with the rest would take a call to `memset`.
    #[inline(always)]
    pub(crate) fn new(lines: &'a mut [u16; MAX_FEATURES]) -> Self {
        Self {
            lead: [0; MOST_LEADING],
            leading: 0,
            lines,
            len: 0,
            open: [0; CHUNKS],
            sparse: false,
        }
    }

    /// Returns `false` if some feature excludes every vector.
    #[inline(always)]
    pub(crate) fn fill<S: Simd, const ABOVE: bool>(
        &mut self,
        simd: S,
        table: &Table,
        features: &[u8],
    ) -> bool {
        let chunks = features.len().div_ceil(LANES).min(CHUNKS);
        let rarity = (table.ranking.as_deref()).map(|r| if ABOVE { &r.above } else { &r.below });
        let mut classes = [[0; CHUNKS]; CLASSES.len()];
        let mut open_count = 0;
        for chunk in 0..chunks {
            let above_base =
                load_padded(simd, features, chunk).saturating_sub(load(simd, &table.base, chunk));
            let level = above_base.min(load(simd, &table.top, chunk));
            let (floor, ceiling) = (
                load(simd, &table.floor, chunk),
                load(simd, &table.ceiling, chunk),
            );
            let (passes_all, passes_some, threshold) = match ABOVE {
                true => (level.simd_le(floor), level.simd_le(ceiling), level),
                false => (level.simd_ge(ceiling), level.simd_ge(floor), level + 1),
            };
            if passes_some.any_false() {
                return false;
            }
            let open = !(passes_all.to_bitmask() as u32);
            self.open[chunk] = open;
            open_count += open.count_ones() as usize;

            let halves = passes_all.select(u8x32::splat(simd, 0), threshold).widen();
            for (half, threshold) in [halves.0, halves.1].into_iter().enumerate() {
                let at = chunk * LANES + half * 16;
                let line = u16x16::from_slice(simd, &table.first[at..at + 16]) + threshold;
                let neutral = u16x16::splat(simd, if ABOVE { LIVE } else { EMPTY });
                let line = threshold.simd_eq(0).select(neutral, line);
                line.store_slice(&mut self.lines[at..at + 16]);
            }
            if let Some(rarity) = rarity {
                let demand = if ABOVE { level } else { !level };
                for (class, bounds) in classes.iter_mut().zip(&rarity.bounds) {
                    class[chunk] = !(demand.simd_le(load(simd, bounds, chunk)).to_bitmask() as u32);
                }
            }
        }
        self.len = features.len();

        if let Some(rarity) = rarity {
            let (mut weight, mut leading) = (0, 0);
            'lead: for class in &classes {
                for (chunk, (class, open)) in
                    class.iter().zip(&mut self.open).enumerate().take(chunks)
                {
                    for lane in bits(class & *open) {
                        let line = self.lines[(chunk * LANES + lane) % MAX_FEATURES];
                        self.lead[leading % MOST_LEADING] = line;
                        *open &= !(1 << lane);
                        leading += 1;
                        weight += u32::from(rarity.weights[usize::from(line)]);
                        if weight >= LEAD_WEIGHT || leading == MOST_LEADING {
                            break 'lead;
                        }
                    }
                }
            }
            self.leading = leading;
            open_count -= leading;
        } else if features.len() <= UNRANKED_WIDTH {
            self.lead[..UNRANKED_WIDTH].copy_from_slice(&self.lines[..UNRANKED_WIDTH]);
            (self.leading, self.len) = (features.len(), 0);
        }
        // Dropping the lines that change nothing pays if they are more than three in five.
        self.sparse = open_count * 5 < self.len * 2;
        true
    }

    #[inline(always)]
    pub(crate) fn lead(&self) -> &[u16] {
        &self.lead[..self.leading]
    }

    /// The other lines. Most queries never get to them.
    #[inline(always)]
    pub(crate) fn rest(&mut self) -> &[u16] {
        if self.sparse {
            let mut len = 0;
            for (chunk, &open) in self.open.iter().enumerate().take(self.len.div_ceil(LANES)) {
                for lane in bits(open) {
                    self.lines[len % MAX_FEATURES] =
                        self.lines[(chunk * LANES + lane) % MAX_FEATURES];
                    len += 1;
                }
            }
            (self.len, self.sparse) = (len, false);
        }
        &self.lines[..self.len]
    }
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
