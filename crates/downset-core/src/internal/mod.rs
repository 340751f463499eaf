//! Building blocks of the backends. Not a stable interface: each backend pins this crate's version.

mod antichain;
mod batch;
mod blocks;
mod check;
mod order;
pub mod parallel;
mod precompiled;
mod projection;
mod rows;
mod scratch;
mod skyline;
mod slots;
pub mod sweep;

use std::fmt;

pub use antichain::fits_in_place;
pub use batch::{Batch, collect_rows, unmarked};
pub use blocks::Blocks;
pub use check::check_elements;
pub use order::{by_falling_key, split_at_rank};
pub use precompiled::PerWidth;
pub use projection::{Projection, sample};
pub use rows::{Rows, snug_growth};
pub use scratch::{with_mirrored, with_scratch};
pub use skyline::Window;
pub use slots::Slots;

pub use crate::error::assert_dim;
#[cfg(feature = "serde")]
pub use {
    crate::stored::{deserialize_downset, serialize_downset},
    serde,
};

/// The bytes that a `Vec` holds on the heap.
pub fn vec_bytes<T>(vec: &Vec<T>) -> usize {
    vec.capacity() * size_of::<T>()
}

/// Writes the `Debug` form of a set, cut short if it is large.
///
/// # Errors
/// Those of the formatter.
pub fn summarise<T: fmt::Debug>(
    f: &mut fmt::Formatter<'_>,
    name: &str,
    dim: usize,
    len: usize,
    elements: impl Iterator<Item = impl AsRef<[T]>>,
) -> fmt::Result {
    const SHOWN: usize = 16;
    write!(f, "{name}(dim {dim}, len {len}) ")?;
    let mut list = f.debug_set();
    for v in elements.take(SHOWN) {
        list.entry(&format_args!("{:?}", v.as_ref()));
    }
    if len > SHOWN {
        list.finish_non_exhaustive()
    } else {
        list.finish()
    }
}
