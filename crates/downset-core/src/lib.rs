//! Vectors, SIMD kernels and the [`Downset`] trait, shared by every backend.
//!
//! A *downset* is a set of vectors of natural numbers that holds, with each vector, every vector
//! below it in the product order. A finite one is kept as the antichain of its maximal elements.
//!
//! This crate holds no set type. Depend on a backend (`downset-list`, `downset-kdtree`,
//! `downset-sharing`, `downset-bitmap`, `downset-packed`) or on the facade `downset`: each re-exports
//! what is here.
//! Depend on this crate alone to write an algorithm that is generic over [`Downset`] or
//! [`Backend`].
//!
//! # Features
//!
//! | Feature | Effect |
//! |---|---|
//! | `rayon` | Large builds, batches of queries and intersections use the current rayon pool. |
//! | `serde` | Sets and vectors are `Serialize` and `Deserialize`, in one form for all backends. |

#[cfg(test)]
extern crate self as downset_core;

pub mod backend;
mod complement;
mod coord;
mod error;
mod iter;
mod macros;
mod set;
#[cfg(feature = "serde")]
mod stored;
mod upset;
mod vector;

#[doc(hidden)]
pub mod internal;
#[doc(hidden)]
pub mod kernels;
#[doc(hidden)]
pub mod store;

pub use complement::{Complement, HittingSets, minimal_hitting_sets};
pub use coord::Coord;
pub use error::DimensionError;
pub use iter::Elements;
pub use kernels::instruction_set;
pub use set::{Backend, Downset};
pub use upset::Upset;
pub use vector::Vector;
