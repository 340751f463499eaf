//! Damaged files end in a specification or in a message, never in a panic.

use downset_tlsf::{Error, parse};

const SAMPLE: &str = r#"
INFO { TITLE: "é \" " DESCRIPTION: "" SEMANTICS: Mealy,Strict TARGET: Moore TAGS: a, b }
GLOBAL {
  PARAMETERS { n = 3; m = n * 2 - 1 }
  DEFINITIONS {
    enum Mode = Off: 00 On: 1*,01; /* a /* b */ */
    odd = {1, 3 .. m} (\) {5} (+) CAP[0 <= i < 2] {i, 1};
    hold(f, k) = k <= 0 : f  otherwise : f W X hold(f, k / 2 % 9);
    tail(f) = f ~ _ U x : tail(x)  f ~ !x && y : y  f;
  }
}
MAIN {
  INPUTS { a; r[m]; Mode s } OUTPUTS { g[ |odd| + MAX odd ]; Mode t; }
  INITIALLY { !a } PRESET { t == Off } // c
  REQUIRE { ||[i IN odd, 0 <= j < i] (r[i] -> g[j]) }
  ASSERT { s != t <-> F[1:n] a; hold(a, SIZEOF r) }
  ASSUME { G F a R X[+[0 < i <= 2] i] a }
  GUARANTEE { tail(a U a U !a && g[0]); }
}"#;

/// Whether `text` is a specification. If not, the error must point into it.
fn is_accepted(text: &str) -> bool {
    match parse(text, &[]) {
        Ok(_) => true,
        Err(Error::Parse(error)) => {
            assert!(error.line() <= text.split('\n').count(), "{text}");
            false
        }
        Err(other) => panic!("{other}"),
    }
}

#[test]
fn only_the_whole_file_is_a_specification() {
    assert!(is_accepted(SAMPLE));
    for (end, _) in SAMPLE.char_indices() {
        assert!(!is_accepted(&SAMPLE[..end]), "{}", &SAMPLE[..end]);
    }
}

/// Set `DOWNSET_FUZZ_ROUNDS` for a longer run.
#[test]
fn mutations() {
    let rounds = std::env::var("DOWNSET_FUZZ_ROUNDS").map_or(5_000, |n| n.parse().unwrap());
    let pieces: Vec<&str> = SAMPLE
        .split_inclusive(|c: char| !c.is_alphanumeric())
        .collect();
    let extras = [
        "0 ",
        "4000000000 ",
        "9223372036854775807 ",
        "true ",
        "(0-1)",
        "{}",
        "\0",
    ];
    let mut random = fastrand::Rng::with_seed(6);
    let mut accepted = 0;
    for _ in 0..rounds {
        let mut text = pieces.clone();
        for _ in 0..random.usize(1..4) {
            let (at, other) = (random.usize(..text.len()), random.usize(..text.len()));
            match random.u8(..5) {
                0 => drop(text.remove(at)),
                1 => text.insert(at, text[other]),
                2 => text.swap(at, other),
                3 => text[at] = text[other],
                _ => text[at] = extras[random.usize(..extras.len())],
            }
        }
        accepted += usize::from(is_accepted(&text.concat()));
    }
    assert!(0 < accepted && accepted < rounds, "{accepted} accepted");
}
