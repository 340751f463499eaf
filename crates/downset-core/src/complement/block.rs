//! A set of up to 256 edges.

use std::array::from_fn;
use std::ops::{BitAnd, BitOr, BitXor, Not};

const WORDS: usize = 4;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Block([u64; WORDS]);

macro_rules! operators {
    ($($name:ident $method:ident),*) => {$(
        impl $name for Block {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(from_fn(|word| self.0[word].$method(other.0[word])))
            }
        }
    )*};
}
operators!(BitAnd bitand, BitOr bitor, BitXor bitxor);

impl Not for Block {
    type Output = Self;
    #[inline(always)]
    fn not(self) -> Self {
        Self(from_fn(|word| !self.0[word]))
    }
}

impl Block {
    pub const EDGES: usize = 64 * WORDS;

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0.iter().fold(0, |all, word| all | word) == 0
    }

    #[inline]
    pub fn len(self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Adds `edge`, modulo [`EDGES`](Self::EDGES).
    #[inline]
    pub fn insert(&mut self, edge: usize) {
        self.0[edge / 64 % WORDS] |= 1 << (edge % 64);
    }

    /// Removes the first edge.
    #[inline]
    pub fn pop(&mut self) -> Option<usize> {
        let word = self.0.iter().position(|&word| word != 0)?;
        let bit = self.0[word].trailing_zeros() as usize;
        self.0[word] ^= 1 << bit;
        Some(64 * word + bit)
    }
}
