//! The signatures of a set, word by word. Nothing here depends on the coordinate type.
//!
//! A *word* is 32 bits of a signature. Functions that take a `Simd` token are inlined, so that they are
//! compiled for the instruction set of their caller.

use downset_core::dispatch;
use downset_core::internal::{parallel, vec_bytes};
use downset_core::kernels::Side;
use downset_core::kernels::fearless_simd::{Level, prelude::*, u32x16};

pub(crate) const MOST_WORDS: usize = 8;
pub(crate) type Signature = [u32; MOST_WORDS];

/// The signatures that are tested between two branches.
pub(crate) const GROUP: usize = 64;
const PARTS: usize = GROUP / 16;

/// A search scans one word of each signature, the *lead*, and reads the others only where some pass it.
/// The lead is usually the first word, which then stays in the cache. Among more signatures than this,
/// if the first word tests fewer than `ENOUGH_BITS`, it is the word that tests the most. That choice
/// halves the time of a query on sparse vectors.
const CHOOSE_LEAD_ABOVE: usize = 2 * GROUP;
const ENOUGH_BITS: u32 = 11;

/// Fewer signatures are scanned as quickly as their groups' bounds are.
const BOUNDED_ABOVE: usize = 4 * GROUP;

/// One word of each signature of a group.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Group([u32; GROUP]);

#[derive(Clone)]
pub(crate) struct Words {
    width: usize,
    len: usize,
    /// All groups of the first word, then those of the next, `stride` apart.
    groups: Vec<Group>,
    stride: usize,
    /// `common` has the bits that every signature so far has had, and `seen` those that any has had.
    common: Signature,
    seen: Signature,
    /// For each group, the bits that all of its first words have, and those that any has. A search
    /// skips the groups that these rule out. It is empty while the groups are few.
    bounds: Vec<[Group; 2]>,
    /// After clustering, the first group for each top byte of the first word. A search above starts
    /// there, since a vector above the query is mostly similar to it. That saves about a tenth.
    homes: Vec<u8>,
}

/// A mask of the first `count` places of a group, or of all if there are more.
#[inline]
pub(crate) fn low_bits(count: usize) -> u64 {
    u64::MAX.unbounded_shr(GROUP.saturating_sub(count) as u32)
}

type Registers<S> = [u32x16<S>; PARTS];

/// For each word of a group, the bits of `word` that it lacks, or for `!ABOVE` the bits that it has
/// beyond them. A word passes if that leaves zero.
#[inline(always)]
fn missing<S: Simd, const ABOVE: bool>(simd: S, group: &Group, word: u32) -> Registers<S> {
    let mut parts = [u32x16::splat(simd, word); PARTS];
    for (part, stored) in parts.iter_mut().zip(group.0.as_chunks::<16>().0) {
        let stored = u32x16::from_slice(simd, stored);
        *part = if ABOVE {
            *part & !stored
        } else {
            stored & !*part
        };
    }
    parts
}

#[inline(always)]
fn any_zero<S: Simd>([a, b, c, d]: Registers<S>) -> bool {
    a.min(b).min(c.min(d)).simd_eq(0).any_true()
}

#[inline(always)]
fn zeros<S: Simd>(parts: Registers<S>) -> u64 {
    let mut lanes = 0;
    for (index, part) in parts.iter().enumerate() {
        lanes |= part.simd_eq(0).to_bitmask() << (16 * index);
    }
    lanes
}

/// The first words of up to two groups of signatures.
pub(crate) struct FirstWords([Group; 2]);

impl FirstWords {
    pub(crate) const ZEROS: Self = Self([Group([0; _]); _]);

    #[inline]
    pub(crate) fn set(&mut self, index: usize, word: u32) {
        self.0[index / GROUP % 2].0[index % GROUP] = word;
    }

    /// Those of a group that have all bits of the one at `index`.
    #[inline(always)]
    pub(crate) fn including<S: Simd>(&self, simd: S, group: usize, index: usize) -> u64 {
        let word = self.0[index / GROUP % 2].0[index % GROUP];
        zeros(missing::<S, true>(simd, &self.0[group], word))
    }
}

impl Words {
    #[inline(never)]
    pub(crate) fn new(width: usize, room: usize) -> Self {
        let stride = room.div_ceil(GROUP);
        let bounded = if room > BOUNDED_ABOVE { stride } else { 0 };
        Self {
            width,
            len: 0,
            groups: vec![Group([0; _]); width * stride],
            stride,
            common: [u32::MAX; _],
            seen: [0; _],
            bounds: vec![[u32::MAX, 0].map(|bits| Group([bits; _])); bounded.div_ceil(GROUP)],
            homes: Vec::new(),
        }
    }

    /// The word that a search for `signature` scans.
    #[inline(always)]
    fn lead<const ABOVE: bool>(&self, signature: &Signature) -> usize {
        let tested = |word: usize| match ABOVE {
            true => (signature[word] & !self.common[word]).count_ones(),
            false => (!signature[word] & self.seen[word]).count_ones(),
        };
        let mut best = 0;
        if self.len > CHOOSE_LEAD_ABOVE && tested(0) < ENOUGH_BITS {
            for word in 0..self.width.min(MOST_WORDS) {
                best = best.max(tested(word) as usize * MOST_WORDS + word);
            }
        }
        best % MOST_WORDS
    }

    /// Whether all signatures are in one group.
    #[inline]
    pub(crate) fn are_few(&self) -> bool {
        self.len <= GROUP
    }

    /// Of signatures that [`are_few`](Self::are_few), those whose first word has all bits of `word`.
    #[inline(always)]
    pub(crate) fn few_having<S: Simd>(&self, simd: S, word: u32) -> u64 {
        zeros(missing::<S, true>(simd, &self.groups[0], word)) & low_bits(self.len)
    }

    /// The same for those whose first word includes `word` or is included in it.
    #[inline(always)]
    pub(crate) fn few_comparable<S: Simd>(&self, simd: S, word: u32) -> u64 {
        let mut parts = missing::<S, true>(simd, &self.groups[0], word);
        let others = missing::<S, false>(simd, &self.groups[0], word);
        for (part, other) in parts.iter_mut().zip(others) {
            *part = part.min(other);
        }
        zeros(parts) & low_bits(self.len)
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// Whether the signature at `index` has all bits of that at `other`.
    #[inline]
    pub(crate) fn includes(&self, index: usize, other: usize) -> bool {
        (0..self.width).all(|word| self.get(word, other) & !self.get(word, index) == 0)
    }

    /// Puts the signatures in an order that gives each group narrow bounds, and returns their old indices.
    /// They go by their first words, as positions in the Gray code, so that neighbours differ in few of
    /// the high bits.
    #[inline(never)]
    pub(crate) fn cluster(&mut self) -> Vec<u32> {
        let position = |code: u32| {
            [1, 2, 4, 8, 16]
                .iter()
                .fold(code, |x, shift| x ^ x >> shift)
        };
        let key = |index: usize| u64::from(position(self.get(0, index))) << 32 | index as u64;
        let mut keys: Vec<_> = (0..self.len).map(key).collect();
        parallel::sort_u64(&mut keys);
        let order: Vec<_> = keys.iter().map(|&key| key as u32).collect();
        let mut ordered = Self::new(self.width, self.len * 3 / 2);
        for &index in &order {
            let word = |word| self.get(word % self.width, index as usize);
            ordered.push(&std::array::from_fn(word));
        }
        ordered.homes = vec![0; 1 << 8];
        for index in (0..self.len).rev() {
            let top_byte = ordered.get(0, index) >> 24;
            ordered.homes[top_byte as usize] = (index / GROUP % GROUP) as u8;
        }
        *self = ordered;
        order
    }

    /// Widens the bounds of a group for the signature at `index`.
    #[inline]
    fn bound(&mut self, index: usize) {
        let (word, group) = (self.get(0, index), index / GROUP);
        if let Some([common, seen]) = self.bounds.get_mut(group / GROUP) {
            common.0[group % GROUP] &= word;
            seen.0[group % GROUP] |= word;
        }
    }

    /// The signatures of a group that pass in all their words.
    #[inline(always)]
    fn compare_all<S: Simd, const ABOVE: bool>(
        &self,
        simd: S,
        signature: &Signature,
        group: usize,
    ) -> u64 {
        let (mut all, mut at) = ([u32x16::splat(simd, 0); PARTS], group);
        for &word in signature {
            let Some(group) = self.groups.get(at) else {
                break;
            };
            let more = missing::<S, ABOVE>(simd, group, word);
            for part in 0..PARTS {
                all[part] |= more[part];
            }
            at += self.stride;
        }
        zeros(all)
    }

    #[inline]
    fn get(&self, word: usize, index: usize) -> u32 {
        self.groups[word * self.stride + index / GROUP].0[index % GROUP]
    }

    /// Appends a signature.
    #[inline(always)]
    pub(crate) fn push(&mut self, signature: &Signature) {
        if self.len == self.stride * GROUP {
            self.grow();
        }
        let (mut group, lane) = (self.len / GROUP, self.len % GROUP);
        for (word, &bits) in signature.iter().enumerate() {
            let Some(words) = self.groups.get_mut(group) else {
                break;
            };
            words.0[lane] = bits;
            self.common[word] &= bits;
            self.seen[word] |= bits;
            group += self.stride;
        }
        self.bound(self.len);
        self.len += 1;
    }

    #[cold]
    fn grow(&mut self) {
        let mut grown = Self::new(self.width, 2 * self.len + 1);
        for word in 0..self.width {
            let old = &self.groups[word * self.stride..][..self.stride];
            grown.groups[word * grown.stride..][..self.stride].copy_from_slice(old);
        }
        (self.groups, self.stride, self.bounds) = (grown.groups, grown.stride, grown.bounds);
        (0..self.len).for_each(|index| self.bound(index));
    }

    /// Calls `accept` with the signatures that have all bits of `signature`, or for `!ABOVE` no others,
    /// and returns the first that it accepts. It may be called with some others too. With a `start`,
    /// the signatures come in order from there.
    #[inline(always)]
    pub(crate) fn find<S: Simd, const ABOVE: bool>(
        &self,
        simd: S,
        signature: &Signature,
        start: Option<usize>,
        mut accept: impl FnMut(usize) -> bool,
    ) -> Option<usize> {
        let lead = self.lead::<ABOVE>(signature);
        let home = match self.homes.get((signature[0] >> 24) as usize) {
            Some(&group) if ABOVE && start.is_none() => usize::from(group),
            _ => 0,
        };
        let (start, groups) = (start.unwrap_or(0), self.len.div_ceil(GROUP));
        // Each round takes 64 groups, and goes through those that their bounds allow from `home` on.
        for round in start / GROUP / GROUP..groups.div_ceil(GROUP) {
            let before = round * GROUP;
            let (leads, word) = (&self.groups[lead * self.stride + before..], signature[lead]);
            let mut pending =
                low_bits(groups - before) & u64::MAX << (start / GROUP).saturating_sub(before);
            if let Some(bounds) = self.bounds.get(round) {
                pending &= zeros(missing::<S, ABOVE>(
                    simd,
                    &bounds[usize::from(ABOVE)],
                    signature[0],
                ));
            }
            pending = pending.rotate_right(home as u32);
            'groups: loop {
                // Nearly all the time goes into this loop, which is kept apart from the calls below.
                let (group, mut found) = loop {
                    if pending == 0 {
                        break 'groups;
                    }
                    let group = (pending.trailing_zeros() as usize + home) % GROUP;
                    pending &= pending - 1;
                    let missing = missing::<S, ABOVE>(simd, &leads[group], word);
                    if any_zero(missing) {
                        break (before + group, zeros(missing));
                    }
                };
                let first = group * GROUP;
                found &= low_bits(self.len - first);
                if found & found.wrapping_sub(1) != 0 {
                    found &= self.compare_all::<S, ABOVE>(simd, signature, group);
                } else if found != 0 && self.len > CHOOSE_LEAD_ABOVE {
                    // A second word rules out most rows without a cache miss, which makes insertion
                    // into a large real antichain a tenth faster.
                    let word = usize::from(lead == 0);
                    let stored = self.get(word, first + found.trailing_zeros() as usize);
                    if (stored ^ signature[word]) & if ABOVE { !stored } else { stored } != 0 {
                        continue;
                    }
                }
                while found != 0 {
                    let index = first + found.trailing_zeros() as usize;
                    if index >= start && accept(index) {
                        return Some(index);
                    }
                    found &= found - 1;
                }
            }
        }
        None
    }

    /// [`find`](Self::find), compiled once for all coordinate types.
    #[inline(never)]
    pub(crate) fn find_by_calls(
        &self,
        level: Level,
        signature: &Signature,
        side: Side,
        start: Option<usize>,
        accept: &mut dyn FnMut(usize) -> bool,
    ) -> Option<usize> {
        dispatch!(level, simd => match side {
            Side::Above => self.find::<_, true>(simd, signature, start, accept),
            Side::Below => self.find::<_, false>(simd, signature, start, accept),
        })
    }

    /// Removes a signature by moving the last one into its place.
    #[inline(never)]
    pub(crate) fn swap_remove(&mut self, index: usize) {
        self.len -= 1;
        for word in 0..self.width {
            self.groups[word * self.stride + index / GROUP].0[index % GROUP] =
                self.get(word, self.len);
        }
        self.bound(index);
    }

    /// Panics unless it holds these signatures.
    #[inline]
    pub(crate) fn check_invariants(&self, signatures: &[Signature]) {
        assert_eq!(
            (self.len, self.groups.len()),
            (signatures.len(), self.width * self.stride)
        );
        for (index, signature) in signatures.iter().enumerate() {
            for (word, &bits) in signature[..self.width].iter().enumerate() {
                assert_eq!(self.get(word, index), bits);
            }
            if let Some(bounds) = self.bounds.get(index / GROUP / GROUP) {
                let [common, seen] = bounds.map(|bits| bits.0[index / GROUP % GROUP]);
                assert_eq!(common & !signature[0] | signature[0] & !seen, 0);
            }
        }
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        vec_bytes(&self.groups) + vec_bytes(&self.bounds) + vec_bytes(&self.homes)
    }
}
