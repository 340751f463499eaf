//! `downset parity`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, anyhow, ensure};
use downset_parity::{Automaton, Control, Controller, Game, Mode, Player, Solution};

use super::strategy::{Format, NoText, StrategyArgs, hold_verdict};
use crate::backend::Chosen;
use crate::input::Input;
use crate::process::{self, Status, progress};
use crate::{file, output};

#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  downset parity game.pg --verify --solution game.sol
  downset parity game.pg --check theirs.sol
  downset parity arbiter.ehoa --aiger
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
    #[arg(conflicts_with_all = ["format", "output", "hide_status"])]
    check: Option<PathBuf>,
    /// Write the game in PGSolver's format; for an automaton, the game that --solution is about
    #[arg(long, value_name = "OUT")]
    export: Option<PathBuf>,
    /// How to solve
    #[arg(long, value_enum, default_value_t = Method::Layered)]
    mode: Method,
    #[command(flatten)]
    strategy: StrategyArgs,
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
        let outputs = [&self.solution, &self.export, &self.strategy.output];
        outputs.into_iter().flatten().cloned().collect()
    }

    /// Writes the files that the flags ask for, and has `print` give the verdict.
    fn answer(
        &self,
        game: &Game,
        solution: &Solution,
        print: impl FnOnce() -> Result<Status>,
    ) -> Result<Status> {
        if let Some(path) = &self.export {
            file::write(path, |out| write!(out, "{}", game.to_pgsolver()))?;
        }
        if let Some(path) = &self.solution {
            file::write(path, |out| write!(out, "{}", solution.to_pgsolver(game)))?;
        }
        let status = print()?;
        if self.verify && !self.strategy.owns_stdout() {
            output::print(|out| writeln!(out, "verified"))?;
        }
        Ok(status)
    }
}

pub fn run(args: Args) -> Result<Status> {
    let problem = read(&args.game, &args.strategy)?;
    let game = match &problem {
        Problem::Game(game) | Problem::Verdict(game) => game,
        Problem::Controller(automaton) => automaton.game(),
    };
    if let Some(path) = &args.check {
        return check(game, path);
    }
    progress::set("solving");
    let solution = downset_parity::solve::<Chosen>(game, args.mode.into(), &process::control())?;
    let is_game = matches!(problem, Problem::Game(_));
    let realizable = game
        .start()
        .is_some_and(|v| solution.winner(v) == Player::Even);
    if !is_game {
        hold_verdict(realizable);
    }
    if args.verify {
        progress::set("verifying");
        downset_parity::verify(game, &solution).context("a bug: the solution found is wrong")?;
    }
    match &problem {
        Problem::Controller(automaton) if realizable => with_controller(args, automaton, solution),
        _ => args.answer(game, &solution, || match is_game {
            true => summarize(game, &solution),
            false => args.strategy.answer(realizable, None),
        }),
    }
}

/// What was read, by what is asked of it.
enum Problem {
    Game(Game),
    Verdict(Game),
    Controller(Automaton),
}

/// The text tells the format, so names and pipes do not matter.
fn read(path: &Path, strategy: &StrategyArgs) -> Result<Problem> {
    let input = Input::read(path)?;
    let text = input.text.trim_start();
    let is_hoa = ["HOA", "/*", "--ABORT--"]
        .iter()
        .any(|start| text.starts_with(start));
    let control = process::control();
    Ok(if !is_hoa {
        ensure!(
            !strategy.wants_controller() && !strategy.owns_stdout(),
            "{}: only an automaton in HOA has a verdict and a controller; --solution writes the strategies of a game",
            input.name
        );
        Problem::Game(input.parse_and_warn(Game::from_pgsolver)?)
    } else if strategy.wants_controller() {
        Problem::Controller(input.parse_and_warn(|text| Automaton::from_hoa(text, &control))?)
    } else {
        Problem::Verdict(input.parse_and_warn(|text| Game::from_hoa(text, &control))?)
    })
}

/// Gives the answer for a realizable automaton, with a controller that has been checked.
fn with_controller(args: Args, automaton: &Automaton, solution: Solution) -> Result<Status> {
    progress::set("building the circuit");
    let first = automaton.first_controller(&solution, &process::control())?;
    let first = first.expect("Even wins the start");
    // The thread that watches the time limit may be the one that writes the answer.
    let shared = Arc::new((args, automaton.game().clone(), solution));
    let (Args { strategy, .. }, _, solution) = &*shared.clone();
    let text = |controller: &Controller, control: &Control| {
        progress::set("verifying");
        let is_right = automaton.accepts(controller, control);
        if !is_right.map_err(|stopped| NoText::GaveUp(stopped.into()))? {
            let bug = anyhow!("the controller fails its check; this is a bug in downset");
            return Err(NoText::Failed(bug));
        }
        let text = match strategy.format() {
            Format::Aiger => Ok(controller.to_string()),
            Format::Hoa => controller.to_hoa(control),
            Format::Dot => controller.to_dot(control),
        };
        text.map_err(|error| NoText::GaveUp(error.into()))
    };
    strategy.answer_with_smallest(
        first.clone(),
        |control| automaton.shrunk(first, solution, strategy.effort, control),
        (text, true),
        move |text| {
            let (args, game, solution) = &*shared;
            args.answer(game, solution, || args.strategy.answer(true, Some(text)))
        },
    )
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
