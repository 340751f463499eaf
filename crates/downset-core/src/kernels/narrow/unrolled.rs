//! The kernels for one dimension of at most [`MOST_UNROLLED`], which keep the query in registers.
//!
//! On a front of a few dozen vectors a query is some forty instructions, so each one counts. These
//! kernels make a whole search over such fronts a fifth faster than the general ones do. They take two
//! blocks at each step.

use fearless_simd::prelude::*;
use fearless_simd::u8x32;

use super::columns::{Answer, Columns, Mirror, Stored};
use super::levels::{Scale, are_in_range, truncated};
use super::query::Column;
use crate::Coord;
use crate::kernels::Register;

/// The largest dimension that has kernels of its own.
pub const MOST_UNROLLED: usize = 8;

type Lanes<S, T> = <<T as crate::kernels::Lanes>::Level as crate::kernels::Lanes>::V256<S>;

/// A vector of `DIM` coordinates, on a scale that is [`Scale::Separate`] or not. Its methods are inlined
/// into the entry points of an instruction set.
pub(super) struct Unrolled<S: Simd, T: Coord, const DIM: usize, const SEPARATE: bool> {
    simd: S,
    /// The values as they would be stored, after an XOR with the columns' flip.
    values: [u64; DIM],
    levels: [T::Level; DIM],
    registers: [Lanes<S, T>; DIM],
    /// If this is false, the levels mean nothing.
    is_in_range: bool,
}

impl<S: Simd, T: Coord, const DIM: usize, const SEPARATE: bool> Unrolled<S, T, DIM, SEPARATE> {
    const LANES: usize = size_of::<Column>() / size_of::<T::Level>();

    /// Gives nothing if the columns have another kind of scale.
    #[inline(always)]
    pub(super) fn new(simd: S, columns: &Columns<T>, v: &[T], mirror: Mirror) -> Option<Self> {
        let (v, flip) = (v.first_chunk::<DIM>()?, columns.flip() ^ mirror.flip::<T>());
        let flips = Lanes::<S, T>::splat(simd, truncated(flip));
        let (mut values, mut levels, mut registers) = ([0; DIM], [Coord::ZERO; DIM], [flips; DIM]);
        let mut all = 0;
        for j in 0..DIM {
            values[j] = v[j].to_u64() ^ flip;
            match &columns.scale {
                Scale::Separate(steps) if SEPARATE => {
                    let level = steps.first_chunk::<DIM>()?[j].level(values[j]);
                    (levels[j], all) = (truncated(level), all | level);
                    registers[j] = Lanes::<S, T>::splat(simd, levels[j]);
                }
                _ if SEPARATE => return None,
                // The level is the low bits. They go straight from memory into all lanes.
                scale => {
                    (levels[j], all) = (
                        truncated(values[j]),
                        all | v[j].to_u64() ^ (flip ^ scale.base()?),
                    );
                    registers[j] = Lanes::<S, T>::splat(simd, truncated(v[j].to_u64())).xor(flips);
                }
            }
        }
        Some(Self {
            is_in_range: size_of::<T>() <= 2 || are_in_range(all),
            simd,
            values,
            levels,
            registers,
        })
    }

    /// A bit for each of the first `end` vectors that is in the two blocks from `block` on, and passes as
    /// above the vector, or for `!ABOVE` as below it.
    #[allow(unsafe_code)]
    #[inline(always)]
    fn test<const ABOVE: bool>(&self, columns: &Columns<T>, block: usize, end: usize) -> u64 {
        debug_assert!(columns.dim() == DIM && (block + 2) * DIM <= columns.columns.len());
        // SAFETY: these kernels are only given to columns of `DIM` coordinates, which always have two
        // blocks and room for their length. Callers start at `last_pair`, and go down from there.
        let blocks = unsafe {
            &*columns
                .columns
                .as_ptr()
                .add(block * DIM)
                .cast::<[[Column; DIM]; 2]>()
        };
        let zero = <T::Level as Coord>::ZERO;
        let mut shortfalls = [Lanes::<S, T>::splat(self.simd, zero); 2];
        for (shortfall, block) in shortfalls.iter_mut().zip(blocks) {
            for (column, &level) in block.iter().zip(&self.registers) {
                let column = u8x32::from_slice(self.simd, column).bitcast();
                *shortfall |= if ABOVE {
                    level.minus(column)
                } else {
                    column.minus(level)
                };
            }
        }
        let [low, high] = shortfalls;
        if low.min(high).simd_eq(zero).all_false() {
            return 0;
        }
        let lanes = low.simd_eq(zero).to_bitmask() | high.simd_eq(zero).to_bitmask() << Self::LANES;
        lanes & !u64::MAX.unbounded_shl((end - block * Self::LANES) as u32)
    }

    /// Whether the row of a lane that has passed is above the vector, or for `!ABOVE` below it.
    #[inline(always)]
    fn confirms<const ABOVE: bool>(
        &self,
        columns: &Columns<T>,
        rows: &[T],
        position: usize,
    ) -> bool {
        // Only exact columns come without rows.
        let Some(row) = rows.as_chunks::<DIM>().0.get(position).filter(|_| SEPARATE) else {
            return true;
        };
        let mut holds = true;
        for (x, &value) in row.iter().zip(&self.values) {
            let x = x.to_u64() ^ columns.flip();
            holds &= if ABOVE { x >= value } else { x <= value };
        }
        holds
    }

    /// The first block of the last two that hold vectors.
    #[inline(always)]
    fn last_pair(columns: &Columns<T>) -> usize {
        columns.len().saturating_sub(Self::LANES + 1) / Self::LANES
    }

    /// Whether the vector is in range is asked last, so that the loads of the columns start sooner.
    #[inline(always)]
    pub(super) fn find(&self, columns: &Columns<T>, rows: &[T]) -> Answer {
        let mut block = Self::last_pair(columns);
        let answer = 'scan: loop {
            let mut lanes = self.test::<true>(columns, block, columns.len());
            while lanes != 0 {
                let position = block * Self::LANES + lanes.trailing_zeros() as usize;
                if self.confirms::<true>(columns, rows, position) {
                    break 'scan Answer::At(position as u32);
                }
                lanes &= lanes - 1;
            }
            if block == 0 {
                break Answer::Nobody;
            }
            // Of an odd number of blocks, the second is tested twice. That costs less than a branch.
            block = block.saturating_sub(2);
        };
        if !self.is_in_range {
            std::hint::cold_path();
            return Answer::Unsure;
        }
        answer
    }

    #[inline(always)]
    pub(super) fn accept(&self, columns: &mut Columns<T>, mut stored: Option<&mut Stored<'_, T>>) {
        debug_assert!(self.is_in_range);
        let rows = stored.as_ref().map_or(&[][..], |stored| stored.rows);
        let (mut block, mut end) = (Self::last_pair(columns), columns.len());
        loop {
            let (mut lanes, start) = (self.test::<false>(columns, block, end), block * Self::LANES);
            while let Some(lane) = lanes.checked_ilog2() {
                lanes ^= 1 << lane;
                if self.confirms::<false>(columns, rows, start + lane as usize) {
                    columns.evict(DIM, start + lane as usize, &mut stored);
                }
            }
            if block == 0 {
                return columns.push_levels(&self.levels);
            }
            (block, end) = (block.saturating_sub(2), start);
        }
    }
}
