//! Drops the terms of a state that the others make redundant.

use crate::rewrite::{Id, Term, Terms};
use downset_hash::Map;

#[derive(Default)]
pub(super) struct Implications(Map<(Id, Id), bool>);

impl Implications {
    /// Reduces the conjunction `state`.
    pub fn reduce(&mut self, terms: &Terms, state: &mut Vec<Id>) {
        for i in (0..state.len()).rev() {
            let weak = state[i];
            if state
                .iter()
                .any(|&strong| strong != weak && self.covers(terms, strong, weak))
            {
                state.remove(i);
            }
        }
    }

    /// Implication is not enough where `weak` has promises: `strong` must make them again in the
    /// very next step, or a run could put them off unnoticed.
    fn covers(&mut self, terms: &Terms, strong: Id, weak: Id) -> bool {
        let Some(invariant) = terms.under(true, strong) else {
            return false;
        };
        if terms.class(weak).safety {
            return self.implies(terms, strong, weak);
        }
        invariant == weak
            || matches!(&terms[invariant], Term::Junction(true, all) if all.binary_search(&weak).is_ok())
    }

    /// A sound test by syntax.
    fn implies(&mut self, terms: &Terms, a: Id, b: Id) -> bool {
        if a == b || a == Id::FALSE || b == Id::TRUE {
            return true;
        }
        if let Some(&known) = self.0.get(&(a, b)) {
            return known;
        }
        let mut implies = |a, b| self.implies(terms, a, b);
        let result = match (&terms[a], &terms[b]) {
            (Term::Now(a), Term::Now(b)) => a.implies(b),
            (&Term::Next(a), &Term::Next(b)) => implies(a, b),
            (_, Term::Junction(true, all)) => all.iter().all(|&b| implies(a, b)),
            (Term::Junction(false, all), _) => all.iter().all(|&a| implies(a, b)),
            (_, Term::Junction(false, all)) if all.iter().any(|&b| implies(a, b)) => true,
            (Term::Junction(true, all), _) => all.iter().any(|&a| implies(a, b)),
            (_, &Term::Until { hold, goal, .. }) => {
                implies(a, goal) || (terms.under(true, a).is_some() && implies(a, hold))
            }
            (&Term::Until { hold, goal, .. }, _) => implies(hold, b) && implies(goal, b),
            _ => false,
        };
        self.0.insert((a, b), result);
        result
    }
}
