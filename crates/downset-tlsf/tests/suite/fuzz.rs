//! Damaged files end in a specification or in a message, never in a panic.

use downset_fuzz::{mutate, prefixes};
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
  GUARANTEE { tail(a U a U !a && g[0]); tail(n < 1 && r[n]) || tail(!false && (true || tail(false -> a))) }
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
    for prefix in prefixes(SAMPLE) {
        assert!(!is_accepted(prefix), "{prefix}");
    }
}

#[test]
fn mutants() {
    let extras = ["true ", "false ", "(0-1)", "{}", ".."];
    mutate(&[SAMPLE], &extras, 5_000, is_accepted);
}
