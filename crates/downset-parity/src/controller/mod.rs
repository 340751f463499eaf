//! From the solution of an automaton's game to a circuit.

mod check;

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use downset_bdd::Bdd;
use downset_circuit::{Aig, ListingError, Names, Passes, Strategy, run_until_stopped, shrink};
use downset_common::{Control, Stopped, sort};
use downset_hash::numbering::Numbering;

use crate::hoa::Outcome;
use crate::{Automaton, Player, Solution, Vertex};

/// About what reading and solving cost for each edge of the game, in the steps of shrinking.
const STEPS_PER_EDGE: u64 = 20;

/// The stack of the thread that shrinks. Operations on diagrams recurse once for each variable.
const STACK_BYTES: usize = 16 << 20;

/// A circuit that makes an automaton accept. Its [`Display`](fmt::Display) form is ASCII AIGER.
///
/// Its outputs are the controllable propositions and its inputs the others, both in order. All
/// latches start at 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Controller {
    aig: Aig,
    /// The names that the automaton has for the signals. AIGER cannot hold each of them as it is.
    written_names: Names,
}

impl Controller {
    /// The number of latches.
    #[must_use]
    pub fn latches(&self) -> usize {
        self.aig.latches()
    }

    /// The number of and-gates.
    #[must_use]
    pub fn gates(&self) -> usize {
        self.aig.gates()
    }

    /// Its reachable states as a Mealy machine in HOA, with the automaton's names for the signals.
    ///
    /// # Errors
    /// If it is too large to list, or `control` stops the work.
    pub fn to_hoa(&self, control: &Control) -> Result<String, ListingError> {
        self.aig.to_hoa_with_names(&self.written_names, control)
    }

    /// That machine as a picture for Graphviz.
    ///
    /// # Errors
    /// If it is too large to list, or `control` stops the work.
    pub fn to_dot(&self, control: &Control) -> Result<String, ListingError> {
        self.aig.to_dot(control)
    }
}

impl fmt::Display for Controller {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.aig.fmt(out)
    }
}

/// How to make a [`Controller`]. Start from [`ControllerOptions::default`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ControllerOptions {
    /// The work for making it small. At 1, the default, that is some seconds at most, and more for
    /// a very large game. 2 allows twice that, and 0 none.
    pub effort: u32,
    /// When to stop making it small, so that time is left to check it. The [`Control`] can stop
    /// that too. Either way the answer is the smallest controller so far.
    pub shrink_until: Option<Instant>,
}

impl Default for ControllerOptions {
    fn default() -> Self {
        Self {
            effort: 1,
            shrink_until: None,
        }
    }
}

impl Automaton {
    /// A controller that plays Even's strategy in `solution`, or `None` if Odd wins the start.
    ///
    /// ```
    /// use downset_parity::{Automaton, Control, ControllerOptions, Mode, solve};
    ///
    /// let text = r#"HOA: v1 Start: 0 AP: 2 "request" "grant" controllable-AP: 1
    ///     Acceptance: 1 Inf(0) --BODY-- State: 0 [0 & 1 | !0 & !1] 0 {0} --END--"#;
    /// let control = Control::new();
    /// let (automaton, _warnings) = Automaton::from_hoa(text, &control)?;
    /// let solution = solve::<downset::Adaptive>(automaton.game(), Mode::default(), &control)?;
    /// let options = ControllerOptions::default();
    /// let controller = automaton.controller(&solution, &options, &control)?.expect("Even wins");
    /// assert!(automaton.accepts(&controller, &control)?);
    /// assert_eq!(controller.to_string(), "aag 1 1 0 1 0\n2\n2\ni0 request\no0 grant\n");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If `control` stops it before there is any controller.
    ///
    /// # Panics
    /// It may, if `solution` is not a right one of [`Self::game`].
    pub fn controller(
        &self,
        solution: &Solution,
        options: &ControllerOptions,
        control: &Control,
    ) -> Result<Option<Controller>, Stopped> {
        let Some(first) = self.first_controller(solution, control)? else {
            return Ok(None);
        };
        let deadline = options.shrink_until.into_iter();
        let control = deadline.fold(control.clone(), Control::with_deadline);
        Ok(Some(self.shrunk(first, solution, options.effort, &control)))
    }

    /// The first half of [`Self::controller`]: a controller that is made with no regard to size.
    #[doc(hidden)]
    pub fn first_controller(
        &self,
        solution: &Solution,
        control: &Control,
    ) -> Result<Option<Controller>, Stopped> {
        let won = |&start: &u32| solution.winner(self.vertex(start)) == Player::Even;
        let Some(start) = self.start.filter(won) else {
            return Ok(None);
        };
        let strategy = self.strategy(solution, start, false, control)?;
        Ok(Some(Controller {
            aig: strategy.circuit(control)?.trimmed(),
            written_names: self.written_names.clone(),
        }))
    }

    /// The second half of [`Self::controller`]: the smallest controller that is found before the
    /// `effort` is spent or `control` stops. That may be `first`.
    #[doc(hidden)]
    pub fn shrunk(
        &self,
        mut first: Controller,
        solution: &Solution,
        effort: u32,
        control: &Control,
    ) -> Controller {
        let Some(start) = self.start.filter(|_| effort > 0 && first.aig.size() > 0) else {
            return first;
        };
        let strategy = |wide| self.strategy(solution, start, wide, control).ok();
        let mut strategies = Vec::from_iter([false, true].into_iter().filter_map(strategy));
        strategies.dedup();
        let mut passes = Passes::new(STEPS_PER_EDGE * self.game.edge_count() as u64, effort);
        let found = Arc::new(Mutex::new(None));
        let (mut best, shared) = (first.aig.clone(), found.clone());
        run_until_stopped(STACK_BYTES, control, move |control| {
            while let Some(pass) = passes.next(&best).filter(|_| control.check().is_ok()) {
                shrink(&strategies, best.size(), (pass, control), &mut |aig| {
                    control.report(|| format!("shrinking: {} latches and gates", aig.size()));
                    best = aig.clone();
                    *shared.lock().unwrap_or_else(PoisonError::into_inner) = Some(aig);
                });
            }
        });
        if let Some(aig) = found.lock().unwrap_or_else(PoisonError::into_inner).take() {
            first.aig = aig;
        }
        first
    }

    fn vertex(&self, state: u32) -> Vertex {
        let vertex = self.game.vertex_with_id(state.into());
        vertex.expect("each state has a vertex")
    }

    /// The strategy from `start` on. If `wide`, it also allows every edge into the winning region
    /// whose priority is even and above all odd ones: a play that takes those for ever wins too.
    fn strategy(
        &self,
        solution: &Solution,
        start: u32,
        wide: bool,
        control: &Control,
    ) -> Result<Strategy, Stopped> {
        let priorities = self.states.values().flatten().map(|edge| edge.1.priority);
        let worst = priorities.filter(|priority| priority % 2 == 1).max();
        let is_safe = |edge: Outcome| {
            Some(edge.priority) > worst && solution.winner(self.vertex(edge.target)) == Player::Even
        };
        let (mut order, mut states) = (Numbering::new(start), Vec::new());
        while let Some(&state) = order.get(states.len()) {
            control.check()?;
            let chosen = self.chosen(solution, state);
            let mut edges = Vec::new();
            for same in self.states[&state].chunk_by(|a, b| a.1.target == b.1.target) {
                let allowed = same.iter().filter(|&&(_, outcome)| {
                    chosen.binary_search(&outcome).is_ok() || (wide && is_safe(outcome))
                });
                let letters = Bdd::any(allowed.map(|edge| edge.0.clone()));
                if !letters.is_false() {
                    edges.push((letters, order.number(same[0].1.target)));
                }
            }
            states.push(edges);
        }
        let (interface, manager) = (self.interface.clone(), &self.manager);
        Ok(Strategy::listed(interface, manager, &states, Vec::new()))
    }

    /// The outcomes that `solution` allows in `state`, in order. An edge of the automaton is a short
    /// path of the game, and its priority is the greatest on that path.
    fn chosen(&self, solution: &Solution, state: u32) -> Vec<Outcome> {
        let (mut stack, mut outcomes) = (vec![(self.vertex(state), 0)], Vec::new());
        while let Some((vertex, seen)) = stack.pop() {
            let priority = (self.game.priority(vertex) as u32).max(seen);
            let choice = solution.strategy(vertex);
            let successors = match &choice {
                Some(next) => std::slice::from_ref(next),
                None => self.game.successors(vertex),
            };
            for &next in successors {
                // The vertices of the states come first.
                if (next as usize) < self.states.len() {
                    let target = self.game.id(next) as u32;
                    outcomes.push(Outcome { target, priority });
                } else {
                    stack.push((next, priority));
                }
            }
        }
        sort::by_key(&mut outcomes, |&outcome| outcome);
        outcomes
    }
}
