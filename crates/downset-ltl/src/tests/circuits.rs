//! Shrinking, from the specification on. The circuits' own crate tests each pass alone.

use std::time::Instant;

use downset_fuzz::rounds;
use downset_list::List;
use fastrand::Rng;

use super::random::{assume_guarantee, specification};
use super::{describe, one_thread, read};
use crate::{Control, Options, Solution, Specification, solve};

fn shrinking() -> Options {
    Options {
        parallel: false,
        ..Options::default()
    }
}

/// The verified solution, and its latches plus gates.
fn solved(spec: &Specification, options: &Options, control: &Control) -> (Solution, usize) {
    let solution = solve::<List>(spec, options, control).unwrap();
    let right = solution.verify(spec, &Control::new()).unwrap();
    assert!(right, "{}", describe(spec));
    let (Solution::Realizable(circuit) | Solution::Unrealizable(circuit)) = &solution;
    let size = circuit.latches() + circuit.gates();
    (solution, size)
}

fn arbiter() -> Specification {
    let formula = "G(r -> F g) & G(s -> F h) & G!(g & h) & (!g W r) & (!h W s)";
    read(formula, ".inputs r s")
}

#[test]
fn shrunk_circuits_of_both_players_are_right_and_never_larger() {
    let (mut rng, mut sizes) = (Rng::with_seed(9), [0; 2]);
    for round in 0..rounds(60) {
        let spec = match round % 2 {
            0 => specification(&mut rng, 3),
            _ => assume_guarantee(&mut rng),
        };
        let [first, shrunk] =
            [one_thread(), shrinking()].map(|o| solved(&spec, &o, &Control::new()).1);
        assert!(shrunk <= first, "{}", describe(&spec));
        sizes = [sizes[0] + first, sizes[1] + shrunk];
    }
    assert!(sizes[1] < sizes[0] * 2 / 3, "{sizes:?}");
}

#[test]
fn simple_specifications_get_their_least_circuits() {
    for (formula, least) in [
        ("G(X o <-> a)", 1),
        ("G(o <-> (a xor b))", 3),
        // What follows a broken assumption is free.
        ("G !(a & b) -> G(o <-> (a & !b))", 0),
        // Two parts share the latch.
        ("G(X o <-> a) & G(X p <-> a)", 1),
    ] {
        let spec = read(formula, ".inputs a b");
        assert_eq!(
            solved(&spec, &shrinking(), &Control::new()).1,
            least,
            "{formula}"
        );
    }
}

#[test]
fn shrinking_repeats_exactly() {
    let run = || solved(&arbiter(), &shrinking(), &Control::new());
    assert_eq!(run(), run());
}

#[test]
fn a_deadline_that_strikes_after_solving_leaves_a_circuit() {
    let run = |options: &Options| solved(&arbiter(), options, &Control::new());
    let late = Options {
        shrink_until: Some(Instant::now()),
        ..shrinking()
    };
    assert_eq!(run(&late), run(&one_thread()));
    assert!(run(&shrinking()).1 < run(&late).1);

    // This listener is so slow that every report is due, and it stops the first of shrinking.
    let stop = Control::new();
    let control = stop.clone().with_progress({
        let stop = stop.clone();
        move |line| match line.starts_with("shrinking") {
            true => stop.stop(),
            false => std::thread::sleep(std::time::Duration::from_millis(110)),
        }
    });
    solved(
        &read("G(o <-> (a xor b))", ".outputs o"),
        &shrinking(),
        &control,
    );
    assert!(stop.check().is_err());
}

#[test]
fn parts_share_latches_whatever_their_polarities() {
    for (formula, least) in [
        ("!o & !p & G(X o <-> a) & G(X p <-> a)", 1),
        ("G(X o <-> a) & G(X p <-> !a) & G(X q <-> a)", 1),
        ("G(X o <-> a) & G(X X p <-> a)", 2),
        (
            "G(X o <-> a) & G(X q <-> b) & G(X p <-> a) & G(X r <-> b)",
            2,
        ),
    ] {
        let spec = read(formula, ".inputs a b");
        let (_, size) = solved(&spec, &shrinking(), &Control::new());
        assert_eq!(size, least, "{formula}");
    }
}

#[test]
fn an_output_may_read_other_outputs() {
    // A short chain is found by shrinking, and a long one already for the first circuit.
    for (links, options) in [(12, shrinking()), (60, one_thread())] {
        for ends in ["true".to_owned(), format!("(o{links} <-> i{links})")] {
            let link = |n: usize| format!("(o{n} <-> (o{} xor i{n}))", n + 1);
            let chain = Vec::from_iter((0..links).map(link)).join(" & ");
            let spec = read(&format!("G({chain} & {ends})"), ".inputs /^i/");
            let (_, size) = solved(&spec, &options, &Control::new());
            assert!(size <= 3 * links, "{size} gates for {links} links, {ends}");
        }
    }
}

#[test]
fn an_adder_grows_in_proportion_to_its_width() {
    let bit = |n: usize| {
        let carry = format!("c{} <-> (a{n} & b{n} | c{n} & (a{n} | b{n}))", n + 1);
        format!("({carry}) & (s{n} <-> (a{n} xor b{n} xor c{n}))")
    };
    let bits = Vec::from_iter((0..32).map(bit)).join(" & ");
    let spec = read(&format!("G({bits} & !c0)"), ".inputs /^[ab]/");
    let (_, size) = solved(&spec, &one_thread(), &Control::new());
    assert!(size <= 16 * 32, "{size}");
}
