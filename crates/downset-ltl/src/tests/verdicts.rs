//! The whole solver: every verdict has a proof, and the dual game has the other one.

use downset_fuzz::rounds;
use downset_list::List;
use fastrand::Rng;

use super::random::{assume_guarantee, specification};
use super::{describe, one_thread, read};
use crate::{
    Algorithm, Control, Options, Semantics, Solution, Specification, is_realizable, solve,
};

/// Formulas that once had a wrong verdict, their signals, and whether they are realizable.
pub const FAULTS: [(&str, &str, bool); 3] = [
    (
        "(F(a & X!b) & GF(!a & X!a) & G(!a -> F(b & Xa))) -> G(y <-> Xa)",
        ".inputs a b\n.outputs y",
        false,
    ),
    (
        "F(a & X!b) & GF(!a & X!a) & G(!a -> F(b & Xa))
         & !(G(b -> y) & GF!y & G(y -> X!y)) & G[0:3]!w & Fw",
        ".inputs y\n.outputs a b w",
        true,
    ),
    (
        "(o xor i) & X(X(GFo & (FGi | o)) & X(FGi & (GFo | !o)) & GFo)",
        ".inputs i\n.outputs o",
        false,
    ),
];

/// The environment's problem: realizable exactly if `spec` is not.
pub fn dual(spec: &Specification) -> Specification {
    let mut formulas = spec.formulas().clone();
    let negation = formulas.not(spec.formula());
    let semantics = match spec.semantics() {
        Semantics::Mealy => Semantics::Moore,
        Semantics::Moore => Semantics::Mealy,
    };
    let (inputs, outputs) = (spec.outputs().to_vec(), spec.inputs().to_vec());
    Specification::new(formulas, negation, inputs, outputs, semantics).unwrap()
}

fn proven(spec: &Specification, options: &Options) -> bool {
    let control = Control::new();
    let solution = solve::<List>(spec, options, &control).unwrap();
    assert!(
        solution.verify(spec, &control).unwrap(),
        "{}",
        describe(spec)
    );
    matches!(solution, Solution::Realizable(_))
}

/// Whether `spec` is realizable. The verifier vouches for that, and shares nothing with the games.
pub fn proven_verdict(spec: &Specification) -> bool {
    proven(spec, &one_thread())
}

#[test]
fn formulas_that_were_once_decided_wrongly() {
    for (formula, signals, realizable) in FAULTS {
        assert_eq!(
            proven_verdict(&read(formula, signals)),
            realizable,
            "{formula}"
        );
    }
}

#[test]
fn assume_guarantee_formulas_agree_with_their_duals() {
    let (mut rng, mut realizable) = (Rng::with_seed(6), 0);
    for _ in 0..rounds(400) {
        let spec = assume_guarantee(&mut rng);
        let verdict = proven_verdict(&spec);
        assert_ne!(verdict, proven_verdict(&dual(&spec)), "{}", describe(&spec));
        realizable += usize::from(verdict);
    }
    assert!(
        (rounds(400) / 4..rounds(400) * 4 / 5).contains(&realizable),
        "{realizable}"
    );
}

#[test]
fn both_algorithms_agree_on_one_thread_and_on_two() {
    let (mut rng, mut realizable) = (Rng::with_seed(2), 0);
    for round in 0..rounds(200) {
        let spec = specification(&mut rng, 3);
        let options = |algorithm| Options {
            algorithm,
            parallel: round % 2 == 0,
            ..one_thread()
        };
        let [forward, plain] =
            [Algorithm::Forward, Algorithm::Plain].map(|a| proven(&spec, &options(a)));
        let bare = is_realizable::<List>(&spec, &options(Algorithm::Forward), &Control::new());
        assert_eq!([forward, bare.unwrap()], [plain; 2], "{}", describe(&spec));
        realizable += usize::from(plain);
    }
    assert!((rounds(200) / 4..rounds(200) * 3 / 4).contains(&realizable));
}

#[test]
fn a_run_on_one_thread_repeats_exactly() {
    // Several games win this, with different circuits, and each needs many slices.
    let clients = 0..5;
    let mut conjuncts: Vec<_> = clients
        .clone()
        .map(|i| format!("G(r{i} -> F g{i}) & (!g{i} W r{i}) & G(g{i} -> X(!g{i} W r{i}))"))
        .collect();
    conjuncts.extend(clients.flat_map(|i| (0..i).map(move |j| format!("G!(g{i} & g{j})"))));
    let formula = format!("GF !r0 & GF r1 -> {}", conjuncts.join(" & "));
    let spec = read(&formula, ".inputs r0 r1 r2 r3 r4");
    let run = |control: &Control| solve::<List>(&spec, &one_thread(), control).unwrap();
    // A listener that dawdles would shift slices of time.
    let slow =
        Control::new().with_progress(|_| std::thread::sleep(std::time::Duration::from_millis(50)));
    assert_eq!(run(&Control::new()), run(&slow));
}
