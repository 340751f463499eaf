//! The loop over families, operations and columns.

use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

use super::column::{Column, Job};
use super::results::{Cell, Family, Kind, Outcome, Results, Status};
use super::tools::{BY_HAND, LIMIT, TEXTBOOK, Tools};
use super::{Options, summary};
use crate::process::{self, Clock, Limits};

/// Ratios need the times of the textbook and of hand-written fronts, so they get this many times the
/// limit.
const TEXTBOOK_PATIENCE: u32 = 3;

/// Noise does not explain a time this many times that of the leader.
const OUT_OF_REACH: f64 = 2.5;

/// Runs the cells that `results` lack, and saves them in `json` row by row.
///
/// A cell counts as lacking if it failed, was cut off by a shorter limit, or is an intersection
/// without its queries. With `again`, it runs those within reach of the fastest column of their kind
/// instead, and keeps the better time.
pub fn measure(
    options: &Options,
    tools: &Tools,
    families: &[Family],
    results: &mut Results,
    json: &Path,
    again: bool,
) -> Result<()> {
    let backends = tools.cells.backends(&options.filters.backends)?;
    let start = Instant::now();
    for (index, family) in families.iter().enumerate() {
        let columns = columns(options, tools, &backends, family)?;
        results.add_family(family);
        let lacks = |results: &Results, operation: &str, column: &Column| {
            let cell = results.cell(&family.name, operation, &column.name);
            if again {
                return cell.is_some_and(|cell| is_within_reach(cell, results));
            }
            cell.is_none_or(|cell| match cell.outcome.status {
                Status::Timeout => cell.limit_seconds < limit(options, column).as_secs_f64(),
                status => status == Status::Failed || cell.lacks_queries(),
            })
        };
        let mut operations: Vec<_> = family.operations.iter().map(String::as_str).collect();
        operations.retain(|operation| {
            columns
                .iter()
                .any(|column| lacks(results, operation, column))
        });
        if operations.is_empty() {
            continue;
        }
        let folder = tempfile::tempdir()?;
        tools
            .cells
            .write(&family.name, &operations, options.seed, folder.path())?;
        for operation in operations {
            let job = Job {
                family,
                operation,
                folder: &folder.path().join(operation),
                time: options.time(),
            };
            let (number, count, elapsed) = (index + 1, families.len(), start.elapsed().as_secs());
            eprint!(
                "[{number}/{count}, {elapsed} s] {} {operation}:",
                family.name
            );
            let row = columns.iter().try_for_each(|column| {
                if lacks(results, operation, column) {
                    let cell = run_cell(options, &job, column, results)?;
                    if cell.outcome.status != Status::Unsupported {
                        eprint!("  {} {}", column.name, summary::time(&cell));
                    }
                    let earlier = results.cell(&family.name, operation, &column.name);
                    if !(again && earlier.is_some_and(|earlier| stands(earlier, &cell))) {
                        results.add_cell(cell);
                    }
                }
                anyhow::Ok(())
            });
            eprintln!();
            results.write(json)?;
            row.context("the run stopped; --resume continues it")?;
        }
    }
    Ok(())
}

fn is_within_reach(cell: &Cell, results: &Results) -> bool {
    let row = results.row(&cell.family, &cell.operation);
    let alike = row.filter(|other| other.kind == cell.kind);
    let mut times = alike.filter_map(Cell::comparable_seconds);
    (cell.comparable_seconds()).is_some_and(|own| times.all(|time| own <= OUT_OF_REACH * time))
}

/// Whether an earlier pass's cell is kept. A wrong answer or a crash is never hidden.
fn stands(earlier: &Cell, later: &Cell) -> bool {
    match (earlier.outcome.status, later.outcome.status) {
        (before, after) if before == after => earlier.outcome.seconds <= later.outcome.seconds,
        (_, after) => !matches!(after, Status::Wrong | Status::Failed),
    }
}

fn columns(
    options: &Options,
    tools: &Tools,
    backends: &[String],
    family: &Family,
) -> Result<Vec<Column>> {
    let mut columns = Vec::new();
    if !options.no_textbook {
        columns.push(Column::backend(tools, TEXTBOOK, 1));
    }
    if family.is_whole_algorithm() {
        let references = [LIMIT].into_iter().chain(BY_HAND);
        columns.extend(references.map(|name| Column::backend(tools, name, 1)));
    }
    for backend in backends {
        columns.push(Column::backend(tools, backend, 1));
        if let Some(threads) = options.threads_for(family) {
            ensure!(
                tools.threaded_matrix.exists(),
                "the last build was for one thread; drop --no-build"
            );
            columns.push(Column::backend(tools, backend, threads));
        }
    }
    // A trace and a whole algorithm are sequences of calls to our own interface.
    if !family.has("replay") && !family.is_whole_algorithm() {
        columns.extend(options.peers.iter().map(Column::peer));
    }
    process::ensure_distinct(columns.iter().map(|column| &*column.name))?;
    Ok(columns)
}

fn limit(options: &Options, column: &Column) -> Duration {
    match column.kind {
        Kind::Textbook | Kind::Hand => options.limit() * TEXTBOOK_PATIENCE,
        _ => options.limit(),
    }
}

fn run_cell(options: &Options, job: &Job<'_>, column: &Column, results: &Results) -> Result<Cell> {
    let limits = Limits {
        time: limit(options, column),
        clock: Clock::Wall,
        address_space: options.memory,
    };
    let limit_seconds = limits.time.as_secs_f64();
    let timed_out_on_less = results.families.iter().any(|smaller| {
        smaller.distribution == job.family.distribution
            && smaller.size(job.operation) < job.family.size(job.operation)
            && (results.cell(&smaller.name, job.operation, &column.name)).is_some_and(|cell| {
                cell.outcome.status == Status::Timeout && cell.limit_seconds >= limit_seconds
            })
    });
    let outcome = if timed_out_on_less {
        Outcome {
            status: Status::Timeout,
            ..Outcome::default()
        }
    } else {
        column.run(job, limits)?
    };
    Ok(Cell {
        family: job.family.name.clone(),
        operation: job.operation.to_owned(),
        column: column.name.clone(),
        kind: column.kind,
        limit_seconds,
        outcome,
        earlier: false,
    })
}
