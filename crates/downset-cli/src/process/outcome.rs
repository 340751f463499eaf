//! The race between a command and its limits.
//!
//! Whichever side first claims the outcome keeps it, so `UNKNOWN` never follows a verdict and a
//! verdict never follows `UNKNOWN`.

use std::cell::Cell;
use std::sync::atomic::{AtomicU8, Ordering::SeqCst};

use super::progress;

const OPEN: u8 = 0;
const ANSWERED: u8 = 1;
const AT_LIMIT: u8 = 2;
static STATE: AtomicU8 = AtomicU8::new(OPEN);

thread_local! {
    /// Whether this is the thread that is ending the process at a limit.
    static REACHED_LIMIT: Cell<bool> = const { Cell::new(false) };
}

fn claim(state: u8) -> bool {
    let first = STATE.compare_exchange(OPEN, state, SeqCst, SeqCst).is_ok();
    if first {
        progress::stop();
    }
    first
}

pub fn is_open() -> bool {
    STATE.load(SeqCst) == OPEN
}

/// Claims the outcome for the command, which lifts the limits. Never returns if another thread
/// has reached one. Returns `false` on the thread that has.
pub fn claim_for_answer() -> bool {
    claim(ANSWERED);
    while STATE.load(SeqCst) == AT_LIMIT && !REACHED_LIMIT.get() {
        std::thread::sleep(std::time::Duration::MAX);
    }
    !REACHED_LIMIT.get()
}

/// Claims the outcome for a limit, and tells whether it was still open.
pub fn claim_for_limit() -> bool {
    let first = claim(AT_LIMIT);
    REACHED_LIMIT.set(REACHED_LIMIT.get() || first);
    first
}
