//! Splits a formula into cases, each a conjunction, by the distributive laws alone.

use downset_hash::{Map, Set};
use downset_logic::{Formula, Formulas, Node};

/// How many temporal operators are distributed over a conjunction. Each is copied per conjunct.
const TEMPORAL_DEPTH: usize = 3;

/// How deeply cases nest. TLSF puts the guarantees two levels down.
const CASE_DEPTH: usize = 4;

/// The conjunction of `conjuncts` and, if there are any, one of the `options`.
pub(super) struct Case {
    pub conjuncts: Vec<Formula>,
    pub options: Vec<Case>,
}

impl Case {
    pub fn all_conjuncts(&self) -> Vec<Formula> {
        let nested = self.options.iter().flat_map(Self::all_conjuncts);
        self.conjuncts.iter().copied().chain(nested).collect()
    }
}

/// A store of formulas that counts their temporal operators.
pub(super) struct Syntax {
    pub formulas: Formulas,
    operators: Map<Formula, usize>,
}

impl Syntax {
    pub fn new(formulas: Formulas) -> Self {
        Self {
            formulas,
            operators: Map::default(),
        }
    }

    pub fn is_boolean(&mut self, formula: Formula) -> bool {
        self.operators(formula) == 0
    }

    /// How many temporal operators `formula` has, with a repeated one counted each time.
    pub fn operators(&mut self, formula: Formula) -> usize {
        if let Some(&known) = self.operators.get(&formula) {
            return known;
        }
        let node = self.formulas.node(formula).clone();
        let own = match node {
            Node::Constant(_)
            | Node::Signal(_)
            | Node::Not(_)
            | Node::And(_)
            | Node::Or(_)
            | Node::Iff(_) => 0,
            _ => 1,
        };
        let count = node
            .operands()
            .iter()
            .fold(own, |sum: usize, &f| sum.saturating_add(self.operators(f)));
        self.operators.insert(formula, count);
        count
    }

    pub fn cases(&mut self, formula: Formula) -> Case {
        self.case(formula, CASE_DEPTH)
    }

    /// Only the widest disjunction is split, so that the cases do not multiply.
    fn case(&mut self, formula: Formula, depth: usize) -> Case {
        let mut conjuncts = self.conjuncts(formula, TEMPORAL_DEPTH);
        let mut widest = (0, Vec::new());
        for (place, &conjunct) in conjuncts.iter().enumerate().filter(|_| depth > 0) {
            let negation = self.formulas.not(conjunct);
            let negated_disjuncts = self.conjuncts(negation, TEMPORAL_DEPTH);
            if negated_disjuncts.len() > widest.1.len().max(1) {
                widest = (place, negated_disjuncts);
            }
        }
        if !widest.1.is_empty() {
            conjuncts.remove(widest.0);
        }
        let option = |negation| {
            let disjunct = self.formulas.not(negation);
            self.case(disjunct, depth - 1)
        };
        let options = widest.1.into_iter().map(option).collect();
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
