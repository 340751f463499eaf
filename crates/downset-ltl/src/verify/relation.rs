//! A transition relation as a conjunction that is never built whole, after Burch, Clarke and Long,
//! *Symbolic model checking with partitioned transition relations* (VLSI 1991).

use std::cell::OnceCell;
use std::rc::Rc;

use downset_bdd::{Bdd, Manager, Substitution};
use downset_hash::Set;

/// The steps that a conjunction of two parts may take, for each node that it may have.
const STEPS_PER_NODE: usize = 8;

/// The steps that it may take to rid a relation of its letters.
const UNLABEL_STEPS: u64 = 4_000;

/// The steps that [`simplify`] may take.
const SIMPLIFY_STEPS: u64 = 500_000;

/// A function that agrees with `function` on `care`, and is most often smaller.
pub(super) fn simplify(manager: &Manager, function: &Bdd, care: &Bdd) -> Bdd {
    let simpler = manager.within(SIMPLIFY_STEPS, || function.simplify(care));
    simpler.unwrap_or_else(|| function.clone())
}

/// Conjoins neighbours among `parts`, as long as that takes at most `limit` nodes.
pub(super) fn cluster(
    manager: &Manager,
    parts: impl IntoIterator<Item = Bdd>,
    limit: usize,
) -> Vec<Bdd> {
    let mut clusters: Vec<Bdd> = Vec::new();
    for part in parts.into_iter().filter(|part| !part.is_true()) {
        let steps = (STEPS_PER_NODE * limit) as u64;
        let both = (clusters.last())
            .filter(|last| last.nodes() <= limit)
            .and_then(|last| manager.within(steps, || last & &part));
        match both.filter(|both| both.nodes() <= limit) {
            Some(both) => *clusters.last_mut().expect("it was conjoined") = both,
            None => clusters.push(part),
        }
    }
    clusters
}

/// The variables of a graph.
pub(super) struct Space {
    pub manager: Manager,
    /// The bits of a state.
    pub state: Vec<usize>,
    /// The signals that label a transition, and are no part of its target.
    letter: Vec<usize>,
    to_target: Substitution,
    to_source: Substitution,
}

impl Space {
    pub fn new(manager: &Manager, state: Vec<usize>, signals: &[usize]) -> Rc<Self> {
        let rename = |from, to| {
            manager.substitution(state.iter().map(|v| (v + from, manager.variable(v + to))))
        };
        let targets: Set<usize> = state.iter().map(|v| v + 1).collect();
        let letter = signals.iter().copied().filter(|v| !targets.contains(v));
        Rc::new(Self {
            manager: manager.clone(),
            letter: letter.collect(),
            to_target: rename(0, 1),
            to_source: rename(1, 0),
            state,
        })
    }

    fn unlabelled(&self, transitions: &Bdd) -> Option<Bdd> {
        let letter = self.manager.uniform(&self.letter, true);
        self.manager
            .within(UNLABEL_STEPS, || transitions.exists(&letter))
    }

    /// The state that has the bits of `valuation`.
    pub fn only(&self, valuation: &[bool]) -> Bdd {
        self.manager
            .cube(self.state.iter().map(|&v| (v, valuation[v])))
    }
}

pub(super) struct Relation {
    pub space: Rc<Space>,
    /// The parts in the order of an image, each with the variables that no later one reads.
    forward: Vec<(Bdd, Bdd)>,
    /// The same for a preimage.
    backward: Vec<(Bdd, Bdd)>,
    /// The transitions without their letters, if they are one small part.
    edges: OnceCell<Option<Bdd>>,
}

impl Relation {
    pub fn new(space: &Rc<Space>, mut parts: Vec<Bdd>) -> Self {
        if parts.is_empty() {
            parts.push(Bdd::TRUE);
        }
        let supports = Vec::from_iter(parts.iter().map(Bdd::support));
        let schedule = |order: Vec<usize>, step: usize| {
            let end = space.state.iter().map(|v| v + step);
            let mut left: Set<usize> = end.chain(space.letter.iter().copied()).collect();
            let mut schedule = Vec::new();
            for &part in order.iter().rev() {
                let done = match part == order[0] {
                    true => Vec::from_iter(left.drain()),
                    false => Vec::from_iter(supports[part].iter().filter_map(|v| left.take(v))),
                };
                schedule.push((parts[part].clone(), space.manager.uniform(&done, true)));
            }
            schedule.reverse();
            schedule
        };
        Self {
            space: space.clone(),
            forward: schedule((0..parts.len()).collect(), 0),
            backward: schedule((0..parts.len()).rev().collect(), 1),
            edges: OnceCell::new(),
        }
    }

    /// The successors of `states`.
    pub fn after(&self, states: &Bdd) -> Bdd {
        product(states.clone(), &self.forward).compose(&self.space.to_source)
    }

    /// The states with a transition into `states` that meets `condition`.
    pub fn before(&self, condition: &Bdd, states: &Bdd) -> Bdd {
        let arrivals = condition & &states.compose(&self.space.to_target);
        if let [(whole, done)] = &self.backward[..]
            && condition.is_true()
            && let Some(edges) = self.edges.get_or_init(|| self.space.unlabelled(whole))
        {
            return arrivals.and_exists(edges, done);
        }
        product(arrivals, &self.backward)
    }

    /// Moves `here` into `targets` by a transition that meets `condition`, and returns that.
    pub fn step(&self, here: &mut [bool], condition: &Bdd, targets: &Bdd) -> Vec<bool> {
        let source = self.space.only(here);
        let targets = targets.compose(&self.space.to_target);
        let parts = self.forward.iter().map(|part| &part.0);
        let parts = parts.chain([condition, &targets]);
        let transitions = parts.fold(Bdd::TRUE, |all, part| &all & &part.restrict(&source));
        let mut step = here.to_vec();
        assert!(transitions.satisfy(&mut step));
        for &variable in &self.space.state {
            here[variable] = step[variable + 1];
        }
        step
    }
}

fn product(start: Bdd, schedule: &[(Bdd, Bdd)]) -> Bdd {
    (schedule.iter()).fold(start, |all, (part, done)| all.and_exists(part, done))
}
