//! The specification as one deterministic game, kept and solved with BDDs.
//!
//! The formula is read as a Boolean combination of simple parts. Each gets a deterministic monitor
//! made of latches ([`monitor`]), and the combination becomes an Emerson-Lei [`condition`] on the
//! monitors' transitions. That is the compositional translation of Müller and Sickert, *LTL to
//! deterministic Emerson-Lei automata* (GandALF 2017). The [`arena`] is solved by [`zielonka`]'s
//! algorithm, which names the winner whoever it is, and needs no bound.
//!
//! No states are listed. So this wins where the antichain games drown: on large step relations,
//! on Streett pairs, and where a controller must remember subsets.

mod arena;
mod condition;
mod delay;
mod latches;
mod monitor;
mod strategy;
mod zielonka;

use downset_bdd::Manager;
use downset_circuit::{Interface, Strategy};
use downset_logic::Specification;

use crate::alphabet::Alphabet;
use crate::game::Player;
use crate::rewrite::{Id, Terms};
use crate::support::{Budget, Paused};
use arena::Arena;

use monitor::{Failure, Monitors};
use zielonka::Solver;

pub(crate) struct Symbolic {
    term: Id,
    monitors: Monitors,
    solver: Option<Solver>,
}

impl Symbolic {
    pub fn new(term: Id, alphabet: &Alphabet) -> Self {
        Self {
            term,
            monitors: Monitors::new(alphabet.len()),
            solver: None,
        }
    }

    /// It has a manager of its own, since it reorders the variables.
    pub fn manager(&self) -> &Manager {
        &self.monitors.latches.manager
    }

    /// The winner, or `None` if some part of the formula has no such monitor.
    pub fn play(
        &mut self,
        spec: &Specification,
        alphabet: &Alphabet,
        terms: &mut Terms,
        budget: &Budget,
    ) -> Result<Option<Player>, Paused> {
        let solver = match &mut self.solver {
            Some(solver) => solver,
            None => {
                let condition = match self.monitors.condition(terms, self.term, budget) {
                    Ok(condition) => condition,
                    Err(Failure::Paused) => return Err(Paused),
                    Err(Failure::Unsupported) => return Ok(None),
                };
                let acceptance = condition.acceptance(&mut self.monitors.latches, budget)?;
                self.monitors.forget();
                let arena = Arena::new(&self.monitors.latches, spec, alphabet);
                self.solver.insert(Solver::new(arena, acceptance))
            }
        };
        solver.run(budget).map(Some)
    }

    /// The strategy of `winner`, after [`Self::play`] has named it.
    pub fn strategy(
        &self,
        winner: Player,
        interface: Interface,
        budget: &Budget,
    ) -> Result<Strategy, Paused> {
        let solver = self.solver.as_ref().expect("the game is solved");
        strategy::strategy(solver, &self.monitors.latches, winner, interface, budget)
    }
}
