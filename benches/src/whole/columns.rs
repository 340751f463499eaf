//! What an expert writes: blocks of 16 vectors, stored by column and scanned with AVX2.

#![allow(unsafe_code, reason = "the peer is hand-written SIMD")]

use std::arch::x86_64::{
    __m256i, _mm256_and_si256, _mm256_castsi256_ps, _mm256_cmpeq_epi32, _mm256_loadu_si256,
    _mm256_min_epu32, _mm256_movemask_ps, _mm256_set1_epi32,
};

use super::fronts::{Fronts, Size, array};

const LANES: usize = 16;

type Block<const D: usize> = [[u32; LANES]; D];

#[derive(Clone, Default)]
struct Front<const D: usize> {
    blocks: Vec<Block<D>>,
    len: usize,
}

/// An empty lane holds the worst vector of all, so no algorithm may ask for that one.
pub struct Columns<const D: usize, const MAXIMISE: bool>(Vec<Front<D>>);

/// A bit for each vector of the block that is at most `v`, or at least `v` if not `below`.
#[inline]
#[target_feature(enable = "avx2")]
fn compare<const D: usize>(block: &Block<D>, v: &[u32; D], below: bool) -> u32 {
    let mut bits = 0;
    for start in [0, 8] {
        let mut all = _mm256_set1_epi32(-1);
        for i in 0..D {
            let lanes = &block[i][start..start + 8];
            // SAFETY: `lanes` is 32 bytes long, and this load needs no alignment.
            let column = unsafe { _mm256_loadu_si256(lanes.as_ptr().cast::<__m256i>()) };
            let x = _mm256_set1_epi32(v[i].cast_signed());
            let least = _mm256_min_epu32(column, x);
            let holds = _mm256_cmpeq_epi32(least, if below { column } else { x });
            all = _mm256_and_si256(all, holds);
        }
        bits |= _mm256_movemask_ps(_mm256_castsi256_ps(all)).cast_unsigned() << start;
    }
    bits
}

impl<const D: usize, const MAXIMISE: bool> Columns<D, MAXIMISE> {
    const WORST: u32 = if MAXIMISE { 0 } else { u32::MAX };

    /// # Panics
    /// If the CPU lacks AVX2.
    pub fn new(count: usize) -> Self {
        assert!(is_x86_feature_detected!("avx2"), "the CPU lacks AVX2");
        Self(vec![Front::default(); count])
    }

    #[target_feature(enable = "avx2")]
    fn scan(&self, front: usize, v: &[u32; D]) -> bool {
        for block in self.0[front].blocks.iter().rev() {
            if compare(block, v, !MAXIMISE) != 0 {
                return true;
            }
        }
        false
    }

    #[target_feature(enable = "avx2")]
    fn push(&mut self, front: usize, v: &[u32; D]) {
        let Front { blocks, len } = &mut self.0[front];
        for b in (0..blocks.len()).rev() {
            let used = (1 << len.saturating_sub(LANES * b).min(LANES)) - 1;
            let mut beaten = compare(&blocks[b], v, MAXIMISE) & used;
            // The last vector of the front takes the lane of each beaten one.
            while let Some(lane) = beaten.checked_ilog2() {
                (beaten, *len) = (beaten ^ (1 << lane), *len - 1);
                (0..D).for_each(|i| {
                    blocks[b][i][lane as usize] = blocks[*len / LANES][i][*len % LANES];
                    blocks[*len / LANES][i][*len % LANES] = Self::WORST;
                });
            }
        }
        blocks.resize(*len / LANES + 1, [[Self::WORST; LANES]; D]);
        for i in 0..D {
            blocks[*len / LANES][i][*len % LANES] = v[i];
        }
        *len += 1;
    }
}

impl<const D: usize, const MAXIMISE: bool> Fronts for Columns<D, MAXIMISE> {
    #[inline]
    fn covers(&mut self, front: usize, v: &[u32]) -> bool {
        // SAFETY: `new` has checked that the CPU has AVX2.
        unsafe { self.scan(front, array(v)) }
    }

    #[inline]
    fn add(&mut self, front: usize, v: &[u32]) {
        // SAFETY: `new` has checked that the CPU has AVX2.
        unsafe { self.push(front, array(v)) }
    }

    fn clear(&mut self, front: usize) {
        self.0[front].blocks.clear();
        self.0[front].len = 0;
    }

    fn size(&self, front: usize) -> Option<Size> {
        let front = &self.0[front];
        Some(Size {
            vectors: front.len,
            bytes: size_of_val(front) + front.blocks.capacity() * size_of::<Block<D>>(),
        })
    }
}
