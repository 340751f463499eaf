//! Files that open, but may not mean what is read.

use downset_vectors::parse_with_warnings;

/// The line and the message of each warning.
fn warnings(text: &str) -> Vec<(usize, String)> {
    let (_, warnings) =
        parse_with_warnings(text).unwrap_or_else(|error| panic!("{text:?}: {error}"));
    Vec::from_iter(warnings.iter().map(|w| (w.line(), w.message().to_owned())))
}

#[test]
fn a_header_that_does_not_fit_is_reported() {
    const ROWS: &str = "row numbers";
    for (text, line, cause) in [
        (
            "   cost  gain\n0     9     9\n1     5     5\n2     1     1\n",
            1,
            ROWS,
        ),
        ("\"cost\" \"gain\"\n\"1\" 9 9\n\"2\" 5 5\n", 1, ROWS),
        ("cost,gain\n1,9,9\n2,5,5\n", 1, ROWS),
        ("cost\tgain\n0\t9\t9\n", 1, ROWS),
        ("Run 3\n\ncost gain\n2 9 9\n0 5 5\n1 7 7\n", 3, ROWS),
        ("   cost  gain\n4     9     9\n17    5     5\n", 1, ROWS),
        (
            "   total cost  gain\n0           9     9\n1           5     5\n",
            1,
            ROWS,
        ),
        (
            "    cost  gain\nid\n0      9     9\n1      5     5\n",
            1,
            ROWS,
        ),
        (",cost,gain,\n0,9,9,\n1,5,5,\n", 1, ROWS),
        ("cost\n0 9\n1 5\n", 1, ROWS),
        ("cost,gain\n1,5,2,5\n", 1, "has 2 names"),
        ("x;y;z\n7;5\n", 1, "has 3 names"),
        ("x y\nω ω\n1 2\n", 2, "skipped"),
    ] {
        let found = warnings(text);
        assert!(
            matches!(&found[..], [(at, message)] if *at == line && message.contains(cause)),
            "{text:?}: {found:?}"
        );
    }
}

#[test]
fn ordinary_files_get_no_warning() {
    for text in [
        "0 9 9\n1 5 5\n",
        "step cost gain\n0 9 9\n1 5 5\n",
        "  step  cost  gain\n0 9 9\n1 5 5\n",
        "My results\nstep cost gain\n0 9 9\n1 5 5\n",
        "My results\n3 9 9\n7 5 5\n",
        "   cost  gain\n7 9 9\n3 5 5\n",
        "Results, final\n7 9 9\n",
        "Results,,\n7,9,9\n",
    ] {
        assert_eq!(warnings(text), [], "{text:?}");
    }
}
