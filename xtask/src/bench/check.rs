//! The regression check: instructions and bytes allocated, against a committed baseline.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::slice;

use anyhow::{Context, Result, bail, ensure};

use super::Filters;
use super::baseline::{self, Counts, Differences, TOLERANCE};
use super::results::Family;
use super::tools::Cells;
use crate::{cargo, files, process};

/// The function of `cells` inside which Callgrind counts.
const COUNTED: &str = "cells::counted";

fn baseline_path() -> PathBuf {
    cargo::root().join("benches/baseline.tsv")
}

impl Filters {
    fn keep_everything(&self) -> bool {
        self.families.is_empty() && self.backends.is_empty() && self.operations.is_empty()
    }
}

/// Fails if a cell got worse than the baseline, or if the cells are not those of the baseline.
pub fn compare(filters: &Filters) -> Result<()> {
    let baseline = baseline::read(&baseline_path())?;
    let counts = count(filters)?;
    let differences = Differences::new(&baseline, &counts, filters.keep_everything());
    differences.print();
    let failures = differences.worse.len() + differences.new.len() + differences.gone.len();
    ensure!(
        failures == 0,
        "{failures} counts fail the check; if that is intended, run `cargo xtask bench --save-baseline`"
    );
    println!(
        "None of {} cells is more than {}% worse than the baseline.",
        counts.len(),
        TOLERANCE * 100.0
    );
    Ok(())
}

/// Renews the cells of the baseline that `filters` select, and lists what that changes.
pub fn save(filters: &Filters) -> Result<()> {
    let (path, complete) = (baseline_path(), filters.keep_everything());
    let mut baseline = match baseline::read(&path) {
        // A whole new baseline may replace a missing or damaged one.
        Err(error) if complete => {
            eprintln!("There is nothing to compare with: {error:#}");
            Counts::new()
        }
        read => read?,
    };
    let counts = count(filters)?;
    let differences = Differences::new(&baseline, &counts, complete);
    if complete {
        baseline.clear();
    }
    baseline.extend(counts);
    baseline::write(&path, &baseline)?;
    differences.print();
    println!("Wrote {} cells to {}", baseline.len(), path.display());
    match differences.worse.len() {
        0 => println!("No count got worse."),
        n => println!("Counts that got worse: {n}. Win them back, or say why in the commit."),
    }
    Ok(())
}

fn count(filters: &Filters) -> Result<Counts> {
    let valgrind = find_valgrind()?;
    #[cfg(target_arch = "x86_64")]
    let has_avx2 = std::arch::is_x86_feature_detected!("avx2");
    #[cfg(not(target_arch = "x86_64"))]
    let has_avx2 = false;
    ensure!(
        has_avx2 && cfg!(target_os = "linux"),
        "the baseline is for x86-64 Linux with AVX2"
    );

    let mut build = cargo::optimised("bench", &["-p", "downset-benches", "--bin", "cells"]);
    // The user's flags and profiles would change the code that is counted.
    cargo::remove_variables(
        build.env("CARGO_ENCODED_RUSTFLAGS", ""),
        &["CARGO_PROFILE_"],
    );
    let [cells] = cargo::executables(build, ["cells"])?.map(Cells);

    let backends = cells.backends(&filters.backends)?;
    let mut families = cells.families(&["check".to_owned()], &[])?;
    // The check has smaller versions of the families that the filters name.
    let mut names = Vec::new();
    for selector in &filters.families {
        let named = cells.families(slice::from_ref(selector), &[])?;
        let is_counted = |named: &Family| families.iter().any(|f| base_name(f) == named.name);
        ensure!(
            named.iter().any(is_counted),
            "the check has no family `{selector}`"
        );
        names.extend(named.into_iter().map(|family| family.name));
    }
    families.retain_mut(|family| {
        let operations = &filters.operations;
        (family.operations).retain(|name| operations.is_empty() || operations.contains(name));
        !family.operations.is_empty()
            && (names.is_empty() || names.iter().any(|name| name == base_name(family)))
    });
    let mut counts = Counts::new();
    for (index, family) in families.iter().enumerate() {
        eprintln!(
            "[{}/{}] counting {}",
            index + 1,
            families.len(),
            family.name
        );
        counts.extend(count_family(&valgrind, &cells, family, &backends)?);
    }
    ensure!(!counts.is_empty(), "the filters leave no cell to count");
    Ok(counts)
}

/// A family's name without its sizes.
fn base_name(family: &Family) -> &str {
    family.name.split(':').next().unwrap_or_default()
}

fn find_valgrind() -> Result<PathBuf> {
    let folders = std::env::var_os("PATH").unwrap_or_default();
    let mut candidates = std::env::split_paths(&folders).map(|folder| folder.join("valgrind"));
    candidates.find(|path| path.is_file()).context(
        "the check counts instructions with Valgrind, which is not on the PATH; install it with \
         `apt-get install valgrind`, `dnf install valgrind` or `pacman -S valgrind`",
    )
}

fn count_family(
    valgrind: &Path,
    cells: &Cells,
    family: &Family,
    backends: &[String],
) -> Result<Counts> {
    let folder = tempfile::tempdir()?;
    let mut command = Command::new(valgrind);
    command
        .env_clear()
        .env("DOWNSET_ISA", "avx2")
        .current_dir(folder.path())
        .args(["--quiet", "--tool=callgrind", "--callgrind-out-file=dump"])
        .args(["--compress-strings=no", "--collect-atstart=no"])
        .args(["--toggle-collect", "--dump-after"].map(|option| format!("{option}={COUNTED}")))
        .arg(&cells.0)
        .args(["count", &family.operations.join(","), &family.name])
        .args(backends);
    let mut counts = Counts::new();
    for (line, number) in process::output(&mut command)?.lines().zip(1..) {
        let Some((cell, bytes)) = line.split_once('\t') else {
            bail!("`cells count` printed `{line}`");
        };
        let instructions = own_instructions(&files::read_text(
            &folder.path().join(format!("dump.{number}")),
        )?);
        ensure!(instructions > 0, "Callgrind counted nothing in {cell}");
        counts.insert(cell.to_owned(), [instructions, bytes.parse()?]);
    }
    Ok(counts)
}

/// Adds up a Callgrind dump's instructions in `cells` itself.
///
/// Those of the C library are left out: its `memcpy` and `malloc` vary with its version, with the
/// CPU and with the alignment of the heap.
fn own_instructions(dump: &str) -> u64 {
    let (mut total, mut ours) = (0, false);
    let mut lines = dump.lines();
    while let Some(line) = lines.next() {
        if let Some(object) = line.strip_prefix("ob=") {
            ours = object.ends_with("/cells");
        } else if line.starts_with("calls=") {
            // The next line is the cost of the callee, which has its own entry.
            lines.next();
        } else if ours && line.starts_with(|c: char| c.is_ascii_digit() || "+-*".contains(c)) {
            total += line
                .split(' ')
                .nth(1)
                .and_then(|cost| cost.parse().ok())
                .unwrap_or(0);
        }
    }
    total
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_our_own_instructions_are_counted() {
        let dump = "events: Ir\nob=/a/cells\nfn=f\n0 10\ncob=/lib/libc.so\ncfn=memcpy\ncalls=1 0\n\
                    0 500\n+1 5\n\nob=/lib/libc.so\nfn=memcpy\n0 500\ntotals: 515\n";
        assert_eq!(own_instructions(dump), 15);
    }
}
