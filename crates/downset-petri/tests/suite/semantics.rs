//! What rules mean, large counts, and stopping.

use downset_list::List;
use downset_petri::{Algorithm, Answer, Control, Error, Stopped, VerifyError, solve, verify};

use crate::{ALGORITHMS, is_safe, read, verified};

fn net(rules: &str, init: &str, target: &str) -> downset_petri::Net {
    read(&format!(
        "vars x y z rules {rules} init {init} target {target}"
    ))
}

/// Checks that `z` can reach `most` tokens and no more, from `x = 3, y = 1`.
#[track_caller]
fn reaches(rules: &str, most: u64) {
    let is_safe = |count| is_safe(&net(rules, "x = 3, y = 1, z = 0", &format!("z >= {count}")));
    assert_eq!([is_safe(most), is_safe(most + 1)], [false, true], "{rules}");
}

#[test]
fn rules() {
    // A guard only tests, and no place goes negative, guarded or not.
    reaches("x >= 2 -> x' = x - 1, z' = z + 1;", 2);
    reaches("true -> x' = x - 1, z' = z + 1;", 3);
    reaches("x >= 1 -> x' = x - 2, z' = z + 1;", 1);
    reaches("true -> x' = x + y - 2, y' = 0, z' = z + 1;", 2);
    // Transfers, resets and constants.
    reaches("true -> z' = z + x + y + 0, x' = 0, y' = 0;", 4);
    reaches("x >= 1 -> x' = 0, z' = z + 1;", 1);
    reaches("x >= 1 -> z' = 7;", 7);
    reaches("y >= 1 -> y' = y - 1, z' = x + x + 1;", 7);
    // All updates read the old marking.
    reaches("y >= 1 -> y' = 0, x' = 9, z' = x;", 3);
    reaches("x >= 1 -> ;", 0);
}

#[test]
fn initial_markings_are_a_set() {
    let rules = "x >= 5 -> x' = x - 5, z' = z + 1;";
    assert!(!is_safe(&net(rules, "x >= 1, y = 0, z = 0", "z >= 3")));
    assert!(!is_safe(&net(rules, "z = 0", "z >= 3, y >= 9")));
    assert!(!is_safe(&net(rules, "x in [2, 15], z = 0", "z >= 3")));
    assert!(is_safe(&net(rules, "x in [2, 14], z = 0", "z >= 3")));
    // An unbounded place is not inexhaustible once it is reset.
    let reset = "x >= 1 -> x' = 0, z' = z + 1;";
    assert!(is_safe(&net(reset, "x >= 1, z = 0", "z >= 2")));
}

#[test]
fn a_run_starts_with_what_it_needs() {
    let net = net(
        "x >= 3 -> x' = x - 2, z' = z + 1;",
        "y >= 4, z = 0",
        "z >= 2",
    );
    for algorithm in ALGORITHMS {
        let Answer::Unsafe(trace) = verified(&net, algorithm) else {
            panic!("x is unbounded");
        };
        assert_eq!(
            (trace.initial(), trace.rules()),
            (&[5, 4, 0][..], &[0, 0][..])
        );
    }
}

#[test]
fn nested_loops_are_unrolled() {
    let rules =
        "true -> x' = x + 1; x >= 7 -> x' = x - 7, y' = y + 1; y >= 9 -> y' = y - 9, z' = z + 1;";
    let net = net(rules, "x = 0, y = 0, z = 0", "z >= 100");
    let Answer::Unsafe(trace) = verified(&net, Algorithm::Bidirectional) else {
        panic!("all places are unbounded");
    };
    assert!(trace.rules().len() >= 100 + 900 + 6300);
}

#[test]
fn a_long_run_among_many_interleavings() {
    let (mut places, mut rules, mut init) = (String::new(), String::new(), String::new());
    for (worker, next) in (0..40).zip(1..) {
        let [a, b, c] = ["a", "b", "c"].map(|state| format!("{state}{worker}"));
        places += &format!("{a} {b} {c} ");
        init += &format!("{a} = 1, {b} = 0, {c} = 0, ");
        for (from, to, guard) in [
            (&a, &b, "true"),
            (&b, &a, "true"),
            (&b, &c, &format!("c{next} >= 1")),
        ] {
            rules += &format!("{guard} -> {from}' = {from} - 1, {to}' = {to} + 1;");
        }
    }
    let goal: Vec<_> = (0..40).map(|worker| format!("c{worker} >= 1")).collect();
    let net = read(&format!(
        "vars {places} c40 rules {rules} init {init} c40 = 1 target {}",
        goal.join(",")
    ));
    assert!(!verified(&net, Algorithm::Bidirectional).is_safe());
}

#[test]
fn counts_at_the_edge_of_each_width() {
    for edge in [1u64 << 8, 1 << 16, 1 << 32, 1 << 61] {
        for count in edge - 2..edge + 2 {
            let rules = format!("x >= 1 -> x' = x - 1, z' = z + {count};");
            let is_safe =
                |goal| is_safe(&net(&rules, "x = 1, y = 0, z = 0", &format!("z >= {goal}")));
            assert_eq!(
                [is_safe(count), is_safe(count + 1)],
                [false, true],
                "{count}"
            );
        }
    }
    // The set widens while it holds elements.
    let rules = "x >= 1 -> x' = x - 1, z' = z + 1;";
    assert!(!is_safe(&net(rules, "x = 300, z = 0", "z >= 300")));
    assert!(is_safe(&net(rules, "x = 300, z = 0", "z >= 301")));
}

#[test]
fn counts_never_wrap() {
    let solve = |net: &_, algorithm| solve::<List>(net, algorithm, &Control::new());
    let greedy = "true -> x' = x - 9000000000000000000, z' = z + 1;";
    for algorithm in ALGORITHMS {
        assert_eq!(
            solve(&net(greedy, "z = 0", "z >= 3"), algorithm),
            Err(Error::TooManyTokens)
        );
    }
    // Only the forward search overflows here.
    let doubling = "x >= 1 -> x' = x + x; x >= 9, y >= 2 -> y' = y - 2, z' = z + 1;";
    assert!(is_safe(&net(doubling, "x = 1, y = 300, z = 0", "z >= 151")));
    let far = net("true -> z' = z + 1;", "z = 0", "z >= 5000000000");
    assert_eq!(
        solve(&far, Algorithm::Bidirectional),
        Err(Error::TraceTooLong)
    );
}

#[test]
fn a_net_without_places() {
    assert!(!is_safe(&read("vars rules true -> ; init target true")));
}

#[test]
fn stopping() {
    let net = net("true -> z' = z + 1;", "z = 0", "z >= 2");
    let control = Control::new();
    control.stop();
    for algorithm in ALGORITHMS {
        assert_eq!(
            solve::<List>(&net, algorithm, &control),
            Err(Error::Stopped(Stopped))
        );
        let answer = verified(&net, algorithm);
        assert_eq!(
            verify(&net, &answer, &control),
            Err(VerifyError::Stopped(Stopped))
        );
    }
}

#[test]
fn an_answer_about_a_larger_net_is_rejected() {
    let small = read("vars x rules init x = 0 target x >= 1");
    for init in ["x = 1, z = 0", "x = 0, z = 0"] {
        let large = net("x >= 1 -> z' = z + 1;", init, "z >= 1");
        for algorithm in ALGORITHMS {
            let checked = verify(&small, &verified(&large, algorithm), &Control::new());
            assert!(matches!(checked, Err(VerifyError::Rejected(_))));
        }
    }
}

#[test]
fn a_transfer_with_very_many_predecessors_leaves_the_forward_search_its_turn() {
    let transfer = |most: u32, goal: u32| {
        read(&format!(
            "vars a b c d rules true -> d' = d + a + b + c, a' = 0, b' = 0, c' = 0;
             init a = {most}, b = {most}, c = {most}, d = 0 target d >= {goal}"
        ))
    };
    for (most, goal) in [(400, 1000), (1_000_000_000, 3_000_000_000)] {
        let answer = verified(&transfer(most, goal), Algorithm::Bidirectional);
        assert!(matches!(answer, Answer::Unsafe(trace) if trace.rules() == [0]));
    }
    // Here the backward search pauses many times, and must leave out no predecessor.
    assert!(!is_safe(&transfer(10, 30)) && is_safe(&transfer(10, 31)));
}
