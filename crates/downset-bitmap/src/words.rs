//! The memory of the bitmaps.

use std::ops::{Deref, DerefMut};

use downset_core::internal::vec_bytes;

/// The words in a cache line.
const ALIGN: usize = 16;

/// Words that start on a cache line, so that no load straddles two. That makes queries up to a quarter
/// faster.
#[derive(Debug, Default)]
pub(crate) struct Words {
    padded: Vec<u32>,
    start: usize,
}

impl Words {
    pub(crate) fn zeroed(len: usize) -> Self {
        let mut padded = vec![0; len + ALIGN];
        let start = padded.as_ptr().align_offset(ALIGN * 4).min(ALIGN);
        padded.truncate(start + len);
        Self { padded, start }
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        vec_bytes(&self.padded)
    }
}

impl Clone for Words {
    fn clone(&self) -> Self {
        let mut copy = Self::zeroed(self.len());
        copy.copy_from_slice(self);
        copy
    }
}

impl Deref for Words {
    type Target = [u32];

    #[inline]
    fn deref(&self) -> &[u32] {
        &self.padded[self.start..]
    }
}

impl DerefMut for Words {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u32] {
        &mut self.padded[self.start..]
    }
}
