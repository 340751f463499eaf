//! The name of an entry, and the answer to a rejected insertion.

use std::error::Error;
use std::fmt;

/// The name of an entry: valid until the entry goes, and then never again.
///
/// Ids rise in the order of insertion. They belong to one map, and to the clones made of it while
/// the entry was there. In any other map an id finds nothing or an unrelated entry, and never panics.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(transparent)
)]
pub struct Id(pub(crate) u64);

/// An antichain did not take a key, because it has one that beats or equals it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Dominated<V> {
    /// An entry that beats or equals the key.
    pub by: Id,
    /// The value that was offered.
    pub value: V,
}

/// Leaves the value out, so that `unwrap` works for values of any type.
impl<V> fmt::Debug for Dominated<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Dominated")
            .field("by", &self.by)
            .finish_non_exhaustive()
    }
}

impl<V> fmt::Display for Dominated<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "entry {} beats or equals the key", self.by.0)
    }
}

impl<V> Error for Dominated<V> {}
