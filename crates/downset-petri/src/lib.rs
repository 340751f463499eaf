//! Coverability of Petri nets, also with transfers, resets and constant assignments.
//!
//! A net is *unsafe* if a run from one of its initial markings covers its target. [`solve`] decides
//! that with the backward algorithm on upward-closed sets. Each [`Answer`] carries evidence, which
//! [`verify`] checks independently.
//!
//! ```
//! use downset_list::List;
//! use downset_petri::{Algorithm, Answer, Control, Net, solve, verify};
//!
//! let (mut net, _warnings) = Net::from_spec(
//!     "vars idle busy key
//!      rules idle >= 1, key >= 1 -> idle' = idle - 1, key' = key - 1, busy' = busy + 1;
//!            busy >= 1 -> busy' = busy - 1, idle' = idle + 1, key' = key + 1;
//!      init idle >= 1, busy = 0, key = 2
//!      target busy >= 3",
//! )?;
//! let control = Control::new();
//! let answer = solve::<List>(&net, Algorithm::default(), &control)?;
//! assert!(answer.is_safe());
//! verify(&net, &answer, &control)?;
//!
//! net.set_target("busy >= 2")?;
//! let Answer::Unsafe(trace) = solve::<List>(&net, Algorithm::default(), &control)? else {
//!     panic!("there are two keys");
//! };
//! assert_eq!((trace.initial(), trace.rules()), (&[2, 0, 2][..], &[0, 0][..]));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![forbid(unsafe_code)]

mod answer;
mod condition;
mod lexer;
mod net;
mod pnml;
mod solver;
mod spec;
mod timing;
mod verify;

pub use answer::{Answer, Invariant, Trace};
pub use downset_common::{Control, ParseError, Stopped};
pub use net::Net;
pub use solver::{Algorithm, Error, solve};
pub use verify::{VerifyError, verify};
