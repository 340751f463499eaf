//! The tests of the crate, as one program.

mod across_backends;
mod complement;
