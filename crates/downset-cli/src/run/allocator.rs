//! The system's allocator, counted, so that the memory limit holds inside a single operation.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};

use super::exit::{out_of_memory, reach};
use super::heap;
use super::report::Limit;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// About what the system's allocator adds to each block.
const OVERHEAD: isize = 16;

#[inline]
fn count(bytes: isize) {
    if !heap::count(bytes) {
        reach(Limit::Memory);
    }
}

/// A layout's size never exceeds `isize::MAX`.
#[inline]
fn cost(layout: Layout) -> isize {
    (layout.size() as isize).saturating_add(OVERHEAD)
}

#[inline]
fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        out_of_memory()
    } else {
        block
    }
}

struct Counting;

// SAFETY: every call goes to `System` unchanged, and returns what `System` returned. The counting
// around it touches no block, and at a limit it ends the process rather than unwind.
unsafe impl GlobalAlloc for Counting {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(cost(layout));
        // SAFETY: the caller keeps the contract of `alloc`.
        granted(unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(cost(layout));
        // SAFETY: the caller keeps the contract of `alloc_zeroed`.
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        count(new_size as isize - layout.size() as isize);
        // SAFETY: the caller keeps the contract of `realloc`, and `block` came from `System`.
        granted(unsafe { System.realloc(block, layout, new_size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(-cost(layout));
        // SAFETY: the caller keeps the contract of `dealloc`, and `block` came from `System`.
        unsafe { System.dealloc(block, layout) }
    }
}
