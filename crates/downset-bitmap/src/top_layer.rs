//! The vectors with the largest coordinate sum, in a Bloom filter (Bloom, CACM 1970).
//!
//! Only an equal vector can be at or above a query whose sum is that large, so the filter answers most
//! such queries without a search. It helps only where many vectors have one sum. It is here for Petri
//! nets that conserve their tokens, whose markings all do: without it, the shipped trace of such a net
//! takes 1.6 times as long.

use downset_core::internal::{sample, vec_bytes};
use downset_core::{Coord, kernels};

/// In a smaller set, or with longer vectors, a search is about as quick as hashing.
const LEAST_LEN: usize = 512;
const MOST_BYTES: usize = 256;

/// Queries are summed only while at least one vector in this many is in the layer.
const LEAST_SHARE: usize = 4;

/// A word of the filter is planned for up to so many vectors. It then passes one miss in fifty.
const VECTORS_PER_WORD: usize = 4;

/// The filter has at least this many words, because a set grows to several times its planned size
/// before it gets a new plan.
const LEAST_WORDS: usize = 256;

#[derive(Clone, Debug)]
pub(crate) struct TopLayer {
    sum: u128,
    /// The vectors that have had this sum, dead ones too.
    count: usize,
    /// The Bloom filter, whose length is a power of two. It keeps the bits of earlier layers, since
    /// clearing it for each new largest sum could mean clearing it at every insertion.
    filter: Vec<u64>,
}

impl TopLayer {
    /// An empty one, if it may pay in a set of `planned_for` vectors like the `examples`.
    pub(crate) fn planned<T: Coord>(examples: &[&[T]], planned_for: usize) -> Option<Self> {
        if planned_for < LEAST_LEN || size_of_val(examples[0]) > MOST_BYTES {
            return None;
        }
        Self::plan(examples.len(), &|i| kernels::sum(examples[i]), planned_for)
    }

    /// An empty layer, if enough of a sample of the `examples` share the largest sum. `sum` gives the
    /// sum of an example.
    #[inline(never)]
    fn plan(examples: usize, sum: &dyn Fn(usize) -> u128, planned_for: usize) -> Option<Self> {
        let sums: Vec<_> = sample(examples, 32).map(sum).collect();
        let (sum, count) = (*sums.iter().max()?, 0);
        let share = sums.iter().filter(|&&other| other == sum).count();
        let words = (planned_for / VECTORS_PER_WORD).max(LEAST_WORDS);
        let filter =
            (share * 2 * LEAST_SHARE >= sums.len()).then(|| vec![0; words.next_power_of_two()])?;
        Some(Self { sum, count, filter })
    }

    /// The word of the filter that stands for `v`, and its two bits there.
    #[inline]
    fn place<T: Coord>(&self, v: &[T]) -> (usize, u64) {
        let hash = downset_hash::hash(v);
        let bits = 1 << (hash >> 58) | 1 << (hash >> 52 & 63);
        (hash as usize & (self.filter.len() - 1), bits)
    }

    /// Takes note of a new vector.
    #[inline]
    pub(crate) fn note<T: Coord>(&mut self, v: &[T], sum: u128) {
        if sum >= self.sum {
            self.count = if sum > self.sum { 1 } else { self.count + 1 };
            self.sum = sum;
            let (word, bits) = self.place(v);
            self.filter[word] |= bits;
        }
    }

    /// Whether its sum and its hash show that none of the `len` vectors is at or above `v`.
    #[inline]
    pub(crate) fn rules_out<T: Coord>(&self, v: &[T], len: usize) -> bool {
        self.count * LEAST_SHARE >= len && kernels::sum(v) >= self.sum && {
            let (word, bits) = self.place(v);
            self.filter[word] & bits != bits
        }
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        vec_bytes(&self.filter)
    }
}
