//! The search for a fair cycle in the product of a circuit and some tableaux. It is that of Emerson
//! and Lei (LICS 1986), extended to Streett pairs as by Kesten, Pnueli and Raviv, *Algorithmic
//! verification of linear temporal logic specifications* (ICALP 1998).
//!
//! It works backwards, among the states that the circuit reaches, with any claims. That mostly ends
//! in a few steps. If it does not, a forward search gets as much work, to rule out the claims that
//! no run makes.

use std::rc::Rc;

use downset_bdd::{Bdd, Manager};
use downset_common::{Control, Stopped, sort};
use downset_hash::Map;

use super::Tuning;
use super::model::Graph;
use super::reach::Reach;
use super::relation::{Relation, Space, cluster, simplify};
use super::tableau::{Fairness, Tableau, gather};
use super::word::Word;

/// A word of `graph` that all of `tableaux` accept.
///
/// The caller knows that the cycles of such words stay within `hull`, and gets a smaller such set.
pub(super) fn accepted_word(
    manager: &Manager,
    graph: Graph,
    tableaux: &[Rc<Tableau>],
    hull: &mut Bdd,
    tuning: Tuning,
    control: &Control,
) -> Result<Option<Word>, Stopped> {
    let state = sort::distinct([graph.state, gather(tableaux, |t| &t.state)].concat());
    let space = Space::new(manager, state, &graph.signals);
    let reset = [graph.reset, gather(tableaux, |t| &t.reset)].concat();
    let start = manager.uniform(&reset, false);
    let clusters = |parts: Vec<Bdd>| {
        let simpler = parts
            .iter()
            .map(|part| simplify(manager, part, &graph.reached));
        cluster(manager, simpler, tuning.cluster_nodes)
    };
    let constraints = clusters(gather(tableaux, |t| &t.constraints));
    let parts = [graph.transitions, constraints].concat();
    let parts = cluster(manager, parts, tuning.cluster_nodes);
    let lasting = clusters(gather(tableaux, |t| &t.lasting));
    let stem = Relation::new(&space, parts.clone());
    let parts = cluster(manager, [parts, lasting].concat(), tuning.cluster_nodes);
    let cycle = Relation::new(&space, parts);
    let mut search = Search {
        stem: &stem,
        cycle: &cycle,
        fairness: &gather(tableaux, |t| &t.fairness),
        hull: &*hull & &graph.reached,
        universe: graph.reached,
        forward: Some(Reach::new(&stem, start.clone())),
        began: manager.work(),
        head_start: tuning.head_start,
        control,
    };
    let goals = search.shrink_hull()?;
    let rings = search.approach(&start)?;
    *hull = search.hull.clone();
    (rings.map(|rings| search.lasso(&start, &rings, &goals))).transpose()
}

/// The states at each distance from some goal, the nearest first.
type Rings = Vec<Bdd>;

struct Search<'a> {
    /// The transitions that a run may take on its way to a cycle, and those that it may take on one.
    stem: &'a Relation,
    cycle: &'a Relation,
    fairness: &'a [Fairness],
    /// The cycle of an accepted word stays within these states.
    hull: Bdd,
    /// It has the start, and no transition leaves it.
    universe: Bdd,
    /// The search for a smaller universe, until it has ended.
    forward: Option<Reach<'a>>,
    /// The manager's work when the search began.
    began: u64,
    head_start: u64,
    control: &'a Control,
}

impl Search<'_> {
    /// The states of `among` from which `relation` leads into `states` on a transition that meets
    /// `condition`. Unreachable ones may be left out, here and from the hull.
    fn before(
        &mut self,
        among: &Bdd,
        relation: &Relation,
        condition: &Bdd,
        states: &Bdd,
    ) -> Result<Bdd, Stopped> {
        self.control.check()?;
        if let Some(forward) = &mut self.forward {
            let backward = relation.space.manager.work() - self.began - forward.spent;
            let share = backward.saturating_sub(self.head_start);
            if let Some(reached) = forward.advance(share, self.control)? {
                self.hull = &self.hull & &reached;
                (self.universe, self.forward) = (reached, None);
            }
        }
        let among = among & &self.universe;
        if among.is_false() {
            return Ok(among);
        }
        let states = simplify(&relation.space.manager, states, &self.universe);
        Ok(&among & &relation.before(condition, &states))
    }

    /// Drops dead ends, and triggers that reach no response, until there are none. Each bottom
    /// component of what is left then has a fair cycle.
    ///
    /// Returns the rings around the response of each condition.
    fn shrink_hull(&mut self) -> Result<Vec<Rings>, Stopped> {
        let mut goals = vec![Vec::new(); self.fairness.len()];
        let mut order = Vec::from_iter(0..goals.len());
        // The hull that each condition's rings were found in.
        let mut seen = vec![Bdd::FALSE; goals.len()];
        loop {
            self.drop_dead_ends()?;
            let before = self.hull.clone();
            for &index in &order {
                if seen[index] != self.hull && !self.hull.is_false() {
                    seen[index] = self.hull.clone();
                    goals[index] = self.enforce(&self.fairness[index])?;
                }
            }
            if self.hull == before || self.hull.is_false() {
                return Ok(goals);
            }
            // Where each condition waits for its neighbour, one of the two directions needs one pass.
            order.reverse();
        }
    }

    fn drop_dead_ends(&mut self) -> Result<(), Stopped> {
        loop {
            let hull = self.hull.clone();
            self.hull = self.before(&hull, self.cycle, &Bdd::TRUE, &hull)?;
            if self.hull == hull {
                return Ok(());
            }
        }
    }

    /// Drops the triggers that reach no response within the hull.
    fn enforce(&mut self, Fairness { trigger, response }: &Fairness) -> Result<Rings, Stopped> {
        let (mut rings, mut rest) = (Vec::new(), self.hull.clone());
        let mut ring = self.before(&rest, self.cycle, response, &rest)?;
        while !ring.is_false() {
            rest = &rest & &!&ring;
            let next = self.before(&rest, self.cycle, &Bdd::TRUE, &ring)?;
            rings.push(std::mem::replace(&mut ring, next));
        }
        self.hull = &self.hull & &!(&rest & trigger);
        Ok(rings)
    }

    /// The rings around the hull, up to the first that meets `start`, if one does.
    fn approach(&mut self, start: &Bdd) -> Result<Option<Rings>, Stopped> {
        let (mut rings, mut ring, mut rest) = (Vec::new(), self.hull.clone(), Bdd::TRUE);
        while !ring.intersects(start) {
            if ring.is_false() || self.hull.is_false() {
                return Ok(None);
            }
            rest = &rest & &!&ring;
            let next = self.before(&rest, self.stem, &Bdd::TRUE, &ring)?;
            rings.push(std::mem::replace(&mut ring, next));
        }
        rings.push(ring);
        Ok(Some(rings))
    }

    /// Goes through `rings` into the hull, and then to each response that it can reach, in turn and
    /// by shortest paths, until a round starts where one did before.
    fn lasso(&self, start: &Bdd, rings: &[Bdd], goals: &[Rings]) -> Result<Word, Stopped> {
        let Self { stem, cycle, .. } = self;
        let mut here = vec![false; stem.space.manager.variables()];
        let (outermost, inner) = rings.split_last().expect("a ring meets the start");
        assert!((start & outermost).satisfy(&mut here));
        let inwards = inner.iter().rev();
        let mut steps = Vec::from_iter(inwards.map(|ring| stem.step(&mut here, &Bdd::TRUE, ring)));
        let mut rounds = Map::default();
        loop {
            let first = steps.len();
            if let Some(prefix) = rounds.insert(stem.space.only(&here), first) {
                return Ok(Word { steps, prefix });
            }
            for (Fairness { response, .. }, rings) in self.fairness.iter().zip(goals) {
                self.control.check()?;
                let is_met = steps[first..].iter().any(|step| response.eval(step));
                let distance = rings.iter().position(|ring| ring.eval(&here));
                if let Some(distance) = distance.filter(|_| !is_met) {
                    for ring in rings[..distance].iter().rev() {
                        steps.push(cycle.step(&mut here, &Bdd::TRUE, ring));
                    }
                    steps.push(cycle.step(&mut here, response, &self.hull));
                }
            }
            if steps.len() == first {
                self.control.check()?;
                steps.push(cycle.step(&mut here, &Bdd::TRUE, &self.hull));
            }
        }
    }
}
