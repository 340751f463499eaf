//! The scanner, and the wording of messages.

use downset_common::scan::{Scanner, Warnings, quote};

#[test]
fn comments_nest_only_where_the_format_says_so() {
    for (nesting, rest) in [(true, " c"), (false, " b */ c")] {
        let mut scanner = Scanner::new("/* é /* a */ b */ c");
        assert_eq!(
            (scanner.block_comment(nesting), scanner.rest()),
            (Ok(true), rest)
        );
        assert_eq!(scanner.block_comment(nesting), Ok(false));
    }
    let error = Scanner::new("/*/").block_comment(true).unwrap_err();
    assert_eq!(
        error.to_string(),
        "line 1, column 1: this comment is never closed"
    );
}

#[test]
fn a_string_ends_at_its_first_quote_that_is_not_escaped() {
    let mut scanner = Scanner::new(r#""\é\"\\" x"#);
    assert_eq!(
        (scanner.string(), scanner.rest()),
        (Ok(Some(r#"\é\"\\"#)), " x")
    );
    for unclosed in ["\"", "\"a\\", "\"a\\\""] {
        assert!(Scanner::new(unclosed).string().is_err(), "{unclosed}");
    }
}

#[test]
fn numbers_are_exact_up_to_the_limit() {
    let number = |text| {
        Scanner::new(text)
            .number("a count")
            .map_err(|e| e.to_string())
    };
    assert_eq!(number("018446744073709551615;"), Ok(u64::MAX));
    for (text, message) in [
        (
            "18446744073709551616",
            "a number is at most 18446744073709551615",
        ),
        ("-1 2", "expected a count, found `-1`"),
        (" \n", "expected a count, found the end of the text"),
    ] {
        assert_eq!(number(text), Err(format!("line 1, column 1: {message}")));
    }
}

#[test]
fn quoted_input_is_short_and_cannot_drive_a_terminal() {
    assert_eq!(quote("é\"\u{1b}\n"), r#"`é"\u{1b}\n`"#);
    assert_eq!(quote(&"é".repeat(41)), format!("`{}...`", "é".repeat(40)));
}

#[test]
fn warnings_come_in_the_order_of_the_text_and_the_surplus_is_counted() {
    let mut warnings = Warnings::default();
    (0..25).rev().for_each(|at| warnings.push(at, "odd"));
    let mut located = warnings.locate(&"\n".repeat(25));
    let last = located.pop().unwrap();
    assert_eq!(
        last.to_string(),
        "line 5, column 1: further warnings are not listed: 5"
    );
    assert!(located.iter().map(|warning| warning.line()).eq(6..=25));
}
