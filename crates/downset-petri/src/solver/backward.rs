//! The backward algorithm: the upward-closed set of the markings that can cover the target
//! (Abdulla, Čerāns, Jonsson and Tsay, "General decidability theorems for infinite-state systems",
//! 1996).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use downset_common::Control;

use super::inequation::{Feasibility, Inequation};
use super::marking::{Marking, Pool, covers, tokens};
use super::sets::Antichain;
use super::system::{Role, System, with_role};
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
    pub fn step(&mut self, control: &Control) -> Result<Step, Error> {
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
        let mut scratch = Sparse::new();
        for index in producers {
            let transition = &self.system.transitions[index];
            self.work += work::PREDECESSOR;
            transition.predecessors(&goal, &mut scratch, |before| {
                if !covers(before, &goal) {
                    self.queue(before, Some((index, id)), base);
                }
                // A transfer may have any number of predecessors.
                if !transition.is_plain {
                    control.check()?;
                }
                Ok(())
            })?;
        }
        Ok(Step::Added(id))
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
