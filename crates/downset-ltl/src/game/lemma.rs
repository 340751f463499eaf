//! Shrinks a lost position to a *lemma*, which rules out many others.
//!
//! This is the generalisation step of IC3 (Bradley, *SAT-based model checking without unrolling*,
//! VMCAI 2011), on counters instead of literals.

use std::ops::Range;

use super::arena::{Arena, Counter};
use super::choice::Choice;
use super::step::Step;
use crate::support::is_out_of_work;
use downset_bdd::Bdd;

/// Why a position is lost: each safe letter that the player could force leads above a lemma.
pub(super) struct Loss<'a> {
    arena: &'a Arena,
    caps: &'a [Counter],
    lemmas: Vec<&'a [Counter]>,
    /// The move that wins for the opponent, if it moves first. Trials with it are much cheaper.
    attack: Option<Bdd>,
}

impl<'a> Loss<'a> {
    /// The loss at `position`, where only the letters `safe` stay within `caps` and below `lemmas`.
    pub fn new(
        arena: &'a Arena,
        caps: &'a [Counter],
        position: &[Counter],
        safe: &Bdd,
        lemmas: &'a [Vec<Counter>],
    ) -> Self {
        let turns = &arena.turns;
        let attack = (!turns.first).then(|| {
            turns.first_move(&Choice::any(!turns.openings(safe), turns.variables()).finish())
        });
        let step = Step::after(arena, position, attack.as_ref());
        let mut loss = Self {
            arena,
            caps,
            lemmas: Vec::new(),
            attack,
        };
        // Later lemmas tend to make earlier ones needless, and each lemma slows every trial.
        let mut left = step.safe(arena, caps);
        for lemma in lemmas.iter().rev() {
            let fewer = &left & &!step.at_least(arena, lemma);
            if fewer != left {
                loss.lemmas.push(lemma);
                left = fewer;
                if loss.is_lost_with(&left) {
                    break;
                }
            }
        }
        loss
    }

    /// A least position below the lost `position` that is lost for the same reason.
    pub fn generalise(&self, position: &[Counter]) -> Vec<Counter> {
        let mut lemma = position.to_vec();
        let raised: Vec<_> = (0..lemma.len()).filter(|&c| lemma[c] > 0).collect();
        self.clear(&mut lemma, &raised, 0..raised.len());
        for coordinate in raised {
            // The least value that is still lost lies in this range, most likely at its top.
            let (mut low, mut high) = (1, lemma[coordinate]);
            let mut trial = high.saturating_sub(1);
            while low < high {
                lemma[coordinate] = trial;
                if self.holds_at(&lemma) {
                    high = trial;
                } else {
                    low = trial + 1;
                }
                trial = low.midpoint(high);
            }
            lemma[coordinate] = high;
        }
        lemma
    }

    /// Sets as many of `raised[range]` to zero as can be, by halving.
    fn clear(&self, lemma: &mut [Counter], raised: &[usize], range: Range<usize>) {
        let coordinates = &raised[range.clone()];
        let saved: Vec<_> = coordinates
            .iter()
            .map(|&c| std::mem::take(&mut lemma[c]))
            .collect();
        if self.holds_at(lemma) {
            return;
        }
        coordinates
            .iter()
            .zip(saved)
            .for_each(|(&c, value)| lemma[c] = value);
        if range.len() > 1 {
            let middle = range.start.midpoint(range.end);
            self.clear(lemma, raised, middle..range.end);
            self.clear(lemma, raised, range.start..middle);
        }
    }

    fn holds_at(&self, position: &[Counter]) -> bool {
        // Once the budget has run out the lemma is thrown away, and this answer ends the search
        // for it soonest.
        if is_out_of_work(&self.arena.turns.manager) {
            return true;
        }
        let step = Step::after(self.arena, position, self.attack.as_ref());
        let above = self
            .lemmas
            .iter()
            .map(|lemma| step.at_least(self.arena, lemma));
        self.is_lost_with(&(&step.safe(self.arena, self.caps) & &!Bdd::any(above)))
    }

    fn is_lost_with(&self, safe: &Bdd) -> bool {
        self.arena.turns.openings(safe).is_false()
    }
}
