//! The scan of narrow columns.
//!
//! It goes from the last block to the first, because in a growing set the answer is often among the
//! newest vectors. It tests two blocks between two branches. Everything here is inlined, so that it is
//! compiled for the instruction set and the dimension of its caller.

use fearless_simd::prelude::*;
use fearless_simd::u8x32;

use crate::Coord;
use crate::kernels::Register;

/// The lanes of one coordinate of a block.
pub(super) type Column = [u8; 32];

/// Up to this dimension a scan tests every column. Beyond it, it may stop when one vector is left,
/// which is then quicker to check as a row.
pub(super) const MOST_TESTED_IN_FULL: usize = 3 * GROUP;

/// The columns that are tested before a scan looks whether any vector is left.
const GROUP: usize = 16;

/// The vectors that one step of a scan has found.
#[derive(Clone, Copy)]
pub(super) struct Hits {
    /// The position of the vector of the lowest bit. The scan goes on before it.
    pub(super) start: usize,
    /// A bit for each vector. If there is none, the scan has ended.
    pub(super) lanes: u64,
}

/// A query on lanes of type `L`.
#[derive(Clone, Copy)]
pub(super) struct Query<'a, S, L> {
    pub(super) simd: S,
    pub(super) levels: &'a [L],
}

impl<S: Simd, L: Coord> Query<'_, S, L> {
    const LANES: usize = size_of::<Column>() / size_of::<L>();

    /// A bit for each vector of `N` consecutive `blocks` that is on the side. Only the first `len`
    /// count.
    #[inline(always)]
    fn test<const ABOVE: bool, const N: usize>(self, blocks: &[Column], len: usize) -> u64 {
        let dim = self.levels.len();
        let blocks = [&blocks[..dim], &blocks[(N - 1) * dim..][..dim]];
        // A lane stays zero while its vector is on the side.
        let mut shortfalls = [L::V256::<S>::splat(self.simd, L::ZERO); N];
        let mut start = 0;
        loop {
            let end = dim.min(start + GROUP);
            let columns = blocks[0][start..end].iter().zip(&blocks[1][start..end]);
            for (&level, (first, second)) in self.levels[start..end].iter().zip(columns) {
                let level = L::V256::<S>::splat(self.simd, level);
                for (shortfall, column) in shortfalls.iter_mut().zip([first, second]) {
                    let column = u8x32::from_slice(self.simd, column).bitcast();
                    *shortfall |= match ABOVE {
                        true => level.minus(column),
                        false => column.minus(level),
                    };
                }
            }
            let least = shortfalls[0].min(shortfalls[N - 1]);
            if least.simd_eq(L::ZERO).all_false() {
                return 0;
            }
            if end == dim || dim - end > MOST_TESTED_IN_FULL - GROUP {
                let mut lanes = 0;
                for (i, shortfall) in shortfalls.iter().enumerate() {
                    lanes |= shortfall.simd_eq(L::ZERO).to_bitmask() << (i * Self::LANES);
                }
                if len < u64::BITS as usize {
                    lanes &= (1 << len) - 1;
                }
                if end == dim || lanes & lanes.wrapping_sub(1) == 0 {
                    return lanes;
                }
            }
            start = end;
        }
    }

    /// The last of the first `len` vectors that are above the query, or for `!ABOVE` below it.
    #[inline(always)]
    pub(super) fn scan<const ABOVE: bool>(self, columns: &[Column], len: usize) -> Hits {
        let (dim, blocks) = (self.levels.len(), len.div_ceil(Self::LANES));
        if blocks <= 1 {
            let lanes = match columns.is_empty() {
                true => 0,
                false => self.test::<ABOVE, 1>(columns, len),
            };
            return Hits { start: 0, lanes };
        }
        let mut block = blocks;
        loop {
            // Of an odd number of blocks, the second is tested twice. That costs less than a branch.
            block = block.saturating_sub(2);
            let start = block * Self::LANES;
            let lanes = self.test::<ABOVE, 2>(&columns[block * dim..][..2 * dim], len - start);
            if lanes != 0 || block == 0 {
                return Hits { start, lanes };
            }
        }
    }
}
