//! For each coordinate and level, the mask of the vectors at or above it. Nothing here depends on the
//! coordinate type.
//!
//! These are range-encoded bitmaps (Chan and Ioannidis, SIGMOD 1998) with a line for every value, so
//! they are exact. A line is one register, and a query two instructions for each coordinate.

use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor};

use downset_core::internal::vec_bytes;
use downset_core::kernels::fearless_simd::{prelude::*, u8x16, u16x16, u32x16};
use downset_core::kernels::{self, bits};
use downset_core::{Coord, dispatch};

pub(super) const MOST_DIM: usize = 48;

/// The highest level of a stored vector. A query may have one more, which nothing reaches.
pub(super) const TOP: u8 = 14;

/// The levels of a coordinate, and the words of a line.
const LEVELS: usize = 16;
const WORDS: usize = 16;

pub(super) const MOST_SLOTS: usize = WORDS * u32::BITS as usize;

/// Up to this many vectors get the narrowest lines, which leaves them room to grow.
const NARROW_UNTIL: usize = 80;

/// Coordinates come in fours, which unrolls the loops. The spare ones stay at level 0.
const QUAD: usize = 4;

/// Each coordinate's level, times [`Levels::UNIT`]: the first word of its line.
#[derive(Clone, Copy)]
pub(super) struct Levels(pub(super) [u8; MOST_DIM]);

impl Levels {
    pub(super) const UNIT: u8 = WORDS as u8;
    pub(super) const ZERO: Self = Self([0; MOST_DIM]);

    #[inline(always)]
    fn quads(&self) -> &[[u8; QUAD]] {
        self.0.as_chunks().0
    }
}

/// A sixteenth of a line.
pub(super) trait Word: Coord + BitAndAssign + BitOrAssign {
    type Line<S: Simd>: SimdBase<S, Element = Self>
        + BitAnd<Output = Self::Line<S>>
        + BitOr<Output = Self::Line<S>>
        + BitXor<Output = Self::Line<S>>
        + BitOrAssign;
    /// A type with the alignment of a line.
    type Aligned: Copy;

    const SLOTS: usize = Self::BITS as usize;

    #[inline(always)]
    fn bit(slot: usize) -> Self {
        Self::saturating_from_u64(1 << (slot % Self::SLOTS))
    }
}

macro_rules! word {
    ($($word:ident $line:ident $aligned:ident $bytes:literal),*) => {$(
        #[derive(Clone, Copy)]
        #[repr(align($bytes))]
        pub(super) struct $aligned;

        impl Word for $word {
            type Line<S: Simd> = $line<S>;
            type Aligned = $aligned;
        }
    )*};
}

word!(u8 u8x16 Align16 16, u16 u16x16 Align32 32, u32 u32x16 Align64 64);

/// The lines of a coordinate, and then one word of each for the *recent* slots. Those words lie side
/// by side, so one instruction adds a vector at all its levels. Any byte is the start of a line's
/// worth of words, so no access needs a bounds check.
#[derive(Clone, Copy)]
struct Column<W: Word>([W; RECENT + LEVELS], [W::Aligned; 0]);

const RECENT: usize = LEVELS * WORDS;

#[inline(always)]
fn load<S: Simd, W: Word>(simd: S, words: &[W], at: usize) -> W::Line<S> {
    W::Line::<S>::from_slice(simd, &words[at..at + WORDS])
}

/// A line with `bits` in the word of `slot`.
#[inline(always)]
fn in_word_of<S: Simd, W: Word>(simd: S, slot: usize, bits: W) -> W::Line<S> {
    let window = &const {
        let mut words = [W::ZERO; 2 * WORDS];
        words[WORDS] = W::MAX;
        words
    };
    load(simd, window, WORDS - slot / W::SLOTS % WORDS) & W::Line::<S>::splat(simd, bits)
}

/// Narrow lines need no more than the instructions that every CPU has.
macro_rules! with_simd {
    ($simd:ident => $body:expr) => {
        if W::BITS == u8::BITS {
            let $simd = kernels::baseline();
            $body
        } else {
            dispatch!(kernels::level(), $simd => $body)
        }
    };
}

#[derive(Clone)]
pub(super) struct Lines<W: Word> {
    columns: Vec<[Column<W>; QUAD]>,
    /// The slots from here to `len` are recent. They share a word.
    written: usize,
    len: usize,
    live: [W; WORDS],
}

impl<W: Word> Lines<W> {
    fn new(dim: usize) -> Self {
        Self {
            columns: Vec::from_iter(
                (0..dim.div_ceil(QUAD)).map(|_| const { [Column([W::ZERO; _], []); QUAD] }),
            ),
            written: 0,
            len: 0,
            live: [W::ZERO; WORDS],
        }
    }

    fn capacity(&self) -> usize {
        WORDS * W::SLOTS
    }

    /// The same slots in words of twice the width.
    fn widened<V: Word>(&mut self) -> Lines<V> {
        self.write_recent();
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
        (wide.written, wide.len) = (self.len, self.len);
        wide
    }

    /// The slots, live or not, that reach all `levels`, or else those that exceed one.
    #[inline(always)]
    fn search<S: Simd, const REACH: bool>(&self, simd: S, levels: &Levels) -> W::Line<S> {
        let start = if REACH { W::MAX } else { W::ZERO };
        let line = |first: u8| first.wrapping_add(if REACH { 0 } else { Levels::UNIT });
        let mut slots = W::Line::<S>::splat(simd, start);
        for (columns, quad) in self.columns.iter().zip(levels.quads()) {
            for (column, &first) in columns.iter().zip(quad) {
                let line = load(simd, &column.0, line(first).into());
                slots = if REACH { slots & line } else { slots | line };
            }
        }
        if self.written == self.len {
            return slots;
        }
        let mut recent = start;
        for (columns, quad) in self.columns.iter().zip(levels.quads()) {
            for (column, &first) in columns.iter().zip(quad) {
                let word = column.0[RECENT + usize::from(line(first) / Levels::UNIT)];
                if REACH {
                    recent &= word
                } else {
                    recent |= word
                }
            }
        }
        slots | in_word_of(simd, self.written, recent)
    }

    #[inline(always)]
    fn above<S: Simd>(&self, simd: S, levels: &Levels) -> W::Line<S> {
        self.search::<S, true>(simd, levels) & load(simd, &self.live, 0)
    }

    #[inline(always)]
    fn covers(&self, levels: &Levels) -> bool {
        with_simd!(simd => self.above(simd, levels).simd_eq(W::ZERO).any_false())
    }

    #[inline(always)]
    fn first_above(&self, levels: &Levels) -> Option<usize> {
        with_simd!(simd => {
            let above = self.above(simd, levels);
            let word = bits(above.simd_ne(W::ZERO).to_bitmask() as u32).next()?;
            Some(word * W::SLOTS + above[word].to_u64().trailing_zeros() as usize)
        })
    }

    #[inline(always)]
    fn make_way(&mut self, levels: &Levels, push: bool, evicted: Evicted<'_>) -> bool {
        with_simd!(simd => {
            if self.above(simd, levels).simd_eq(W::ZERO).any_false() {
                return false;
            }
            let before = load(simd, &self.live, 0);
            let mut live = before & self.search::<_, false>(simd, levels);
            if live.simd_eq(before).any_false() {
                report((before ^ live).as_slice(), evicted);
            }
            if push {
                live |= self.push(simd, levels);
            }
            live.store_slice(&mut self.live);
            true
        })
    }

    /// Appends a recent slot, and returns its bit.
    #[inline(always)]
    fn push<S: Simd>(&mut self, simd: S, levels: &Levels) -> W::Line<S> {
        let window = &const {
            let (mut words, mut i) = ([W::ZERO; 2 * LEVELS], 0);
            while i <= LEVELS {
                words[i] = W::MAX;
                i += 1;
            }
            words
        };
        let (slot, bit) = (self.len, W::Line::<S>::splat(simd, W::bit(self.len)));
        for (columns, quad) in self.columns.iter_mut().zip(levels.quads()) {
            for (column, &first) in columns.iter_mut().zip(quad) {
                let reached = load(simd, window, LEVELS - usize::from(first / Levels::UNIT));
                let recent = load(simd, &column.0, RECENT) | (reached & bit);
                recent.store_slice(&mut column.0[RECENT..]);
            }
        }
        self.len += 1;
        if self.len.is_multiple_of(W::SLOTS) {
            self.write_recent();
        }
        in_word_of(simd, slot, W::bit(slot))
    }

    /// Moves the recent slots into the lines.
    #[inline(never)]
    fn write_recent(&mut self) {
        let word = self.written / W::SLOTS % WORDS;
        for column in self.columns.as_flattened_mut() {
            for level in 0..LEVELS {
                let recent = std::mem::take(&mut column.0[RECENT + level]);
                column.0[level * WORDS + word] |= recent;
            }
        }
        self.written = self.len;
    }

    /// Marks each vector at its own levels only, and then hands all marks down at once.
    #[inline(always)]
    fn extend(&mut self, vectors: &[Levels]) {
        assert!(self.len + vectors.len() <= self.capacity());
        if self.written < self.len {
            self.write_recent();
        }
        for (slot, levels) in (self.len..).zip(vectors) {
            let (word, bit) = (slot / W::SLOTS % WORDS, W::bit(slot));
            self.live[word] |= bit;
            for (columns, quad) in self.columns.iter_mut().zip(levels.quads()) {
                for (column, &first) in columns.iter_mut().zip(quad) {
                    column.0[word..][usize::from(first)] |= bit;
                }
            }
        }
        self.len += vectors.len();
        self.written = self.len;
        with_simd!(simd => for column in self.columns.as_flattened_mut() {
            let mut reached = load(simd, &column.0, usize::from(TOP) * WORDS);
            for level in (0..usize::from(TOP)).rev() {
                reached |= load(simd, &column.0, level * WORDS);
                reached.store_slice(&mut column.0[level * WORDS..][..WORDS]);
            }
        })
    }

    #[inline(always)]
    fn keep_maximal(&mut self, vectors: &[Levels], evicted: Evicted<'_>) {
        with_simd!(simd => {
            let before = load(simd, &self.live, 0);
            let mut live = before;
            for (slot, levels) in vectors.iter().enumerate() {
                let others = live ^ in_word_of(simd, slot, W::bit(slot));
                let above = self.search::<_, true>(simd, levels) & others;
                let kept = u64::from(above.simd_eq(W::ZERO).all_true()) << (slot % W::SLOTS);
                live = others | in_word_of(simd, slot, W::saturating_from_u64(kept));
            }
            live.store_slice(&mut self.live);
            report((before ^ live).as_slice(), evicted);
        })
    }

    fn check_invariants(&self, vectors: &[(Levels, bool)]) {
        assert_eq!(self.len, vectors.len());
        for slot in 0..self.capacity() {
            let (word, bit) = (slot / W::SLOTS, |word: W| {
                word.to_u64() >> (slot % W::SLOTS) & 1 == 1
            });
            assert_eq!(bit(self.live[word]), vectors.get(slot).is_some_and(|v| v.1));
            for (i, column) in self.columns.as_flattened().iter().enumerate() {
                for level in 0..LEVELS {
                    let reached =
                        (vectors.get(slot)).is_some_and(|v| level * WORDS <= v.0.0[i].into());
                    assert_eq!(
                        bit(column.0[level * WORDS + word]),
                        reached && slot < self.written
                    );
                    if word == self.written / W::SLOTS {
                        assert_eq!(
                            bit(column.0[RECENT + level]),
                            reached && slot >= self.written
                        );
                    }
                }
            }
        }
    }
}

/// Is told each slot that dies.
type Evicted<'a> = &'a mut dyn FnMut(usize);

#[inline(never)]
fn report<W: Word>(slots: &[W], evicted: Evicted<'_>) {
    for (index, word) in slots.iter().enumerate() {
        bits(word.to_u64() as u32).for_each(|bit| evicted(index * W::SLOTS + bit));
    }
}

/// Lines of 128, 256 or 512 slots.
#[derive(Clone)]
pub(super) enum Masks {
    Narrow(Lines<u8>),
    Medium(Lines<u16>),
    Wide(Lines<u32>),
}

macro_rules! each {
    ($masks:expr, $lines:ident => $body:expr) => {
        match $masks {
            Masks::Narrow($lines) => $body,
            Masks::Medium($lines) => $body,
            Masks::Wide($lines) => $body,
        }
    };
}

impl Masks {
    /// No slots, and room for at least `room`.
    #[inline(never)]
    pub(super) fn new(dim: usize, room: usize) -> Self {
        match room {
            ..=NARROW_UNTIL => Self::Narrow(Lines::new(dim)),
            _ if room <= MOST_SLOTS / 2 => Self::Medium(Lines::new(dim)),
            _ => Self::Wide(Lines::new(dim)),
        }
    }

    /// Makes room for `slots` in all, which is at most one more than there is. Returns whether it can.
    #[inline]
    pub(super) fn reserve(&mut self, slots: usize) -> bool {
        slots <= each!(self, lines => lines.capacity()) || self.widen()
    }

    #[cold]
    fn widen(&mut self) -> bool {
        *self = match self {
            Self::Narrow(lines) => Self::Medium(lines.widened()),
            Self::Medium(lines) => Self::Wide(lines.widened()),
            Self::Wide(_) => return false,
        };
        true
    }

    /// Whether a live slot is at or above `levels`.
    #[inline(always)]
    pub(super) fn covers(&self, levels: &Levels) -> bool {
        #[inline(never)]
        fn by_call<W: Word>(lines: &Lines<W>, levels: &Levels) -> bool {
            lines.covers(levels)
        }
        each!(self, lines => by_call(lines, levels))
    }

    /// The first live slot at or above `levels`.
    #[inline(never)]
    pub(super) fn first_above(&self, levels: &Levels) -> Option<usize> {
        each!(self, lines => lines.first_above(levels))
    }

    /// Returns whether no live slot is at or above a vector. If so it kills those below, and with `push`
    /// gives the vector the next slot, for which there must be room.
    #[inline(never)]
    pub(super) fn make_way(&mut self, levels: &Levels, push: bool, evicted: Evicted<'_>) -> bool {
        each!(self, lines => lines.make_way(levels, push, evicted))
    }

    /// Appends live slots.
    #[inline(never)]
    pub(super) fn extend(&mut self, vectors: &[Levels]) {
        each!(self, lines => lines.extend(vectors));
    }

    /// Kills the slots that are below another, and all but the last of equal ones. They are all live,
    /// and hold `vectors`.
    #[inline(never)]
    pub(super) fn keep_maximal(&mut self, vectors: &[Levels], evicted: Evicted<'_>) {
        each!(self, lines => lines.keep_maximal(vectors, evicted));
    }

    /// Panics unless the slots are those of `vectors`, with their levels and whether they are live.
    pub(super) fn check_invariants(&self, vectors: &[(Levels, bool)]) {
        each!(self, lines => lines.check_invariants(vectors));
    }

    pub(super) fn heap_bytes(&self) -> usize {
        each!(self, lines => vec_bytes(&lines.columns))
    }
}
