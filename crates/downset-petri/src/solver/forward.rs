//! The forward search: a downward-closed set of coverable markings, with loops accelerated (Karp
//! and Miller, "Parallel program schemata", 1969).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::heuristic::Heuristic;
use super::marking::{Marking, Pool, count, covers, tokens};
use super::sets::{Closure, Factory, MarkingSet};
use super::system::{Role, System};
use super::trace::{Acceleration, Move};
use super::{Error, work};
use crate::answer::{Invariant, OMEGA, Proof};
use crate::net::Sparse;

pub(super) enum Step {
    Continue,
    /// This node covers this alternative of the target.
    Target(usize, usize),
    /// The set is complete, and avoids the target.
    Complete,
}

/// How a marking was reached.
#[derive(Debug)]
struct Node {
    /// The node before, and the transition from there. The root has none.
    parent: Option<(usize, usize)>,
    accelerations: Vec<Acceleration>,
    /// A bit for each marked place, modulo 64: a quick test of whether two markings compare.
    signature: u64,
    is_expanded: bool,
}

/// What the heuristic said of a node's parent. Less is better.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Estimate {
    /// Whether the transition from there is no part of the plan.
    is_off_plan: bool,
    plan_length: u64,
}

fn signature(marking: &Marking) -> u64 {
    marking
        .iter()
        .fold(0, |bits, entry| bits | 1 << (entry.0 % 64))
}

/// Finds those of many markings that another covers. Each is filed under its rarest place.
#[derive(Debug)]
struct CoverIndex<'a> {
    by_place: Vec<Vec<(usize, u64, &'a Marking)>>,
    /// The empty markings.
    always: Vec<usize>,
}

impl<'a> CoverIndex<'a> {
    fn new(dim: usize, markings: impl Iterator<Item = &'a Sparse> + Clone) -> Self {
        let mut uses = vec![0usize; dim];
        for &(place, _) in markings.clone().flatten() {
            uses[place as usize] += 1;
        }
        let (mut by_place, mut always) = (vec![Vec::new(); dim], Vec::new());
        for (index, marking) in markings.enumerate() {
            let places = marking.iter().map(|entry| entry.0 as usize);
            match places.min_by_key(|&place| uses[place]) {
                Some(place) => by_place[place].push((index, signature(marking), &marking[..])),
                None => always.push(index),
            }
        }
        CoverIndex { by_place, always }
    }

    fn covered_by(&self, marking: &Marking, spent: &mut u64) -> Vec<usize> {
        let absent = !signature(marking);
        let mut found = self.always.clone();
        for &(place, _) in marking {
            let filed = &self.by_place[place as usize];
            *spent += work::SCAN * filed.len() as u64;
            let covered = filed
                .iter()
                .filter(|f| f.1 & absent == 0 && covers(marking, f.2));
            found.extend(covered.map(|filed| filed.0));
        }
        found
    }
}

pub(super) struct Forward<'a> {
    system: &'a System,
    guards: CoverIndex<'a>,
    target: CoverIndex<'a>,
    pub set: MarkingSet,
    /// The marking of each node.
    pool: Pool,
    nodes: Vec<Node>,
    /// The frontier, with most unbounded places and then most tokens first: such markings subsume
    /// the most.
    largest: BinaryHeap<(usize, u64, Reverse<usize>)>,
    /// The frontier again, with the nodes first that seem nearest to the target.
    best_first: BinaryHeap<Reverse<(Estimate, usize)>>,
    heuristic: Heuristic<'a>,
    /// The part of the work that went into following the heuristic.
    guided_work: u64,
    work: u64,
}

impl<'a> Forward<'a> {
    pub fn new(system: &'a System, factory: Factory) -> Self {
        let guards = system.transitions.iter().map(|t| &t.guard);
        let mut search = Forward {
            system,
            guards: CoverIndex::new(system.dim(), guards),
            target: CoverIndex::new(system.dim(), system.target.iter()),
            set: MarkingSet::new(factory, Closure::Downward, system.dim()),
            pool: Pool::default(),
            nodes: Vec::new(),
            largest: BinaryHeap::new(),
            heuristic: Heuristic::new(system),
            best_first: BinaryHeap::new(),
            guided_work: 0,
            work: 0,
        };
        search.add(&system.initial, None, Vec::new(), Estimate::default());
        search
    }

    /// An estimate of the time spent so far.
    pub fn work(&self) -> u64 {
        self.work + self.set.work + self.heuristic.work
    }

    fn add(
        &mut self,
        marking: &Marking,
        parent: Option<(usize, usize)>,
        accelerations: Vec<Acceleration>,
        estimate: Estimate,
    ) {
        self.set.insert(marking);
        let id = self.pool.push(marking);
        self.nodes.push(Node {
            parent,
            accelerations,
            signature: signature(marking),
            is_expanded: false,
        });
        let unbounded = marking.iter().filter(|entry| entry.1 == OMEGA).count();
        self.largest.push((unbounded, tokens(marking), Reverse(id)));
        self.best_first.push(Reverse((estimate, id)));
    }

    /// Expands one node of the frontier. Half of the work goes into following the heuristic.
    pub fn step(&mut self) -> Result<Step, Error> {
        let before = self.work();
        if self.guided_work <= before / 2
            && let Some(Reverse((_, id))) = self.best_first.pop()
        {
            let step = self.expand(id, true);
            self.guided_work += self.work() - before;
            return step;
        }
        match self.largest.pop() {
            // Planning is costly, so here it is done only where a place has become unbounded.
            Some((_, _, Reverse(id))) => self.expand(id, !self.nodes[id].accelerations.is_empty()),
            None => Ok(Step::Complete),
        }
    }

    /// Adds the successors of a node, unless it is subsumed.
    fn expand(&mut self, id: usize, plan: bool) -> Result<Step, Error> {
        if std::mem::replace(&mut self.nodes[id].is_expanded, true) {
            return Ok(Step::Continue);
        }
        let marking = self.pool.get(id).to_vec();
        if let Some(&goal) = self.target.covered_by(&marking, &mut self.work).first() {
            return Ok(Step::Target(id, goal));
        }
        if self.set.query().subsumes(&marking) {
            return Ok(Step::Continue);
        }
        let plan_length = plan.then(|| self.heuristic.plan(&marking)).flatten();
        let mut after = Sparse::new();
        for index in self.guards.covered_by(&marking, &mut self.work) {
            self.work += work::MARKING + work::UPDATE * marking.len() as u64;
            if self.system.transitions[index].fire(&marking, &mut after)?
                && !covers(&marking, &after)
                && self.pool.find(&after).is_none()
                && !self.set.query().contains(&after)
            {
                let accelerations = self.accelerate(&mut after, (id, index));
                let estimate = Estimate {
                    is_off_plan: !(plan && self.heuristic.is_planned[index]),
                    plan_length: plan_length.unwrap_or(u64::MAX),
                };
                self.add(&after, Some((id, index)), accelerations, estimate);
            }
        }
        Ok(Step::Continue)
    }

    /// Where plain transitions led from a smaller marking to `marking`, they can do so again and
    /// again: makes the places that grew unbounded.
    fn accelerate(&mut self, marking: &mut Sparse, parent: (usize, usize)) -> Vec<Acceleration> {
        let absent = !signature(marking);
        let mut accelerations = Vec::new();
        let (mut edge, mut length) = (Some(parent), 0);
        while let Some((ancestor, transition)) = edge
            && self.system.transitions[transition].is_plain
        {
            length += 1;
            let (node, before) = (&self.nodes[ancestor], self.pool.get(ancestor));
            if node.signature & absent == 0 && covers(marking, before) {
                let mut grown = Sparse::new();
                for (place, tokens) in marking.iter_mut() {
                    if *tokens != OMEGA && *tokens > count(before, *place) {
                        grown.push((*place, std::mem::replace(tokens, OMEGA)));
                    }
                }
                if !grown.is_empty() {
                    accelerations.push(Acceleration { length, grown });
                }
            }
            edge = node.parent;
        }
        self.work += work::LINK * length as u64;
        accelerations
    }

    /// The moves that lead to the first node that covers `marking`, if any does.
    pub fn path_to_cover(&mut self, marking: &Marking) -> Option<Vec<Move>> {
        if !self.set.query().contains(marking) {
            return None;
        }
        let node = (0..self.nodes.len()).find(|&id| covers(self.pool.get(id), marking));
        node.map(|node| self.path(node))
    }

    /// The moves that lead from the initial marking to the node `id`.
    pub fn path(&self, mut id: usize) -> Vec<Move> {
        let mut path = Vec::new();
        while let Some((parent, transition)) = self.nodes[id].parent {
            let accelerations = self.nodes[id].accelerations.clone();
            path.push(Move {
                transition,
                accelerations,
            });
            id = parent;
        }
        path.reverse();
        path
    }

    /// The evidence of a complete search.
    pub fn into_invariant(self) -> Invariant {
        let roles = (0..).zip(&self.system.roles);
        let ignored = roles.filter(|place| matches!(place.1, Role::Supply | Role::Irrelevant));
        let elements = self.set.elements().into_iter();
        Invariant(Proof::Covered {
            ignored: ignored.map(|place| place.0).collect(),
            cover: elements
                .map(|element| self.system.in_net(element))
                .collect(),
        })
    }
}
