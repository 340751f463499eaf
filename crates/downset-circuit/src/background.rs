//! Shrinking on a thread of its own, so that the caller can leave at its deadline.
//!
//! One operation on BDDs, or one reordering of their variables, cannot be interrupted and may take
//! seconds. A caller that did the work itself would be late by that much.

use std::panic::resume_unwind;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use downset_common::Control;

/// How often the caller looks whether it should stop waiting.
const POLL: Duration = Duration::from_millis(5);

/// Runs `work` on another thread, and waits until it ends or `control` stops.
///
/// `work` must store its results where the caller can read them at any time. It is not waited for
/// after a stop, and ends when it next looks at its control. If no thread can be started, it does
/// not run at all.
pub fn run_until_stopped(
    stack_size: usize,
    control: &Control,
    work: impl FnOnce(&Control) + Send + 'static,
) {
    if control.check().is_err() {
        return;
    }
    // Nothing is ever sent. The sender is dropped when the thread ends, even by a panic.
    let (running, ended) = mpsc::channel::<()>();
    let same_control = control.clone();
    let thread = thread::Builder::new()
        .stack_size(stack_size)
        .spawn(move || {
            let _running = running;
            work(&same_control);
        });
    let Ok(thread) = thread else { return };
    while ended.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
        if control.check().is_err() {
            return;
        }
    }
    thread.join().unwrap_or_else(|panic| resume_unwind(panic));
}
