//! The pass over all rows.

use downset_common::ParseError;
use downset_common::scan::quote;

use super::choice::Choice;
use super::frame::CUT_SHORT;
use super::print::{Line, Style};
use super::reading::Reading;
use super::record::{Cell, Cut, Record, Records};
use super::value::{Column, Marks, is_ellipsis, is_gap, is_time_or_size, is_value};
use super::{Options, Sheet, boxed, header};
use crate::Fault;

const SKIP_ADVICE: &str = " (--skip-missing leaves such rows out)";

/// Reads all rows as `reading` has read the first, with warnings.
pub(super) fn read<'a>(
    reading: &Reading<'a>,
    options: &Options,
    stated_rows: Option<usize>,
) -> Result<(Sheet<'a>, Vec<Fault>), Fault> {
    let choice = Choice::new(reading, options)?;
    choice
        .columns
        .iter()
        .try_for_each(|&(column, _)| check_loose_units(reading, column))?;
    let mut pass = Pass {
        reading,
        options,
        columns: choice.columns.iter().map(|_| Column::default()).collect(),
        choice,
        rows: Vec::new(),
        left_out: Vec::new(),
    };
    let sample = &reading.sample;
    let above = sample.records[..reading.top.data].last();
    let mut records = Records {
        text: reading.text,
        at: above.map_or(sample.start, |above| above.offset + above.text.len() + 1),
        cut: &sample.cut,
    };
    let (mut record, mut style) = (Record::default(), Style::new(reading));
    let (mut comment, mut summary) = (None, None);
    let (mut outer_names, mut filled_rows) = (Vec::new(), 0);
    while records.next(&mut record)? {
        if sample.is_comment(&record) {
            comment = comment.or_else(|| pass.doubt_about_comment(&record));
            continue;
        }
        pass.check_rules(&record)?;
        style.note_row(&record);
        repeat_outer_names(&mut record, &mut outer_names, reading.top.named_rows);
        filled_rows += usize::from(pass.chosen().any(|index| !record.cell(index).is_empty()));
        if stated_rows.is_some_and(|rows| filled_rows > rows) {
            let message = "there are more lines of numbers than `shape` has rows, so long numbers \
                           may be wrapped: print the table wider, or save it";
            return Err(Fault::new(record.offset, message));
        }
        pass.read_row(&record)?;
        summary = is_summary(&record).then_some(record.offset);
    }
    style.note_end(&record);

    let mut warnings = pass.choice.warnings;
    warnings.extend(comment);
    let counted = |at| Fault::new(at, "this looks like a summary, but it counts as a row");
    let is_kept = |&at: &usize| pass.left_out.last() != Some(&at);
    warnings.extend(summary.filter(is_kept).map(counted));
    warnings.extend(header::numbers_as_names(sample, &reading.top));
    warnings.extend(pass.left_out.first().map(|&first| {
        let message = match pass.left_out.len() {
            1 => "1 row is left out for a missing value".into(),
            count => format!("{count} rows are left out for a missing value; this is the first"),
        };
        Fault::new(first, message)
    }));

    let marks = Marks::of(&pass.columns);
    let usual_comma = matches!(sample.cut, Cut::Sign(b';'));
    let mut places = Vec::with_capacity(pass.columns.len() * pass.rows.len());
    for (column, &(index, _)) in pass.columns.into_iter().zip(&pass.choice.columns) {
        let name = reading.names.describe(index);
        places.extend(column.places(&name, marks, usual_comma, options.decimal_comma)?);
    }
    let sheet = Sheet {
        header: reading
            .header()
            .map(|header| Line::of(header, reading.top.short)),
        names: reading.names.names.clone(),
        rows: pass.rows,
        maximised: pass.choice.columns.iter().map(|column| column.1).collect(),
        places,
        style,
    };
    Ok((sheet, warnings))
}

struct Pass<'a, 'r> {
    reading: &'r Reading<'a>,
    options: &'r Options<'r>,
    choice: Choice,
    /// The values of each chosen column.
    columns: Vec<Column<'a>>,
    rows: Vec<Line<'a>>,
    /// The offsets of the rows that were skipped for a gap.
    left_out: Vec<usize>,
}

impl<'a> Pass<'a, '_> {
    fn chosen(&self) -> impl Iterator<Item = usize> + Clone {
        self.choice.columns.iter().map(|&(index, _)| index)
    }

    fn read_row(&mut self, row: &Record<'a>) -> Result<(), Fault> {
        if self.options.skip_missing && self.has_gap(row) {
            for (column, &(index, _)) in self.columns.iter_mut().zip(&self.choice.columns) {
                column.pass(row.cell(index));
            }
            self.left_out.push(row.offset);
            return Ok(());
        }
        self.check_width(row)?;
        for (column, &(index, _)) in self.columns.iter_mut().zip(&self.choice.columns) {
            if !row.cells.get(index).is_some_and(|&cell| column.push(cell)) {
                return Err(self.bad_cell(row, index));
            }
        }
        self.rows.push(Line::of(row, false));
        Ok(())
    }

    /// Whether a chosen value is surely missing, and has not just slipped to another column.
    fn has_gap(&self, row: &Record) -> bool {
        let has_few_values = || row.filled().filter(|c| is_value(c)).count() < self.columns.len();
        let is_short = row.cells.len() < self.reading.width();
        self.chosen().any(|index| is_gap(row.cell(index)))
            && !row.filled().all(is_ellipsis)
            && (self.reading.fits(row)
                || is_short && (!self.reading.sample.is_by_blanks() || has_few_values()))
    }

    fn check_width(&self, row: &Record) -> Result<(), Fault> {
        let (names, found, width) = (&self.reading.names, row.cells.len(), self.reading.width());
        if !self.reading.fits(row) {
            let line = ParseError::at(self.reading.text, names.offset, "").line();
            let cells = if found == 1 { "cell" } else { "cells" };
            let mut message =
                format!("this row has {found} {cells}, but line {line} makes {width} columns");
            if (found..width).any(|column| self.reading.sample.is_numeric(column)) {
                message += &format!(", so the value in {} is missing", names.describe(found));
            }
            message += if self.has_gap(row) { SKIP_ADVICE } else { "" };
            return Err(Fault::new(row.offset, message));
        }
        let is_filled = |column: &&usize| !row.cell(**column).is_empty();
        self.choice
            .padding
            .iter()
            .find(is_filled)
            .map_or(Ok(()), |&column| {
                let number = column + 1;
                let message = format!("column {number} is empty in the first rows, but not here");
                Err(Fault::new(row.cells[column].offset, message))
            })
    }

    /// Refuses a line of a few dashes between rows, unless in a box. R's data.table prints one in
    /// place of hidden rows, and people write one for a row of missing values.
    fn check_rules(&self, row: &Record) -> Result<(), Fault> {
        let is_short = |(_, rule): &&(usize, &str)| {
            let mut strokes = rule.split(|c| !boxed::is_stroke(c));
            strokes.all(|stroke| stroke.chars().count() <= 3)
        };
        match row.rules.iter().find(is_short) {
            Some(&(offset, rule))
                if !self.rows.is_empty() && !self.reading.sample.cut.is_boxed() =>
            {
                let rule = quote(rule.trim());
                let message = format!("{rule} is not a row: remove it, unless it {CUT_SHORT}");
                Err(Fault::new(offset, message))
            }
            _ => Ok(()),
        }
    }

    /// A warning if a comment may be meant as a row: its first column holds text, or ids like `#6`.
    fn doubt_about_comment(&self, record: &Record) -> Option<Fault> {
        let sample = &self.reading.sample;
        let is_filled = || self.chosen().all(|index| is_value(record.cell(index)));
        let is_row = record.cells.len() == sample.width
            && (sample.could_be_row(record) || !record.comment && is_filled());
        let message = "this line is skipped as a comment: quote its first cell if it is a row";
        is_row.then(|| Fault::new(record.offset, message))
    }

    #[cold]
    fn bad_cell(&self, row: &Record, column: usize) -> Fault {
        let (cell, name) = (row.cell(column), self.reading.names.describe(column));
        let by_default = self.options.min.is_empty() && self.options.max.is_empty();
        let is_wordy = !row
            .filled()
            .any(|cell| crate::number::looks_numeric(cell) || is_value(cell));
        let advice = if by_default && !self.reading.holds_values(column) {
            " (choose the columns with --min and --max)"
        } else if is_gap(cell) {
            SKIP_ADVICE
        } else if self.rows.is_empty() && is_wordy && self.reading.header().is_some() {
            " (if the line above is a title, start it with `#`)"
        } else {
            ""
        };
        let quoted = quote(cell);
        let message = match cell {
            "" => format!("the value in {name} is missing{advice}"),
            _ if is_gap(cell) => {
                format!("the value in {name} is missing: the cell holds {quoted}{advice}")
            }
            _ if is_ellipsis(cell) => format!("{quoted} in {name} {CUT_SHORT}"),
            _ => format!("{quoted} in {name} is not a number{advice}"),
        };
        let end = row.offset + row.cells_len;
        Fault::new(
            row.cells.get(column).map_or(end, |cell| cell.offset),
            message,
        )
    }
}

/// In an index of several `levels`, pandas leaves an outer name blank if it is that of the row above.
/// This writes it in again. `above` holds the last name of each outer level.
fn repeat_outer_names<'a>(row: &mut Record<'a>, above: &mut Vec<Cell<'a>>, levels: usize) {
    let outer = levels.saturating_sub(1).min(row.cells.len());
    let cells = row.cells.iter_mut().zip(&*above);
    for (cell, above) in cells.take_while(|(cell, _)| cell.text.is_empty()) {
        cell.text = above.text;
    }
    above.clear();
    above.extend(&row.cells[..outer]);
}

/// Refuses `950 ms` above `1.2 s` where blanks have cut the units off into a column without a name.
fn check_loose_units(reading: &Reading, column: usize) -> Result<(), Fault> {
    let is_unnamed = reading
        .names
        .names
        .get(column + 1)
        .is_some_and(|name| name.is_empty());
    let by_blanks = matches!(reading.sample.cut, Cut::Blanks | Cut::Aligned(_));
    let mut units = reading.rows().filter_map(|row| row.cells.get(column + 1));
    let first = units.next().filter(|_| is_unnamed && by_blanks);
    if let Some(first) = first
        && units
            .clone()
            .chain([first])
            .all(|unit| is_time_or_size(unit.text))
        && let Some(other) = units.find(|unit| unit.text != first.text)
    {
        let (first, text) = (quote(first.text), quote(other.text));
        let message = format!("{text} is another unit than {first}: write the whole column in one");
        return Err(Fault::new(other.offset, message));
    }
    Ok(())
}

/// Whether a row starts with a word like `Total`.
fn is_summary(record: &Record) -> bool {
    const LABELS: [&str; 6] = ["total", "totals", "grand total", "sum", "average", "mean"];
    let first = record.filled().next().unwrap_or_default();
    let first = first.trim_end_matches(':');
    LABELS.iter().any(|label| first.eq_ignore_ascii_case(label))
}
