//! The executables of `benches/`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::results::Family;
use crate::host::Host;
use crate::{ON_REQUEST, cargo, files, process};

/// The column that the others are compared with.
pub const TEXTBOOK: &str = "textbook";

/// The column of a whole algorithm that is given recorded answers.
pub const LIMIT: &str = "limit";

/// The columns of a whole algorithm whose fronts are written by hand.
pub const BY_HAND: [&str; 2] = ["arrays", "columns"];

/// The executable that lists families, writes their files and counts.
pub struct Cells(pub PathBuf);

impl Cells {
    fn ask(&self, args: &[&str]) -> Result<String> {
        process::output(Command::new(&self.0).args(args))
    }

    /// The backends called `wanted`, or the usual ones. The textbook is not one.
    pub fn backends(&self, wanted: &[String]) -> Result<Vec<String>> {
        let mut known: Vec<_> = self
            .ask(&["backends"])?
            .lines()
            .map(str::to_owned)
            .collect();
        for name in wanted {
            ensure!(
                known.contains(name),
                "there is no backend `{name}`; try {}",
                known.join(", ")
            );
        }
        known.retain(|name| {
            name != TEXTBOOK && (wanted.is_empty() && name != ON_REQUEST || wanted.contains(name))
        });
        Ok(known)
    }

    /// The families that `selectors` name, each with those of `operations` that it has.
    pub fn families(&self, selectors: &[String], operations: &[String]) -> Result<Vec<Family>> {
        let operations = operations.join(",");
        let mut args = vec!["list", &operations];
        args.extend(selectors.iter().map(String::as_str));
        let families: Vec<Family> = serde_json::from_str(&self.ask(&args)?)?;
        ensure!(
            !families.is_empty(),
            "none of these families has such an operation"
        );
        Ok(families)
    }

    /// Writes a folder of files for each of a family's `operations`, inside `folder`.
    pub fn write(&self, family: &str, operations: &[&str], seed: u64, folder: &Path) -> Result<()> {
        let (operations, seed) = (operations.join(","), seed.to_string());
        let mut write = Command::new(&self.0);
        process::output(
            write
                .args(["write", &operations, family, &seed])
                .arg(folder),
        )
        .map(drop)
    }
}

/// Copies of the executables, which later builds with other features leave alone.
pub struct Tools {
    pub cells: Cells,
    /// The criterion benchmark.
    pub matrix: PathBuf,
    /// The same with the `rayon` feature.
    pub threaded_matrix: PathBuf,
    /// What they were built with.
    pub host: Host,
}

fn path(name: &str) -> PathBuf {
    cargo::target_dir().join("bench-tools").join(name)
}

fn install(built: &Path, name: &Path) -> Result<()> {
    // A running copy cannot be overwritten, but it can be unlinked.
    let _ = fs::remove_file(name);
    fs::copy(built, name)
        .map(drop)
        .with_context(|| format!("cannot write {}", name.display()))
}

fn build_command(all_widths: bool, args: &[&str]) -> Command {
    let mut build = cargo::optimised("bench", &["-p", "downset-benches", "--bench", "matrix"]);
    build
        .args(all_widths.then_some("--features=all-widths"))
        .args(args);
    build
}

impl Tools {
    fn installed(host: Host) -> Self {
        Self {
            cells: Cells(path("cells")),
            matrix: path("matrix"),
            threaded_matrix: path("matrix-threaded"),
            host,
        }
    }

    pub fn build(all_widths: bool) -> Result<Self> {
        let build = build_command(all_widths, &["--bin", "cells"]);
        let [cells, matrix] = cargo::executables(build, ["cells", "matrix"])?;
        let tools = Self::installed(Host::detect());
        files::create_folder(&path(""))?;
        install(&cells, &tools.cells.0)?;
        install(&matrix, &tools.matrix)?;
        // It would now be older than the others.
        let _ = fs::remove_file(&tools.threaded_matrix);
        files::write(&path("host.json"), serde_json::to_string(&tools.host)?)?;
        Ok(tools)
    }

    pub fn build_threaded(&self, all_widths: bool) -> Result<()> {
        let [matrix] =
            cargo::executables(build_command(all_widths, &["--features=rayon"]), ["matrix"])?;
        install(&matrix, &self.threaded_matrix)
    }

    pub fn last_built() -> Result<Self> {
        let host = files::read(&path("host.json"))
            .context("run `cargo xtask bench --build-only` first")?;
        Ok(Self::installed(serde_json::from_slice(&host)?))
    }
}
