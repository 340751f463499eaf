//! Kernels on blocks of 32 vectors stored by column, so that an instruction tests many vectors.

use fearless_simd::prelude::*;
use fearless_simd::u8x32;

use super::{Side, level};
use crate::Coord;

/// The vectors in a block.
pub const LANES: usize = 32;

/// The most columns that a block has. Longer vectors go through a projection.
pub const MAX_FEATURES: usize = 256;

/// From this many blocks on, ordering a query's columns saves more than it costs.
const RANKED_BLOCKS: usize = 12;

/// A search tests this many columns before it checks whether any vector of the block is left.
const GROUP: usize = 4;

/// One feature of each vector of a block. A block is one column for each feature.
#[derive(Clone, Copy, Debug)]
#[repr(align(32))]
pub struct Column<T>(pub [T; LANES]);

/// The positions of the set bits, lowest first.
#[inline(always)]
pub fn bits(mut mask: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        bit
    })
}

const IN_ORDER: [u8; MAX_FEATURES] = {
    let mut order = [0; MAX_FEATURES];
    let mut i = 0;
    while i < MAX_FEATURES {
        order[i] = i as u8;
        i += 1;
    }
    order
};

/// A query, ready to be run on blocks.
#[derive(Debug)]
pub struct Probe<'a, T> {
    pub features: &'a [T],
    /// The columns to test.
    pub order: &'a [u8],
    pub side: Side,
}

impl<'a, T: Coord> Probe<'a, T> {
    /// A probe for a search of `blocks` blocks, whose vectors lie between the corners `range`.
    ///
    /// For a long search it fills `order`, to test the most demanding columns first and skip those
    /// that every vector passes.
    #[inline]
    pub fn new(
        features: &'a [T],
        side: Side,
        blocks: usize,
        range: [&[T]; 2],
        order: &'a mut Option<[u8; MAX_FEATURES]>,
    ) -> Self {
        let order = if blocks >= RANKED_BLOCKS && features.len() > 2 * GROUP {
            let order = order.insert([0; MAX_FEATURES]);
            let len = (T::KERNELS.rank)(level(), features, range, side, order);
            &order[..len]
        } else {
            &IN_ORDER[..features.len()]
        };
        Self {
            features,
            order,
            side,
        }
    }

    /// Tests those of the first 32 blocks whose bit is set in `wanted`. Calls `hit` with each block
    /// that has lanes on the probe's side, and the mask of those, until it returns `true`.
    #[inline]
    pub fn filter(
        &self,
        blocks: &[Column<T>],
        wanted: u32,
        hit: &mut dyn FnMut(usize, u32) -> bool,
    ) -> bool {
        (T::KERNELS.filter)(level(), self, blocks, wanted, hit)
    }
}

#[inline(always)]
pub(super) fn filter<S: Simd, T: Coord>(
    simd: S,
    probe: &Probe<'_, T>,
    blocks: &[Column<T>],
    wanted: u32,
    hit: &mut dyn FnMut(usize, u32) -> bool,
) -> bool {
    match probe.side {
        _ if probe.order.is_empty() => bits(wanted).any(|block| hit(block, u32::MAX)),
        Side::Above => filter_by::<S, T, true>(simd, probe, blocks, wanted, hit),
        Side::Below => filter_by::<S, T, false>(simd, probe, blocks, wanted, hit),
    }
}

/// Tests the columns a group at a time. The last group repeats some columns to fill up.
#[inline(always)]
fn filter_by<S: Simd, T: Coord, const ABOVE: bool>(
    simd: S,
    probe: &Probe<'_, T>,
    blocks: &[Column<T>],
    wanted: u32,
    hit: &mut dyn FnMut(usize, u32) -> bool,
) -> bool {
    let Probe {
        features, order, ..
    } = *probe;
    let width = features.len();
    let mut first = [0; GROUP];
    for i in 0..GROUP {
        first[i] = order[i.min(order.len() - 1)];
    }
    let first_bounds = splat_group::<S, T>(simd, features, &first);
    for index in bits(wanted) {
        let block = &blocks[index * width..][..width];
        let mut lanes = test_group::<S, T, ABOVE>(simd, block, &first, &first_bounds);
        let mut done = GROUP;
        while lanes != 0 && done < order.len() {
            done = (done + GROUP).min(order.len());
            let group = order[..done].last_chunk().expect("one group is done");
            let bounds = splat_group::<S, T>(simd, features, group);
            lanes &= test_group::<S, T, ABOVE>(simd, block, group, &bounds);
        }
        if lanes != 0 && hit(index, lanes) {
            return true;
        }
    }
    false
}

#[inline(always)]
fn splat_group<S: Simd, T: Coord>(
    simd: S,
    features: &[T],
    group: &[u8; GROUP],
) -> [T::V256<S>; GROUP] {
    let mut bounds = [T::V256::<S>::splat(simd, T::ZERO); GROUP];
    for i in 0..GROUP {
        bounds[i] = T::V256::<S>::splat(simd, features[usize::from(group[i])]);
    }
    bounds
}

#[inline(always)]
fn test_group<S: Simd, T: Coord, const ABOVE: bool>(
    simd: S,
    block: &[Column<T>],
    group: &[u8; GROUP],
    bounds: &[T::V256<S>; GROUP],
) -> u32 {
    let step = T::V256::<S>::LEN;
    let mut lanes = 0;
    for part in 0..LANES / step {
        let mut pass = <T::V256<S> as SimdBase<S>>::Mask::splat(simd, true);
        for i in 0..GROUP {
            let column = &block[usize::from(group[i])].0;
            let stored = T::V256::<S>::from_slice(simd, &column[part * step..][..step]);
            pass &= if ABOVE {
                stored.simd_ge(bounds[i])
            } else {
                stored.simd_le(bounds[i])
            };
        }
        lanes |= (pass.to_bitmask() as u32) << (part * step);
    }
    lanes
}

/// Writes to `order` the features in which the query excludes anything, and returns their number. They
/// are sorted into four classes by the share of their range that is excluded, the largest first.
#[inline(always)]
pub(super) fn rank<S: Simd, T: Coord>(
    simd: S,
    features: &[T],
    [low, high]: [&[T]; 2],
    side: Side,
    order: &mut [u8; MAX_FEATURES],
) -> usize {
    let (from, to) = match side {
        Side::Above => (low, features),
        Side::Below => (features, high),
    };
    let mut classes = [0u8; MAX_FEATURES];
    let ranges = low.iter().zip(high);
    for ((class, (&from, &to)), (&low, &high)) in
        classes.iter_mut().zip(from.iter().zip(to)).zip(ranges)
    {
        let excluded = to.saturating_sub(from);
        let left = high.saturating_sub(low).saturating_sub(excluded);
        let twice = left.saturating_add(left);
        *class = u8::from(excluded > T::ZERO)
            + u8::from(excluded > left)
            + u8::from(excluded > twice)
            + u8::from(excluded > twice.saturating_add(twice));
    }
    let mut len = 0;
    for class in (1..5).rev() {
        let used = classes.as_chunks::<LANES>().0[..features.len().div_ceil(LANES)].iter();
        for (index, chunk) in used.enumerate() {
            let members = u8x32::from_slice(simd, chunk).simd_eq(class).to_bitmask();
            for lane in bits(members as u32) {
                order[len] = (index * LANES + lane) as u8;
                len += 1;
            }
        }
    }
    len
}
