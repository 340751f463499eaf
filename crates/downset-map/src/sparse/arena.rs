//! Where sparse keys are stored, and comparing one with a query.

use std::fmt;
use std::iter::FusedIterator;
use std::marker::PhantomData;

use downset_core::internal::vec_bytes;
use downset_core::kernels::Side;

use super::key::{Key, Part};
use crate::ledger::trim;

/// The room for slots that a map starts with.
const FIRST_SLOTS: usize = 8;

/// The room for words that an arena starts with.
const FIRST_WORDS: usize = 32;

/// What a slot takes besides its key, in words.
const SLOT_WORDS: usize = 10;

/// When the members of a short list are looked up in one that is this many times longer, binary search
/// beats a linear walk. A map of very short and very long keys is 1.4 times faster for it.
const BISECTED_FROM: usize = 8;

/// Describes a stored key, which is a run of 32-bit words: first its members, then its counts. The
/// members are a sorted list, or a bitmap if that takes at most half the room. A bitmap leaves out its
/// leading empty words, and starts with their number.
#[derive(Clone, Copy)]
struct Head {
    signature: u64,
    start: u32,
    len: u32,
    /// How many words the members take. This is less than `len` exactly if they are a bitmap.
    member_words: u32,
    /// How many words each count takes: none if all counts are 1. Only then may the members be a
    /// bitmap.
    count_words: u8,
    live: bool,
}

impl Head {
    fn words(&self) -> usize {
        self.member_words as usize + self.len as usize * usize::from(self.count_words)
    }
}

/// Converts a position in an arena or an index.
pub(super) fn narrow(position: usize) -> u32 {
    u32::try_from(position).expect("a map of sets holds at most 2^32 - 1 keys, and as many words")
}

#[derive(Clone, Default)]
pub(super) struct Arena {
    heads: Vec<Head>,
    words: Vec<u32>,
    /// The words of the dead slots, with [`SLOT_WORDS`] for each.
    waste: usize,
}

impl Arena {
    #[inline]
    pub(super) fn slots(&self) -> usize {
        self.heads.len()
    }

    pub(super) fn push(&mut self, key: &Key<'_>) {
        let Key {
            members,
            counts,
            signature,
        } = *key;
        let bit_words = match (members.first(), members.last(), counts) {
            (Some(first), Some(last), []) => (last / 32 - first / 32) as usize + 2,
            _ => usize::MAX,
        };
        let as_bits = bit_words <= members.len() / 2;
        let wide = counts.iter().any(|&count| count > u64::from(u32::MAX));
        let start = self.words.len();
        let head = Head {
            signature,
            start: narrow(start),
            len: narrow(members.len()),
            member_words: narrow(if as_bits { bit_words } else { members.len() }),
            count_words: u8::from(!counts.is_empty()) + u8::from(wide),
            live: true,
        };
        narrow(self.slots() + 1);
        if self.heads.capacity() == 0 {
            self.heads = Vec::with_capacity(FIRST_SLOTS);
            self.words = Vec::with_capacity(head.words().max(FIRST_WORDS));
        }
        self.heads.push(head);
        if as_bits {
            self.words.resize(start + bit_words, 0);
            let (words, first) = (&mut self.words[start..], members[0] / 32);
            words[0] = first;
            for member in members {
                words[1 + (member / 32 - first) as usize] |= 1 << (member % 32);
            }
            return;
        }
        self.words.extend_from_slice(members);
        self.words.extend(counts.iter().map(|&count| count as u32));
        if wide {
            self.words
                .extend(counts.iter().map(|&count| (count >> 32) as u32));
        }
    }

    #[inline]
    pub(super) fn get(&self, slot: usize) -> Stored<'_> {
        let head = &self.heads[slot];
        let words = &self.words[head.start as usize..][..head.words()];
        let (members, counts) = words.split_at(head.member_words as usize);
        Stored {
            members,
            counts,
            len: head.len as usize,
        }
    }

    /// Whether `slot` is live and on `side` of `key`.
    #[inline]
    pub(super) fn holds(&self, slot: usize, side: Side, key: &Key<'_>) -> bool {
        let head = &self.heads[slot];
        let missing = match side {
            Side::Above => key.signature & !head.signature,
            Side::Below => head.signature & !key.signature,
        };
        missing == 0 && head.live && self.holds_in_full(slot, side, key)
    }

    #[inline(never)]
    fn holds_in_full(&self, slot: usize, side: Side, key: &Key<'_>) -> bool {
        match side {
            Side::Above => self.get(slot).is_above(key),
            Side::Below => self.get(slot).is_below(key),
        }
    }

    pub(super) fn kill(&mut self, slot: usize) {
        self.heads[slot].live = false;
        self.waste += self.heads[slot].words() + SLOT_WORDS;
    }

    /// Whether dead keys take over half of the memory. Counting slots would not do, since one key may
    /// be larger than all others together.
    #[inline]
    pub(super) fn is_mostly_dead(&self) -> bool {
        2 * self.waste > self.words.len() + SLOT_WORDS * self.slots()
    }

    pub(super) fn compact(&mut self) {
        let mut end = 0;
        self.heads.retain_mut(|head| {
            if head.live {
                let start = std::mem::replace(&mut head.start, end as u32) as usize;
                self.words.copy_within(start..start + head.words(), end);
                end += head.words();
            }
            head.live
        });
        self.words.truncate(end);
        self.waste = 0;
        trim(&mut self.heads);
        trim(&mut self.words);
    }

    pub(super) fn heap_bytes(&self) -> usize {
        vec_bytes(&self.heads) + vec_bytes(&self.words)
    }
}

/// The words of one key.
#[derive(Clone, Copy)]
pub(super) struct Stored<'a> {
    members: &'a [u32],
    /// The low halves of the counts, and then perhaps the high ones.
    counts: &'a [u32],
    len: usize,
}

impl<'a> Stored<'a> {
    #[inline]
    fn is_bits(&self) -> bool {
        self.members.len() < self.len
    }

    #[inline]
    fn count(&self, position: usize) -> u64 {
        let half = |at: usize| self.counts.get(at).map(|&half| u64::from(half));
        half(position).map_or(1, |low| low | half(self.len + position).unwrap_or(0) << 32)
    }

    /// The largest member.
    pub(super) fn largest(&self) -> Option<u32> {
        let &last = self.members.last()?;
        Some(match self.is_bits() {
            true => (self.members[0] + self.members.len() as u32 - 2) * 32 + last.ilog2(),
            false => last,
        })
    }

    #[inline]
    pub(super) fn parts<P: Part>(self) -> Members<'a, P> {
        Members {
            stored: self,
            given: 0,
            word: 0,
            bits: 0,
            part: PhantomData,
        }
    }

    fn is_above(&self, key: &Key<'_>) -> bool {
        if self.len < key.members.len() || (self.counts.is_empty() && !key.counts.is_empty()) {
            return false;
        }
        if self.is_bits() {
            let (first, words) = (self.members[0], &self.members[1..]);
            return key.members.iter().all(|member| {
                let word = words.get((member / 32).wrapping_sub(first) as usize);
                word.is_some_and(|word| word >> (member % 32) & 1 == 1)
            });
        }
        includes(self.members, key.members.iter().copied(), |ours, theirs| {
            key.counts.is_empty() || self.count(ours) >= key.counts[theirs]
        })
    }

    fn is_below(&self, key: &Key<'_>) -> bool {
        if self.len > key.members.len() || (key.counts.is_empty() && !self.counts.is_empty()) {
            return false;
        }
        if self.is_bits() {
            return includes(key.members, self.parts::<u32>(), |_, _| true);
        }
        includes(key.members, self.members.iter().copied(), |theirs, ours| {
            self.counts.is_empty() || self.count(ours) <= key.counts[theirs]
        })
    }
}

/// Whether each member of `small` is in `large`, and `agree` accepts its positions in the two. Both
/// lists are in rising order.
#[inline]
fn includes(
    large: &[u32],
    small: impl ExactSizeIterator<Item = u32>,
    agree: impl Fn(usize, usize) -> bool,
) -> bool {
    let (bisect, mut at) = (large.len() / BISECTED_FROM > small.len(), 0);
    for (position, member) in small.enumerate() {
        if bisect {
            at += large[at..].partition_point(|&other| other < member);
        }
        while large.get(at).is_some_and(|&other| other < member) {
            at += 1;
        }
        if large.get(at) != Some(&member) || !agree(at, position) {
            return false;
        }
        at += 1;
    }
    true
}

/// A stored key, in rising order: the members of a set, or the pairs `(index, count)` of a sparse
/// vector whose count is not 0.
#[derive(Clone)]
#[must_use = "iterators are lazy"]
pub struct Members<'a, P = u32> {
    stored: Stored<'a>,
    given: usize,
    /// If the members are bits: the word that is being read, and what is left of it.
    word: u32,
    bits: u32,
    part: PhantomData<P>,
}

impl<P: Part> Iterator for Members<'_, P> {
    type Item = P;

    #[inline]
    fn next(&mut self) -> Option<P> {
        let (stored, position) = (&self.stored, self.given);
        if position == stored.len {
            return None;
        }
        self.given += 1;
        if !stored.is_bits() {
            return Some(P::new(stored.members[position], stored.count(position)));
        }
        while self.bits == 0 {
            self.word += 1;
            self.bits = stored.members[self.word as usize];
        }
        let member = (stored.members[0] + self.word - 1) * 32 + self.bits.trailing_zeros();
        self.bits &= self.bits - 1;
        Some(P::new(member, 1))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let left = self.stored.len - self.given;
        (left, Some(left))
    }
}

impl<P: Part> ExactSizeIterator for Members<'_, P> {}

impl<P: Part> FusedIterator for Members<'_, P> {}

impl<P: Part> PartialEq for Members<'_, P> {
    fn eq(&self, other: &Self) -> bool {
        Iterator::eq(self.clone(), other.clone())
    }
}

impl<P: Part> Eq for Members<'_, P> {}

impl<P: Part> From<Members<'_, P>> for Vec<P> {
    fn from(members: Members<'_, P>) -> Self {
        members.collect()
    }
}

impl<P: Part> fmt::Debug for Members<'_, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.clone()).finish()
    }
}
