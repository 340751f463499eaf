//! The tests of the crate, as one program.

mod cells;
mod traces;
mod workloads;
