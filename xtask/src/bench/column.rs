//! Running one cell, by the protocol that peers and our own benchmark both speak.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::Result;

use super::results::{Family, Kind, Outcome, Status};
use super::tools::{BY_HAND, LIMIT, TEXTBOOK, Tools};
use crate::process::{self, Finished, Limits, Outsider};
use crate::{cargo, files};

/// A program that runs cells.
pub struct Column {
    pub name: String,
    pub kind: Kind,
    program: PathBuf,
    args: Vec<String>,
    threads: u16,
}

/// The files of one family and operation.
pub struct Job<'a> {
    pub family: &'a Family,
    pub operation: &'a str,
    pub folder: &'a Path,
    /// How long to measure.
    pub time: Duration,
}

impl Column {
    pub fn backend(tools: &Tools, backend: &str, threads: u16) -> Self {
        let (name, kind, program) = match (backend, threads) {
            (TEXTBOOK, _) => (backend.to_owned(), Kind::Textbook, &tools.matrix),
            (LIMIT, _) => (backend.to_owned(), Kind::Limit, &tools.matrix),
            _ if BY_HAND.contains(&backend) => (backend.to_owned(), Kind::Hand, &tools.matrix),
            (_, 1) => (backend.to_owned(), Kind::Backend, &tools.matrix),
            _ => (
                format!("{backend}@{threads}"),
                Kind::Threaded,
                &tools.threaded_matrix,
            ),
        };
        Self {
            name,
            kind,
            program: program.clone(),
            args: vec!["--cell".to_owned(), backend.to_owned()],
            threads,
        }
    }

    pub fn peer(peer: &Outsider) -> Self {
        Self {
            name: peer.name.clone(),
            kind: Kind::Peer,
            program: PathBuf::from(&peer.words[0]),
            args: peer.words[1..].to_vec(),
            threads: 1,
        }
    }

    /// Runs one cell. Fails only if the program cannot be started, or on an interrupt.
    pub fn run(&self, job: &Job<'_>, limits: Limits) -> Result<Outcome> {
        let result = job.folder.join("result");
        // The previous column's answer must not pass for this one's.
        let _ = fs::remove_file(&result);
        let mut command = Command::new(&self.program);
        command
            .args(&self.args)
            .arg(job.operation)
            .args([job.family.dimension, job.family.width].map(|n| n.to_string()))
            .arg(job.folder)
            .arg(job.time.as_secs_f64().to_string())
            .env("RAYON_NUM_THREADS", self.threads.to_string())
            .env("CRITERION_HOME", cargo::target_dir().join("criterion"));
        let mut outcome = interpret(&process::run_limited(&mut command, limits)?);
        // Our own benchmark has checked its answer before it timed anything.
        if self.kind == Kind::Peer && outcome.status == Status::Ok {
            let expected = files::read(&job.folder.join("expected"))?;
            match fs::read(&result) {
                Ok(actual) if job.accepts(&actual, &expected) => {}
                Ok(_) => outcome.status = Status::Wrong,
                Err(error) => {
                    outcome = Outcome::default();
                    outcome.detail = Some(format!("no file `result`: {error}"));
                }
            }
        }
        Ok(outcome)
    }
}

impl Job<'_> {
    fn accepts(&self, actual: &[u8], expected: &[u8]) -> bool {
        if !self.family.is_of_sets() || matches!(self.operation, "contains" | "batch") {
            return actual == expected;
        }
        let [actual, expected] = [actual, expected].map(|bytes| {
            let mut vectors: Vec<_> = bytes
                .chunks(self.family.dimension * self.family.width)
                .collect();
            vectors.sort_unstable();
            vectors
        });
        actual == expected
    }
}

fn interpret(finished: &Finished) -> Outcome {
    // A line that the time limit cut short may hold a part of a number.
    let lines = || {
        finished
            .stdout
            .split_inclusive('\n')
            .filter(|line| line.ends_with('\n'))
    };
    let values = |key| lines().filter_map(move |line| Some(line.strip_prefix(key)?.trim()));
    let said = |word| finished.stdout.lines().any(|line| line.trim() == word);
    let mut samples: Vec<f64> = values("seconds ").filter_map(|x| x.parse().ok()).collect();
    samples.retain(|&x| x > 0.0 && x.is_finite());
    samples.sort_by(f64::total_cmp);

    let (status, detail) = if said("unsupported") {
        (Status::Unsupported, None)
    } else if let Some(cause) = values("wrong ").next() {
        (Status::Wrong, Some(cause.to_owned()))
    } else if !samples.is_empty() && (finished.status.success() || finished.timed_out) {
        let count = |key| values(key).next().and_then(|x| x.parse().ok());
        return Outcome {
            status: Status::Ok,
            seconds: Some(samples[0]),
            median_seconds: Some(samples[samples.len() / 2]),
            samples: samples.len(),
            bytes: count("bytes "),
            peak_bytes: count("peak "),
            detail: None,
            queried: said("queried"),
        };
    } else if finished.timed_out {
        (Status::Timeout, None)
    } else if finished.out_of_memory() {
        (Status::Memory, None)
    } else if finished.status.success() {
        (
            Status::Failed,
            Some("it printed no line `seconds X`".to_owned()),
        )
    } else {
        (Status::Failed, Some(finished.complaint()))
    };
    Outcome {
        status,
        detail,
        ..Outcome::default()
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;
    use crate::process::Clock;

    /// Runs a peer written in the shell, on a build whose answer is `ab` and `cd`.
    fn peer(script: &str) -> Outcome {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("expected"), "abcd").unwrap();
        fs::write(folder.path().join("result"), "abcd").unwrap();
        let family = Family {
            dimension: 2,
            width: 1,
            ..Family::default()
        };
        let job = Job {
            family: &family,
            operation: "build",
            folder: folder.path(),
            time: Duration::from_secs(1),
        };
        let limits = Limits {
            time: Duration::from_secs(600),
            clock: Clock::Wall,
            address_space: 1 << 30,
        };
        let outsider = format!("sh -c '{script}' peer").parse().unwrap();
        Column::peer(&outsider).run(&job, limits).unwrap()
    }

    #[test]
    fn a_peer_may_answer_in_any_order() {
        let outcome = peer("printf cdab > $4/result; echo seconds 3; echo seconds 2; echo bytes 9");
        assert_eq!(
            (outcome.status, outcome.seconds, outcome.bytes),
            (Status::Ok, Some(2.0), Some(9))
        );
    }

    #[test]
    fn a_peer_says_whether_it_made_the_queries() {
        let script = "printf abcd > $4/result; echo seconds 1";
        assert!(!peer(script).queried && peer(&format!("echo queried; {script}")).queried);
    }

    #[test]
    fn a_wrong_answer_keeps_its_time() {
        for answer in ["ab", "bacd", "abcdab", "abc"] {
            let outcome = peer(&format!("printf {answer} > $4/result; echo seconds 1"));
            assert_eq!(
                (outcome.status, outcome.seconds),
                (Status::Wrong, Some(1.0))
            );
        }
    }

    #[test]
    fn a_peer_that_breaks_the_protocol_gets_no_time() {
        for script in [
            "echo seconds 1",
            "true",
            "echo seconds nan",
            "echo seconds 1; exit 1",
        ] {
            let outcome = peer(script);
            assert_eq!(
                (outcome.status, outcome.seconds),
                (Status::Failed, None),
                "{script}"
            );
        }
        assert_eq!(peer("echo unsupported").status, Status::Unsupported);
    }
}
