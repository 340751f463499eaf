//! Takes terms into the game's manager, and trades their `X` for a memory of the last letter.
//!
//! An automaton for `G φ(v, X v)` must guess the next letter, and has a state for each guess. A
//! monitor that runs one step late sees `φ(last v, v)`, a plain condition on a transition.

use downset_bdd::Bdd;
use downset_hash::Map;

use super::latches::Latches;
use crate::rewrite::{Id, Term, Terms};
use crate::support::{Budget, Paused};

/// By how many steps the monitor of `root` runs late: one, if it speaks of the next letter.
pub(super) fn delay(terms: &Terms, root: Id) -> usize {
    let is_next_letter =
        |id| matches!(terms[id], Term::Next(inner) if matches!(terms[inner], Term::Now(_)));
    terms.find(vec![root], &is_next_letter).is_some().into()
}

/// Terms whose conditions are over the signals and the latches.
#[derive(Default)]
pub(super) struct Delayed {
    pub terms: Terms,
    done: Map<(Id, usize), Id>,
}

impl Delayed {
    /// The term that holds `delay` steps after `id` does.
    pub fn term(
        &mut self,
        source: &Terms,
        id: Id,
        delay: usize,
        latches: &mut Latches,
        budget: &Budget,
    ) -> Result<Id, Paused> {
        if let Some(&known) = self.done.get(&(id, delay)) {
            return Ok(known);
        }
        budget.check()?;
        let mut term = |id, delay| self.term(source, id, delay, latches, budget);
        let result = match source[id] {
            Term::Now(ref condition) => {
                let condition = latches.within(budget, |latches| {
                    condition.fold([Bdd::FALSE, Bdd::TRUE], |variable, low, high| {
                        let signal = latches.manager.variable(variable);
                        let select = (0..delay).fold(signal, |value, _| latches.delayed(&value));
                        &(&select & &high) | &(&!select & &low)
                    })
                })?;
                self.terms.now(condition)
            }

            Term::Next(inner) if delay > 0 => term(inner, delay - 1)?,
            _ => {
                let children = source.children(id).into_iter().map(|id| term(id, delay));
                let children = children.collect::<Result<_, _>>()?;
                self.terms.with_children(&source[id], children)
            }
        };
        self.done.insert((id, delay), result);
        Ok(result)
    }
}
