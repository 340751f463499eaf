//! `downset ltl`.

use anyhow::{Result, ensure};
use downset_common::Stopped;
use downset_ltl::{Algorithm, Circuit, Control, Error, Options, Solution, Specification};

use super::specification::SpecificationArgs;
use crate::backend::Chosen;
use crate::output;
use crate::process::{self, Status};

#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  downset ltl arbiter.ltl                  signals from arbiter.part
  downset ltl -f 'G(r -> F g)' --ins r --outs g --aiger
  downset ltl arbiter.tlsf --param n=4 --timeout 60")]
pub struct Args {
    #[command(flatten)]
    pub specification: SpecificationArgs,
    /// Print a controller as an ASCII AIGER circuit after REALIZABLE
    #[arg(long)]
    aiger: bool,
    /// Print the environment's winning strategy as an ASCII AIGER circuit after UNREALIZABLE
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
    let wanted = if realizable {
        args.aiger
    } else {
        args.counter_strategy
    };
    let aiger = circuit
        .filter(|_| wanted)
        .map(|circuit| circuit.to_string());
    let status = output::verdict(realizable, "REALIZABLE", "UNREALIZABLE")?;
    output::print(|out| out.write_all(aiger.unwrap_or_default().as_bytes()))?;
    Ok(status)
}

impl Args {
    /// The verdict, and the winner's circuit if a flag needs it.
    fn decide(
        &self,
        spec: &Specification,
        options: &Options,
        control: &Control,
    ) -> Result<(bool, Option<Circuit>), Error> {
        Ok(
            match (
                self.aiger || self.verify,
                self.counter_strategy || self.verify,
            ) {
                (false, false) => (
                    downset_ltl::is_realizable::<Chosen>(spec, options, control)?,
                    None,
                ),
                (true, false) => {
                    let controller = downset_ltl::synthesize::<Chosen>(spec, options, control)?;
                    (controller.is_some(), controller)
                }
                (false, true) => {
                    let adversary =
                        downset_ltl::counter_strategy::<Chosen>(spec, options, control)?;
                    (adversary.is_none(), adversary)
                }
                (true, true) => match downset_ltl::solve::<Chosen>(spec, options, control)? {
                    Solution::Realizable(controller) => (true, Some(controller)),
                    Solution::Unrealizable(adversary) => (false, Some(adversary)),
                },
            },
        )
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
