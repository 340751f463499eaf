//! The system's allocator, counted, so that the memory limit holds inside a single operation.
//!
//! Each thread adds up its own small changes and books them only now and then. The usual
//! allocation thus costs one thread-local addition, and threads share no cache line.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::atomic::{AtomicBool, AtomicIsize, AtomicUsize, Ordering::Relaxed};

use super::{Limit, out_of_memory, reach, system};

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// The most bytes that a thread leaves unbooked.
const BATCH: usize = 32 << 10;

/// About what the system's allocator adds to each block.
const OVERHEAD: isize = 16;

/// Short runs stay below this, and so never spend time on asking the system for its limits.
const ASK_AT: usize = 4 << 20;

static IN_USE: AtomicIsize = AtomicIsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);
static LIMIT: AtomicUsize = AtomicUsize::new(usize::MAX);
/// Whether the limit is the default one, and is still to be worked out.
static MUST_ASK: AtomicBool = AtomicBool::new(false);

thread_local! {
    // No destructor and no lazy start, so using it never allocates.
    static UNBOOKED: Cell<isize> = const { Cell::new(0) };
}

/// Sets the limit in bytes. `None` is somewhat less than the system allows.
pub fn set_limit(bytes: Option<usize>) {
    LIMIT.store(bytes.unwrap_or(usize::MAX), Relaxed);
    MUST_ASK.store(bytes.is_none(), Relaxed);
}

/// The bytes allocated now.
pub fn in_use() -> usize {
    IN_USE.load(Relaxed).max(0) as usize
}

/// The most bytes that were allocated at once.
pub fn peak() -> usize {
    PEAK.load(Relaxed).max(UNBOOKED.get().max(0) as usize)
}

#[inline]
fn count(bytes: isize) {
    let unbooked = UNBOOKED.get().saturating_add(bytes);
    UNBOOKED.set(unbooked);
    if unbooked.unsigned_abs() > BATCH {
        book();
    }
}

#[cold]
fn book() {
    let change = UNBOOKED.replace(0);
    let total = IN_USE
        .fetch_add(change, Relaxed)
        .saturating_add(change)
        .max(0) as usize;
    if change < 0 {
        return;
    }
    // Asking allocates, and so comes back here. The flag is down by then, and no lock is held.
    if total > ASK_AT && MUST_ASK.load(Relaxed) && MUST_ASK.swap(false, Relaxed) {
        LIMIT.store(system::default_memory_limit(), Relaxed);
    }
    if total > LIMIT.load(Relaxed) {
        reach(Limit::Memory);
    } else if total > PEAK.load(Relaxed) {
        PEAK.fetch_max(total, Relaxed);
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
