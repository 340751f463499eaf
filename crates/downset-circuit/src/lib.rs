//! Builds the circuits of the solvers of the `downset` workspace, and makes them small. Users reach
//! it only through those solvers.
//!
//! A solver hands over a `Strategy`, which may allow several moves in the same situation. Picking
//! any of them gives a first circuit at once, and `shrink` then uses the choice to find smaller ones.
//!
//! | Module | Job |
//! |---|---|
//! | `machine` | Merges and drops the states of a strategy that lists them, and gives them binary codes |
//! | `relation` | For a strategy whose state is in latches, picks a function for each output and latch |
//! | `chain` | Picks such functions so that an output may read other outputs |
//! | `logic` | Turns functions into gates |
//! | `design` | Improves one circuit by local changes to its gates |
//! | `shrink` | Tries many designs, and spends most work on the smallest |
//! | `passes` | Decides how much work shrinking gets |
//! | `background` | Lets a caller stop waiting for it at a deadline |
//!
//! These words have one meaning throughout:
//!
//! | Word | Meaning |
//! |---|---|
//! | Letter | A value for each input and each output, in one step |
//! | Move | A letter in a state, together with the next state if the player chooses that too |
//! | Free | A letter is free if every play after it wins, for example since it breaks an assumption |
//! | Leaf | What the gates read: an input, or the present value of a latch |
//! | Root | What the gates compute: an output, or the next value of a latch |
//! | Pattern | A value for each leaf, on which a circuit is simulated |
//! | Word | A `u64` with the values of one signal on 64 patterns |

#![forbid(unsafe_code)]
#![allow(
    missing_debug_implementations,
    missing_docs,
    clippy::missing_errors_doc,
    reason = "all but `ListingError` is hidden"
)]

mod aig;
mod background;
mod builder;
mod chain;
mod frame;
mod listing;
mod logic;
mod passes;
mod shrink;

// These modules are public so that the integration tests can run each alone. Unit tests would
// compile the whole crate a second time.
#[doc(hidden)]
pub mod budget;
#[doc(hidden)]
pub mod design;
#[doc(hidden)]
pub mod machine;
#[doc(hidden)]
pub mod relation;
#[doc(hidden)]
pub mod strategy;

pub use listing::ListingError;
#[doc(hidden)]
pub use {
    aig::{Aig, FALSE, Literal, Names, TRUE},
    background::run_until_stopped,
    builder::{Builder, Wiring, side_by_side},
    frame::{Frame, Interface},
    passes::{Pass, Passes},
    shrink::{shrink, shrink_circuit},
    strategy::Strategy,
};
