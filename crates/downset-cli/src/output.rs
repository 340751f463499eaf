//! Results on standard output, and everything else on standard error.

use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, Write};

use anyhow::{Context, Result};

use crate::process::{Status, outcome, progress};

/// The size of a write buffer: what a pipe holds on Linux.
pub const BUFFER_BYTES: usize = 1 << 16;

/// Writes to standard output. The answer must be known by now: the limits end here.
///
/// A closed pipe is no error. It only cuts the writing short.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    outcome::claim_for_answer();
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome.context("cannot write to standard output"),
    }
}

/// Prints `yes` or `no` alone on a line, and returns the exit status that goes with it.
pub fn verdict(holds: bool, yes: &str, no: &str) -> Result<Status> {
    print(|out| writeln!(out, "{}", if holds { yes } else { no }))?;
    Ok(Status::of(holds))
}

/// Prints a line on standard error.
pub fn note(message: impl Display) {
    progress::print_line(&format!("downset: {message}\n"));
}

/// Prints a warning about the file or flag called `name`. It changes no exit status.
pub fn warn(name: &str, message: impl Display) {
    note(format_args!("warning: {name}: {message}"));
}
