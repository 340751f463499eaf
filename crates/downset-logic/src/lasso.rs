//! Direct evaluation of formulas on ultimately periodic words.

use crate::{Formula, Formulas, Node};

/// The shape of an ultimately periodic word: some steps, then a cycle for ever.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lasso {
    prefix: usize,
    cycle: usize,
}

impl Lasso {
    /// A word of `prefix` steps followed by `cycle` steps that repeat.
    ///
    /// # Panics
    /// If `cycle` is 0.
    pub fn new(prefix: usize, cycle: usize) -> Self {
        assert!(cycle > 0, "a lasso needs a cycle");
        Self { prefix, cycle }
    }

    /// Whether `formula` holds on the word in which the signal `name` is `value(name, step)`,
    /// for each step below `prefix + cycle`.
    ///
    /// Takes time linear in the number of steps times the size of the store.
    pub fn satisfies(
        self,
        formulas: &Formulas,
        formula: Formula,
        value: impl FnMut(&str, usize) -> bool,
    ) -> bool {
        self.truth(formulas, formula, value)[formula.index()][0]
    }

    /// The truth at each step of each subformula of `formula`, by [`Formula::index`].
    #[doc(hidden)]
    pub fn truth(
        self,
        formulas: &Formulas,
        formula: Formula,
        mut value: impl FnMut(&str, usize) -> bool,
    ) -> Vec<Vec<bool>> {
        let steps = self.prefix + self.cycle;
        let mut truth: Vec<Vec<bool>> = vec![Vec::new(); formula.index() + 1];
        for f in formulas.subformulas(formula) {
            let at = |f: &Formula, step: usize| truth[f.index()][step];
            let node = formulas.node(f);
            let greatest = matches!(
                node,
                Node::Always(_) | Node::WeakUntil(_) | Node::Release(_)
            );
            let mut row = vec![greatest; steps];
            // The first pass decides the start of the cycle, and the second all the rest.
            for t in (self.prefix..steps).rev().chain((0..steps).rev()) {
                let next = if t + 1 == steps { self.prefix } else { t + 1 };
                row[t] = match node {
                    Node::Constant(constant) => *constant,
                    Node::Signal(name) => value(name, t),
                    Node::Not(a) => !at(a, t),
                    Node::And(all) => all.iter().all(|a| at(a, t)),
                    Node::Or(all) => all.iter().any(|a| at(a, t)),
                    Node::Iff([a, b]) => at(a, t) == at(b, t),
                    Node::Next(a) => at(a, next),
                    Node::Eventually(a) => at(a, t) || row[next],
                    Node::Always(a) => at(a, t) && row[next],
                    Node::Until([a, b]) | Node::WeakUntil([a, b]) => {
                        at(b, t) || (at(a, t) && row[next])
                    }
                    Node::Release([a, b]) | Node::StrongRelease([a, b]) => {
                        at(b, t) && (at(a, t) || row[next])
                    }
                };
            }
            truth[f.index()] = row;
        }
        truth
    }
}
