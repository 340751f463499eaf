//! Extended HOA: syntax, meaning and refusals.

use downset_parity::{
    Automaton, Control, Controller, ControllerOptions, Game, Mode, Player, ReadError,
};

use crate::solved;

/// An automaton in which proposition 0 is the input and 1 the output.
fn automaton(headers: &str, body: &str) -> String {
    format!(
        "HOA: v1\nStart: 0\nAP: 2 \"i\" \"o\"\ncontrollable-AP: 1\n{headers}\n--BODY--\n{body}\n--END--\n"
    )
}

const BUCHI: &str = "Acceptance: 1 Inf(0)";

/// Whether the automaton is realizable, and the warnings.
fn decide(text: &str) -> (bool, Vec<String>) {
    let (game, warnings) =
        Game::from_hoa(text, &Control::new()).unwrap_or_else(|error| panic!("{error}"));
    let winner = solved(&game, Mode::Layered).winner(game.start().unwrap());
    (
        winner == Player::Even,
        warnings.iter().map(ToString::to_string).collect(),
    )
}

fn realizable(headers: &str, body: &str) -> bool {
    let (verdict, warnings) = decide(&automaton(headers, body));
    assert_eq!(warnings, [""; 0]);
    verdict
}

#[track_caller]
fn assert_refused(text: &str, line: usize, cause: &str) {
    let Err(ReadError::Parse(error)) = Game::from_hoa(text, &Control::new()) else {
        panic!("not refused: {text}");
    };
    assert!(
        error.line() == line && error.message().contains(cause),
        "{error}"
    );
}

#[test]
fn the_controller_sees_the_inputs_before_it_answers() {
    assert!(realizable(
        BUCHI,
        "State: 0 [0&1 | !0&!1] 0 {0} [0&!1 | !0&1] 0"
    ));
    assert!(!realizable(BUCHI, "State: 0 [0] 0 {0} [!0] 0"));
}

#[test]
fn a_missing_edge_rejects() {
    assert!(realizable("Acceptance: 0 t", "State: 0 [1] 0"));
    assert!(!realizable("Acceptance: 0 t", "State: 0 [0] 0"));
    assert!(!realizable("Acceptance: 0 t", "State: 0 [t] 1 State: 1"));
}

#[test]
fn the_formula_rules_over_its_name() {
    let text = automaton(
        "acc-name: parity max even 1\nAcceptance: 1 f",
        "State: 0 [t] 0 {0}",
    );
    let warning = "line 5, column 1: the name `parity max even 1` contradicts the `Acceptance:` formula; the formula counts";
    assert_eq!(decide(&text), (false, vec![warning.to_owned()]));
    for name in [
        "parity max even 20890720927748",
        "parity max odd 1",
        "co-Buchi",
        "none",
    ] {
        let (verdict, warnings) = decide(&automaton(
            &format!("acc-name: {name} {BUCHI}"),
            "State: 0 [t] 0 {0}",
        ));
        assert_eq!((verdict, warnings.len()), (true, 1), "{name}");
    }
}

#[test]
fn the_maximum_of_no_colours_is_odd() {
    assert!(realizable(
        "acc-name: parity max odd 2 Acceptance: 2 Inf(1) | Fin(0)",
        "State: 0 [t] 0"
    ));
    assert!(!realizable(
        "acc-name: parity max even 2 Acceptance: 2 Fin(1) & Inf(0)",
        "State: 0 [t] 0"
    ));
}

#[test]
fn every_spelling_of_a_parity_condition_is_read() {
    // Each formula comes with its truth table: bit m says whether a loop in the sets m accepts.
    for (formula, table) in [
        ("t", 0xff),
        ("f", 0),
        ("Inf(0)", 0xaa),
        ("Fin(0)", 0x55),
        ("Inf(!0)", 0x55),
        ("Fin(!0) & Inf(1)", 0x88),
        ("(Fin(0) & Inf(1))", 0x44),
        ("Fin(0) | Inf(1)", 0xdd),
        ("Inf(0) | Inf(1) | Inf(2)", 0xfe),
        ("Inf(0) | Fin(0)", 0xff),
        ("Inf(0) & Fin(1) | Inf(2)", 0xf2),
        ("Inf(2) | Fin(2) & Fin(1) & Inf(0) & t", 0xf2),
        ("(Inf(2) | Fin(1)) & (Inf(2) | Inf(0))", 0xf2),
        ("Inf(0) & Inf(1) | Inf(0) & Fin(1)", 0xaa),
    ] {
        for (m, sets) in ["", "0", "1", "0 1", "2", "0 2", "1 2", "0 1 2"]
            .into_iter()
            .enumerate()
        {
            for body in [
                format!("State: 0 [t] 0 {{{sets}}}"),
                format!("State: 0 {{{sets}}} [t] 0"),
            ] {
                let verdict = realizable(&format!("Acceptance: 3 {formula}"), &body);
                assert_eq!(verdict, table >> m & 1 == 1, "{formula} on {body}");
            }
        }
    }
    assert!(!realizable(
        "Acceptance: 2 Fin(0) & Inf(1)",
        "State: 0 {0} [t] 0 {1}"
    ));
}

#[test]
fn labels_have_aliases_and_precedence() {
    let allows = |label| {
        realizable(
            "Alias: @i 0 Alias: @not-i !@i Acceptance: 0 t",
            &format!("State: 0 [{label}] 0"),
        )
    };
    assert!(
        allows("@i | @not-i")
            && allows("0 & f | 1")
            && allows("!!1")
            && allows("!(!(1))")
            && allows("!f & t")
    );
    assert!(
        !allows("@not-i") && !allows("0 & (f | 1)") && !allows("!1 & 1") && !allows("!(0 | 1)")
    );
}

#[test]
fn implicit_and_state_labels() {
    // Positions 2 and 3 have the output set, and positions 1 and 3 the input.
    assert!(realizable(BUCHI, "State: 0 0 0 0 {0} 0 {0}"));
    assert!(!realizable(BUCHI, "State: 0 0 0 {0} 0 0 {0}"));
    assert!(realizable(BUCHI, "State: [1] 0 {0} 0"));
    assert!(!realizable(BUCHI, "State: [0] 0 {0} 0"));
}

#[test]
fn comments_strings_and_unknown_headers_are_skipped() {
    let headers = format!(
        "/* a /* nested */ --BODY-- */ tool: \"a \\\"é\\\\\" \"1\" x-y: 3 t z properties: a properties: b {BUCHI}"
    );
    assert!(realizable(
        &headers,
        "State: 0 \"[\" [1 /* ] */ ] /**/ 0 { /**/ 0 } [!1 /* ] */ ] 0"
    ));
}

#[test]
fn states_may_be_sparse_and_claims_allocate_nothing() {
    let text = automaton(
        "States: 4000000001 Acceptance: 4000000000 Inf(3999999999)",
        "State: 4000000000 [t] 0 State: 0 [t] 4000000000 {3999999999}",
    );
    let (game, _) = Game::from_hoa(&text, &Control::new()).unwrap();
    assert_eq!((game.id(1), decide(&text).0), (4_000_000_000, true));
}

#[test]
fn an_aborted_automaton_is_discarded() {
    let whole = automaton(BUCHI, "State: 0 [t] 0 {0}");
    assert!(decide(&format!("HOA: v1 States: 9 --ABORT--\n{whole}")).0);
    assert!(decide(&format!("{whole} HOA: v1 name: x --ABORT--")).0);
    assert_refused(&whole.replace("--END--", "--ABORT--"), 8, "aborted");
    // Nothing in it counts, but a string or a comment aborts nothing.
    let faulty = automaton(BUCHI, "State: 0 [t] 0 {0} [t] 7 State: 0");
    assert!(decide(&(faulty.replace("--END--", "--ABORT--") + &whole)).0);
    let quoted = format!("name: \"--ABORT--\" x--ABORT--: t /* --ABORT-- */ {BUCHI}");
    assert!(realizable(&quoted, "State: 0 [t] 0 {0}"));
    // An automaton that is cut off does not go with the next one.
    let cut = whole.replace("--END--", "HOA: v1 --ABORT--");
    assert_refused(&(cut + &whole), 8, "found `HOA:`");
}

/// Each of these would take minutes if the time were quadratic.
#[test]
fn long_files_are_read_in_linear_time() {
    let (n, whole) = (50_000, automaton(BUCHI, "State: 0 [t] 0 {0}"));
    assert!(decide(&("HOA: v1 States: --ABORT--\n--ABORT--\n".repeat(n) + &whole)).0);
    let misspelt = automaton(&("start: 0\n".repeat(n) + BUCHI), "State: 0 [t] 0 {0}");
    assert_eq!(decide(&misspelt).1.len(), 21);
    let sets: String = (1..n).map(|set| format!("{set} ")).collect();
    let complements: String = (1..n).map(|set| format!("| Inf(!{set})")).collect();
    let body = format!("State: 0 {{{sets}}} {}", "[t] 0 {0} ".repeat(n));
    assert!(!realizable(
        &format!("Acceptance: {n} Inf(!0) {complements}"),
        &body
    ));
}

#[test]
fn complements_count_the_sets_of_the_state_and_of_the_edge() {
    let list = |sets: u8| {
        (0..3)
            .filter(|set| sets >> set & 1 == 1)
            .map(|set| format!("{set} {set} "))
            .collect::<String>()
    };
    for (state, edge) in (0..64).map(|both| (both / 8, both % 8)) {
        let body = format!("State: 0 {{{}}} [t] 0 {{{}}}", list(state), list(edge));
        let outside = |set: u8| (state | edge) >> set & 1 == 0;
        assert_eq!(
            realizable("Acceptance: 3 Inf(!1) | Fin(!2) & Inf(!0)", &body),
            outside(1) || !outside(2) && outside(0),
            "{body}"
        );
    }
}

#[test]
fn a_misspelt_header_gets_a_warning() {
    let whole = automaton(BUCHI, "State: 0 [t] 0 {0}");
    for (from, to, cause) in [
        ("--BODY--", "start: 1 --BODY--", "is `Start:` meant?"),
        (
            "--BODY--",
            "controllable_aps: 0 --BODY--",
            "is `controllable-AP:` meant?",
        ),
    ] {
        let (verdict, warnings) = decide(&whole.replace(from, to));
        assert!(
            verdict && warnings.len() == 1 && warnings[0].contains(cause),
            "{warnings:?}"
        );
    }
}

#[test]
fn without_a_start_state_nothing_is_accepted() {
    let (verdict, warnings) =
        decide(&automaton("Acceptance: 0 t", "State: 0 [t] 0").replace("Start: 0", ""));
    assert!(!verdict && warnings[0].contains("no `Start:`"));
}

#[test]
fn what_is_not_supported_is_refused_by_name() {
    let with_header = |header| automaton(header, "State: 0 [t] 0");
    let with_body = |body| automaton(BUCHI, body);
    assert_refused(
        &with_body("State: 0\n[0] 0 {0}\n[1] 0"),
        9,
        "nondeterminism is not supported: this edge of state 0 overlaps the one on line 8",
    );
    assert_refused(&with_body("State: [t] 0 0 1 State: 1"), 7, "nondeterminism");
    assert_refused(&with_header("Start: 1"), 5, "nondeterminism");
    assert_refused(&with_header("Start: 0 & 1"), 5, "alternation");
    assert_refused(&with_body("State: 0 [t] 0&0"), 7, "alternation");
    assert_refused(
        &with_header("Acceptance: 2 Inf(0) & Inf(1)"),
        5,
        "generalized Büchi",
    );
    assert_refused(
        &with_header("Acceptance: 2 Fin(0) | Fin(1)"),
        5,
        "generalized co-Büchi",
    );
    assert_refused(
        &with_header("Acceptance: 4 Fin(0) & Inf(1) | Fin(2) & Inf(3)"),
        5,
        "Rabin",
    );
    assert_refused(
        &with_header("Acceptance: 4 (Fin(0) | Inf(1)) & (Fin(2) | Inf(3))"),
        5,
        "Streett",
    );
    assert_refused(
        &with_header("acc-name: generalized-Rabin 1 2 Acceptance: 3 Fin(0) & Inf(1) & Inf(2)"),
        5,
        "generalized-Rabin",
    );
    assert_refused(&with_header("Moore: t"), 5, "`Moore`");
    assert_refused(&with_header("spot-state-player: 0"), 5, "game arena");
    assert_refused(&with_header("spot.state-player: 0"), 5, "game arena");
    // Overlapping edges that do the same are no nondeterminism.
    assert!(realizable(BUCHI, "State: 0 [0] 0 {0} [1] 0 {0}"));
}

#[test]
fn a_malformed_automaton_is_refused_with_its_place_and_cause() {
    let good = automaton(&format!("States: 2 {BUCHI}"), "State: 0\n[t] 0");
    for (from, to, line, cause) in [
        ("v1", "v2", 1, "`v1`"),
        ("AP: 2", "AP: 3", 3, "declares 3 propositions but names 2"),
        ("-AP: 1", "-AP: 2", 4, "proposition 2 is out of range"),
        ("controllable-AP: 1", "", 6, "no `controllable-AP:`"),
        (BUCHI, "", 6, "no `Acceptance:`"),
        ("Inf(0)", "Inf(1)", 5, "set 1 is out of range"),
        ("States: 2", "States: 2 States: 2", 5, "given twice"),
        ("States: 2", "Alias: @a 0 Alias: @a 1", 5, "defined twice"),
        (
            "States: 2",
            "Alias: @a 7",
            5,
            "proposition 7 is out of range",
        ),
        ("Start: 0", "Start: 1", 2, "state 1 is not defined"),
        ("[t]", "[@a]", 8, "not defined"),
        ("[t]", "[2]", 8, "proposition 2 is out of range"),
        ("[t]", "[(0]", 8, "`)`"),
        ("[t]", "[0 1]", 8, "`]`"),
        ("[t]", "", 7, "2^2 edges"),
        ("[t] 0", "[t] 0 0", 8, "all the edges"),
        ("[t] 0", "[t] 2", 8, "state 2 is out of range"),
        ("[t] 0", "[t] 1", 8, "state 1 is not defined"),
        ("[t] 0", "[t] 0 {1}", 8, "set 1 is out of range"),
        ("[t] 0", "State: 0", 8, "already defined on line 7"),
        ("[t] 0", "/* /* */", 8, "never closed"),
        ("State: 0", "State: [t] 0", 8, "when its state has one"),
        ("--END--", "", 8, "the end of the text"),
        ("--END--", "--END-- x", 9, "found `x`"),
    ] {
        assert_refused(&good.replace(from, to), line, cause);
    }
    assert_refused(&good.repeat(2), 10, "second automaton");
}

#[test]
fn deep_nesting_needs_no_deep_stack() {
    let depth = 100_000;
    let label = format!("{}1{}", "!(0 | ".repeat(depth), ")".repeat(depth));
    assert!(!realizable(
        "Acceptance: 0 t",
        &format!("State: 0 [{label}] 0")
    ));
    assert!(realizable(
        "Acceptance: 0 t",
        &format!(
            "State: 0 [{}1] 0 {}{}",
            "!".repeat(depth),
            "/*".repeat(depth),
            " */".repeat(depth)
        )
    ));
    let chain = (1..depth).rev().map(|set| {
        if set % 2 == 0 {
            format!("Inf({set}) | (")
        } else {
            format!("Fin({set}) & (")
        }
    });
    let headers = format!(
        "acc-name: parity max even {depth} Acceptance: {depth} {}Inf(0){}",
        chain.collect::<String>(),
        ")".repeat(depth - 1)
    );
    assert!(realizable(
        &headers,
        "State: 0 [1] 0 {77777 77778} [!1] 0 {99999}"
    ));
}

/// An automaton that wants each of `pairs` outputs to copy its input.
fn copying(pairs: usize) -> String {
    let outputs: String = (pairs..2 * pairs).map(|o| format!(" {o}")).collect();
    let copies: String = (0..pairs)
        .map(|i| format!("&({i}&{o} | !{i}&!{o})", o = i + pairs))
        .collect();
    let names = "\"p\"".repeat(2 * pairs);
    format!(
        "HOA: v1 Start: 0 AP: {} {names} controllable-AP:{outputs} {BUCHI} --BODY-- State: 0 [t{copies}] 0 {{0}} [!(t{copies})] 0 --END--",
        2 * pairs
    )
}

#[test]
fn valuations_are_not_enumerated() {
    assert!(decide(&copying(2048)).0);
    assert_refused(&copying(2049), 1, "at most 4096 propositions");
}

#[test]
fn a_control_stops_the_reader() {
    let control = Control::new();
    control.stop();
    assert_eq!(
        Game::from_hoa(&copying(2), &control),
        Err(ReadError::Stopped)
    );
}

#[test]
fn a_proposition_without_a_name_gets_one_that_no_other_has() {
    fn sendable<T: Send + Sync>(value: T) -> T {
        value
    }
    let text = r#"HOA: v1 Start: 0 AP: 4 "p1" "" "p\1_" "" controllable-AP: 1 3
        Acceptance: 0 t --BODY-- State: 0 [t] 0 --END--"#;
    let (control, options) = (Control::new(), ControllerOptions::default());
    let (automaton, _) = Automaton::from_hoa(text, &control).unwrap();
    let solution = solved(automaton.game(), Mode::Layered);
    let controller = automaton.controller(&solution, &options, &control).unwrap();
    let controller: Controller = sendable(controller.unwrap());
    assert!(
        controller
            .to_string()
            .ends_with("i0 p1\ni1 p1_\no0 p1__\no1 p3\n")
    );
    assert_eq!(automaton.accepts(&controller, &control), Ok(true));
}

#[test]
fn a_machine_in_hoa_has_the_names_of_its_automaton() {
    let text =
        "HOA: v1 Start: 0 AP: 5 \"\" \"a\tb\" \"a\\\\tb\" \"x\\\"\ny\" \"o\" controllable-AP: 0 4
        Acceptance: 0 t --BODY-- State: 0 [1&4 | !1&!4] 0 --END--";
    let (control, options) = (Control::new(), ControllerOptions::default());
    let (automaton, _) = Automaton::from_hoa(text, &control).unwrap();
    let solution = solved(automaton.game(), Mode::Layered);
    let controller = automaton.controller(&solution, &options, &control);
    let controller = controller.unwrap().unwrap();
    let machine = controller.to_hoa(&control).unwrap();
    let names = "AP: 5 \"a\tb\" \"a\\\\tb\" \"x\\\"\ny\" \"\" \"o\"\n";
    assert!(machine.contains(names), "{machine}");
    // AIGER needs escapes, which must not give two signals one name.
    let symbols = "i0 a\\tb_1\ni1 a\\tb\ni2 x\"\\ny\no0 p0\no1 o\n";
    assert!(controller.to_string().ends_with(symbols), "{controller}");
}

#[test]
fn a_header_that_changes_the_game_is_never_skipped_in_silence() {
    let with = |header: &str| automaton(&format!("{header} {BUCHI}"), "State: 0 [t] 0 {0}");
    for header in ["synt-moore: true", "synt-moore: \"true\"", "moore:"] {
        let error = Game::from_hoa(&with(header), &Control::new()).unwrap_err();
        assert!(error.to_string().contains("a Moore controller"), "{error}");
    }
    for (header, warnings) in [
        ("synt-moore: false", 0),
        ("name: \"Moore\" tool: \"moore\" my-note: 1 t", 0),
        ("synt-mealy: false", 1),
        ("semantics: Moore", 1),
        ("kind: \"Moore\"", 1),
        ("properties: complete moore", 1),
        ("uncontrollable-AP: 0", 1),
    ] {
        assert_eq!(decide(&with(header)).1.len(), warnings, "{header}");
    }
}
