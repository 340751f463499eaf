//! Splits a formula into cases, each a conjunction, by the distributive laws alone.

use downset_hash::Set;
use downset_logic::{Formula, Formulas, Node};

use super::syntax::Syntax;

/// How many temporal operators are distributed over a conjunction. Each is copied per conjunct.
const TEMPORAL_DEPTH: usize = 3;

/// How deeply cases nest. TLSF puts the guarantees two levels down.
const CASE_DEPTH: usize = 4;

/// The conjunction of `conjuncts` and, if there are any, one of the `options`.
pub(super) struct Case {
    pub conjuncts: Vec<Formula>,
    pub options: Vec<Case>,
}

impl Syntax {
    pub fn cases(&mut self, formula: Formula) -> Case {
        self.case(formula, CASE_DEPTH)
    }

    /// Only a disjunction that is wider than all others is split, so that the cases do not multiply.
    fn case(&mut self, formula: Formula, depth: usize) -> Case {
        let (bare, _) = self.positive((formula, true));
        // An equivalence alone is two cases. Beside other conjuncts it is two implications.
        let mut conjuncts = match self.formulas.node(bare) {
            Node::Iff(_) => vec![formula],
            _ => self.conjuncts(formula, TEMPORAL_DEPTH),
        };
        let (mut width, mut widest) = (1, None);
        for (place, &conjunct) in conjuncts.iter().enumerate().filter(|_| depth > 0) {
            // The tableau is as cheap for one of these as for one of its disjuncts.
            if self.is_step(conjunct) || self.pair((conjunct, true)).is_some() {
                continue;
            }
            let negation = self.formulas.not(conjunct);
            let negated_disjuncts = self.conjuncts(negation, TEMPORAL_DEPTH);
            if negated_disjuncts.len() >= width {
                let is_wider = negated_disjuncts.len() > width;
                width = negated_disjuncts.len();
                widest = is_wider.then_some((place, negated_disjuncts));
            }
        }
        let negated_disjuncts = widest.map_or(Vec::new(), |(place, negated_disjuncts)| {
            conjuncts.remove(place);
            negated_disjuncts
        });
        let option = |negation| {
            let disjunct = self.formulas.not(negation);
            self.case(disjunct, depth - 1)
        };
        let options = negated_disjuncts.into_iter().map(option).collect();
        Case { conjuncts, options }
    }

    /// Formulas whose conjunction is `root`. The Boolean ones stay together.
    fn conjuncts(&mut self, root: Formula, depth: usize) -> Vec<Formula> {
        let (mut found, mut boolean) = (Vec::new(), Vec::new());
        let (mut stack, mut seen) = (vec![root], Set::default());
        while let Some(formula) = stack.pop() {
            if !seen.insert(formula) {
                continue;
            }
            if self.is_boolean(formula) {
                boolean.push(formula);
                continue;
            }
            let store = &mut self.formulas;
            let (node, positive) = match store.node(formula) {
                &Node::Not(inner) => (store.node(inner).clone(), false),
                node => (node.clone(), true),
            };
            let mut signed = |f| if positive { f } else { store.not(f) };
            match (node, positive) {
                (Node::And(all), true) | (Node::Or(all), false) => {
                    stack.extend(all.iter().rev().map(|&f| signed(f)));
                }
                (Node::Iff([a, b]), _) => {
                    let b = signed(b);
                    stack.extend([store.implies(a, b), store.implies(b, a)]);
                }
                (Node::Always(a), true) | (Node::Eventually(a), false) if depth > 0 => {
                    let a = signed(a);
                    self.distribute(a, depth, &mut found, Formulas::always);
                }
                (Node::Next(a), _) if depth > 0 => {
                    let a = signed(a);
                    self.distribute(a, depth, &mut found, Formulas::next);
                }
                (Node::WeakUntil([a, b]), true) if depth > 0 => {
                    self.distribute(a, depth, &mut found, |store, a| store.weak_until(a, b));
                }
                _ => found.push(formula),
            }
        }
        if !boolean.is_empty() {
            found.push(self.formulas.and(boolean));
        }
        found
    }

    fn distribute(
        &mut self,
        operand: Formula,
        depth: usize,
        found: &mut Vec<Formula>,
        operator: impl Fn(&mut Formulas, Formula) -> Formula,
    ) {
        for conjunct in self.conjuncts(operand, depth - 1) {
            found.push(operator(&mut self.formulas, conjunct));
        }
    }
}
