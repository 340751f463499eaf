//! The symbolic tableau of Clarke, Grumberg and Hamaguchi, *Another look at LTL model checking*
//! (CAV 1994), with the signals on the transitions.
//!
//! A state claims that subformulas hold or fail, and a transition must bear the claims out. Only
//! claims in a polarity that the formula uses are checked: the "sloppy" encoding of Rozier and
//! Vardi, *A multi-encoding approach for LTL symbolic satisfiability checking* (FM 2011).
//!
//! Invariants and Streett pairs need no claims of their own. [`View`] has two more savings.

use std::hash::Hash;
use std::rc::Rc;

use downset_bdd::Bdd;
use downset_hash::{Map, Set};
use downset_logic::{Formula, Node};

use super::syntax::{Pair, Signed, Syntax, is_temporal};
use super::variables::Variables;
use super::wiring::Wire;

/// A claim that reads more signals than this steers much of the formula, so it goes on top.
const LOCAL_SIGNALS: usize = 8;

/// A run that visits `trigger` infinitely often must take a transition of `response` infinitely often.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Fairness {
    pub trigger: Bdd,
    pub response: Bdd,
}

/// An automaton for one conjunct. Those of several conjuncts may have entries in common.
#[derive(Default)]
pub(super) struct Tableau {
    /// The bits of a state, and the signals that are read.
    pub state: Vec<usize>,
    pub signals: Vec<Wire>,
    /// The bits that start at 0. The others start with any value.
    pub reset: Vec<usize>,
    /// Transitions that a run takes at each step.
    pub constraints: Vec<Bdd>,
    /// Transitions that a run takes at each step from some time on.
    pub lasting: Vec<Bdd>,
    pub fairness: Vec<Fairness>,
}

/// One list of all `tableaux`, without repeats.
pub(super) fn gather<T: Clone + Eq + Hash>(
    tableaux: &[Rc<Tableau>],
    list: impl Fn(&Tableau) -> &Vec<T>,
) -> Vec<T> {
    let mut seen = Set::default();
    let all = tableaux.iter().flat_map(|tableau| list(tableau));
    all.filter(|&entry| seen.insert(entry)).cloned().collect()
}

/// How a subformula is read.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct View {
    /// It is read one step late. A signal is then its last value, which a state remembers, and `X`
    /// of a signal is its value now. So no letter has to be guessed.
    late: bool,
    /// It is under no `G`, `W` or `R`, so a run needs it only finitely often. All such eventualities
    /// are fulfilled if their claims end for good, which is one condition and not one for each.
    finite: bool,
}

/// Makes tableaux, which use the same bit for the same claim.
pub(super) struct Expander<'a> {
    pub syntax: Syntax,
    variables: &'a Variables,
    /// The bit that is 0 in the first step only.
    started: usize,
    /// A claim that may recur has one bit for both values. A finite one has a bit for each, so
    /// that both can end.
    claims: Map<(Formula, View, Option<bool>), usize>,
    /// The tableau under construction, and the expansions that it has the claims for.
    tableau: Tableau,
    expansions: Map<(Signed, View), Bdd>,
}

impl<'a> Expander<'a> {
    pub fn new(syntax: Syntax, variables: &'a Variables) -> Self {
        Self {
            syntax,
            variables,
            started: variables.manager.insert_pair_below(&[]),
            claims: Map::default(),
            tableau: Tableau::default(),
            expansions: Map::default(),
        }
    }

    /// The tableau that accepts the words which satisfy `formula`.
    pub fn tableau(&mut self, formula: Formula) -> Tableau {
        let (signed, late) = ((formula, true), self.syntax.peeks(formula));
        let invariant = self.syntax.invariant(signed);
        // No prefix of a word matters to a pair, so `G` of a pair is that pair.
        let mut pairs = [signed].into_iter().chain(invariant);
        let view = |finite| View { late, finite };
        if let Some(pair) = pairs.find_map(|signed| self.syntax.pair(signed)) {
            self.require_pair(pair, view(false));
        } else {
            let constraint = match (invariant, late) {
                (Some(a), false) => self.expand(a, view(false)),
                // Read late, the first letter is due in the second step.
                (Some(a), true) => &!self.started() | &self.expand(a, view(false)),
                (None, false) => &self.started() | &self.expand(signed, view(true)),
                (None, true) => &self.started() | &self.claim(signed, view(true))[1],
            };
            self.tableau.constraints.push(constraint);
        }
        self.expansions = Map::default();
        std::mem::take(&mut self.tableau)
    }

    fn require_pair(&mut self, pair: Pair, view: View) {
        let recurring = Vec::from_iter(pair.recurring.iter().map(|&a| self.expand(a, view)));
        let trigger = match pair.lasting {
            None => Bdd::TRUE,
            Some(b) if recurring.is_empty() => {
                let lasting = self.expand(b, view);
                return self.tableau.lasting.push(lasting);
            }
            // A trigger is a set of states, so a Boolean one speaks of the last letter.
            Some(b) if self.syntax.is_boolean(b.0) => !self.expand(b, View { late: true, ..view }),
            Some(b) => !&self.claim(b, view)[0],
        };
        let response = Bdd::any(recurring);
        self.tableau.fairness.push(Fairness { trigger, response });
    }

    /// The states after the first step.
    fn started(&mut self) -> Bdd {
        let manager = &self.variables.manager;
        self.tableau.state.push(self.started);
        self.tableau.reset.push(self.started);
        let next = manager.variable(self.started + 1);
        self.tableau.constraints.push(next);
        manager.variable(self.started)
    }

    /// The transitions on which `signed` is so, if the claims of their target are true.
    fn expand(&mut self, signed: Signed, view: View) -> Bdd {
        let signed @ (formula, truth) = self.syntax.positive(signed);
        if !truth && self.syntax.is_boolean(formula) {
            return !self.expand((formula, true), view);
        }
        if let Some(known) = self.expansions.get(&(signed, view)) {
            return known.clone();
        }
        let expansion = match self.syntax.formulas.node(formula).clone() {
            Node::Constant(value) => Bdd::constant(value),
            Node::Signal(name) => {
                let wire = self.variables.signals[&name];
                let variable = self.variables.wires[&wire] - usize::from(view.late);
                self.tableau.signals.push(wire);
                self.tableau.state.extend(view.late.then_some(variable));
                self.variables.manager.variable(variable)
            }
            ref node @ (Node::And(ref all) | Node::Or(ref all)) => {
                let operands = Vec::from_iter(all.iter().map(|&a| self.expand((a, truth), view)));
                match matches!(node, Node::And(_)) == truth {
                    true => Bdd::all(operands),
                    false => Bdd::any(operands),
                }
            }
            Node::Iff([a, b]) => Bdd::any([true, false].map(|value| {
                &self.expand((a, value), view) & &self.expand((b, value == truth), view)
            })),
            Node::Next(a) if view.late && self.syntax.is_boolean(a) => {
                let late = false;
                self.expand((a, truth), View { late, ..view })
            }
            Node::Next(a) => self.claim((a, truth), view)[1].clone(),
            node => self.unfold(&node, signed, view),
        };
        self.expansions.insert((signed, view), expansion.clone());
        expansion
    }

    /// The expansion of a fixpoint, which passes its own claim on to the next step.
    fn unfold(&mut self, node: &Node, signed: Signed, view: View) -> Bdd {
        let truth = signed.1;
        // Negation swaps `U` with `R`, and least fixpoints with greatest ones.
        let (left, right, is_until, is_least) = match *node {
            Node::Eventually(b) => (Formula::TRUE, b, truth, truth),
            Node::Until([a, b]) => (a, b, truth, truth),
            Node::WeakUntil([a, b]) => (a, b, truth, !truth),
            Node::Always(b) => (Formula::FALSE, b, !truth, !truth),
            Node::Release([a, b]) => (a, b, !truth, !truth),
            Node::StrongRelease([a, b]) => (a, b, !truth, truth),
            _ => unreachable!("an operator that this version does not know: {node:?}"),
        };
        let finite = view.finite && is_least;
        let [left, right] = [left, right].map(|a| self.expand((a, truth), View { finite, ..view }));
        let [now, next] = self.bit(signed, view);
        let (expansion, fulfilled) = match is_until {
            true => (&right | &(&left & &next), right),
            false => (&right & &(&left | &next), &right & &left),
        };
        self.tableau.constraints.push(&!&now | &expansion);
        if finite {
            self.tableau.lasting.push(!now);
        } else if is_least {
            let (trigger, response) = (Bdd::TRUE, &!now | &fulfilled);
            self.tableau.fairness.push(Fairness { trigger, response });
        }
        expansion
    }

    /// Like [`Self::bit`], and makes the tableau check the claim.
    fn claim(&mut self, signed: Signed, view: View) -> [Bdd; 2] {
        let signed = self.syntax.positive(signed);
        let expansion = self.expand(signed, view);
        let [now, next] = self.bit(signed, view);
        let node = self.syntax.formulas.node(signed.0);
        // A fixpoint's claim is checked where it is unfolded.
        if matches!(node, Node::Next(_)) || !is_temporal(node) {
            self.tableau.constraints.push(&!&now | &expansion);
            self.tableau.lasting.extend(view.finite.then(|| !&now));
        }
        [now, next]
    }

    /// The transitions whose source claims `signed`, and those whose target does.
    fn bit(&mut self, (formula, truth): Signed, view: View) -> [Bdd; 2] {
        let key = (formula, view, view.finite.then_some(truth));
        if !self.claims.contains_key(&key) {
            let bit = self
                .variables
                .manager
                .insert_pair_below(&self.neighbours(formula));
            self.claims.insert(key, bit);
        }
        let bit = self.claims[&key];
        self.tableau.state.push(bit);
        [bit, bit + 1].map(|variable| self.variables.manager.cube([(variable, truth)]))
    }

    /// What the claim of `root` should stand beside: the signals that `root` reads outside of its
    /// temporal operands, or else the bit that was used last, which is for one of those.
    fn neighbours(&self, root: Formula) -> Vec<usize> {
        let (mut signals, mut stack, mut seen) = (Vec::new(), vec![root], Set::default());
        while let Some(formula) = stack.pop() {
            match self.syntax.formulas.node(formula) {
                _ if !seen.insert(formula) => {}
                Node::Signal(_) if signals.len() == LOCAL_SIGNALS => return Vec::new(),
                Node::Signal(name) => signals.push(self.variables.signal(name)),
                node if formula == root || !is_temporal(node) => stack.extend(node.operands()),
                _ => {}
            }
        }
        if signals.is_empty() {
            signals.extend(self.tableau.state.last());
        }
        signals
    }
}
