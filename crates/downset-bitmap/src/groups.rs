//! Writing groups of 32 vectors into the lines of a table.

use downset_core::dispatch;
use downset_core::internal::parallel;
use downset_core::kernels::fearless_simd::{prelude::*, u8x16, u8x32};
use downset_core::kernels::{self, LANES, MAX_FEATURES};

use crate::table::PerFeature;

/// The features that are transposed at once.
pub(crate) const TILE: usize = 16;

/// Whole groups of vectors, and the layout of the table that they go into.
pub(crate) struct Groups<'a> {
    /// The vectors, `pitch` bytes apart.
    pub(crate) bytes: &'a [u8],
    pub(crate) pitch: usize,
    /// The word of each line that the first group makes.
    pub(crate) word: usize,
    pub(crate) stride: usize,
    pub(crate) base: &'a PerFeature,
    pub(crate) top: &'a PerFeature,
    pub(crate) first: &'a [u16; MAX_FEATURES],
}

/// The bounds and the lines of consecutive features, from `start` on.
pub(crate) struct Part<'a> {
    pub(crate) start: usize,
    pub(crate) floor: &'a mut [u8],
    pub(crate) ceiling: &'a mut [u8],
    pub(crate) words: &'a mut [u32],
}

impl Groups<'_> {
    /// Threads share the work by feature, since no two features have a line in common.
    pub(crate) fn write(&self, part: Part<'_>) {
        let features = part.floor.len();
        let items = || {
            part.words.len() / self.stride * self.bytes.len()
                / self.pitch
                / LANES
                / parallel::STEPS_PER_ITEM
        };
        if features < TILE / 2 || self.bytes.len() == LANES * self.pitch || !parallel::pays(items())
        {
            return dispatch!(kernels::level(), simd => self.write_part(simd, part));
        }
        let items = items();
        let half = match features {
            ..=TILE => features / 2,
            _ => (features / 2).next_multiple_of(TILE),
        };
        let lines = usize::from(self.first[part.start + half] - self.first[part.start]);
        let floor = part.floor.split_at_mut(half);
        let ceiling = part.ceiling.split_at_mut(half);
        let words = part.words.split_at_mut(lines * self.stride);
        let halves = [
            (part.start, floor.0, ceiling.0, words.0),
            (part.start + half, floor.1, ceiling.1, words.1),
        ];
        parallel::both(items, halves, &|(start, floor, ceiling, words)| {
            self.write(Part {
                start,
                floor,
                ceiling,
                words,
            })
        });
    }

    /// Turns each group by feature, so that one comparison makes a word of a line. It takes all
    /// groups for one tile before the next, which keeps that tile's lines in the cache.
    #[inline(always)]
    fn write_part<S: Simd>(&self, simd: S, part: Part<'_>) {
        let Self { pitch, stride, .. } = *self;
        let Part {
            start,
            floor,
            ceiling,
            words,
        } = part;
        let end = (start + floor.len()).min(MAX_FEATURES);
        for tile in (start / TILE * TILE..end).step_by(TILE) {
            for (group, word) in self.bytes.chunks(LANES * pitch).zip(self.word..) {
                let low = transpose(simd, &group[tile..], pitch);
                let high = transpose(simd, &group[TILE * pitch + tile..], pitch);
                for j in tile.max(start)..end.min(tile + TILE) {
                    let column: u8x32<S> = low[j % TILE].combine(high[j % TILE]);
                    let levels = column.saturating_sub(self.base[j]).min(self.top[j]);
                    let (floor, ceiling) = (&mut floor[j - start], &mut ceiling[j - start]);
                    if levels.simd_ge(*floor).any_false() {
                        *floor = levels.reduce_min();
                    }
                    if levels.simd_le(*ceiling).any_false() {
                        *ceiling = levels.reduce_max();
                    }
                    let mut at = usize::from(self.first[j] - self.first[start]) * stride + word;
                    let mut level = u8x32::splat(simd, 0);
                    for _ in 0..*ceiling {
                        level += 1;
                        words[at] = levels.simd_ge(level).to_bitmask() as u32;
                        at += stride;
                    }
                }
            }
        }
    }
}

/// The columns of the square of bytes whose rows start `pitch` apart.
#[inline(always)]
fn transpose<S: Simd>(simd: S, bytes: &[u8], pitch: usize) -> [u8x16<S>; TILE] {
    let mut rows = [u8x16::splat(simd, 0); TILE];
    for (i, row) in rows.iter_mut().enumerate() {
        *row = u8x16::from_slice(simd, &bytes[i * pitch..][..TILE]);
    }
    // Each perfect shuffle rotates the bits of a byte's position by one.
    for _ in 0..TILE.ilog2() {
        let before = rows;
        for i in 0..TILE / 2 {
            (rows[2 * i], rows[2 * i + 1]) = before[i].interleave(before[i + TILE / 2]);
        }
    }
    rows
}
