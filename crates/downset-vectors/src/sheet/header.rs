//! Which of the first rows is the header, which are titles, and where the data start.

use super::record::{Cut, Record};
use super::sample::{Sample, has_value};
use super::value::{is_gap, is_number, is_text, is_value};
use crate::Fault;
use crate::number::looks_numeric;

pub(super) struct Top {
    /// The index of the header in the sample.
    pub(super) header: Option<usize>,
    /// Whether the header is a name short, because the first column names the rows.
    pub(super) short: bool,
    /// The index of the first record that is neither a title nor a line of the header.
    pub(super) data: usize,
    /// How many columns of row names get their own names from the header's last line.
    pub(super) named_rows: usize,
}

/// `is_asked` tells whether a cell is the name of a column that was asked for.
pub(super) fn find(sample: &Sample, is_asked: &dyn Fn(&str) -> bool) -> Top {
    let header = match is_ruled_off(sample) {
        true => Some((0, false)),
        false => line_of_names(sample, is_asked),
    };
    if let Some((index, short)) = header {
        let data = index + 1 + further_lines(sample, index);
        let named_rows = named_rows(sample, index, data);
        return Top {
            header: Some(index),
            short,
            data: data + usize::from(named_rows > 0),
            named_rows,
        };
    }
    let titles = sample.records.iter();
    let data = titles.take_while(|line| is_title(sample, line)).count();
    // A header like `id,5%,95%` is too close to numbers to be found above. It is the last title,
    // if that has a name for every column.
    let fills = |&index: &usize| {
        let record = &sample.records[index];
        !record.hashed && !sample.is_by_blanks() && record.filled().count() == sample.width
    };
    Top {
        header: data.checked_sub(1).filter(fills),
        short: false,
        data,
        named_rows: 0,
    }
}

/// Whether a rule shows that the first line is the header, whatever it holds. Some boxes have a
/// rule below every row, and then it shows nothing.
fn is_ruled_off(sample: &Sample) -> bool {
    let ruled = |index: usize| Some(!sample.records.get(index)?.rules.is_empty());
    let is_whole = || sample.records[0].cells.len() >= sample.width;
    sample.cut.is_boxed()
        && ruled(1) == Some(true)
        && (ruled(0) == Some(false) || ruled(2) == Some(false) && is_whole())
}

/// The line above the data with the most merit, and whether it is a name short.
fn line_of_names(sample: &Sample, is_asked: &dyn Fn(&str) -> bool) -> Option<(usize, bool)> {
    // Lines like `Seed,7` pass for data, but a line of the names that were asked for ends them.
    let asks = |record: &Record| record.cells.iter().any(|cell| is_asked(&cell.name()));
    let named = sample.records.iter().position(asks).filter(|&index| {
        let record = &sample.records[index];
        !record.hashed && record.filled().count() > 1 && !record.filled().any(is_number)
    });
    let mut best: Option<(usize, Merit)> = None;
    for (index, record) in sample.records.iter().enumerate() {
        // Of two equal lines the first wins, or else a row of words below the header would vanish
        // unnoticed. The second wins only if an empty row, or prose in the first, sets it off.
        let set_off = |above: usize| {
            let prose = |record: &Record| record.text.contains(", ") && !sample.cut.is_boxed();
            record.after_gap || prose(&sample.records[above]) && !prose(record)
        };
        let names_index = best
            .is_some_and(|(above, _)| above + 1 == index && named_rows(sample, above, index) > 0);
        if let Some(merit) = merit(sample, index, is_asked).filter(|_| !names_index)
            && best.is_none_or(|(above, best)| merit > best || merit == best && set_off(above))
        {
            best = Some((index, merit));
        }
        if is_data(sample, record) && named.is_none_or(|named| named <= index) {
            break;
        }
    }
    best.map(|(index, merit)| (index, !merit.full))
}

/// How many lines continue the header at `index`: in a box those down to the next rule, a line of
/// types as Polars and R's tibbles print one, and the further levels of pandas' column names.
fn further_lines(sample: &Sample, index: usize) -> usize {
    let below = &sample.records[index + 1..];
    let ruled = below.iter().position(|line| !line.rules.is_empty());
    let wrapped = ruled
        .filter(|&count| sample.cut.is_boxed() && !below[..count].iter().any(has_value))
        .unwrap_or(0);
    let is_type = |cell: &str| {
        let bits = cell.strip_prefix(['i', 'u', 'f']);
        bits.is_some_and(|bits| ["8", "16", "32", "64", "128"].contains(&bits))
            || cell.starts_with('<') && cell.ends_with('>') && !is_gap(cell)
            || cell.starts_with("duration[")
            || cell.starts_with("decimal[")
    };
    let has_types =
        |line: &Record| !has_value(line) && sample.numeric_columns().any(|c| is_type(line.cell(c)));
    let typed = wrapped + usize::from(below.get(wrapped).is_some_and(has_types));
    let is_level =
        |line: &&Record| is_level(sample, &sample.records[index]) && is_level(sample, line);
    typed + below[typed..].iter().take_while(is_level).count()
}

/// Whether a line has nothing above the row names, and a word above each column of numbers.
fn is_level(sample: &Sample, line: &Record) -> bool {
    let mut columns = sample.numeric_columns().filter(|&column| column > 0);
    let has_row_names = sample
        .rows_from(0)
        .last()
        .is_some_and(|row| !row.cell(0).is_empty());
    line.cell(0).is_empty() && columns.all(|column| is_text(line.cell(column))) && has_row_names
}

/// pandas prints the names of its index on a line of their own, below the header. This is their
/// number, if the record at `below` is such a line.
fn named_rows(sample: &Sample, header: usize, below: usize) -> usize {
    // Between separators, such a line is a row of gaps, unless the header has several levels.
    let has_levels = || {
        below >= 2
            && sample.records[below - 2..below]
                .iter()
                .all(|line| is_level(sample, line))
    };
    let line = sample.records.get(below);
    let Some(line) = line.filter(|_| matches!(sample.cut, Cut::Aligned(_)) || has_levels()) else {
        return 0;
    };
    let unnamed = sample.records[header].cells.iter();
    let unnamed = unnamed.take_while(|cell| cell.text.is_empty()).count();
    let room = unnamed.max(sample.is_numeric(0).into());
    let is_names = !line.hashed && line.filled_width() <= room && line.filled().all(is_text);
    if is_names && room < sample.width {
        room
    } else {
        0
    }
}

/// Whether a cell in a column of numbers was probably meant as one, or as a gap, and not as a name.
fn is_like_a_value(sample: &Sample, cell: &str) -> bool {
    let is_dash = || !cell.is_empty() && !cell.starts_with(char::is_alphabetic) && is_gap(cell);
    looks_numeric(cell) || is_dash() || sample.has_units && is_value(cell)
}

/// A warning if the first row may be a header of numbers: `0,1,2`, as pandas saves columns without
/// names; years, as a pivot table has them; or numbers beside a word that stands above numbers.
pub(super) fn numbers_as_names(sample: &Sample, top: &Top) -> Option<Fault> {
    let mut rows = sample.rows_from(top.data);
    let first = rows.next().filter(|_| top.header.is_none())?;
    rows.clone().next()?;
    let counts = (0..sample.width).all(|column| first.cell(column).parse() == Ok(column));
    let fractions = || rows.clone().all(|row| row.cell(0).contains('.'));
    let is_year = |cell: &str| cell.parse().is_ok_and(|n: u16| (1900..2100).contains(&n));
    let has_years = |row: &Record| {
        sample
            .numeric_columns()
            .all(|column| is_year(row.cell(column)))
    };
    let is_word = |cell: &str| !cell.is_empty() && !is_like_a_value(sample, cell);
    let advice = if counts && !sample.is_by_blanks() && (sample.width > 2 || fractions()) {
        "if it numbers the columns, give them names"
    } else if has_years(first) && !rows.any(has_years)
        || sample
            .numeric_columns()
            .any(|column| is_word(first.cell(column)))
    {
        "if it is the header, choose the columns by its names"
    } else {
        return None;
    };
    Some(Fault::new(
        first.offset,
        format!("this counts as a row: {advice}"),
    ))
}

/// What speaks for a record as the header, weightiest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Merit {
    asked: usize,
    fits: bool,
    /// Its names for the columns after the first, which may go without one.
    names: usize,
    /// Whether it has a cell for the first column too.
    full: bool,
}

fn merit(sample: &Sample, index: usize, is_asked: &dyn Fn(&str) -> bool) -> Option<Merit> {
    let record = &sample.records[index];
    let short = is_name_short(sample, index);
    let fits = short || record.cells.len() == sample.width;
    let asked = record
        .cells
        .iter()
        .filter(|cell| is_asked(&cell.name()))
        .count();

    let above = |column: usize| {
        column
            .checked_sub(short.into())
            .map_or("", |c| record.cell(c))
    };
    let labels = sample
        .numeric_columns()
        .map(above)
        .filter(|cell| !cell.is_empty());
    let words = labels
        .clone()
        .filter(|cell| !is_like_a_value(sample, cell))
        .count();
    let covers = sample
        .numeric_columns()
        .all(|column| column == 0 || !above(column).is_empty());
    let wordy = 2 * words > labels.count() && (covers || record.filled().count() > 1);
    // pandas numbers the columns that have no names.
    let numbered = above(0).is_empty()
        && sample.width > 1
        && (1..sample.width).all(|column| above(column).parse() == Ok(column - 1));
    let plausible = (wordy || numbered) && !record.comment && (fits || !record.hashed);
    // Any title has several cells if blanks part them.
    let eligible = (asked > 0 || plausible) && (fits || !sample.is_by_blanks());
    eligible.then(|| Merit {
        asked,
        fits,
        names: (1..sample.width)
            .filter(|&column| !above(column).is_empty())
            .count(),
        full: !short,
    })
}

/// Whether the rows below have one more cell, first, to name them, as R and pandas write it.
fn is_name_short(sample: &Sample, index: usize) -> bool {
    let record = &sample.records[index];
    let rows = sample.rows_from(index + 1);
    let names = record.cells.len();
    if names + 1 != sample.width || rows.clone().all(|row| row.filled_width() <= names) {
        return false;
    }
    let set_apart = record.text.starts_with([' ', '"']);
    let named = !sample.is_numeric(0) || rows.clone().all(|row| row.cells[0].quoted);
    let numbers: Option<Vec<usize>> = rows.map(|row| row.cell(0).parse().ok()).collect();
    let counted = numbers
        .as_ref()
        .is_some_and(|n| n[0] <= 1 && n.iter().copied().eq(n[0]..n[0] + n.len()));
    let indented = record.text.starts_with(' ') && numbers.is_some();
    (names > 1 || set_apart) && (named || counted || indented)
}

/// Whether no header can come below `record`.
fn is_data(sample: &Sample, record: &Record) -> bool {
    let complete = sample
        .numeric_columns()
        .all(|column| is_like_a_value(sample, record.cell(column)));
    let bare = record.filled().count() > 1 && record.filled().all(is_number);
    !record.hashed && (complete || bare)
}

/// Whether `record` may be skipped above rows that have no header.
fn is_title(sample: &Sample, record: &Record) -> bool {
    let worded = record
        .filled()
        .next()
        .is_some_and(|cell| !(looks_numeric(cell) || sample.has_units && is_value(cell)));
    let other_width = record.cells.len() != sample.width;
    let counts = |cell: &&str| is_number(cell) || sample.has_units && is_value(cell);
    let numbers = record.filled().filter(counts).count();
    let unlike_a_row = match sample.is_numeric(0) {
        true => numbers == 0 || other_width && 2 * numbers <= record.filled().count(),
        false => numbers == 0 && other_width,
    };
    sample.is_comment(record) || worded && unlike_a_row
}
