//! The ways in which the process ends: with its command's outcome, or at a limit.

use std::io::{self, Write};

use anyhow::Result;
use downset_common::Stopped;

use super::report::{self, Limit};
use crate::process::outcome::{self, InHand};
use crate::process::{Status, progress};
use crate::{backend, file, output};

/// Ends the process with the outcome of its command.
pub fn finish(outcome: Result<Status>) -> ! {
    outcome::claim_for_answer();
    let outcome = match outcome {
        Err(error) if error.is::<Stopped>() => {
            output::print(|out| writeln!(out, "UNKNOWN")).map(|()| Status::Unknown)
        }
        outcome => outcome,
    };
    conclude(outcome)
}

fn conclude(outcome: Result<Status>) -> ! {
    let outcome = outcome.and_then(|status| write_reports(status, None).map(|()| status));
    exit(outcome.unwrap_or_else(|error| {
        output::note(format_args!("{error:#}"));
        Status::Error
    }))
}

/// Ends the process with `UNKNOWN`, unless the outcome is already claimed. At the time limit, an
/// answer that the command has in hand is given instead.
///
/// The allocator calls this, on any thread and at any point. So the way out takes no lock that
/// is held during an allocation.
pub fn reach(limit: Limit) {
    if !outcome::claim_for_limit() {
        return;
    }
    let in_hand = match limit {
        Limit::Time => outcome::take_held(),
        Limit::Memory => None,
    };
    let verdict = match in_hand {
        Some(InHand::Answer(write)) => conclude(write()),
        Some(InHand::Verdict(verdict)) => Some(verdict),
        None => None,
    };
    io::stdout().write_all(b"UNKNOWN\n").ok();
    progress::print_line(match limit {
        Limit::Time => "downset: the time limit was reached\n",
        Limit::Memory => "downset: the memory limit was reached\n",
    });
    if let Some(verdict) = verdict {
        output::note(format_args!(
            "the solver had found {verdict}, but the check or the strategy that was asked for was not ready"
        ));
    }
    if let Err(error) = write_reports(Status::Unknown, Some(limit)) {
        output::note(format_args!("{error:#}"));
    }
    exit(Status::Unknown)
}

/// The system has refused memory, so the caller cannot go on.
pub fn out_of_memory() -> ! {
    reach(Limit::Memory);
    if !outcome::claim_for_answer() {
        exit(Status::Unknown)
    }
    progress::print_line("downset: out of memory while writing the answer\n");
    exit(Status::Error)
}

/// Threads that libraries start, such as the pool's on its first use, can only fail by a panic.
pub fn catch_failed_threads() {
    const CAUSES: [&str; 3] = [
        "ThreadPoolBuildError",
        "failed to spawn",
        "alternative stack",
    ];
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| match panic.payload_as_str() {
        Some(message) if CAUSES.iter().any(|cause| message.contains(cause)) => out_of_memory(),
        _ => report(panic),
    }));
}

fn write_reports(status: Status, limit: Option<Limit>) -> Result<()> {
    backend::trace::finish()?;
    report::write(status, limit)?;
    file::print_deferred()
}

fn exit(status: Status) -> ! {
    std::process::exit(status as i32)
}
