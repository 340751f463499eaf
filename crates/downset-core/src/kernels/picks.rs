//! The kernel that reads a few lines of a table. Checking the bounds of each would take more
//! instructions than reading it.

use std::ops::Range;

use fearless_simd::{prelude::*, u16x16};

/// The numbers of the 32 lines that a query has picked.
#[derive(Debug)]
pub struct Picks {
    numbers: [[u16; 16]; 2],
    /// No number is greater.
    last: u16,
}

impl Picks {
    /// These `numbers`, or `last` for any that exceeds it.
    #[inline(always)]
    pub fn new<S: Simd>([low, high]: [u16x16<S>; 2], last: u16) -> Self {
        let numbers = [low.min(last).into(), high.min(last).into()];
        Self { numbers, last }
    }

    /// The first `len` items of the lines whose numbers are at `positions`. Lines start `stride`
    /// items apart.
    ///
    /// # Panics
    /// If `items` lacks those of the last line.
    #[allow(unsafe_code)]
    #[inline(always)]
    pub fn lines<'a, E>(
        &self,
        positions: Range<usize>,
        items: &'a [E],
        stride: u32,
        len: u32,
    ) -> impl Iterator<Item = &'a [E]> {
        assert!(u64::from(self.last) * u64::from(stride) + u64::from(len) <= items.len() as u64);
        self.numbers.as_flattened()[positions]
            .iter()
            .map(move |number| {
                // SAFETY: `number` is a reference, so it is valid to read. The read is volatile because
                // the compiler would otherwise move all 32 reads out of the caller's loop, although
                // most queries need only the first few.
                let start =
                    usize::from(unsafe { std::ptr::read_volatile(number) }) * stride as usize;
                // SAFETY: `new` left no number above `last`, whose items exist by the assertion.
                unsafe { items.get_unchecked(start..start + len as usize) }
            })
    }
}
