//! Chores of the workspace, run as `cargo xtask`.

#![forbid(unsafe_code)]

// Not a dependency, or `cargo xtask` would first have to compile the library.
#[path = "../../crates/downset/src/backends.rs"]
mod backends;
mod bench;
mod campaign;
mod cargo;
mod ci;
mod files;
mod host;
mod html;
mod plot;
mod process;
mod table;
mod units;

use std::process::ExitCode;

use clap::Parser;

/// Chores of the workspace. docs/benchmarking.md has the details.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Time the backends, or check their instruction counts against the baseline
    Bench(bench::Options),
    /// Run the solvers on a folder of instances, with every backend
    Campaign(campaign::Options),
    /// Run the checks that every change must pass
    Ci(ci::Options),
}

/// The paper's switch between list and k-d tree, which matters only for its study.
const ON_REQUEST: &str = "switch";

/// The backends that run unless others are asked for.
fn usual_backends() -> impl Iterator<Item = &'static str> + Clone {
    let names = backends::NAMES.iter().copied();
    names.filter(|&name| name != ON_REQUEST)
}

fn main() -> ExitCode {
    let outcome = match Task::parse() {
        Task::Bench(options) => bench::run(&options),
        Task::Campaign(options) => campaign::run(&options),
        Task::Ci(options) => ci::run(&options),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
