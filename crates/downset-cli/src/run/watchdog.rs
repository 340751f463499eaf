//! The thread that enforces the time limit and redraws the progress line.

use std::thread;
use std::time::{Duration, Instant};

use super::report::Limit;
use super::{exit, heap};
use crate::process::{outcome, progress};

/// Often enough for the tenths of a second that the line shows.
const REDRAW_EVERY: Duration = Duration::from_millis(100);

/// It only formats a line or a report, and the address space may be limited.
const STACK_BYTES: usize = 256 << 10;

pub fn start(start: Instant, timeout: Option<Duration>) {
    if timeout == Some(Duration::ZERO) {
        exit::reach(Limit::Time);
    }
    // A thread would be a noticeable part of a short run, so start none that is not needed.
    if timeout.is_some() || progress::is_shown() {
        let builder = thread::Builder::new().stack_size(STACK_BYTES);
        let watchdog = builder.spawn(move || watch(start, timeout.unwrap_or(Duration::MAX)));
        watchdog.unwrap_or_else(|_| exit::out_of_memory());
    }
}

fn watch(start: Instant, timeout: Duration) {
    while outcome::is_open() {
        let elapsed = start.elapsed();
        let mut pause = timeout.saturating_sub(elapsed);
        if pause.is_zero() {
            return exit::reach(Limit::Time);
        }
        if progress::is_shown() {
            progress::draw(elapsed, heap::in_use());
            pause = pause.min(REDRAW_EVERY);
        }
        thread::sleep(pause);
    }
}
