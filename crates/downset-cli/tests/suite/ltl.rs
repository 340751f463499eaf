//! `downset ltl`.

use crate::support::{BACKENDS, Folder, downset};

const EXAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../examples/ltl");

/// Whether the call finds its specification realizable, with a proof of either verdict.
fn realizable(args: &[&str], stdin: &str) -> bool {
    let outcome = downset(&["ltl", "--verify"]).args(args).stdin(stdin).run();
    match (outcome.status, &*outcome.stdout) {
        (0, "REALIZABLE\n") => true,
        (1, "UNREALIZABLE\n") => false,
        _ => panic!("{args:?} {stdin}: {}{}", outcome.stdout, outcome.stderr),
    }
}

#[test]
fn formulas_that_other_tools_got_wrong() {
    for (formula, expected) in [
        ("(X(p | q) & X(p & q)) -> (o & r)", false),
        ("G F i <-> G F o", true),
        ("G i -> G(i <-> X X X false)", false),
        ("G(a & o)", false),
    ] {
        for mode in [
            &[][..],
            &["--plain"],
            &["--threads", "1"],
            &["-K", "255"],
            &["--plain", "-K", "255"],
        ] {
            let args = [&["-f", formula, "--outs", "o"], mode].concat();
            assert_eq!(realizable(&args, ""), expected, "{args:?}");
        }
    }
}

#[test]
fn tlsf_that_other_tools_got_wrong() {
    for (semantics, sections, expected) in [
        ("Mealy,Strict", "ASSERT { i; } ASSUME { G F o; }", false),
        ("Mealy", "ASSERT { i; } ASSUME { G F o; }", true),
        (
            "Mealy",
            "PRESET { i; } ASSUME { G i; } GUARANTEE { o; }",
            false,
        ),
        ("Mealy", "ASSERT { i -> o; i; }", false),
        ("Moore", "ASSERT { o <-> i; }", false),
        ("Mealy", "ASSERT { o <-> i; }", true),
        ("Mealy", "GUARANTEE { i->(!o); i IMPLIES !o; }", true),
        ("Mealy", "GUARANTEE { o && F X !o; }", true),
        (
            "Mealy",
            "GUARANTEE { !o W i; } //STATUS : unrealizable",
            true,
        ),
    ] {
        let text = format!(
            "INFO {{ TITLE: \"\" DESCRIPTION: \"\" SEMANTICS: {semantics} TARGET: Mealy }}
             MAIN {{ INPUTS {{ i; }} OUTPUTS {{ o; }} {sections}\n}}"
        );
        assert_eq!(
            realizable(&["-"], &text),
            expected,
            "{semantics}: {sections}"
        );
    }
}

#[test]
fn moore_controllers_see_only_the_past() {
    assert!(!realizable(
        &["-f", "G(i <-> o)", "--ins", "i", "--moore"],
        ""
    ));
    assert!(realizable(
        &["-f", "G(i <-> X o)", "--ins", "i", "--moore"],
        ""
    ));
}

#[test]
fn either_side_may_have_no_signals() {
    assert!(realizable(&["-f", "G F a & G F !a", "--ins", ""], ""));
    assert!(!realizable(&["-f", "G F a | G F !a & b", "--outs", ""], ""));
    assert!(realizable(&["-f", "true", "--ins", "", "--outs", ""], ""));
    assert!(!realizable(
        &["-f", "X false", "--ins", "", "--outs", ""],
        ""
    ));
}

#[test]
fn circuits_list_all_signals_in_order() {
    let args = [
        "ltl",
        "-f",
        "G(Out <-> !\"b[0]\")",
        "--ins",
        "z, b[0]",
        "--outs",
        "idle,Out",
        "--aiger",
    ];
    let expected = "REALIZABLE\naag 2 2 0 2 0\n2\n4\n0\n5\ni0 z\ni1 b[0]\no0 idle\no1 Out\n";
    assert_eq!(downset(&args).run().success(), expected);
}

#[test]
fn examples_have_their_verdicts_on_every_backend() {
    for backend in BACKENDS {
        for (name, expected) in [
            ("arbiter.ltl", true),
            ("prophet.ltl", false),
            ("handshake.ltl", true),
        ] {
            let path = format!("{EXAMPLES}/{name}");
            assert_eq!(realizable(&[&path, "--backend", backend], ""), expected);
            assert_eq!(
                realizable(&[&path, "--backend", backend, "--plain"], ""),
                expected
            );
        }
    }
}

#[test]
fn parameters_reach_the_tlsf_reader() {
    let path = format!("{EXAMPLES}/deadline.tlsf");
    assert!(realizable(
        &[&path, "--param", "n=3", "--param", "wait=2"],
        ""
    ));
    assert!(!realizable(
        &[&path, "--param", "n=3", "--param", "wait=1"],
        ""
    ));
}

#[test]
fn refusals_name_the_file_and_the_cause() {
    let folder = Folder::new();
    let spec = folder.file("a.ltl", "G(i ->\n  F x)");
    let refusal = |args: &[&str]| downset(&["ltl"]).args(args).run().refusal();
    assert!(refusal(&[&spec]).contains("a.part"));
    folder.file("a.part", ".inputs i\r\n.outputs o\r\n");
    assert!(refusal(&[&spec]).contains("a.ltl: line 2, column 5: the signal \"x\" is neither"));
    assert!(refusal(&[&spec, "--ins", "i,x", "--outs", "x"]).contains("twice"));
    assert!(refusal(&[&spec, "--param", "n=1"]).contains("TLSF"));
    assert!(refusal(&["-f", "a"]).contains("--ins"));
    assert!(refusal(&["-f", "X[4000000000] x", "--outs", "x"]).contains("column 3"));
    let wide = (0..=10_000)
        .map(|i| format!("a{i}"))
        .collect::<Vec<_>>()
        .join("&");
    assert!(refusal(&[&folder.file("wide.ltl", wide), "--ins", ""]).contains("10000 signals"));
}

#[test]
fn the_deepest_formulas_do_not_overflow_the_stack() {
    let boolean = format!(
        "G(o <-> {}!i{})",
        "(i & (!j | ".repeat(24_000),
        "))".repeat(24_000)
    );
    assert!(realizable(&["-", "--outs", "o"], &boolean));
    let temporal = format!("{}(o xor i)", "G F ".repeat(24_000));
    let outcome = downset(&["ltl", "-", "--outs", "o"]).stdin(temporal).run();
    assert_eq!(outcome.success(), "REALIZABLE\n");
}

#[test]
fn each_flag_prints_the_circuit_of_its_own_verdict() {
    let (controller, adversary) = (
        "aag 1 1 0 1 0\n2\n2\ni0 i\no0 o\n",
        "aag 1 1 0 1 0\n2\n3\ni0 o\no0 i\n",
    );
    for (flags, expected) in [
        (&["--aiger"][..], [controller, ""]),
        (&["--counter-strategy"], ["", adversary]),
        (&["--counter-strategy", "--verify"], ["", adversary]),
        (&["--aiger", "--counter-strategy"], [controller, adversary]),
    ] {
        let copy = || downset(&["ltl", "-f", "G(i <-> o)", "--ins", "i"]).args(flags);
        assert_eq!(
            copy().run().success(),
            format!("REALIZABLE\n{}", expected[0])
        );
        let moore = copy().args(&["--moore"]).run();
        assert_eq!(moore.status, 1);
        assert_eq!(moore.stdout, format!("UNREALIZABLE\n{}", expected[1]));
    }
}

#[test]
fn a_time_limit_gives_unknown() {
    let args = [
        "ltl",
        "-f",
        "G(i <-> X[40] o)",
        "--ins",
        "i",
        "--timeout",
        "0.2",
    ];
    let outcome = downset(&args).run();
    assert_eq!((outcome.status, &*outcome.stdout), (3, "UNKNOWN\n"));
}

#[test]
fn the_flags_of_other_tools_are_understood() {
    let folder = Folder::new();
    let formula = folder.file("copy.ltl", "G(i <-> o)");
    folder.file("copy.part", ".inputs i\n.outputs o");
    let tlsf = format!("{EXAMPLES}/deadline.tlsf");
    let ltl = |args: &[&str]| downset(&["ltl"]).args(args).run();
    for args in [
        &["-F", &formula, "--realizability"][..],
        &["--file", &formula, "--ins=i", "--outs=o", "-r", "--aiger"],
        &["--tlsf", &tlsf, "--param", "n=3,wait=2", "-r", "--verify"],
    ] {
        assert_eq!(ltl(args).success(), "REALIZABLE\n", "{args:?}");
    }
    let bare = ltl(&["-F", &formula, "--hide-status", "--aiger"]);
    assert_eq!(bare.success(), "aag 1 1 0 1 0\n2\n2\ni0 i\no0 o\n");
    let silent = ltl(&["-F", &formula, "--hide-status", "--moore"]);
    assert_eq!((silent.status, &*silent.stdout), (1, ""));
    assert!(
        ltl(&["--tlsf", &formula])
            .refusal()
            .contains("copy.ltl: line 1")
    );
    assert!(
        ltl(&[&formula, "-F", &formula])
            .refusal()
            .contains("cannot be used with")
    );
    assert!(
        ltl(&[&formula, "--hoa", "--dot"])
            .refusal()
            .contains("cannot be used with")
    );
}

#[test]
fn a_strategy_goes_to_a_file_in_the_format_of_its_name() {
    let folder = Folder::new();
    let call = || downset(&["ltl", "-f", "!o & G(i <-> X o)", "--ins", "i"]);
    for (name, flag) in [("a.aag", "--aiger"), ("a.HOA", "--hoa"), ("a.gv", "--dot")] {
        let path = folder.path(name);
        assert_eq!(call().args(&["-O", &path]).run().success(), "REALIZABLE\n");
        let printed = call().args(&[flag, "--hide-status"]).run().success();
        assert_eq!(std::fs::read_to_string(&path).unwrap(), printed);
    }
    let (path, lost) = (folder.path("lost.dot"), ["ltl", "-f", "G i", "--ins", "i"]);
    assert_eq!(downset(&lost).args(&["-O", &path]).run().status, 1);
    assert_eq!(folder.names(), ["a.HOA", "a.aag", "a.gv"]);
    downset(&lost)
        .args(&["-O", &path, "--counter-strategy"])
        .run();
    let picture = std::fs::read_to_string(&path).unwrap();
    assert!(
        picture.contains("0 -> 0 [label=\"true / !i\"]"),
        "{picture}"
    );

    let spec = folder.file("spec.ltl", "G o");
    downset(&["ltl", &spec, "--outs", "o", "-O", &spec])
        .run()
        .refusal();
    assert_eq!(std::fs::read_to_string(&spec).unwrap(), "G o");
}

#[test]
fn a_file_called_aig_holds_the_same_circuit_in_binary() {
    // With so many inputs, some gates lie over 127 literals from an operand.
    let unused = Vec::from_iter((0..70).map(|i| format!("u{i}"))).join(",");
    let ins = format!("a,b,{unused}");
    let formula = "G(X o <-> (a ^ b)) & G(p <-> (a & !b))";
    let call = || {
        downset(&[
            "ltl",
            "-f",
            formula,
            "--ins",
            &ins,
            "--outs",
            "o,p",
            "--threads",
            "1",
            "--aiger",
        ])
    };
    let folder = Folder::new();
    call().args(&["-O", &folder.path("c.AIG")]).run().success();
    let mut bytes = std::fs::read(folder.path("c.AIG")).unwrap().into_iter();
    let mut line = || String::from_iter(bytes.by_ref().map(char::from).take_while(|&c| c != '\n'));
    let numbers = |line: &str| Vec::from_iter(line.split(' ').flat_map(str::parse::<usize>));

    let header = line();
    let [nodes, inputs, latches, outputs, gates] = numbers(&header)[..] else {
        panic!("{header}")
    };
    assert!(header.starts_with("aig ") && latches > 0 && gates > 0);
    let mut decoded = vec![header.replace("aig", "aag")];
    decoded.extend((1..=inputs).map(|node| (2 * node).to_string()));
    decoded.extend((1..=latches).map(|latch| format!("{} {}", 2 * (inputs + latch), line())));
    decoded.extend((0..outputs).map(|_| line()));
    let mut delta = || {
        let low = usize::from(bytes.next().unwrap());
        if low < 128 {
            low
        } else {
            low - 128 + 128 * usize::from(bytes.next().unwrap())
        }
    };
    for node in nodes + 1 - gates..=nodes {
        let high = 2 * node - delta();
        decoded.push(format!("{} {high} {}", 2 * node, high - delta()));
    }
    decoded.extend(
        String::from_iter(bytes.map(char::from))
            .lines()
            .map(String::from),
    );

    let ascii = call().args(&["--hide-status"]).run().success();
    let larger_first = |line: &str| match numbers(line)[..] {
        [gate, a, b] => format!("{gate} {} {}", a.max(b), a.min(b)),
        _ => line.to_owned(),
    };
    assert_eq!(decoded, Vec::from_iter(ascii.lines().map(larger_first)));
}

#[test]
fn machines_are_listed_with_their_names_as_text() {
    let list = |flag| {
        let args = ["ltl", "-f", "!o & G(i <-> X o)", "--outs", "o,a\"\\b&lt;"];
        downset(&args).args(&["--ins", "i", flag]).run().success()
    };
    let hoa = list("--hoa");
    assert!(
        hoa.contains(
            "States: 2\nStart: 0\nAP: 3 \"i\" \"o\" \"a\\\"\\\\b&lt;\"\ncontrollable-AP: 1 2\n"
        ),
        "{hoa}"
    );
    let body = "State: 0\n[(!0) & (!1 & !2)] 0\n[(0) & (!1 & !2)] 1\n\
                State: 1\n[(!0) & (1 & !2)] 0\n[(0) & (1 & !2)] 1\n--END--\n";
    assert!(hoa.ends_with(body), "{hoa}");
    assert!(list("--dot").contains("1 -> 0 [label=\"!i / o & !a\\\"\\\\b&amp;lt;\"]"));

    let copies = Vec::from_iter((0..18).map(|i| format!("G(i{i} <-> o{i})")));
    let args = ["ltl", "-f", &copies.join(" & "), "--ins", "/i/", "--hoa"];
    assert!(downset(&args).run().refusal().contains("too large to list"));
}

#[test]
fn a_time_limit_that_strikes_while_shrinking_gives_a_circuit() {
    let pairs = Vec::from_iter((0..6).map(|i| format!("F(a{i} & X F b{i})")));
    let formula = format!("({}) <-> GF o", pairs.join(" & "));
    let endless = [
        "--effort",
        "100000",
        "--timeout",
        "3",
        "--aiger",
        "--verify",
    ];
    let call = downset(&["ltl", "-f", &formula, "--outs", "o"]).args(&endless);
    assert!(call.run().success().starts_with("REALIZABLE\naag "));
}

#[test]
fn a_long_label_is_cut_into_strings_and_lines_that_graphviz_takes() {
    let inputs = Vec::from_iter((0..9).map(|i| format!("input{i}")));
    let parity = format!("G(o <-> ({}))", inputs.join(" xor "));
    let long_name = format!("G(o <-> \"{}\")", "é&x".repeat(6000));
    for (formula, word, count) in [(parity, "input8", 512), (long_name, "é&amp;x", 12_000)] {
        let args = [
            "ltl", "-f", &formula, "--outs", "o", "--dot", "--effort", "0",
        ];
        let picture = downset(&args).run().success();
        assert!(picture.split('"').all(|string| string.len() < 16_384));
        let joined = picture.replace("\" +\n    \"", "");
        assert!(joined.split("\\n").all(|line| line.len() < 4000));
        assert_eq!(joined.replace("\\n", "").matches(word).count(), count);
    }
}

#[test]
fn memory_grows_in_proportion_to_the_number_of_parts() {
    let folder = Folder::new();
    let peak = |parts: usize| {
        let conjuncts = Vec::from_iter((0..parts).map(|n| format!("G(i{n} <-> X o{n})")));
        let (spec, stats) = (
            folder.file("a.ltl", conjuncts.join(" & ")),
            folder.path("stats"),
        );
        let call = downset(&[
            "ltl",
            &spec,
            "--ins",
            "/^i/",
            "--threads",
            "1",
            "--stats",
            &stats,
        ]);
        let circuit = call.args(&["--aiger", "--effort", "0"]).run().success();
        assert!(circuit.contains(&format!(" {parts} {parts} {parts} 0\n")));
        let stats = crate::support::read_json(&stats);
        stats["peak_heap_bytes"].as_u64().unwrap()
    };
    assert!(peak(1000) < 5 * peak(250));
}

#[cfg(unix)]
#[test]
fn an_answer_in_hand_is_given_however_late_shrinking_ends() {
    // The process is suspended while it shrinks, and only continues after its time limit.
    let script = r#""$0" ltl -f "$1" --outs o --aiger --verify --effort 100000 --timeout 4 &
        sleep 2; kill -STOP $!; sleep 2.1; kill -CONT $!; wait $!"#;
    let pairs = Vec::from_iter((0..6).map(|i| format!("F(a{i} & X F b{i})")));
    let formula = format!("({}) <-> GF o", pairs.join(" & "));
    let printed = crate::support::shell(script, &[&formula]).run().success();
    assert!(printed.starts_with("REALIZABLE\naag ") && printed.ends_with("o0 o\n"));
}
