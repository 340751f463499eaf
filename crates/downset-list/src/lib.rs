//! Downward-closed sets of natural vectors, kept as a list of their maximal elements.
//!
//! ```
//! use downset_list::{Downset, ListDownset};
//!
//! let mut set = ListDownset::<u8>::from_vectors(2, [[3, 1], [1, 3], [1, 1]]);
//! assert_eq!(set.len(), 2);
//! assert!(set.contains(&[2, 1]) && !set.contains(&[2, 2]));
//! assert!(set.insert(&[3, 2]));
//! ```
//!
//! # When to pick it
//!
//! For sets of up to about a hundred vectors, and above all for very many tiny ones: a small list
//! is one allocation and has no index. Every operation scans the whole list, so larger sets are
//! better off in `downset-bitmap` or `downset-kdtree`.
//!
//! # Layout
//!
//! The vectors lie one after the other in one arena. From 96 vectors on, the list also keeps them
//! by column in blocks of 32, so that one instruction tests a coordinate of up to 32 vectors. A
//! query tests its most demanding coordinates first, leaves a block when no vector in it is left,
//! and skips the blocks whose coordinate sums rule them out.
//!
//! ```text
//! rows     | a0 a1 a2 | b0 b1 b2 | c0 c1 c2 | ...
//!
//! blocks   | a0 b0 c0 ... (32) | a1 b1 c1 ... | a2 b2 c2 ... |  next 32 vectors ...
//! sums     | least and greatest of the block                 |  ...
//! ```
//!
//! A block has at most 256 columns. For longer vectors it holds some of the coordinates, or sums of
//! groups of them, and a vector that passes is checked in full.
//!
//! # Costs
//!
//! For dimension `k`, sets of `m` and `n` maximal elements, and a result of `r`:
//!
//! | Operation | Time in the worst case |
//! |---|---|
//! | `from_vectors` on `n` vectors | `O(n log n + k n r)` |
//! | `contains`, `witness`, `strictly_dominates`, `insert` | `O(k m)` |
//! | `union_with`, `is_subset`, `==` | `O(k m n)` |
//! | `intersect_with` | `O(k m² n²)`; about `k m n r` in practice, in memory that follows `r` |
//! | `len`, `dim` | `O(1)` |
//!
//! A set takes `k m` coordinates of memory, and up to as much again for the blocks.

#![forbid(unsafe_code)]

mod columns;
mod set;

pub use downset_core::{
    Backend, Complement, Coord, DimensionError, Downset, Elements, Upset, Vector,
};
pub use set::ListDownset;

/// The [`Backend`] of [`ListDownset`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct List;

impl Backend for List {
    const NAME: &'static str = "list";
    type Set<T: Coord> = ListDownset<T>;
}
