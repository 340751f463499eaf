//! One way of deciding one part, and its share of the thread.
//!
//! Shares follow stride scheduling (Waldspurger and Weihl, 1995): each is one over a *stride*.

use downset_circuit::Strategy;
use downset_common::Control;
use downset_core::Backend;
use downset_logic::Specification;

use super::bounded::Bounded;
use crate::alphabet::Alphabet;
use crate::automata::Translator;
use crate::circuit::interface;
use crate::game::Player;
use crate::rewrite::{Part, Terms};
use crate::support::{Budget, Paused};
use crate::symbolic::Symbolic;

/// The steps of the shortest slice, a millisecond or two. Most games end within it.
const FIRST_SLICE: u64 = 50_000;

/// A slice is at least this fraction of the work so far, as a pause can waste some of it.
const SLICE_FRACTION: u64 = 8;

/// The symbolic game decides for either player, and wins the most instances alone.
const SYMBOLIC_STRIDE: u64 = 1;

/// The steps that a winner first gets for making its circuit, while other attempts wait: a second
/// or two. Each further try gets this many times as much.
const FIRST_BUILD: u64 = 25_000_000;
const BUILD_GROWTH: u64 = 4;

/// Listing the strategy of a bounded game may always take this many steps. It can cost more than a
/// short game did, since it looks for an edge between any two states.
const LEAST_LISTING: u64 = 4_000_000;

/// What the attempts on one part share.
pub(super) struct Context<'a> {
    pub spec: &'a Specification,
    pub control: &'a Control,
    pub alphabet: Alphabet,
    pub terms: Terms,
    pub translator: Translator,
    pub part: Part,
}

pub(super) enum Method<B: Backend> {
    Bounded(Box<Bounded<B>>),
    Symbolic(Box<Symbolic>),
}

pub(super) struct Attempt<B: Backend> {
    method: Method<B>,
    /// The steps of work so far.
    pub spent: u64,
    /// The winner, if the game is over and only its circuit is still to be made.
    winner: Option<Player>,
    /// The steps that the next try at that circuit may take.
    pub build_steps: u64,
}

impl<B: Backend> Attempt<B> {
    pub fn new(method: Method<B>) -> Self {
        Self {
            method,
            spent: 0,
            winner: None,
            build_steps: FIRST_BUILD,
        }
    }

    /// Whether this attempt can end in a win of `player`.
    pub fn may_win_for(&self, player: Player) -> bool {
        match &self.method {
            Method::Bounded(game) => game.player == player,
            Method::Symbolic(_) => true,
        }
    }

    /// Notes that the circuit of `winner` took more than `steps`. The other attempts then get a
    /// fraction of that work before the next try, so that they slow down little if it succeeds.
    pub fn postpone_circuit(&mut self, winner: Player, steps: u64) {
        self.winner = Some(winner);
        self.spent += steps / BUILD_GROWTH;
        self.build_steps = steps.saturating_mul(BUILD_GROWTH);
    }

    /// The attempt with the least pass runs next.
    pub fn pass(&self) -> u64 {
        self.spent
            * match &self.method {
                Method::Bounded(game) => game.stride(),
                Method::Symbolic(_) => SYMBOLIC_STRIDE,
            }
    }

    /// Works for one slice. Returns the winner of the part, or `None` if this way leads to none.
    pub fn run(&mut self, context: &mut Context) -> Result<Option<Player>, Paused> {
        if self.winner.is_some() {
            return Ok(self.winner);
        }
        let (alphabet, terms) = (&context.alphabet, &mut context.terms);
        let manager = match &self.method {
            Method::Bounded(_) => &alphabet.manager,
            Method::Symbolic(game) => game.manager(),
        };
        let slice = FIRST_SLICE.max(self.spent / SLICE_FRACTION);
        let budget = Budget::new(context.control, manager, slice);
        let outcome = match &mut self.method {
            Method::Symbolic(game) => game.play(context.spec, alphabet, terms, &budget),
            Method::Bounded(game) => game.run((terms, &mut context.translator), &budget),
        };
        self.spent += budget.spent();
        outcome
    }

    /// An attempt that was waiting for this one to get so far.
    pub fn take_deferred(&mut self) -> Option<Self> {
        let Method::Bounded(game) = &mut self.method else {
            return None;
        };
        Some(Self::new(Method::Bounded(game.take_deferred()?)))
    }

    pub fn is_symbolic(&self) -> bool {
        matches!(self.method, Method::Symbolic(_))
    }

    /// The strategy of the `winner` that [`Self::run`] has named, unless that takes over `steps`.
    pub fn strategy(
        &self,
        winner: Player,
        context: &Context,
        steps: u64,
    ) -> Result<Strategy, Paused> {
        let Context { spec, alphabet, .. } = context;
        let interface = interface(spec, alphabet, &context.part, winner);
        match &self.method {
            Method::Symbolic(game) => {
                let budget = Budget::new(context.control, game.manager(), steps);
                game.strategy(winner, interface, &budget)
            }
            Method::Bounded(bounded) => {
                let list = || bounded.game.strategy(interface, &alphabet.manager);
                let steps = steps.max(LEAST_LISTING);
                alphabet.manager.within(steps, list).ok_or(Paused)
            }
        }
    }
}
