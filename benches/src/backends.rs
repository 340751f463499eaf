//! The columns of the matrix.

use std::iter::once;

use downset::{Backend, Coord};

use crate::cell::Cell;
use crate::task::Task;
use crate::workloads::Baseline;

/// The names of the backends, the textbook baseline first.
pub fn backend_names() -> Vec<&'static str> {
    [&[Baseline::NAME], downset::backends::NAMES].concat()
}

pub(crate) fn cell<'a, T: Coord>(task: &'a Task<T>, name: &str) -> Option<Box<dyn Cell + 'a>> {
    let cells = downset::for_each_backend!(B => task.cell_of::<B>());
    let index = backend_names().iter().position(|&known| known == name)?;
    once(task.cell_of::<Baseline>()).chain(cells).nth(index)
}
