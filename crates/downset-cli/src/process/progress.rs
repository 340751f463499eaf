//! The progress line, and everything else on standard error, which must not run into it.
//!
//! Nothing here allocates while it holds the lock: the allocator may need it to end the process.

use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// Work that ends sooner shows no progress.
const DELAY: Duration = Duration::from_millis(500);

/// Narrow enough not to wrap, which would leave old lines on the screen.
const WIDTH: usize = 79;

const ERASE: &str = "\r\x1B[K";

struct Line {
    message: String,
    on_screen: bool,
    paused: bool,
    stopped: bool,
}

static LINE: Mutex<Line> = Mutex::new(Line {
    message: String::new(),
    on_screen: false,
    paused: false,
    stopped: false,
});

fn line() -> MutexGuard<'static, Line> {
    LINE.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Line {
    fn erase(&mut self) {
        if std::mem::take(&mut self.on_screen) {
            io::stderr().write_all(ERASE.as_bytes()).ok();
        }
    }
}

/// Whether there is a terminal to show it on.
pub fn is_shown() -> bool {
    io::stderr().is_terminal()
}

/// Says what is being done now.
pub fn set(message: &str) {
    let mut message: String = message.chars().filter(|c| !c.is_control()).collect();
    std::mem::swap(&mut line().message, &mut message);
}

pub fn draw(elapsed: Duration, bytes: usize) {
    if elapsed < DELAY {
        return;
    }
    let mut text = format!(
        "{ERASE}[{:.1} s, {} MiB] ",
        elapsed.as_secs_f64(),
        bytes >> 20
    );
    let room = WIDTH.saturating_sub(text.len() - ERASE.len());
    text.reserve(room);
    let mut line = line();
    if !line.paused && !line.stopped {
        text.push_str(&line.message[..line.message.floor_char_boundary(room)]);
        io::stderr().write_all(text.as_bytes()).ok();
        line.on_screen = true;
    }
}

/// Erases the progress line for good.
pub fn stop() {
    let mut line = line();
    line.stopped = true;
    line.erase();
}

/// Runs `read`, which reads standard input, and draws nothing over what a user is typing.
pub fn hidden_while_typing<R>(read: impl FnOnce() -> R) -> R {
    line().paused = io::stdin().is_terminal();
    let outcome = read();
    line().paused = false;
    outcome
}

/// Prints `text`, which ends in a newline, in place of the progress line.
pub fn print_line(text: &str) {
    let mut line = line();
    line.erase();
    io::stderr().write_all(text.as_bytes()).ok();
}
