//! `downset parity`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use downset_parity::{Game, Mode, Player, Solution};

use crate::backend::Chosen;
use crate::input::Input;
use crate::process::{self, Status, progress};
use crate::{file, output};

#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  downset parity game.pg --verify --solution game.sol
  downset parity game.pg --check theirs.sol
  downset parity arbiter.ehoa
  downset parity game.pg --mode plain --backend kdtree --stats stats.json")]
pub struct Args {
    /// A game in PGSolver's format, or a parity automaton in extended HOA
    game: PathBuf,
    /// Write the winning regions and the strategies, in PGSolver's format
    #[arg(long, value_name = "OUT")]
    solution: Option<PathBuf>,
    /// Have the independent verifier check the solution
    #[arg(long)]
    verify: bool,
    /// Do not solve, but check this solution: VALID or INVALID
    #[arg(long, value_name = "SOLUTION", conflicts_with_all = ["solution", "mode", "export"])]
    check: Option<PathBuf>,
    /// Write the game in PGSolver's format; for an automaton, the game that --solution is about
    #[arg(long, value_name = "OUT")]
    export: Option<PathBuf>,
    /// How to solve
    #[arg(long, value_enum, default_value_t = Method::Layered)]
    mode: Method,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Method {
    /// The fastest: like capped, but attractors and tangles cut hard components down first
    Layered,
    /// Antichains with growing caps, component by component
    Capped,
    /// The paper's single fixpoint at full bounds, for comparing backends
    Plain,
}

impl From<Method> for Mode {
    fn from(method: Method) -> Self {
        match method {
            Method::Layered => Self::Layered,
            Method::Capped => Self::Capped,
            Method::Plain => Self::Plain,
        }
    }
}

impl Args {
    pub fn inputs(&self) -> Vec<PathBuf> {
        self.check.iter().chain([&self.game]).cloned().collect()
    }

    pub fn outputs(&self) -> Vec<PathBuf> {
        self.solution.iter().chain(&self.export).cloned().collect()
    }
}

pub fn run(args: Args) -> Result<Status> {
    let (game, is_hoa) = read(&args.game)?;
    if let Some(path) = &args.check {
        return check(&game, path);
    }
    progress::set("solving");
    let solution = downset_parity::solve::<Chosen>(&game, args.mode.into(), &process::control())?;
    if args.verify {
        progress::set("verifying");
        downset_parity::verify(&game, &solution).context("a bug: the solution found is wrong")?;
    }
    if let Some(path) = &args.export {
        file::write(path, |out| write!(out, "{}", game.to_pgsolver()))?;
    }
    if let Some(path) = &args.solution {
        file::write(path, |out| write!(out, "{}", solution.to_pgsolver(&game)))?;
    }
    let status = match is_hoa {
        false => summarize(&game, &solution)?,
        true => {
            let holds = game
                .start()
                .is_some_and(|v| solution.winner(v) == Player::Even);
            output::verdict(holds, "REALIZABLE", "UNREALIZABLE")?
        }
    };
    if args.verify {
        output::print(|out| writeln!(out, "verified"))?;
    }
    Ok(status)
}

/// Reads a game, and tells whether it is in HOA. The text decides, so names and pipes do not matter.
fn read(path: &Path) -> Result<(Game, bool)> {
    let input = Input::read(path)?;
    progress::set("reading");
    let text = input.text.trim_start();
    let is_hoa = ["HOA", "/*", "--ABORT--"]
        .iter()
        .any(|start| text.starts_with(start));
    let game = match is_hoa {
        true => input.parse_and_warn(|text| Game::from_hoa(text, &process::control()))?,
        false => input.parse_and_warn(Game::from_pgsolver)?,
    };
    Ok((game, is_hoa))
}

fn check(game: &Game, path: &Path) -> Result<Status> {
    let solution = Input::read(path)?.parse(|text| Solution::from_pgsolver(text, game))?;
    progress::set("verifying");
    let outcome = downset_parity::verify(game, &solution);
    let status = output::verdict(outcome.is_ok(), "VALID", "INVALID")?;
    if let Err(flaw) = outcome {
        output::print(|out| writeln!(out, "{flaw}"))?;
    }
    Ok(status)
}

fn summarize(game: &Game, solution: &Solution) -> Result<Status> {
    output::print(|out| {
        writeln!(out, "SOLVED")?;
        writeln!(out, "vertices: {}", game.vertex_count())?;
        writeln!(out, "edges: {}", game.edge_count())?;
        for player in [Player::Even, Player::Odd] {
            writeln!(out, "won by {player}: {}", solution.region(player).count())?;
        }
        game.start().map_or(Ok(()), |v| {
            writeln!(
                out,
                "start vertex {} is won by {}",
                game.id(v),
                solution.winner(v)
            )
        })
    })?;
    Ok(Status::Yes)
}
