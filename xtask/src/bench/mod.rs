//! `cargo xtask bench`: times backend × operation × family.
//!
//! The crate in `benches/` makes the workloads and runs the cells. This side starts one process a
//! cell, so that a slow one can be cut off, and reports.

mod baseline;
mod check;
mod column;
mod matrix;
mod report;
mod results;
mod summary;
mod tools;

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, ensure};
use clap::Args;

use crate::process::Outsider;
use crate::{cargo, files, table::Table, units};
use results::{Family, Kind, Results, Status};
use tools::Tools;

/// Which cells to run.
#[derive(Args, Default)]
struct Filters {
    /// Families or groups, such as `whole`, `bent-100` or `bent-100:m=500:t=50`; see --list
    #[arg(long = "family", short, value_delimiter = ',', value_name = "NAME")]
    families: Vec<String>,
    /// Backends [default: all but `switch`]
    #[arg(long = "backend", short, value_delimiter = ',', value_name = "NAME")]
    backends: Vec<String>,
    /// Operations: build, contains, union, intersect, insert, batch, complement, pass, solve, replay, churn, churn-sets, churn-sparse, offer, nondominated, ranks
    #[arg(long = "operation", short, value_delimiter = ',', value_name = "NAME")]
    operations: Vec<String>,
}

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    filters: Filters,
    /// Make a family of the maximal vectors in this file
    #[arg(long = "file", value_name = "FILE")]
    files: Vec<String>,
    /// Make a family of the operations that a solver wrote with --trace
    #[arg(long = "trace", value_name = "FILE")]
    traces: Vec<String>,
    /// Add an outside program as a column
    #[arg(long = "peer", value_name = "[NAME=]COMMAND")]
    peers: Vec<Outsider>,
    /// Leave out the textbook baseline, which takes most of a short run
    #[arg(long)]
    no_textbook: bool,
    /// Also time each backend on N threads [default: 2, in the group `threads` alone]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(2..))]
    threads: Option<u16>,
    /// The seed of the workloads
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// The long run: all families, and more time for each cell
    #[arg(long)]
    full: bool,
    /// Time to spend measuring a cell [default: 0.06, or 0.2 with --full]
    #[arg(long, value_name = "SECONDS", value_parser = units::parse_seconds)]
    time: Option<Duration>,
    /// Time after which a cell is cut off, set-up included [default: 3, or 15 with --full]
    #[arg(long, value_name = "SECONDS", value_parser = units::parse_seconds)]
    limit: Option<Duration>,
    /// Time the cells that are near the lead N times, and keep the best: for a noisy machine
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..))]
    passes: u16,
    /// Address space of a cell
    #[arg(long, value_name = "SIZE", default_value = "8G", value_parser = units::parse_bytes)]
    memory: u64,
    /// Folder for results.json, report.html and the plots [default: target/bench]
    #[arg(long, value_name = "FOLDER")]
    out: Option<PathBuf>,
    /// Keep the results in that folder, except backends' from another build, and run the rest
    #[arg(long)]
    resume: bool,
    /// Show the other columns of an earlier results.json too
    #[arg(long, value_name = "FILE")]
    against: Option<PathBuf>,
    /// Build the benchmarks and stop
    #[arg(long, conflicts_with = "no_build")]
    build_only: bool,
    /// Use the benchmarks as they were last built
    #[arg(long)]
    no_build: bool,
    /// List the families and stop
    #[arg(long)]
    list: bool,
    /// Compare instructions and bytes allocated with benches/baseline.tsv
    #[arg(long, conflicts_with_all = TIMING_ONLY)]
    check: bool,
    /// Renew benches/baseline.tsv, and list the cells that got worse
    #[arg(long, conflicts_with = "check", conflicts_with_all = TIMING_ONLY)]
    save_baseline: bool,
}

const TIMING_ONLY: [&str; 14] = [
    "files",
    "traces",
    "peers",
    "threads",
    "seed",
    "full",
    "time",
    "limit",
    "passes",
    "resume",
    "against",
    "build_only",
    "no_build",
    "list",
];

/// `cargo xtask bench --check`.
pub fn check_everything() -> Result<()> {
    check::compare(&Filters::default())
}

pub fn run(options: &Options) -> Result<()> {
    if options.check {
        return check::compare(&options.filters);
    }
    if options.save_baseline {
        return check::save(&options.filters);
    }
    let (tools, families) = prepare(options)?;
    if options.list {
        let mut table = Table::new("Families", ["name", "group", "operations", "vectors"]);
        for family in &families {
            let operations = family.operations.join(",");
            table.push(
                &family.name,
                [family.group.clone(), operations, family.describe()],
            );
        }
        print!("{table}");
        Ok(())
    } else if options.build_only {
        Ok(())
    } else {
        measure_and_report(options, &tools, &families)
    }
}

/// Builds what the chosen families need, and finds out what they are.
fn prepare(options: &Options) -> Result<(Tools, Vec<Family>)> {
    let list = |tools: &Tools| {
        tools
            .cells
            .families(&options.selectors(), &options.filters.operations)
    };
    let mut tools = if options.no_build {
        Tools::last_built()?
    } else {
        Tools::build(false)?
    };
    let mut families = list(&tools)?;
    if options.no_build || options.list {
        return Ok((tools, families));
    }
    // The usual build has `u8` and `u32` alone, and a user's values may call for another type.
    let is_users = |family: &Family| {
        ["file:", "trace:"]
            .iter()
            .any(|kind| family.name.starts_with(kind))
    };
    let all_widths = families
        .iter()
        .any(|family| family.width == 8 || family.width == 4 && is_users(family));
    if all_widths {
        tools = Tools::build(true)?;
        families = list(&tools)?;
    }
    if families
        .iter()
        .any(|family| options.threads_for(family).is_some())
    {
        tools.build_threaded(all_widths)?;
    }
    Ok((tools, families))
}

fn measure_and_report(options: &Options, tools: &Tools, families: &[Family]) -> Result<()> {
    let out = options
        .out
        .clone()
        .unwrap_or_else(|| cargo::target_dir().join("bench"));
    files::create_folder(&out)?;
    let json = out.join("results.json");
    let earlier = options
        .against
        .as_deref()
        .map(|path| Results::read(path, options.seed))
        .transpose()?;
    let mut results = Results::new(
        tools.host.clone(),
        files::fingerprint(&tools.matrix)?,
        options.seed,
    );
    if options.resume && json.exists() {
        results.resume(Results::read(&json, options.seed)?);
    }
    for pass in 0..options.passes {
        matrix::measure(options, tools, families, &mut results, &json, pass > 0)?;
    }
    if let Some(earlier) = earlier {
        results.adopt(earlier);
    }

    let table = |family| summary::family_table(&results, family);
    let tables = (summary::headline(&results).into_iter())
        .chain(results.families.iter().map(table))
        .chain(summary::mean_tables(&results));
    for table in tables {
        println!("{table}");
    }
    for note in summary::notes(&results) {
        println!("{note}");
    }
    let html = report::write(&results, &out)?;
    println!("Wrote {} and {}", json.display(), html.display());

    let ours = results
        .cells
        .iter()
        .filter(|cell| cell.kind != Kind::Peer && !cell.earlier);
    let broken = ours.filter(|cell| matches!(cell.outcome.status, Status::Wrong | Status::Failed));
    let broken: Vec<_> = broken.map(results::Cell::name).collect();
    ensure!(broken.is_empty(), "wrong or failed: {}", broken.join(", "));
    Ok(())
}

impl Options {
    fn selectors(&self) -> Vec<String> {
        let mut selectors = self.filters.families.clone();
        selectors.extend(self.files.iter().map(|path| format!("file:{path}")));
        selectors.extend(self.traces.iter().map(|path| format!("trace:{path}")));
        if selectors.is_empty() {
            let everything = self.full || self.list;
            selectors.push(if everything { "all" } else { "default" }.to_owned());
        }
        selectors
    }

    fn threads_for(&self, family: &Family) -> Option<u16> {
        self.threads.or((family.group == "threads").then_some(2))
    }

    fn time(&self) -> Duration {
        self.time
            .unwrap_or(Duration::from_millis(if self.full { 200 } else { 60 }))
    }

    fn limit(&self) -> Duration {
        self.limit
            .unwrap_or(Duration::from_secs(if self.full { 15 } else { 3 }).max(self.time() * 5))
    }
}
