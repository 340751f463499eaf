//! The answer to an insertion that changed nothing.

use std::fmt;

use crate::Id;

/// A [`ParetoMap`](crate::ParetoMap) did not take a point.
#[derive(Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rejected<V> {
    /// Why it did not.
    pub reason: Reason,
    /// The value that was offered.
    pub value: V,
}

/// Why a point was [`Rejected`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reason {
    /// This entry is at least as good in every column, and better in one.
    Beaten(Id),
    /// This entry has the same point.
    Equal(Id),
    /// The point holds a NaN.
    NotANumber {
        /// The column of the first, from 0.
        column: usize,
    },
}

/// Leaves the value out, so that `unwrap` works for values of any type.
impl<V> fmt::Debug for Rejected<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Rejected")
            .field("reason", &self.reason)
            .finish_non_exhaustive()
    }
}

impl<V> fmt::Display for Rejected<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.reason {
            Reason::Beaten(id) => write!(f, "the entry with {id:?} beats the point"),
            Reason::Equal(id) => write!(f, "the entry with {id:?} has the same point"),
            Reason::NotANumber { column } => write!(f, "NaN in column {column} (counted from 0)"),
        }
    }
}

impl<V> std::error::Error for Rejected<V> {}
