//! The states and inputs on which a circuit is simulated, 64 to a word.

use downset_bdd::Bdd;
use fastrand::Rng;

use crate::budget::{Budget, Spent};
use crate::frame::{Frame, split};

/// If at most this many patterns matter, all of them are simulated, and no exact check is needed.
const MAX_EXHAUSTIVE: usize = 2048;

/// Otherwise the patterns start as a random sample of this many words. Counterexamples may add up
/// to `LEARNT_WORDS` more, and after that each new one overwrites the oldest.
const SAMPLED_WORDS: usize = 4;
const LEARNT_WORDS: usize = 44;

/// How many counterexamples are taken from one failed check.
const LESSONS: usize = 4;

pub(super) struct Patterns {
    /// For each input and each latch, its values on all patterns. The unused bits of the last word
    /// repeat the first pattern of that word.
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
                // With the patterns in random order, two different signals most likely differ in
                // the first word, so comparing them ends early.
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

    /// Adds a random pattern from `set`. Some patterns get mostly ones or mostly zeros, because a
    /// conjunction of many signals is almost never true on evenly random ones.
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
