//! `downset ltl`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use downset_common::Stopped;
use downset_ltl::{Algorithm, Circuit, Control, Error, Options, Solution, Specification};

use super::specification::SpecificationArgs;
use super::strategy::{Format, StrategyArgs};
use crate::backend::Chosen;
use crate::output;
use crate::process::{self, Status};

#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  downset ltl arbiter.ltl                  signals from arbiter.part
  downset ltl -f 'G(r -> F g)' --ins r --outs g --aiger
  downset ltl arbiter.tlsf --param n=4 --timeout 60
  downset ltl --tlsf arbiter.tlsf --verify -O arbiter.aag")]
pub struct Args {
    #[command(flatten)]
    pub specification: SpecificationArgs,
    #[command(flatten)]
    strategy: StrategyArgs,
    /// Print the environment's winning strategy after UNREALIZABLE, by default as ASCII AIGER
    #[arg(long)]
    counter_strategy: bool,
    /// Model-check the winner's strategy against the formula before answering
    #[arg(long)]
    verify: bool,
    /// Use the paper's backward fixpoint alone, to compare backends
    #[arg(long)]
    plain: bool,
    /// The first bound on the counters; it doubles after each lost game [default: 1]
    #[arg(short = 'K', long, value_name = "K")]
    bound: Option<u32>,
}

pub fn run(args: Args) -> Result<Status> {
    let spec = args.specification.read()?;
    let mut options = Options::default();
    options.parallel = process::threads() > 1;
    options.first_bound = args.bound.unwrap_or(options.first_bound);
    if args.plain {
        options.algorithm = Algorithm::Plain;
    }
    let wanted = args.wanted();
    [options.effort, options.counter_strategy_effort] =
        wanted.map(|wanted| if wanted { args.strategy.effort } else { 0 });
    options.shrink_until = args.strategy.shrink_until(args.verify);
    let control = process::control();
    let (realizable, circuit) = args.decide(&spec, &options, &control).map_err(failure)?;
    if let (Some(circuit), true) = (&circuit, args.verify) {
        let check = if realizable {
            Circuit::verify
        } else {
            Circuit::refutes
        };
        ensure!(
            check(circuit, &spec, &control).map_err(failure)?,
            "the winner's strategy fails its check; this is a bug in downset"
        );
    }
    let text = |circuit: Circuit| match args.strategy.format() {
        Format::Aiger => Ok(circuit.to_string()),
        Format::Hoa => circuit.to_hoa(&control),
        Format::Dot => circuit.to_dot(&control),
    };
    let circuit = circuit.filter(|_| wanted[usize::from(!realizable)]);
    let text = circuit.map(text).transpose()?;
    args.strategy.answer(realizable, text)
}

impl Args {
    pub fn outputs(&self) -> Vec<PathBuf> {
        Vec::from_iter(self.strategy.output.clone())
    }

    /// Whether a controller is to be written, and whether a counter-strategy is.
    fn wanted(&self) -> [bool; 2] {
        let counter_strategy = self.counter_strategy && !self.strategy.realizability;
        [self.strategy.wants_controller(), counter_strategy]
    }

    /// The verdict, and the winner's circuit if a flag needs it.
    fn decide(
        &self,
        spec: &Specification,
        options: &Options,
        control: &Control,
    ) -> Result<(bool, Option<Circuit>), Error> {
        Ok(match self.wanted().map(|wanted| wanted || self.verify) {
            [false, false] => (
                downset_ltl::is_realizable::<Chosen>(spec, options, control)?,
                None,
            ),
            [true, false] => {
                let controller = downset_ltl::synthesize::<Chosen>(spec, options, control)?;
                (controller.is_some(), controller)
            }
            [false, true] => {
                let adversary = downset_ltl::counter_strategy::<Chosen>(spec, options, control)?;
                (adversary.is_none(), adversary)
            }
            [true, true] => match downset_ltl::solve::<Chosen>(spec, options, control)? {
                Solution::Realizable(controller) => (true, Some(controller)),
                Solution::Unrealizable(adversary) => (false, Some(adversary)),
            },
        })
    }
}

/// Running out of room leaves the verdict unknown; it is no fault of the input.
fn failure(error: Error) -> anyhow::Error {
    match error {
        Error::Stopped => Stopped.into(),
        Error::BoundExhausted | Error::Thread(_) => {
            output::note(error);
            Stopped.into()
        }
        _ => error.into(),
    }
}
