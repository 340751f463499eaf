//! The lines of the table. Nothing here depends on the coordinate type.
//!
//! A vector comes as its *levels*: one byte for each coordinate. A line is 16 *words* of one register.
//! What takes a `Simd` token is inlined, so that it is compiled for the instruction set of its caller.

use std::ops::{BitAnd, BitOr, BitOrAssign, BitXor, BitXorAssign};

use downset_core::internal::vec_bytes;
use downset_core::kernels::fearless_simd::{Level, prelude::*, u8x16, u16x16, u32x16};
use downset_core::kernels::{self, Side, bits};
use downset_core::store::SlotList;
use downset_core::{Coord, dispatch};

pub(crate) const MOST_DIM: usize = 48;

/// The highest level of a stored vector. A query may have any, as a byte.
pub(crate) const TOP: u8 = 14;

/// The levels of a coordinate, and the words of a line.
const LEVELS: usize = 16;
const WORDS: usize = 16;

pub(crate) const MOST_SLOTS: usize = WORDS * u32::BITS as usize;

/// Up to this many vectors get the narrowest lines, of 128 slots, which leaves them room to grow.
const NARROW_UNTIL: usize = 80;

/// Coordinates are read in groups of four, so that the loops are unrolled. Those that fill up the last
/// group stay at level 0.
const QUAD: usize = 4;

/// The value 1 in each byte of a group of four levels.
const ONES: u32 = u32::from_le_bytes([1; QUAD]);

/// Calls `visit` with each of the `count` groups of four levels. There are at least four levels, and the
/// last group is padded with zeros.
#[inline(always)]
fn each_quad(v: &[u8], count: usize, mut visit: impl FnMut(usize, [u8; QUAD])) {
    let (quads, rest) = v.as_chunks::<QUAD>();
    if let (true, Some(last)) = (quads.len() < count, v.last_chunk()) {
        let spare = u8::BITS * (QUAD - rest.len()) as u32;
        visit(
            quads.len(),
            u32::from_le_bytes(*last).wrapping_shr(spare).to_le_bytes(),
        );
    }
    for (index, quad) in (0..count).zip(quads) {
        visit(index, *quad);
    }
}

/// The first word of the line of a level.
#[inline]
pub(crate) fn first_word(level: u8) -> u8 {
    level << WORDS.ilog2()
}

/// A sixteenth of a line.
pub(crate) trait Word: Coord + BitOrAssign + BitXorAssign {
    type Line<S: Simd>: SimdBase<S, Element = Self>
        + BitAnd<Output = Self::Line<S>>
        + BitOr<Output = Self::Line<S>>
        + BitXor<Output = Self::Line<S>>
        + BitOrAssign;
    /// A type with the alignment of a line.
    type Aligned: Copy;

    const SLOTS: usize = Self::BITS as usize;

    #[inline]
    fn bit(slot: usize) -> Self {
        Self::saturating_from_u64(1 << (slot % Self::SLOTS))
    }
}

macro_rules! word {
    ($($word:ident $line:ident $aligned:ident $bytes:literal),*) => {$(
        #[derive(Clone, Copy)]
        #[repr(align($bytes))]
        pub(crate) struct $aligned;

        impl Word for $word {
            type Line<S: Simd> = $line<S>;
            type Aligned = $aligned;
        }
    )*};
}

word!(u8 u8x16 Align16 16, u16 u16x16 Align32 32, u32 u32x16 Align64 64);

/// The lines of one coordinate, followed by a spare one. With it, a whole line can be read from any
/// offset that fits in a byte, so no access needs a bounds check.
#[derive(Clone, Copy)]
struct Column<W: Word>([W; (LEVELS + 1) * WORDS], [W::Aligned; 0]);

#[inline(always)]
fn load<S: Simd, W: Word>(simd: S, words: &[W], at: usize) -> W::Line<S> {
    W::Line::<S>::from_slice(simd, &words[at..at + WORDS])
}

/// A line with `bits` in the word of `slot`.
#[inline(always)]
fn in_word_of<S: Simd, W: Word>(simd: S, slot: usize, bits: W) -> W::Line<S> {
    let one_set = &const {
        let mut words = [W::ZERO; 2 * WORDS];
        words[WORDS] = W::MAX;
        words
    };
    load(simd, one_set, WORDS - slot / W::SLOTS % WORDS) & W::Line::<S>::splat(simd, bits)
}

#[derive(Clone)]
pub(crate) struct Lines<W: Word> {
    columns: Vec<[Column<W>; QUAD]>,
    len: usize,
    live: [W; WORDS],
    /// The instruction set. Looking it up for each query would take a fifth of the query's
    /// instructions.
    simd: Level,
}

impl<W: Word> Lines<W> {
    fn new(dim: usize) -> Self {
        Self {
            columns: Vec::from_iter(
                (0..dim.div_ceil(QUAD)).map(|_| const { [Column([W::ZERO; _], []); QUAD] }),
            ),
            len: 0,
            live: [W::ZERO; WORDS],
            simd: kernels::level(),
        }
    }

    fn capacity(&self) -> usize {
        WORDS * W::SLOTS
    }

    /// The same slots in words of twice the width.
    fn widened<V: Word>(&mut self) -> Lines<V> {
        let widen = |from: &[W; WORDS], to: &mut [V; WORDS]| {
            for ([low, high], to) in from.as_chunks().0.iter().zip(to) {
                *to = V::saturating_from_u64(low.to_u64() | high.to_u64() << W::BITS);
            }
        };
        let mut wide = Lines::new(self.columns.len() * QUAD);
        let columns = wide.columns.as_flattened_mut().iter_mut();
        for (from, to) in self.columns.as_flattened().iter().zip(columns) {
            let lines = from.0.as_chunks().0.iter().zip(to.0.as_chunks_mut().0);
            lines.for_each(|(from, to)| widen(from, to));
        }
        widen(&self.live, &mut wide.live);
        wide.len = self.len;
        wide
    }

    /// The AND of one line of each column, or without `ALL` their OR. For four bytes of `v`, `firsts` gives
    /// the first word of each line to read.
    #[inline(always)]
    fn join<S: Simd, const ALL: bool>(
        &self,
        simd: S,
        v: &[u8],
        mut firsts: impl FnMut([u8; QUAD]) -> [u8; QUAD],
    ) -> W::Line<S> {
        // Each coordinate of a group has its own accumulator, so that the four operations need not wait
        // for each other.
        let mut chains = [W::Line::<S>::splat(simd, if ALL { W::MAX } else { W::ZERO }); QUAD];
        each_quad(
            v,
            self.columns.len(),
            #[inline(always)]
            |index, quad| {
                let (columns, firsts) = (&self.columns[index], firsts(quad));
                for (i, chain) in chains.iter_mut().enumerate() {
                    let line = load(simd, &columns[i].0, firsts[i].into());
                    *chain = if ALL { *chain & line } else { *chain | line };
                }
            },
        );
        let [a, b, c, d] = chains;
        if ALL {
            (a & b) & (c & d)
        } else {
            (a | b) | (c | d)
        }
    }

    /// The slots, live or not, that reach all `levels`, or for `!REACH` those that exceed one. It also
    /// says whether each level has a line; if not, the slots mean nothing.
    #[inline(always)]
    fn search<S: Simd, const REACH: bool>(&self, simd: S, levels: &[u8]) -> (W::Line<S>, bool) {
        let mut seen = 0;
        let slots = self.join::<S, REACH>(simd, levels, |quad| {
            let quad = u32::from_le_bytes(quad);
            let lines = quad.wrapping_add(if REACH { 0 } else { ONES });
            seen |= quad | lines;
            (lines << WORDS.ilog2()).to_le_bytes()
        });
        (slots, seen & !(ONES * u32::from(TOP + 1)) == 0)
    }

    /// The live slots on `side` of `levels`, and a bit for each word that has one. Below, no level may
    /// exceed [`TOP`].
    #[inline(always)]
    fn select<S: Simd>(&self, simd: S, levels: &[u8], side: Side) -> (W::Line<S>, u32) {
        let live = load(simd, &self.live, 0);
        let (slots, have_lines) = match side {
            Side::Above => {
                let (reach, have_lines) = self.search::<S, true>(simd, levels);
                (live & reach, have_lines)
            }
            Side::Below => (
                live ^ (live & self.search::<S, false>(simd, levels).0),
                true,
            ),
        };
        (
            slots,
            slots.simd_ne(W::ZERO).to_bitmask() as u32 * u32::from(have_lines),
        )
    }

    #[inline]
    fn first_above(&self, levels: &[u8]) -> Option<usize> {
        dispatch!(self.simd, simd => {
            let (slots, occupied) = self.select(simd, levels, Side::Above);
            let word = bits(occupied).next()? % WORDS;
            Some(word * W::SLOTS + slots.as_slice()[word].to_u64().trailing_zeros() as usize)
        })
    }

    #[inline]
    fn covers(&self, levels: &[u8]) -> bool {
        dispatch!(self.simd, simd => self.select(simd, levels, Side::Above).1 != 0)
    }

    #[inline]
    fn challenge(&self, levels: &[u8], beaten: &mut SlotList) -> Challenge {
        dispatch!(self.simd, simd => {
            let (above, occupied) = self.select(simd, levels, Side::Above);
            if let Some(word) = bits(occupied).next() {
                let bit = above.as_slice()[word % WORDS].to_u64().trailing_zeros();
                return Challenge::Lost(word * W::SLOTS + bit as usize);
            }
            let (exceed, true) = self.search::<_, false>(simd, levels) else {
                return Challenge::Undecided;
            };
            let live = load(simd, &self.live, 0);
            let below = live ^ (live & exceed);
            for word in bits(below.simd_ne(W::ZERO).to_bitmask() as u32) {
                let in_word = bits(below.as_slice()[word % WORDS].to_u64() as u32);
                in_word.for_each(|bit| beaten.push(word * W::SLOTS + bit));
            }
            Challenge::Won
        })
    }

    #[inline]
    fn list(&self, levels: &[u8], side: Side, accept: Accept<'_>) -> Option<usize> {
        let mut words = [W::ZERO; WORDS];
        let occupied = dispatch!(self.simd, simd => {
            let (slots, occupied) = self.select(simd, levels, side);
            slots.store_slice(&mut words);
            occupied
        });
        bits(occupied).find_map(|word| {
            let in_word = bits(words[word % WORDS].to_u64() as u32);
            in_word
                .map(|bit| word * W::SLOTS + bit)
                .find(|&slot| accept(slot))
        })
    }

    #[inline]
    fn kill(&mut self, slot: usize) {
        self.live[slot / W::SLOTS] ^= W::bit(slot);
    }

    /// Appends vectors. It sets each one's bit only in the line of its own level, and afterwards ORs
    /// each line into the one below, for all new vectors at once.
    fn extend(&mut self, mut vectors: &[u8], dim: usize) {
        let columns = &mut self.columns[..];
        while let Some((v, rest)) = vectors.split_at_checked(dim) {
            assert!(self.len < WORDS * W::SLOTS);
            let (word, bit) = (self.len / W::SLOTS % WORDS, W::bit(self.len));
            self.live[word] |= bit;
            each_quad(v, columns.len(), |index, quad| {
                for (column, first) in columns[index].iter_mut().zip(quad) {
                    column.0[word..][usize::from(first)] |= bit;
                }
            });
            (vectors, self.len) = (rest, self.len + 1);
        }
        dispatch!(self.simd, simd => for column in self.columns.as_flattened_mut() {
            let mut reached = load(simd, &column.0, usize::from(TOP) * WORDS);
            for level in (0..usize::from(TOP)).rev() {
                reached |= load(simd, &column.0, level * WORDS);
                reached.store_slice(&mut column.0[level * WORDS..][..WORDS]);
            }
        })
    }

    fn keep_maximal(&mut self, vectors: &[u8], dim: usize, dead: &mut [u64]) {
        let mut died = [W::ZERO; WORDS];
        dispatch!(self.simd, simd => {
            let before = load(simd, &self.live, 0);
            let mut live = before;
            for (slot, v) in vectors.chunks_exact(dim).enumerate() {
                let others = live ^ in_word_of(simd, slot, W::bit(slot));
                let above = self.join::<_, true>(simd, v, |firsts| firsts) & others;
                let kept = u64::from(above.simd_eq(W::ZERO).all_true()) << (slot % W::SLOTS);
                live = others | in_word_of(simd, slot, W::saturating_from_u64(kept));
            }
            live.store_slice(&mut self.live);
            (before ^ live).store_slice(&mut died);
        });
        for (index, word) in died.iter().enumerate() {
            dead[index * W::SLOTS / 64] |= word.to_u64() << (index * W::SLOTS % 64);
        }
    }

    fn check_invariants(&self, vectors: &[(Vec<u8>, bool)]) {
        assert_eq!(self.len, vectors.len());
        for slot in 0..self.capacity() {
            let (word, bit) = (slot / W::SLOTS, |word: W| {
                word.to_u64() >> (slot % W::SLOTS) & 1 == 1
            });
            assert_eq!(bit(self.live[word]), vectors.get(slot).is_some_and(|v| v.1));
            for (i, column) in self.columns.as_flattened().iter().enumerate() {
                for level in 0..LEVELS {
                    let reached = (vectors.get(slot))
                        .is_some_and(|v| level <= v.0.get(i).map_or(0, |&x| x.into()));
                    assert_eq!(bit(column.0[level * WORDS + word]), reached);
                }
            }
        }
    }
}

/// Takes a slot that a search has found. Returns `true` to stop the search.
type Accept<'a> = &'a mut dyn FnMut(usize) -> bool;

/// How a new vector compares with the maximal ones of a table.
pub(crate) enum Challenge {
    /// This slot is at or above it.
    Lost(usize),
    /// No slot is. Those below it have been listed.
    Won,
    /// No slot is, but one of its values has no line, so nothing has been listed.
    Undecided,
}

/// Lines of 128, 256 or 512 slots. With only the widest, small real antichains would take up to 1.5
/// times as long. The narrowest saves a tenth over the middle one.
#[derive(Clone)]
// An explicit tag is quicker to read than one that the compiler hides in the capacity of a `Vec`.
#[repr(u8)]
pub(crate) enum Table {
    Narrow(Lines<u8>),
    Medium(Lines<u16>),
    Wide(Lines<u32>),
}

macro_rules! each {
    ($table:expr, $lines:ident => $body:expr) => {
        match $table {
            Table::Narrow($lines) => $body,
            Table::Medium($lines) => $body,
            Table::Wide($lines) => $body,
        }
    };
}

impl Table {
    /// No slots, and room for at least `room`.
    #[inline(never)]
    pub(crate) fn new(dim: usize, room: usize) -> Self {
        match room {
            ..=NARROW_UNTIL => Self::Narrow(Lines::new(dim)),
            _ if room <= MOST_SLOTS / 2 => Self::Medium(Lines::new(dim)),
            _ => Self::Wide(Lines::new(dim)),
        }
    }

    /// The number of slots.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        each!(self, lines => lines.len)
    }

    /// Whether a live slot is at or above `levels`. Not working out which one makes `contains` a
    /// quarter faster.
    #[inline]
    pub(crate) fn covers(&self, levels: &[u8]) -> bool {
        each!(self, lines => lines.covers(levels))
    }

    /// Looks above `levels`, and if no live slot is there, adds those below to `beaten`. Doing both in
    /// one call makes a union a fifth faster.
    #[inline]
    pub(crate) fn challenge(&self, levels: &[u8], beaten: &mut SlotList) -> Challenge {
        each!(self, lines => lines.challenge(levels, beaten))
    }

    /// The first live slot at or above `levels`.
    #[inline(never)]
    pub(crate) fn first_above(&self, levels: &[u8]) -> Option<usize> {
        each!(self, lines => lines.first_above(levels))
    }

    /// The first live slot on `side` of `levels` that `accept` takes. Below, no level may exceed [`TOP`].
    #[inline(never)]
    pub(crate) fn list(&self, levels: &[u8], side: Side, accept: Accept<'_>) -> Option<usize> {
        each!(self, lines => lines.list(levels, side, accept))
    }

    /// Kills a live slot.
    #[inline(never)]
    pub(crate) fn kill(&mut self, slot: usize) {
        each!(self, lines => lines.kill(slot));
    }

    /// Appends live slots, up to [`MOST_SLOTS`] in all. `vectors` has the [`first_word`] of each level.
    #[inline(never)]
    pub(crate) fn extend(&mut self, vectors: &[u8], dim: usize) {
        while each!(self, lines => vectors.len() > (lines.capacity() - lines.len) * dim) {
            *self = match self {
                Self::Narrow(lines) => Self::Medium(lines.widened()),
                Self::Medium(lines) => Self::Wide(lines.widened()),
                Self::Wide(_) => unreachable!("the caller leaves further vectors in its tail"),
            };
        }
        each!(self, lines => lines.extend(vectors, dim));
    }

    /// Kills the slots that are below another, and all but the last of equal ones, and sets their bits
    /// in `dead`. They are all live, and hold `vectors`, as in `extend`.
    #[inline(never)]
    pub(crate) fn keep_maximal(&mut self, vectors: &[u8], dim: usize, dead: &mut [u64]) {
        each!(self, lines => lines.keep_maximal(vectors, dim, dead));
    }

    /// Panics unless the slots are those of `vectors`, with their levels and whether they are live.
    #[inline]
    pub(crate) fn check_invariants(&self, vectors: &[(Vec<u8>, bool)]) {
        each!(self, lines => lines.check_invariants(vectors));
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        each!(self, lines => vec_bytes(&lines.columns))
    }
}
