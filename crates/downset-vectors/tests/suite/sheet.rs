//! Tables with chosen columns.

use downset_vectors::sheet::{join_blocks, parse};

fn lists(asked: &str) -> Vec<&str> {
    asked.split('+').filter(|list| !list.is_empty()).collect()
}

/// Checks that `text` reads, in silence, as three rows whose chosen columns go like 2 1 3 and 1 3 2.
#[track_caller]
fn check(text: &str, asked: &str, header: Option<&str>) {
    let (sheet, warnings) = parse(text, &lists(asked), &[]).unwrap_or_else(|e| panic!("{text}{e}"));
    assert_eq!(sheet.places, [1, 0, 2, 0, 2, 1], "{text}");
    assert_eq!(sheet.header.map(|header| header.text), header, "{text}");
    assert_eq!(warnings, [], "{text}");
}

#[test]
fn a_header_is_found_under_any_title() {
    let tables = [
        ("x,y", "2,1\n1,3\n3,2"),
        ("x, y", "2, 1\n1, 3\n3, 2"),
        ("x;y", "2,5;1\n-1;3,25\n3;2"),
        ("x;y;", "2;1;\n;;\n1;3;\n3;2;"),
        (";;x;y", ";;2;1\n;;1;3\n;;3;2"),
        ("x\ty", "2,5\t1\n1\t3\n3\t2"),
        ("x|y", "2|1\n1|3\n3|2"),
        ("x y", " 2   1 # a\n# b\n1\t3\n\n3 2"),
        ("\"x\",\"y\"", "\"2,5\",\"1\"\n\"1\",\"3\"\n\"3\",\"2\""),
        // pandas: `to_csv` and `to_string`.
        (",x,y", "7,2.0,1\n5,1e-3,inf\n0,3.0,2"),
        ("   x  y", "7  2  1\n5  1  3\n0  3  2"),
        // R: `write.csv`, `write.csv2` and `write.table`.
        ("\"\",\"x\",\"y\"", "\"a\",2,-Inf\n\"b\",1,3\n\"c\",3,2"),
        ("\"\";\"x\";\"y\"", "\"1\";2,1;1\n\"2\";1,1;3\n\"3\";3,1;2"),
        ("\"x\" \"y\"", "\"a \\\"b\\\"\" 2 1\n\"c\" 1 3\n\"d\" 3 2"),
    ];
    let titles = [
        "",
        "Results\n",
        "Run 3 of 12, sorted by x; final\n\n",
        "My data\n\n",
        "# x\n# 1 2\n",
    ];
    for (header, rows) in tables {
        for title in titles {
            for asked in ["", "x,y", "X+ y"] {
                check(&format!("{title}{header}\n{rows}\n"), asked, Some(header));
            }
        }
    }
    check(
        "Year;2024;\nid;x;y\na;2;1\nb;1;3\nc;3;2",
        "2,3",
        Some("id;x;y"),
    );
    check("Results, final\nx,y\n2,1\n1,3\n3,2", "", Some("x,y"));
    check("sep=;\nx;y\n2;1\n1;3\n3;2", "", Some("x;y"));
    check("# x y\n2 1\n1 3\n3 2", "x,y", Some("# x y"));
    check(",0,1\n0,2,1\n1,1,3\n2,3,2", "", Some(",0,1"));
    check(
        "id,2023,2024\na,2,1\nb,1,3\nc,3,2",
        "2023,2024",
        Some("id,2023,2024"),
    );
    check(
        "\"x, \"\"m\"\"\",y\n2,1\n1,3\n3,2",
        "x, \"m\"+y",
        Some("\"x, \"\"m\"\"\",y"),
    );
}

#[test]
fn a_header_may_be_close_to_numbers() {
    check("id,5%,95%\n1,2,1\n2,1,3\n3,3,2", "2,3", Some("id,5%,95%"));
    // A series, as pandas saves it.
    for asked in ["", "2"] {
        let (sheet, _) = parse(",0\n0,3.5\n1,2.5\n", &lists(asked), &[]).unwrap();
        assert_eq!(sheet.places, [1, 0]);
    }
}

#[test]
fn names_find_their_header_below_settings() {
    for settings in ["Year,2024,1", "Tool,x1,\nSeed,7,8\n", "Runs,10,Seed,3"] {
        let text = format!("{settings}\nn,x,y\na,2,1\nb,1,3\nc,3,2");
        check(&text, "x,y", Some("n,x,y"));
    }
}

#[test]
fn no_row_is_taken_for_a_header_or_a_comment() {
    check("2 1\n1 3\n3 2", "", None);
    check("Run 3 of 12\n2 1\n1 3\n3 2", "", None);
    check("Results,\n2,1\n#0,0\n1,3\n3,2", "", None);
    check("2,5;1,5\n1,5;3,5\n3,5;2,5", "", None);
    check("a,,2,1\n\"b\" c,7,1,3\nd 5\",x,3,2", "3,4", None);
    check("#,x,y\n#1,2,1\n#2,1,3\n#ff0,3,2", "x,y", Some("#,x,y"));
    check("n,x,y\n5,2,1\n\"#6\",1,3\n7,3,2", "x,y", Some("n,x,y"));
    check("x,y,n\n2,1,#1\n1,3,#2\n3,2,a", "1,2", Some("x,y,n"));
    check("A 7\t2\t1\nB 8\t1\t3\nC 9\t3\t2", "2,3", None);
    check("x,y,note\n2,1\n1,3,a;b\n3,2,,", "x,y", Some("x,y,note"));
}

#[test]
fn numbers_in_a_text_do_not_make_blanks_the_separator() {
    for text in ["net 64 32 16", "64 32 16 net", "8 7 6 5", "a 9 of 8 in 7 b"] {
        for table in [
            "T,2,1\nT,1,3\nT,3,2",
            "T,2,1,a\nT,1,3\nT,3,2,b",
            "T,2,1,T\nT,1,3,T\nT,3,2,T",
        ] {
            for separator in [",", ";", "|"] {
                check(
                    &table.replace('T', text).replace(',', separator),
                    "2,3",
                    None,
                );
            }
        }
    }
    // Tabs in its text cut as many lines in two as the table has rows.
    let table = "n;x;m\n\";7|\";-0,75;\"\t\n\t,\"\n,7\t;-1;Bc\n";
    assert_eq!(parse(table, &["x"], &[]).unwrap().0.places, [1, 0]);
    // Blanks still part a table whose text has commas, or whose numbers have.
    check("2 1 (3,4)\n1 3 (5,6)\n3 2 (7,8)", "1,2", None);
    check("x y n\n2 1 a,3\n1 3 b,5\n3 2 c,7", "x,y", Some("x y n"));
    check("2,5 1\n1 3\n3,5 2,5", "", None);
    check(
        " x   y\n204,5 172\n156,55 875\n524,9 789",
        "",
        Some(" x   y"),
    );
    let either = "2,64 32 16,1\n1,64 32 8,3\n3,16 8 4,2";
    let error = parse(either, &["1,3"], &[]).unwrap_err();
    assert!(error.message().contains("reads in two ways"), "{error}");
    check(&format!("sep=,\n{either}"), "1,3", None);
    check("sep= \n2,5 1,5 0\n1,5 3,5 0\n3,5 2,5 0", "1,2", None);
}

#[test]
fn numbers_are_compared_exactly() {
    let ascending = [
        "-inf",
        "-1e400",
        "-100000000000000000000002 -1.00000000000000000000002e23",
        "-100000000000000000000001",
        "-1e23",
        "−0.5 -.50",
        "0 -0.0 +0e9",
        "1e-400",
        "0.1 1E-1 00.100",
        "9007199254740992 9007199254740992.0",
        "9007199254740992.5",
        "9007199254740993",
        "18446744073709551615",
        "18446744073709551616",
        "Inf ∞ +infinity",
    ];
    let groups = ascending.iter().enumerate().rev();
    let (places, cells): (Vec<_>, Vec<_>) = groups
        .flat_map(|(place, equal)| equal.split(' ').map(move |cell| (place, cell)))
        .unzip();
    assert_eq!(parse(&cells.join("\n"), &[], &[]).unwrap().0.places, places);
}

#[test]
fn errors_have_a_place_and_a_cause() {
    let cases = [
        (
            "x,y\n1,\n2,3",
            "",
            (2, 3),
            "the value in column `y` is missing",
        ),
        (
            "n,x\n\"a\nb\",1\nc,NA",
            "x",
            (4, 3),
            "is missing: the cell holds `NA`",
        ),
        ("x\n1\n\"\"\n2", "", (3, 1), "is missing"),
        ("x,y\n#N/A,1\n2,3", "", (2, 1), "is missing"),
        ("x,y\nnan,nan\n2,3", "", (2, 1), "is missing"),
        (
            "n,x\na,cheap\nb,2",
            "2",
            (2, 3),
            "`cheap` in column `x` is not a number",
        ),
        ("n,x\na,1", "", (2, 1), "choose the columns"),
        (
            "n\tx\na\t%5\nb\t%12,5\nc\t%2",
            "x",
            (2, 3),
            "`%5` in column `x`",
        ),
        ("1,abc\n2,3\n4,5", "", (1, 3), "`abc` in column 2"),
        ("a,,\nb,1,2", "2", (1, 3), "is missing"),
        ("1,,3", "", (1, 3), "is missing"),
        ("x;y\n1.23,5;1", "", (2, 1), "is not a number"),
        ("x,y\n12%,1\n0.5,2", "", (3, 1), "another unit than `12%`"),
        (
            "x,y\n\"1,234\",1\n999,2",
            "",
            (2, 1),
            "may have a thousands",
        ),
        ("x;y\n999;1,5\n1.234;2", "", (3, 1), "may have a thousands"),
        ("x,y\n1,5,2,5\n", "", (2, 1), "this row has 4 cells"),
        (
            "n,x,y\na,1,2\nb, c,3,4\nd,5,6",
            "y",
            (3, 1),
            "this row has 4 cells",
        ),
        (
            "n x y\na 1 2\nb 3\nc 4 5",
            "x",
            (3, 1),
            "this row has 2 cells",
        ),
        ("1 2 3\n4 5\n6 7", "", (2, 1), "in column 3 is missing"),
        (
            "n,x\nz,0\n\"a,1\n\"b\",2",
            "x",
            (3, 1),
            "quote is not closed",
        ),
        ("1 2", "3", (1, 1), "its columns are 1 to 2"),
        ("x,y\n1,2", "0", (1, 1), "no column `0`"),
        (
            "x,x\n1,2",
            "x",
            (1, 1),
            "columns 1 and 2 are both called `x`",
        ),
    ];
    for (text, asked, place, cause) in cases {
        let error = parse(text, &lists(asked), &[]).map(drop).expect_err(text);
        assert_eq!((error.line(), error.column()), place, "{text}\n{error}");
        assert!(error.message().contains(cause), "{text}\n{error}");
    }
    let both = parse("x,y\n1,2", &["x"], &["1"]).unwrap_err();
    assert!(both.message().contains("both minimised and maximised"));
}

#[test]
fn what_reads_in_two_ways_gets_a_warning() {
    let cases = [
        ("x y\n1 5 5\n2 6 6", "", "row numbers"),
        ("cost\n1,5\n2,5", "", "decimal commas"),
        (",0,1\n0,2,1", "1", "the name of column 3"),
        ("n,x\na,1\n# b,0", "x", "skipped as a comment"),
        ("n,x\n5,3\n#6,1\n7,2", "x", "skipped as a comment"),
        ("n,x\na,1\nb,2\nTotal,3\n", "x", "a summary"),
        ("0,1\n0.5,2.0\n1.5,0.1", "", "if it numbers the columns"),
        ("0,1,2\n5,2,7\n1,4,1", "", "if it numbers the columns"),
        ("n,2019,2020\na,1,2\nb,2,3", "2,3", "if it is the header"),
        ("n,cost,5\na,1,2\nb,2,3", "3", "if it is the header"),
    ];
    for (text, asked, cause) in cases {
        let (_, warnings) = parse(text, &lists(asked), &[]).unwrap();
        assert!(
            matches!(&warnings[..], [w] if w.message().contains(cause)),
            "{text}"
        );
    }
}

#[test]
fn what_the_csv_crate_writes_is_read_back() {
    const PIECES: [&str; 12] = [
        "a", "Bc", " ", ",", ";", "\t", "\"", "\n", "7", "é", "\\", "|",
    ];
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..downset_fuzz::rounds(2000) {
        let separator = b",;\t"[rng.usize(..3)];
        let style = [csv::QuoteStyle::Necessary, csv::QuoteStyle::Always][rng.usize(..2)];
        let mut writer = csv::WriterBuilder::new();
        let mut writer = writer
            .delimiter(separator)
            .quote_style(style)
            .from_writer(Vec::new());
        writer.write_record(["name", "x", "note"]).unwrap();
        let mut places: Vec<usize> = (0..rng.usize(1..8)).collect();
        rng.shuffle(&mut places);
        for &place in &places {
            let mut text =
                || -> String { (0..rng.u8(..5)).map(|_| PIECES[rng.usize(..12)]).collect() };
            let number = (place as f64 / 4.0 - 1.0).to_string();
            let number = number.replace('.', if separator == b';' { "," } else { "." });
            writer.write_record([text(), number, text()]).unwrap();
        }
        let text = String::from_utf8(writer.into_inner().unwrap()).unwrap();
        let (sheet, _) = parse(&text, &["x"], &[]).unwrap_or_else(|e| panic!("{text}{e}"));
        assert_eq!(sheet.places, places, "{text}");
        let lines = sheet.header.iter().chain(&sheet.rows);
        assert_eq!(
            lines
                .map(|line| format!("{}\n", line.text))
                .collect::<String>(),
            text
        );
    }
}

#[test]
fn no_mutation_panics() {
    let samples = [
        "Title;;\n\n;x;y\n\"a\nb\";1,5;-2e3\n# c\nd;inf;1,234\n",
        "   x  y\n0  1.5  2 # é\n1  3  4\n",
        "sep=,\n\"x\",\"y\"\n\"1\",\"a\\\"\",3\n",
        "     kit é     y  time (s)\nn\n0  a b   1 020,5  0 days 00:00:09\n1              3  1m 3s\n",
        "```\n| x | y |\n|:--|--:|\n| **a** | $1,200.5 |\n| b\\| | $3 |\n```\n",
        "┌───┬─────┐\n│ x ┆ y   │\n│ s ┆ i64 │\n╞═══╪═════╡\n│ a ┆ 1   │\n└───┴─────┘\n",
        "╭───────╮\n│ x   y │\n├───────┤\n│ a   1 │\n╰───────╯\n",
        "   x  \\\n0  1   \n\n   y  \n0  2  \n",
        ",x,y\n,a,b\nn,,\nk,1,2\n",
        "     y\nx n   \n5 a  1\n  b  3\n",
        " x | y\n---+---\n   | 1\n(1 row)\n",
    ];
    downset_fuzz::mutate(
        &samples,
        &[
            "\"", "#", "# ", "\t", "é", "|", "  ", "--", "\u{A0}", "\x1B[1m",
        ],
        5000,
        |text| {
            let text = &join_blocks(text);
            let read = |asked: &[&str]| {
                parse(text, asked, &[]).is_ok_and(|(sheet, _)| {
                    assert_eq!(sheet.places.len(), sheet.rows.len() * sheet.maximised.len());
                    let (shown, ranks) = (vec![true; sheet.rows.len()], vec![0; sheet.rows.len()]);
                    sheet.write(&shown, Some(&ranks), &mut Vec::new()).is_ok()
                })
            };
            read(&[]) | read(&["y"])
        },
    );
}
