//! Small tools that know nothing of logic or games.

mod budget;
mod graph;
mod numbering;
mod threads;

pub(crate) use budget::{Budget, Paused};
pub(crate) use graph::{Groups, components};
pub(crate) use numbering::{Numbering, group};
pub(crate) use threads::{Task, first_answer, stack_size};
