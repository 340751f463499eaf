//! The size of the heap, and its limit.
//!
//! Each thread adds up its own small changes and books them only now and then. The usual
//! allocation thus costs one thread-local addition, and threads share no cache line.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, AtomicIsize, AtomicUsize, Ordering::Relaxed};

use super::system;

/// The most bytes that a thread leaves unbooked: little beside any limit, and many small blocks.
const BATCH: usize = 32 << 10;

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

/// Counts a change of size, and tells whether the limit allows it.
#[inline]
pub fn count(bytes: isize) -> bool {
    let unbooked = UNBOOKED.get().saturating_add(bytes);
    UNBOOKED.set(unbooked);
    unbooked.unsigned_abs() <= BATCH || book()
}

#[cold]
fn book() -> bool {
    let change = UNBOOKED.replace(0);
    let total = IN_USE
        .fetch_add(change, Relaxed)
        .saturating_add(change)
        .max(0) as usize;
    if change < 0 {
        return true;
    }
    // Asking allocates, and so comes back here. The flag is down by then, and no lock is held.
    if total > ASK_AT && MUST_ASK.load(Relaxed) && MUST_ASK.swap(false, Relaxed) {
        LIMIT.store(system::default_memory_limit(), Relaxed);
    }
    let allowed = total <= LIMIT.load(Relaxed);
    if allowed && total > PEAK.load(Relaxed) {
        PEAK.fetch_max(total, Relaxed);
    }
    allowed
}
