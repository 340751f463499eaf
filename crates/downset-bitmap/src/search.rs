//! Running a query on the bitmaps.

use std::ops::Range;

use downset_core::dispatch;
use downset_core::kernels::fearless_simd::{prelude::*, u32x8, u32x16};
use downset_core::kernels::{self, LANES, MAX_FEATURES, bits};

use crate::select::Selection;
use crate::table::{LIVE, SPAN, Table};

/// The lines between two tests for zero, after the leading ones.
const STEP: usize = 16;

type Visit<'a> = &'a mut dyn FnMut(usize) -> bool;

impl Table {
    /// Calls `visit` with each live, indexed vector whose features are at least `features`, and with
    /// some others, until it returns `true`. It may skip the vectors outside `slots`.
    pub(crate) fn search_above(
        &self,
        features: &[u8],
        slots: Range<usize>,
        visit: Visit<'_>,
    ) -> bool {
        dispatch!(kernels::level(), simd => self.search::<_, true>(simd, features, slots, 0, visit))
    }

    /// The same for at most `features`. It may skip the vectors whose sum is not below `sum`.
    pub(crate) fn search_below(
        &self,
        features: &[u8],
        slots: Range<usize>,
        sum: u128,
        visit: Visit<'_>,
    ) -> bool {
        self.least_sums.iter().any(|&least| least < sum)
            && dispatch!(kernels::level(), simd => self.search::<_, false>(simd, features, slots, sum, visit))
    }

    #[inline(always)]
    fn search<S: Simd, const ABOVE: bool>(
        &self,
        simd: S,
        features: &[u8],
        slots: Range<usize>,
        sum: u128,
        visit: Visit<'_>,
    ) -> bool {
        let mut lines = [0; MAX_FEATURES];
        let selection = &mut Selection::new(&mut lines);
        if !selection.fill::<S, ABOVE>(simd, self, features) {
            return false;
        }
        let (mut at, end) = (slots.start / SPAN * SPAN, slots.end.min(self.indexed));
        while at < end {
            let from = at.max(slots.start);
            let found = match end - at {
                _ if !ABOVE && self.least_sums[at / SPAN] >= sum => false,
                513.. => self.span::<S, u32x16<S>, 2, ABOVE>(simd, from, selection, visit),
                257.. => self.span::<S, u32x16<S>, 1, ABOVE>(simd, from, selection, visit),
                _ => self.span::<S, u32x8<S>, 1, ABOVE>(simd, from, selection, visit),
            };
            if found {
                return true;
            }
            at += SPAN;
        }
        false
    }

    /// Searches the span of `from`, which fits in `N` registers, one or two, from that word on.
    #[inline(always)]
    fn span<S: Simd, V: SimdInt<S, Element = u32>, const N: usize, const ABOVE: bool>(
        &self,
        simd: S,
        from: usize,
        selection: &mut Selection<'_>,
        visit: Visit<'_>,
    ) -> bool {
        let at = from / SPAN * SPAN;
        let words = &self.words[at / LANES..];
        let mut left = [V::splat(simd, u32::MAX); N];
        self.narrow::<S, V, N, true>(simd, &mut left, words, &[LIVE]);
        self.narrow::<S, V, N, ABOVE>(simd, &mut left, words, selection.lead());
        let mut done = 0;
        let occupied = loop {
            if (left[0] | left[N - 1]).simd_eq(0).all_true() {
                return false;
            }
            let mut occupied = 0;
            for (i, register) in left.iter().enumerate() {
                occupied |= (register.simd_ne(0).to_bitmask() as u32) << (i * V::LEN);
            }

            // Checking one or two survivors in full is quicker than reading more lines.
            if occupied.is_power_of_two() && word(left, occupied.ilog2() as usize).count_ones() <= 2
            {
                break occupied;
            }
            let rest = &selection.rest()[done..];
            match rest.first_chunk::<STEP>() {
                Some(lines) => self.narrow::<S, V, N, ABOVE>(simd, &mut left, words, lines),
                None if rest.is_empty() => break occupied,
                None => self.narrow::<S, V, N, ABOVE>(simd, &mut left, words, rest),
            }
            done += rest.len().min(STEP);
        };
        for index in bits(occupied & u32::MAX << (from % SPAN / LANES)) {
            for lane in bits(word(left, index)) {
                if visit(at + index * LANES + lane) {
                    return true;
                }
            }
        }
        false
    }

    /// Keeps the bits that each of `lines` has set, or for `!SET` has clear.
    #[inline(always)]
    fn narrow<S: Simd, V: SimdInt<S, Element = u32>, const N: usize, const SET: bool>(
        &self,
        simd: S,
        left: &mut [V; N],
        words: &[u32],
        lines: &[u16],
    ) {
        // Known to be small, the stride leaves one bounds check for each line.
        let stride = self.stride as u32 as usize;
        for &line in lines {
            let at = usize::from(line) * stride;
            let part = &words[at..at + N * V::LEN];
            for i in 0..N {
                let bits = V::from_slice(simd, &part[i * V::LEN..][..V::LEN]);
                left[i] &= if SET { bits } else { !bits };
            }
        }
    }
}

/// Takes the registers by value, so that the caller's copy need not live in memory.
#[inline(always)]
fn word<S: Simd, V: SimdInt<S, Element = u32>, const N: usize>(
    registers: [V; N],
    index: usize,
) -> u32 {
    registers[index / V::LEN % N].as_slice()[index % V::LEN]
}
