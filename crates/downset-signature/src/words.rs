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

/// A search scans one word, the *lead*, and reads the others only where several signatures pass it.
/// That is the first word, which then stays in the cache, unless there are more signatures than this
/// and it tests too few bits. Then it is the word that tests the most.
const CHOOSE_LEAD_ABOVE: usize = 2 * GROUP;
const ENOUGH_BITS: u32 = 11;

/// Fewer signatures are scanned as quickly as their groups' bounds are.
const BOUNDED_ABOVE: usize = 4 * GROUP;

/// A lead that passes more signatures of a group than this is given up.
const MOST_PASSING: u32 = 8;

/// One word of each signature of a group.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Group([[u32; 16]; PARTS]);

#[derive(Clone)]
pub(crate) struct Words {
    width: usize,
    len: usize,
    /// All groups of the first word, then those of the next, `stride` apart.
    groups: Vec<Group>,
    stride: usize,
    /// The bits that every signature so far has had, and those that some had.
    common: Signature,
    seen: Signature,
    /// The same of the first word alone, for each group. There are none for a few groups.
    bounds: Vec<[Group; 2]>,
    /// Once they are clustered, the group at which each top byte of the first word began.
    homes: Vec<u8>,
}

/// Where a search stands.
struct Search {
    lead: Option<usize>,
    /// The groups that are still to be tested, of the 64 before `end`, counted from `home` on.
    pending: u64,
    home: usize,
    end: usize,
    /// The groups before this one are left out.
    first: usize,
}

type Registers<S> = [u32x16<S>; PARTS];

/// The bits by which each word of a group fails to be on one side of `word`.
#[inline(always)]
fn missing<S: Simd, const ABOVE: bool>(simd: S, group: &Group, word: u32) -> Registers<S> {
    let mut parts = [u32x16::splat(simd, word); PARTS];
    for (part, stored) in parts.iter_mut().zip(&group.0) {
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

impl Default for FirstWords {
    #[inline]
    fn default() -> Self {
        Self([Group([[0; _]; _]); _])
    }
}

impl FirstWords {
    #[inline(always)]
    pub(crate) fn set(&mut self, index: usize, word: u32) {
        self.0[index / GROUP % 2].0.as_flattened_mut()[index % GROUP] = word;
    }

    /// Those of a group that have all bits of the one at `index`.
    #[inline(always)]
    pub(crate) fn including<S: Simd>(&self, simd: S, group: usize, index: usize) -> u64 {
        let word = self.0[index / GROUP % 2].0.as_flattened()[index % GROUP];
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
            groups: vec![Group([[0; _]; _]); width * stride],
            stride,
            common: [u32::MAX; _],
            seen: [0; _],
            bounds: vec![[u32::MAX, 0].map(|bits| Group([[bits; _]; _])); bounded.div_ceil(GROUP)],
            homes: Vec::new(),
        }
    }

    /// A search for the signatures that have all bits of `signature`, or for `!ABOVE` no others.
    /// With a `start` it goes in order from there.
    #[inline(always)]
    fn search<const ABOVE: bool>(&self, signature: &Signature, start: Option<usize>) -> Search {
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
        let lead = Some(best % MOST_WORDS);
        // A query that few signatures are above is mostly below a similar one.
        let home = self
            .homes
            .get((signature[0] >> 24) as usize)
            .filter(|_| ABOVE && start.is_none());
        let first = start.map_or(0, |start| start / GROUP);
        Search {
            lead,
            pending: 0,
            home: home.map_or(0, |&group| group.into()),
            end: first / GROUP * GROUP,
            first,
        }
    }

    /// The start of the next group with signatures that the search is for, and a bit for each of
    /// those, and perhaps for another.
    #[inline(always)]
    fn next<S: Simd, const ABOVE: bool>(
        &self,
        simd: S,
        signature: &Signature,
        search: &mut Search,
    ) -> Option<(usize, u64)> {
        loop {
            while search.pending == 0 {
                let left = self.len.div_ceil(GROUP).checked_sub(search.end + 1)?;
                search.pending = u64::MAX >> (GROUP - 1).saturating_sub(left);
                search.pending &= u64::MAX << search.first.saturating_sub(search.end);
                if let Some(bounds) = self.bounds.get(search.end / GROUP) {
                    let bounds = &bounds[usize::from(ABOVE)];
                    search.pending &= zeros(missing::<S, ABOVE>(simd, bounds, signature[0]));
                }
                search.pending = search.pending.rotate_right(search.home as u32);
                search.end += GROUP;
            }
            let (before, home) = (search.end - GROUP, search.home);
            let next = |pending: u64| (pending.trailing_zeros() as usize + home) % GROUP;
            let mut found = u64::MAX;
            if let Some(lead) = search.lead {
                let (groups, word) = (
                    &self.groups[lead * self.stride + before..],
                    signature[lead % MOST_WORDS],
                );
                while search.pending != 0 {
                    let missing = missing::<S, ABOVE>(simd, &groups[next(search.pending)], word);
                    if any_zero(missing) {
                        found = zeros(missing);
                        break;
                    }
                    search.pending &= search.pending - 1;
                }
                if search.pending == 0 {
                    continue;
                }
            }
            let group = before + next(search.pending);
            search.pending &= search.pending - 1;
            let start = group * GROUP;
            found &= u64::MAX.unbounded_shr((start + GROUP).saturating_sub(self.len) as u32);
            if found & found.wrapping_sub(1) != 0 {
                if found.count_ones() > MOST_PASSING {
                    search.lead = None;
                }
                found &= self.compare_all::<S, ABOVE>(simd, signature, group);
            } else if found != 0 && self.len > CHOOSE_LEAD_ABOVE {
                // The row may be far away, and one more word rules out most.
                let word = usize::from(search.lead == Some(0));
                let stored = self.get(word, start + found.trailing_zeros() as usize);
                if (stored ^ signature[word]) & if ABOVE { !stored } else { stored } != 0 {
                    continue;
                }
            }
            if found != 0 {
                return Some((start, found));
            }
        }
    }

    /// Whether all signatures are in one group.
    #[inline(always)]
    pub(crate) fn are_few(&self) -> bool {
        self.len <= GROUP
    }

    /// Of signatures that [`are_few`](Self::are_few), those whose first word has all bits of `word`.
    #[inline(always)]
    pub(crate) fn few_having<S: Simd>(&self, simd: S, word: u32) -> u64 {
        zeros(missing::<S, true>(simd, &self.groups[0], word))
            & u64::MAX.unbounded_shr(GROUP.saturating_sub(self.len) as u32)
    }

    /// The same for those whose first word includes `word` or is included in it.
    #[inline(always)]
    pub(crate) fn few_comparable<S: Simd>(&self, simd: S, word: u32) -> u64 {
        let mut parts = missing::<S, true>(simd, &self.groups[0], word);
        for (part, other) in parts
            .iter_mut()
            .zip(missing::<S, false>(simd, &self.groups[0], word))
        {
            *part = part.min(other);
        }
        zeros(parts) & u64::MAX.unbounded_shr(GROUP.saturating_sub(self.len) as u32)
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
    #[inline(always)]
    fn bound(&mut self, index: usize) {
        let (word, group) = (self.get(0, index), index / GROUP);
        if let Some([common, seen]) = self.bounds.get_mut(group / GROUP) {
            common.0.as_flattened_mut()[group % GROUP] &= word;
            seen.0.as_flattened_mut()[group % GROUP] |= word;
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

    #[inline(always)]
    fn get(&self, word: usize, index: usize) -> u32 {
        self.groups[word * self.stride + index / GROUP]
            .0
            .as_flattened()[index % GROUP]
    }

    #[inline(always)]
    fn cell(&mut self, word: usize, index: usize) -> &mut u32 {
        &mut self.groups[word * self.stride + index / GROUP]
            .0
            .as_flattened_mut()[index % GROUP]
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, signature: &Signature) {
        if self.len == self.stride * GROUP {
            self.grow();
        }
        self.set(self.len, signature);
        self.len += 1;
    }

    #[inline(always)]
    pub(crate) fn set(&mut self, index: usize, signature: &Signature) {
        let (mut group, lane) = (index / GROUP, index % GROUP);
        for (word, &bits) in signature.iter().enumerate() {
            let Some(words) = self.groups.get_mut(group) else {
                break;
            };
            words.0.as_flattened_mut()[lane] = bits;
            self.common[word] &= bits;
            self.seen[word] |= bits;
            group += self.stride;
        }
        self.bound(index);
    }

    #[cold]
    fn grow(&mut self) {
        let Self {
            mut groups,
            stride,
            bounds,
            ..
        } = Self::new(self.width, 2 * self.len + 1);
        for word in 0..self.width {
            groups[word * stride..][..self.stride]
                .copy_from_slice(&self.groups[word * self.stride..][..self.stride]);
        }
        (self.groups, self.stride, self.bounds) = (groups, stride, bounds);
        (0..self.len).for_each(|index| self.bound(index));
    }

    /// The first that `accept` takes of the signatures that have all bits of `signature`, or for `!ABOVE`
    /// no others. It may be offered some more. With a `start`, they come in order from there.
    #[inline(always)]
    pub(crate) fn find<S: Simd, const ABOVE: bool>(
        &self,
        simd: S,
        signature: &Signature,
        start: Option<usize>,
        mut accept: impl FnMut(usize) -> bool,
    ) -> Option<usize> {
        let mut search = self.search::<ABOVE>(signature, start);
        while let Some((first, mut found)) = self.next::<S, ABOVE>(simd, signature, &mut search) {
            while found != 0 {
                let index = first + found.trailing_zeros() as usize;
                if index >= start.unwrap_or(0) && accept(index) {
                    return Some(index);
                }
                found &= found - 1;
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
            *self.cell(word, index) = self.get(word, self.len);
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
                let [common, seen] =
                    bounds.map(|bits| bits.0.as_flattened()[index / GROUP % GROUP]);
                assert_eq!(common & !signature[0] | signature[0] & !seen, 0);
            }
        }
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        vec_bytes(&self.groups) + vec_bytes(&self.bounds) + vec_bytes(&self.homes)
    }
}
