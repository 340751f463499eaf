//! The tests of the crate, as one program.

mod conformance;
mod memory;
