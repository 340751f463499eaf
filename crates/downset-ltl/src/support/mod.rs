//! Small tools that know nothing of logic or games.

mod budget;
mod graph;

mod threads;

pub(crate) use budget::{Budget, Paused, is_out_of_work};
pub(crate) use graph::{Groups, components};

pub(crate) use threads::{Task, first_answer, lock, stack_size};
