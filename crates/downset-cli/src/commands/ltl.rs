//! `downset ltl`.

use anyhow::{Result, ensure};
use downset_common::Stopped;
use downset_ltl::{Algorithm, Circuit, Error, Options};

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
    /// Model-check the controller against the formula before answering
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
    let (realizable, circuit) = if args.aiger || args.verify {
        let circuit =
            downset_ltl::synthesize::<Chosen>(&spec, &options, &control).map_err(failure)?;
        (circuit.is_some(), circuit)
    } else {
        (
            downset_ltl::is_realizable::<Chosen>(&spec, &options, &control).map_err(failure)?,
            None,
        )
    };
    if let (Some(circuit), true) = (&circuit, args.verify) {
        let right = circuit.verify(&spec, &control).map_err(failure)?;
        ensure!(
            right,
            "the controller fails its specification; this is a bug in downset"
        );
    }
    let aiger = circuit
        .filter(|_| args.aiger)
        .as_ref()
        .map(Circuit::to_string);
    let status = output::verdict(realizable, "REALIZABLE", "UNREALIZABLE")?;
    output::print(|out| out.write_all(aiger.unwrap_or_default().as_bytes()))?;
    Ok(status)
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
