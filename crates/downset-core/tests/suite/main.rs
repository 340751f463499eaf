//! The tests of the crate, as one program.

mod backend;
mod complement;
mod kernels;
