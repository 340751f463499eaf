//! From the user's formula to small, independent terms in negation normal form.

mod class;
mod convert;
mod invariants;
mod normal;
mod parts;
mod term;

pub(crate) use convert::convert;
pub(crate) use normal::normalise;
pub(crate) use parts::{Part, Split};
pub(crate) use term::{Id, Term, Terms};
