//! The symbolic tableau of Clarke, Grumberg and Hamaguchi, *Another look at LTL model checking*
//! (CAV 1994), with the signals on the transitions.
//!
//! A state claims that subformulas hold or fail, and a transition must bear the claims out. Only
//! claims in a polarity that the formula uses are checked: the "sloppy" encoding of Rozier and
//! Vardi, *A multi-encoding approach for LTL symbolic satisfiability checking* (FM 2011).

use downset_bdd::Bdd;
use downset_hash::{Map, Set};
use downset_logic::{Formula, Node};

use super::cases::Syntax;
use super::variables::Variables;

/// The tableau of a conjunction that can grow.
#[derive(Default)]
pub(super) struct Tableau {
    pub initial: Vec<Bdd>,
    pub constraints: Vec<Bdd>,
    /// Transitions that a run must take infinitely often.
    pub fairness: Vec<Bdd>,
    /// The variables of a state, and those of the signals that are read.
    pub state: Vec<usize>,
    pub signals: Set<usize>,
    claims: Set<(Formula, bool)>,
    /// The subformulas that were searched for claims, with their polarity and their step.
    visited: Set<(Formula, bool, Step)>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Step {
    This,
    /// For a Boolean formula under `X`. It is read off claims on its signals, which all share.
    Next,
}

/// Makes tableaux, and remembers what they have in common.
pub(super) struct Expander<'a> {
    pub syntax: Syntax,
    variables: &'a Variables,
    expansions: Map<(Formula, Step), Bdd>,
}

impl<'a> Expander<'a> {
    pub fn new(syntax: Syntax, variables: &'a Variables) -> Self {
        Self {
            syntax,
            variables,
            expansions: Map::default(),
        }
    }

    /// Makes `tableau` accept only words that satisfy `formula`.
    pub fn require(&mut self, tableau: &mut Tableau, formula: Formula) {
        let formulas = &self.syntax.formulas;
        let &Node::Always(invariant) = formulas.node(formula) else {
            tableau.initial.push(self.claim(formula, Step::This));
            return self.check_claim(tableau, formula, true);
        };
        // `G a` and `G F a` hold at every step, so they need no variable.
        let (list, operand, truth) = match *formulas.node(invariant) {
            Node::Eventually(a) => (&mut tableau.fairness, a, true),
            Node::Not(inner) if let &Node::Always(a) = formulas.node(inner) => {
                (&mut tableau.fairness, a, false)
            }
            _ => (&mut tableau.constraints, invariant, true),
        };
        let expansion = self.expand(operand, Step::This);
        list.push(if truth { expansion } else { !expansion });
        self.visit(tableau, operand, truth, Step::This);
    }

    /// The states that claim `formula`, at either end of a transition.
    fn claim(&self, formula: Formula, step: Step) -> Bdd {
        if let &Node::Not(inner) = self.syntax.formulas.node(formula) {
            return !self.claim(inner, step);
        }
        let variable = self.variables.subformulas[&formula] + usize::from(step == Step::Next);
        self.variables.manager.variable(variable)
    }

    /// The transitions on which `formula` holds, if the claims of their target are true.
    fn expand(&mut self, formula: Formula, step: Step) -> Bdd {
        if let Some(known) = self.expansions.get(&(formula, step)) {
            return known.clone();
        }
        let node = self.syntax.formulas.node(formula).clone();
        let now = node
            .operands()
            .iter()
            .filter(|_| !matches!(node, Node::Next(_)));
        let operands: Vec<_> = now.map(|&f| self.expand(f, step)).collect();
        let again = || self.claim(formula, Step::Next);
        let expansion = match (&node, &operands[..]) {
            (&Node::Constant(value), _) => Bdd::constant(value),
            (Node::Signal(_), _) if step == Step::Next => again(),
            (Node::Signal(name), _) => self
                .variables
                .manager
                .variable(self.variables.signals[name]),
            (Node::Not(_), [a]) => !a,
            (Node::And(_), _) => Bdd::all(operands),
            (Node::Or(_), _) => Bdd::any(operands),
            (Node::Iff(_), [a, b]) => a.iff(b),
            (Node::Eventually(_), [a]) => a | &again(),
            (Node::Always(_), [a]) => a & &again(),
            (Node::Until(_) | Node::WeakUntil(_), [a, b]) => b | &(a & &again()),
            (Node::Release(_) | Node::StrongRelease(_), [a, b]) => b & &(a | &again()),
            (&Node::Next(a), _) => match self.syntax.is_boolean(a) {
                true => self.expand(a, Step::Next),
                false => self.claim(a, Step::Next),
            },
            _ => unreachable!("an operator that this version does not know: {node:?}"),
        };
        self.expansions.insert((formula, step), expansion.clone());
        expansion
    }

    /// Makes every claim true that `formula` has the value `truth`.
    fn check_claim(&mut self, tableau: &mut Tableau, formula: Formula, truth: bool) {
        let node = self.syntax.formulas.node(formula).clone();
        if let Node::Not(inner) = node {
            return self.check_claim(tableau, inner, !truth);
        }
        if !tableau.claims.insert((formula, truth)) {
            return;
        }
        let variable = self.variables.subformulas[&formula];
        if !tableau.claims.contains(&(formula, !truth)) {
            tableau.state.push(variable);
        }
        let signed = |set: Bdd| if truth { set } else { !set };
        let unclaimed = !signed(self.claim(formula, Step::This));
        let expansion = signed(self.expand(formula, Step::This));
        tableau.constraints.push(&unclaimed | &expansion);
        let least_fixpoint = match node {
            Node::Eventually(_) | Node::Until(_) | Node::StrongRelease(_) => truth,
            Node::Always(_) | Node::WeakUntil(_) | Node::Release(_) => !truth,
            _ => false,
        };
        if least_fixpoint {
            // Again and again, the claim is not made, or it holds without being passed on.
            let dropped = self.variables.manager.cube([(variable + 1, !truth)]);
            tableau
                .fairness
                .push(&unclaimed | &expansion.restrict(&dropped));
        }
        self.visit(tableau, formula, truth, Step::This);
    }

    /// Checks the claims that the expansion of `formula` relies on.
    fn visit(&mut self, tableau: &mut Tableau, formula: Formula, truth: bool, step: Step) {
        if !tableau.visited.insert((formula, truth, step)) {
            return;
        }
        let node = self.syntax.formulas.node(formula).clone();
        let polarities = match node {
            Node::Signal(_) if step == Step::Next => {
                return self.check_claim(tableau, formula, truth);
            }
            Node::Signal(name) => {
                tableau.signals.insert(self.variables.signals[&name]);
                return;
            }
            Node::Next(a) if self.syntax.is_boolean(a) => {
                return self.visit(tableau, a, truth, Step::Next);
            }
            Node::Next(a) => return self.check_claim(tableau, a, truth),
            Node::Not(_) => &[!truth][..],
            Node::Iff(_) => &[true, false],
            Node::Constant(_) | Node::And(_) | Node::Or(_) => &[truth],
            _ => {
                self.check_claim(tableau, formula, truth);
                &[truth]
            }
        };
        for &operand in node.operands() {
            for &polarity in polarities {
                self.visit(tableau, operand, polarity, step);
            }
        }
    }
}
