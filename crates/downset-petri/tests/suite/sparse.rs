//! Long, sparse nets. Without the linear program the backward search would not end on them.

use downset_petri::{Algorithm, Net};

use crate::{read, verified};

const STAGES: usize = 3000;

/// A rule that takes one token from each of `from`, and gives one to each of `to`.
fn rule(from: &[String], to: &[String]) -> String {
    let guard: Vec<_> = from.iter().map(|p| format!("{p} >= 1")).collect();
    let taken = from.iter().map(|p| format!("{p}' = {p} - 1"));
    let given = to.iter().map(|p| format!("{p}' = {p} + 1"));
    let updates: Vec<_> = taken.chain(given).collect();
    format!("{} -> {};\n", guard.join(", "), updates.join(", "))
}

/// A net on the places `pN`, `aN` and `bN`, with `tokens` in `p0`. `stage` gives the rules of a
/// stage, with `q` for the next `p`.
fn chain(stage: &[(&str, &str)], tokens: u32, wanted: u32) -> Net {
    let places = (0..=STAGES).flat_map(|i| ["p", "a", "b"].map(|name| format!("{name}{i}")));
    let places: Vec<_> = places.collect();
    let mut text = format!("vars {}\nrules\n", places.join(" "));
    for i in 0..STAGES {
        let name = |c| match c {
            'q' => format!("p{}", i + 1),
            _ => format!("{c}{i}"),
        };
        for sides in stage {
            let [from, to] = [sides.0, sides.1].map(|side| Vec::from_iter(side.chars().map(name)));
            text += &rule(&from, &to);
        }
    }
    let empty = places[1..].join(" = 0, ");
    read(&format!(
        "{text}init p0 = {tokens}, {empty} = 0\ntarget p{STAGES} >= {wanted}"
    ))
}

const PIPELINE: &[(&str, &str)] = &[("p", "q")];
const BOTH_WAYS: &[(&str, &str)] = &[("p", "q"), ("q", "p")];
const FORK_AND_JOIN: &[(&str, &str)] = &[("p", "ab"), ("ab", "q")];
const CHOICE: &[(&str, &str)] = &[("p", "a"), ("p", "b"), ("a", "q"), ("b", "q")];

/// The first marking alone has thousands of successors, and each part needs a bound of its own.
#[test]
fn each_of_many_independent_parts_keeps_its_token() {
    let each = |part: &dyn Fn([String; 2]) -> String, joint| {
        let parts = (0..STAGES).map(|i| part([format!("a{i}"), format!("b{i}")]));
        parts.collect::<Vec<_>>().join(joint)
    };
    let net = read(&format!(
        "vars {} rules {} init {} target {}",
        each(&|places| places.join(" "), " "),
        each(&|p| rule(&p[..1], &p[1..]) + &rule(&p[1..], &p[..1]), ""),
        each(&|[a, b]| format!("{a} = 1, {b} = 0"), ", "),
        each(&|[_, b]| format!("{b} >= 2"), "\n"),
    ));
    assert!(verified(&net, Algorithm::Bidirectional).is_safe());
}

#[test]
fn tokens_reach_the_end_of_a_chain_but_do_not_multiply() {
    for stage in [PIPELINE, BOTH_WAYS, FORK_AND_JOIN, CHOICE] {
        for (tokens, wanted) in [(1, 1), (1, 2), (50, 51)] {
            let net = chain(stage, tokens, wanted);
            for algorithm in [Algorithm::Bidirectional, Algorithm::Backward] {
                let is_safe = verified(&net, algorithm).is_safe();
                assert_eq!(is_safe, tokens < wanted, "{stage:?} {algorithm:?}");
            }
        }
    }
}
