//! The maximal meets of two lists, found without forming any other.
//!
//! A meet `m` is below another only if a second vector of one of the lists is at or above `m`. So
//! each pair is tested against the operands, not against the result, which may be far larger.
//!
//! The test needs no values. Let `x > y` be the set of coordinates in which `x` exceeds `y`, as a bit
//! mask. Then `y` is at or above the meet of `a` and `b` exactly if `a > y` and `b > y` are disjoint.
//!
//! The inner loops are always inlined, so that they are compiled for the instruction set of their
//! caller.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use bumpalo::Bump;
use bumpalo::collections::Vec as BumpVec;
use fearless_simd::{prelude::*, u32x16};

use crate::internal::{parallel, sample};
use crate::kernels::{self, Column, LANES, bits};
use crate::{Coord, dispatch};

/// Vectors are compared in *pieces* of 32 coordinates, each of which gives one mask. Vectors of up to
/// this many pieces are compared in full.
const MOST_PIECES: usize = 16;

/// Of longer vectors, only this many pieces are compared. That settles the result only if it shows that
/// no meet is below a third vector, which is usual where vectors differ almost everywhere. It then
/// halves the time.
const SAMPLED_PIECES: usize = 8;

/// Where vectors [differ widely](differ_widely), this many pieces nearly always show the same, so they
/// are tried first. Writing the masks of all pieces would be the largest part of the intersection.
const FIRST_PIECES: usize = 2;

/// The limits on the number of masks and of vectors. The time to test a pair grows with the number of
/// vectors.
const MOST_MASKS: usize = 1 << 21;
const MOST_VECTORS: usize = 1 << 10;

/// Forming a meet and reducing it costs about as much as this many masks.
const MASKS_PER_MEET: usize = 64;

/// Where the three parts of a list of vectors lie. Those before `left` are known to be maximal in the
/// result. Those in `left..right` come from one operand, and those in `right..end` from the other.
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
            masks * pieces(dim) <= MOST_MASKS && masks <= MASKS_PER_MEET * meets
        }
    }
}

fn pieces(dim: usize) -> usize {
    match dim.div_ceil(LANES) {
        all @ ..=MOST_PIECES => all.max(1),
        _ => SAMPLED_PIECES,
    }
}

/// The pairs of `rows` whose meets are the maximal elements, each once. A vector `x` of the first part
/// is given as `[x, x]`. Returns `None` if only some pieces were compared, and those left it open.
pub(super) fn maximal_pairs<'b, T: Coord>(
    rows: &[&[T]],
    parts: Parts,
    bump: &'b Bump,
) -> Option<&'b [[u32; 2]]> {
    let all = pieces(rows[0].len());
    let may_settle = all >= 2 * FIRST_PIECES && differ_widely(rows, parts);
    let tries = [FIRST_PIECES, all].into_iter();
    (tries.skip(usize::from(!may_settle))).find_map(|n| pairs_by_pieces(rows, parts, n, bump))
}

/// Whether, in a sample, each meet exceeds a third vector in an eighth of the coordinates of the first
/// and the last piece. A few vectors are not worth that test.
fn differ_widely<T: Coord>(rows: &[&[T]], parts: Parts) -> bool {
    let last = rows[0].len() - LANES;
    let is_wide = |i: usize| {
        let [a, b, y] = [parts.left + i, parts.end - 1, parts.left + i + 1].map(|row| rows[row]);
        let exceeds = |&j: &usize| a[j].min(b[j]) > y[j];
        (0..LANES).chain(last..last + LANES).filter(exceeds).count() >= 2 * LANES / 8
    };
    parts.end - parts.left >= LANES && sample(parts.end - parts.left - 2, 16).all(is_wide)
}

/// [`maximal_pairs`], from so many `pieces`, which are spread evenly over the coordinates.
fn pairs_by_pieces<'b, T: Coord>(
    rows: &[&[T]],
    parts: Parts,
    pieces: usize,
    bump: &'b Bump,
) -> Option<&'b [[u32; 2]]> {
    let (dim, width) = (rows[0].len(), rows[0].len().min(LANES));
    let groups = rows.len().div_ceil(LANES);
    let masks = blank_masks((parts.end - parts.left) * groups * pieces, bump);
    let copies = bump.alloc_slice_fill_copy(rows.len(), Column([T::ZERO; LANES]));
    for piece in 0..pieces {
        // Pieces may overlap: a coordinate that counts twice changes no test.
        let start = (dim - width) * piece / (pieces - 1).max(1);
        for (copy, row) in copies.iter_mut().zip(rows) {
            copy.0[..width].copy_from_slice(&row[start..][..width]);
        }
        let paired = &copies[parts.left..];
        let xs = paired.split_at(paired.len() / 2);
        let outs = masks.split_at_mut(xs.0.len() * groups * pieces);
        let items = paired.len() * rows.len() / MASKS_PER_MEET;
        parallel::both(items, [(xs.0, outs.0), (xs.1, outs.1)], &|(xs, out)| {
            let out = &mut out[piece..];
            dispatch!(kernels::level(), simd => compare(simd, xs, copies, width, out, pieces));
        });
    }
    let excess = Excess {
        masks,
        pieces,
        groups,
        parts,
        whole: pieces * LANES >= dim,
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

/// The masks `x > y`, by left or right vector `x`, then by group of 32 `y`, then by piece.
struct Excess<'a> {
    masks: &'a [Column<u32>],
    pieces: usize,
    groups: usize,
    parts: Parts,
    /// Whether the pieces cover every coordinate.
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
        parallel::fill(kept, &|start, share| {
            for (run, kept) in (start..).zip(share) {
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
        let len = self.groups * self.pieces;
        &self.masks[(x - self.parts.left) * len..][..len]
    }

    /// A bit for each of up to 32 right vectors from `first` on whose meet with `a` is maximal. If
    /// several pairs have the same meet, only the pair of the earliest vectors gets its bit.
    #[inline(always)]
    fn test_run<S: Simd>(&self, simd: S, a: usize, first: usize) -> Option<u32> {
        let Parts { right, end, .. } = self.parts;
        let (groups, pieces) = (self.groups.min(MOST_VECTORS / LANES), self.pieces);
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
                for at in group * pieces..(group + 1) * pieces {
                    left &= disjoint(simd, &ours[at], &theirs[at]);
                    if pieces == 1 || left == 0 {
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

    /// Whether some other meet is strictly above that of `a` and `b`. It is if a left and a right
    /// vector that are at or above the meet both exceed it in the same coordinate. The vectors at or
    /// above the meet are `a`, `b` and those in `above`.
    #[inline(always)]
    fn can_rise(&self, [a, b]: [usize; 2], above: &[u32]) -> bool {
        (0..self.pieces).any(|piece| {
            let exceeds = |x, y: usize| self.of(x)[y / LANES * self.pieces + piece].0[y % LANES];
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
