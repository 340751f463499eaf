//! Downward-closed sets of natural vectors behind a threshold bitmap index.
//!
//! ```
//! use downset_bitmap::{BitmapDownset, Downset};
//!
//! let front = (0..=200u8).map(|x| [x, 200 - x, x % 7]);
//! let mut set = BitmapDownset::from_vectors(3, front);
//! assert!(set.contains(&[90, 100, 6]) && !set.contains(&[101, 100, 0]));
//! assert!(set.insert(&[200, 100, 6]));
//! assert_eq!(set.len(), 101);
//! ```
//!
//! # When to pick it
//!
//! For sets of about a hundred vectors or more, in any dimension, dense or sparse. It is the best
//! single choice for large sets, except for very large ones in a handful of dimensions, where
//! `downset-kdtree` wins. Below 64 vectors it is a list.
//!
//! # Layout
//!
//! The vectors lie in a flat arena. For each coordinate `i` and threshold `t`, the index has one bit
//! for each vector, set if `v[i] >= t`. These bits make a *line*.
//!
//! ```text
//!               a b c d ...
//! live          1 1 0 1
//! v[0] >= 1     1 0 1 1   <-+
//! v[0] >= 2     1 0 0 0     +- the query (1, 2) ANDs these lines with `live`: d is left
//! v[1] >= 1     0 1 1 1     |
//! v[1] >= 2     0 1 0 1   <-+
//! ```
//!
//! A query takes one line for each coordinate, rarest first, and ANDs them for a block of 512 vectors
//! at a time. It moves on when no bit is left, and checks the survivors in full, unless it has a line
//! for every value. The complements of the lines find the vectors that an insertion evicts. The new
//! vector takes the place of one, and the `live` bits of the others are cleared. The set is compacted
//! when half of it is dead.
//!
//! In up to 32 dimensions, a set of thousands keeps similar vectors together, and a query skips the
//! blocks in which one of its lines is empty.
//!
//! A coordinate with many values gets up to 128 thresholds: evenly spaced, or at quantiles if the
//! values crowd together. Of long vectors the index holds some of the coordinates, or sums of groups
//! of them. These choices are made again when the set has grown, or when too many survivors fail
//! their check.
//!
//! # Costs
//!
//! For dimension `k`, sets of `m` and `n` maximal elements, and a result of `r`. The worst case is
//! that of a list; typically a query reads about ten lines.
//!
//! | Operation | Typical time | Worst case |
//! |---|---|---|
//! | `contains`, `witness`, `strictly_dominates` | `q(m) = O(k + m / 512)` | `O(k m)` |
//! | `insert` | `q(m)`, amortised | `O(k m)` |
//! | `from_vectors` on `n` vectors | `n q(r)` | `O(n log n + k n r)` |
//! | `union_with`, `is_subset`, `==` | `n q(m)` | `O(k m n)` |
//! | `intersect_with` | `O(k m n (m + n) / 512)` up to a thousand vectors, then `m n q(r)`, in memory that follows `r` | `O(k m² n²)` |
//! | `len`, `dim` | `O(1)` | `O(1)` |
//!
//! Beside the `k m` coordinates, the index takes one bit a vector for each line: at most about 2
//! bytes for each of up to 256 coordinates, or 80 bytes in all if that is more.

#![forbid(unsafe_code)]

mod cluster;
mod index;
mod layout;
mod ranking;
mod scale;
mod search;
mod select;
mod steps;
mod summary;
mod table;
mod top_layer;
mod words;
mod write;

use downset_core::store::{Choice, Columns, Facts, Method, Set};
pub use downset_core::{
    Backend, Complement, Coord, DimensionError, Downset, Elements, Upset, Vector,
};

use index::Bitmaps;

/// A downward-closed set behind a threshold bitmap index. See the [crate] page.
pub struct BitmapDownset<T>(Set<T>);

downset_core::set_with_policy!(BitmapDownset, policy);
downset_core::index_type!(Bitmaps, "bitmaps");

/// Fewer than 64 vectors are scanned faster than a query picks its lines.
fn policy<T: Coord>(set: &Facts<'_, T>) -> Choice<T> {
    match (set.dim, set.len) {
        (0, _) => Method::Rows.until(usize::MAX),
        (_, 64..) => Method::Index(index_type()).until(usize::MAX),
        (dim, _) if dim > Columns::<T>::MOST_DIM => Method::Rows.until(64),
        (_, ..16) => Method::Rows.until(16),
        _ => Method::Columns.until(64),
    }
}

/// The [`Backend`] of [`BitmapDownset`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Bitmap;

impl Backend for Bitmap {
    const NAME: &'static str = "bitmap";
    type Set<T: Coord> = BitmapDownset<T>;
}
