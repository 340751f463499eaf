//! `downset ltl`.

use std::path::PathBuf;

use anyhow::{Result, anyhow};
use downset_common::Stopped;
use downset_ltl::{Algorithm, Circuit, Control, Error, Options};

use super::specification::SpecificationArgs;
use super::strategy::{Format, NoText, StrategyArgs, hold_verdict};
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
    let (needed, control) = (wanted.map(|w| w || args.verify), process::control());
    let (realizable, draft) =
        downset_ltl::draft::<Chosen>(&spec, &options, needed, &control).map_err(failure)?;
    let Some(draft) = draft else {
        return args.strategy.answer(realizable, None);
    };
    hold_verdict(realizable);
    let check = |circuit: &Circuit, control: &Control| {
        let is_right = match (args.verify, realizable) {
            (false, _) => Ok(true),
            (true, true) => circuit.verify(&spec, control),
            (true, false) => circuit.refutes(&spec, control),
        };
        match is_right.map_err(failure) {
            Ok(true) => Ok(()),
            Ok(false) => Err(NoText::Failed(anyhow!(
                "the winner's strategy fails its check; this is a bug in downset"
            ))),
            Err(error) => Err(NoText::GaveUp(error)),
        }
    };
    if !wanted[usize::from(!realizable)] {
        check(&draft.circuit(), &control).map_err(NoText::into_error)?;
        return args.strategy.answer(realizable, None);
    }
    let text = |circuit: &Circuit, control: &Control| {
        check(circuit, control)?;
        let text = match args.strategy.format() {
            Format::Aiger => Ok(circuit.to_string()),
            Format::Hoa => circuit.to_hoa(control),
            Format::Dot => circuit.to_dot(control),
        };
        text.map_err(|error| NoText::GaveUp(error.into()))
    };
    let strategy = args.strategy.clone();
    args.strategy.answer_with_smallest(
        draft.circuit(),
        |control| draft.shrunk::<Chosen>(control),
        (text, args.verify),
        move |text| strategy.answer(realizable, Some(text)),
    )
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
