//! The circuits of the solvers of the `downset` workspace. It offers users nothing.
//!
//! A solver hands over a `Strategy` with all the freedom that it has. That gives a first circuit at
//! once, and `shrink` looks for smaller ones:
//!
//! | Module | Job |
//! |---|---|
//! | `machine` | Listed states: fewer of them, and codes for them |
//! | `relation` | States in latches: the reachable ones, and a function for each choice |
//! | `logic` | From functions to gates |
//! | `design` | A circuit with its don't-cares, and the local search on its gates |
//! | `shrink` | The tournament among the designs |

#![forbid(unsafe_code)]

mod aig;
mod budget;
mod builder;
mod design;
mod frame;
mod listing;
mod logic;
mod machine;
mod relation;
mod shrink;
mod strategy;
#[cfg(test)]
mod tests;

pub use listing::ListingError;
#[doc(hidden)]
pub use {
    aig::{Aig, FALSE, Literal, TRUE},
    builder::{Builder, side_by_side},
    frame::Interface,
    shrink::{Passes, shrink, shrink_circuit},
    strategy::Strategy,
};
