//! One way to read a table: a cut, and the header and the columns that follow from it.

use std::borrow::Cow;

use super::choice::{self, Names};
use super::header::{self, Top};
use super::record::{Cell, Cut, Record};
use super::sample::Sample;
use super::value::is_text;

pub(super) struct Reading<'a> {
    pub(super) text: &'a str,
    pub(super) sample: Sample<'a>,
    pub(super) top: Top,
    pub(super) names: Names<'a>,
}

impl<'a> Reading<'a> {
    /// Reads the first rows from the offset `start` on. `asked` has the user's lists of columns.
    pub(super) fn new(text: &'a str, start: usize, cut: Cut, asked: &[&str]) -> Self {
        let sample = Sample::new(text, start, cut);
        let top = header::find(&sample, &|name| choice::is_asked(asked, sample.width, name));
        let first = sample.records.get(top.header.unwrap_or(top.data));
        let mut names = vec![Cow::from(""); top.short.into()];
        let name = |cell: &Cell<'a>| top.header.map_or("".into(), |_| cell.name());
        names.extend(first.iter().flat_map(|record| &record.cells).map(name));
        for (column, name) in names.iter_mut().enumerate().take(top.named_rows) {
            *name = sample.records[top.data - 1].cells[column].name();
        }
        let offset = first.map_or(0, |record| record.offset);
        Self {
            text,
            sample,
            top,
            names: Names { names, offset },
        }
    }

    pub(super) fn header(&self) -> Option<&Record<'a>> {
        self.top.header.map(|index| &self.sample.records[index])
    }

    /// The first rows.
    pub(super) fn rows(&self) -> impl Iterator<Item = &Record<'a>> + Clone {
        self.sample.rows_from(self.top.data)
    }

    /// The number of columns.
    pub(super) fn width(&self) -> usize {
        self.names.names.len()
    }

    /// Whether the header has every name in `asked`.
    pub(super) fn has_names(&self, asked: &[&str]) -> bool {
        choice::unknown(asked, &self.names.names).is_empty()
    }

    /// Whether the cells of a row are in their columns. It may lack cells of text at its end, and
    /// have empty ones there.
    pub(super) fn fits(&self, row: &Record) -> bool {
        let (found, sample) = (row.cells.len(), &self.sample);
        if found >= self.width() {
            return row.filled_width() <= self.width();
        }
        // An empty cell leaves no trace between blanks, so the cells after it slide to the left.
        let has_slid =
            || (0..found).any(|column| sample.is_numeric(column) && is_text(row.cell(column)));
        !((found..self.width()).any(|column| sample.is_plain(column))
            || sample.is_by_blanks() && has_slid())
    }

    /// Whether all of the first rows fit.
    pub(super) fn is_sound(&self) -> bool {
        !self.sample.broken && self.rows().all(|row| self.fits(row))
    }

    /// Whether a column holds something, and at least half of that is values or marks a gap.
    pub(super) fn holds_values(&self, column: usize) -> bool {
        let cells = self.rows().map(|row| row.cell(column));
        let filled = cells.filter(|cell| !cell.is_empty());
        let values = filled.clone().filter(|cell| !is_text(cell));
        2 * values.count() >= filled.count().max(1)
    }
}
