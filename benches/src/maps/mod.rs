//! The workloads of the maps and of the Pareto fronts, which have operations and columns of their own.

mod cells;
mod family;
mod pareto;
mod plain;

use std::fs;
use std::iter::zip;
use std::path::Path;

use anyhow::{Context, Result, bail};
use downset::Backend;

use crate::cell::Cell;
use crate::task::{Workload, decode, encode};
use crate::workloads::{Baseline, Rows};
pub(crate) use cells::InsertCell;
pub(crate) use family::{FAMILIES, MapFamily};

/// The column of `downset-map`.
pub(crate) const MAP: &str = "map";

/// The column of `downset-pareto`.
pub(crate) const PARETO: &str = "pareto";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MapOperation {
    /// Each step replaces a vector, and finds all above one query and all below another.
    Churn,
    /// The same with sets.
    ChurnSets,
    /// The same with sparse vectors.
    ChurnSparse,
    /// Each step offers a vector to one of some minimal antichains.
    Offer,
    /// Which rows of a table are on its Pareto front.
    Nondominated,
    /// The number of each row's front.
    Ranks,
}

impl MapOperation {
    /// Every operation, in the order above, with its name.
    const ALL: [(Self, &str); 6] = [
        (Self::Churn, "churn"),
        (Self::ChurnSets, "churn-sets"),
        (Self::ChurnSparse, "churn-sparse"),
        (Self::Offer, "offer"),
        (Self::Nondominated, "nondominated"),
        (Self::Ranks, "ranks"),
    ];

    pub(crate) fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    pub(crate) fn parse(name: &str) -> Option<Self> {
        Self::ALL.iter().find(|op| op.1 == name).map(|op| op.0)
    }

    fn is_pareto(self) -> bool {
        matches!(self, Self::Nondominated | Self::Ranks)
    }

    /// The column that has it, besides the textbook.
    pub(crate) fn column(self) -> &'static str {
        if self.is_pareto() { PARETO } else { MAP }
    }

    /// The group of the families that have it.
    pub(crate) fn group(self) -> &'static str {
        if self.is_pareto() { "pareto" } else { "maps" }
    }
}

/// The entry that a step of a churn replaces, among `len`. The factor is a prime.
fn victim(step: usize, len: usize) -> usize {
    step * 7919 % len
}

/// The files of the peer protocol, which `docs/benchmarking.md` describes.
pub(crate) struct MapJob {
    operation: MapOperation,
    left: Rows<u32>,
    right: Rows<u32>,
    expected: Vec<u32>,
}

impl MapJob {
    /// The plain `Vec` gives the expected answer.
    fn new(operation: MapOperation, left: Rows<u32>, right: Rows<u32>) -> Self {
        let mut job = Self {
            operation,
            left,
            right,
            expected: Vec::new(),
        };
        let [_, run] = cells::runners(&job).expect("the families have such dimensions");
        job.expected = run(&job, &mut |work| work());
        job
    }

    pub(crate) fn read(operation: MapOperation, dim: usize, folder: &Path) -> Result<Self> {
        let rows = |name, dim| fs::read(folder.join(name)).map(|bytes| decode::<u32>(dim, &bytes));
        let offers = operation == MapOperation::Offer;
        Ok(Self {
            operation,
            left: rows("left", dim)?,
            right: rows("right", if offers { 1 } else { dim })?,
            expected: rows("expected", 1)?.coords().to_vec(),
        })
    }
}

impl Workload for MapJob {
    fn operation(&self) -> &'static str {
        self.operation.name()
    }

    fn cell(&self, backend: &str) -> Result<Box<dyn Cell + '_>> {
        let [library, textbook] = cells::runners(self).context("no family has this dimension")?;
        let run = match backend {
            _ if backend == self.operation.column() => library,
            Baseline::NAME => textbook,
            _ => bail!("`{backend}` lacks this operation"),
        };
        Ok(Box::new(cells::MapCell(self, run)))
    }

    fn files(&self) -> Vec<(&'static str, Vec<u8>)> {
        let numbers = [self.left.coords(), self.right.coords(), &self.expected];
        Vec::from_iter(zip(["left", "right", "expected"], numbers.map(encode)))
    }
}
