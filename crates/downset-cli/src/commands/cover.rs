//! `downset cover`: coverability of Petri nets.

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use downset_petri::{Algorithm, Answer, Error, Net, Trace, solve, verify};

use crate::backend::Chosen;
use crate::input::Input;
use crate::output;
use crate::process::outcome::{self, InHand};
use crate::process::{self, Status};

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Prints SAFE (exit 0), or UNSAFE (exit 1) with an initial marking and the rules that fire.

Examples:
  downset cover mutex.spec --verify
  downset cover workshop.pnml --target 'p >= 1, q >= 2'")]
pub struct Args {
    /// A net in mist's .spec format or in PNML
    pub net: PathBuf,

    /// An upward-closed condition, as in 'p + q >= 2 && (r > 0 || s > 0)'; replaces that of a .spec file
    #[arg(long, value_name = "CONDITION", allow_hyphen_values = true)]
    target: Option<String>,

    /// Check the answer independently: replay the run, or check the inductive invariant
    #[arg(long)]
    verify: bool,

    /// How to search
    #[arg(long, value_enum, default_value_t = Mode::Bidirectional)]
    mode: Mode,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Mode {
    /// The pruned backward search, in turns with a forward search
    Bidirectional,
    /// The pruned backward search alone
    Backward,
    /// The backward search without pruning, for comparing backends
    Plain,
}

pub fn run(args: Args) -> Result<Status> {
    let input = Input::read(&args.net)?;
    let net = read_net(&input, args.target.as_deref())?;
    let algorithm = match args.mode {
        Mode::Bidirectional => Algorithm::Bidirectional,
        Mode::Backward => Algorithm::Backward,
        Mode::Plain => Algorithm::Plain,
    };
    let control = process::control();
    let answer = match solve::<Chosen>(&net, algorithm, &control) {
        Err(Error::Stopped(stopped)) => return Err(stopped.into()),
        result => result.context(input.name.clone())?,
    };
    if let Some(warning) = net.timing_warning(&answer) {
        output::warn(&input.name, warning);
    }
    if args.verify {
        let verdict = if answer.is_safe() { "SAFE" } else { "UNSAFE" };
        outcome::hold(InHand::Verdict(verdict));
        process::progress::set("verifying");
        verify(&net, &answer, &control).context("a bug: the answer found is wrong")?;
    }

    let status = output::verdict(answer.is_safe(), "SAFE", "UNSAFE")?;
    if let Answer::Unsafe(trace) = &answer {
        output::print(|out| write_trace(out, &net, trace))?;
    }
    if args.verify {
        output::print(|out| writeln!(out, "verified"))?;
    }
    Ok(status)
}

fn read_net(input: &Input, target: Option<&str>) -> Result<Net> {
    let is_pnml = input.text.trim_start().starts_with('<');
    let mut net = input.parse_and_warn(match is_pnml {
        true => Net::from_pnml_with_warnings,
        false => Net::from_spec,
    })?;
    match target {
        Some(target) => {
            for warning in net.set_target(target).context("--target")? {
                output::warn("--target", warning);
            }
        }
        None if is_pnml => bail!(
            "{}: PNML states no target; give one, as in --target 'p >= 1, q >= 2'",
            input.name
        ),
        None => {}
    }
    Ok(net)
}

fn write_trace(out: &mut dyn Write, net: &Net, trace: &Trace) -> io::Result<()> {
    write!(out, "initial:")?;
    let marked = net
        .places()
        .zip(trace.initial())
        .filter(|place| *place.1 > 0);
    for (at, (name, count)) in marked.enumerate() {
        let comma = if at == 0 { "" } else { "," };
        write!(out, "{comma} {} = {count}", quoted(name))?;
    }
    write!(out, "\nfire:")?;
    let names: Vec<_> = net.rules().map(quoted).collect();
    for &rule in trace.rules() {
        write!(out, " {}", names[rule])?;
    }
    writeln!(out)
}

/// An id of PNML may hold blanks, line breaks and the signs of the output.
fn quoted(name: &str) -> Cow<'_, str> {
    match name
        .chars()
        .all(|c| c.is_alphanumeric() || "_-.".contains(c))
    {
        true => Cow::Borrowed(name),
        false => Cow::Owned(format!("{name:?}")),
    }
}
