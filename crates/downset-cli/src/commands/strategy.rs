//! The flags that ask for a strategy, and the writing of it.

use std::path::PathBuf;

use anyhow::Result;
use downset_common::Control;

use super::aiger;
use crate::process::outcome::{self, InHand};
use crate::{file, output, process};

/// How much of the time that is left may go into checking and listing the first circuit. If that is
/// not enough, a smaller circuit may still be quicker to check or to list.
const FIRST_CIRCUIT_PERCENT: u32 = 50;

/// How much of the time that is then left may go into shrinking: if the circuit is only printed
/// afterwards, and if it is still to be checked or listed.
const SHRINK_PERCENT: u32 = 90;
const SHRINK_PERCENT_BEFORE_MORE_WORK: u32 = 60;

/// Why a circuit gave no text.
pub enum NoText {
    /// It was stopped, or the circuit is too large to list. Another circuit may do better.
    GaveUp(anyhow::Error),
    /// The circuit fails its check.
    Failed(anyhow::Error),
}

impl NoText {
    pub fn into_error(self) -> anyhow::Error {
        let (Self::GaveUp(error) | Self::Failed(error)) = self;
        error
    }
}

#[derive(Clone, Debug, clap::Args)]
pub struct StrategyArgs {
    /// Print a controller as an ASCII AIGER circuit after REALIZABLE
    #[arg(long, group = "format")]
    aiger: bool,
    /// Print a controller as a Mealy machine in HOA
    #[arg(short = 'H', long, alias = "hoaf", group = "format")]
    hoa: bool,
    /// Print a controller as a Mealy machine for Graphviz
    #[arg(long, group = "format")]
    dot: bool,
    /// Write the strategy to this file instead; without one of those flags .hoa, .dot or .gv tell
    /// the format, and otherwise it is AIGER: binary for .aig, and else ASCII
    #[arg(short = 'O', long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// Work N times as long on making the strategy small, or with 0 not at all
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub effort: u32,
    /// Give the verdict alone, whatever other flags ask for
    #[arg(short, long)]
    pub realizability: bool,
    /// Print no line with the verdict; the exit status tells it
    #[arg(long)]
    hide_status: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Aiger,
    Hoa,
    Dot,
}

impl StrategyArgs {
    pub fn wants_controller(&self) -> bool {
        !self.realizability && (self.aiger || self.hoa || self.dot || self.output.is_some())
    }

    fn extension(&self) -> Option<String> {
        Some(
            self.output
                .as_deref()?
                .extension()?
                .to_str()?
                .to_lowercase(),
        )
    }

    pub fn format(&self) -> Format {
        match self.extension().as_deref() {
            _ if self.aiger => Format::Aiger,
            _ if self.hoa => Format::Hoa,
            _ if self.dot => Format::Dot,
            Some("hoa" | "ehoa") => Format::Hoa,
            Some("dot" | "gv") => Format::Dot,
            _ => Format::Aiger,
        }
    }

    /// Gives the answer with the smallest circuit that can be made ready in time.
    ///
    /// `text` makes a circuit ready: it lists it, after a check if it `is_checked`. Under a time
    /// limit the `first` circuit is made ready before any shrinking, so that there is an answer to
    /// fall back on however long the rest takes.
    pub fn answer_with_smallest<C: PartialEq>(
        &self,
        first: C,
        shrunk: impl FnOnce(&Control) -> C,
        (text, is_checked): (impl Fn(&C, &Control) -> Result<String, NoText>, bool),
        answer: impl FnOnce(String) -> Result<process::Status> + Clone + Send + 'static,
    ) -> Result<process::Status> {
        let within = |percent| {
            let deadline = process::after_share_of_time_left(percent);
            deadline.map(|deadline| process::control().with_deadline(deadline))
        };
        let mut held = None;
        if let Some(control) = within(FIRST_CIRCUIT_PERCENT).filter(|_| self.effort > 0) {
            match text(&first, &control) {
                Ok(text) => {
                    held = Some(text.clone());
                    let answer = answer.clone();
                    outcome::hold(InHand::Answer(Box::new(move || answer(text))));
                }
                Err(NoText::GaveUp(_)) => {}
                Err(NoText::Failed(error)) => return Err(error),
            }
        }
        let control = within(match is_checked || self.format() != Format::Aiger {
            true => SHRINK_PERCENT_BEFORE_MORE_WORK,
            false => SHRINK_PERCENT,
        });
        let smallest = shrunk(&control.unwrap_or_else(process::control));
        if let Some(text) = held.take_if(|_| smallest == first) {
            return answer(text);
        }
        match (text(&smallest, &process::control()), held) {
            (Ok(text), _) | (Err(NoText::GaveUp(_)), Some(text)) => answer(text),
            (Err(failure), _) => Err(failure.into_error()),
        }
    }

    /// Whether standard output is for a program that reads a strategy, or else nothing.
    pub fn owns_stdout(&self) -> bool {
        let is_printed = self.output.as_deref().is_none_or(file::is_standard_stream);
        self.hide_status || (self.wants_controller() && is_printed)
    }

    /// Gives the verdict, and the `text` of the strategy if there is one.
    pub fn answer(&self, realizable: bool, text: Option<String>) -> Result<process::Status> {
        if let (Some(path), Some(text)) = (&self.output, &text) {
            file::write(path, |out| {
                match (self.format(), self.extension().as_deref()) {
                    (Format::Aiger, Some("aig")) => out.write_all(&aiger::to_binary(text)),
                    _ => out.write_all(text.as_bytes()),
                }
            })?;
        }
        let status = match self.hide_status {
            true => process::Status::of(realizable),
            false => output::verdict(realizable, "REALIZABLE", "UNREALIZABLE")?,
        };
        if self.output.is_none() {
            output::print(|out| out.write_all(text.unwrap_or_default().as_bytes()))?;
        }
        Ok(status)
    }
}

/// Notes a verdict for the case that the time limit strikes before the answer is complete.
pub fn hold_verdict(realizable: bool) {
    outcome::hold(InHand::Verdict(match realizable {
        true => "REALIZABLE",
        false => "UNREALIZABLE",
    }));
}
