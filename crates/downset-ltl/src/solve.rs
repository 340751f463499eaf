//! The public solver: its options, its errors and its answers.

use std::time::Instant;

use downset_common::{Control, Stopped};
use downset_core::Backend;
use downset_logic::Specification;

use crate::Circuit;
use crate::game::Player;
use crate::portfolio::{Draft, race};

/// How many distinct signals a formula may use.
pub const MAX_SIGNALS: usize = 10_000;

/// How the games are solved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// Splits the specification and searches forward between an antichain of candidates and one of
    /// lost positions. This is by far the faster one.
    #[default]
    Forward,
    /// The paper's backward fixpoint on one Büchi automaton a player, for comparing backends.
    Plain,
}

/// How to solve. Start from [`Options::default`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// [`Algorithm::Forward`] by default.
    pub algorithm: Algorithm,
    /// Whether the players work side by side on two threads, the default, or take turns on one.
    /// On one thread, a run repeats exactly.
    pub parallel: bool,
    /// The first bound K to try, 1 by default. It doubles after each lost game.
    pub first_bound: u32,
    /// How much work goes into making a controller small. At 1, the default, that is up to a second or
    /// two, or what solving took if that is more; a circuit that stays large gets up to five times
    /// that floor on top. 2 allows as much again, and 0 none.
    pub effort: u32,
    /// The same for a counter-strategy.
    pub counter_strategy_effort: u32,
    /// When to stop making a circuit small, so that time is left to verify it. The deadline of the
    /// [`Control`] does that too. Either way the answer is the best circuit so far.
    pub shrink_until: Option<Instant>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            algorithm: Algorithm::default(),
            parallel: true,
            first_bound: 1,
            effort: 1,
            counter_strategy_effort: 1,
            shrink_until: None,
        }
    }
}

/// Why there is no answer.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The [`Control`] stopped the work.
    #[error("{}", Stopped)]
    Stopped,
    /// The formula uses more than [`MAX_SIGNALS`] signals.
    #[error("the formula uses more than {MAX_SIGNALS} signals")]
    TooManySignals,
    /// Neither player wins with a bound that the counters can hold.
    #[error("neither player wins with a bound that the counters can hold")]
    BoundExhausted,
    /// The system had no room for a thread.
    #[error("cannot start a thread")]
    Thread(#[source] std::io::Error),
}

impl From<Stopped> for Error {
    fn from(_: Stopped) -> Self {
        Self::Stopped
    }
}

/// Whether some controller satisfies `spec`.
///
/// The worst case is doubly exponential in the formula, so give `control` a deadline. The work
/// is done on threads that may still be winding down when the call returns.
///
/// # Errors
/// If `control` stops it, or a limit is passed.
pub fn is_realizable<B: Backend>(
    spec: &Specification,
    options: &Options,
    control: &Control,
) -> Result<bool, Error> {
    Ok(race::<B>(spec, options, &[], control)?.0 == Player::Controller)
}

/// A controller that satisfies `spec`, or `None` if there is none. It costs more than
/// [`is_realizable`], mostly for making the circuit small: see [`Options::effort`].
///
/// # Errors
/// If `control` stops it, or a limit is passed.
pub fn synthesize<B: Backend>(
    spec: &Specification,
    options: &Options,
    control: &Control,
) -> Result<Option<Circuit>, Error> {
    let (_, draft) = race::<B>(spec, options, &[Player::Controller], control)?;
    Ok(draft.map(|draft| draft.shrunk::<B>(control)))
}

/// A strategy of the environment that makes every controller violate `spec`, or `None` if `spec`
/// is realizable. It reads the outputs of `spec` and sets its inputs.
///
/// # Errors
/// If `control` stops it, or a limit is passed.
pub fn counter_strategy<B: Backend>(
    spec: &Specification,
    options: &Options,
    control: &Control,
) -> Result<Option<Circuit>, Error> {
    let (_, draft) = race::<B>(spec, options, &[Player::Environment], control)?;
    Ok(draft.map(|draft| draft.shrunk::<B>(control)))
}

/// A verdict, with the strategy that proves it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Solution {
    /// This controller satisfies the specification.
    Realizable(Circuit),
    /// Against this [`counter_strategy`], every controller violates the specification.
    Unrealizable(Circuit),
}

/// The verdict on `spec`, with the winner's strategy. [`Solution::verify`] checks it.
///
/// # Errors
/// If `control` stops it, or a limit is passed.
pub fn solve<B: Backend>(
    spec: &Specification,
    options: &Options,
    control: &Control,
) -> Result<Solution, Error> {
    let both = [Player::Controller, Player::Environment];
    let (winner, draft) = race::<B>(spec, options, &both, control)?;
    let draft = draft.expect("both players were asked for one");
    let circuit = draft.shrunk::<B>(control);
    Ok(match winner {
        Player::Controller => Solution::Realizable(circuit),
        Player::Environment => Solution::Unrealizable(circuit),
    })
}

/// Whether `spec` is realizable, and the winner's circuit before any shrinking. `wanted` tells
/// whether the controller needs one, and whether the environment does.
///
/// # Errors
/// If `control` stops it, or a limit is passed.
#[doc(hidden)]
pub fn draft<B: Backend>(
    spec: &Specification,
    options: &Options,
    wanted: [bool; 2],
    control: &Control,
) -> Result<(bool, Option<Draft>), Error> {
    let mut certified = vec![Player::Controller, Player::Environment];
    certified.retain(|&player| wanted[player as usize]);
    let (winner, draft) = race::<B>(spec, options, &certified, control)?;
    Ok((winner == Player::Controller, draft))
}
