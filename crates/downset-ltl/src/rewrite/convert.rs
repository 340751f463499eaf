//! From formulas to terms.

use downset_logic::{Formula, Formulas, Node};

use super::{Id, Term, Terms, invariants};
use crate::alphabet::Alphabet;
use downset_bdd::Bdd;
use downset_hash::{Map, Set};

/// The term for `formula`, with the variables of `fixed` replaced by their values.
pub(crate) fn convert(
    formulas: &Formulas,
    formula: Formula,
    alphabet: &Alphabet,
    fixed: &Map<usize, bool>,
    terms: &mut Terms,
) -> Id {
    let mut converter = Converter {
        formulas,
        alphabet,
        fixed,
        terms,
        done: Map::default(),
    };
    let term = converter.convert(formula);
    invariants::propagate(terms, term)
}

/// The operands of a chain of conjunctions or of disjunctions, from left to right.
pub(super) fn chain(formulas: &Formulas, root: Formula) -> Vec<Formula> {
    let kind = std::mem::discriminant(formulas.node(root));
    let (mut operands, mut stack, mut seen) = (Vec::new(), vec![root], Set::default());
    while let Some(formula) = stack.pop() {
        let node = formulas.node(formula);
        if !seen.insert(formula) {
            continue;
        }
        if std::mem::discriminant(node) == kind {
            stack.extend(node.operands().iter().rev());
        } else {
            operands.push(formula);
        }
    }
    operands
}

struct Converter<'a> {
    formulas: &'a Formulas,
    alphabet: &'a Alphabet,
    fixed: &'a Map<usize, bool>,
    terms: &'a mut Terms,
    done: Map<Formula, Id>,
}

impl Converter<'_> {
    fn convert(&mut self, formula: Formula) -> Id {
        if let Some(&known) = self.done.get(&formula) {
            return known;
        }
        let node = self.formulas.node(formula);
        let operands = match node {
            Node::And(_) | Node::Or(_) => chain(self.formulas, formula),
            _ => node.operands().to_vec(),
        };
        let operands: Vec<_> = operands.into_iter().map(|f| self.convert(f)).collect();
        let terms = &mut *self.terms;
        let term = match (node, &operands[..]) {
            (&Node::Constant(value), _) => terms.now(Bdd::constant(value)),
            (Node::Signal(_), _) => {
                let variable = self
                    .alphabet
                    .variable(formula)
                    .expect("it is in the alphabet");
                terms.now(match self.fixed.get(&variable) {
                    Some(&value) => Bdd::constant(value),
                    None => self.alphabet.manager.variable(variable),
                })
            }
            (Node::And(_), _) => terms.junction(true, operands),
            (Node::Or(_), _) => terms.junction(false, operands),
            (Node::Not(_), &[a]) => terms.not(a),
            (Node::Next(_), &[a]) => terms.next(a),
            (Node::Eventually(_), &[a]) => terms.modal(false, a),
            (Node::Always(_), &[a]) => terms.modal(true, a),
            (Node::Iff(_), &[a, b]) => iff(terms, a, b),
            (Node::Until(_), &[a, b]) => terms.until(a, b, true),
            (Node::WeakUntil(_), &[a, b]) => terms.until(a, b, false),
            (Node::Release(_) | Node::StrongRelease(_), &[a, b]) => {
                let (a, b) = (terms.not(a), terms.not(b));
                let dual = terms.until(a, b, matches!(node, Node::Release(_)));
                terms.not(dual)
            }
            _ => unreachable!("an operator that this version does not know: {node:?}"),
        };
        self.done.insert(formula, term);
        term
    }
}

fn iff(terms: &mut Terms, a: Id, b: Id) -> Id {
    if let (Term::Now(a), Term::Now(b)) = (&terms[a], &terms[b]) {
        return terms.now(a.iff(b));
    }
    let (not_a, not_b) = (terms.not(a), terms.not(b));
    let same = [terms.and([a, b]), terms.and([not_a, not_b])];
    let same = terms.or(same);
    // Both polarities are disjunctions, which automata take apart at no cost.
    let different = [terms.and([a, not_b]), terms.and([not_a, b])];
    let different = terms.or(different);
    terms.set_negation(same, different);
    same
}
