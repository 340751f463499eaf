//! Seeded random nets, against an explicit search.

use std::collections::BTreeSet;
use std::fmt::Write;

use downset_petri::{Answer, Control, verify};
use fastrand::Rng;

use crate::{ALGORITHMS, read, verified};

fn seeds() -> std::ops::Range<u64> {
    0..downset_fuzz::rounds(500) as u64
}

#[derive(Clone)]
struct Rule {
    guard: Vec<i64>,
    /// For each place, its sources and its constant.
    updates: Vec<(Vec<usize>, i64)>,
}

#[derive(Clone)]
struct Model {
    rules: Vec<Rule>,
    /// The least and the greatest count of each place.
    initial: Vec<(i64, Option<i64>)>,
    target: Vec<Vec<i64>>,
}

fn some_tokens(random: &mut Rng, places: usize, tokens: usize) -> Vec<i64> {
    let mut marking = vec![0; places];
    (0..tokens).for_each(|_| marking[random.usize(..places)] += 1);
    marking
}

impl Rule {
    /// If `bounded`, it gives no more tokens than it takes.
    fn random(random: &mut Rng, places: usize, extended: bool, bounded: bool) -> Self {
        let taken = random.usize(1..4);
        let given = if bounded { taken } else { random.usize(1..5) };
        let [taken, given] = [taken, given].map(|tokens| some_tokens(random, places, tokens));
        let mut guard: Vec<_> = taken
            .iter()
            .map(|&n| n * [0, 1, 1, 2][random.usize(..4)])
            .collect();
        let mut updates: Vec<_> = (0..places)
            .map(|p| (vec![p], given[p] - taken[p]))
            .collect();
        for change in 0..if extended { random.u8(..3) } else { 0 } {
            let (from, to) = (random.usize(..places), random.usize(..places));
            match random.u8(..if bounded { 3 } else { 5 }) {
                0 if change == 0 => {
                    guard[from] = taken[from];
                    updates[from] = (Vec::new(), 0);
                }
                0..=2 => {
                    let moved = std::mem::take(&mut updates[from].0);
                    updates[to].0.extend(moved);
                }
                3 => updates[from] = (Vec::new(), random.i64(1..3)),
                _ => updates[to].0.push(from),
            }
        }
        Rule { guard, updates }
    }

    fn fire(&self, marking: &[i64]) -> Option<Vec<i64>> {
        let result = |(sources, constant): &(Vec<usize>, i64)| {
            sources.iter().map(|&place| marking[place]).sum::<i64>() + constant
        };
        let after: Vec<i64> = self.updates.iter().map(result).collect();
        (covers(marking, &self.guard) && after.iter().all(|&n| n >= 0)).then_some(after)
    }
}

fn covers(large: &[i64], small: &[i64]) -> bool {
    large.iter().zip(small).all(|(large, small)| large >= small)
}

impl Model {
    fn random(seed: u64, bounded: bool) -> Self {
        let random = &mut Rng::with_seed(seed);
        let (places, extended) = (random.usize(2..8), random.bool());
        let rules =
            (0..random.usize(1..10)).map(|_| Rule::random(random, places, extended, bounded));
        let rules = rules.collect();
        let range = |random: &mut Rng, count: i64| match random.u8(..8) {
            0 if !bounded => (count, None),
            1 => (count, Some(count + 1)),
            _ => (count, Some(count)),
        };
        let initial = some_tokens(random, places, 5).into_iter();
        Model {
            rules,
            initial: initial.map(|count| range(random, count)).collect(),
            target: (0..random.u8(1..3))
                .map(|_| some_tokens(random, places, 4))
                .collect(),
        }
    }

    fn text(&self) -> String {
        let list = |items: &mut dyn Iterator<Item = String>| items.collect::<Vec<_>>().join(", ");
        let at_least = |v: &[i64]| list(&mut (0..).zip(v).map(|(p, n)| format!("p{p} >= {n}")));
        let mut text = "vars".to_owned();
        (0..self.initial.len()).for_each(|place| write!(text, " p{place}").unwrap());
        text += "\nrules\n";
        for rule in &self.rules {
            let mut updates = (0..)
                .zip(&rule.updates)
                .map(|(place, (sources, constant))| {
                    let sum: String = sources.iter().map(|p| format!("p{p} + ")).collect();
                    format!("p{place}' = {sum}0 {constant:+}")
                });
            writeln!(text, "{} -> {};", at_least(&rule.guard), list(&mut updates)).unwrap();
        }
        let mut ranges = (0..).zip(&self.initial).map(|(place, range)| match range {
            (least, Some(most)) => format!("p{place} in [{least}, {most}]"),
            (least, None) => format!("p{place} >= {least}"),
        });
        writeln!(text, "init {}\ntarget", list(&mut ranges)).unwrap();
        self.target
            .iter()
            .for_each(|goal| writeln!(text, "{}", at_least(goal)).unwrap());
        text
    }

    /// Whether no run covers the target, by listing the markings of a bounded net.
    fn is_safe(&self) -> bool {
        let mut pending = vec![Vec::new()];
        for &(least, most) in &self.initial {
            let counts = least..=most.unwrap();
            let extend = |start: Vec<i64>| counts.clone().map(move |n| [&start[..], &[n]].concat());
            pending = pending.into_iter().flat_map(extend).collect();
        }
        let mut seen = BTreeSet::new();
        while let Some(marking) = pending.pop() {
            if self.target.iter().any(|goal| covers(&marking, goal)) {
                return false;
            }
            if seen.insert(marking.clone()) {
                pending.extend(self.rules.iter().filter_map(|rule| rule.fire(&marking)));
            }
        }
        true
    }

    /// Whether `answer`, if it is a run, is one that covers the target.
    fn allows(&self, answer: &Answer) -> bool {
        let Answer::Unsafe(trace) = answer else {
            return true;
        };
        let start: Vec<i64> = trace.initial().iter().map(|&count| count as i64).collect();
        let in_range = |(n, range): (&i64, &(i64, Option<i64>))| {
            (range.0..=range.1.unwrap_or(i64::MAX)).contains(n)
        };
        let is_initial = start.iter().zip(&self.initial).all(in_range);
        let end = (trace.rules().iter()).try_fold(start, |at, &rule| self.rules[rule].fire(&at));
        is_initial && end.is_some_and(|end| self.target.iter().any(|goal| covers(&end, goal)))
    }
}

#[test]
fn bounded_nets_agree_with_an_explicit_search() {
    let mut verdicts = [0; 2];
    for seed in seeds() {
        let model = Model::random(seed, true);
        let (net, is_safe) = (read(&model.text()), model.is_safe());
        verdicts[usize::from(is_safe)] += 1;
        for algorithm in ALGORITHMS {
            let answer = verified(&net, algorithm);
            assert_eq!(answer.is_safe(), is_safe, "{algorithm:?}\n{}", model.text());
            assert!(model.allows(&answer), "{algorithm:?}\n{}", model.text());
            assert_eq!(answer, verified(&net, algorithm), "{}", model.text());
        }
    }
    assert!(
        verdicts.iter().all(|&count| count > seeds().end / 5),
        "{verdicts:?}"
    );
}

#[test]
fn the_algorithms_agree_on_unbounded_nets() {
    let mut verdicts = [0; 2];
    for seed in seeds() {
        let model = Model::random(seed, false);
        let net = read(&model.text());
        let answers = ALGORITHMS.map(|algorithm| verified(&net, algorithm));
        for answer in &answers {
            assert_eq!(answer.is_safe(), answers[0].is_safe(), "{}", model.text());
            assert!(model.allows(answer), "{}", model.text());
        }
        verdicts[usize::from(answers[0].is_safe())] += 1;
    }
    assert!(
        verdicts.iter().all(|&count| count > seeds().end / 5),
        "{verdicts:?}"
    );
}

/// Changing a net under its answer must never make the verifier confirm something false.
#[test]
fn the_verifier_rejects_answers_to_other_nets() {
    let mut caught = [0; 2];
    for seed in seeds() {
        let random = &mut Rng::with_seed(!seed);
        let model = Model::random(seed, true);
        let answers = ALGORITHMS.map(|algorithm| verified(&read(&model.text()), algorithm));
        for change in 0..8 {
            let (mut other, places) = (model.clone(), model.initial.len());
            match change {
                0 => other.target[0] = some_tokens(random, places, 3),
                1 => other.initial[random.usize(..places)] = (0, Some(3)),
                2 => other.initial[random.usize(..places)] = (0, Some(0)),
                _ => {
                    let at = random.usize(..other.rules.len());
                    other.rules[at] = Rule::random(random, places, true, true);
                }
            }
            let (net, is_safe) = (read(&other.text()), other.is_safe());
            for answer in &answers {
                let is_confirmed = verify(&net, answer, &Control::new()).is_ok();
                if answer.is_safe() {
                    assert!(is_safe || !is_confirmed, "{answer:?}\n{}", other.text());
                } else {
                    assert_eq!(is_confirmed, other.allows(answer), "{}", other.text());
                }
                caught[usize::from(is_safe)] += u64::from(answer.is_safe() != is_safe);
            }
        }
    }
    assert!(
        caught.iter().all(|&count| count > seeds().end / 5),
        "{caught:?}"
    );
}
