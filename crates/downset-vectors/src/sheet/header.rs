//! Which of the first rows is the header, which are titles, and where the data start.

use super::decimal::is_number;
use super::record::{BLANKS, Record};
use super::sample::Sample;
use crate::Fault;
use crate::number::looks_numeric;

pub(super) struct Top {
    /// The index of the header in the sample.
    pub(super) header: Option<usize>,
    /// Whether the header is a name short, because the first column names the rows.
    pub(super) short: bool,
    /// The index of the first record that is neither a title nor the header.
    pub(super) data: usize,
}

/// `is_asked` tells whether a cell is the name of a column that was asked for.
pub(super) fn find(sample: &Sample, is_asked: &dyn Fn(&str) -> bool) -> Top {
    // Lines like `Seed,7` pass for data, but a line of the names that were asked for ends them.
    let asks = |record: &Record| record.cells.iter().any(|cell| is_asked(&cell.name()));
    let named = sample.records.iter().position(asks).filter(|&index| {
        let record = &sample.records[index];
        !record.is_hashed() && record.filled().count() > 1 && !record.filled().any(is_number)
    });
    let mut best: Option<(usize, Merit)> = None;
    for (index, record) in sample.records.iter().enumerate() {
        // The first of equals, or a row of words below the header would vanish unnoticed.
        let set_off = |above: usize| {
            let prose = |record: &Record| record.text.contains(", ");
            record.after_gap || prose(&sample.records[above]) && !prose(record)
        };
        if let Some(merit) = merit(sample, index, is_asked)
            && best.is_none_or(|(above, best)| merit > best || merit == best && set_off(above))
        {
            best = Some((index, merit));
        }
        if is_data(sample, record) && named.is_none_or(|named| named <= index) {
            break;
        }
    }
    if let Some((index, merit)) = best {
        return Top {
            header: Some(index),
            short: !merit.full,
            data: index + 1,
        };
    }
    let titles = sample
        .records
        .iter()
        .take_while(|record| is_title(sample, record));
    let data = titles.count();
    // Names like `id,5%,95%` are too close to numbers to win against another line.
    let fills = |&index: &usize| {
        let record = &sample.records[index];
        !record.is_hashed() && sample.separator != BLANKS && record.filled().count() == sample.width
    };
    Top {
        header: data.checked_sub(1).filter(fills),
        short: false,
        data,
    }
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
    let is_word = |cell: &str| !cell.is_empty() && !looks_numeric(cell);
    let advice = if counts && sample.separator != BLANKS && (sample.width > 2 || fractions()) {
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
    let words = labels.clone().filter(|cell| !looks_numeric(cell)).count();
    let covers = sample
        .numeric_columns()
        .all(|column| column == 0 || !above(column).is_empty());
    let wordy = 2 * words > labels.count() && (covers || record.filled().count() > 1);
    // pandas numbers the columns that have no names.
    let numbered = above(0).is_empty()
        && sample.width > 1
        && (1..sample.width).all(|column| above(column).parse() == Ok(column - 1));
    let plausible = (wordy || numbered) && !record.comment && (fits || !record.is_hashed());
    // Any title has several cells if blanks part them.
    let eligible = (asked > 0 || plausible) && (fits || sample.separator != BLANKS);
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
        .all(|column| looks_numeric(record.cell(column)));
    let bare = record.filled().count() > 1 && record.filled().all(is_number);
    !record.is_hashed() && (complete || bare)
}

/// Whether `record` may be skipped above rows that have no header.
fn is_title(sample: &Sample, record: &Record) -> bool {
    let worded = record
        .filled()
        .next()
        .is_some_and(|cell| !looks_numeric(cell));
    let other_width = record.cells.len() != sample.width;
    let numbers = record.filled().filter(|cell| is_number(cell)).count();
    let unlike_a_row = match sample.is_numeric(0) {
        true => numbers == 0 || other_width && 2 * numbers <= record.filled().count(),
        false => numbers == 0 && other_width,
    };
    sample.is_comment(record) || worded && unlike_a_row
}
