//! The circuits of the solvers of the `downset` workspace. It offers users nothing.

#![forbid(unsafe_code)]

mod aig;
mod builder;

#[doc(hidden)]
pub use {
    aig::{Aig, FALSE, Literal, TRUE},
    builder::{Builder, side_by_side},
};
