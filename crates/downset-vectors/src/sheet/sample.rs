//! What the first rows tell: the usual width, and which columns hold numbers.

use super::record::{Cut, Record, Records};
use super::value::{is_gap, is_number, is_value};

/// The rows that are looked at, comments aside.
pub(super) const ROWS: usize = 200;

pub(super) struct Sample<'a> {
    pub(super) cut: Cut,
    /// Where the table starts in the text.
    pub(super) start: usize,
    pub(super) records: Vec<Record<'a>>,
    /// Whether it ends early, at a quote that is never closed.
    pub(super) broken: bool,
    /// The most common number of cells in the rows that have a value.
    pub(super) width: usize,
    /// For each column, whether at least half of what it holds in those rows are numbers. Values
    /// with a unit count only where no column after the first has plain numbers, since `7B` may be a name.
    numeric: Vec<bool>,
    /// The same, for numbers without a unit alone.
    plain: Vec<bool>,
    /// Whether a column is numeric only through values with a unit.
    pub(super) has_units: bool,
}

impl<'a> Sample<'a> {
    pub(super) fn new(text: &'a str, start: usize, cut: Cut) -> Self {
        let mut reader = Records {
            text,
            at: start,
            cut: &cut,
        };
        let (mut records, mut record, mut rows) = (Vec::new(), Record::default(), 0);
        let mut broken = false;
        while rows < ROWS
            && (reader.next(&mut record).inspect_err(|_| broken = true)).unwrap_or(false)
        {
            // Of comments, only the last of a run can be a header.
            records.pop_if(|last: &mut Record| last.comment && record.comment);
            rows += usize::from(!record.comment);
            records.push(record.clone());
        }

        let mut rows: Vec<_> = records.iter().filter(|record| !record.comment).collect();
        if rows.iter().any(|row| has_value(row)) {
            rows.retain(|row| has_value(row));
        }
        let mut widths: Vec<_> = rows.iter().map(|row| row.cells.len()).collect();
        widths.sort_unstable();
        let runs = widths.chunk_by(usize::eq);
        let width = runs.max_by_key(|run| run.len()).map_or(0, |run| run[0]);
        // For each column, whether at least so many quarters of its cells, gaps aside, pass a test.
        let columns_of = |quarters: usize, test: fn(&str) -> bool| -> Vec<bool> {
            let holds = |column| {
                let (mut passed, mut failed) = (0, 0);
                for cell in rows.iter().map(|row| row.cell(column)) {
                    match test(cell) {
                        true => passed += 1,
                        false => failed += usize::from(!is_gap(cell)),
                    }
                }
                passed > 0 && 4 * passed >= quarters * (passed + failed)
            };
            (0..widths.last().copied().unwrap_or(0))
                .map(holds)
                .collect()
        };
        let plain = columns_of(2, is_number);
        let mut numeric = plain.clone();
        if !plain.iter().skip(1).any(|&plain| plain) {
            let units = columns_of(if plain.contains(&true) { 3 } else { 2 }, is_value);
            numeric
                .iter_mut()
                .zip(units)
                .for_each(|(numeric, units)| *numeric |= units);
        }
        Self {
            has_units: numeric != plain,
            numeric,
            plain,
            cut,
            start,
            records,
            broken,
            width,
        }
    }

    pub(super) fn is_by_blanks(&self) -> bool {
        matches!(self.cut, Cut::Blanks)
    }

    /// Whether a column holds numbers without a unit.
    pub(super) fn is_plain(&self, column: usize) -> bool {
        self.plain.get(column) == Some(&true)
    }

    pub(super) fn is_numeric(&self, column: usize) -> bool {
        self.numeric.get(column) == Some(&true)
    }

    /// The columns that hold numbers, or all if none does.
    pub(super) fn numeric_columns(&self) -> impl Iterator<Item = usize> + Clone {
        let any = self.numeric[..self.width].contains(&true);
        (0..self.width).filter(move |&column| !any || self.numeric[column])
    }

    /// The rows from the record at `index` on.
    pub(super) fn rows_from(&self, index: usize) -> impl Iterator<Item = &Record<'a>> + Clone {
        self.records[index..]
            .iter()
            .filter(|row| !self.is_comment(row))
    }

    /// Whether a record among the rows is to be skipped. A cell of text may start with `#`.
    pub(super) fn is_comment(&self, record: &Record) -> bool {
        record.comment || record.hashed && !self.could_be_row(record)
    }

    /// Whether a record has a cell of text first, and a number where one belongs.
    pub(super) fn could_be_row(&self, record: &Record) -> bool {
        (!self.is_numeric(0) || record.text.starts_with('"'))
            && self
                .numeric_columns()
                .any(|column| is_value(record.cell(column)))
    }
}

pub(super) fn has_value(record: &Record) -> bool {
    record.filled().any(is_value)
}
