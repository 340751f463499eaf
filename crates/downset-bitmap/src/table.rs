//! The bitmaps, and the vectors that wait to get into them. Nothing here depends on the coordinate type.

use downset_core::internal::vec_bytes;
use downset_core::kernels::{self, LANES, MAX_FEATURES};

use crate::layout::{
    EMPTY, LEAD, LIVE, MOST_CLUSTERED, MOST_EXACT, MOST_LINES, PerFeature, SPAN, TILE,
};
use crate::ranking::{COUNTED, Ranking};
use crate::summary::Summary;
use crate::words::Words;

/// Lines for more vectors than this are long enough to collide in the cache.
const ALIASING_ABOVE: usize = 4 * SPAN;

/// A query reads all lines of up to this many features at once, so their order does not matter.
const UNRANKED_WIDTH: usize = LEAD / 2;

/// Lines of one bit for each vector. A feature comes as a byte, whose level is how far it lies above
/// `base`, up to `top`. Line `first[j] + l` says which vectors have feature `j` at level `l >= 1` or
/// above.
#[derive(Clone, Debug)]
pub(crate) struct Table {
    pub(crate) width: usize,
    pub(crate) base: PerFeature,
    pub(crate) top: PerFeature,
    pub(crate) first: [u16; MAX_FEATURES],
    /// The least and the greatest level that any vector has had.
    pub(crate) floor: PerFeature,
    pub(crate) ceiling: PerFeature,
    pub(crate) lines: usize,
    /// The words of one line: a quarter, a half or a multiple of a span.
    pub(crate) stride: usize,
    pub(crate) words: Words,
    /// For each span, a lower bound on the coordinate sums in it. A search below skips the spans whose
    /// sums are all too large, which makes the trace of a Petri net's search a fifth faster.
    pub(crate) least_sums: Vec<u128>,
    pub(crate) ranking: Option<Box<Ranking>>,
    pub(crate) summary: Summary,
    /// Whether the vectors are short enough to be clustered. If not, all blocks are alike and need no
    /// summary.
    may_cluster: bool,
    /// For each feature, the least level from which each level but the top one stands for a single value.
    /// It is `None` once a vector has another level. Until then a search above needs no full check, which
    /// builds a set of small values up to a tenth faster.
    pub(crate) exact_from: Option<[u8; MOST_EXACT]>,
    /// The number of vectors that have been written to the lines. Newer ones are *staged*, and a search
    /// scans their rows. There are at most 31 of those.
    pub(crate) indexed: usize,
    pub(crate) len: usize,
    /// The features of the staged vectors, after those of the written vectors in the same group of 32,
    /// since a group is always written whole.
    pub(crate) staged: Vec<u8>,
    pub(crate) staged_live: u32,
}

fn padded(bytes: &[u8]) -> PerFeature {
    let mut padded = [0; MAX_FEATURES];
    padded[..bytes.len()].copy_from_slice(bytes);
    padded
}

impl Table {
    /// An empty table for the features of vectors with `dim` coordinates.
    #[inline(never)]
    pub(crate) fn new(base: &[u8], top: &[u8], dim: usize) -> Self {
        let (mut first, mut last) = ([0; MAX_FEATURES], EMPTY);
        for (first, &top) in first.iter_mut().zip(top) {
            *first = last;
            last += u16::from(top);
        }
        assert!(usize::from(last) < MOST_LINES);
        Self {
            width: top.len(),
            base: padded(base),
            top: padded(top),
            first,
            floor: padded(top),
            ceiling: padded(&[]),
            lines: usize::from(last) + 1,
            stride: 0,
            words: Words::default(),
            least_sums: Vec::new(),
            ranking: None,
            exact_from: None,
            summary: Summary::default(),
            may_cluster: dim <= MOST_CLUSTERED,
            indexed: 0,
            len: 0,
            staged: Vec::with_capacity(LANES * top.len() + TILE),
            staged_live: 0,
        }
    }

    /// Makes the lines long enough for `more` vectors.
    pub(crate) fn reserve(&mut self, more: usize) {
        let needed = self.len + more;
        if needed <= self.stride * LANES {
            return;
        }
        let stride = match needed.max(self.len + self.len / 2) {
            room @ ..=SPAN => room.next_power_of_two().max(SPAN / 4),
            room @ ..=ALIASING_ABOVE => room.next_multiple_of(SPAN),
            // An odd number of spans keeps the lines from sharing cache sets.
            room => (room.div_ceil(SPAN) | 1) * SPAN,
        } / LANES;
        let mut words = Words::zeroed(stride * self.lines);
        let lines = words.chunks_exact_mut(stride);
        for (new, old) in lines.zip(self.words.chunks_exact(self.stride.max(1))) {
            let (new, old) = (new.as_chunks_mut::<8>().0, old.as_chunks::<8>().0);
            new.iter_mut().zip(old).for_each(|(new, old)| *new = *old);
        }
        (self.words, self.stride) = (words, stride);
    }

    /// Stages a vector without writing any line. Call `flush` before the next search.
    #[inline]
    pub(crate) fn stage(&mut self, features: &[u8], sum: u128) {
        let lane = self.len % LANES;
        if lane == 0 {
            self.reserve(1);
            self.staged_live = 0;
        }
        match self.least_sums.get_mut(self.len / SPAN) {
            Some(least) => *least = sum.min(*least),
            None => self.least_sums.push(sum),
        }
        kernels::append(&mut self.staged, features);
        self.staged_live |= 1 << lane;
        if lane == LANES - 1 {
            self.words[self.len / LANES] = self.staged_live;
        }
        self.len += 1;
    }

    /// Puts a vector in the place of a live one that is below it, and whose features were `old`. That
    /// only sets bits and leaves no dead slot, which makes insertion up to a fifth faster.
    #[inline(never)]
    pub(crate) fn raise(&mut self, slot: usize, old: &[u8], new: &[u8]) {
        if let Some(staged) = slot.checked_sub(self.indexed / LANES * LANES) {
            self.staged[staged * self.width..][..self.width].copy_from_slice(new);
        }
        if slot >= self.indexed {
            return;
        }
        for start in (0..self.width).step_by(LANES) {
            let (mut risen, pairs) = (0, old[start..].iter().zip(&new[start..]));
            for (lane, (old, new)) in pairs.take(LANES).enumerate() {
                risen |= u32::from(old != new) << lane;
            }
            for j in kernels::bits(risen).map(|lane| start + lane) {
                let [from, to] = [old[j], new[j]].map(|byte| self.level(j, byte));
                self.ceiling[j] = self.ceiling[j].max(to);
                self.exact_from.take_if(|_| to == self.top[j]);
                for level in from..to {
                    let line = usize::from(self.first[j]) + usize::from(level) + 1;
                    self.words[line * self.stride + slot / LANES] |= 1 << (slot % LANES);
                    self.summary.set(slot, line);
                }
            }
        }
    }

    #[inline]
    fn level(&self, feature: usize, byte: u8) -> u8 {
        byte.saturating_sub(self.base[feature])
            .min(self.top[feature])
    }

    /// Lets queries skip some of the first `blocks`.
    pub(crate) fn summarise(&mut self, blocks: usize) {
        if self.may_cluster {
            self.summary.extend(&self.words, self.stride, blocks);
        }
    }

    /// Measures how rare the lines are, if their order matters.
    pub(crate) fn rank(&mut self) {
        // In a few blocks, a query reads all of its lead sooner than it would order it.
        let least = if self.width <= LEAD { SPAN } else { COUNTED };
        let is_fresh = matches!(&self.ranking, Some(ranking) if ranking.made_at == self.indexed);
        if self.indexed >= least && self.width > UNRANKED_WIDTH && !is_fresh {
            let lines = self.words.chunks_exact(self.stride);
            let (first, ceiling) = (&self.first[..self.width], &self.ceiling);
            let ranking = Ranking::measure(lines, self.indexed, first, ceiling);
            self.ranking = Some(Box::new(ranking));
        }
    }

    /// Gives back the room that staging many vectors took.
    pub(crate) fn trim(&mut self) {
        self.staged.shrink_to(LANES * self.width + TILE);
    }

    #[inline(never)]
    pub(crate) fn kill(&mut self, slot: usize) {
        let bit = 1 << (slot % LANES);
        self.words[slot / LANES] &= !bit;
        if slot / LANES == (self.len - 1) / LANES {
            self.staged_live &= !bit;
        }
    }

    /// Panics unless the lines and the bounds say of `slot` what its features and its sum do.
    #[inline]
    pub(crate) fn check_vector(&self, slot: usize, live: bool, features: &[u8], sum: u128) {
        let bit = |line: u16| {
            self.words[usize::from(line) * self.stride + slot / LANES] >> (slot % LANES) & 1 == 1
        };
        assert!(bit(LIVE) == live && !bit(EMPTY) && self.least_sums[slot / SPAN] <= sum);
        for (j, &byte) in features.iter().enumerate() {
            let level = self.level(j, byte);
            assert!((self.floor[j]..=self.ceiling[j]).contains(&level));
            for threshold in 1..=self.top[j] {
                let line = self.first[j] + u16::from(threshold);
                assert_eq!(bit(line), level >= threshold, "slot {slot}, feature {j}");
                assert!(!live || self.summary.allows(slot, line, bit(line)));
            }
        }
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        self.words.heap_bytes()
            + vec_bytes(&self.least_sums)
            + vec_bytes(&self.staged)
            + self.ranking.as_deref().map_or(0, size_of_val)
            + self.summary.heap_bytes()
    }
}
