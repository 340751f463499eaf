//! The command line as a whole.

use clap::Parser;

use crate::commands::Command;
use crate::run::Options;

const AFTER_HELP: &str = "\
Examples:
  downset max points.csv                     keep the maximal vectors
  downset intersect a.txt b.txt.gz | downset stats -
  downset pareto trials.csv --min cost --max quality
  downset parity game.pg --solution game.sol --verify
  downset ltl -f 'G(req -> F grant)' --ins req --outs grant
  downset cover net.spec --timeout 10 --memory 2G

Exit status:
  0  done, true, REALIZABLE or SAFE     2  bad input or usage
  1  false, UNREALIZABLE or UNSAFE      3  UNKNOWN: out of time or memory";

/// Downward-closed sets of natural vectors, and solvers built on them
#[derive(Debug, Parser)]
#[command(name = "downset", version, after_help = AFTER_HELP)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub options: Options,
}

#[test]
fn the_command_line_is_consistent() {
    <Cli as clap::CommandFactory>::command().debug_assert();
}
