//! The committed counts of the regression check, and how new counts differ from them.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, bail};

use crate::files;

const FIRST_LINE: &str = "# downset-baseline";
const COLUMNS: &str = "cell\tinstructions\tbytes";
const METRICS: [&str; 2] = ["instructions", "bytes allocated"];
/// How much worse than the baseline a count may be.
pub const TOLERANCE: f64 = 0.02;

/// The [`METRICS`] of each cell.
pub type Counts = BTreeMap<String, [u64; 2]>;

/// Reads a baseline of any version.
///
/// Version 1 counted an intersection with one query of its result. Those cells get the operation
/// `intersect-one-query`, so that they are not compared with today's.
pub fn read(path: &Path) -> Result<Counts> {
    let (text, place) = (files::read_text(path)?, path.display());
    let mut lines = text.lines();
    let version = lines.next().and_then(|line| line.strip_prefix(FIRST_LINE));
    let intersect = match (version, lines.next()) {
        (Some(" 1"), Some(COLUMNS)) => "/intersect-one-query/",
        (Some(" 2"), Some(COLUMNS)) => "/intersect/",
        _ => bail!("{place} is not a baseline of version 1 or 2"),
    };
    let row = |line: &str| {
        let (cell, numbers) = line.split_once('\t')?;
        let (instructions, bytes) = numbers.split_once('\t')?;
        Some((
            cell.replace("/intersect/", intersect),
            [instructions.parse().ok()?, bytes.parse().ok()?],
        ))
    };
    let cause = |number| format!("{place}:{number}: expected a cell and two counts");
    lines
        .zip(3..)
        .map(|(line, number)| row(line).with_context(|| cause(number)))
        .collect()
}

pub fn write(path: &Path, counts: &Counts) -> Result<()> {
    let mut text = format!("{FIRST_LINE} 2\n{COLUMNS}\n");
    for (cell, [instructions, bytes]) in counts {
        text += &format!("{cell}\t{instructions}\t{bytes}\n");
    }
    files::write(path, text)
}

/// A line for each count that is beyond the [`TOLERANCE`], and for each cell that one side lacks.
#[derive(Default)]
pub struct Differences {
    pub better: Vec<String>,
    pub worse: Vec<String>,
    pub new: Vec<String>,
    pub gone: Vec<String>,
}

impl Differences {
    /// Only if `counts` is `complete` is a cell that it lacks gone.
    pub fn new(baseline: &Counts, counts: &Counts, complete: bool) -> Self {
        let mut found = Self::default();
        for (cell, now) in counts {
            let Some(before) = baseline.get(cell) else {
                found.new.push(format!("{cell}: not in the baseline"));
                continue;
            };
            for ((metric, &before), &now) in METRICS.iter().zip(before).zip(now) {
                let change = (now as f64 - before as f64) / before.max(1) as f64;
                let percent = change * 100.0;
                let line = format!("{cell}: {before} -> {now} {metric} ({percent:+.1}%)");
                if change > TOLERANCE {
                    found.worse.push(line);
                } else if change < -TOLERANCE {
                    found.better.push(line);
                }
            }
        }
        for cell in baseline.keys() {
            if complete && !counts.contains_key(cell) {
                let line = format!("{cell}: in the baseline, but no longer run");
                found.gone.push(line);
            }
        }
        found
    }

    /// The losses come last, where they are seen.
    pub fn print(&self) {
        let kinds = [
            ("better", &self.better),
            ("new", &self.new),
            ("gone", &self.gone),
            ("WORSE", &self.worse),
        ];
        for (kind, lines) in kinds {
            lines.iter().for_each(|line| println!("{kind:<7} {line}"));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cargo;

    fn counts(cell: &str, numbers: [u64; 2]) -> Counts {
        Counts::from([(cell.to_owned(), numbers)])
    }

    #[test]
    fn the_baseline_of_the_first_release_is_read() {
        let counts = read(&cargo::root().join("compatibility/files/baseline.tsv")).unwrap();
        assert_eq!(counts.len(), 7);
        assert_eq!(
            counts["huge:dim=4000:m=24:t=6/build/bitmap"],
            [99_074, 193_536]
        );
    }

    #[test]
    fn an_intersection_of_version_1_is_kept_under_another_name() {
        let folder = tempfile::tempdir().unwrap();
        let (path, today) = (folder.path().join("b"), counts("a/intersect/b", [5, 6]));
        write(&path, &today).unwrap();
        assert_eq!(read(&path).unwrap(), today);
        let text = files::read_text(&path).unwrap();
        files::write(&path, text.replace("baseline 2", "baseline 1")).unwrap();
        assert_eq!(
            read(&path).unwrap(),
            counts("a/intersect-one-query/b", [5, 6])
        );
        files::write(&path, text.replace("baseline 2", "baseline 3")).unwrap();
        assert!(read(&path).is_err());
    }

    #[test]
    fn more_than_two_per_cent_is_worse_and_names_the_cell() {
        let baseline = counts("a", [1000, 0]);
        let worse = |numbers| Differences::new(&baseline, &counts("a", numbers), true).worse;
        assert!(worse([1019, 0]).is_empty() && worse([500, 0]).is_empty());
        assert_eq!(worse([1021, 0]), ["a: 1000 -> 1021 instructions (+2.1%)"]);
        assert!(worse([1000, 8])[0].contains("0 -> 8 bytes allocated"));

        let other = |complete| Differences::new(&baseline, &counts("b", [1, 1]), complete);
        assert_eq!(other(true).new, ["b: not in the baseline"]);
        assert_eq!((other(true).gone.len(), other(false).gone.len()), (1, 0));
    }
}
