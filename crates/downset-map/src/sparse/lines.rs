//! Bitmaps with one bit for each slot, which test many keys at once.
//!
//! The inner loops are always inlined, so that they are compiled for the instruction set of their
//! caller.

use downset_core::dispatch;
use downset_core::internal::vec_bytes;
use downset_core::kernels::{self, Side};

/// The slots that a line holds in one block.
const BLOCK: usize = 512;

/// A search reads this many lines before it tests whether any slot of the block is left.
const STEP: usize = 4;

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Bits([u64; BLOCK / 64]);

/// All lines, cut into blocks of 512 slots. The pieces of one block lie together, since a search reads
/// them together.
#[derive(Clone)]
pub(super) struct Lines {
    count: usize,
    bits: Vec<Bits>,
}

impl Lines {
    /// `count` lines, with room for `slots`.
    pub(super) fn new(count: usize, slots: usize) -> Self {
        Self {
            count,
            bits: Vec::with_capacity(count * slots.div_ceil(BLOCK)),
        }
    }

    pub(super) fn count(&self) -> usize {
        self.count
    }

    pub(super) fn blocks(&self) -> usize {
        self.bits.len() / self.count
    }

    /// Adds a block if `slot`, the next one to be used, lies past the end.
    pub(super) fn extend_to(&mut self, slot: usize) {
        if slot.is_multiple_of(BLOCK) {
            self.bits
                .resize(self.bits.len() + self.count, Bits::default());
        }
    }

    #[inline]
    fn word(&mut self, line: u32, slot: usize) -> &mut u64 {
        &mut self.bits[slot / BLOCK * self.count + line as usize].0[slot % BLOCK / 64]
    }

    #[inline]
    pub(super) fn set(&mut self, line: u32, slot: usize) {
        *self.word(line, slot) |= 1 << (slot % 64);
    }

    #[inline]
    pub(super) fn clear(&mut self, line: u32, slot: usize) {
        *self.word(line, slot) &= !(1 << (slot % 64));
    }

    /// Calls `visit` with each slot from `start` on that is set in the line `among`, and that is
    /// set in all of `lines` for the side above, or in none for the side below. It stops when `visit`
    /// returns `true`, and returns whether it did.
    pub(super) fn search(
        &self,
        among: u32,
        lines: &[u32],
        side: Side,
        start: usize,
        visit: &mut dyn FnMut(usize) -> bool,
    ) -> bool {
        let flip = if side == Side::Above { 0 } else { u64::MAX };
        let mut block = start / BLOCK;
        while let Some((found, left)) =
            dispatch!(kernels::level(), _ => self.first_with_survivors(block, among, lines, flip))
        {
            for (index, word) in left.0.into_iter().enumerate() {
                let at = found * BLOCK + index * 64;
                let mut word = word & u64::MAX.unbounded_shl(start.saturating_sub(at) as u32);
                while word != 0 {
                    if visit(at + word.trailing_zeros() as usize) {
                        return true;
                    }
                    word &= word - 1;
                }
            }
            block = found + 1;
        }
        false
    }

    #[inline(always)]
    fn first_with_survivors(
        &self,
        mut block: usize,
        among: u32,
        lines: &[u32],
        flip: u64,
    ) -> Option<(usize, Bits)> {
        let (steps, rest) = lines.as_chunks::<STEP>();
        'blocks: loop {
            let bits = self
                .bits
                .get(block * self.count..(block + 1) * self.count)?;
            let mut left = bits[among as usize];
            block += 1;
            for step in steps {
                if !keep(&mut left, bits, step, flip) {
                    continue 'blocks;
                }
            }
            if keep(&mut left, bits, rest, flip) {
                return Some((block - 1, left));
            }
        }
    }

    pub(super) fn words(&self) -> usize {
        self.bits.len() * BLOCK / 32
    }

    pub(super) fn heap_bytes(&self) -> usize {
        vec_bytes(&self.bits)
    }
}

/// Keeps the bits that each of `lines` has, once flipped. Returns whether any is left.
#[inline(always)]
fn keep(left: &mut Bits, bits: &[Bits], lines: &[u32], flip: u64) -> bool {
    for &line in lines {
        for (left, word) in left.0.iter_mut().zip(&bits[line as usize].0) {
            *left &= word ^ flip;
        }
    }
    left.0.iter().fold(0, |any, word| any | word) != 0
}
