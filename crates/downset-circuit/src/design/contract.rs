//! What a circuit must do in each step, and the exact check of it.

use downset_bdd::Bdd;
use downset_hash::Map;

use crate::Aig;
use crate::budget::{Budget, Spent};
use crate::frame::Frame;

/// Computing the allowed moves may take this many steps for each gate of the circuit.
const STEPS_PER_GATE: u64 = 1000;

/// The search simulates the BDD of the wrong moves for every change that it tries. That is too slow
/// if the BDD has more nodes than the size of the circuit plus this number.
const JUDGE_EXCESS: usize = 300;

/// A circuit wins if in each of `states`, on each input, its move is free or allowed.
#[derive(Clone)]
pub struct Contract {
    pub states: Bdd,
    /// The letters in each state after which every play wins.
    pub free: Bdd,
    /// The letters and next states that each state allows. It is `None` if computing it took too
    /// long, and then the circuit must keep making the moves that it makes now.
    pub allowed: Option<Bdd>,
}

impl Contract {
    pub fn new(states: Bdd, free: Bdd, allowed: Option<Bdd>) -> Self {
        Self {
            states,
            free,
            allowed,
        }
    }

    /// The share of `budget` that may be spent on computing [`Self::allowed`] for `aig`.
    pub fn budget<'a>(aig: &Aig, budget: &Budget<'a>) -> Budget<'a> {
        let worth = STEPS_PER_GATE * (aig.size() as u64 + 50);
        budget.share(4).at_most(worth)
    }

    /// The contract for a circuit from which some latches were removed. `latches` and `next` are
    /// the cubes of their variables. A move must now be right whatever values the removed latches
    /// would have had, and it is enough if some next values for them are allowed.
    pub fn without(
        &self,
        frame: &Frame,
        [latches, next]: &[Bdd; 2],
        budget: &Budget,
    ) -> Result<Self, Spent> {
        let (bound, states) = budget.run(&frame.manager, || {
            (&self.states & &!&self.free, self.states.exists(latches))
        })?;
        let free = budget.run(&frame.manager, || &states & &!bound.exists(latches))?;
        let allowed = self.allowed.as_ref().and_then(|allowed| {
            let wrong = || bound.and_exists(&!allowed.exists(next), latches);
            budget.share(2).run(&frame.manager, || !wrong()).ok()
        });
        Ok(Self::new(states, free, allowed))
    }

    /// This contract restricted to the states that `aig` reaches, or `None` if it reaches all of
    /// them.
    pub fn tightened(
        &self,
        frame: &Frame,
        aig: &Aig,
        budget: &Budget,
    ) -> Result<Option<Self>, Spent> {
        let (guard, next) = budget.run(&frame.manager, || {
            let mut outputs = frame.evaluate(aig);
            let free = self
                .free
                .compose(&frame.substitution(&frame.outputs, &outputs));
            (!free, outputs.split_off(frame.outputs.len()))
        })?;
        let states = frame.reachable(&guard, &next, budget)?;
        if states == self.states {
            return Ok(None);
        }
        let allowed = budget.run(&frame.manager, || {
            let inside = frame.to_next();
            Some(self.allowed.as_ref()? & &states.compose(&inside))
        })?;
        Ok(Some(Self::new(states, self.free.clone(), allowed)))
    }
}

/// The BDD of the wrong moves, as a list of multiplexers that can be simulated on 64 patterns at
/// once.
pub(super) struct Judge {
    /// Each multiplexer has a selector, as an index into the leaves followed by the roots, and the
    /// two results that it selects from. Results 0 and 1 are the constants, and result `n + 2` is
    /// that of the multiplexer at index `n`.
    pub branches: Vec<[usize; 3]>,
    pub result: usize,
}

pub(super) struct Check {
    /// The states and inputs on which some move is wrong.
    pub care: Bdd,
    /// Tells which moves are wrong. If it is `None`, every change in the value of a root counts as
    /// wrong.
    pub judge: Option<Judge>,
    /// What a circuit is compared with. With a judge this is one BDD, that of the wrong moves.
    /// Without one it is the function that each root must have.
    standard: Vec<Bdd>,
}

impl Check {
    pub fn new(
        contract: &Contract,
        frame: &Frame,
        aig: &Aig,
        budget: &Budget,
    ) -> Result<Self, Spent> {
        let Contract { states, free, .. } = contract;
        budget.run(&frame.manager, || {
            let care = states & &!free.for_all(&frame.cube(&frame.outputs));
            let wrong = contract
                .allowed
                .as_ref()
                .map(|allowed| &care & &!(allowed | free));
            // The judge only ever sees patterns in `care`, so its BDD may be simplified outside
            // that set.
            let short =
                |wrong: &Bdd| std::cmp::min_by_key(wrong.clone(), wrong.simplify(&care), Bdd::size);
            let short = wrong.as_ref().map(short);
            let judge = short.filter(|short| short.size() <= aig.size() + JUDGE_EXCESS);
            let standard = match wrong.filter(|_| judge.is_some()) {
                Some(wrong) => vec![wrong],
                None => frame.evaluate(aig),
            };
            Self {
                care,
                judge: judge.map(|wrong| Judge::new(&wrong, frame)),
                standard,
            }
        })
    }

    /// Non-empty sets of states and inputs on which `aig` is wrong. If there are none, it is right.
    pub fn errors(&self, frame: &Frame, aig: &Aig, budget: &Budget) -> Result<Vec<Bdd>, Spent> {
        budget.run(&frame.manager, || {
            let roots = frame.evaluate(aig);
            let mut errors = match self.judge {
                Some(_) => {
                    vec![self.standard[0].compose(&frame.substitution(&frame.roots(), &roots))]
                }
                None => {
                    let differ = |(a, b): (&Bdd, &Bdd)| &self.care & &!a.iff(b);
                    roots.iter().zip(&self.standard).map(differ).collect()
                }
            };
            errors.retain(|error| !error.is_false());
            errors
        })
    }
}

impl Judge {
    fn new(wrong: &Bdd, frame: &Frame) -> Self {
        let variables = frame.leaves().into_iter().chain(frame.roots());
        let places: Map<_, _> = variables.zip(0..).collect();
        let mut branches = Vec::new();
        let result = wrong.fold([0, 1], |variable, low, high| {
            branches.push([places[&variable], low, high]);
            branches.len() + 1
        });
        Self { branches, result }
    }
}
