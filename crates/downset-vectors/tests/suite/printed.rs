//! Seeded tables with awkward names and gaps, printed as many programs do, are read as they were made.

use downset_vectors::sheet::{Options, parse_with};
use fastrand::Rng;

const NAMES: [&str; 14] = [
    "cost",
    "score",
    "time (s)",
    "val loss",
    "kit name",
    "n",
    "top 1",
    "acc@5",
    "größe",
    "size, MB",
    "note",
    "state",
    "p95",
    "wall clock time",
];
const TEXTS: [&str; 14] = [
    "ka",
    "kb",
    "",
    "big blue",
    "a",
    "net 64",
    "64 32 16",
    "x,y",
    "a;b",
    "done",
    "é",
    "run 1 of 2",
    "[64, 32]",
    "7B",
];

/// Each writes a number of quarters so that the order is kept.
const FORMATS: [fn(i64) -> String; 8] = [
    |n| n.to_string(),
    |n| format!("{:.2}", n as f64 / 4.0),
    |n| grouped(n, ",", '.'),
    |n| grouped(n, ".", ','),
    |n| grouped(n, " ", ','),
    |n| format!("{}%", n as f64 / 4.0),
    |n| format!("${}", grouped(n, ",", '.')),
    |n| {
        let (days, s) = (n.div_euclid(86400), n.rem_euclid(86400));
        format!(
            "{days} days {:02}:{:02}:{:02}",
            s / 3600,
            s / 60 % 60,
            s % 60
        )
    },
];

fn grouped(n: i64, grouper: &str, mark: char) -> String {
    let (sign, whole, cents) = (if n < 0 { "-" } else { "" }, n.abs() / 4, n.abs() % 4 * 25);
    match whole {
        ..1000 => format!("{sign}{whole}{mark}{cents:02}"),
        _ => format!(
            "{sign}{}{grouper}{:03}{mark}{cents:02}",
            whole / 1000,
            whole % 1000
        ),
    }
}

struct Column {
    name: &'static str,
    /// Empty for a column of text.
    numbers: Vec<Option<i64>>,
    cells: Vec<Option<String>>,
}

impl Column {
    fn random(name: &'static str, rows: usize, numeric: bool, rng: &mut Rng) -> Self {
        let (numbers, cells) = if numeric {
            let (size, format) = ([9, 999, 99_999][rng.usize(..3)], FORMATS[rng.usize(..8)]);
            let (least, gaps) = (if rng.u8(..4) == 0 { -size } else { 0 }, rng.u8(..3) == 0);
            let is_gap = |row, rng: &mut Rng| gaps && row != rows / 2 && rng.u8(..4) == 0;
            let number = |row| (!is_gap(row, rng)).then(|| rng.i64(least..=size));
            let numbers: Vec<_> = (0..rows).map(number).collect();
            (
                numbers.clone(),
                numbers.iter().map(|n| n.map(format)).collect(),
            )
        } else {
            let texts = rng.choose_multiple(TEXTS, 3);
            let cell = |_| Some(texts[rng.usize(..3)].to_owned());
            (Vec::new(), (0..rows).map(cell).collect())
        };
        Self {
            name,
            numbers,
            cells,
        }
    }

    /// The name and the cells.
    fn texts(&self, gap: &str) -> Vec<String> {
        let cells = self.cells.iter().map(|cell| cell.as_deref().unwrap_or(gap));
        [self.name]
            .into_iter()
            .chain(cells)
            .map(String::from)
            .collect()
    }

    fn is_text(&self) -> bool {
        self.numbers.is_empty()
    }
}

fn padded(texts: &[String], left: bool) -> Vec<String> {
    let width = texts.iter().map(|text| text.chars().count()).max().unwrap();
    let pad = |text| match left {
        true => format!("{text:<width$}"),
        false => format!("{text:>width$}"),
    };
    texts.iter().map(pad).collect()
}

fn joined(columns: &[Vec<String>], [left, middle, right]: [&str; 3]) -> Vec<String> {
    let line = |row: usize| {
        let cells: Vec<&str> = columns
            .iter()
            .map(|c: &Vec<String>| c[row].as_str())
            .collect();
        format!("{left}{}{right}", cells.join(middle))
    };
    (0..columns[0].len()).map(line).collect()
}

fn rule(columns: &[Vec<String>], stroke: &str, joints: [&str; 3]) -> String {
    let run = |column: &Vec<String>| vec![stroke.repeat(column[0].chars().count())];
    joined(&Vec::from_iter(columns.iter().map(run)), joints).remove(0)
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Style {
    Pandas,
    PandasNamedIndex,
    PandasNoIndex,
    R,
    RNamedRows,
    Tabulate,
    RayTune,
    Psql,
    MySql,
    Markdown,
    Polars,
    Delimited(u8),
}

impl Style {
    const ALL: [Self; 14] = [
        Self::Pandas,
        Self::PandasNamedIndex,
        Self::PandasNoIndex,
        Self::R,
        Self::RNamedRows,
        Self::Tabulate,
        Self::RayTune,
        Self::Psql,
        Self::MySql,
        Self::Markdown,
        Self::Polars,
        Self::Delimited(b','),
        Self::Delimited(b';'),
        Self::Delimited(b'\t'),
    ];

    fn has_row_names(self) -> bool {
        matches!(
            self,
            Self::Pandas | Self::PandasNamedIndex | Self::R | Self::RNamedRows
        )
    }

    /// Whether one blank may be all that parts two columns.
    fn is_tight(self) -> bool {
        self.has_row_names() || self == Self::PandasNoIndex
    }

    /// The lines above the rows, the rows, and the lines below.
    fn print(self, table: &[Column], gap: &str) -> [Vec<String>; 3] {
        let rows = table[0].cells.len();
        let is_pandas = matches!(
            self,
            Self::Pandas | Self::PandasNamedIndex | Self::PandasNoIndex
        );
        let column = |column: &Column| {
            let mut texts = column.texts(gap);
            match self {
                // pandas keeps a place for the sign, and for text too if it prints the index.
                _ if is_pandas => {
                    let cells = if self == Self::PandasNoIndex { 0 } else { rows };
                    let own = texts[usize::from(column.is_text())..=cells].iter_mut();
                    own.filter(|text| !text.starts_with('-'))
                        .for_each(|text| text.insert(0, ' '));
                }
                Self::Polars => {
                    let kind = if column.is_text() { "str" } else { "f64" };
                    texts.splice(1..1, ["---", kind].map(String::from));
                }
                _ => {}
            }
            padded(
                &texts,
                !self.is_tight() && column.is_text() || self == Self::Polars,
            )
        };
        let mut columns: Vec<_> = table.iter().map(column).collect();
        if self.has_row_names() {
            let name = |row: usize| match self {
                Self::RNamedRows if row.is_multiple_of(2) => format!("Mazda RX{row}"),
                Self::RNamedRows => format!("Valiant{row}"),
                _ => (row + usize::from(self == Self::R)).to_string(),
            };
            let mut index: Vec<_> = [String::new()]
                .into_iter()
                .chain((0..rows).map(name))
                .collect();
            if self == Self::PandasNamedIndex {
                index.insert(1, "trial id".into());
                for column in &mut columns {
                    column.insert(1, " ".repeat(column[0].chars().count()));
                }
            }
            columns.insert(0, padded(&index, true));
        }
        let rule = |stroke, joints| Some(rule(&columns, stroke, joints));
        let (joints, top, middle, bottom) = match self {
            Self::Tabulate => (["", "  ", ""], None, rule("-", ["", "  ", ""]), None),
            Self::Psql => ([" ", " | ", ""], None, rule("-", ["-", "-+-", "-"]), None),
            Self::Markdown => (
                ["| ", " | ", " |"],
                None,
                rule("-", ["|:", "-|:", "-|"]),
                None,
            ),
            Self::MySql => {
                let rule = rule("-", ["+-", "-+-", "-+"]);
                (["| ", " | ", " |"], rule.clone(), rule.clone(), rule)
            }
            Self::RayTune => (
                ["│ ", "   ", " │"],
                rule("─", ["╭─", "───", "─╮"]),
                rule("─", ["├─", "───", "─┤"]),
                rule("─", ["╰─", "───", "─╯"]),
            ),
            Self::Polars => (
                ["│ ", " ┆ ", " │"],
                rule("─", ["┌─", "─┬─", "─┐"]),
                rule("═", ["╞═", "═╪═", "═╡"]),
                rule("─", ["└─", "─┴─", "─┘"]),
            ),
            Self::Delimited(sign) => {
                let sign = char::from(sign).to_string();
                let quote = |text: String| {
                    if text.contains(&sign) {
                        format!("\"{text}\"")
                    } else {
                        text
                    }
                };
                let column = |column: &Column| column.texts(gap).into_iter().map(quote).collect();
                let mut lines = joined(&Vec::from_iter(table.iter().map(column)), ["", &sign, ""]);
                return [vec![lines.remove(0)], lines, Vec::new()];
            }
            _ => (["", " ", ""], None, None, None),
        };
        let mut head = joined(&columns, joints);
        let body = head.split_off(head.len() - rows);
        let head = top.into_iter().chain(head).chain(middle).collect();
        [head, body, Vec::from_iter(bottom)]
    }
}

/// For each number, how many distinct ones are lower.
fn places(numbers: &[i64]) -> Vec<usize> {
    let distinct = std::collections::BTreeSet::from_iter(numbers);
    (numbers
        .iter()
        .map(|n| distinct.iter().filter(|&&other| other < n).count()))
    .collect()
}

#[test]
fn every_style_gives_the_true_order() {
    let mut rng = Rng::with_seed(1);
    for round in 0..downset_fuzz::rounds(1400) {
        let style = Style::ALL[round % Style::ALL.len()];
        let (rows, width) = (rng.usize(3..14), rng.usize(2..7));
        let mut names = rng.choose_multiple(NAMES, width);
        rng.shuffle(&mut names);
        let mut chosen = rng.choose_multiple(0..width, 2);
        chosen.sort_unstable();
        let column = |(index, name)| {
            let numeric = chosen.contains(&index) || rng.u8(..3) == 0;
            Column::random(name, rows, numeric, &mut rng)
        };
        let table: Vec<_> = names.into_iter().enumerate().map(column).collect();
        let gap = ["", "NaN", "NA", "null"][rng.usize(..4)];
        let [head, body, foot] = style.print(&table, gap);
        let title = ["", "", "Results\n", "Run 3 of 12\n\n"][rng.usize(..4)];
        let footer = if style == Style::Psql {
            format!("({rows} rows)\n\n")
        } else {
            String::new()
        };
        let mut text = format!(
            "{title}{}\n{footer}",
            [&head[..], &body, &foot].concat().join("\n")
        );
        if rng.u8(..4) == 0 {
            text = format!("```\n{text}```\n");
        }

        // Only where one blank may part two columns, or be in a text, is their number in doubt.
        let has_blank = |column: &Column| column.texts("").iter().any(|text| text.contains(' '));
        let by_number = rng.bool() && !(style.is_tight() && table.iter().any(has_blank));
        let ask = |&index: &usize| match by_number {
            true => (index + 1 + usize::from(style.has_row_names())).to_string(),
            false => table[index].name.to_owned(),
        };
        let asked: Vec<_> = chosen.iter().map(ask).collect();
        let is_whole = |&row: &usize| chosen.iter().all(|&c| table[c].numbers[row].is_some());
        let kept: Vec<_> = (0..rows).filter(is_whole).collect();
        let options = Options {
            min: &[&asked[0], &asked[1]],
            skip_missing: kept.len() < rows,
            ..Options::default()
        };
        let context = format!("round {round}, {style:?}, {asked:?}\n{text}");
        let (sheet, _) = parse_with(&text, &options).unwrap_or_else(|e| panic!("{context}{e}"));
        let numbers =
            |&c: &usize| Vec::from_iter(kept.iter().filter_map(|&row| table[c].numbers[row]));
        let expected: Vec<_> = chosen.iter().flat_map(|c| places(&numbers(c))).collect();
        assert_eq!(sheet.places, expected, "{context}");

        let mut out = Vec::new();
        sheet
            .write(&vec![true; kept.len()], None, &mut out)
            .unwrap();
        let lines = head
            .iter()
            .chain(kept.iter().map(|&row| &body[row]))
            .chain(&foot);
        let expected: String = lines.map(|line| format!("{line}\n")).collect();
        assert_eq!(String::from_utf8(out).unwrap(), expected, "{context}");

        // Without the flag, a gap is refused, unless its whole row is empty.
        let is_lost = |row: usize| !is_whole(&row) && body[row].contains(char::is_alphanumeric);
        if (0..rows).any(is_lost) {
            let strict = Options {
                skip_missing: false,
                ..options
            };
            let error = parse_with(&text, &strict).map(drop).expect_err(&context);
            assert!(
                error.message().contains("--skip-missing"),
                "{context}{error}"
            );
        }
    }
}
