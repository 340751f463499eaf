//! The backward algorithm: the upward-closed set of the markings that can cover the target
//! (Abdulla, Čerāns, Jonsson and Tsay, "General decidability theorems for infinite-state systems",
//! 1996).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::inequation::{Feasibility, Inequation};
use super::marking::{Marking, Pool, covers, tokens};
use super::sets::Antichain;
use super::system::{Role, System, with_role};
use super::transition::Splits;
use super::{Error, work};
use crate::answer::{Invariant, Proof};
use crate::net::Sparse;

pub(super) enum Step {
    /// This marking, by its number, has joined the set.
    Added(usize),
    /// This marking can cover the target, and an initial marking covers it.
    Initial(usize),
    /// Nothing has joined the set.
    Skipped,
    /// The set is complete, and holds no initial marking.
    Complete,
}

/// A marking whose predecessors are being queued.
struct Expansion {
    id: usize,
    goal: Sparse,
    /// The part of its estimated distance that its predecessors inherit.
    base: f64,
    /// The transitions that are still to be fired backwards.
    transitions: std::vec::IntoIter<usize>,
    /// A transfer whose predecessors are partly queued, and the rest of them.
    transfer: Option<(usize, Splits)>,
}

pub(super) struct Backward<'a> {
    system: &'a System,
    /// For each place, the transitions that can add to it. No other has a new predecessor.
    producers: Vec<Vec<usize>>,
    inequation: Option<Inequation<'a>>,
    pub set: Box<dyn Antichain>,
    /// Every marking that was queued.
    pub pool: Pool,
    /// For each of them outside the target, the transition that leads on, and where to.
    next: Vec<Option<(usize, usize)>>,
    /// Nearest to the initial marking first, to find a run soon. Then fewest tokens first: such
    /// markings subsume the most, and are seldom subsumed later.
    frontier: BinaryHeap<Reverse<(u64, u64, usize)>>,
    /// A marking whose examination is to be continued.
    unfinished: Option<usize>,
    /// The expansion that the last step paused in.
    paused: Option<Expansion>,
    work: u64,
}

impl<'a> Backward<'a> {
    pub fn new(system: &'a System, set: Box<dyn Antichain>, prune: bool) -> Self {
        let mut producers = vec![Vec::new(); system.dim()];
        for (index, transition) in system.transitions.iter().enumerate() {
            for place in transition.products() {
                producers[place].push(index);
            }
        }
        let mut search = Backward {
            system,
            producers,
            inequation: prune.then(|| Inequation::new(system)),
            set,
            pool: Pool::default(),
            next: Vec::new(),
            frontier: BinaryHeap::new(),
            unfinished: None,
            paused: None,
            work: 0,
        };
        for goal in &system.target {
            search.queue(goal, None, 0.0);
        }
        search
    }

    /// An estimate of the time spent so far.
    pub fn work(&self) -> u64 {
        self.work + self.set.work() + self.inequation.as_ref().map_or(0, Inequation::work)
    }

    pub fn frontier_len(&self) -> usize {
        self.frontier.len()
    }

    /// Queues `marking`. Its distance is estimated as `base` plus its price in the inequation.
    fn queue(&mut self, marking: &Marking, next: Option<(usize, usize)>, base: f64) {
        self.work += work::MARKING;
        let is_excluded = |inequation: &mut Inequation<'_>| inequation.excludes(marking);
        if self.inequation.as_mut().is_some_and(is_excluded) || self.pool.find(marking).is_some() {
            return;
        }
        let id = self.pool.push(marking);
        self.next.push(next);
        let price = self.inequation.as_ref().map_or(0.0, |i| i.price(marking));
        self.frontier
            .push(Reverse(match covers(&self.system.initial, marking) {
                true => (0, 0, id),
                false => ((base + price).round() as u64, tokens(marking), id),
            }));
    }

    /// Takes one marking from the frontier and, unless it is needless, queues its predecessors.
    /// If they are many, that goes on in the next steps.
    pub fn step(&mut self) -> Result<Step, Error> {
        if let Some(expansion) = self.paused.take() {
            // A marking that the initial one covers comes first in the frontier, and ends the search.
            if let Some(&Reverse((_, _, id))) = self.frontier.peek()
                && covers(&self.system.initial, self.pool.get(id))
            {
                return Ok(Step::Initial(id));
            }
            return self.expand(expansion).map(|()| Step::Skipped);
        }
        let first = || self.frontier.pop().map(|Reverse((_, _, id))| id);
        let Some(id) = self.unfinished.take().or_else(first) else {
            return Ok(Step::Complete);
        };
        let goal = self.pool.get(id).to_vec();
        if covers(&self.system.initial, &goal) {
            return Ok(Step::Initial(id));
        }
        let mut base = 0.0;
        if let Some(inequation) = &mut self.inequation {
            if inequation.excludes(&goal) || self.set.contains(&goal) {
                return Ok(Step::Skipped);
            }
            match inequation.examine(&goal) {
                Feasibility::Distance(distance) => base = distance - inequation.price(&goal),
                Feasibility::Impossible => return Ok(Step::Skipped),
                Feasibility::Unfinished => {
                    self.unfinished = Some(id);
                    return Ok(Step::Skipped);
                }
            }
        }
        if !self.set.insert(&goal) {
            return Ok(Step::Skipped);
        }

        let producers = goal
            .iter()
            .flat_map(|entry| &self.producers[entry.0 as usize]);
        let mut producers: Vec<usize> = producers.copied().collect();
        producers.sort();
        producers.dedup();
        self.expand(Expansion {
            id,
            goal,
            base,
            transitions: producers.into_iter(),
            transfer: None,
        })?;
        Ok(Step::Added(id))
    }

    /// Queues predecessors until none is left, or until the work of one step is done.
    fn expand(&mut self, mut expansion: Expansion) -> Result<(), Error> {
        let (end, mut scratch) = (self.work() + work::STEP, Sparse::new());
        let (system, goal) = (self.system, &expansion.goal);
        while self.work() <= end {
            let index = if let Some((index, splits)) = &mut expansion.transfer {
                match splits.next(&system.transitions[*index], goal, &mut self.work)? {
                    Some(before) => scratch = before,
                    None => {
                        expansion.transfer = None;
                        continue;
                    }
                }
                *index
            } else {
                let Some(index) = expansion.transitions.next() else {
                    return Ok(());
                };
                self.work += work::PREDECESSOR;
                if let Some(splits) = system.transitions[index].predecessors(goal, &mut scratch)? {
                    expansion.transfer = Some((index, splits));
                    continue;
                }
                index
            };
            if !covers(&scratch, goal) {
                self.queue(&scratch, Some((index, expansion.id)), expansion.base);
            }
        }
        self.paused = Some(expansion);
        Ok(())
    }

    /// The transitions that lead from the marking `id` to the target, and the alternative reached.
    pub fn path(&self, mut id: usize) -> (Vec<usize>, &Marking) {
        let mut path = Vec::new();
        while let Some((transition, next)) = self.next[id] {
            path.push(transition);
            id = next;
        }
        (path, self.pool.get(id))
    }

    /// The evidence of a complete search.
    pub fn into_invariant(self) -> Invariant {
        let system = self.system;
        let mut bounds = self.inequation.map_or(Vec::new(), |found| found.bounds);
        for bound in &mut bounds {
            bound.weights = system.in_net(std::mem::take(&mut bound.weights));
        }
        let elements = self.set.sorted().into_iter();
        Invariant(Proof::Excluded {
            unmarked: with_role(&system.roles, Role::Unmarked),
            bounds,
            basis: elements.map(|element| system.in_net(element)).collect(),
        })
    }
}
