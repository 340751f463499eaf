//! Deterministic monitors, one latch for each state of a weak automaton.
//!
//! The subset and breakpoint constructions need no list of subsets when they are a circuit: see
//! Morgenstern and Schneider, *From LTL to symbolically represented deterministic automata*
//! (VMCAI 2008). They serve a formula if it or its negation has a weak automaton.

use downset_bdd::Bdd;
use downset_hash::Map;

use super::condition::Condition;
use super::delay::{Delayed, delay};
use super::latches::Latches;
use crate::automata::{Automaton, Translator};
use crate::rewrite::{Id, Term, Terms, normalise};
use crate::support::{Budget, Paused};

/// Beyond this many states, a latch for each is hopeless.
const MAX_STATES: usize = 2000;

/// How often a formula may be rewritten towards the normal form. Each time can double it.
const MAX_REWRITES: usize = 64;

/// Larger formulas are not rewritten. One step on them could hold up the thread's other games.
const MAX_OPERATORS: f32 = 500.0;

/// Rewriting takes about this many steps on a BDD for each operand of a junction.
const OPERAND_STEPS: usize = 16;

/// A condition is a tree, which doubles with each nested equivalence.
const MAX_CONDITION: usize = 20_000;

pub(super) enum Failure {
    Paused,
    Unsupported,
}

impl From<Paused> for Failure {
    fn from(_: Paused) -> Self {
        Self::Paused
    }
}

pub(super) struct Monitors {
    pub latches: Latches,

    delayed: Delayed,
    translator: Translator,
    conditions: Map<Id, Condition>,
    /// The terms that are being normalised, and how many were.
    rewriting: Vec<Id>,
    rewrites: usize,
}

impl Monitors {
    pub fn new(signals: usize) -> Self {
        Self {
            latches: Latches::new(signals),

            delayed: Delayed::default(),
            translator: Translator::default(),
            conditions: Map::default(),
            rewriting: Vec::new(),
            rewrites: 0,
        }
    }

    /// Lets go of the diagrams that the game does not need, which would mislead the sifting.
    pub fn forget(&mut self) {
        (self.delayed, self.translator) = Default::default();
        self.conditions.clear();
    }

    /// The condition that a run meets exactly if its word satisfies `id`.
    pub fn condition(
        &mut self,
        terms: &mut Terms,
        id: Id,
        budget: &Budget,
    ) -> Result<Condition, Failure> {
        if let Some(known) = self.conditions.get(&id) {
            return Ok(known.clone());
        }
        budget.check()?;
        let (negation, class) = (terms.not(id), terms.class(id));
        let condition = match self.operands(terms, id) {
            Some((and, operands)) => {
                let all = operands
                    .into_iter()
                    .map(|id| self.condition(terms, id, budget));
                Condition::junction(and, all.collect::<Result<_, _>>()?)
            }
            None if class.safety => self.avoid(terms, negation, budget)?,
            None if terms.class(negation).safety => self.avoid(terms, id, budget)?.not(),
            None if class.recurrence => self.avoid(terms, negation, budget)?,
            None if terms.class(negation).recurrence => self.avoid(terms, id, budget)?.not(),
            None => {
                // Simplification can undo a rule, and lead back here.
                if self.rewriting.contains(&id)
                    || class.operators > MAX_OPERATORS
                    || self.rewrites + self.rewriting.len() >= MAX_REWRITES
                {
                    return Err(Failure::Unsupported);
                }
                let before = terms.operands_seen;
                let (and, operands) = normalise(terms, id).ok_or(Failure::Unsupported)?;
                budget.charge(OPERAND_STEPS * (terms.operands_seen - before));
                self.rewriting.push(id);
                let both = operands.iter().map(|&id| self.condition(terms, id, budget));
                let both = both.collect::<Result<_, _>>();
                self.rewriting.pop();
                let condition = Condition::junction(and, both?);
                self.rewrites += 1;
                condition
            }
        };
        if condition.size() > MAX_CONDITION {
            return Err(Failure::Unsupported);
        }
        self.conditions
            .entry(negation)
            .or_insert_with(|| condition.not());
        self.conditions.insert(id, condition.clone());
        Ok(condition)
    }

    /// `id` as a conjunction or a disjunction, if that is of use.
    fn operands(&self, terms: &mut Terms, id: Id) -> Option<(bool, Vec<Id>)> {
        let (and, operands) = match terms[id] {
            // A condition on the first two letters is one relation, as under `G`.
            _ if terms.class(id).lookahead <= 1 => return None,
            Term::Junction(and, _) => (and, terms.operands(and, id)),
            Term::Next(inner) => {
                let (and, operands) = self.operands(terms, inner)?;
                (and, operands.into_iter().map(|id| terms.next(id)).collect())
            }
            _ => {
                let and = terms.under(true, id).is_some();
                let inner = terms.operands(and, terms.under(and, id)?);
                let inner = inner.into_iter().map(|id| terms.modal(and, id));
                (and, inner.collect())
            }
        };
        (operands.len() > 1).then_some((and, operands))
    }

    /// The condition that `bad`, which has a weak automaton, does not hold.
    fn avoid(&mut self, source: &Terms, bad: Id, budget: &Budget) -> Result<Condition, Failure> {
        let delay = delay(source, bad);
        let bad = self
            .delayed
            .term(source, bad, delay, &mut self.latches, budget)?;
        let terms = &mut self.delayed.terms;
        let persistent = terms
            .under(false, bad)
            .and_then(|inner| terms.under(true, inner));
        if let Some(Term::Now(letters)) = persistent.map(|id| &terms[id]) {
            return Ok(Condition::Inf(true, !letters));
        }
        let automaton = self.translator.translate(terms, bad, budget)?;
        if automaton.len() > MAX_STATES
            || automaton.accepting.iter().any(|c| !c.promises.is_empty())
        {
            return Err(Failure::Unsupported);
        }
        let monitor = |latches: &mut Latches| no_run_accepts(&automaton, delay, latches);
        Ok(self.latches.within(budget, monitor)?)
    }
}

/// Follows all runs of the weak `automaton` that start at step `start`.
fn no_run_accepts(automaton: &Automaton, start: usize, latches: &mut Latches) -> Condition {
    let states = 0..automaton.len();
    let mut incoming = vec![Vec::new(); automaton.len()];
    for source in states.clone().filter(|&state| !automaton.is_sink(state)) {
        for edge in &automaton.edges[source] {
            incoming[edge.target].push((source, &edge.label));
        }
    }
    if automaton.is_sink(0) {
        return Condition::Weak(Bdd::FALSE);
    }

    // Whether a run is in each state, and the latches that tell.
    let (mut active, mut pending) = (vec![Bdd::FALSE; automaton.len()], Vec::new());
    for state in states.clone().filter(|&state| !automaton.is_sink(state)) {
        let sources = &incoming[state];
        if state == 0
            && sources
                .iter()
                .any(|&(source, label)| source == 0 && label.is_true())
        {
            active[0] = latches.after(start);
            continue;
        }
        if !sources.is_empty() {
            let reads = |&(source, label): &(usize, &Bdd)| {
                [label.support(), active[source].support()].concat()
            };
            let near: Vec<_> = sources.iter().flat_map(reads).collect();
            let (variable, latch) = latches.declare(&near);
            pending.push((variable, state));
            active[state] = latch;
        }
        if state == 0 {
            active[0] = &active[0] | &(&latches.after(start) & &!latches.after(start + 1));
        }
    }
    let entered = |state: usize, from: &[Bdd]| {
        let edges = incoming[state].iter();
        Bdd::any(edges.map(|&(source, label)| &from[source] & label))
    };
    for (variable, state) in pending {
        latches.next.push((variable, entered(state, &active)));
    }

    let sinks = states.filter(|&state| automaton.is_sink(state));
    let mut conditions: Vec<_> = sinks
        .map(|sink| Condition::Never(true, vec![entered(sink, &active)]))
        .collect();
    for component in &automaton.accepting {
        let mut members = component.states.clone();
        members.retain(|&state| !automaton.is_sink(state));
        if members.is_empty() {
            continue;
        }
        // The runs that have stayed since the last breakpoint. In a single state, all of them.
        let mut staying = vec![Bdd::FALSE; automaton.len()];
        let mut breakpoint = Vec::new();
        for &state in &members {
            staying[state] = active[state].clone();
            if members.len() > 1 {
                let (variable, latch) = latches.declare(&active[state].support());
                staying[state] = latch;
                breakpoint.push((variable, state));
            }
        }
        let all_left = !Bdd::any(members.iter().map(|&state| entered(state, &staying)));
        for (variable, state) in breakpoint {
            let refilled = &all_left & &entered(state, &active);
            latches
                .next
                .push((variable, &entered(state, &staying) | &refilled));
        }
        conditions.push(Condition::Inf(true, all_left));
    }
    Condition::junction(true, conditions)
}
