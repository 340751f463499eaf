//! The states and inputs on which a circuit is simulated, 64 to a word.

use downset_bdd::Bdd;
use fastrand::Rng;

use crate::budget::{Budget, Spent};
use crate::frame::{Frame, split};

/// Up to this many patterns, all are simulated.
const MAX_EXHAUSTIVE: usize = 2048;

/// The words of a random sample, and the most that counterexamples may add before they replace
/// older ones.
const SAMPLED_WORDS: usize = 4;
const LEARNT_WORDS: usize = 44;

/// How many counterexamples are taken from one failed check.
const LESSONS: usize = 4;

pub(super) struct Patterns {
    /// The values of each input and each latch. A word is filled up by repeating a pattern.
    pub columns: Vec<Vec<u64>>,
    pub words: usize,
    pub are_exhaustive: bool,
    added: usize,
}

impl Patterns {
    pub fn new(frame: &Frame, care: &Bdd, rng: &mut Rng, budget: &Budget) -> Result<Self, Spent> {
        let leaves = frame.leaves();
        let share = care.fold([0.0, 1.0], |_, low, high| (low + high) / 2.0);
        let count: f64 = leaves.iter().fold(share, |count, _| 2.0 * count);
        let mut all = None;
        if count <= MAX_EXHAUSTIVE as f64 {
            let list = || split(care.clone(), &frame.functions(&leaves), MAX_EXHAUSTIVE);
            all = budget.run(&frame.manager, list)?;
        }
        let mut patterns = Self {
            columns: vec![Vec::new(); leaves.len()],
            words: 0,
            are_exhaustive: all.is_some(),
            added: 0,
        };
        match all {
            Some(mut all) => {
                // Mixed words let a comparison of two signals fail early.
                rng.shuffle(&mut all);
                all.iter().for_each(|(_, values)| patterns.add(values));
            }
            None => (0..64 * SAMPLED_WORDS).for_each(|_| patterns.draw(frame, care, rng)),
        }
        budget.charge(patterns.added * leaves.len() / 8)?;
        Ok(patterns)
    }

    pub fn learn(&mut self, frame: &Frame, errors: &[Bdd], rng: &mut Rng) {
        for _ in 0..LESSONS {
            self.draw(frame, &errors[rng.usize(..errors.len())], rng);
        }
    }

    /// Adds a pattern from `set`. Some have few ones or few zeros, to get through wide gates.
    fn draw(&mut self, frame: &Frame, set: &Bdd, rng: &mut Rng) {
        let density = [1, 4, 4, 7][rng.usize(..4)];
        let random = |_| rng.u8(..8) < density;
        let mut valuation: Vec<_> = (0..frame.manager.variables()).map(random).collect();
        set.satisfy(&mut valuation);
        self.add(&Vec::from_iter(
            frame.leaves().iter().map(|&v| valuation[v]),
        ));
    }

    fn add(&mut self, values: &[bool]) {
        if self.added == 64 * (SAMPLED_WORDS + LEARNT_WORDS) {
            self.added = 64 * SAMPLED_WORDS;
        }
        let (word, bit) = (self.added / 64, self.added % 64);
        self.added += 1;
        self.words = self.words.max(word + 1);
        for (column, &value) in self.columns.iter_mut().zip(values) {
            match column.get_mut(word) {
                Some(word) => *word = *word & !(1 << bit) | u64::from(value) << bit,
                None => column.push(if value { u64::MAX } else { 0 }),
            }
        }
    }
}
