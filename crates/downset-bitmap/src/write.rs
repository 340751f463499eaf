//! Writing the staged vectors into the lines of a table, in groups of 32.

use downset_core::dispatch;
use downset_core::kernels::fearless_simd::{prelude::*, u8x16, u8x32};
use downset_core::kernels::{self, LANES};

use crate::layout::{BLOCK, TILE};
use crate::ranking::COUNTED;
use crate::table::Table;

const GROUPS: usize = BLOCK / LANES;

/// The lines are ranked anew when the table has grown by this factor.
const RERANKING: usize = 4;

impl Table {
    /// Stages a vector. Every 32nd call writes the lines.
    pub(crate) fn push(&mut self, features: &[u8], sum: u128) {
        self.stage(features, sum);
        if self.len.is_multiple_of(LANES) {
            self.flush();
        }
    }

    /// Writes the staged vectors into the lines.
    pub(crate) fn flush(&mut self) {
        if self.indexed == self.len {
            return;
        }
        let (width, word) = (self.width, self.indexed / LANES);
        self.words[(self.len - 1) / LANES] = self.staged_live;
        // The last group is filled up with copies of the newest vector, which change neither floor nor
        // ceiling.
        let (count, mut staged) = (self.len - word * LANES, std::mem::take(&mut self.staged));
        for _ in count..count.next_multiple_of(LANES) {
            staged.extend_from_within(staged.len() - width..);
        }
        staged.extend([0; TILE]);
        dispatch!(kernels::level(), simd => self.write(simd, &staged, count.div_ceil(LANES), word));
        staged.truncate(count * width);
        staged.drain(..count / LANES * LANES * width);
        self.staged = staged;
        self.summary.reopen(self.indexed);
        self.indexed = self.len;
        self.exact_from = self.exact_from.filter(|from| {
            (0..self.width).all(|j| self.floor[j] >= from[j] && self.ceiling[j] < self.top[j])
        });
        self.summarise(self.indexed / BLOCK);
        let due = self
            .ranking
            .as_ref()
            .map_or(COUNTED, |r| RERANKING * r.made_at);
        if self.len > due {
            self.rank();
        }
    }

    /// Writes so many whole `groups`, from `word` of each line on. `bytes` holds their vectors, and a
    /// tile more.
    ///
    /// It first transposes a block of vectors into columns. One comparison of a column with a threshold
    /// then gives a word of a line, and neighbouring words are written together.
    #[inline(always)]
    fn write<S: Simd>(&mut self, simd: S, bytes: &[u8], groups: usize, word: usize) {
        let (width, stride, words) = (self.width, self.stride, &mut *self.words);
        let mut columns = vec![[0; LANES]; TILE * GROUPS.min(groups)];
        for start in (0..groups).step_by(GROUPS) {
            let count = GROUPS.min(groups - start);
            for tile in (0..width).step_by(TILE) {
                for group in 0..count {
                    let rows = &bytes[(start + group) * LANES * width + tile..];
                    let low = transpose(simd, rows, width);
                    let high = transpose(simd, &rows[TILE * width..], width);
                    for j in 0..TILE {
                        columns[j * count + group] = low[j].combine(high[j]).into();
                    }
                }
                for (j, column) in (tile..width.min(tile + TILE)).zip(columns.chunks(count)) {
                    let (base, top) = (self.base[j], self.top[j]);
                    let [mut low, mut high] = [u8::MAX, 0].map(|x| u8x32::splat(simd, x));
                    for group in column {
                        let values = u8x32::from_slice(simd, group);
                        (low, high) = (low.min(values), high.max(values));
                    }
                    let low = low.saturating_sub(base).min(top);
                    let high = high.saturating_sub(base).min(top);
                    if low.simd_ge(self.floor[j]).any_false() {
                        self.floor[j] = low.reduce_min();
                    }
                    // For one group, finding the lines that stay empty costs more than writing them.
                    let mut ceiling = self.ceiling[j];
                    if count > 1 || high.simd_le(ceiling).any_false() {
                        ceiling = high.reduce_max();
                        self.ceiling[j] = self.ceiling[j].max(ceiling);
                    }
                    let mut at = usize::from(self.first[j]) * stride + word + start;
                    let mut threshold = u8x32::splat(simd, base);
                    for _ in 0..ceiling {
                        (at, threshold) = (at + stride, threshold + 1);
                        for (word, group) in words[at..at + count].iter_mut().zip(column) {
                            let reached = u8x32::from_slice(simd, group).simd_ge(threshold);
                            *word = reached.to_bitmask() as u32;
                        }
                    }
                }
            }
        }
    }
}

/// The columns of the square of bytes whose rows start `pitch` apart.
#[inline(always)]
fn transpose<S: Simd>(simd: S, bytes: &[u8], pitch: usize) -> [u8x16<S>; TILE] {
    // The cast tells the compiler that the pitch is small, so that it needs only one bounds check for
    // each row.
    let (mut rows, pitch) = ([u8x16::splat(simd, 0); TILE], usize::from(pitch as u16));
    for (i, row) in rows.iter_mut().enumerate() {
        *row = u8x16::from_slice(simd, &bytes[i * pitch..i * pitch + TILE]);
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
