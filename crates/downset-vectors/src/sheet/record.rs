//! The rows of a text, and their cells.
//!
//! The `csv` crate does not serve here: it keeps no cell's place, knows no runs of blanks, and lets
//! a quote that is never closed swallow the rows after it.

use std::borrow::Cow;

use crate::{Fault, number};

/// The separator that stands for any run of spaces and tabs.
pub(super) const BLANKS: u8 = b' ';

#[derive(Clone, Copy)]
pub(super) struct Cell<'a> {
    /// Without the quotes and blanks around it.
    pub(super) text: &'a str,
    pub(super) offset: usize,
    pub(super) quoted: bool,
}

impl<'a> Cell<'a> {
    /// Its text as the name of a column.
    pub(super) fn name(&self) -> Cow<'a, str> {
        match self.quoted && self.text.contains('"') {
            true => self.text.replace("\"\"", "\"").replace("\\\"", "\"").into(),
            false => self.text.into(),
        }
    }
}

/// A row. It spans several lines if a quoted cell does.
#[derive(Clone, Default)]
pub(super) struct Record<'a> {
    /// As it was written, without the final line break.
    pub(super) text: &'a str,
    pub(super) offset: usize,
    /// The length of the text before a comment at its end.
    pub(super) cells_len: usize,
    pub(super) cells: Vec<Cell<'a>>,
    /// Whether it starts with `# `. The cells are what follows that.
    pub(super) comment: bool,
    /// Whether an empty row stands right above it.
    pub(super) after_gap: bool,
}

impl<'a> Record<'a> {
    /// The text of a cell, which is empty past the end of the row.
    pub(super) fn cell(&self, column: usize) -> &'a str {
        self.cells.get(column).map_or("", |cell| cell.text)
    }

    /// The number of cells up to the last that is not empty.
    pub(super) fn filled_width(&self) -> usize {
        let last = self.cells.iter().rposition(|cell| !cell.text.is_empty());
        last.map_or(0, |last| last + 1)
    }

    pub(super) fn filled(&self) -> impl Iterator<Item = &'a str> {
        self.cells
            .iter()
            .map(|cell| cell.text)
            .filter(|text| !text.is_empty())
    }

    /// Whether it starts with `#`, and so is a comment unless a cell of text may start so.
    pub(super) fn is_hashed(&self) -> bool {
        let text = self.text.trim_start();
        let text = text.strip_prefix('"').unwrap_or(text);
        text.starts_with('#') && !number::starts_with_sheet_error(text)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Records<'a> {
    pub(super) text: &'a str,
    pub(super) at: usize,
    pub(super) separator: u8,
}

impl<'a> Records<'a> {
    /// Reads the next row that is not empty into `record`, and tells whether there was one.
    pub(super) fn next(&mut self, record: &mut Record<'a>) -> Result<bool, Fault> {
        record.after_gap = false;
        while self.at < self.text.len() {
            self.read(record)?;
            // A lone `""` is how a table of one column shows a missing value.
            if record.filled_width() > 0 || record.text == "\"\"" {
                return Ok(true);
            }
            record.after_gap = true;
        }
        Ok(false)
    }

    fn read(&mut self, record: &mut Record<'a>) -> Result<(), Fault> {
        let start = self.at;
        let mut scan = *self;
        scan.skip_blanks();
        record.cells.clear();
        record.comment = scan.rest().starts_with("# ") || scan.rest().starts_with("#\n");
        let end = if record.comment {
            // Its quotes mean nothing to the lines below.
            scan.text = &self.text[..scan.line_end()];
            scan.at += 1;
            if scan.read_cells(&mut record.cells).is_err() {
                record.cells.clear();
            }
            scan.at = scan.text.len();
            scan.at
        } else {
            scan.read_cells(&mut record.cells)?;
            scan.line_end()
        };
        (record.text, record.offset) = (&self.text[start..end], start);
        record.cells_len = scan.at - start;
        self.at = end + 1;
        Ok(())
    }

    /// Stops at the end of the row, or where its last cell ends if blanks part the cells.
    fn read_cells(&mut self, cells: &mut Vec<Cell<'a>>) -> Result<(), Fault> {
        loop {
            let last_end = self.at;
            self.skip_blanks();
            let ends = |rest: &str| matches!(rest.as_bytes(), [] | [b'\n', ..] | [b'#', b' ', ..]);
            if self.separator == BLANKS && ends(self.rest()) {
                self.at = last_end;
                return Ok(());
            }
            cells.push(self.read_cell()?);
            if self.separator != BLANKS {
                if self.rest().as_bytes().first() != Some(&self.separator) {
                    return Ok(());
                }
                self.at += 1;
            }
        }
    }

    fn read_cell(&mut self) -> Result<Cell<'a>, Fault> {
        let offset = self.at;
        let cell = |text: &'a str, quoted| Cell {
            text: text.trim(),
            offset,
            quoted,
        };
        if self.rest().starts_with('"') {
            // R escapes a quote with a backslash, where all others double it.
            let closings = [false, true]
                .into_iter()
                .filter_map(|r| self.closing_quote(r));
            if let Some((close, end)) = { closings }.find_map(|at| Some((at, self.end_after(at)?)))
            {
                self.at = end;
                return Ok(cell(&self.text[offset + 1..close], true));
            }
            // Text may start with a quoted word, but then it stays on its line.
            match self.closing_quote(false) {
                Some(close) if !self.text[offset..close].contains('\n') => self.at = close,
                _ => return Err(Fault::new(offset, "this quote is not closed")),
            }
        }
        let rest = self.rest().as_bytes();
        self.at += rest
            .iter()
            .take_while(|&&byte| !self.ends_cell(byte))
            .count();
        Ok(cell(&self.text[offset..self.at], false))
    }

    fn closing_quote(&self, backslashes: bool) -> Option<usize> {
        let mut at = self.at + 1;
        loop {
            at += match self.text.as_bytes()[at..] {
                [] => return None,
                [b'\\', _, ..] if backslashes => 2,
                [b'"', b'"', ..] if !backslashes => 2,
                [b'"', ..] => return Some(at),
                _ => 1,
            };
        }
    }

    /// Where the cell ends, if only blanks follow the quote at `close`.
    fn end_after(mut self, close: usize) -> Option<usize> {
        self.at = close + 1;
        if self.separator != BLANKS {
            self.skip_blanks();
        }
        let next = self.rest().bytes().next();
        next.is_none_or(|byte| self.ends_cell(byte))
            .then_some(self.at)
    }

    fn ends_cell(&self, byte: u8) -> bool {
        byte == self.separator || byte == b'\n' || self.separator == BLANKS && byte == b'\t'
    }

    fn skip_blanks(&mut self) {
        let is_blank = |&byte: &u8| byte == b' ' || byte == b'\t' && self.separator != b'\t';
        self.at += self.rest().bytes().take_while(is_blank).count();
    }

    fn line_end(&self) -> usize {
        self.rest()
            .find('\n')
            .map_or(self.text.len(), |len| self.at + len)
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }
}
