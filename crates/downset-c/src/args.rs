//! Checking the arguments that come from C. A function does so before it changes anything.

use std::mem::MaybeUninit;
use std::{ptr, slice};

use downset::DimensionError;

use crate::status::{Error, Result};

/// `DOWNSET_MAX_DIM` of the header. It also catches a negative number that became a `size_t`.
const MAX_DIM: usize = 1 << 24;

/// The library numbers the vectors of a batch with 32 bits.
const MAX_ROWS: usize = u32::MAX as usize;

/// Where a result goes. C need not have initialised it.
pub type Out<'a, T> = Option<&'a mut MaybeUninit<T>>;

/// The argument `name`, which must not be null.
#[inline(always)]
pub fn required<P>(pointer: Option<P>, name: &'static str) -> Result<P> {
    pointer.ok_or(Error::Null(name))
}

/// Stores a result that the caller need not ask for.
#[inline(always)]
pub fn give<T>(out: Out<T>, value: T) {
    if let Some(out) = out {
        out.write(value);
    }
}

#[inline(always)]
pub fn same_dim(expected: usize, found: usize) -> Result {
    DimensionError::check(expected, found).map_err(Error::Dimension)
}

fn at_most(limit: usize, found: usize, what: &'static str) -> Result {
    match found <= limit {
        true => Ok(()),
        false => Err(Error::TooLarge { what, found, limit }),
    }
}

pub fn check_dim(dim: usize) -> Result {
    at_most(MAX_DIM, dim, "the dimension")
}

/// An array, which may be null if it is empty.
#[inline(always)]
unsafe fn array<'a, T>(mut data: *const T, len: usize, name: &'static str) -> Result<&'a [T]> {
    if data.is_null() {
        std::hint::cold_path();
        // Only the pointer is replaced, so the compiler still knows that `len` has been checked.
        data = required((len == 0).then(ptr::dangling), name)?;
    }
    // SAFETY: The header asks for `len` elements that stay unchanged during the call.
    Ok(unsafe { slice::from_raw_parts(data, len) })
}

/// The array `out` for `len` results, which may be null if there are none.
pub unsafe fn results<'a, T>(out: *mut T, len: usize) -> Result<&'a mut [MaybeUninit<T>]> {
    if out.is_null() {
        return required((len == 0).then_some(&mut []), "out");
    }
    // SAFETY: The header asks for room for `len` results, which overlaps no other argument.
    Ok(unsafe { slice::from_raw_parts_mut(out.cast(), len) })
}

/// A vector for a set or a map whose dimension is `expected`.
#[inline(always)]
pub unsafe fn vector<'a, T>(
    expected: usize,
    data: *const T,
    dim: usize,
    name: &'static str,
) -> Result<&'a [T]> {
    same_dim(expected, dim)?;
    // SAFETY: The header asks for `dim` coordinates.
    unsafe { array(data, dim, name) }
}

/// The values of `count` rows that follow one another.
pub unsafe fn table<'a, T>(
    data: *const T,
    count: usize,
    dim: usize,
    name: &'static str,
) -> Result<&'a [T]> {
    check_dim(dim)?;
    let addressable = isize::MAX as usize / size_of::<T>() / dim.max(1);
    at_most(MAX_ROWS.min(addressable), count, "the number of rows")?;
    // SAFETY: The header asks for `count * dim` values, and their size does not overflow.
    unsafe { array(data, count * dim, name) }
}

/// The rows of a [`table`]. Unlike `chunks`, this works in dimension 0.
pub fn rows_of<T>(table: &[T], count: usize, dim: usize) -> impl Iterator<Item = &[T]> {
    (0..count).map(move |row| &table[row * dim..][..dim])
}
