//! The step for the Python package, which is outside the workspace.

use std::env;
use std::process::Command;

use anyhow::{Context, Result};

use super::show;
use crate::cargo;

const PACKAGE: &str = "crates/downset-py";

pub fn check() -> Result<()> {
    let folder = cargo::target_dir().join("python");
    let environment = folder.join("environment");
    let mut create = Command::new(env::var_os("PYTHON").unwrap_or_else(|| "python3".into()));
    show(create.args(["-m", "venv", "--clear"]).arg(&environment)).context(
        "this step needs Python 3.10 or later with `venv`; `.ci/run python` installs it",
    )?;
    let python = environment.join(if cfg!(windows) {
        "Scripts/python"
    } else {
        "bin/python"
    });

    let run = |mut command: Command| {
        cargo::remove_variables(
            &mut command,
            &["CARGO_PKG_", "CARGO_MANIFEST_", "PYTHONPATH"],
        );
        command.current_dir(cargo::root());
        command
            .env("CARGO_TARGET_DIR", &folder)
            .env("PYO3_PYTHON", &python);
        // A debug build is several times cheaper, and checks for overflow.
        show(command.env("MATURIN_PEP517_ARGS", "--profile dev"))
    };
    let module = |args: &[&str]| {
        let mut command = Command::new(&python);
        command.arg("-m").args(args);
        run(command)
    };
    let manifest = format!("--manifest-path={PACKAGE}/Cargo.toml");
    run(cargo::command(&["fmt", &manifest, "--check"]))?;
    run(cargo::command(&[
        "clippy", &manifest, "--quiet", "--", "-D", "warnings",
    ]))?;

    module(&[
        "pip",
        "install",
        "--quiet",
        "--no-compile",
        &format!("./{PACKAGE}[test]"),
    ])?;
    module(&["ruff", "check", "--no-cache"])?;
    module(&["ruff", "format", "--no-cache", "--check"])?;
    let (config, source) = (
        format!("{PACKAGE}/pyproject.toml"),
        format!("{PACKAGE}/python/downset"),
    );
    module(&["mypy", "--config-file", &config, &source, "benches"])?;
    module(&["pytest", "--quiet", PACKAGE])
}
