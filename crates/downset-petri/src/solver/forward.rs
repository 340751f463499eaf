//! The forward search: a downward-closed set of coverable markings, with loops accelerated (Karp
//! and Miller, "Parallel program schemata", 1969).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::cover_index::{CoverIndex, signature};
use super::heuristic::Heuristic;
use super::marking::{Marking, Pool, count, covers, tokens};
use super::sets::{Antichain, SparseSet};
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
struct Node {
    /// The node before, and the transition from there. The root has none.
    parent: Option<(usize, usize)>,
    accelerations: Vec<Acceleration>,

    signature: u64,
    /// The least [`size`] of the node and its ancestors.
    least_size: (usize, u64),
    is_expanded: bool,
}

/// What the heuristic said of a node's parent. Less is better.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Estimate {
    /// Whether the transition from there is no part of the plan.
    is_off_plan: bool,
    plan_length: u64,
}

/// A node whose successors are being added.
struct Expansion {
    id: usize,
    /// The enabled transitions that are still to fire.
    transitions: std::vec::IntoIter<usize>,
    /// Whether the heuristic's last plan is for this node, and its length.
    is_planned: bool,
    plan_length: u64,
}

/// The unbounded places and then the tokens. A marking is larger in this than those that it covers.
fn size(marking: &Marking) -> (usize, u64) {
    let unbounded = marking.iter().filter(|entry| entry.1 == OMEGA).count();
    (unbounded, tokens(marking))
}

pub(super) struct Forward<'a> {
    system: &'a System,
    guards: CoverIndex<'a>,
    target: CoverIndex<'a>,
    pub set: SparseSet,
    /// The marking of each node.
    pool: Pool,
    nodes: Vec<Node>,
    /// The frontier, with most unbounded places and then most tokens first: such markings subsume
    /// the most.
    largest: BinaryHeap<(usize, u64, Reverse<usize>)>,
    /// The frontier again, with the nodes first that seem nearest to the target.
    best_first: BinaryHeap<Reverse<(Estimate, usize)>>,
    heuristic: Heuristic<'a>,
    unfinished: Option<Expansion>,
    /// Whether the last node was taken from `best_first`.
    is_guided: bool,
    /// The part of the work that went into following the heuristic.
    guided_work: u64,
    work: u64,
}

impl<'a> Forward<'a> {
    pub fn new(system: &'a System) -> Self {
        let guards = system.transitions.iter().map(|t| &t.guard);
        let mut search = Forward {
            system,
            guards: CoverIndex::new(system.dim(), guards),
            target: CoverIndex::new(system.dim(), system.target.iter()),
            set: SparseSet::maximal(),
            pool: Pool::default(),
            nodes: Vec::new(),
            largest: BinaryHeap::new(),
            heuristic: Heuristic::new(system),
            best_first: BinaryHeap::new(),
            unfinished: None,
            is_guided: false,
            guided_work: 0,
            work: 0,
        };
        search.add(&system.initial, None, Vec::new(), Estimate::default());
        search
    }

    /// An estimate of the time spent so far.
    pub fn work(&self) -> u64 {
        self.work + self.set.work() + self.heuristic.work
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
        let size = size(marking);
        let above = parent.map_or(size, |(node, _)| self.nodes[node].least_size);
        self.nodes.push(Node {
            parent,
            accelerations,
            signature: signature(marking),
            least_size: size.min(above),
            is_expanded: false,
        });
        self.largest.push((size.0, size.1, Reverse(id)));
        self.best_first.push(Reverse((estimate, id)));
    }

    /// Expands one node of the frontier. Half of the work goes into following the heuristic.
    pub fn step(&mut self) -> Result<Step, Error> {
        let before = self.work();
        let step = match self.unfinished.take() {
            Some(expansion) => self.add_successors(expansion),
            None => self.expand_next(),
        };
        if self.is_guided {
            self.guided_work += self.work() - before;
        }
        step
    }

    fn expand_next(&mut self) -> Result<Step, Error> {
        self.is_guided = self.guided_work <= self.work() / 2 && !self.best_first.is_empty();
        if self.is_guided
            && let Some(Reverse((_, id))) = self.best_first.pop()
        {
            return self.expand(id, true);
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
        if self.set.subsumes(&marking) {
            return Ok(Step::Continue);
        }
        let plan_length = plan.then(|| self.heuristic.plan(&marking)).flatten();
        let transitions = self.guards.covered_by(&marking, &mut self.work);
        self.add_successors(Expansion {
            id,
            transitions: transitions.into_iter(),
            is_planned: plan,
            plan_length: plan_length.unwrap_or(u64::MAX),
        })
    }

    fn add_successors(&mut self, mut expansion: Expansion) -> Result<Step, Error> {
        let (id, end) = (expansion.id, self.work() + work::STEP);
        let (marking, mut after) = (self.pool.get(id).to_vec(), Sparse::new());
        while let Some(index) = expansion.transitions.next() {
            self.work += work::MARKING + work::UPDATE * marking.len() as u64;
            if self.system.transitions[index].fire(&marking, &mut after)?
                && !covers(&marking, &after)
                && self.pool.find(&after).is_none()
                && !self.set.contains(&after)
            {
                let accelerations = self.accelerate(&mut after, (id, index));
                let estimate = Estimate {
                    is_off_plan: !(expansion.is_planned && self.heuristic.is_planned[index]),
                    plan_length: expansion.plan_length,
                };
                self.add(&after, Some((id, index)), accelerations, estimate);
            }
            if self.work() > end {
                self.unfinished = Some(expansion);
                break;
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
        // Once the count of tokens saturates, it tells nothing.
        let size = Some(size(marking)).filter(|size| size.1 < u64::MAX);
        while let Some((ancestor, transition)) = edge
            && self.system.transitions[transition].is_plain
            && (size.is_none_or(|size| self.nodes[ancestor].least_size < size)
                || !accelerations.is_empty())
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
        if !self.set.contains(marking) {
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
        let elements = self.set.sorted().into_iter();
        Invariant(Proof::Covered {
            ignored: ignored.map(|place| place.0).collect(),
            cover: elements
                .map(|element| self.system.in_net(element))
                .collect(),
        })
    }
}
