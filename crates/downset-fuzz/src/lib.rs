//! Seeded mutation of sample files, for the tests of the readers.
//!
//! `DOWNSET_FUZZ_ROUNDS` sets the length of every random test.

#![forbid(unsafe_code)]

use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;

/// Small numbers keep a file valid. The others stand at the ends of the integer types.
const NUMBERS: &str = "0 1 2 3 0 1 2 3 255 256 65536 4294967295 4294967296 4611686018427387904 \
    9223372036854775807 18446744073709551615 99999999999999999999";

/// With more changes, hardly a mutant gets past the reader to the code behind it.
const MAX_CHANGES: usize = 3;

/// The rounds of a random test: `DOWNSET_FUZZ_ROUNDS`, or else `default`.
pub fn rounds(default: usize) -> usize {
    std::env::var("DOWNSET_FUZZ_ROUNDS").map_or(default, |rounds| {
        rounds.parse().expect("DOWNSET_FUZZ_ROUNDS is a number")
    })
}

/// Every proper prefix of `sample`, as if the file were cut off.
pub fn prefixes(sample: &str) -> impl Iterator<Item = &str> {
    sample.char_indices().map(|(end, _)| &sample[..end])
}

/// Hands [`rounds`]`(default_rounds)` mutants of `samples` to `accepts`, which reads one, asserts
/// what must hold of the outcome, and tells whether the reader took it.
///
/// Words and signs are dropped, copied, swapped, or replaced by a number, a character or one of
/// `extras`: pieces of the format that the samples lack.
///
/// # Panics
///
/// With the mutant on which `accepts` panics. Also if a sample is refused, or if all mutants are
/// accepted or none is, since the run then shows nothing.
pub fn mutate(
    samples: &[&str],
    extras: &[&str],
    default_rounds: usize,
    mut accepts: impl FnMut(&str) -> bool,
) {
    for sample in samples {
        assert!(accepts(sample), "this sample is refused: {sample:?}");
    }
    let numbers: Vec<_> = NUMBERS.split(' ').collect();
    let (mut rng, rounds, mut accepted) = (Rng::with_seed(1), rounds(default_rounds), 0);
    for sample in samples.iter().cycle().take(rounds) {
        let mut text = (*sample).to_owned();
        for _ in 0..rng.usize(1..=MAX_CHANGES) {
            text = change(&text, &numbers, extras, &mut rng);
        }
        let outcome = catch_unwind(AssertUnwindSafe(|| accepts(&text)));
        accepted += usize::from(outcome.unwrap_or_else(|_| panic!("the mutant was {text:?}")));
    }
    assert!(
        rounds < 100 || (0 < accepted && accepted < rounds),
        "{accepted} of {rounds} mutants were accepted"
    );
}

fn change(text: &str, numbers: &[&str], extras: &[&str], rng: &mut Rng) -> String {
    let mut tokens = tokens(text);
    let (at, other) = (rng.usize(..tokens.len()), rng.usize(..tokens.len()));
    let character = rng.char('\0'..'ő').to_string();
    let extra = rng.choice(extras).copied().unwrap_or(&character);
    let is_number = |token: &&mut &str| token.starts_with(|c: char| c.is_ascii_digit());
    match rng.u8(..10) {
        0 => tokens[at] = "",
        1 => tokens[at] = tokens[other],
        2 => tokens[at] = extra,
        3 => tokens.swap(at, other),
        4 => tokens.insert(at, extra),
        5 => tokens.insert(at, &character),
        6 => {
            let run = tokens[other..].iter().take(rng.usize(1..12));
            tokens.splice(at..at, Vec::from_iter(run.copied()));
        }
        7 => tokens[at] = prefixes(tokens[at]).last().unwrap_or_default(),
        _ => match tokens[at..].iter_mut().find(is_number) {
            Some(token) => *token = numbers[rng.usize(..numbers.len())],
            None => tokens.truncate(at),
        },
    }
    tokens.concat()
}

/// Words and single signs, and an empty token for the end.
fn tokens(mut text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        let word = text.find(|c: char| !c.is_alphanumeric());
        let (token, rest) = text.split_at(word.unwrap_or(text.len()).max(first.len_utf8()));
        tokens.push(token);
        text = rest;
    }
    tokens.push("");
    tokens
}
