//! The solver.
//!
//! `counters` states the paper's algorithm, and `plain` runs it as it stands. The other modes go
//! through `decompose`, which calls the fixpoint of `capped` on small subgames, and hands those
//! that stay hard to `layers`.

mod arena;
mod attractors;
mod budget;
mod capped;
mod counters;
mod decompose;
mod layers;
mod plain;
mod pool;
mod regions;
mod tangles;
#[cfg(test)]
mod tests;
mod worklist;

use downset_common::{Control, Stopped};
use downset_core::Backend;

use self::decompose::Fallback;
use crate::game::Game;
use crate::solution::Solution;

/// How [`solve`] goes about it. All modes find the same regions, but not the same strategies.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Mode {
    /// The fastest. It is [`Capped`](Self::Capped), except that a component with many priorities or
    /// costly fixpoints is first cut down by attractors and learned tangles.
    #[default]
    Layered,
    /// Antichains decide every component that has priorities of both parities, with growing caps on
    /// the counters for the two players in turn.
    Capped,
    /// The paper's single fixpoint at full bounds, and its dual for Odd's strategy. It does the most
    /// set operations, which suits comparing backends.
    Plain,
}

/// Finds the winning regions of `game` and a strategy for both players, with the sets of backend `B`.
///
/// The result depends on the game and the mode, and not on the backend. In the worst case every
/// mode takes time exponential in the number of priorities.
///
/// # Errors
/// If `control` stops the solver, which looks at it between set operations.
pub fn solve<B: Backend>(game: &Game, mode: Mode, control: &Control) -> Result<Solution, Stopped> {
    control.check()?;
    match mode {
        Mode::Layered => {
            decompose::solve(game, capped::wins::<B>, Fallback::TangleLearning, control)
        }
        Mode::Capped => decompose::solve(game, capped::wins::<B>, Fallback::Fixpoints, control),
        Mode::Plain => plain::solve::<B>(game, control),
    }
}
