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
//! For sets of up to about a thousand vectors, or several thousand short ones, and for very many
//! tiny sets. Every operation scans the whole list, so larger sets are better off in `downset-bitmap`
//! or `downset-kdtree`.
//!
//! # Layout
//!
//! A few vectors lie one after the other, as rows. A longer list keeps them by column, in blocks, so
//! that one instruction tests a coordinate of 16 or 32 vectors. Lanes have one or two bytes. Wider
//! values are stored as their distance from a base, and are rounded if they span more than 16 bits.
//!
//! ```text
//! rows     | a0 a1 a2 | b0 b1 b2 | c0 c1 c2 | ...
//!
//! blocks   | a0 b0 c0 ... | a1 b1 c1 ... | a2 b2 c2 ... |  the next block ...
//! ```
//!
//! The rows stay beside the blocks if values were rounded or vectors have more than 16 coordinates.
//! In a long list of long vectors, a query tests its most demanding coordinates first. A block has at
//! most 256 columns. For longer vectors it holds some of the coordinates, or sums of groups of them,
//! and a vector that passes is checked in full.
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
//! A set takes the memory of `k m` lanes, and of `k m` coordinates more if it keeps its rows.

#![forbid(unsafe_code)]

mod ranked;

use downset_core::store::{Change, Choice, Columns, Facts, Method, Set};

pub use downset_core::{
    Backend, Complement, Coord, DimensionError, Downset, Elements, Upset, Vector,
};

/// A downward-closed set kept as a list of its maximal elements. See the [crate] page.
pub struct ListDownset<T>(Set<T>);

downset_core::set_with_policy!(ListDownset, policy);

/// How a list is searched. Not a stable interface.
#[doc(hidden)]
pub fn policy<T: Coord>(set: &Facts<'_, T>) -> Choice<T> {
    let (rows_until, columns_until) = match set.dim {
        0 => (usize::MAX, 0),
        1..=8 if set.change == Change::Single && T::BITS > u8::BITS => (1, usize::MAX),
        1..=32 => (12, usize::MAX),
        dim if dim <= Columns::<T>::MOST_DIM => (16, 1024),
        _ => (96, 0),
    };
    match set.len {
        len if len < rows_until => Method::Rows.until(rows_until),
        len if len < columns_until => Method::Columns.until(columns_until),
        _ => Method::Index(ranked::index_type()).until(usize::MAX),
    }
}

/// The [`Backend`] of [`ListDownset`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct List;

impl Backend for List {
    const NAME: &'static str = "list";
    type Set<T: Coord> = ListDownset<T>;
}
