//! Joins chains of `X` that run side by side: `X a & X b` is `X(a & b)`, and so for `|`.
//!
//! The tableau has a claim for each `X`. Two chains of n have n² combinations, and one has n.

use downset_hash::Map;
use downset_logic::{Formula, Node};

use super::syntax::Syntax;

/// A formula equivalent to `root`. A subformula that occurs twice is not joined, as that would copy it.
pub(super) fn join_chains(syntax: &mut Syntax, root: Formula) -> Formula {
    let mut parents = vec![0_usize; root.index() + 1];
    for formula in syntax.formulas.subformulas(root) {
        for operand in syntax.formulas.node(formula).operands() {
            parents[operand.index()] += 1;
        }
    }
    let mut joiner = Joiner {
        syntax,
        parents,
        done: Map::default(),
    };
    joiner.rewrite(root)
}

struct Joiner<'a> {
    syntax: &'a mut Syntax,
    parents: Vec<usize>,
    done: Map<Formula, Formula>,
}

impl Joiner<'_> {
    fn rewrite(&mut self, formula: Formula) -> Formula {
        if self.syntax.is_step(formula) {
            return formula;
        }
        if let Some(&known) = self.done.get(&formula) {
            return known;
        }
        let result = match self.syntax.formulas.node(formula).clone() {
            Node::And(all) => self.junction(true, &all),
            Node::Or(all) => self.junction(false, &all),
            node => {
                let operands = Vec::from_iter(node.operands().iter().map(|&f| self.rewrite(f)));
                let store = &mut self.syntax.formulas;
                match (&node, &operands[..]) {
                    (Node::Not(_), &[a]) => store.not(a),
                    (Node::Next(_), &[a]) => store.next(a),
                    (Node::Eventually(_), &[a]) => store.eventually(a),
                    (Node::Always(_), &[a]) => store.always(a),
                    (Node::Iff(_), &[a, b]) => store.iff(a, b),
                    (Node::Until(_), &[a, b]) => store.until(a, b),
                    (Node::WeakUntil(_), &[a, b]) => store.weak_until(a, b),
                    (Node::Release(_), &[a, b]) => store.release(a, b),
                    (Node::StrongRelease(_), &[a, b]) => store.strong_release(a, b),
                    _ => formula,
                }
            }
        };
        self.done.insert(formula, result);
        result
    }

    /// The conjunction or the disjunction of `operands`.
    fn junction(&mut self, is_and: bool, operands: &[Formula]) -> Formula {
        let (mut now, mut later) = (Vec::new(), Vec::new());
        let mut stack = Vec::from_iter(operands.iter().rev().copied());
        while let Some(operand) = stack.pop() {
            let is_open = self.parents[operand.index()] == 1 && !self.syntax.is_step(operand);
            match (self.syntax.formulas.node(operand), is_and) {
                (Node::And(all), true) | (Node::Or(all), false) if is_open => {
                    stack.extend(all.iter().rev());
                }
                (&Node::Next(a), _) if is_open => later.push(a),
                _ => now.push(self.rewrite(operand)),
            }
        }
        if !later.is_empty() {
            let joined = self.junction(is_and, &later);
            now.push(self.syntax.formulas.next(joined));
        }
        match is_and {
            true => self.syntax.formulas.and(now),
            false => self.syntax.formulas.or(now),
        }
    }
}
