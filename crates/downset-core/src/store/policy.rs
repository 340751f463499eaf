//! What a policy is: one function from the facts about a set to the method of searching it.

use super::changes::IndexType;
use super::index::{Change, Examples};

/// Decides which index a set or a map has. A backend is little more than its policy.
pub type Policy<T> = fn(&Facts<'_, T>) -> Choice<T>;

/// What a policy knows about a set.
#[derive(Clone, Copy, Debug)]
pub struct Facts<'a, T> {
    /// The number of coordinates.
    pub dim: usize,
    /// How many vectors it holds, or is expected to hold at the end of a batch.
    pub len: usize,
    /// What has just changed it.
    pub change: Change,
    /// Some or all of its vectors: at least one, unless `len` is 0.
    pub examples: Examples<'a, T>,
}

/// How the vectors of a set are searched.
#[derive(Clone, Copy, Debug)]
pub enum Method<T> {
    /// One row after the other, with no index.
    Rows,
    /// By [`Columns`](crate::kernels::Columns), which the store knows by their type, to save a call.
    Columns,
    /// Through any other index.
    Index(IndexType<T>),
}

impl<T> Method<T> {
    /// Chooses this method until the set has `len` vectors.
    #[inline]
    pub fn until(self, len: usize) -> Choice<T> {
        Choice {
            method: self,
            until: len.try_into().unwrap_or(u32::MAX),
        }
    }

    /// A name, which tells methods apart.
    #[inline]
    pub fn name(&self) -> &'static str {
        match self {
            Self::Rows => "rows",
            Self::Columns => "columns",
            Self::Index(index) => index.name,
        }
    }
}

/// The answer of a policy. It is asked again when the set has grown to the size that it named, has
/// lost most of its vectors, or has a stale index.
#[derive(Clone, Copy, Debug)]
pub struct Choice<T> {
    pub(super) method: Method<T>,
    pub(super) until: u32,
}

impl<T> Choice<T> {
    /// The same method, until the set has `len` vectors at the latest.
    #[inline]
    pub fn at_most(self, len: usize) -> Self {
        self.method.until(len.min(self.until as usize))
    }
}
