//! The maximal meets of two lists, found without forming any other.
//!
//! A meet `m` is below another only if a second vector of one of the lists is at or above `m`. So
//! each pair is tested against the operands, not against the result, which may be far larger.
//!
//! The test needs no values. Let `x > y` be the set of coordinates in which `x` exceeds `y`, as a bit
//! mask. Then `y` is at or above the meet of `a` and `b` exactly if `a > y` and `b > y` are disjoint.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use bumpalo::Bump;
use bumpalo::collections::Vec as BumpVec;
use fearless_simd::{prelude::*, u32x16};

use crate::internal::parallel;
use crate::kernels::{self, Column, LANES, bits};
use crate::{Coord, dispatch};

/// Vectors of up to this many windows of 32 coordinates are compared in full.
const MOST_WINDOWS: usize = 16;

/// Of longer ones, this many windows are compared. That only serves if it shows that no meet is
/// below a third vector, which is the rule where vectors differ almost everywhere.
const SAMPLED_WINDOWS: usize = 8;

/// The most masks, and the most vectors. The time for a pair grows with the latter.
const MOST_MASKS: usize = 1 << 21;
const MOST_VECTORS: usize = 1 << 10;

/// Forming a meet and reducing it costs about as much as this many masks.
const MASKS_PER_MEET: usize = 64;

/// The vectors are listed in three parts. Those before `left` are maximal in the result already.
#[derive(Clone, Copy, Debug)]
pub(super) struct Parts {
    pub(super) left: usize,
    pub(super) right: usize,
    pub(super) end: usize,
}

impl Parts {
    /// Whether [`maximal_pairs`] is quicker than reducing all meets.
    pub(super) fn suit(self, dim: usize) -> bool {
        let Self { left, right, end } = self;
        end <= MOST_VECTORS && {
            let (masks, meets) = ((end - left) * end, (right - left) * (end - right));
            masks * windows(dim) <= MOST_MASKS && masks <= MASKS_PER_MEET * meets
        }
    }
}

fn windows(dim: usize) -> usize {
    match dim.div_ceil(LANES) {
        all @ ..=MOST_WINDOWS => all.max(1),
        _ => SAMPLED_WINDOWS,
    }
}

/// The pairs of `rows` whose meets are the maximal elements, each once: `[x, x]` for the first part,
/// and then a left with a right one. Gives nothing if sampled windows do not decide that.
pub(super) fn maximal_pairs<'b, T: Coord>(
    rows: &[&[T]],
    parts: Parts,
    bump: &'b Bump,
) -> Option<&'b [[u32; 2]]> {
    let dim = rows[0].len();
    let (windows, width) = (windows(dim), dim.min(LANES));
    let groups = rows.len().div_ceil(LANES);
    let masks = blank_masks((parts.end - parts.left) * groups * windows, bump);
    let pieces = bump.alloc_slice_fill_copy(rows.len(), Column([T::ZERO; LANES]));
    for window in 0..windows {
        // Windows may overlap: a coordinate that counts twice changes no test.
        let start = (dim - width) * window / (windows - 1).max(1);
        for (piece, row) in pieces.iter_mut().zip(rows) {
            piece.0[..width].copy_from_slice(&row[start..][..width]);
        }
        let (out, paired) = (&mut masks[window..], &pieces[parts.left..]);
        dispatch!(kernels::level(), simd => compare(simd, paired, pieces, width, out, windows));
    }
    let excess = Excess {
        masks,
        windows,
        groups,
        parts,
        whole: windows * LANES >= dim,
    };
    excess.pairs(bump)
}

#[inline(never)]
fn blank_masks(len: usize, bump: &Bump) -> &mut [Column<u32>] {
    bump.alloc_slice_fill_copy(len, Column([0; LANES]))
}

/// Writes `x > y` for each `x` of `xs` and each group of 32 `ys`, to every `step`th place of `out`.
#[inline(always)]
fn compare<S: Simd, T: Coord>(
    simd: S,
    xs: &[Column<T>],
    ys: &[Column<T>],
    width: usize,
    out: &mut [Column<u32>],
    step: usize,
) {
    let (len, mut at) = (T::V256::<S>::LEN, 0);
    for x in xs {
        for group in ys.chunks(LANES) {
            for part in (0..LANES).step_by(len) {
                let x = T::V256::<S>::from_slice(simd, &x.0[part..][..len]);
                for (mask, y) in out[at].0.iter_mut().zip(group) {
                    let y = T::V256::<S>::from_slice(simd, &y.0[part..][..len]);
                    let exceeds = x.simd_gt(y).to_bitmask() as u32;
                    *mask = if part == 0 { 0 } else { *mask } | exceeds << part;
                }
                if part + len >= width {
                    break;
                }
            }
            at += step;
        }
    }
}

/// The masks `x > y`, by left or right vector `x`, then by group of 32 `y`, then by window.
struct Excess<'a> {
    masks: &'a [Column<u32>],
    windows: usize,
    groups: usize,
    parts: Parts,
    /// Whether the windows cover every coordinate.
    whole: bool,
}

/// For each group of 32 vectors, a bit for each.
type Members = [u32; MOST_VECTORS / LANES];

/// The bits of the vectors before `end` in `group`.
#[inline(always)]
fn before(end: usize, group: usize) -> u32 {
    !u32::MAX.unbounded_shl(end.saturating_sub(group * LANES) as u32)
}

impl Excess<'_> {
    #[inline(never)]
    fn pairs<'b>(&self, bump: &'b Bump) -> Option<&'b [[u32; 2]]> {
        let Parts { left, right, end } = self.parts;
        let runs = (end - right).div_ceil(LANES);
        let pair = |run: usize| (left + run / runs, right + run % runs * LANES);
        let undecided = AtomicBool::new(false);
        let kept = bump.alloc_slice_fill_copy((right - left) * runs, 0);
        parallel::fill(kept, &|start, piece| {
            for (run, kept) in (start..).zip(piece) {
                let (a, first) = pair(run);
                match dispatch!(kernels::level(), simd => self.test_run(simd, a, first)) {
                    Some(maximal) => *kept = maximal,
                    None => return undecided.store(true, Relaxed),
                }
            }
        });
        let count: u32 = kept.iter().map(|run| run.count_ones()).sum();
        let mut pairs = BumpVec::with_capacity_in(left + count as usize, bump);
        pairs.extend((0..left as u32).map(|x| [x, x]));
        for (run, &kept) in kept.iter().enumerate() {
            let (a, first) = pair(run);
            pairs.extend(bits(kept).map(|b| [a as u32, (first + b) as u32]));
        }
        (!undecided.into_inner()).then(|| pairs.into_bump_slice())
    }

    #[inline(always)]
    fn of(&self, x: usize) -> &[Column<u32>] {
        let len = self.groups * self.windows;
        &self.masks[(x - self.parts.left) * len..][..len]
    }

    /// A bit for each of up to 32 right vectors from `first` on that makes a maximal meet with `a`.
    /// Of the pairs with one meet, that of the first vectors counts.
    #[inline(always)]
    fn test_run<S: Simd>(&self, simd: S, a: usize, first: usize) -> Option<u32> {
        let Parts { right, end, .. } = self.parts;
        let (groups, windows) = (self.groups.min(MOST_VECTORS / LANES), self.windows);
        let [mut others, mut earlier, mut above]: [Members; 3] = [[0; _]; 3];
        for group in 0..groups {
            others[group] = before(end, group);
            earlier[group] = before(a, group) | before(first, group) & !before(right, group);
        }
        others[a / LANES] &= !(1 << (a % LANES));
        let (ours, mut maximal) = (self.of(a), 0);
        for b in first..end.min(first + LANES) {
            let (theirs, own) = (self.of(b), 1 << (b % LANES));
            others[b / LANES] ^= own;
            let (mut any, mut beaten) = (0, false);
            for group in 0..groups {
                let mut left = others[group];
                for at in group * windows..(group + 1) * windows {
                    left &= disjoint(simd, &ours[at], &theirs[at]);
                    if windows == 1 || left == 0 {
                        break;
                    }
                }
                (above[group], any) = (left, any | left);
                if left & earlier[group] != 0 {
                    beaten = true;
                    break;
                }
            }
            if any != 0 && !self.whole {
                return None;
            }
            if any == 0 || !beaten && !self.can_rise([a, b], &above[..groups]) {
                maximal |= 1 << (b - first);
            }
            others[b / LANES] ^= own;
            earlier[b / LANES] |= own;
        }
        Some(maximal)
    }

    /// Whether the pair's meet is exceeded in one coordinate by both a left and a right vector that
    /// are above it. Those are the pair itself and `above`.
    #[inline(always)]
    fn can_rise(&self, [a, b]: [usize; 2], above: &[u32]) -> bool {
        (0..self.windows).any(|window| {
            let exceeds = |x, y: usize| self.of(x)[y / LANES * self.windows + window].0[y % LANES];
            let mut rises = [exceeds(a, b), exceeds(b, a)];
            for (group, &members) in above.iter().enumerate() {
                for y in bits(members).map(|lane| group * LANES + lane) {
                    rises[usize::from(y >= self.parts.right)] |= exceeds(y, a) | exceeds(y, b);
                    if rises[0] & rises[1] != 0 {
                        return true;
                    }
                }
            }
            false
        })
    }
}

/// A bit for each lane in which the masks have no bit in common.
#[inline(always)]
fn disjoint<S: Simd>(simd: S, a: &Column<u32>, b: &Column<u32>) -> u32 {
    let mut lanes = 0;
    for at in [0, 16] {
        let a = u32x16::from_slice(simd, &a.0[at..at + 16]);
        let b = u32x16::from_slice(simd, &b.0[at..at + 16]);
        lanes |= ((a & b).simd_eq(0).to_bitmask() as u32) << at;
    }
    lanes
}
