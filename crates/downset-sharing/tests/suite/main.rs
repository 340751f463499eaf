//! The tests of the crate, as one program.

mod allocations;
mod conformance;
mod graphs;
