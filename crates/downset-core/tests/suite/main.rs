//! The tests of the crate, as one program.

mod backend;
mod batches;
mod complement;
mod kernels;
