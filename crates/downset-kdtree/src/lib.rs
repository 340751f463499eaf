//! Downward-closed sets of natural vectors, kept as k-d trees of their maximal elements.
//!
//! ```
//! use downset_kdtree::{Downset, KdTreeDownset};
//!
//! let front = (0..=10_000u16).map(|x| [x, 10_000 - x]);
//! let mut set = KdTreeDownset::from_vectors(2, front);
//! assert!(set.contains(&[4_000, 6_000]) && !set.contains(&[4_001, 6_000]));
//! assert!(set.insert(&[5_000, 6_000]));
//! assert_eq!(set.len(), 9_001);
//! ```
//!
//! # When to pick it
//!
//! For large sets in few dimensions, such as Pareto fronts: tens of thousands of vectors or more, in
//! up to about eight coordinates. It is the one backend whose queries are sublinear. In high
//! dimensions it works like a list, and `downset-bitmap` is faster.
//!
//! # Layout
//!
//! The vectors lie in a flat arena. A tree splits them at the median of the coordinate that varies
//! most, down to leaves of 32, which are stored by column. There are no child pointers: a node is a
//! range of leaves, and its split is filed under the leaf at which it cuts.
//!
//! ```text
//!                 v[1] | 40               each node: split, lower and upper corner
//!               /           \
//!        v[0] | 75         v[2] | 12
//!         /     \           /     \
//!       fan     fan       fan     fan     the corners of 32 leaves, by column
//!      / | \   / | \     / | \   / | \
//!     leaves                              32 vectors each, by column
//! ```
//!
//! A query skips each subtree whose upper corner is not above it. The last five levels are tested in
//! one step. Vectors of more than 256 coordinates are filed under some of those, or under sums of
//! groups of them, and checked in full.
//!
//! A set of fewer than 1,024 vectors is a single leaf, since scanning it is quicker than building a
//! tree. In a larger one, inserted vectors wait in a short tail, which then becomes a tree of its own;
//! trees of similar size are merged, so there are `O(log m)` of them. Evicted vectors are marked, and
//! the set is rebuilt when half of it is dead.
//!
//! # Costs
//!
//! For dimension `k`, sets of `m` and `n` maximal elements, and a query time `q(m)`. That is
//! `O(k m)` at worst and about `k m^(1 - 1/k)` or less when the coordinates vary alike.
//!
//! | Operation | Time |
//! |---|---|
//! | `contains`, `witness`, `strictly_dominates` | `q(m)` |
//! | `insert` | `q(m) + O((k + log m) log m)`, amortised |
//! | `from_vectors` on `n` vectors | `O(n (k + log n)) + n q(n)`; `O(n log n)` for `k <= 3` |
//! | `union_with`, `is_subset`, `==` | `n q(m)`, and an `insert`'s upkeep for each new vector |
//! | `intersect_with` | at most `from_vectors` on `m n` meets, in memory that follows the result |
//! | `len`, `dim` | `O(1)` |
//!
//! Beside the `k m` coordinates, a set takes up to as many for the leaves, and 4 bytes a vector.

#![forbid(unsafe_code)]

mod build;
mod dot;
mod forest;
mod reduce;
mod tree;

use std::fmt::Display;

use downset_core::store::{Choice, Columns, Facts, Method, Set};
pub use downset_core::{
    Backend, Complement, Coord, DimensionError, Downset, Elements, Upset, Vector,
};

use forest::Forest;

/// A downward-closed set kept as k-d trees of its maximal elements. See the [crate] page.
pub struct KdTreeDownset<T>(Set<T>);

downset_core::set_with_policy!(KdTreeDownset, policy);
downset_core::index_type!(Forest, "trees");

/// A set below the size of a tree is kept as one large leaf.
fn policy<T: Coord>(set: &Facts<'_, T>) -> Choice<T> {
    let (rows_until, leaf_until) = match set.dim {
        0 => (usize::MAX, 0),
        dim if dim <= Columns::<T>::MOST_DIM => (16, 1024),
        _ => (forest::TAIL, 0),
    };
    match set.len {
        len if len < rows_until => Method::Rows.until(rows_until),
        len if len < leaf_until => Method::Columns.until(leaf_until),
        _ => Method::Index(index_type()).until(usize::MAX),
    }
}

impl<T: Coord> KdTreeDownset<T> {
    /// A tree of the maximal elements in Graphviz's DOT language: the splits, and the vectors in each
    /// leaf.
    pub fn dot(&self) -> impl Display {
        dot::Dot::new(self.0.to_rows().into_owned())
    }
}

/// The [`Backend`] of [`KdTreeDownset`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct KdTree;

impl Backend for KdTree {
    const NAME: &'static str = "kdtree";
    type Set<T: Coord> = KdTreeDownset<T>;
}
