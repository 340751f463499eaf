//! Merges states that can make the same moves. Their successors must then often be merged too.
//!
//! It is the state merging of grammatical inference (Oncina and García, 1992): a merge is tried
//! with all that follows from it, and undone if that fails.

use downset_bdd::Bdd;
use fastrand::Rng;

use super::{Machine, State};
use crate::budget::Budget;

struct Merger<'a> {
    machine: &'a Machine,
    /// States that are merged form a class, whose *leader* is its least state. For a leader, this
    /// has the moves that all states of its class allow, not yet counting `joined[folded..]`.
    states: Vec<State>,
    /// For each of `states`, the letters that are free or on one of its edges.
    offers: Vec<Bdd>,
    /// The classes as a union-find forest: each state points to a smaller one of its class, and a
    /// leader to itself.
    parents: Vec<usize>,
    /// The states that have joined another class in the present trial. Only the first `folded` of
    /// them have had their moves combined with those of their leader.
    joined: Vec<usize>,
    folded: usize,
    /// The old entries of `states` and `offers` that the present trial has changed, for undoing it.
    saved: Vec<(usize, State, Bdd)>,
}

impl Machine {
    /// Tries to merge each state into an earlier one. The candidates are tried in their order, or
    /// in a random order if there is an `rng`.
    pub fn merge(&mut self, mut rng: Option<&mut Rng>, budget: &Budget) {
        let (manager, count) = (&self.frame.manager, self.states.len());
        let offers = || self.states.iter().map(|s| s.offer(|_| true)).collect();
        let Ok(offers) = budget.run(manager, offers) else {
            return;
        };
        let mut merger = Merger {
            machine: self,
            states: self.states.clone(),
            offers,
            parents: (0..count).collect(),
            joined: Vec::new(),
            folded: 0,
            saved: Vec::new(),
        };
        let mut leaders = vec![0];
        'states: for state in 1..count {
            if let Some(rng) = &mut rng {
                rng.shuffle(&mut leaders);
            }
            for &leader in &leaders {
                if merger.parents[state] != state {
                    continue 'states;
                }
                let outcome = budget.run(manager, || merger.try_merge(leader, state));
                merger.end_trial(matches!(outcome, Ok(true)));
                if outcome.is_err() {
                    break 'states;
                }
            }
            leaders.push(state);
            leaders.retain(|&leader| merger.parents[leader] == leader);
        }
        let grouped = |index: usize| State {
            edges: merger.grouped(index),
            ..merger.states[index].clone()
        };
        self.states = (0..count).map(grouped).collect();
        self.trim();
    }
}

impl Merger<'_> {
    fn leader(&self, mut state: usize) -> usize {
        while self.parents[state] != state {
            state = self.parents[state];
        }
        state
    }

    /// Puts two states in one class, unless they have no move in common.
    fn join(&mut self, a: usize, b: usize) -> bool {
        let (a, b) = (self.leader(a), self.leader(b));
        if a != b {
            if !self.machine.forces(&(&self.offers[a] & &self.offers[b])) {
                return false;
            }
            self.parents[a.max(b)] = a.min(b);
            self.joined.push(a.max(b));
        }
        true
    }

    fn try_merge(&mut self, a: usize, b: usize) -> bool {
        let mut works = self.join(a, b);
        while let Some(&state) = self.joined.get(self.folded).filter(|_| works) {
            self.folded += 1;
            works = self.fold(self.leader(state), state);
        }
        works
    }

    fn end_trial(&mut self, keep: bool) {
        if !keep {
            for &state in &self.joined {
                self.parents[state] = state;
            }
            for (index, state, offer) in self.saved.drain(..).rev() {
                (self.states[index], self.offers[index]) = (state, offer);
            }
        }
        self.joined.clear();
        self.saved.clear();
        self.folded = 0;
    }

    /// The edges of `state`, with those that lead into the same class united. They are sorted by
    /// the leader of that class.
    fn grouped(&self, state: usize) -> Vec<(Bdd, usize)> {
        let mut groups: Vec<(Bdd, usize)> = Vec::new();
        for (letters, target) in &self.states[state].edges {
            let leader = self.leader(*target);
            let at = groups.partition_point(|group| group.1 < leader);
            if groups.get(at).is_none_or(|group| group.1 != leader) {
                groups.insert(at, (Bdd::FALSE, leader));
            }
            groups[at].0 = &groups[at].0 | letters;
        }
        groups
    }

    /// A state with the moves that both `a` and `b` allow, and all the letters that it offers. Two
    /// edges count as the same move if they lead into the same class.
    fn common(&self, a: usize, b: usize) -> (State, Bdd) {
        let [free_a, free_b] = [a, b].map(|state| &self.states[state].free);
        let (ours, mut theirs) = (self.grouped(a), self.grouped(b));
        let mut edges = Vec::new();
        for (letters, target) in ours {
            let at = theirs.binary_search_by_key(&target, |edge| edge.1);
            let other = at.map_or(Bdd::FALSE, |at| theirs.remove(at).0);
            let either = &(&letters & &(&other | free_b)) | &(&other & free_a);
            edges.push((either, target));
        }
        edges.extend(theirs.iter().map(|(letters, t)| (letters & free_a, *t)));
        edges.retain(|edge| !edge.0.is_false());
        self.machine.frame.manager.charge(4 * edges.len());
        let state = State {
            edges,
            free: free_a & free_b,
            position: self.states[a].position.clone(),
        };
        let offer = state.offer(|_| true);
        (state, offer)
    }

    /// Restricts `leader` to the moves that `state` allows too. If the player could then be left
    /// without a move, it joins successors of the two to get more common moves. Returns whether
    /// that was enough.
    fn fold(&mut self, leader: usize, state: usize) -> bool {
        let machine = self.machine;
        let both = &self.offers[leader] & &self.offers[state];
        if !machine.forces(&both) {
            return false;
        }
        let (mut common, mut offer) = self.common(leader, state);
        if !machine.forces(&offer) {
            self.join_successors([leader, state], &both, &offer);
            (common, offer) = self.common(leader, state);
        }
        let works = machine.forces(&offer);
        let old = std::mem::replace(&mut self.states[leader], common);
        let old_offer = std::mem::replace(&mut self.offers[leader], offer);
        self.saved.push((leader, old, old_offer));
        works
    }

    /// Joins successors of the two `states`, so that they get a common move for the inputs that
    /// `offer` leaves without one. `both` holds the letters that both states offer.
    fn join_successors(&mut self, states: [usize; 2], both: &Bdd, offer: &Bdd) {
        let Machine { frame, .. } = self.machine;
        let mut wanted = if frame.interface.moore {
            let mut letter = vec![false; frame.manager.variables()];
            both.for_all(&self.machine.inputs).satisfy(&mut letter);
            let outputs = frame.outputs.iter().map(|&v| (v, letter[v]));
            &frame.manager.cube(outputs) & &!offer
        } else {
            both & &!offer.exists(&self.machine.outputs)
        };
        let [ours, theirs] = states.map(|state| self.grouped(state));
        for &(ref letters, a) in &ours {
            for &(ref other, b) in &theirs {
                let open = letters & &wanted;
                if open.is_false() {
                    break;
                }
                if open.intersects(other) && self.join(a, b) {
                    wanted = &wanted & &!open.and_exists(other, &self.machine.outputs);
                }
            }
        }
    }
}
