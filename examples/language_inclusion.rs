//! Language inclusion of finite automata, by antichains (De Wulf, Doyen, Henzinger and Raskin, 2006).
//!
//! The search runs a word through one state of the left automaton and through the *set* of states of
//! the right one. A smaller set is closer to a counterexample, so each left state keeps only its
//! minimal sets, each with the word that led to it. A set that is evicted while it waits in the queue
//! is never explored: its id has gone stale.

#![forbid(unsafe_code)]

use std::collections::VecDeque;

use downset::SubsetAntichainMap;

/// A nondeterministic automaton that starts in state 0.
struct Automaton {
    /// The letters and targets that leave each state.
    edges: Vec<Vec<(char, u32)>>,
    accepting: Vec<u32>,
}

impl Automaton {
    /// The states after `letter`, in any order and perhaps repeated, which suits a key.
    fn step(&self, from: &[u32], letter: char) -> Vec<u32> {
        let edges = from.iter().flat_map(|&state| &self.edges[state as usize]);
        edges
            .filter(|edge| edge.0 == letter)
            .map(|edge| edge.1)
            .collect()
    }

    fn accepts(&self, states: &[u32]) -> bool {
        states.iter().any(|state| self.accepting.contains(state))
    }

    /// The words over `a` and `b` that have an `a` as their `n`-th last letter, for some `n` in `at`.
    fn a_from_the_end(at: &[u32]) -> Self {
        let longest = at.iter().copied().max().unwrap_or(1);
        let mut edges = vec![vec![('a', 0), ('b', 0), ('a', 1)]];
        edges.extend((2..=longest).map(|next| vec![('a', next), ('b', next)]));
        edges.push(Vec::new());
        Self {
            edges,
            accepting: at.to_vec(),
        }
    }
}

/// A word that `left` accepts and `right` does not.
fn counterexample(left: &Automaton, right: &Automaton) -> Option<String> {
    let mut seen = vec![SubsetAntichainMap::minimal(); left.edges.len()];
    let start = seen[0].insert(&[0], String::new()).expect("it is empty");
    let mut queue = VecDeque::from([(0, start)]);
    while let Some((state, id)) = queue.pop_front() {
        let sets = &seen[state as usize];
        let Some(set) = sets.key(id) else { continue };
        let (set, word) = (Vec::from(set), sets[id].clone());
        if left.accepts(&[state]) && !right.accepts(&set) {
            return Some(word);
        }
        for &(letter, target) in &left.edges[state as usize] {
            let (set, word) = (right.step(&set, letter), format!("{word}{letter}"));
            if let Ok(id) = seen[target as usize].insert(&set, word) {
                queue.push_back((target, id));
            }
        }
    }
    None
}

fn main() {
    // Determinising either automaton would take 2^40 states or more.
    let narrow = Automaton::a_from_the_end(&[40]);
    let broad = Automaton::a_from_the_end(&[40, 42]);
    for (claim, left, right) in [
        ("narrow in broad", &narrow, &broad),
        ("broad in narrow", &broad, &narrow),
    ] {
        match counterexample(left, right) {
            None => println!("{claim}: yes"),
            Some(word) => println!("{claim}: no, because of {word}"),
        }
    }
}

#[test]
fn inclusion_holds_one_way() {
    let (narrow, broad) = (
        Automaton::a_from_the_end(&[40]),
        Automaton::a_from_the_end(&[40, 42]),
    );
    assert_eq!(counterexample(&narrow, &broad), None);
    let word = counterexample(&broad, &narrow).unwrap();
    let from_the_end = |n: usize| word.as_bytes()[word.len() - n];
    assert_eq!((from_the_end(42), from_the_end(40)), (b'a', b'b'), "{word}");
}
