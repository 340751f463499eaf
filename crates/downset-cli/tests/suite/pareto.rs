//! `downset pareto`. The tests of `downset-vectors` have the forms of tables.

use std::io::Write;

use crate::support::downset;

const TRIALS: &str = "trial,cost,quality\n1,10,7\n2,12,6\n3,10,7\n4,20,9\n";
const FRONT: &str = "trial,cost,quality\n1,10,7\n3,10,7\n4,20,9\n";
const FRACTIONS: &str = "2.5 0.25\n2.5 0.75\n-1 3\n";

#[track_caller]
fn pareto(table: impl AsRef<[u8]>, flags: &str) -> String {
    let flags: Vec<_> = flags.split_whitespace().collect();
    downset(&["pareto", "-"])
        .args(&flags)
        .stdin(table)
        .run()
        .success()
}

#[test]
fn the_front_is_printed_as_it_was_written() {
    assert_eq!(pareto(FRACTIONS, ""), "2.5 0.25\n-1 3\n");
    assert_eq!(pareto(TRIALS, "--min cost --max quality"), FRONT);
    assert_eq!(pareto(TRIALS, "--max 3 --min 2"), FRONT);
    assert_eq!(
        pareto(TRIALS, "--min cost --max quality --distinct"),
        "trial,cost,quality\n1,10,7\n4,20,9\n"
    );
    let table = "Offers;;\n\nshop;price;days\n\"A;\nB\";1,50 ;3\nC;1,6;3\n;2E0;1\n";
    assert_eq!(
        pareto(table, "--min price --min days"),
        "shop;price;days\n\"A;\nB\";1,50 ;3\n;2E0;1\n"
    );
    assert_eq!(pareto("", ""), "");
    assert_eq!(pareto("x,y\n", "--ranks"), "x,y,rank\n");
}

#[test]
fn ranks_stand_in_a_last_column() {
    assert_eq!(
        pareto(TRIALS, "--min cost --max quality --ranks --distinct"),
        "trial,cost,quality,rank\n1,10,7,0\n2,12,6,1\n4,20,9,0\n"
    );
    assert_eq!(
        pareto("2 2 # slow\n1 1\n", "--ranks"),
        "2 2 1 # slow\n1 1 0\n"
    );
    assert_eq!(
        pareto("rank;note\n2;x\n1;y\n3\n", "--min rank --ranks"),
        "rank;note;pareto_rank\n2;x;1\n1;y;0\n3;;2\n"
    );
}

#[test]
fn compressed_utf16_reads_like_plain_text() {
    let text = format!("\u{FEFF}{}", TRIALS.replace('\n', "\r\n"));
    let bytes: Vec<_> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    gzip.write_all(&bytes).unwrap();
    assert_eq!(
        pareto(gzip.finish().unwrap(), "--min cost --max quality"),
        FRONT
    );
}

#[test]
fn an_unknown_column_is_refused_with_those_that_exist() {
    assert_eq!(
        downset(&["pareto", "-", "--min", "cost,price"])
            .stdin(TRIALS)
            .run()
            .refusal(),
        "downset: standard input: line 1, column 1: there is no column `price`: \
         the columns are 1 `trial`, 2 `cost`, 3 `quality`\n"
    );
}

#[test]
fn max_and_min_point_here_when_that_helps() {
    for command in ["max", "min"] {
        let points_here = |table: &str| {
            let message = downset(&[command, "-"]).stdin(table).run().refusal();
            assert!(message.starts_with("downset: standard input: line "));
            message.contains("downset pareto")
        };
        for table in [
            FRACTIONS,
            "1 2\n3 -4\n",
            "id,x\na,1\nb,2\n",
            "1,5;2\n",
            ",x\n0,1\n",
        ] {
            assert!(points_here(table), "{table}");
        }
        assert!(!points_here("1 2\n3\n"));
    }
}

fn fixture(name: &str) -> String {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/tables");
    std::fs::read_to_string(format!("{folder}/{name}")).unwrap()
}

/// The lines of `text` with these indices.
fn lines(text: &str, indices: &[usize]) -> String {
    let lines: Vec<_> = text.split_inclusive('\n').collect();
    indices.iter().map(|&index| lines[index]).collect()
}

#[test]
fn tables_are_read_as_people_print_them() {
    let cases: [(_, _, &[usize]); 6] = [
        ("shifted-name.txt", "--min cost --max score", &[0, 2]),
        ("shifted-gap.txt", "--min cost --max score", &[0, 2]),
        ("thousands.csv", "--min loss,size", &[0, 1, 2]),
        ("units.csv", "--min loss,size", &[0, 1, 2]),
        ("durations.csv", "--min loss,size", &[0, 1, 2]),
        ("ruled.md", "--min loss,size", &[0, 1, 2, 3]),
    ];
    for (name, flags, front) in cases {
        let table = fixture(name);
        assert_eq!(pareto(&table, flags), lines(&table, front), "{name}");
    }
}

#[test]
fn a_wrapped_table_comes_out_with_each_row_on_one_line() {
    let table = "   x  \\\n0  2   \n1  1   \n\n   y  \n0  5  \n1  4  \n";
    assert_eq!(pareto(table, "--min x,y"), "   x  y\n1  1  4\n");
}

#[test]
fn rows_with_gaps_are_left_out_only_on_request() {
    let table = fixture("missing.csv");
    let call = || downset(&["pareto", "-", "--min", "loss,size"]).stdin(&table);
    assert!(call().run().refusal().contains("--skip-missing"));
    let outcome = call().args(&["--skip-missing"]).run();
    assert_eq!(
        (outcome.status, outcome.stdout),
        (0, lines(&table, &[0, 1, 3]))
    );
    assert_eq!(
        outcome.stderr,
        "downset: warning: standard input: line 3, column 1: 1 row is left out for a missing value\n"
    );
}

#[test]
fn flags_settle_what_reads_in_two_ways() {
    let table = "net 64 32,9\nnet 16 8,10\n";
    assert_eq!(
        downset(&["pareto", "-", "--min", "2"])
            .stdin(table)
            .run()
            .refusal(),
        "downset: standard input: line 1, column 1: this table reads in two ways: this line is \
         `net 64 32` `9` with `--separator ','`, and `net` `64` `32,9` with `--separator blanks`\n"
    );
    assert_eq!(pareto(table, "--min 2 --separator ,"), "net 64 32,9\n");
    assert_eq!(pareto(table, "--min 2 --separator blanks"), "net 16 8,10\n");
    let aligned = fixture("shifted-name.txt");
    assert_eq!(
        pareto(&aligned, "--max score --separator aligned"),
        lines(&aligned, &[0, 2])
    );

    let table = "x\ty\n1,234\t1\n999\t1\n";
    assert_eq!(pareto(table, "--decimal ."), "x\ty\n999\t1\n");
    assert_eq!(pareto(table, "--decimal ,"), "x\ty\n1,234\t1\n");
}
