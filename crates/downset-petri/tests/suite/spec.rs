//! The `.spec` reader and target expressions.

use downset_petri::Net;

use crate::{is_safe, read};

#[test]
fn layout_means_nothing() {
    let plain = "vars a b rules a >= 1 -> a' = a - 1, b' = b + 1; init a = 1, b = 0 \
                 target a >= 1, b >= 1 b >= 2";
    let spread = "\u{feff}#é\r\nvars a\r\nb rules a>=1->b'=b\n+1#;\n,a'=a-1;init b=0\n,a=1 \
                  target b>=1\n,\na>=1 b\n>=2 invariants a=1,b=1 a=2 # end";
    assert_eq!(read(plain), read(spread));
    assert!(is_safe(&read(plain)));
    assert!(!is_safe(&read(&plain.replace("a >= 1, b", "a >= 1 b"))));
}

#[test]
fn stated_invariants_are_not_trusted() {
    let text = "vars a rules true -> a' = a + 1; init a = 0 target a >= 2 invariants a = 1";
    assert!(!is_safe(&read(text)));
}

#[test]
fn the_later_assignment_counts() {
    let text = "vars a rules true -> a' = 5,\n a' = 1; init a = 0 target a >= 2";
    let (net, warnings) = Net::from_spec(text).unwrap();
    assert!(is_safe(&net));
    let expected =
        "line 2, column 2: `a` is assigned twice in one rule; the later assignment counts";
    assert_eq!(
        warnings.iter().map(ToString::to_string).collect::<Vec<_>>(),
        [expected]
    );
}

#[test]
fn a_copy_is_a_warning_and_a_transfer_is_none() {
    let warnings = |updates| {
        let text = format!("vars a b rules true -> {updates}; init target true");
        Net::from_spec(&text).unwrap().1.len()
    };
    let copies = ["b' = b + a", "b' = a", "b' = b + a, a' = a + 1"];
    // Only that `b` is assigned twice.
    assert_eq!(warnings("b' = a, b' = 0"), 1);
    assert_eq!(copies.map(warnings), [1; 3]);
    let others = [
        "b' = b + a, a' = 0",
        "a' = 1, b' = a",
        "a' = b, b' = a",
        "a' = a + a",
    ];
    assert_eq!(others.map(warnings), [0; 4]);
}

#[test]
fn errors_name_the_place_and_the_cause() {
    let lines = [
        "vars a b",
        "rules",
        "a >= 1 -> ;",
        "init",
        "a = 1",
        "target",
        "b >= 1",
    ];
    for (line, text, column, cause) in [
        (1, "a b", 1, "expected `vars`"),
        (1, "{", 1, "mist's .spec and PNML"),
        (1, "vars a b a", 10, "`a` is declared twice"),
        (
            3,
            "a >= 1, b = 0 -> ;",
            9,
            "a zero test in a guard is not monotone",
        ),
        (3, "a = 2 -> ;", 1, "an equality in a guard"),
        (3, "a in [1, 2] -> ;", 1, "an upper bound in a guard"),
        (3, "a <= 2 -> ;", 1, "an upper bound is not monotone"),
        (3, "a >= 1, a >= 2 -> ;", 9, "constrained twice"),
        (3, "c >= 1 -> ;", 1, "there is no place `c`"),
        (3, "true -> a' = a - b;", 18, "subtracting a place"),
        (3, "true -> a = a;", 11, "expected `'`"),
        (3, "true -> a' = a b' = b;", 16, "expected `,` or `;`"),
        (3, "true -> a' = 2 * a;", 16, "unexpected character '*'"),
        (3, "true -> a' = 9223372036854775807 + 1;", 14, "limited"),
        (5, "a = 9223372036854775808", 5, "limited"),
        (5, "a in [2, 1]", 1, "empty"),
        (5, "a = 1 b = 0", 7, "expected `,` or `target`"),
        (7, "b >= 1, a = 1", 9, "an equality in a target"),
        (7, "b >= 1,", 8, "the end of the text"),
        (7, "b >= 1, 2", 9, "the name of a place"),
    ] {
        let mut lines = lines;
        lines[line - 1] = text;
        let error = Net::from_spec(&lines.join("\n")).unwrap_err();
        assert!(error.message().contains(cause), "{text}: {error}");
        assert_eq!((error.line(), error.column()), (line, column), "{error}");
    }
}

#[test]
fn a_target_is_required() {
    let error = Net::from_spec("vars a rules init target").unwrap_err();
    assert!(error.message().contains("the name of a place"));
}

#[test]
fn target_expressions() {
    let with_target = |target| read(&format!("vars a b rules init target {target}"));
    let mut net = with_target("a >= 9");
    net.set_target("b>=2,a >= 1|\"b\" >= 3; a>=4").unwrap();
    let expected = with_target("a >= 1, b >= 2  b >= 3  a >= 4");
    assert_eq!(net, expected);
    for (text, column) in [
        ("", 1),
        ("a >= 1 b >= 1", 8),
        ("a = 1", 1),
        ("c >= 1", 1),
        ("a", 2),
    ] {
        assert_eq!(net.set_target(text).unwrap_err().column(), column, "{text}");
    }
    assert_eq!(net, expected);
}
