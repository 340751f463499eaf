//! What a backend outside this workspace needs.
//!
//! # Writing a backend
//!
//! 1. Depend on `downset-core`, and for the tests on `downset-testkit`:
//!
//!    ```toml
//!    [dependencies]
//!    downset-core = "0.1"
//!
//!    [dev-dependencies]
//!    downset-testkit = "0.1"
//!
//!    # The suite compares with a naive model, which is slow without optimisation.
//!    [profile.dev]
//!    opt-level = 1
//!    ```
//!
//! 2. Write a set type with one parameter, the [`Coord`], and implement the required
//!    methods of [`Downset`](crate::Downset). The others are provided; override those that your
//!    structure can do faster. Each method that takes a vector or a set calls [`assert_dim`] before
//!    it changes anything.
//! 3. Call [`standard_traits!`] for `Debug`, `Eq`, the operators and the serde form, or implement
//!    `Debug` and `Eq` yourself.
//! 4. Implement [`Backend`](crate::Backend) for a marker type. The solvers, and all else that is
//!    generic over backends, now take it.
//! 5. Run the conformance suite, with the line at the end of this example.
//!
//! ```
//! use downset_core::backend::{assert_dim, le, meet, standard_traits};
//! use downset_core::{Backend, Coord, Downset};
//!
//! #[derive(Clone)]
//! pub struct PlainDownset<T> {
//!     dim: usize,
//!     maximal: Vec<Vec<T>>,
//! }
//!
//! impl<T: Coord> Downset for PlainDownset<T> {
//!     type Coord = T;
//!
//!     fn new(dim: usize) -> Self {
//!         Self { dim, maximal: Vec::new() }
//!     }
//!
//!     fn from_vectors<I: IntoIterator<Item: AsRef<[T]>>>(dim: usize, vectors: I) -> Self {
//!         let mut set = Self::new(dim);
//!         for v in vectors {
//!             set.insert(v.as_ref());
//!         }
//!         set
//!     }
//!
//!     fn dim(&self) -> usize {
//!         self.dim
//!     }
//!
//!     fn len(&self) -> usize {
//!         self.maximal.len()
//!     }
//!
//!     fn is_empty(&self) -> bool {
//!         self.maximal.is_empty()
//!     }
//!
//!     fn iter(&self) -> impl Iterator<Item = impl AsRef<[T]>> {
//!         self.maximal.iter()
//!     }
//!
//!     fn contains(&self, v: &[T]) -> bool {
//!         assert_dim(self.dim, v.len());
//!         self.maximal.iter().any(|w| le(v, w))
//!     }
//!
//!     fn is_subset(&self, other: &Self) -> bool {
//!         assert_dim(self.dim, other.dim);
//!         self.maximal.iter().all(|v| other.contains(v))
//!     }
//!
//!     fn insert(&mut self, v: &[T]) -> bool {
//!         let is_new = !self.contains(v);
//!         if is_new {
//!             self.maximal.retain(|w| !le(w, v));
//!             self.maximal.push(v.to_vec());
//!         }
//!         is_new
//!     }
//!
//!     fn union_with(&mut self, other: &Self) -> bool {
//!         assert_dim(self.dim, other.dim);
//!         other.maximal.iter().fold(false, |grew, v| self.insert(v) | grew)
//!     }
//!
//!     fn intersect_with(&mut self, other: &Self) -> bool {
//!         let shrinks = !self.is_subset(other);
//!         let mut out = vec![T::ZERO; self.dim];
//!         for v in std::mem::take(&mut self.maximal) {
//!             for w in &other.maximal {
//!                 meet(&v, w, &mut out);
//!                 self.insert(&out);
//!             }
//!         }
//!         shrinks
//!     }
//! }
//!
//! standard_traits!(PlainDownset);
//!
//! pub struct Plain;
//!
//! impl Backend for Plain {
//!     const NAME: &'static str = "plain";
//!     type Set<T: Coord> = PlainDownset<T>;
//! }
//!
//! #[cfg(test)]
//! mod conformance {
//!     downset_testkit::conformance!(super::Plain, standard_traits);
//! }
//! # let set = |v: [u8; 2]| PlainDownset::from_vectors(2, [v]);
//! # assert_eq!((set([1, 3]) | set([3, 0])) & set([2, 2]), set([1, 2]) | set([2, 0]));
//! ```
//!
//! `examples/own_backend.rs` in the repository is a backend with an index of its own.

use std::cmp::Ordering;

use crate::{Coord, kernels};

/// Checks the dimension `found` of an argument against that of the set.
///
/// # Panics
/// If they differ, with the message of a [`DimensionError`](crate::DimensionError).
#[inline]
#[track_caller]
pub fn assert_dim(expected: usize, found: usize) {
    crate::error::assert_dim(expected, found);
}

/// Whether `a` is at or below `b` in every coordinate, by SIMD.
///
/// # Panics
/// If the lengths differ.
#[inline]
#[track_caller]
pub fn le<T: Coord>(a: &[T], b: &[T]) -> bool {
    assert_dim(a.len(), b.len());
    kernels::le(a, b)
}

/// Compares `a` with `b` in the product order, in one pass. `None` means incomparable.
///
/// # Panics
/// If the lengths differ.
#[inline]
#[track_caller]
pub fn compare<T: Coord>(a: &[T], b: &[T]) -> Option<Ordering> {
    assert_dim(a.len(), b.len());
    kernels::compare(a, b)
}

/// Writes the minimum of `a` and `b` in each coordinate to `out`.
///
/// # Panics
/// If the three lengths differ.
#[inline]
#[track_caller]
pub fn meet<T: Coord>(a: &[T], b: &[T], out: &mut [T]) {
    assert_dim(a.len(), b.len());
    assert_dim(a.len(), out.len());
    kernels::meet(a, b, out);
}

/// The sum of the coordinates. A vector's sum is greater than that of any other vector below it.
#[inline]
pub fn sum<T: Coord>(v: &[T]) -> u128 {
    kernels::sum(v)
}

#[doc(hidden)]
#[macro_export]
macro_rules! backend_standard_traits {
    ($name:ident) => {
        const _: () = {
            use $crate::Downset as _;
            $crate::impl_set_traits!($name);
        };
    };
}

/// Gives the set type `Name<T>` the traits that the sets of this workspace have, from its methods
/// of [`Downset`](crate::Downset): `standard_traits!(Name)`.
///
/// They are `Debug`, `PartialEq` and `Eq`; `|`, `&`, `|=` and `&=` on owned and borrowed sets;
/// `Extend` and `IntoIterator`; and, if this crate's feature `serde` is on, `Serialize` and
/// `Deserialize` in the form that all backends share.
#[doc(inline)]
pub use backend_standard_traits as standard_traits;
