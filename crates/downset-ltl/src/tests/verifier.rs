//! The verifier on circuits that no solver made, most of which are wrong.

use downset_circuit::Builder;
use downset_fuzz::rounds;
use downset_list::List;
use fastrand::Rng;

use super::random::{Letter, assume_guarantee, fill, formula, specification, specify};
use super::{Converted, describe, one_thread};
use crate::verify::{Tuning, search};
use crate::{Circuit, Control, Options, Semantics, Solution, Specification};
use crate::{counter_strategy, solve, synthesize};

/// A circuit with two inputs and two outputs, and up to three latches. Some just remember a signal.
fn random_circuit(rng: &mut Rng, inputs: &[String], outputs: &[String], moore: bool) -> Circuit {
    let latches = rng.usize(..4);
    let mut builder = Builder::new(&inputs.into(), &outputs.into(), latches);
    let state: Vec<_> = (0..latches).map(|i| builder.latch(i)).chain([0]).collect();
    let all = [&state[..], &[builder.input(0), builder.input(1)]].concat();
    let mut function = |leaves: &[usize]| {
        let [select, low, high] =
            [(); 3].map(|()| leaves[rng.usize(..leaves.len())] ^ rng.usize(..2));
        builder.choose(select, low, high)
    };
    let values = [(); 2].map(|()| function(if moore { &state } else { &all }));
    let everything = [&all[..], &values].concat();
    let mut next: Vec<_> = (0..latches).map(|_| function(&everything)).collect();
    for next in &mut next {
        if rng.u8(..3) == 0 {
            *next = everything[everything.len() - 1 - rng.usize(..4)];
        }
    }
    builder.circuit.latches = next;
    builder.circuit.outputs = values.into();
    Circuit(builder.circuit)
}

/// The states of `circuit` and their edges. Its inputs are the signals from `first_input` on.
fn simulate(Circuit(circuit): &Circuit, first_input: usize) -> Vec<Vec<(Letter, usize)>> {
    let edge = |state: usize, inputs: usize| {
        let bits = |number: usize, count| (0..count).map(move |i| number >> i & 1 == 1);
        let mut nodes: Vec<_> = bits(inputs << 1, 3)
            .chain(bits(state, circuit.latches()))
            .collect();
        let value = |nodes: &[bool], literal: usize| nodes[literal / 2] ^ (literal % 2 == 1);
        for &[a, b] in &circuit.gates {
            nodes.push(value(&nodes, a) && value(&nodes, b));
        }
        let [x, y] = [0, 1].map(|i| value(&nodes, circuit.outputs[i]));
        let mut letter = [nodes[1], nodes[2], x, y];
        letter.rotate_left(first_input);
        let next = circuit.latches.iter().enumerate();
        (
            letter,
            next.map(|(i, &l)| usize::from(value(&nodes, l)) << i).sum(),
        )
    };
    let edges = |state| (0..4).map(|inputs| edge(state, inputs)).collect();
    (0..1 << circuit.latches()).map(edges).collect()
}

#[test]
fn it_agrees_with_an_explicit_product() {
    let (mut rng, control) = (Rng::with_seed(5), Control::new());
    let mut passed = [0; 2];
    for _ in 0..rounds(500) {
        let spec = specification(&mut rng, 4);
        let moore = spec.semantics() == Semantics::Moore;
        let mut converted = Converted::new(&spec);
        let [positive, negative] = converted.automata();

        let controller = random_circuit(&mut rng, spec.inputs(), spec.outputs(), moore);
        let right = !converted.accepts(&negative, &simulate(&controller, 0));
        let found = controller.verify(&spec, &control).unwrap();
        assert_eq!(found, right, "{}\n{controller}", describe(&spec));
        passed[0] += usize::from(right);

        let adversary = random_circuit(&mut rng, spec.outputs(), spec.inputs(), !moore);
        let right = !converted.accepts(&positive, &simulate(&adversary, 2));
        let found = adversary.refutes(&spec, &control).unwrap();
        assert_eq!(found, right, "{}\n{adversary}", describe(&spec));
        passed[1] += usize::from(right);
    }
    let both_ways = rounds(500) / 20..rounds(500) * 3 / 4;
    assert!(passed.iter().all(|n| both_ways.contains(n)), "{passed:?}");
}

/// The backward search alone and with the forward one, on whole relations and on their smallest parts.
const TUNINGS: [Tuning; 4] = {
    const fn tuning(cluster_nodes: usize, head_start: u64) -> Tuning {
        Tuning {
            cluster_nodes,
            head_start,
        }
    }
    [
        tuning(0, u64::MAX),
        tuning(0, 0),
        tuning(1 << 20, u64::MAX),
        tuning(1 << 20, 0),
    ]
};

/// Whether some word of `circuit` gives the formula the value `truth`, by an explicit product. The
/// verifier must say the same with each tuning.
fn agreed(spec: &Specification, circuit: &Circuit, truth: bool) -> bool {
    let mut converted = Converted::new(spec);
    let automaton = &converted.automata()[usize::from(!truth)];
    let first_input = if *circuit.0.inputs == *spec.inputs() {
        0
    } else {
        2
    };
    let expected = converted.accepts(automaton, &simulate(circuit, first_input));
    for tuning in TUNINGS {
        let (found, _) = search(&circuit.0, spec, truth, tuning, &Control::new()).unwrap();
        let spec = describe(spec);
        assert_eq!(found, expected, "{spec}, {truth}, {tuning:?}\n{circuit}");
    }
    expected
}

/// Conjunctions of up to `most` of `patterns` on random circuits, which must give both answers.
fn check_conjunctions(seed: u64, patterns: &[&str], most: usize, depth: usize) {
    let (mut rng, mut found) = (Rng::with_seed(seed), 0);
    for _ in 0..rounds(150) {
        let (count, mut shared) = (rng.usize(1..=most), Vec::new());
        let conjunct = |_| {
            let [p, q, r] = [(); 3].map(|()| {
                let depth = rng.usize(..=depth);
                formula(&mut rng, depth, &mut shared)
            });
            format!("({})", fill(rng.choice(patterns).unwrap(), [&p, &q, &r]))
        };
        let text = Vec::from_iter((0..count).map(conjunct)).join(" & ");
        let spec = specify(&mut rng, &text);
        let circuit = random_circuit(&mut rng, spec.inputs(), spec.outputs(), false);
        found += usize::from(agreed(&spec, &circuit, true));
        agreed(&spec, &circuit, false);
    }
    let both_ways = rounds(150) / 10..rounds(150) * 9 / 10;
    assert!(both_ways.contains(&found), "{found}");
}

#[test]
fn streett_pairs_need_no_claims() {
    let patterns = [
        "GF P",
        "FG P",
        "GF P -> GF Q",
        "GF P -> GF Q",
        "G(GF P -> GF Q)",
        "GF P -> (GF Q | !FG R)",
        "FG P | FG Q",
    ];
    check_conjunctions(6, &patterns, 5, 1);
}

#[test]
fn rules_are_read_late_and_kept_to_from_the_start() {
    let patterns = [
        "P | Q",
        "P -> X Q",
        "G(P | Q | R)",
        "G(P -> X Q)",
        "G(P & Q -> X R)",
        "G(X P <-> Q)",
        "F(P & X Q)",
        "GF(P & X Q)",
    ];
    check_conjunctions(7, &patterns, 5, 0);
}

#[test]
fn finite_claims_end_and_recurring_ones_do_not() {
    let patterns = [
        "F(P & F(Q & F R))",
        "(P U Q) U R",
        "(F P) W Q",
        "P V (Q M R)",
        "F P & G(Q -> F P)",
        "F(G P & X F Q)",
        "X(F P <-> (Q U R))",
        "G(F P <-> Q)",
    ];
    check_conjunctions(8, &patterns, 3, 1);
}

#[test]
fn chains_of_next_are_joined() {
    let patterns = [
        "F((P & X(Q & X X R)) & X(R & X X P))",
        "G(X X P | (Q | X(R | X X Q)))",
        "X(P | X X Q) & X(R | X X P)",
        "X(P & X X Q) | X(R & X X P)",
        "G(X X P & X X Q -> X X P & X F R)",
    ];
    check_conjunctions(9, &patterns, 2, 1);
}

#[test]
fn it_tells_which_slips_spoil_a_winning_strategy() {
    let (mut rng, mut outcomes) = (Rng::with_seed(10), [0; 2]);
    for _ in 0..rounds(150) {
        let spec = assume_guarantee(&mut rng);
        let (mut circuit, loss) = match solve::<List>(&spec, &one_thread(), &Control::new()) {
            Ok(Solution::Realizable(circuit)) => (circuit, false),
            Ok(Solution::Unrealizable(circuit)) => (circuit, true),
            Err(error) => panic!("{error}"),
        };
        if circuit.gates() > 0 && circuit.latches() <= 8 {
            assert!(!agreed(&spec, &circuit, loss));
            let gate = rng.usize(..circuit.gates());
            circuit.0.gates[gate][rng.usize(..2)] ^= 1;
            outcomes[usize::from(agreed(&spec, &circuit, loss))] += 1;
        }
    }
    let least = rounds(150) / 20;
    assert!(outcomes.iter().all(|&n| n >= least), "{outcomes:?}");
}

/// The work of proving the solver's controller for `text`, whose one output is `o`.
fn work(text: &str) -> u64 {
    let (spec, control) = (super::read(text, ".outputs o"), Control::new());
    let circuit = synthesize::<List>(&spec, &one_thread(), &control).unwrap();
    let checked = search(
        &circuit.unwrap().0,
        &spec,
        false,
        Tuning::default(),
        &control,
    );
    let (found, work) = checked.unwrap();
    assert!(!found, "{text}");
    work
}

#[test]
fn long_formulas_take_little_work() {
    let all = |n, piece: fn(usize) -> String| Vec::from_iter((0..n).map(piece)).join(" & ");
    let nested =
        |name: &str| (0..12).fold("true".into(), |rest, i| format!("F({name}{i} & {rest})"));
    let chain = |name: &str| (0..30).fold(name.into(), |rest, _| format!("{name} & X({rest})"));
    for left in [
        all(100, |i| format!("GF i{i}")),
        all(25, |i| format!("(F i{i} | G i{})", i + 1)),
        format!("{} & {}", nested("p"), nested("q")),
        format!("F(({}) & ({}))", chain("p"), chain("q")),
    ] {
        // A million steps take about a tenth of a second.
        let work = work(&format!("({left}) <-> GF o"));
        assert!(work < 1_000_000, "{work} steps for {left}");
    }
}

#[test]
fn a_counter_strategy_must_keep_to_the_turn_order() {
    let (control, signals) = (Control::new(), ".inputs i\n.outputs o");
    let mealy = super::read("G(i <-> o)", signals);
    let moore = mealy.clone().with_semantics(Semantics::Moore);
    let find = |spec| counter_strategy::<List>(spec, &Options::default(), &control).unwrap();
    assert_eq!(find(&mealy), None);
    let negation = find(&moore).unwrap();
    assert!(negation.to_string().ends_with("i0 o\no0 i\n"));
    assert_eq!(
        [&moore, &mealy].map(|spec| negation.refutes(spec, &control).unwrap()),
        [true, false]
    );
    assert!(!negation.verify(&moore, &control).unwrap());
}

#[test]
fn a_circuit_fails_what_it_does_not_satisfy() {
    let read = |text| super::read(text, ".inputs i\n.outputs o");
    let control = Control::new();
    let make = |text| {
        synthesize::<List>(&read(text), &Options::default(), &control)
            .unwrap()
            .unwrap()
    };
    let (copy, delay) = (make("G(o <-> i)"), make("!o & G(X o <-> i)"));
    for (text, holds) in [
        ("G(i -> F o)", [true, true]),
        ("GF i <-> GF o", [true, true]),
        ("G(i -> X o)", [false, true]),
        ("G(o -> i)", [true, false]),
        ("GF o", [false, false]),
        ("(GF i & GF !i) -> FG o", [false, false]),
        ("(GF i & G(i -> X !i)) -> (GF o & GF !o)", [true, true]),
    ] {
        assert_eq!(
            [&copy, &delay].map(|c| c.verify(&read(text), &control).unwrap()),
            holds,
            "{text}"
        );
    }
    let moore = read("G(i -> F o)").with_semantics(Semantics::Moore);
    assert_eq!(
        [&copy, &delay].map(|c| c.verify(&moore, &control).unwrap()),
        [false, true]
    );
    let renamed = super::read("true", ".inputs i\n.outputs p");
    assert!(!copy.verify(&renamed, &control).unwrap());
}

#[test]
fn deep_formulas_fit_on_the_stack() {
    let (signals, control) = (".inputs i\n.outputs o", Control::new());
    let high = synthesize::<List>(&super::read("G o", signals), &one_thread(), &control);
    let high = high.unwrap().unwrap();
    for (opening, depth) in [("(i | X o & ", 10_000), ("G(i | X ", 300)] {
        let text = format!("{}o{}", opening.repeat(depth), ")".repeat(depth));
        assert!(high.verify(&super::read(&text, signals), &control).unwrap());
    }
}
