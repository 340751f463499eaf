//! The readers of formulas and of `.part` files.

use downset_logic::{Formulas, Lasso, MAX_DEPTH, Partition, Specification};

const FORMULA: &str =
    "G(req -> F[1:3] \"ack[0]\") /* é */ && (a=0 U X[2] b) xor !(a W b M 1) <-> GFa";
const PART: &str = ".inputs req a # é\n.outputs \"ack[0]\", b\n";

fn error(text: &str) -> String {
    Formulas::new().parse(text).unwrap_err().to_string()
}

#[test]
fn spellings_and_precedence_follow_spot() {
    let mut store = Formulas::new();
    for (text, meaning) in [
        ("a & b U c", "a & (b U c)"),
        ("a U b R c W d", "a U (b R (c W d))"),
        ("a | b xor c & d", "a | (b xor (c & d))"),
        ("a -> b <-> c | d", "a -> (b <-> (c | d))"),
        ("!a U X b", "(!a) U (X b)"),
        ("~a && b /\\ c * d", "!a & b & c & d"),
        ("a || b \\/ c + d", "a | b | c | d"),
        ("a ^ b => c --> d <=> e", "a xor b -> c -> d <-> e"),
        ("[]<>a V b", "G F a R b"),
        ("□(a → ◇¬b)", "G(a -> F !b)"),
        ("X 1 U TRUE U False U 0", "X true U true U false U false"),
        ("a=0 | b=1", "!a | b"),
        ("GFa & FULL & Falsey", "G F a & F \"ULL\" & F alsey"),
        (
            "X1 | Req | aUb | a.b",
            "\"X1\" | \"Req\" | \"aUb\" | \"a.b\"",
        ),
        ("X[!]a & X[3]b & X[0]c", "X a & X X X b & c"),
        ("F[1:2]a", "X(a | X a)"),
        ("G[2..1]a", "X(a & X a)"),
        ("F[2:$]a & G[1:]b", "X X F a & X G b"),
        ("a AND NOT NOT b OR GNOT(c) XOR d", "a & b | G !c xor d"),
        ("a IMP b BIIMP NOT X c", "a -> b <-> !X c"),
        ("NOT U AND AND XOR", "\"NOT\" U \"AND\" & X \"OR\""),
        ("NOT OR (NOT) OR NOT", "\"NOT\" | \"NOT\" | \"NOT\""),
        (r#""a\b\\\"""#, r#""a\\b\\\"""#),
        ("a /* b */\n& /**/ c", "a & c"),
    ] {
        assert_eq!(
            store.parse(text).unwrap(),
            store.parse(meaning).unwrap(),
            "{text}"
        );
    }
}

#[test]
fn errors_name_place_and_cause() {
    for (text, expected) in [
        (
            "",
            "line 1, column 1: expected a formula, found the end of the text",
        ),
        ("a &\n& b", "line 2, column 1: expected a formula"),
        ("a b", "line 1, column 3: expected a binary operator"),
        ("G(a", "line 1, column 2: this `(` is never closed"),
        ("a)", "line 1, column 2: this `)` closes nothing"),
        ("r[0]", "line 1, column 2: unexpected character '['"),
        ("a & \"b", "line 1, column 5: this string is never closed"),
        ("a /* b", "line 1, column 3: this comment is never closed"),
        ("F[1:2 a", "line 1, column 7: expected `]`"),
        (
            "X[4000000000] x",
            "line 1, column 3: a bound is at most 50000",
        ),
    ] {
        assert!(error(text).starts_with(expected), "{text}: {}", error(text));
    }
}

#[test]
fn depth_and_size_are_limited_without_recursion() {
    let mut store = Formulas::new();
    let deepest = store.parse(&format!("{}a", "X".repeat(MAX_DEPTH))).unwrap();
    let printed = store.display(deepest).to_string();
    assert_eq!(store.parse(&printed).unwrap(), deepest);
    assert!(Lasso::new(0, 1).satisfies(&store, deepest, |_, _| true));
    assert!(store.parse(&vec!["a"; 4 * MAX_DEPTH].join("&")).is_ok());
    assert!(error(&format!("X {printed}")).contains("nest"));
    assert!(error(&"(".repeat(1_000_000)).contains("nest"));
    assert!(error(&vec!["X[50000]a"; 100].join("&")).contains("subformulas"));
}

#[test]
fn lassos_give_each_operator_its_meaning() {
    // a holds at steps 0 and 1, b at 2 and 4, and steps 3 and 4 repeat.
    let value = |name: &str, step| {
        if name == "a" {
            step < 2
        } else {
            step == 2 || step == 4
        }
    };
    let holds = |text| {
        let mut store = Formulas::new();
        let formula = store.parse(text).unwrap();
        Lasso::new(3, 2).satisfies(&store, formula, value)
    };
    for text in [
        "a U b",
        "GF b",
        "FG !a",
        "X[6] b",
        "X X(!a W 0)",
        "X X(a R !a)",
        "a M !b",
    ] {
        assert!(holds(text), "{text}");
    }
    for text in [
        "b R a",
        "FG b",
        "GF a",
        "X[5] b",
        "X X(!a U 0)",
        "X X(a M !a)",
        "a <-> b",
    ] {
        assert!(!holds(text), "{text}");
    }
}

#[test]
fn partitions_keep_order_and_fill_a_missing_list() {
    let spec = Specification::parse(FORMULA, &Partition::parse(PART).unwrap()).unwrap();
    assert_eq!(spec.inputs(), ["req", "a"]);
    assert_eq!(spec.outputs(), ["ack[0]", "b"]);
    let outputs = Partition::parse(".outputs unused b").unwrap();
    let spec = Specification::parse("z U b & a", &outputs).unwrap();
    assert_eq!(spec.inputs(), ["z", "a"]);
    assert_eq!(spec.outputs(), ["unused", "b"]);
}

#[test]
fn partitions_refuse_what_has_no_single_place() {
    let twice = Partition::parse(".inputs a\n.outputs b a").unwrap_err();
    assert_eq!(
        twice.to_string(),
        "line 2, column 12: the signal \"a\" is declared twice"
    );
    assert!(Partition::parse("inputs a").is_err());
    assert!(Partition::parse("# nothing").is_err());
    assert!(Partition::new(Some(vec!["a\nb".into()]), None).is_err());
    let partition = Partition::parse(".inputs a\n.outputs Go").unwrap();
    let split = Specification::parse("a U Go", &partition).unwrap_err();
    assert_eq!(split.column(), 6);
    assert!(split.message().contains("write \"Go\" in quotes"));
}

#[test]
fn regular_expressions_stand_for_the_signals_that_are_not_named() {
    let parse = |part| Specification::parse("r1 U g1 U r2 U err", &Partition::parse(part)?);
    let spec = parse(".inputs /^r/ /r$/ /1/ .outputs g1 r2 // /./").unwrap();
    assert_eq!(spec.inputs(), ["r1", "err"]);
    assert_eq!(spec.outputs(), ["g1", "r2"]);
    assert!(
        parse(".inputs /r/\n.outputs /1/")
            .unwrap_err()
            .message()
            .contains("both")
    );
    let malformed = parse(".inputs a /[/\n.outputs g1").unwrap_err();
    assert!(malformed.message().contains("not a regular expression"));
}

#[test]
fn an_entry_between_slashes_is_a_name_unless_it_finds_a_signal() {
    let list = |names: &[&str]| Some(names.iter().map(|&name| name.to_owned()).collect());
    let inputs = |text, inputs: &[&str], outputs| {
        let partition = Partition::new(list(inputs), outputs).unwrap();
        Specification::parse(text, &partition)
            .unwrap()
            .inputs()
            .to_vec()
    };
    for name in ["/x/", "//", "/(/", "/"] {
        assert_eq!(inputs("a U b", &["a", name], None), ["a", name]);
        assert_eq!(inputs("a U x", &["a", name], list(&["x"])), ["a", name]);
    }
    assert_eq!(
        inputs(r#""/(/" U "/x/" U x"#, &["/(/", "/x/"], None),
        ["/(/", "/x/"]
    );
    assert_eq!(inputs("a U x", &["/x/", "/y/"], None), ["x"]);
    let part = Partition::parse("//note\n.inputs //a // b").unwrap();
    assert_eq!(
        Specification::parse(r#""//a" U b"#, &part)
            .unwrap()
            .inputs(),
        ["//a"]
    );
}

#[test]
fn too_much_matching_is_refused() {
    let names = Vec::from_iter((0..1000).map(|i| format!("s{i:099}")));
    let parse = |count| {
        let patterns = (0..count).map(|i| format!("/^t{i}/")).collect();
        Specification::parse(
            &names.join(" & "),
            &Partition::new(Some(patterns), None).unwrap(),
        )
    };
    assert!(parse(2).is_ok());
    assert!(parse(101).unwrap_err().message().contains("join them"));
}

#[test]
fn a_side_by_default_is_a_warning_where_a_slip_is_likely() {
    let warnings = |text, part| {
        let partition = Partition::parse(part).unwrap();
        let (_, warnings) = Specification::parse_with_warnings(text, &partition).unwrap();
        Vec::from_iter(warnings.iter().map(|warning| warning.column()))
    };
    assert_eq!(warnings("a U req", ".inputs Req"), [5]);
    assert_eq!(warnings("a U b U tt", ".outputs a"), [9]);
    for (text, part) in [
        ("a U b", ".inputs a"),
        ("a", ".inputs a unused"),
        ("a U b", ".inputs a unused\n.outputs b"),
        ("tt U \"ff\"", ".inputs tt"),
    ] {
        assert_eq!(warnings(text, part), [], "{text}");
    }
}

/// Whatever is accepted must read back from its printed form.
fn read_both_ways(text: &str) -> bool {
    let mut store = Formulas::new();
    let parsed = store.parse(text);
    match parsed.clone() {
        // Windows share their operands, which printing would repeat without end.
        Ok(_) if store.len() > 200 => {}
        Ok(formula) => {
            let printed = store.display(formula).to_string();
            assert_eq!(store.parse(&printed), Ok(formula), "{text}");
        }
        Err(error) => assert!(error.line() <= text.lines().count() + 1, "{text}"),
    }
    let partition = Partition::parse(text);
    if let Ok(partition) = &partition {
        assert!(Specification::parse("true", partition).is_ok(), "{text}");
        if let Ok(spec) = Specification::parse(FORMULA, partition) {
            assert!(spec.inputs().len() + spec.outputs().len() >= 4, "{text}");
        }
    }
    parsed.is_ok() || partition.is_ok()
}

#[test]
fn prefixes_and_mutants_end_in_a_result() {
    for prefix in [FORMULA, PART].into_iter().flat_map(downset_fuzz::prefixes) {
        read_both_ways(prefix);
    }
    let extras = ["\\", "$", " NOT ", " AND ", " /a/ ", "/", " /^[ab]+$/ "];
    downset_fuzz::mutate(&[FORMULA, PART], &extras, 10_000, read_both_ways);
}

#[test]
fn the_dialect_of_acacia_is_refused_by_name() {
    let error = |text| Formulas::default().parse(text).unwrap_err().to_string();
    for (text, start) in [
        (
            "# a doorbell\nassume G(F(ring=0));\nG((ring=1) -> F(open=1));",
            "line 1, column 1: `#`",
        ),
        ("assume G(F(ring=0));", "line 1, column 1: `assume`"),
        ("assume (a)", "line 1, column 1: `assume`"),
        ("G a\nassume G b", "line 2, column 1: `assume`"),
        ("G(a -> F b);", "line 1, column 12: `;`"),
        ("G a # always", "line 1, column 5: `#`"),
        ("[spec_unit u0]\nG a;", "line 1, column 1: `[spec_unit`"),
    ] {
        let error = error(text);
        assert!(error.starts_with(start), "{error}");
        assert!(error.contains("Acacia+") && error.contains("write one formula"));
    }
    assert!(error("G a#1").contains("double quotes"));
    assert!(error("reassume a").contains("a binary operator"));
    assert!(error("G a // always").contains("/* ... */"));
    assert!(Formulas::default().parse("assume -> G assume").is_ok());
}
