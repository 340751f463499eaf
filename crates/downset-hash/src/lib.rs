//! The hasher of the `downset` crates. It is a building block, and offers users nothing.
//!
//! Its keys are fixed, so that every run visits a table in the same order and does the same work.
//! The default hasher of `hashbrown` would not do: its keys are random.

#![forbid(unsafe_code)]
#![no_std]

use core::hash::{BuildHasher, Hash};

/// The keys are arbitrary: the first fractional digits of the square roots of 2, 3, 5 and 7.
const KEYS: ahash::RandomState = ahash::RandomState::with_seeds(
    0x6a09_e667_f3bc_c908,
    0xbb67_ae85_84ca_a73b,
    0x3c6e_f372_fe94_f82b,
    0xa54f_f53a_5f1d_36f1,
);

/// Builds hashers that are the same in every run.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default)]
pub struct FixedState;

impl BuildHasher for FixedState {
    type Hasher = ahash::AHasher;

    #[inline]
    fn build_hasher(&self) -> Self::Hasher {
        KEYS.build_hasher()
    }
}

/// The hash of one value, for a [`hashbrown::HashTable`].
#[doc(hidden)]
#[inline]
pub fn hash(value: impl Hash) -> u64 {
    KEYS.hash_one(value)
}

#[doc(hidden)]
pub type Map<K, V> = hashbrown::HashMap<K, V, FixedState>;

#[doc(hidden)]
pub type Set<K> = hashbrown::HashSet<K, FixedState>;

extern crate alloc;

#[doc(hidden)]
pub mod numbering;
