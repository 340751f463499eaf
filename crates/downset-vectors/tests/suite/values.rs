//! Thousands, units, durations and gaps in the chosen columns of a table.

use downset_vectors::sheet::{Options, parse, parse_with};

/// The places of `cells`, as the second column of a table with tabs, or the message that refuses it.
fn places_with(cells: &[&str], decimal_comma: Option<bool>) -> Result<Vec<usize>, String> {
    let rows: String = cells.iter().map(|cell| format!("a\t{cell}\n")).collect();
    let options = Options {
        min: &["x"],
        decimal_comma,
        ..Options::default()
    };
    match parse_with(&format!("n\tx\n{rows}"), &options) {
        Ok((sheet, _)) => Ok(sheet.places),
        Err(error) => Err(error.message().into()),
    }
}

#[test]
fn values_are_in_their_true_order() {
    let ascending: &[&[&str]] = &[
        &["-1,020.50", "304.25", "1,020.50", "2,100", "1,000,000"],
        &["304,25", "1.020,50", "2.100", "1.000.000"],
        &["999,5", "1 020,50", "2\u{A0}100", "1\u{202F}000\u{202F}000"],
        &["999", "1'020.5", "12,34,567.5"],
        &["12.5", "999", "1,234"],
        &["-3%", "9.0%", "12.5 %", "inf"],
        &["-$3", "$-2", "$0.50", "$950", "$1,200", "$ 1,200.50"],
        &["9,50 €", "1.020,50 €"],
        &["CHF 9.50", "CHF 1'020.00"],
        &["9ms", "1e2ms", "950 ms"],
        &["9 MB/s", "10 MB/s"],
        &["1 day", "2 days", "10 days"],
        &[
            "-1 days +23:58:50",
            "0 days 00:00:09.500000",
            "0 days 00:02:00",
            "1 days 00:00:00",
        ],
        &[
            "-1 day, 23:00:00",
            "-0:00:05",
            "0:00:09.5",
            "23:00:00",
            "1 day",
            "1 day, 0:00:01",
        ],
        &["-1m -3s", "950ms", "1.2s", "1m 3s 5ms", "1h2m3.5s", "2d"],
        &["PT9.5S", "P0DT0H1M10S", "P1D"],
        &[
            "0\u{A0}days\u{A0}00:00:09",
            "59:00:00",
            "2-12:00:00",
            "10-00:00:00",
        ],
        &["–300", "–20", "5"],
        &["1.200", "1.250", "2"],
        &["950", "1,200", "0.5e9"],
        &["0", "1,200", "2,500"],
        &["9:59", "10:00.5", "61:00"],
    ];
    for cells in ascending {
        let places = Vec::from_iter(0..cells.len());
        assert_eq!(places_with(cells, None), Ok(places), "{cells:?}");
    }
    let equal = ["1:00:00", "60m", "0 days 01:00:00.000", "PT1H", "59m 60s"];
    assert_eq!(places_with(&equal, None), Ok(vec![0; 5]));
    assert_eq!(places_with(&["1,020.50", "1020.5"], None), Ok(vec![0; 2]));
}

#[test]
fn what_could_be_in_another_order_is_refused() {
    let cases = [
        (["950ms", "1.2s"], "another unit"),
        (["950 ms", "1.2 s"], "another unit"),
        (["5m", "7ms"], "another unit"),
        (["5 mW", "7 MW"], "another unit"),
        (["$5", "€7"], "another unit"),
        (["900", "1.2k"], "another unit"),
        (["59:30", "1:02:03"], "another unit"),
        (["30", "1:02:03"], "another unit"),
        (["999", "1,234"], "--decimal"),
        (["999 €", "1,234 €"], "--decimal"),
        (["950", "1.200"], "--decimal"),
        (["950 €", "1.234 €"], "--decimal"),
        (["1", "1,23,4"], "not a number"),
        (["1", "1,234,56"], "not a number"),
        (["1", "12 34"], "not a number"),
        (["1", "1.5 ± 0.2"], "not a number"),
        (["1", "2024-01-02"], "not a number"),
        (["0:00:01", "0:61:00"], "not a number"),
        (["P1D", "P1M"], "not a number"),
        (["1", "..."], "rows that were not printed"),
    ];
    for (cells, cause) in cases {
        let message = places_with(&cells, None).expect_err(cells[1]);
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_unit_counts_though_a_blank_cuts_it_off() {
    for text in ["a 950 ms\nb 1.2 s", "Sizes\na  950 kB\nb  1.2 MB"] {
        let error = parse(text, &["2"], &[]).map(drop).expect_err(text);
        assert!(error.message().contains("another unit"), "{error}");
    }
    let (sheet, _) = parse("time\n950 ms\n12 ms", &["time"], &[]).unwrap();
    assert_eq!(sheet.places, [1, 0]);
}

#[test]
fn the_user_may_name_the_decimal_mark() {
    for (cells, comma) in [(["999", "1,234"], true), (["999", "1.234"], false)] {
        assert_eq!(places_with(&cells, Some(comma)), Ok(vec![1, 0]));
        assert_eq!(places_with(&cells, Some(!comma)), Ok(vec![0, 1]));
    }
}

#[test]
fn only_rows_that_surely_have_a_gap_are_skipped() {
    let options = Options {
        min: &["x,y"],
        skip_missing: true,
        ..Options::default()
    };
    for gap in [
        "", "NA", "nan", "NaT", "<NA>", "null", "None", "-", "—", "#N/A", "#WERT!", "nan%",
    ] {
        let text = format!("n,x,y\na,2,1\nb,{gap},0\nc,1,3\nd,failed,{gap}\ne,0\n");
        let (sheet, warnings) = parse_with(&text, &options).unwrap();
        assert_eq!(sheet.places, [1, 0, 0, 1], "{gap}");
        let [warning] = &warnings[..] else {
            panic!("{warnings:?}")
        };
        assert_eq!(warning.line(), 3);
        assert!(warning.message().starts_with("3 rows are left out"));
    }
    // A row that is left out still shows what the point means.
    let (sheet, _) = parse_with("x,y\n1.234,1\n999,1\n\"1.020,5\",\n", &options).unwrap();
    assert_eq!(sheet.places, [1, 0, 0, 0]);
    for text in [
        "n,x,y\na,1,2\nb,cheap,1\n",
        "n,x,y\na,1,2\nb,,1,2\nc,2,1\n",
        "n x y z\na 1 2 3\nbb 10 20\nc 4 5 6\n",
        "     x    y\n0    1    2\n..  ...  ...\n9    3    4\n",
    ] {
        assert!(parse_with(text, &options).is_err(), "{text}");
    }
}
