//! `cargo xtask ci`: the checks that every change must pass.

mod cpp;
mod cross;
mod packages;
mod python;

use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use clap::{Args, ValueEnum};

use crate::{bench, cargo, process};
use packages::Package;

#[derive(Args)]
pub struct Options {
    /// The steps to run [default: all but `targets` and `aarch64`]
    steps: Vec<Step>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Step {
    /// rustfmt
    Format,
    /// Clippy on all targets, with all features
    Clippy,
    /// rustdoc, with warnings denied
    Docs,
    /// Clippy on each crate alone: its tests, and every combination of its features
    Features,
    /// `cargo test --workspace`
    Test,
    /// The examples of the first release, unchanged
    Compatibility,
    /// The Python package in a fresh environment: rustfmt and Clippy on its crate, Ruff, mypy and pytest
    Python,
    /// The C and C++ library through CMake and pkg-config, under the sanitizers, and cppcheck
    Cpp,
    /// The kernels under Valgrind and as portable code, and the conformance suite on each instruction set of this CPU
    Kernels,
    /// The conformance suite without the `rayon` feature
    Sequential,
    /// `cargo xtask bench --check`
    Regressions,
    /// Type-checks the libraries for i686 and WebAssembly, and the rest for macOS and Windows
    Targets,
    /// The kernels' tests and the conformance suite on AArch64, under qemu-user
    Aarch64,
}

pub fn run(options: &Options) -> Result<()> {
    let mut steps = options.steps.clone();
    if steps.is_empty() {
        steps.extend(Step::value_variants());
        steps.retain(|step| !matches!(step, Step::Targets | Step::Aarch64));
    }
    for step in steps {
        let start = Instant::now();
        step.run()
            .with_context(|| format!("step {step:?} failed"))?;
        eprintln!("{step:?} passed in {} s", start.elapsed().as_secs());
    }
    Ok(())
}

/// Selects the tests of the kernels and the conformance suite of each backend.
const CONFORMANCE: [&str; 5] = ["--test", "suite", "--", "kernels::", "conformance::"];

impl Step {
    fn run(self) -> Result<()> {
        match self {
            Self::Format => show(&mut cargo::command(&["fmt", "--all", "--check"])),
            Self::Clippy => clippy(&["--workspace", "--all-targets", "--all-features"]),
            Self::Docs => {
                // `--lib`, because the binary and the facade are both called `downset`.
                let mut doc = cargo::command(&["doc", "--locked", "--no-deps", "--lib"]);
                doc.args(["--workspace", "--all-features"]);
                show(doc.env("RUSTDOCFLAGS", "-D warnings"))
            }
            Self::Features => packages::all()?.iter().try_for_each(lint_alone),
            Self::Test => show(&mut test_workspace(&[])),
            Self::Compatibility => run_released_examples(),
            Self::Python => python::check(),
            Self::Cpp => cpp::check(),
            Self::Kernels => test_instruction_sets(),
            Self::Sequential => test_without_rayon(),
            Self::Regressions => bench::check_everything(),
            Self::Targets => cross::check_targets(),
            Self::Aarch64 => cross::test_aarch64(),
        }
    }
}

fn show(command: &mut Command) -> Result<()> {
    let line = process::describe(command);
    eprintln!("$ {line}");
    let status = command
        .status()
        .with_context(|| format!("cannot start `{line}`"))?;
    ensure!(status.success(), "`{line}` ended with {status}");
    Ok(())
}

fn clippy(args: &[&str]) -> Result<()> {
    let mut clippy = cargo::command(&["clippy", "--locked", "--quiet"]);
    show(clippy.args(args).args(["--", "-D", "warnings"]))
}

/// In the workspace, another package may turn on a feature that this one needs.
fn lint_alone(package: &Package) -> Result<()> {
    for features in package.feature_combinations() {
        let features = format!("--features={features}");
        clippy(&["-p", &package.name, "--no-default-features", &features])?;
    }
    clippy(&["-p", &package.name, "--all-targets"])
}

/// Always the whole workspace, so that the steps share one build.
fn test_workspace(args: &[&str]) -> Command {
    let mut test = cargo::command(&["test", "--locked", "--workspace"]);
    test.args(args);
    test
}

fn run_released_examples() -> Result<()> {
    const FEATURE: &str = "--features=downset-compatibility/released";
    show(&mut test_workspace(&[FEATURE, "--example", "released_*"]))?;
    // Not `cargo run`, which takes one package, and would build the library with other features.
    let mut build = cargo::command(&["build", "--locked", "--workspace", cargo::MESSAGES]);
    build.args([FEATURE, "--example", "released_*"]);
    // `language_inclusion` has only its test: its `main` queues 2^40 words, with any set.
    let names = [
        "released_expand",
        "released_safety_game",
        "released_pareto_front",
        "released_readme",
    ];
    let [expand, others @ ..] = cargo::executables(build, names)?;
    let specification = cargo::root().join("examples/ltl/crossing.tlsf");
    show(Command::new(expand).arg(specification).arg("n=2"))?;
    others
        .iter()
        .try_for_each(|path| show(&mut Command::new(path)))
}

fn test_instruction_sets() -> Result<()> {
    let runner = "target.'cfg(all())'.runner = ['valgrind', '--quiet', '--error-exitcode=1']";
    show(test_workspace(&["--test", "suite", "kernels::"]).args(["--config", runner]))?;
    // Only this build has the portable kernels.
    show(cargo::command(&["test", "--locked", "--lib"]).args(["-p", "downset-core"]))?;

    let choice = ["--test", "suite", "set_is_chosen", "--", "--nocapture"];
    let printed = process::output(test_workspace(&choice).env_remove("DOWNSET_ISA"))?;
    let mut lines = printed.lines();
    let names = lines.find_map(|line| line.strip_prefix("instruction sets: "));
    let names = names.context("the kernels' tests did not list the instruction sets")?;
    for name in names.split(' ') {
        eprintln!("With DOWNSET_ISA={name}:");
        show(test_workspace(&CONFORMANCE).env("DOWNSET_ISA", name))?;
    }
    Ok(())
}

fn test_without_rayon() -> Result<()> {
    let backends = packages::select(Package::is_core_or_backend)?;
    let mut tree = cargo::command(&["tree", "--locked", "-e", "features", "-i", "downset-core"]);
    ensure!(
        !process::output(tree.args(&backends))?.contains("feature \"rayon\""),
        "the tests of a backend turn on the feature `rayon`"
    );
    let mut test = cargo::command(&["test", "--locked"]);
    show(test.args(backends).args(CONFORMANCE))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_github_workflow_runs_every_step() {
        let workflow = include_str!("../../../.github/workflows/ci.yml");
        let jobs = workflow
            .lines()
            .find_map(|line| line.trim().strip_prefix("steps: ["));
        let listed: Vec<_> = jobs.unwrap().split([' ', ',', ']']).collect();
        for step in Step::value_variants() {
            let step = step.to_possible_value().unwrap();
            assert!(listed.contains(&step.get_name()), "{}", step.get_name());
        }
    }
}
