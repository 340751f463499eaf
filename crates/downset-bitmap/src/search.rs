//! Running a query on the bitmaps.
//!
//! Here and in the files that pick and write lines, the functions under `dispatch!` are always inlined,
//! so that they are compiled for the instruction set of their caller.

use std::ops::Range;

use downset_core::dispatch;
use downset_core::kernels::fearless_simd::{prelude::*, u32x8, u32x16};
use downset_core::kernels::{self, LANES, Picks, bits};

use crate::layout::{BLOCK, LEAD, SPAN};
use crate::select::chunks;
use crate::table::Table;

/// Checking up to this many survivors in full is quicker than reading more lines.
const FEW_SURVIVORS: u32 = 3;

/// The lines that a query reads of every block.
const FIRST: usize = LEAD / 2;

/// With up to this many features, the last lines of the lead rarely rule out a further block.
const MOSTLY_LEADING: usize = LEAD + FIRST;

type Visit<'a> = &'a mut dyn FnMut(usize) -> bool;

impl Table {
    /// Calls `visit` with each live, indexed vector whose features are at least `features`, and with
    /// some others, until it returns `true`. It may skip the vectors before `start`.
    pub(crate) fn search_above(&self, features: &[u8], start: usize, visit: Visit<'_>) -> bool {
        dispatch!(kernels::level(), simd => self.search::<_, true>(simd, features, start, 0, visit))
    }

    /// The same for at most `features`. It may skip the vectors whose sum is not below `sum`.
    pub(crate) fn search_below(
        &self,
        features: &[u8],
        start: usize,
        sum: u128,
        visit: Visit<'_>,
    ) -> bool {
        self.least_sums.iter().any(|&least| least < sum)
            && dispatch!(kernels::level(), simd => self.search::<_, false>(simd, features, start, sum, visit))
    }

    #[inline(always)]
    fn search<S: Simd, const ABOVE: bool>(
        &self,
        simd: S,
        features: &[u8],
        start: usize,
        sum: u128,
        visit: Visit<'_>,
    ) -> bool {
        let Some(lead) = self.lead::<S, ABOVE>(simd, features) else {
            return false;
        };
        let (words, end, query) = (&*self.words, self.indexed, (&lead, features));
        if start >= end {
            return false;
        }
        if self.stride * LANES < BLOCK {
            let all = u32x8::splat(simd, u32::MAX);
            let left = self.narrow::<S, _, ABOVE>(simd, all, words, &lead, 0..FIRST);
            return left.simd_eq(0).any_false()
                && self.finish::<S, _, ABOVE>(simd, left, words, start, query, visit);
        }
        let (mut first, last) = (start / BLOCK, (end - 1) / BLOCK);
        while first <= last {
            let group = first / LANES;
            let blocks = |positions| self.summary.blocks::<ABOVE>(group, &lead, positions);
            let mut wanted = u32::MAX << (first % LANES) & blocks(0..FIRST / 2);
            if features.len() > FIRST / 2 {
                wanted &= blocks(FIRST / 2..FIRST);
            }
            if features.len() > FIRST {
                wanted &= blocks(FIRST..LEAD);
            }
            if features.len() > MOSTLY_LEADING {
                wanted &= blocks(LEAD..2 * LEAD);
            }
            for block in bits(wanted).map(|block| group * LANES + block) {
                if block > last {
                    return false;
                }
                if !ABOVE && self.least_sums[block * BLOCK / SPAN] >= sum {
                    continue;
                }
                let words = &words[block * BLOCK / LANES..];
                // A dead vector is rarely above a query, so a search above reads the line of the live
                // ones only for blocks that have survivors.
                let left = match ABOVE {
                    true => u32x16::splat(simd, u32::MAX),
                    false => u32x16::from_slice(simd, &words[..BLOCK / LANES]),
                };
                let mut left = self.narrow::<S, _, ABOVE>(simd, left, words, &lead, 0..FIRST / 2);
                if features.len() > FIRST / 2 {
                    left = self.narrow::<S, _, ABOVE>(simd, left, words, &lead, FIRST / 2..FIRST);
                }
                if left.simd_eq(0).any_false() {
                    let from = start.max(block * BLOCK);
                    if self.finish::<S, _, ABOVE>(simd, left, words, from, query, visit) {
                        return true;
                    }
                }
            }
            first = (group + 1) * LANES;
        }
        false
    }

    /// Finishes a block after its first lines have been read. `left` has a bit for each vector that
    /// passed them. It reads further lines, and visits the survivors from the word of slot `from` on.
    /// `words` starts at the block.
    #[inline(always)]
    fn finish<S: Simd, V: SimdInt<S, Element = u32>, const ABOVE: bool>(
        &self,
        simd: S,
        mut left: V,
        words: &[u32],
        from: usize,
        (lead, features): (&Picks, &[u8]),
        visit: Visit<'_>,
    ) -> bool {
        let at = from / BLOCK * BLOCK;
        left &= V::from_slice(simd, &words[..V::LEN]);
        if features.len() > FIRST {
            left = self.narrow::<S, V, ABOVE>(simd, left, words, lead, FIRST..LEAD);
        }
        if features.len() > LEAD {
            left = self.narrow::<S, V, ABOVE>(simd, left, words, lead, LEAD..MOSTLY_LEADING);
        }
        if features.len() > MOSTLY_LEADING {
            left = self.narrow::<S, V, ABOVE>(simd, left, words, lead, MOSTLY_LEADING..2 * LEAD);
        }
        let wanted = u32::MAX << (from % BLOCK / LANES);
        let (mut occupied, mut next) = (left.simd_ne(0).to_bitmask() as u32 & wanted, at);
        if features.len() > 2 * LEAD && occupied != 0 {
            // The first survivor is often the answer, and is quicker to check than the other lines.
            let index = occupied.trailing_zeros();
            next += index as usize * LANES + word(left, index).trailing_zeros() as usize + 1;
            if visit(next - 1) {
                return true;
            }
            for chunk in 0..chunks(features) {
                if are_few(left, occupied) {
                    break;
                }
                let lines = self.lines_of::<S, ABOVE>(simd, features, chunk);
                left = self.narrow::<S, V, ABOVE>(simd, left, words, &lines, 0..LANES);
                occupied = left.simd_ne(0).to_bitmask() as u32 & wanted;
            }
        }
        for index in bits(occupied) {
            for lane in bits(word(left, index as u32)) {
                let slot = at + index * LANES + lane;
                if slot >= next && visit(slot) {
                    return true;
                }
            }
        }
        false
    }

    /// Keeps the bits that each of the `picks` at `positions` has set, or for `!SET` has clear.
    #[inline(always)]
    fn narrow<S: Simd, V: SimdInt<S, Element = u32>, const SET: bool>(
        &self,
        simd: S,
        mut left: V,
        words: &[u32],
        picks: &Picks,
        positions: Range<usize>,
    ) -> V {
        for line in picks.lines(positions, words, self.stride as u32, V::LEN as u32) {
            let bits = V::from_slice(simd, line);
            left &= if SET { bits } else { !bits };
        }
        left
    }
}

/// Whether the `occupied` words of `left` have few bits set.
#[inline(always)]
fn are_few<S: Simd, V: SimdInt<S, Element = u32>>(left: V, occupied: u32) -> bool {
    let counts = bits(occupied).map(|index| word(left, index as u32).count_ones());
    occupied.count_ones() < FEW_SURVIVORS && counts.sum::<u32>() <= FEW_SURVIVORS
}

/// Takes the register by value, so that the caller's copy need not live in memory.
#[inline(always)]
fn word<S: Simd, V: SimdInt<S, Element = u32>>(register: V, index: u32) -> u32 {
    register.as_slice()[index as usize % V::LEN]
}
