//! Errors name line, column and cause, and limits hold on a small stack.

use downset_tlsf::{Error, parse};

use crate::{INFO, file};

#[track_caller]
fn refused(text: &str, cause: &str) -> (usize, usize) {
    match parse(text, &[]).map(drop) {
        Err(Error::Parse(error)) if error.message().contains(cause) => {
            (error.line(), error.column())
        }
        other => panic!("expected {cause:?}, got {other:?}"),
    }
}

#[test]
fn in_formulas() {
    for (formula, column, cause) in [
        ("a && zz", 6, "`zz` is not declared"),
        ("false && zz", 10, "`zz` is not declared"),
        ("a && ;", 6, "expected an expression, found `;`"),
        ("(a && b;", 8, "expected `)`"),
        ("a b", 3, "expected `;` or `}`, found `b`"),
        ("a & b", 3, "`&&`"),
        ("a ∧ b", 3, "unexpected character '∧'"),
        ("a /* b", 3, "never closed"),
        ("b || p[2]", 6, "index 2 is out of range: `p` has width 2"),
        ("p[0 - 1]", 1, "index -1 is out of range"),
        ("p[-1]", 3, "expected an expression"),
        ("a[0]", 1, "expected a bus"),
        ("a(b)", 1, "`a` is not a function"),
        ("G p", 1, "expected a formula, found a bus"),
        ("3", 1, "expected a formula, found a number"),
        ("a == b", 3, "`<->`"),
        ("p == r", 3, "cannot compare 2 bits with 4"),
        ("p == 1", 3, "cannot compare a bus with a number"),
        ("p[1 / 0]", 5, "division by zero"),
        ("p[9223372036854775807 + 1]", 23, "64 bits"),
        ("p[9223372036854775808]", 3, "64 bits"),
        ("p[MIN {}]", 3, "empty set"),
        ("1 IN {1, 1 .. 2}", 6, "must differ"),
        ("1 IN CAP[i IN {}] {i}", 6, "no sets"),
        ("X[0 - 1] a", 1, "negative"),
        ("G[1] a", 4, "expected `:`"),
        ("&&[2 > i > 0] a", 13, "`<` or `<=`"),
        ("&&[0 <= i < 2] a && p[i]", 23, "`i` is not declared"),
        ("a S b", 3, "past operator `S`"),
        ("G (a T b)", 6, "past operator `T`"),
        ("b && Y a", 6, "past operator `Y`"),
        ("H (a)", 1, "past operator `H`"),
    ] {
        assert_eq!(refused(&file("", formula), cause), (4, column), "{formula}");
    }
}

#[test]
fn in_definitions() {
    for (definitions, column, cause) in [
        ("f(x) = x > 1 : a", 1, "no guard holds for `f(1)`"),
        ("f(x) = a : b", 8, "a truth value as a guard"),
        ("f(x) = f(x, x)", 8, "`f` takes 1 argument, not 2"),
        ("f(x) = a; f = b", 11, "`f` is declared twice"),
        ("f(x, x) = a", 6, "`x` is declared twice"),
        ("f(x) = u; u = v; v = u", 22, "in terms of itself"),
        ("f(x) = a  g(x) = b", 11, "`;` after a value"),
        ("f(G) = a", 3, "`G` is reserved"),
        ("f(x) = otherwise: a otherwise: b", 21, "twice"),
        ("enum E = A: 01 B: 1", 19, "have 2 bits"),
        ("enum E = A: 02", 13, "a pattern of"),
    ] {
        let place = refused(&file(definitions, "f(1)"), cause);
        assert_eq!(place, (2, column), "{definitions}");
    }
}

#[test]
fn in_the_frame() {
    let main = |sections| format!("{INFO} MAIN {{\n{sections} }}");
    assert_eq!(refused("", "expected `INFO`"), (1, 1));
    assert_eq!(refused("INFO { TITLE: \"x }", "never closed"), (1, 15));
    assert_eq!(refused("INFO { } MAIN { }", "SEMANTICS"), (1, 1));
    assert_eq!(
        refused("INFO { SEMANTICS: Mealy,Finite", "`Finite`"),
        (1, 25)
    );
    assert_eq!(
        refused("INFO { SEMANTICS: Finite,Moore", "`Finite`"),
        (1, 19)
    );
    assert_eq!(
        refused("INFO { SEMANTICS: Mealy,Moore", "`Strict`"),
        (1, 25)
    );
    assert_eq!(refused(&main("ASSERTS {}"), "a section"), (2, 1));
    assert_eq!(refused(&main("INPUTS {a} OUTPUTS {a}"), "twice"), (2, 21));
    assert_eq!(refused(&main("INPUTS {a[1]; a_0}"), "`a_0`"), (2, 15));
    assert_eq!(refused(&main("INPUTS {a b}"), "enumeration"), (2, 9));
    assert_eq!(refused(&main("INPUTS {a[0 - 1]}"), "width -1"), (2, 9));
    assert_eq!(refused(&main("} MAIN {"), "after `MAIN`"), (2, 3));
}

fn on_a_small_stack(test: fn()) {
    let thread = std::thread::Builder::new().stack_size(128 << 10);
    thread.spawn(test).unwrap().join().unwrap();
}

#[test]
fn past_the_limits() {
    on_a_small_stack(|| {
        for opener in ["(", "!", "X ", "a U ", "{", "r[", "&&[0 <= i < 1] "] {
            refused(&file("", &opener.repeat(1_000_000)), "50000 deep");
        }
        refused(&file("", "X[4000000000] a"), "limit of 50000");
        refused(&file("", "F[0:4000000000] a"), "limit of 50000");
        refused(&file("", "X[40000] X[40000] a"), "once expanded");
        refused(&file("", "&&[0 <= i < 4000000000] a"), "steps");
        refused(&file("", "1 IN {0, 1 .. 4000000000}"), "set elements");
        refused(&file("f(x) = f(x + 1)", "f(0)"), "calls of `f` nest");
        let inputs = |list| format!("{INFO} MAIN {{ INPUTS {{ {list} }} }}");
        refused(&inputs("a[4000000000]"), "100000");
        refused(&inputs("a[60000]; b[60000]"), "100000 signals");
    });
}

#[test]
fn within_the_limits() {
    on_a_small_stack(|| {
        let depth = |definitions, formula: &str| {
            let specification = parse(&file(definitions, formula), &[]).unwrap();
            specification.formulas().depth(specification.formula())
        };
        let nested = format!("{}a{}", "X (".repeat(49_000), ")".repeat(49_000));
        assert_eq!(depth("", &nested), 49_000);
        let recursive = "f(k) = k == 0 : a  otherwise : X f(k - 1)";
        assert_eq!(depth(recursive, "f(49000)"), 49_000);
        assert_eq!(depth("", &format!("a{}", " && b".repeat(100_000))), 1);
    });
}
