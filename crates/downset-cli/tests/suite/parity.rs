//! `downset parity`.

use std::fs::read_to_string;

use crate::support::{BACKENDS, Folder, downset};

const GAME: &str = "parity 30;\nstart 10;\n10 0 0 20,30 \"a\";\n20 1 1 10,20;\n30 2 1 10;\n";
const SUMMARY: &str = "SOLVED\nvertices: 3\nedges: 5\nwon by Even: 2\nwon by Odd: 1\nstart vertex 10 is won by Even\n";
const SOLUTION: &str = "paritysol 30;\n10 0 30;\n20 1 20;\n30 0;\n";

/// An automaton with one state, the input 0 and the output 1.
fn automaton(acceptance: &str, edges: &str) -> String {
    format!(
        "HOA: v1\nStart: 0\nAP: 2 \"i\" \"o\"\ncontrollable-AP: 1\n{acceptance}\n--BODY--\nState: 0\n{edges}\n--END--\n"
    )
}

/// A game that the plain mode cannot finish.
fn hard_game(vertices: u32) -> String {
    let mut rng = fastrand::Rng::with_seed(1);
    let line = |v| {
        format!(
            "{v} {v} {} {},{};\n",
            rng.u8(..2),
            rng.u32(..vertices),
            (v + 1) % vertices
        )
    };
    (0..vertices).map(line).collect()
}

#[test]
fn a_game_gets_a_summary_and_a_solution() {
    let folder = Folder::new();
    let (game, solution) = (folder.file("game.pg", GAME), folder.path("game.sol"));
    assert_eq!(downset(&["parity", &game]).run().success(), SUMMARY);
    let verified = downset(&["parity", &game, "--verify", "--solution", &solution]).run();
    assert_eq!(verified.success(), format!("{SUMMARY}verified\n"));
    assert_eq!(read_to_string(&solution).unwrap(), SOLUTION);
    assert_eq!(
        downset(&["parity", &game, "--check", &solution])
            .run()
            .success(),
        "VALID\n"
    );
}

#[test]
fn all_backends_find_the_same_solution_and_all_modes_the_same_regions() {
    let mut rng = fastrand::Rng::with_seed(4);
    let without_loops = |round: u32| {
        let n = 4 + round % 15;
        let line = |v| {
            let [a, b] = [(); 2].map(|()| (v + rng.u32(1..n)) % n);
            format!("{v} {} {} {a},{b};\n", rng.u8(..9), rng.u8(..2))
        };
        (0..n).map(line).collect()
    };
    let games = (0..60).map(without_loops).chain([hard_game(24)]);
    for game in games {
        let run = |mode, backend| {
            let flags = ["--mode", mode, "--backend", backend];
            let call = downset(&["parity", "-", "--verify", "--solution", "-"]);
            call.args(&flags).stdin(&game).run().success()
        };
        let summaries = ["layered", "capped", "plain"].map(|mode| {
            let expected = run(mode, BACKENDS[0]);
            for backend in &BACKENDS[1..] {
                assert_eq!(run(mode, backend), expected, "{mode} on {backend}");
            }
            expected.split_once("paritysol").unwrap().0.to_owned()
        });
        assert!(summaries.iter().all(|summary| *summary == summaries[0]));
    }
}

#[test]
fn a_wrong_solution_is_invalid_and_a_broken_one_is_refused() {
    let folder = Folder::new();
    let game = folder.file("game.pg", "0 0 1 0,1; 1 1 1 1;");
    let check = |solution| {
        downset(&["parity", &game, "--check", "-"])
            .stdin(solution)
            .run()
    };
    let wrong = check("0 0; 1 1 1;");
    let expected = "INVALID\na region is not closed: Odd moves from vertex 0 to vertex 1, which has the other winner\n";
    assert_eq!((wrong.status, wrong.stdout.as_str()), (1, expected));
    assert!(
        check("0 1 1;\n1 1")
            .refusal()
            .contains("standard input: line 2")
    );
}

#[test]
fn an_automaton_gets_a_verdict() {
    let run = |edges| {
        downset(&["parity", "-"])
            .stdin(automaton("Acceptance: 1 Inf(0)", edges))
            .run()
    };
    assert_eq!(run("[1] 0 {0} [!1] 0").success(), "REALIZABLE\n");
    let lost = run("[0] 0 {0} [!0] 0");
    assert_eq!((lost.status, lost.stdout.as_str()), (1, "UNREALIZABLE\n"));
    assert!(
        run("[0] 0 {0} [1] 0")
            .refusal()
            .contains("line 8, column 11: nondeterminism")
    );
}

#[test]
fn aborted_automata_are_passed_over() {
    let text =
        "--ABORT--\nHOA: v1 --ABORT--\n".repeat(50_000) + &automaton("Acceptance: 0 t", "[t] 0");
    assert_eq!(
        downset(&["parity", "-"]).stdin(text).run().success(),
        "REALIZABLE\n"
    );
}

#[test]
fn a_name_that_contradicts_the_formula_is_reported() {
    let text = automaton("acc-name: parity max even 1\nAcceptance: 1 f", "[t] 0 {0}");
    let outcome = downset(&["parity", "-"]).stdin(text).run();
    assert_eq!(
        (outcome.status, outcome.stdout.as_str()),
        (1, "UNREALIZABLE\n")
    );
    assert!(outcome.stderr.contains("warning: standard input: line 5"));
}

#[test]
fn the_solution_of_an_automaton_fits_the_exported_game() {
    let folder = Folder::new();
    let (game, solution) = (folder.path("game.pg"), folder.path("game.sol"));
    let text = automaton("Acceptance: 1 Inf(0)", "[0&1 | !0&!1] 0 {0} [0&!1] 0");
    let call = downset(&["parity", "-", "--export", &game, "--solution", &solution]);
    assert_eq!(call.stdin(text).run().success(), "REALIZABLE\n");
    assert_eq!(
        downset(&["parity", &game, "--check", &solution])
            .run()
            .success(),
        "VALID\n"
    );
}

#[test]
fn files_read_alike_however_they_were_saved() {
    let hoa = format!("/* é */\n{}", automaton("Acceptance: 0 t", "[t] 0"));
    for (text, expected) in [(GAME.replace("\"a", "\"é"), SUMMARY), (hoa, "REALIZABLE\n")] {
        let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        let utf16 = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let latin1 = text.chars().map(|c| c as u8).collect();
        for bytes in [utf16, latin1, windows.into_bytes()] {
            assert_eq!(
                downset(&["parity", "-"]).stdin(bytes).run().success(),
                expected
            );
        }
    }
}

#[test]
fn a_cut_off_game_is_refused_and_leaves_the_old_solution() {
    let folder = Folder::new();
    let (game, solution) = (
        folder.file("cut.pg", &GAME[..GAME.len() - 11]),
        folder.file("old.sol", "old"),
    );
    let message = downset(&["parity", &game, "--solution", &solution])
        .run()
        .refusal();
    assert!(
        message.ends_with("cut.pg: line 3, column 11: successor 30 of vertex 10 is not defined\n"),
        "{message}"
    );
    assert_eq!(read_to_string(&solution).unwrap(), "old");
}

#[test]
fn a_claim_in_the_header_takes_no_memory() {
    let outcome = downset(&["parity", "-", "--memory", "20M"])
        .stdin("parity 4000000000;\n0 0 0 0;")
        .run();
    assert_eq!(
        (outcome.status, outcome.stdout.lines().next()),
        (0, Some("SOLVED"))
    );
}

#[test]
fn a_timeout_gives_unknown_in_the_solver_and_in_the_reader() {
    // Each input picks one of two edges, so the environment has 2^40 different choices.
    let one_hot =
        |on| (0..80).map(move |o| format!("&{}{}", if o == on { "" } else { "!" }, 40 + o));
    let edge = |e: usize| {
        format!(
            "[{}{}{}] {e}\n",
            ["!", ""][e % 2],
            e / 2,
            one_hot(e).collect::<String>()
        )
    };
    let hard_labels = format!(
        "HOA: v1 Start: 0 AP: 120 {} controllable-AP: {} Acceptance: 0 t --BODY-- State: 0 {} {} --END--",
        "\"p\" ".repeat(120),
        (40..120).map(|o| format!("{o} ")).collect::<String>(),
        (0..80).map(edge).collect::<String>(),
        (1..80)
            .map(|state| format!("State: {state} "))
            .collect::<String>(),
    );
    for text in [hard_game(2000), hard_labels] {
        let outcome = downset(&["parity", "-", "--mode", "plain", "--timeout", "0.1"])
            .stdin(text)
            .run();
        assert_eq!((outcome.status, outcome.stdout.as_str()), (3, "UNKNOWN\n"));
    }
}

#[test]
fn the_examples_have_the_answers_of_the_manual() {
    for (name, answer) in [
        ("small.pg", "won by Even: 5\n"),
        ("arbiter.ehoa", "REALIZABLE\n"),
        ("oracle.ehoa", "UNREALIZABLE\n"),
    ] {
        let path = format!(
            "{}/../../examples/parity/{name}",
            env!("CARGO_MANIFEST_DIR")
        );
        let outcome = downset(&["parity", &path, "--verify"]).run();
        let lines: Vec<_> = outcome.stdout.split_inclusive('\n').collect();
        assert!(
            lines.contains(&answer) && lines.contains(&"verified\n"),
            "{name}: {outcome:?}"
        );
    }
}

#[test]
fn an_automaton_gets_a_controller_in_each_format() {
    let copy = automaton("Acceptance: 1 Inf(0)", "[0 & 1 | !0 & !1] 0 {0}");
    let call = |text: &str, args: &[&str]| downset(&["parity", "-"]).args(args).stdin(text).run();
    let circuit = "aag 1 1 0 1 0\n2\n2\ni0 i\no0 o\n";
    let printed = call(&copy, &["--aiger", "--verify"]).success();
    assert_eq!(printed, format!("REALIZABLE\n{circuit}"));
    let folder = Folder::new();
    let path = folder.path("copy.aag");
    let written = call(&copy, &["-O", &path, "--verify"]).success();
    assert_eq!(written, "REALIZABLE\nverified\n");
    assert_eq!(read_to_string(&path).unwrap(), circuit);
    assert!(
        call(&copy, &["--dot"])
            .success()
            .contains("[label=\"!i / !o\"]")
    );
    // The machine is an automaton again, and has the same controller.
    let machine = call(&copy, &["--hoa", "--hide-status"]).success();
    assert_eq!(
        call(&machine, &["--aiger", "--hide-status"]).success(),
        circuit
    );

    let odd_names = copy.replace("\"i\" \"o\"", "\"a\\\"\nb\" \"\"");
    assert!(
        call(&odd_names, &["--aiger"])
            .success()
            .ends_with("i0 a\"\\nb\no0 p1\n")
    );
    let lost = call(
        &automaton("Acceptance: 1 Inf(0)", "[0] 0 {0}"),
        &["--aiger"],
    );
    assert_eq!((lost.status, &*lost.stdout), (1, "UNREALIZABLE\n"));
    assert!(call(GAME, &["--aiger"]).refusal().contains("--solution"));
}

#[test]
fn a_time_limit_that_strikes_while_shrinking_gives_a_controller_and_its_files() {
    // A random table, on which shrinking spends a long time in single operations.
    let mut rng = fastrand::Rng::with_seed(1);
    let names = String::from_iter((0..12).map(|index| format!(" \"p{index}\"")));
    let mut text = format!(
        "HOA: v1 Start: 0 AP: 12{names} controllable-AP: 2 3 4 5 6 7 8 9 10 11 Acceptance: 0 t --BODY--"
    );
    for state in 0..100 {
        text += &format!("\nState: {state}");
        for inputs in 0..4 {
            let letter = rng.usize(..1024) << 2 | inputs;
            let literal = |bit: usize| format!("{}{bit}", ["!", ""][letter >> bit & 1]);
            let label = Vec::from_iter((0..12).map(literal)).join("&");
            text += &format!(" [{label}] {}", rng.usize(..100));
        }
    }
    let folder = Folder::new();
    let endless = ["--aiger", "--effort", "100000", "--timeout", "3"];
    let call = downset(&["parity", "-", "--solution", &folder.path("a.sol")]).args(&endless);
    let printed = call.stdin(text + " --END--").run().success();
    assert!(printed.starts_with("REALIZABLE\naag "));
    assert_eq!(folder.names(), ["a.sol"]);
}
