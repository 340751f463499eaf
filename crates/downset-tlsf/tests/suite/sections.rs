//! The frame of a file: sections, semantics, declarations and parameters.

use downset_logic::Semantics;
use downset_tlsf::{Error, parse, parse_with_warnings};

use crate::{INFO, formula, read};

fn with_semantics(semantics: &str, sections: &str) -> String {
    let info = INFO.replacen("Mealy", semantics, 1);
    format!("{info} MAIN {{ INPUTS {{ i; r; u }} OUTPUTS {{ p; a; g }} {sections} }}")
}

const ALL: &str = "GUARANTEE {g} ASSUME {u} ASSERT {a} REQUIRE {r} PRESET {p} INITIALLY {i}";

#[test]
fn standard_semantics() {
    let expected = "(!i | (p & (!(G r & u) | (G a & g))))";
    assert_eq!(read(&with_semantics("Mealy", ALL)), expected);
    let old = "GUARANTEES {g} ASSUMPTIONS {u} INVARIANTS {a} REQUIREMENTS {r} \
               PRESET {p} INITIALLY {i}";
    assert_eq!(read(&with_semantics("Moore", old)), expected);
}

#[test]
fn strict_semantics() {
    let expected = "(!i | (p & (a W !r) & (!(G r & u) | g)))";
    assert_eq!(read(&with_semantics("Mealy,Strict", ALL)), expected);
    assert_eq!(read(&with_semantics("Strict , Moore", ALL)), expected);
    let unconditional = with_semantics("Mealy,Strict", "ASSERT {i} ASSUME {G F a}");
    assert_eq!(read(&unconditional), "G i");
}

#[test]
fn semantics_decides_who_moves_first_whatever_the_target() {
    let semantics = |text: &str| parse(text, &[]).unwrap().semantics();
    assert_eq!(semantics(&with_semantics("Moore", "")), Semantics::Moore);
    let moore_target = with_semantics("Mealy", "").replace("TARGET: Mealy", "TARGET: Moore");
    assert_eq!(semantics(&moore_target), Semantics::Mealy);
    let warnings = |text: &str| parse_with_warnings(text, &[]).unwrap().1.len();
    let texts = [
        moore_target,
        with_semantics("Moore", ""),
        with_semantics("Mealy,Strict", ""),
    ];
    assert_eq!(texts.map(|text| warnings(&text)), [1, 1, 0]);
}

#[test]
fn semicolons_and_ranges_of_indices() {
    let text = "INFO { TAGS: a, b; SEMANTICS: Mealy; } GLOBAL { PARAMETERS { n = 3 }; }
        MAIN { INPUTS { a[2..n]; b[0 .. 1] }; PRESET { a[SIZEOF a] && a == b }; }";
    assert_eq!(
        parse(text, &[]).unwrap().inputs(),
        ["a_2", "a_3", "b_0", "b_1"]
    );
    assert_eq!(read(text), "(a_2 & (a_2 <-> b_0) & (a_3 <-> b_1))");
    for (from, to) in [
        ("SIZEOF a", "1"),
        ("SIZEOF a", "4"),
        ("b;", "b TARGETS: Moore"),
    ] {
        assert!(parse(&text.replace(from, to), &[]).is_err(), "{to}");
    }
}

#[test]
fn sections_repeat_and_entries_stay_apart() {
    let sections = "ASSERT { ; i -> a;; } PRESET {} ASSERT { i } OUTPUTS { z } ASSERT { z; }";
    assert_eq!(
        read(&with_semantics("Mealy", sections)),
        "G ((!i | a) & i & z)"
    );
    assert_eq!(read(&format!("{INFO} MAIN {{}}")), "true");
}

#[test]
fn signals_keep_their_order_and_case() {
    let text = format!("{INFO} MAIN {{ OUTPUTS {{ Z; b[2]; e[0]; a' }} INPUTS {{ IN; T; @z }} }}");
    let specification = parse(&text, &[]).unwrap();
    assert_eq!(specification.inputs(), ["IN", "T", "@z"]);
    assert_eq!(specification.outputs(), ["Z", "b_0", "b_1", "a'"]);
}

#[test]
fn unlisted_patterns_are_forbidden_to_the_owner() {
    let text = format!(
        "{INFO} GLOBAL {{ DEFINITIONS {{ enum T = A: 0* B: 11 }} }}
         MAIN {{ INPUTS {{ T i }} OUTPUTS {{ T o }} }}"
    );
    let expected = "(!G (!i_0 | (i_0 & i_1)) | G (!o_0 | (o_0 & o_1)))";
    assert_eq!(read(&text), expected);
}

#[test]
fn comments_strings_and_tags() {
    let text = "\u{feff}// é\r\nINFO { TITLE: \"a // \\\" /*\" DESCRIPTION: \"two\r\nlines\"\r\n\
                SEMANTICS: Mealy TARGET: Mealy TAGS: one, \"t w o\" } /* a /* nested */ one */\r\n\
                MAIN { INPUTS { i/**/; } ASSERT { i // };\r\n } } //STATUS : realizable";
    assert_eq!(read(text), "G i");
}

#[test]
fn parameters() {
    let text = format!(
        "{INFO} GLOBAL {{ PARAMETERS {{ m = n + 1; n = 1 }} }}
         MAIN {{ INPUTS {{ b[m] }} PRESET {{ b[n] }} }}"
    );
    let read = |parameters: &[(&str, i64)]| {
        parse(&text, parameters).map(|s| (s.inputs().len(), formula(&s)))
    };
    assert_eq!(read(&[]), Ok((2, "b_1".to_owned())));
    assert_eq!(read(&[("n", 3)]), Ok((4, "b_3".to_owned())));
    assert_eq!(read(&[("n", 0), ("m", 5)]), Ok((5, "b_0".to_owned())));
    let error = read(&[("b", 1)]).unwrap_err();
    assert!(matches!(error, Error::UnknownParameter { .. }));
    let expected = "there is no parameter `b`; the file declares `m`, `n`";
    assert_eq!(error.to_string(), expected);
}
