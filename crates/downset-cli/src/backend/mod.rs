//! The one backend that the binary has: whichever `--backend` names, observed for `--stats`.
//!
//! The choice is made at run time, so that each solver is compiled once and not once a backend.

mod any;
mod choice;
mod chosen;
pub mod counts;
pub mod trace;

use downset::{Backend, Coord};

pub use self::any::Kind;
pub use self::choice::{configure, kind};
pub use self::chosen::ChosenSet;

/// The backend to give to a solver.
#[derive(Clone, Copy, Debug)]
pub struct Chosen;

impl Backend for Chosen {
    const NAME: &'static str = "chosen";
    type Set<T: Coord> = ChosenSet<T>;
}
