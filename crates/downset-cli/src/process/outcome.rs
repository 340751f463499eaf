//! The race between a command and its limits.
//!
//! Whichever side first claims the outcome keeps it, so `UNKNOWN` never follows a verdict and a
//! verdict never follows `UNKNOWN`. A command that has an answer and works on a better one leaves
//! the first here, and the time limit then gives that answer in place of `UNKNOWN`.

use std::cell::Cell;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU8, Ordering::SeqCst};

use anyhow::Result;

use super::{Status, progress};

const OPEN: u8 = 0;
const ANSWERED: u8 = 1;
const AT_LIMIT: u8 = 2;
static STATE: AtomicU8 = AtomicU8::new(OPEN);

thread_local! {
    /// Whether this is the thread that is ending the process at a limit.
    static REACHED_LIMIT: Cell<bool> = const { Cell::new(false) };
}

/// What a command has to show if the time limit strikes now.
pub enum InHand {
    /// A complete answer, as the function that writes it.
    Answer(Box<dyn FnOnce() -> Result<Status> + Send>),
    /// A verdict whose check or strategy is not ready. It is only mentioned on standard error.
    Verdict(&'static str),
}

static IN_HAND: Mutex<Option<InHand>> = Mutex::new(None);

/// Keeps what the command has so far, in place of what it had before.
pub fn hold(in_hand: InHand) {
    *IN_HAND.lock().unwrap() = Some(in_hand);
}

pub fn take_held() -> Option<InHand> {
    IN_HAND.lock().unwrap().take()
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
