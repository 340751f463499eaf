//! What a run measured, as stored in `results.json`.

use std::ops::Not;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use crate::files;
use crate::host::Host;

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
pub struct Results {
    version: u32,
    pub host: Host,
    /// A fingerprint of the benchmark's executable.
    pub build: String,
    pub seed: u64,
    pub families: Vec<Family>,
    pub cells: Vec<Cell>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Family {
    pub name: String,
    pub group: String,
    /// Families that agree here differ in size alone.
    pub distribution: String,
    pub dimension: usize,
    /// Bytes per coordinate.
    pub width: usize,
    /// The size of a set; zero in a trace.
    pub m: usize,
    /// The size of a set in an intersection.
    pub t: usize,
    pub operations: Vec<String>,
    /// Whether all vectors have one sum, which is a special case.
    #[serde(default, skip_serializing_if = "Not::not")]
    pub equal_sums: bool,
}

impl Family {
    pub fn has(&self, operation: &str) -> bool {
        self.operations.iter().any(|name| name == operation)
    }

    pub fn is_whole_algorithm(&self) -> bool {
        self.has("solve")
    }

    /// Whether it is work that a program really did, and not drawn at random.
    pub fn is_real(&self) -> bool {
        ["whole", "real", "files", "traces"].contains(&&*self.group)
    }

    /// Whether it is about single sets of `m` vectors.
    pub fn is_of_sets(&self) -> bool {
        !["maps", "pareto", "whole", "traces"].contains(&&*self.group)
    }

    pub fn size(&self, operation: &str) -> usize {
        if operation == "intersect" {
            self.t
        } else {
            self.m
        }
    }

    pub fn describe(&self) -> String {
        let mut text = self.distribution.clone();
        if self.m > 0 {
            text += &format!("; m = {}", self.m);
        }
        if self.has("intersect") {
            text += &format!(", t = {}", self.t);
        }
        if self.equal_sums {
            text += "; equal sums, a special case";
        }
        text
    }
}

/// Whose code a column runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Textbook,
    /// A whole algorithm that is given recorded answers, and keeps no fronts.
    Limit,
    /// A whole algorithm with fronts written by hand.
    Hand,
    Backend,
    /// A backend on several threads, in a column called `BACKEND@THREADS`.
    Threaded,
    Peer,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Ok,
    Wrong,
    Timeout,
    Memory,
    Unsupported,
    #[default]
    Failed,
}

/// What one process gave.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Outcome {
    pub status: Status,
    /// The best sample.
    pub seconds: Option<f64>,
    pub median_seconds: Option<f64>,
    pub samples: usize,
    /// The heap memory that the resulting set holds.
    pub bytes: Option<u64>,
    /// The resident memory of the process, input included.
    pub peak_bytes: Option<u64>,
    /// What went wrong.
    pub detail: Option<String>,
    /// Whether an intersection's time includes a query for each vector of its operands.
    #[serde(default, skip_serializing_if = "Not::not")]
    pub queried: bool,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Cell {
    pub family: String,
    pub operation: String,
    pub column: String,
    pub kind: Kind,
    pub limit_seconds: f64,
    #[serde(flatten)]
    pub outcome: Outcome,
    /// Whether it was taken from another run.
    #[serde(skip)]
    pub earlier: bool,
}

impl Cell {
    pub fn name(&self) -> String {
        format!("{}/{}/{}", self.family, self.operation, self.column)
    }

    /// Whether it is an intersection timed without its queries, as stored results and peers may be.
    pub fn lacks_queries(&self) -> bool {
        self.operation == "intersect" && self.outcome.seconds.is_some() && !self.outcome.queried
    }

    /// Its time, if that can be compared with the others of its row.
    pub fn comparable_seconds(&self) -> Option<f64> {
        self.outcome.seconds.filter(|_| !self.lacks_queries())
    }
}

impl Results {
    pub fn new(host: Host, build: String, seed: u64) -> Self {
        Self {
            version: VERSION,
            host,
            build,
            seed,
            families: Vec::new(),
            cells: Vec::new(),
        }
    }

    /// Reads results, which must be of the workloads of `seed`.
    pub fn read(path: &Path, seed: u64) -> Result<Self> {
        let place = path.display();
        let json: serde_json::Value = serde_json::from_str(&files::read_text(path)?)
            .with_context(|| format!("{place} is not JSON"))?;
        ensure!(
            json["version"] == VERSION,
            "{place} does not hold results of version {VERSION}"
        );
        let results = Self::deserialize(json).with_context(|| format!("{place} is damaged"))?;
        ensure!(
            results.seed == seed,
            "{place} was measured with --seed {}",
            results.seed
        );
        Ok(results)
    }

    pub fn write(&self, path: &Path) -> Result<()> {
        files::write(path, serde_json::to_string_pretty(self)? + "\n")
    }

    /// Starts from `earlier` results, without those that a change to the backends has outdated.
    pub fn resume(&mut self, mut earlier: Self) {
        if earlier.build != self.build {
            earlier
                .cells
                .retain(|cell| matches!(cell.kind, Kind::Textbook | Kind::Peer));
        }
        (self.families, self.cells) = (earlier.families, earlier.cells);
    }

    pub fn add_family(&mut self, family: &Family) {
        match self
            .families
            .iter_mut()
            .find(|known| known.name == family.name)
        {
            Some(known) => {
                let mut new = family.operations.clone();
                new.retain(|operation| !known.has(operation));
                known.operations.extend(new);
                known.group.clone_from(&family.group);
                known.equal_sums = family.equal_sums;
            }
            None => self.families.push(family.clone()),
        }
    }

    /// Adds a cell, in place of any earlier attempt at it.
    pub fn add_cell(&mut self, cell: Cell) {
        let same = |other: &&mut Cell| {
            (&other.family, &other.operation, &other.column)
                == (&cell.family, &cell.operation, &cell.column)
        };
        match self.cells.iter_mut().find(same) {
            Some(attempt) => *attempt = cell,
            None => self.cells.push(cell),
        }
    }

    /// Takes from `other` the cells that these results lack, for the same families.
    pub fn adopt(&mut self, other: Self) {
        for cell in other.cells {
            let shown = |f: &Family| f.name == cell.family && f.has(&cell.operation);
            if self.families.iter().any(shown)
                && self
                    .cell(&cell.family, &cell.operation, &cell.column)
                    .is_none()
            {
                self.cells.push(Cell {
                    earlier: true,
                    ..cell
                });
            }
        }
    }

    /// The cells of all columns for one family and operation.
    pub fn row<'a>(&'a self, family: &str, operation: &str) -> impl Iterator<Item = &'a Cell> {
        (self.cells.iter()).filter(move |cell| cell.family == family && cell.operation == operation)
    }

    pub fn cell(&self, family: &str, operation: &str, column: &str) -> Option<&Cell> {
        self.row(family, operation)
            .find(|cell| cell.column == column)
    }

    /// The names of the columns: in the order of their kinds.
    pub fn columns(&self) -> Vec<&str> {
        let mut columns = Vec::new();
        for cell in &self.cells {
            if !columns.contains(&(cell.kind, &*cell.column)) {
                columns.push((cell.kind, &*cell.column));
            }
        }
        columns.sort_by_key(|&(kind, _)| kind);
        columns.into_iter().map(|(_, name)| name).collect()
    }
}

#[test]
fn results_of_the_first_release_are_read_whole() {
    let path = crate::cargo::root().join("compatibility/files/results.json");
    let stored: serde_json::Value = serde_json::from_slice(&files::read(&path).unwrap()).unwrap();
    let read = Results::read(&path, 1).unwrap();
    assert_eq!(serde_json::to_value(read).unwrap(), stored);
}
