//! The one way in which a set operation can fail.

use std::error::Error;
use std::fmt;

/// A vector or a set had another dimension than the set that it was used with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DimensionError {
    expected: usize,
    found: usize,
}

impl DimensionError {
    /// Compares two dimensions.
    ///
    /// # Errors
    /// If they differ.
    #[inline]
    pub fn check(expected: usize, found: usize) -> Result<(), Self> {
        if expected == found {
            Ok(())
        } else {
            Err(Self { expected, found })
        }
    }

    /// The dimension of the set.
    pub fn expected(&self) -> usize {
        self.expected
    }

    /// The dimension of the argument.
    pub fn found(&self) -> usize {
        self.found
    }
}

impl fmt::Display for DimensionError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { expected, found } = self;
        write!(f, "expected dimension {expected}, found dimension {found}")
    }
}

impl Error for DimensionError {}

/// Panics, naming both dimensions, unless they are equal.
#[inline(always)]
#[track_caller]
pub fn assert_dim(expected: usize, found: usize) {
    #[cold]
    #[inline(never)]
    #[track_caller]
    fn fail(expected: usize, found: usize) -> ! {
        panic!("{}", DimensionError { expected, found })
    }
    if expected != found {
        fail(expected, found);
    }
}
