//! The cells of the benchmark matrix: backend × operation × family.
//!
//! A [`Source`] gives one [`Workload`] per operation, and a workload gives one [`Cell`] per
//! backend. Two executables use them on behalf of `cargo xtask bench`: the criterion benchmark
//! `matrix` times a cell, and `cells` lists, writes and counts them.

mod backends;
mod cell;
mod maps;
mod sizes;
mod source;
mod task;
mod trace;
mod whole;
pub mod workloads;

pub use backends::{backend_names, backends_with};
pub use cell::{Cell, Meter};
pub use source::{Source, select};
pub use task::{Workload, read_workload, replay};
