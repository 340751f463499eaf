//! The `downset` command: set algebra on vector files, and three solvers.
//!
//! Each module uses only those in the rows below its own.
//!
//! | Module | Job |
//! |---|---|
//! | `args` | The command line as a whole |
//! | `commands`, `run` | The subcommands; the start and the end of a run, with its limits |
//! | `backend`, `input` | The sets that `--backend` names; input files |
//! | `file` | Output files |
//! | `output` | Standard output and error |
//! | `process` | Exit status, threads and the progress line |

// Without all the solvers, some of what they share is left unused.
#![cfg_attr(
    not(all(feature = "parity", feature = "ltl", feature = "petri")),
    allow(dead_code, unused_imports)
)]

mod args;
mod backend;
mod commands;
mod file;
mod input;
mod output;
mod process;
mod run;

use clap::{CommandFactory, FromArgMatches};

use crate::args::Cli;

fn main() {
    let mut matches = Cli::command().get_matches();
    let name = matches.subcommand_name().unwrap_or_default().to_owned();
    let Cli { command, options } =
        Cli::from_arg_matches_mut(&mut matches).unwrap_or_else(|error| error.exit());
    let outcome = run::start(&options, name, command.files());
    run::finish(outcome.and_then(|()| command.run(Cli::command)))
}
