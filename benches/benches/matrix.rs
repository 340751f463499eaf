//! The criterion benchmarks: backend × operation × family.
//!
//! `cargo bench` runs them in one process, with criterion's own filter and options.
//! `cargo xtask bench` runs each as `matrix --cell BACKEND`, followed by the arguments of the peer
//! protocol, so that it can cut off a slow one.

#![forbid(unsafe_code)]

use std::cell::LazyCell;
use std::path::Path;
use std::time::{Duration, Instant};
use std::{env, fs};

use anyhow::Result;
use criterion::{Criterion, SamplingMode};
use downset_benches::{Cell, backend_names, has_operation, read_workload, select};

/// The fewest samples that criterion takes.
const SAMPLES: usize = 10;

fn main() -> Result<()> {
    let args: Vec<String> = env::args().skip(1).collect();
    match &args[..] {
        [flag, backend, operation, dim, width, folder, seconds] if flag == "--cell" => {
            if !has_operation(backend, operation) {
                println!("unsupported");
                return Ok(());
            }
            let workload =
                read_workload(operation, dim.parse()?, width.parse()?, Path::new(folder))?;
            one_cell(
                &*workload.cell(backend)?,
                Duration::from_secs_f64(seconds.parse()?),
            );
            Ok(())
        }
        // `cargo test --benches` runs each benchmark once, and does not pass `--bench`.
        _ => all_cells(if args.iter().any(|arg| arg == "--bench") {
            "default"
        } else {
            "tiny"
        }),
    }
}

/// The time of `iterations` runs.
fn time(cell: &dyn Cell, iterations: u64) -> Duration {
    let (mut total, mut left) = (Duration::ZERO, iterations as usize);
    while left > 0 {
        let rounds = left.min(cell.batch());
        cell.repeat(rounds, &mut |work| total += timed(work));
        left -= rounds;
    }
    total
}

fn timed(work: &mut dyn FnMut()) -> Duration {
    let start = Instant::now();
    work();
    start.elapsed()
}

fn criterion(budget: Duration) -> Criterion {
    Criterion::default()
        .sample_size(SAMPLES)
        .warm_up_time(budget / 5)
        .measurement_time(budget * 4 / 5)
}

fn all_cells(selector: &str) -> Result<()> {
    let mut criterion = criterion(Duration::from_secs(1)).configure_from_args();
    for source in select(selector)? {
        for operation in source.operations(&[])? {
            // Made only if the filter lets one of its cells through.
            let workloads =
                LazyCell::new(|| source.workloads(1, &[operation]).expect("a family of ours"));
            let mut group = criterion.benchmark_group(format!("{}/{operation}", source.name()));
            group.sampling_mode(SamplingMode::Flat);
            for backend in backend_names()
                .into_iter()
                .filter(|backend| has_operation(backend, operation))
            {
                let cell = LazyCell::new(|| {
                    let cell = workloads[0].cell(backend).expect("a backend of ours");
                    cell.check(&mut |work| work()).expect("the answer is right");
                    cell
                });
                group.bench_function(backend, |bencher| {
                    let cell = &**cell;
                    bencher.iter_custom(|iterations| time(cell, iterations));
                });
            }
        }
    }
    criterion.final_summary();
    Ok(())
}

/// Checks and times one cell, and prints the lines of the peer protocol.
fn one_cell(cell: &dyn Cell, budget: Duration) {
    let start = Instant::now();
    let (mut first, mut with_setup, mut peak) = (Duration::ZERO, Duration::ZERO, None);
    let checked = cell.check(&mut |work| {
        (first, with_setup, peak) = (timed(work), start.elapsed(), peak_bytes())
    });
    match checked {
        Ok(bytes) => bytes.iter().for_each(|bytes| println!("bytes {bytes}")),
        Err(error) => return println!("wrong {error}"),
    }
    peak.iter().for_each(|peak| println!("peak {peak}"));
    println!("seconds {}", first.as_secs_f64());

    if with_setup * SAMPLES as u32 > budget {
        // Criterion's samples would not fit; take as many plain ones as do.
        while start.elapsed() + with_setup <= budget * 3 {
            println!("seconds {}", time(cell, 1).as_secs_f64());
        }
        return;
    }
    let mut samples = Vec::new();
    let mut criterion = criterion(budget).nresamples(1001);
    criterion
        .benchmark_group("xtask")
        .sampling_mode(SamplingMode::Flat)
        .bench_function("cell", |bencher| {
            bencher.iter_custom(|iterations| {
                let total = time(cell, iterations);
                samples.push(total.as_secs_f64() / iterations as f64);
                total
            });
        });
    // Those before were the warm-up.
    for seconds in &samples[samples.len() - SAMPLES..] {
        println!("seconds {seconds}");
    }
}

/// The most memory that this process has had resident, on Linux.
fn peak_bytes() -> Option<u64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.trim().strip_suffix(" kB")?.parse::<u64>().ok()? * 1024)
}
