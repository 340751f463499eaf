//! Tables and errors.

use downset_common::decode;
use downset_vectors::{parse, parse_with_warnings};

fn read(text: &str) -> (usize, Vec<u64>) {
    let (table, warnings) =
        parse_with_warnings(text).unwrap_or_else(|error| panic!("{text:?}: {error}"));
    assert_eq!(warnings, [], "{text:?}");
    (table.dim(), table.coords().unwrap())
}

/// Ways to save the vectors (1, 2, 300) and (4, 0, 6).
const SPELLINGS: &[&str] = &[
    "1 2 300\n4 0 6\n",
    "1\t2\t300\n4,0,6",
    "  1   2 \t300  \n\n;;\n4; 0; 6\n,,,\n\"\",\"\"\n",
    "1\t\t2\t\t300\n4\t\t0\t\t6\n",
    "\t1\t\t2\t300\n4 0 6\n",
    "1,2,300,\n4,0,6,,\n",
    ",x,y,z\n,1,2,300\n,4,0,6\n",
    "1,2,300;\n4 0 6;\n",
    "x y z\n1 2 300\n4 0 6\n",
    "Run 3 of 2024\n\n1st,2nd,3rd\n1,2,300\n4,0,6\n",
    "Results for 2024\nx y z\n1 2 300\n4 0 6\n",
    "2024-01-05\nx;y;z\n1;2;300\n4;0;6\n",
    "Run 3\n1 2 300\n4 0 6\n",
    "Table 1 (draft,,\nCost 1,\"Cost, 2\",Größe 3\n1,2,300\n4,0,6\n",
    "sep=;\n\"1\";\"2\";\" 300 \"\n'4';'0';'6'\n",
    "# 9 9 9\n1 2 300 # 9\n\"# so, what\",,\n4 0 6#\n",
    "#NOTE!\n###\n#TODO!, later\n1 2 300\n4 0 6\n",
    "[1, 2, 300]\n(4 0 6)\n",
    "{1;2;300},\n( 4, 0, 6, )\n",
    "[[  1.   2. 300.]\n [  4.   0.   6.]]\n",
    "[\n  [1, 2, 300],\n  [4, 0, 6]\n]\n",
    "1.000000000000000000e+00 2.0 3.0e+02\n+4 -0.0 600E-2\n",
    "001 2 .3e3\n4\u{A0}0\u{A0}6\n",
];

#[test]
fn every_spelling_reads_alike() {
    for text in SPELLINGS {
        assert_eq!(read(text), (3, vec![1, 2, 300, 4, 0, 6]), "{text:?}");
    }
}

#[test]
fn a_table_may_be_empty() {
    for text in ["", "\n\n", "# nothing\n", "x,y\n", "Run 3\nx,y\n", "[]\n"] {
        assert_eq!(read(text), (0, vec![]), "{text:?}");
    }
}

#[test]
fn every_width_is_exact() {
    let values = [
        0,
        255,
        256,
        65535,
        65536,
        (1 << 32) - 1,
        1 << 32,
        (1 << 53) + 1,
        u64::MAX,
    ];
    for end in 1..=values.len() {
        let text: String = values[..end]
            .iter()
            .map(|value| format!("{value}\n"))
            .collect();
        assert_eq!(read(&text), (1, values[..end].to_vec()));
    }
    assert_eq!(
        read("1.8446744073709551615e19 0e99999999999999999999").1,
        [u64::MAX, 0]
    );
}

#[test]
fn bad_rows_are_refused_with_their_place_and_cause() {
    let cases = [
        ("1 2\n\n3\n", 3, 1, "has 1 number, but line 1 has 2"),
        ("1 2\n3 4 5\n", 2, 1, "has 3 numbers"),
        ("1 2\n3 -4\n", 2, 3, "negative"),
        ("-1 -2\n3 4\n", 1, 1, "negative"),
        ("1.5 2.5\n", 1, 1, "not a whole number"),
        ("1 1e-1\n", 1, 3, "not a whole number"),
        ("1 18446744073709551616\n", 1, 3, "too large"),
        ("1 1e99999999999999999999\n", 1, 3, "too large"),
        ("nan nan\n1 2\n", 1, 1, "`nan` is not a number"),
        ("1 2\nx y\n", 2, 1, "`x` is not a number"),
        ("1,2\n#N/A,3\n", 2, 1, "`#N/A` is not a number"),
        ("1;2\n#WERT!;3\n", 2, 1, "`#WERT!` is not a number"),
        (
            "1,2\n\"#SPILL!\",\"3\"\n",
            2,
            1,
            "`#SPILL!` is not a number",
        ),
        ("#NV\t3\n1\t2\n", 1, 1, "`#NV` is not a number"),
        ("1,2\n####,3\n", 2, 1, "is not a number"),
        ("9 9 O\n1 2 3\n", 1, 5, "`O` is not a number"),
        (
            "9 O # the first row of all\n1 2\n",
            1,
            3,
            "`O` is not a number",
        ),
        ("O 9\n1 2\n", 1, 1, "`O` is not a number"),
        ("O\n1\n", 1, 1, "`O` is not a number"),
        ("1O 2O\n1 2\n", 1, 1, "`1O` is not a number"),
        ("x y z\n9 9 O\n1 2 3\n", 2, 5, "`O` is not a number"),
        ("9 9 O\nx y z\n1 2 3\n", 1, 5, "`O` is not a number"),
        ("one 2\n1 2\n", 1, 1, "start it with `#`"),
        ("1,2,not a number\n1,2,3\n", 1, 5, "`not` is not a number"),
        ("some\nother\nfile\n", 1, 1, "`some` is not a number"),
        ("1,,3\n", 1, 3, "empty field"),
        ("1,\"\",3\n", 1, 3, "empty field"),
        ("1\t\t3\n", 1, 3, "empty field"),
        ("1\t\t3\n4\t5\t6\n", 1, 3, "empty field"),
        ("1\t\t3\n\t5\t6\n", 1, 3, "empty field"),
        ("1,2,3\n4,5,\n", 2, 4, "empty field"),
        ("1,2,\n,3,4\n", 2, 1, "empty field"),
        ("x,y,z\n1,2,\n", 2, 4, "empty field"),
        (",x,y\n0,5,6\n", 1, 1, "row numbers"),
        ("1,5;2,5\n", 1, 4, "decimal comma"),
        ("1,5\t2,5\n1 2 3 4\n", 1, 4, "decimal comma"),
        ("1,5;\n", 1, 4, "decimal comma"),
        ("\"1,5\",\"2,5\"\n", 1, 1, "decimal comma"),
        ("1 000;2\n", 1, 6, "thousands"),
        ("1.000;2\n", 1, 1, "thousands"),
        ("1\u{A0}000 2\n", 1, 2, "thousands"),
        ("[1 2\n3 4]\n", 1, 1, "not closed"),
        ("[1 2)\n", 1, 5, "matches no opening bracket"),
        ("[[1 2]\n", 1, 1, "never closed"),
        ("[\n1,\n2\n]\n", 1, 1, "not closed"),
        ("[[1,2],[3,4]]\n", 1, 8, "one vector a line"),
        ("[1 2] 3\n", 1, 7, "after the closing bracket"),
        ("1 \"2\n", 1, 3, "quote is not closed"),
    ];
    for (text, line, column, cause) in cases {
        let error = parse(text).expect_err(text);
        assert_eq!(
            (error.line(), error.column()),
            (line, column),
            "{text:?}: {error}"
        );
        assert!(error.message().contains(cause), "{text:?}: {error}");
    }
}

#[test]
fn a_first_row_with_many_empty_fields_is_not_passed_again_for_each_row() {
    let text = format!("1,2{}\n{}", ",".repeat(500_000), "1,2,\n".repeat(500_000));
    assert_eq!(parse(&text).unwrap().len(), 500_001);
}

#[test]
fn mutated_files_end_in_a_table_or_a_message() {
    let extras = [
        "\t", "\n", "\r", ",", ";", "#", "\"", "'", "[", "]", ".", "e", "-", "O", "\u{A0}", "ÿþ",
    ];
    downset_fuzz::mutate(SPELLINGS, &extras, 30_000, |text| {
        // Saved as Latin-1, so that the decoder meets stray bytes.
        let bytes: Vec<u8> = text.chars().map(|c| c as u8).collect();
        let Ok(text) = decode(&bytes) else {
            return false;
        };
        // A blank before each line keeps it off the fast path, which must make no difference.
        let slow = parse(&format!(" {}", text.replace('\n', "\n ")));
        match (parse(&text), slow) {
            (Ok(table), Ok(slow)) => {
                let coords = table.coords::<u64>().unwrap();
                assert_eq!(coords.len(), table.dim() * table.len());
                assert_eq!(Some(coords), slow.coords());
                true
            }
            (Err(error), Err(slow)) => {
                assert_eq!(error.line(), slow.line());
                false
            }
            (fast, slow) => panic!("{fast:?} against {slow:?}"),
        }
    });
}
