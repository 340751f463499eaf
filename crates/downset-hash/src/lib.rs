//! The hasher of the `downset` crates. It is a building block, and offers users nothing.
//!
//! Its keys are fixed, so that every run visits a table in the same order and does the same work.
//! `AHasher::default()` would not do: its keys turn random as soon as any crate in the same build
//! enables the default features of `ahash`.

#![forbid(unsafe_code)]
#![no_std]

use core::hash::{BuildHasher, Hash};

/// Digits of pi. `ahash` wants keys with many bits set.
const KEYS: ahash::RandomState = ahash::RandomState::with_seeds(
    0x243f_6a88_85a3_08d3,
    0x1319_8a2e_0370_7344,
    0xa409_3822_299f_31d0,
    0x082e_fa98_ec4e_6c89,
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
    FixedState.hash_one(value)
}

#[doc(hidden)]
pub type Map<K, V> = hashbrown::HashMap<K, V, FixedState>;

#[doc(hidden)]
pub type Set<K> = hashbrown::HashSet<K, FixedState>;
