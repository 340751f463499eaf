//! Aligned, Markdown and boxed tables, and those that read in two ways.

use downset_vectors::sheet::{Options, Separator, join_blocks, parse, parse_with};

/// The table with all its rows but the last, and with these ranks if `ranked`.
#[track_caller]
fn written(text: &str, asked: &str, ranked: bool) -> String {
    let (sheet, warnings) = parse(text, &[asked], &[]).unwrap_or_else(|e| panic!("{text}{e}"));
    assert_eq!(sheet.places, [1, 0, 2, 0, 2, 1], "{text}");
    assert_eq!(warnings, [], "{text}");
    let (mut out, ranks) = (Vec::new(), ranked.then_some(&[0, 0, 1][..]));
    sheet.write(&[true, true, false], ranks, &mut out).unwrap();
    String::from_utf8(out).unwrap()
}

/// Each has the columns `x` and `y z`, and `kc` in its last row.
const TABLES: [&str; 14] = [
    "
  kit  x  y z  time (s)
0  ka  2    1         4
1  kb  1    3         3
2  kc  3    2         2",
    "
kit note  x  y z state
 ka warm  2    1  done
 kb       1    3  done
 kc cold  3    2  done",
    "
                               x      y z
kit name                                 
ka        0 days 00:00:09.500000   999,50
big kb    0 days 00:00:01.000000 2 020,50
kc        1 days 00:00:00.000000 1 020,50",
    "
          x    y z     note
Mazda RX4 2  12 ms abc  d e
kb        1 300 ms   日本語
kc        3  20 ms     <NA>",
    "
  kit       x `y_z`   y z
  <chr> <dbl> <chr> <int>
1 ka        2 a         1
2 kb        1 b         3
3 kc        3 c         2",
    "
kit name      x    y z
----------  ---  -----
ka          2.5      1
            1        3
kc          3        2",
    "
| kit | x | **y z** |
|:----|--:|:-:|
| a \\| b | 2 | **1** |
| | `1` | 3 |
| kc | 3 | 2 |",
    "
kit | x | y z
- | - | -
ka | 2 | 1
kb | 1 | 3
kc | 3 | 2",
    "
 kit | x | y z | note
-----+---+-----+------
 a|b | 2 |   1 | 
     | 1 |   3 | warm
 kc  | 3 |   2 | ",
    "
+------------+---+-----+
| Trial name | x | y z |
|       more |   |     |
|------------+---+-----|
| #1         | 2 |   1 |
| \"kb        | 1 |   3 |
| kc         | 3 |   2 |
+------------+---+-----+",
    "
╭────────────────────────────────╮
│ Trial name   status    x   y z │
├────────────────────────────────┤
│ ka           DONE      2     1 │
│ kb                     1     3 │
│ kc           DONE      3     2 │
╰────────────────────────────────╯",
    "
┌─────┬─────┬──────────────┐
│ kit ┆ x   ┆ y z          │
│ --- ┆ --- ┆ ---          │
│ str ┆ f64 ┆ duration[μs] │
╞═════╪═════╪══════════════╡
│ a|b ┆ 2.0 ┆ 950ms        │
│ kb  ┆ 1.0 ┆ 1m 3s        │
│ kc  ┆ 3.0 ┆ 2s           │
└─────┴─────┴──────────────┘",
    "
┏━━━━━┳━━━┳━━━━━┓
┃ kit ┃ x ┃ y z ┃
┡━━━━━╇━━━╇━━━━━┩
│ ka  │ 2 │   1 │
│ kb  │ 1 │   3 │
│ kc  │ 3 │   2 │
└─────┴───┴─────┘",
    "
kit,x,y z
ka,2,1
kb,1,3
kc,3,2",
];

#[test]
fn a_table_comes_out_as_it_was_drawn() {
    let settings = [
        ("", ""),
        ("shape: (3, 3)\n", "\n[3 rows x 3 columns]\n"),
        ("", "(3 rows)\n\n"),
        ("", "3 rows in set (0.01 sec)\n"),
        ("```\n", "```\n"),
        (
            "## Run 3\n\nSee below.\n\n```text\n",
            "```\n\nThat is all.\n",
        ),
    ];
    for table in TABLES.map(|table| &table[1..]) {
        let lines = table.lines().filter(|line| !line.contains("kc"));
        let front: String = lines.map(|line| format!("{line}\n")).collect();
        for (above, below) in settings {
            let text = format!("{above}{table}\n{below}");
            assert_eq!(written(&text, "x,y z", false), front);
        }
    }
}

#[test]
fn ranks_are_a_column_of_the_table() {
    for table in TABLES {
        let ranked = written(table, "x,y z", true);
        let (sheet, _) =
            parse(&ranked, &["y z,rank"], &[]).unwrap_or_else(|e| panic!("{ranked}{e}"));
        assert_eq!(sheet.places, [0, 1, 0, 0], "{ranked}");
    }
    let grid = "+---+---+\n| x | y |\n+===+===+\n| 2 | 1 |\n+---+---+\n| 1 | 3 |\n+---+---+\n\
                | 3 | 2 |\n+---+---+\n";
    let ranked = "\
+---+---+------+
| x | y | rank |
+===+===+======+
| 2 | 1 |    0 |
+---+---+------+
| 1 | 3 |    0 |
+---+---+------+
";
    assert_eq!(written(grid, "1,2", true), ranked);
}

#[test]
fn blanks_still_part_cells_that_are_out_of_line() {
    for text in [
        "id x y\n 1 2 1\n10 1 3\n11 3 2",
        "a_b_c score  x y n_params\ne e 15.75 -3 big_blue\n e e 14.0 55  big_blue\nx_y  e 20.25 7 x_y",
        "name  x  y\na  2  1\nb  1  3\nc  3  2",
        "kit    x    y\nka     2    1\nlonger 1    3\nvery_long_one 3    2",
        "x    y    note\n2    1\n1    3    a # slow\n3    2 # best",
    ] {
        written(text, "x,y", false);
    }
}

#[test]
fn colours_and_unbreakable_blanks_shift_nothing() {
    for table in [TABLES[0], TABLES[6]].map(|table| &table[1..]) {
        let (header, rows) = table.split_once('\n').unwrap();
        written(&format!("\x1B[1;32m{header}\x1B[0m\n{rows}"), "x,y z", true);
        written(&table.replace(" 3 ", " \x1B[31m3\x1B[0m "), "x,y z", true);
        written(
            &format!("{}\n{rows}", header.replace(' ', "\u{A0}")),
            "x,y z",
            true,
        );
    }
}

#[test]
fn a_gap_far_down_shifts_nothing() {
    let rows = " ka warm     5     61 120  done\n".repeat(500);
    let last = " kb          1     80  34  done\nbig    c 12345 100000   7  done";
    let text = format!("kit note  cost  score  ms state\n{rows}{last}");
    let (sheet, _) = parse(&text, &["cost"], &[]).unwrap();
    assert_eq!(sheet.places[499..], [1, 0, 2]);
}

#[test]
fn a_drawing_in_a_title_or_a_cell_is_not_the_table() {
    let rows = "2,1\n1,3\n3,2";
    written(
        &format!("+-------+\n| Run 3 |\n+-------+\nx,y\n{rows}"),
        "x,y",
        false,
    );
    for cell in [
        "\n| a | b |\n|---|---|\n| 1 | 2 |\n| 3 | 4 |\n| 5 | 6 |\n",
        "\n```\n1\n```\n",
    ] {
        written(
            &format!("n,x,y\n\"{cell}\",2,1\nb,1,3\nc,3,2"),
            "x,y",
            false,
        );
    }
}

#[test]
fn nothing_that_may_be_a_row_is_skipped_in_silence() {
    let table = "| x | y |\n|---|---|\n| 1 | 2 |\n| 2 | 1 |\n";
    let refused = [
        (format!("{table}\nAnd:\n\n{table}"), "a second table"),
        (format!("{table}\n{table}"), "not a number"),
        (format!("{table}| … | … |\n"), "were not printed"),
        (
            "    x y\n 1: 1 2\n---    \n99: 2 1\n".into(),
            "were not printed",
        ),
        (
            "kit     x     y\n ka     1     2\n kb  fail  fail\n kc     2     1".into(),
            "`fail`",
        ),
        (
            "kit  x  y (s)\n ka  1      2\n kb  2      1".into(),
            "no column `y`",
        ),
    ];
    for (text, cause) in refused {
        let error = parse(&text, &["x,y"], &[]).map(drop).expect_err(&text);
        assert!(error.message().contains(cause), "{text}{error}");
    }
    let (_, warnings) = parse(&format!("{table}0 0\n"), &[], &[]).unwrap();
    assert!(matches!(&warnings[..], [w] if w.message().contains("outside")));
}

#[test]
fn a_row_that_holds_the_number_of_a_column_is_no_header() {
    let text = "86  5       -60  0.750\n21  9       -90  1.000\n49  3  0.5       0.125";
    match parse(text, &["5"], &[]) {
        Ok((sheet, _)) => assert_eq!(sheet.places, [1, 2, 0]),
        Err(error) => assert!(error.message().contains("two ways"), "{error}"),
    }
}

#[test]
fn a_table_that_hides_rows_is_refused() {
    for note in [
        "... 9 more trials not shown",
        "5 more PENDING",
        "# ℹ 1,234 more rows\n# ℹ 2 more variables: a <dbl>, b <dbl>",
        "# … with 9 more rows",
        "only showing top 3 rows",
        " [ reached 'max' / getOption(\"max.print\") -- omitted 96 rows ]",
    ] {
        for table in TABLES {
            let error = parse(&format!("{table}\n{note}\n"), &["x"], &[]).unwrap_err();
            assert!(error.message().contains("were not printed"), "{error}");
        }
    }
    written("n,x,y\na,2,1\nb,1,3\n5 more trials,3,2", "x,y", false);
    written(
        "x,y\n2,1\n1,3\n3,2\n# We will add 3 more rows.",
        "x,y",
        false,
    );
}

#[test]
fn numbers_that_polars_has_wrapped_are_no_rows() {
    let text = "shape: (2, 2)\n┌─────┬─────┐\n│ x   ┆ y   │\n╞═════╪═════╡\n\
                │ 200 ┆ 1.5 │\n│ 0   ┆ 15  │\n│ 900 ┆ 2.5 │\n└─────┴─────┘\n";
    let error = parse(text, &[], &[]).unwrap_err();
    assert!(error.message().contains("wrapped"), "{error}");
}

#[test]
fn the_blocks_of_a_wide_table_are_joined() {
    let pandas = "   kit      x  \\\n0   ka  0.250   \n1   kb  0.125   \n2   kc  0.375   \n\n\
                  \x20      n  \\\n0  0.111   \n1  0.222   \n2  0.333   \n\n\
                  \x20  y  \n0  1  \n1  3  \n2  2  \n\n[3 rows x 4 columns]\n";
    assert_eq!(
        written(&join_blocks(pandas), "x,y", false),
        "   kit      x      n  y\n0   ka  0.250  0.111  1\n1   kb  0.125  0.222  3\n"
    );
    let r = "     note x\nk a  日本 2\nkb      b 1\nkc      c 3\n\
             \x20    y\nk a  1\nkb   3\nkc   2\n";
    written(&join_blocks(r), "x,y", false);
    // Two tables with the same names are not one.
    let twice = "   x  y\n0  1  2\n1  2  1\n    x  y\n0  10  2\n1   0  0\n";
    for text in TABLES.into_iter().chain([twice]) {
        assert_eq!(join_blocks(text), text);
    }
}

#[test]
fn names_may_have_several_levels_or_stand_at_the_left() {
    for text in [
        "       x    y\n    mean  min\nkit          \nka   2.0    1\nkb   1.0    3\nkc   3.0    2",
        ",x,y\n,mean,min\nkit,,\nka,2.0,1\nkb,1.0,3\nkc,3.0,2",
        "  note     x    y    \n0  net 64  279  18.75\n1  net 64   46  37.00\n2  net 64  300  27.00",
        ">>> df\n   x  y\n0  2  1\n1  1  3\n2  3  2\n>>> ",
    ] {
        written(text, "x,y", false);
        let by_number = if text.contains("note") { "3,4" } else { "2,3" };
        written(text, by_number, false);
    }
    // A blank in an outer level of the index repeats the name above, and is no gap.
    let text = "       y\nx kit   \n5 ka   1\n  kb   3\n4 ka   2";
    assert_eq!(parse(text, &["x"], &[]).unwrap().0.places, [1, 1, 0]);
    // Without levels, a first row of gaps is a row.
    assert!(parse(",x,y\nka,,\nkb,1,3", &["x"], &[]).is_err());
}

#[test]
fn a_blank_at_one_place_in_every_row_renumbers_no_column_in_silence() {
    for (text, numbers) in [
        (
            "   kit name  n  x  y\n0  big blue  1  2  1\n1  big pink  2  1  3\n2  red wine  3  3  2",
            "4,5",
        ),
        (
            "kit name n x y\nbig blue 1 2 1\nbig pink 2 1 3\n red one 3 3 2",
            "3,4",
        ),
        (
            "   top 1  x  y\n0  net 6  2  1\n1  net 7  1  3\n2  net 8  3  2",
            "3,4",
        ),
        ("net 6   2   1\nnet 7   1   3\nnet 8   3   2", "2,3"),
    ] {
        match parse(text, &[numbers], &[]) {
            Ok((sheet, _)) => assert_eq!(sheet.places, [1, 0, 2, 0, 2, 1], "{text}"),
            Err(error) => assert!(error.message().contains("two ways"), "{text}{error}"),
        }
        if text.contains('x') {
            written(text, "x,y", false);
        }
    }
    // In what R prints, one blank parts a text from a number.
    written("  kit x y\n1  ka 2 1\n2  kb 1 3\n3  kc 3 2", "3,4", false);
}

#[test]
fn two_readings_are_shown_and_the_separator_settles_them() {
    let places = |text, separator| {
        let options = Options {
            min: &["2"],
            separator,
            ..Options::default()
        };
        parse_with(text, &options).map(|(sheet, warnings)| (sheet.places, warnings.len()))
    };
    let cases = [
        ("net 64 32,9\nnet 16 8,10", Separator::Blanks),
        ("64;32;16,9,5\n64;16;8,10,5", Separator::Sign(b';')),
        (
            "My nice table\nnet 64 32,9,a\nnet 16 8,10,b",
            Separator::Blanks,
        ),
    ];
    for (text, other) in cases {
        let error = places(text, None).expect_err(text).to_string();
        assert!(error.contains("with `--separator ','`"), "{error}");
        assert!(
            error.contains(&format!("with `--separator {other}`")),
            "{error}"
        );
        assert_eq!(
            places(text, Some(Separator::Sign(b','))),
            Ok((vec![0, 1], 0))
        );
        assert_eq!(places(text, Some(other)), Ok((vec![1, 0], 0)));
    }
    // Here the semicolons explain every cell, so they win, with a warning.
    assert_eq!(places("64;32;16,9\n64;16;8,10", None), Ok((vec![1, 0], 1)));
    // Readings that agree are no reason to refuse.
    assert_eq!(
        places("net 16 32,9\nnet 64 8,10", None),
        Ok((vec![0, 1], 0))
    );
    assert_eq!(places("a:2\nb:1", ":".parse().ok()), Ok((vec![1, 0], 0)));
}
