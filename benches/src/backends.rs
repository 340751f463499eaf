//! The columns of the matrix.

use std::iter::once;

use downset::{Backend, Coord};

use crate::cell::Cell;
use crate::maps::{MAP, MapOperation, PARETO};
use crate::task::Task;
use crate::whole::{self, SOLVE};
use crate::workloads::{Baseline, Operation};

/// The names of the backends: the textbook baseline, the sets, the maps and the Pareto fronts.
pub fn backend_names() -> Vec<&'static str> {
    [&[Baseline::NAME], downset::backends::NAMES, &[MAP, PARETO]].concat()
}

/// The columns that have a cell for an operation. A whole algorithm also has hand-written ones.
pub fn backends_with(operation: &str) -> impl Iterator<Item = &'static str> {
    let sets = downset::backends::NAMES;
    let others = match MapOperation::parse(operation) {
        Some(operation) => vec![operation.column()],
        None if operation == SOLVE => [whole::by_hand(), sets, &[MAP]].concat(),
        None if operation == Operation::Insert.name() => [sets, &[MAP]].concat(),
        None => sets.to_vec(),
    };
    once(Baseline::NAME).chain(others)
}

pub(crate) fn cell<'a, T: Coord>(task: &'a Task<T>, name: &str) -> Option<Box<dyn Cell + 'a>> {
    let cells = downset::for_each_backend!(B => task.cell_of::<B>());
    let index = backend_names().iter().position(|&known| known == name)?;
    once(task.cell_of::<Baseline>()).chain(cells).nth(index)
}
