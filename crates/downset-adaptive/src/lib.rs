//! The default downward-closed set of natural vectors, which picks its index as it grows.
//!
//! ```
//! use downset_adaptive::{AdaptiveDownset, Downset};
//!
//! let mut set = AdaptiveDownset::<u8>::from_vectors(2, [[3, 1], [1, 3], [1, 1]]);
//! assert_eq!(set.len(), 2);
//! assert!(set.contains(&[2, 1]) && !set.contains(&[2, 2]));
//! ```
//!
//! The crate `downset` re-exports it, together with the other sets and the maps.

#![forbid(unsafe_code)]

mod policy;
mod switching;

use downset_core::store::Set;
pub use downset_core::{
    Backend, Complement, Coord, DimensionError, Downset, Elements, Upset, Vector,
};
#[doc(hidden)]
pub use policy::policy;
pub use switching::{Switching, SwitchingDownset};

/// A downward-closed set that takes the fastest index for its size, dimension and values.
///
/// It is a list while it is small, as in `downset-list`. Then it takes the bitmaps of `downset-bitmap`,
/// and the trees of `downset-kdtree` when it is very large for its dimension. Each operation costs what
/// it does there. Two more indexes serve in between: a lookup table for a few hundred vectors of small
/// values, and signatures for a few thousand long vectors. The cost of changing the index is amortised.
/// The thresholds are measured, and may move between releases.
///
/// It always lists its maximal elements. For sets too large for that, use a sharing tree.
pub struct AdaptiveDownset<T>(Set<T>);

downset_core::set_with_policy!(AdaptiveDownset, policy::choose);

/// The [`Backend`] of [`AdaptiveDownset`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Adaptive;

impl Backend for Adaptive {
    const NAME: &'static str = "adaptive";
    type Set<T: Coord> = AdaptiveDownset<T>;
}

#[cfg(test)]
mod tests;
