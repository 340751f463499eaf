//! Aligned, Markdown and boxed tables, and those that read in two ways.

use downset_vectors::sheet::{Options, Separator, parse, parse_with};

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
    for (below, cause) in [
        ("0 0\n", "outside"),
        ("... 9 more trials not shown\n", "without some"),
    ] {
        let (_, warnings) = parse(&format!("{table}{below}"), &[], &[]).unwrap();
        assert!(
            matches!(&warnings[..], [w] if w.message().contains(cause)),
            "{below}"
        );
    }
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
