//! The criterion benchmarks: backend × operation × family.
//!
//! `cargo xtask bench` runs each as `matrix --cell BACKEND`, followed by the arguments of the peer
//! protocol, so that it can cut off a slow one. `cargo bench` tries each once in that way, and
//! runs the quick ones under criterion's own filter and options.

#![forbid(unsafe_code)]

use std::cell::LazyCell;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs, io, thread};

use anyhow::{Context, Result};
use criterion::{Criterion, SamplingMode};
use downset_benches::workloads::Operation;
use downset_benches::{Cell, backends_with, read_workload, select};

/// The fewest samples that criterion takes.
const SAMPLES: usize = 10;

/// The time for a cell of `cargo bench`, which has thousands.
const BUDGET: Duration = Duration::from_millis(200);

/// Criterion runs a cell a dozen times at least, so it gets none whose trial takes this long.
const SLOW: Duration = Duration::from_millis(100);

/// When a trial is cut off, as by default in `cargo xtask bench`.
const LIMIT: Duration = Duration::from_secs(3);

fn main() -> Result<()> {
    let args: Vec<String> = env::args().skip(1).collect();
    match &args[..] {
        [flag, backend, operation, dim, width, folder, seconds] if flag == "--cell" => {
            if !backends_with(operation).any(|name| name == backend) {
                println!("unsupported");
                return Ok(());
            }
            let workload =
                read_workload(operation, dim.parse()?, width.parse()?, Path::new(folder))?;
            if operation == Operation::Intersect.name() {
                println!("queried");
            }
            one_cell(
                &*workload.cell(backend)?,
                Duration::from_secs_f64(seconds.parse()?),
            );
            Ok(())
        }
        _ => all_cells(&args),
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

/// The wall time, or the CPU time if that is less: then other processes had the core for a while.
///
/// The CPU clock alone would add up the threads, and is too slow to read for the shortest cells.
fn timed(work: &mut dyn FnMut()) -> Duration {
    let (cpu_start, start) = (cpu_time(), Instant::now());
    work();
    let wall = start.elapsed();
    let cpu = cpu_time().zip(cpu_start).map(|(end, start)| end - start);
    cpu.filter(|cpu| !cpu.is_zero()).unwrap_or(wall).min(wall)
}

/// That of this process, on Linux. Other systems' clocks may be too coarse.
fn cpu_time() -> Option<Duration> {
    cfg_select! {
        target_os = "linux" => {
            use rustix::time::{ClockId, clock_gettime};
            clock_gettime(ClockId::ProcessCPUTime).try_into().ok()
        }
        _ => { None }
    }
}

fn criterion(budget: Duration) -> Criterion {
    Criterion::default()
        .sample_size(SAMPLES)
        // The fewest that it takes without a warning.
        .nresamples(1001)
        .warm_up_time(budget / 5)
        .measurement_time(budget * 4 / 5)
}

fn all_cells(args: &[String]) -> Result<()> {
    let mut criterion = criterion(BUDGET).configure_from_args();
    // `cargo test --benches` runs each benchmark once, and does not pass `--bench`.
    let has = |flag: &str| args.iter().any(|arg| arg == flag);
    // Only criterion knows what its filter lets through.
    let mut selected = String::new();
    if has("--bench") && !has("--list") {
        let list = Command::new(env::current_exe()?)
            .args(args)
            .arg("--list")
            .output()?;
        selected = String::from_utf8(list.stdout)?;
    }
    for source in select(if has("--bench") { "default" } else { "tiny" })? {
        let family = source.to_json(&[]);
        let [dim, width] = ["dimension", "width"].map(|key| family[key].to_string());
        for operation in source.operations(&[])? {
            // Made only if the filter lets one of its cells through.
            let workloads =
                LazyCell::new(|| source.workloads(1, &[operation]).expect("a family of ours"));
            let folder = LazyCell::new(|| {
                let folder = tempfile::tempdir().expect("a temporary folder");
                workloads[0]
                    .write(folder.path())
                    .expect("room for the files");
                folder
            });
            let name = format!("{}/{operation}", source.name);
            let mut group = criterion.benchmark_group(&name);
            group.sampling_mode(SamplingMode::Flat);
            for backend in backends_with(operation) {
                let id = format!("{name}/{backend}");
                if selected
                    .lines()
                    .any(|line| line.strip_suffix(": benchmark") == Some(&id))
                {
                    let trial = try_once([backend, operation, &dim, &width], folder.path());
                    if let Some(time) = trial.with_context(|| id.clone())? {
                        println!("{id:<23} {time}");
                        continue;
                    }
                }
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

/// Runs a cell once, in a process that can be cut off. If it is [`SLOW`], this describes its time.
fn try_once(cell: [&str; 4], folder: &Path) -> Result<Option<String>> {
    let mut command = Command::new(env::current_exe()?);
    command.arg("--cell").args(cell).arg(folder).arg("0");
    let (start, mut child) = (Instant::now(), command.stdout(Stdio::piped()).spawn()?);
    while child.try_wait()?.is_none() {
        if start.elapsed() > LIMIT {
            child.kill().and_then(|()| child.wait())?;
            return Ok(Some(format!("cut off after {LIMIT:?}, set-up included")));
        }
        thread::sleep(Duration::from_millis(2));
    }
    let printed = io::read_to_string(child.stdout.take().expect("it is piped"))?;
    let seconds = printed
        .lines()
        .find_map(|line| line.strip_prefix("seconds "));
    let time = Duration::from_secs_f64(
        seconds
            .with_context(|| format!("failed: {printed}"))?
            .parse()?,
    );
    Ok((start.elapsed() > SLOW).then(|| format!("time:   {time:.3?} in one run")))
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
    criterion(budget)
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
