//! Which blocks of a line are not empty, and which are not full: a zone map, by which a query skips
//! blocks.

use std::ops::Range;

use downset_core::internal::vec_bytes;
use downset_core::kernels::{LANES, Picks};

use crate::layout::BLOCK;

/// With fewer blocks, a query does not skip enough of them to pay for looking.
const LEAST_BLOCKS: usize = 4;

/// The summary of the first blocks. Their lines can only gain bits, which keeps it easy to update. A
/// search reads all later blocks.
#[derive(Clone, Debug, Default)]
pub(crate) struct Summary {
    lines: usize,
    blocks: usize,
    /// For each group of 32 blocks and each line, the blocks with a clear bit and those with a set one.
    mixed: Vec<[u32; 2]>,
}

impl Summary {
    /// Takes in the first `count` blocks. The lines are `stride` words apart.
    pub(crate) fn extend(&mut self, words: &[u32], stride: usize, count: usize) {
        if count < LEAST_BLOCKS.max(self.blocks + 1) {
            return;
        }
        self.lines = words.len() / stride;
        let groups = count.div_ceil(LANES);
        self.mixed.resize(groups * self.lines, [u32::MAX; 2]);
        for (line, words) in words.chunks_exact(stride).enumerate() {
            let blocks = words.as_chunks::<{ BLOCK / LANES }>().0;
            for (block, words) in blocks.iter().enumerate().take(count).skip(self.blocks) {
                let (all, any) = (words.iter()).fold((!0, 0), |(all, any), w| (all & w, any | w));
                let [clear, set] = &mut self.mixed[block / LANES * self.lines + line];
                *clear ^= u32::from(all == !0) << (block % LANES);
                *set ^= u32::from(any == 0) << (block % LANES);
            }
        }
        self.blocks = count;
    }

    /// Takes the last block out of the summary if the new vector at `slot` falls in it.
    pub(crate) fn reopen(&mut self, slot: usize) {
        let block = slot / BLOCK;
        if block < self.blocks {
            let mixed = &mut self.mixed[block / LANES * self.lines..];
            mixed
                .as_flattened_mut()
                .iter_mut()
                .for_each(|blocks| *blocks |= 1 << (block % LANES));
            self.blocks = block;
        }
    }

    /// Notes that `line` has gained the bit of `slot`.
    #[inline]
    pub(crate) fn set(&mut self, slot: usize, line: usize) {
        let block = slot / BLOCK;
        if block < self.blocks {
            self.mixed[block / LANES * self.lines + line][1] |= 1 << (block % LANES);
        }
    }

    /// The blocks of a group in which each of the `picks` at `positions` has a bit that is `SET`.
    #[inline(always)]
    pub(crate) fn blocks<const SET: bool>(
        &self,
        group: usize,
        picks: &Picks,
        positions: Range<usize>,
    ) -> u32 {
        let mut blocks = u32::MAX;
        if group * LANES < self.blocks {
            for mixed in picks.lines(positions, &self.mixed[group * self.lines..], 1, 1) {
                blocks &= mixed[0][usize::from(SET)];
            }
        }
        blocks
    }

    /// Whether a search for `bit` in `line` would come to `slot`.
    pub(crate) fn allows(&self, slot: usize, line: u16, bit: bool) -> bool {
        let block = slot / BLOCK;
        block >= self.blocks || {
            let mixed = self.mixed[block / LANES * self.lines + usize::from(line)];
            mixed[usize::from(bit)] >> (block % LANES) & 1 == 1
        }
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        vec_bytes(&self.mixed)
    }
}
