//! A strategy whose states are listed, and which may leave a choice of letters and of successors.

mod encode;
mod merge;

use std::rc::Rc;

use downset_bdd::Bdd;
use downset_hash::numbering::Numbering;
use fastrand::Rng;

use crate::budget::{Budget, Spent};
use crate::frame::Frame;

#[derive(Clone)]
pub struct State {
    /// Each edge is a set of letters and the state that they lead to. A letter may be on several
    /// edges.
    pub edges: Vec<(Bdd, usize)>,
    /// The letters after which every play wins.
    pub free: Bdd,
    /// The solver's vector for this state. It is only used to suggest codes.
    pub position: Rc<[u16]>,
}

/// A machine starts in state 0. In each state, the player can make sure that the letter is free or
/// on an edge, whatever the opponent does.
#[derive(Clone)]
pub struct Machine {
    frame: Frame,
    /// The cubes of the frame's inputs and outputs.
    inputs: Bdd,
    outputs: Bdd,
    pub states: Vec<State>,
}

impl State {
    /// The letters that are free or lead to a state that is `kept`.
    fn offer(&self, kept: impl Fn(usize) -> bool) -> Bdd {
        let edges = self.edges.iter().filter(|edge| kept(edge.1));
        edges.fold(self.free.clone(), |offer, edge| &offer | &edge.0)
    }
}

impl Machine {
    pub fn new(frame: Frame, states: Vec<State>) -> Self {
        Self {
            inputs: frame.cube(&frame.inputs),
            outputs: frame.cube(&frame.outputs),
            frame,
            states,
        }
    }

    /// Whether the player can make sure that the letter is one of `letters`, whatever the inputs
    /// are.
    fn forces(&self, letters: &Bdd) -> bool {
        match self.frame.interface.moore {
            true => !letters.for_all(&self.inputs).is_false(),
            false => letters.exists(&self.outputs).is_true(),
        }
    }

    /// Finds the states from which every sequence of letters is allowed, and replaces the edges
    /// into them by free letters.
    pub fn find_free_letters(&mut self, budget: &Budget) -> Result<(), Spent> {
        let manager = self.frame.manager.clone();
        let mut won = vec![true; self.states.len()];
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (index, state) in self.states.iter().enumerate().rev() {
                if won[index] && !budget.run(&manager, || state.offer(|t| won[t]).is_true())? {
                    (won[index], changed) = (false, true);
                }
            }
        }
        for state in &mut self.states {
            state.free = budget.run(&manager, || state.offer(|target| won[target]))?;
            state.edges.retain(|edge| !won[edge.1]);
        }
        self.trim();
        Ok(())
    }

    /// A machine with few states, all of whose plays are plays of this one.
    ///
    /// Finding the fewest states is NP-hard, so this is greedy. Each number of `attempt` takes the
    /// steps or the states in a different order.
    pub fn minimised(&self, attempt: usize, rng: &mut Rng, budget: &Budget) -> Self {
        let mut machine = self.clone();
        if attempt % 2 == 1 {
            machine.prune(rng, &budget.share(3));
        }
        machine.merge((attempt > 1).then_some(&mut *rng), &budget.share(2));
        machine.prune(rng, budget);
        machine
    }

    /// Drops states that the player can do without, for as long as the budget lasts.
    pub fn prune(&mut self, rng: &mut Rng, budget: &Budget) {
        let count = self.states.len();
        let mut sources = vec![Vec::new(); count];
        for (source, state) in self.states.iter().enumerate() {
            for &(_, target) in &state.edges {
                sources[target].push(source);
            }
        }
        let (mut kept, mut needed) = (vec![true; count], vec![false; count]);
        needed[0] = true;
        let mut order: Vec<_> = (1..count).collect();
        rng.shuffle(&mut order);
        for first in order {
            if !std::mem::replace(&mut kept[first], false) {
                continue;
            }
            // A state in which the player cannot avoid the dropped states must be dropped too. The
            // try fails if that reaches a state that is known to be needed.
            let (mut dropped, mut done) = (vec![first], 0);
            let works = budget.run(&self.frame.manager, || {
                while let Some(&state) = dropped.get(done) {
                    done += 1;
                    for &source in &sources[state] {
                        if kept[source] && !self.forces(&self.states[source].offer(|t| kept[t])) {
                            if needed[source] {
                                return false;
                            }
                            kept[source] = false;
                            dropped.push(source);
                        }
                    }
                }
                true
            });
            if !matches!(works, Ok(true)) {
                dropped.into_iter().for_each(|state| kept[state] = true);
                needed[first] = true;
            }
        }
        for state in &mut self.states {
            state.edges.retain(|edge| kept[edge.1]);
        }
        self.trim();
    }

    /// Keeps the reachable states, and numbers them breadth first.
    fn trim(&mut self) {
        let (mut order, mut states) = (Numbering::new(0), Vec::new());
        while let Some(&old) = order.get(states.len()) {
            let mut state = self.states[old].clone();
            for (_, target) in &mut state.edges {
                *target = order.number(*target);
            }
            states.push(state);
        }
        self.states = states;
    }
}
