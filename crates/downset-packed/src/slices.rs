//! A list of vectors, stored bit by bit.

use downset_core::Coord;
use downset_core::internal::vec_bytes;
use downset_core::kernels::Side;

/// The vectors in a word.
const WORD: usize = 64;

/// The words of a slice that a search takes at once: a cache line.
const RUN: usize = 8;

#[derive(Clone, Copy, Debug)]
struct Column<T> {
    /// A value that agrees with all the column's above the low `bits`.
    example: T,
    bits: u8,
}

impl<T: Coord> Column<T> {
    /// The slices that the column needs to take `x` too.
    #[inline]
    fn bits_with(self, x: T) -> u8 {
        let differing = u64::BITS - (x.to_u64() ^ self.example.to_u64()).leading_zeros();
        self.bits.max(differing as u8)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Slices<T> {
    len: usize,
    /// None until the first vector comes.
    columns: Vec<Column<T>>,
    /// The words of a slice. Its bits past `len` mean nothing.
    stride: usize,
    /// The slices, column by column and from the lowest bit up.
    words: Vec<u64>,
}

impl<T: Coord> Slices<T> {
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// The coordinates of the vector at `index`.
    #[inline]
    pub(crate) fn get(&self, index: usize) -> impl Iterator<Item = T> {
        let mut at = index / WORD;
        self.columns.iter().map(move |column| {
            let mut x = column.example.to_u64() & u64::MAX.unbounded_shl(column.bits.into());
            for bit in 0..column.bits {
                x |= (self.words[at] >> (index % WORD) & 1) << bit;
                at += self.stride;
            }
            T::saturating_from_u64(x)
        })
    }

    #[inline(never)]
    pub(crate) fn push(&mut self, v: &[T]) {
        if self.len == 0 {
            *self = Self::default();
            self.columns = Vec::from_iter(v.iter().map(|&example| Column { example, bits: 0 }));
        }
        let mut pairs = self.columns.iter().zip(v);
        if self.len == self.stride * WORD {
            self.lay_out(self.stride + 1 + self.stride / 4, v);
        } else if pairs.any(|(column, &x)| column.bits_with(x) > column.bits) {
            self.lay_out(self.stride, v);
        }
        let (mut at, lane) = (self.len / WORD, self.len % WORD);
        for (column, x) in self.columns.iter().zip(v) {
            for bit in 0..column.bits {
                self.words[at] = self.words[at] & !(1 << lane) | (x.to_u64() >> bit & 1) << lane;
                at += self.stride;
            }
        }
        self.len += 1;
    }

    /// Removes a vector by moving the last one into its place.
    #[inline(never)]
    pub(crate) fn swap_remove(&mut self, index: usize) {
        self.len -= 1;
        let (last, lane) = (self.len, index % WORD);
        for slice in self.words.chunks_exact_mut(self.stride) {
            let bit = slice[last / WORD] >> (last % WORD) & 1;
            slice[index / WORD] = slice[index / WORD] & !(1 << lane) | bit << lane;
        }
        if !self.is_tight() {
            self.trim();
        }
    }

    /// Whether the spare words are within what growing leaves, with a margin.
    fn is_tight(&self) -> bool {
        let full = self.len / WORD;
        self.stride <= full + 1 + full / 2
    }

    /// Gives back the spare words.
    #[inline]
    pub(crate) fn trim(&mut self) {
        if self.stride > self.len.div_ceil(WORD).max(1) {
            self.lay_out(self.len.div_ceil(WORD).max(1), &[]);
        }
    }

    /// Makes the slices `stride` words long, and adds those that `v` needs, if it is not empty.
    #[inline(never)]
    fn lay_out(&mut self, stride: usize, v: &[T]) {
        let bits =
            |i: usize, column: Column<T>| v.get(i).map_or(column.bits, |&x| column.bits_with(x));
        let columns = self.columns.iter().enumerate();
        let slices: usize = columns
            .map(|(i, &column)| usize::from(bits(i, column)))
            .sum();
        let (mut words, kept) = (vec![0; slices * stride], stride.min(self.stride));
        let (mut from, mut to) = (0, 0);
        for (i, column) in self.columns.iter_mut().enumerate() {
            let wider = bits(i, *column);
            for bit in 0..wider {
                let slice = &mut words[to..to + kept];
                if bit < column.bits {
                    slice.copy_from_slice(&self.words[from..from + kept]);
                    from += self.stride;
                } else if column.example.to_u64() >> bit & 1 == 1 {
                    slice.fill(u64::MAX);
                }
                to += stride;
            }
            column.bits = wider;
        }
        (self.words, self.stride) = (words, stride);
    }

    /// The last vector before `end` that is on `side` of `v`.
    #[inline(never)]
    pub(crate) fn search(&self, v: &[T], side: Side, end: usize) -> Option<usize> {
        // Complementing all values reverses the order.
        let flip = if side == Side::Above { 0 } else { u64::MAX };
        let mut words = end.div_ceil(WORD);
        let mut last = u64::MAX >> (words * WORD - end);
        while words > 0 {
            let (found, taken) = match words {
                RUN.. => (self.compare::<RUN>(v, flip, words - RUN, last), RUN),
                _ => (self.compare::<1>(v, flip, words - 1, last), 1),
            };
            if found.is_some() {
                return found;
            }
            (words, last) = (words - taken, u64::MAX);
        }
        None
    }

    /// [`search`](Self::search) in `N` words from `start` on, and only in the bits `last` of the last.
    #[inline(always)]
    fn compare<const N: usize>(
        &self,
        v: &[T],
        flip: u64,
        start: usize,
        last: u64,
    ) -> Option<usize> {
        let (mut left, mut at) = ([u64::MAX; N], start);
        left[N - 1] = last;
        for (column, x) in self.columns.iter().zip(v) {
            let (x, high) = (
                x.to_u64() ^ flip,
                u64::MAX.unbounded_shl(column.bits.into()),
            );
            let (shared, next) = (
                (column.example.to_u64() ^ flip) & high,
                at + usize::from(column.bits) * self.stride,
            );
            if x & high > shared {
                return None;
            }
            if x & high == shared {
                // Whether the bits so far are at least those of `x`. A higher bit overrules.
                let mut reached = [u64::MAX; N];
                for bit in 0..column.bits {
                    let (slice, clear) = (&self.words[at..at + N], (x >> bit & 1).wrapping_sub(1));
                    for i in 0..N {
                        let stored = slice[i] ^ flip;
                        reached[i] = reached[i] & stored | clear & (reached[i] | stored);
                    }
                    at += self.stride;
                }
                let mut any = 0;
                for i in 0..N {
                    left[i] &= reached[i];
                    any |= left[i];
                }
                if any == 0 {
                    return None;
                }
            }
            at = next;
        }
        let word = left.iter().rposition(|&bits| bits != 0)?;
        Some((start + word) * WORD + left[word].ilog2() as usize)
    }

    pub(crate) fn check_invariants(&self) {
        let slices: usize = self.columns.iter().map(|c| usize::from(c.bits)).sum();
        assert_eq!(self.words.len(), slices * self.stride);
        assert!(self.len <= self.stride * WORD && self.is_tight());
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        vec_bytes(&self.columns) + vec_bytes(&self.words)
    }
}
