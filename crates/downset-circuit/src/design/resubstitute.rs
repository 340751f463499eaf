//! Expresses a function with don't-cares by signals that a circuit has already.
//!
//! The result is a decision list: "if `a` then 0, else if `b` and `c` then 1, else 0". It takes one
//! and-gate for each of its literals but one. The rules are chosen greedily, as in Lee and De
//! Micheli, *Heuristic logic resynthesis algorithms at the core of peephole optimization* (TCAD
//! 2023). Their ratings get some random noise, so that repeated tries find different lists.

use fastrand::Rng;

use crate::{Builder, FALSE, Literal, TRUE};

/// A rule may test a pair of literals. This many random literals are tried as the first of the
/// pair.
const PAIR_TRIES: usize = 3;

/// A rule with two literals costs one more gate, so its rating is multiplied by this.
const PAIR_MERIT: f32 = 0.7;

/// The search gives up if the rules that still fit, were each as good as the best one now, would
/// together decide less than this share of the open patterns.
const HOPELESS: f32 = 0.3;

/// Where both literals are true, the function has the `value`. A rule with one literal has [`TRUE`]
/// as its second.
#[derive(Clone, Copy)]
pub(super) struct Rule {
    pub literals: [Literal; 2],
    value: bool,
}

#[derive(Default)]
pub(super) struct Resubstitution {
    /// The patterns that no rule has decided yet: first those on which the function must be 0, and
    /// then those on which it must be 1.
    pub open: [Vec<u64>; 2],
    /// The nodes that rules may read. Each has a factor of at most 1 for the rating of such rules.
    pub divisors: Vec<(usize, f32)>,
    /// The divisors just below the target. The first literal of a pair is drawn from these.
    pub near: Vec<usize>,
    pub rules: Vec<Rule>,
    /// The value where no rule applies.
    otherwise: bool,
    narrowed: [Vec<u64>; 2],
    /// The work so far, as an estimate in nanoseconds.
    pub work: usize,
}

/// All ones if `literal` is negated, and otherwise zero. Xoring the values of its node with this
/// gives the values of the literal.
#[inline]
pub(super) fn sign(literal: Literal) -> u64 {
    (literal as u64 & 1).wrapping_neg()
}

fn count(words: impl Iterator<Item = u64>) -> u32 {
    words.map(u64::count_ones).sum()
}

impl Resubstitution {
    /// Looks for a list of at most `limit` gates, and returns how many it has. The later rules
    /// choose among the first `few` divisors only.
    pub fn search(
        &mut self,
        values: &[u64],
        limit: usize,
        few: usize,
        rng: &mut Rng,
    ) -> Option<usize> {
        let words = self.open[0].len();
        let column = |literal: Literal| {
            let column = values[literal / 2 * words..][..words].iter();
            column.map(move |word| word ^ sign(literal))
        };
        self.rules.clear();
        let mut room = limit + 1;
        loop {
            let totals = [0, 1].map(|value| count(self.open[value].iter().copied()));
            if totals.contains(&0) {
                self.otherwise = totals[1] > 0;
                return Some((limit + 1 - room).saturating_sub(1));
            }
            if room == 0 {
                return None;
            }
            self.narrowed.clone_from(&self.open);
            let mut best = self.best_rule(values, TRUE, totals, rng);
            self.divisors.truncate(few);
            let is_weak = best.is_none_or(|(merit, _)| merit < PAIR_MERIT * rng.f32());
            if room > 2 && is_weak && !self.near.is_empty() {
                for _ in 0..PAIR_TRIES {
                    let first = 2 * self.near[rng.usize(..self.near.len())] + rng.usize(..2);
                    for (narrowed, open) in self.narrowed.iter_mut().zip(&self.open) {
                        narrowed.clear();
                        narrowed.extend(open.iter().zip(column(first)).map(|(a, b)| a & b));
                    }
                    let pair = self.best_rule(values, first, totals, rng);
                    if pair.map(|pair| pair.0) > best.map(|best| best.0) {
                        best = pair;
                    }
                }
            }
            let (_, rule) = best.filter(|&(merit, _)| merit * room as f32 >= HOPELESS)?;
            let [a, b] = rule.literals;
            let open = self.open[usize::from(rule.value)].iter_mut();
            for (open, (a, b)) in open.zip(column(a).zip(column(b))) {
                *open &= !(a & b);
            }
            room -= if b == TRUE { 1 } else { 2 };
            self.rules.push(rule);
        }
    }

    /// The best rule that tests the literal `given` and one divisor, with its rating.
    /// `self.narrowed` must hold the open patterns on which `given` is true.
    fn best_rule(
        &mut self,
        values: &[u64],
        given: Literal,
        totals: [u32; 2],
        rng: &mut Rng,
    ) -> Option<(f32, Rule)> {
        let [off, on] = &self.narrowed;
        let words = off.len();
        let mut best: Option<(f32, Rule)> = None;
        let mut work = 50 + 4 * words;
        'divisors: for &(node, merit) in &self.divisors {
            let column = &values[node * words..][..words];
            // `meets[negated][value]` is not zero if that literal of the node is true on some
            // pattern that needs that value. A literal makes a rule only if it meets just one
            // value.
            let mut meets = [[0; 2]; 2];
            for ((&word, &off), &on) in column.iter().zip(off).zip(on) {
                work += 3;
                meets[0] = [meets[0][0] | word & off, meets[0][1] | word & on];
                meets[1] = [meets[1][0] | !word & off, meets[1][1] | !word & on];
                if meets.as_flattened().iter().all(|&word| word != 0) {
                    continue 'divisors;
                }
            }
            for (negated, [meets_off, meets_on]) in meets.into_iter().enumerate() {
                let (literal, value) = (2 * node + negated, meets_on != 0);
                if (meets_off != 0) == value {
                    continue;
                }
                work += 15 + 2 * words;
                let set = if value { on } else { off };
                let decided = count(column.iter().zip(set).map(|(a, b)| (a ^ sign(literal)) & b));
                let share = match totals[usize::from(value)] {
                    total if decided == total => 8.0,
                    total => decided as f32 / total as f32,
                };
                let price = if given == TRUE { 1.0 } else { PAIR_MERIT };
                let merit = share * merit * price * (0.6 + 0.4 * rng.f32());
                if best.is_none_or(|best| merit > best.0) {
                    let literals = [literal, given];
                    best = Some((merit, Rule { literals, value }));
                }
            }
        }
        self.work += work;
        best
    }

    /// Builds the gates of the list, and returns its result. Neighbouring rules with the same value
    /// can come in any order, and are shuffled so that later changes find different gates to reuse.
    pub fn build(
        &mut self,
        builder: &mut Builder,
        copy: impl Fn(Literal) -> Literal,
        rng: &mut Rng,
    ) -> Literal {
        if let [.., before, last] = &mut self.rules[..]
            && last.literals[1] == TRUE
            && last.value != before.value
        {
            last.literals[0] ^= 1;
            std::mem::swap(&mut last.value, &mut self.otherwise);
        }
        for run in self.rules.chunk_by_mut(|a, b| a.value == b.value) {
            rng.shuffle(run);
        }
        let otherwise = if self.otherwise { TRUE } else { FALSE };
        self.rules.iter().rfold(otherwise, |rest, rule| {
            let [a, b] = rule.literals.map(&copy);
            let applies = builder.and(a, b);
            match rule.value {
                true => builder.or(applies, rest),
                false => builder.and(applies ^ 1, rest),
            }
        })
    }
}
