//! LTL realizability and synthesis, by bounded safety games on antichains.
//!
//! A [`Specification`] is a formula with its inputs and outputs. [`is_realizable`] tells whether
//! some controller satisfies it, and [`synthesize`] finds one as a [`Circuit`]. If there is none,
//! [`counter_strategy`] shows how the environment wins, and [`solve`] gives whichever exists.
//!
//! The solver is generic over the backend that keeps its downsets: any of the crate `downset`.
//!
//! ```
//! use downset_list::List;
//! use downset_ltl::{Control, Options, Partition, Specification, is_realizable, solve, synthesize};
//!
//! let signals = Partition::parse(".inputs request\n.outputs grant")?;
//! let (options, control) = (Options::default(), Control::new());
//!
//! let prophet = Specification::parse("G(grant <-> X request)", &signals)?;
//! assert!(!is_realizable::<List>(&prophet, &options, &control)?);
//! // The environment's strategy proves that.
//! assert!(solve::<List>(&prophet, &options, &control)?.verify(&prophet, &control)?);
//!
//! let server = Specification::parse("G(request -> F grant) & G F !grant", &signals)?;
//! let circuit = synthesize::<List>(&server, &options, &control)?.expect("it is realizable");
//! assert!(circuit.verify(&server, &control)?);
//! assert!(circuit.to_string().starts_with("aag "));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![forbid(unsafe_code)]

mod alphabet;
mod automata;
mod circuit;
mod game;
mod portfolio;
mod rewrite;
mod solve;
mod support;
mod symbolic;
#[cfg(test)]
mod tests;
mod verify;

pub use circuit::Circuit;
pub use downset_circuit::ListingError;
pub use downset_common::Control;
pub use downset_logic::{Partition, Semantics, Specification};
pub use solve::{
    Algorithm, Error, MAX_SIGNALS, Options, Solution, counter_strategy, is_realizable, solve,
    synthesize,
};

// The command checks the first circuit before it shrinks it, so that a time limit finds an answer.
#[doc(hidden)]
pub use {portfolio::Draft, solve::draft};
