//! The rows of a text, and their cells.
//!
//! The `csv` crate does not serve here: it keeps no cell's place, knows no runs of blanks, and lets
//! a quote that is never closed swallow the rows after it.

use std::borrow::Cow;

use super::aligned::Layout;
use super::boxed::{self, Bars};
use super::{Separator, frame};
use crate::{Fault, number};

/// A way to cut a line into cells.
#[derive(Clone)]
pub(super) enum Cut {
    Sign(u8),
    Blanks,
    Bars(Bars),
    Aligned(Layout),
}

impl Cut {
    /// What a user passes to get it.
    pub(super) fn separator(&self) -> Separator {
        match *self {
            Self::Sign(sign) => Separator::Sign(sign),
            Self::Blanks => Separator::Blanks,
            Self::Bars(_) => Separator::Sign(b'|'),
            Self::Aligned(_) => Separator::Aligned,
        }
    }

    pub(super) fn is_boxed(&self) -> bool {
        match self {
            Self::Bars(_) => true,
            Self::Aligned(layout) => layout.ruler.boxed,
            Self::Sign(_) | Self::Blanks => false,
        }
    }
}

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
    /// The length of the text before a comment or a bar at its end.
    pub(super) cells_len: usize,
    pub(super) cells: Vec<Cell<'a>>,
    /// Whether it starts with `# `. The cells are what follows that.
    pub(super) comment: bool,
    /// Whether it starts with `#`, and so is a comment unless a cell of text may start so.
    pub(super) hashed: bool,
    /// Whether an empty row stands right above it.
    pub(super) after_gap: bool,
    /// The rules between the record above and this one, each with its offset.
    pub(super) rules: Vec<(usize, &'a str)>,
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
}

pub(super) fn is_comment(line: &str) -> bool {
    let line = line.trim_start();
    line.starts_with("# ") || line == "#"
}

pub(super) fn is_hashed(line: &str) -> bool {
    let line = line.trim_start();
    let line = line.strip_prefix('"').unwrap_or(line);
    line.starts_with('#') && !number::starts_with_sheet_error(line)
}

pub(super) struct Records<'a, 'c> {
    pub(super) text: &'a str,
    pub(super) at: usize,
    pub(super) cut: &'c Cut,
}

impl<'a> Records<'a, '_> {
    /// Reads the next row that is not empty into `record`, and tells whether there was one. If
    /// there was none, `record` has the rules below the last.
    pub(super) fn next(&mut self, record: &mut Record<'a>) -> Result<bool, Fault> {
        record.after_gap = false;
        record.rules.clear();
        let boxed = self.cut.is_boxed();
        while self.at < self.text.len() {
            let rest = &self.text[self.at..];
            let line = rest.find('\n').map_or(rest, |len| &rest[..len]);
            (record.text, record.offset) = (line, self.at);
            record.cells.clear();
            if boxed::is_rule(line) || boxed && Bars::of_rule(line).is_some() {
                record.rules.push((self.at, line));
            } else if !(boxed && frame::is_footer(line.trim_matches(boxed::is_bar))) {
                self.read(record)?;
                // A lone `""` is how a table of one column shows a missing value.
                if record.filled_width() > 0 || record.text == "\"\"" {
                    self.at += record.text.len() + 1;
                    return Ok(true);
                }
                record.after_gap = true;
            }
            self.at += record.text.len() + 1;
        }
        Ok(false)
    }

    /// Cuts `record`, which holds a line, and extends it to the end of a quoted cell.
    fn read(&self, record: &mut Record<'a>) -> Result<(), Fault> {
        record.hashed = !self.cut.is_boxed() && is_hashed(record.text);
        record.comment = record.hashed && is_comment(record.text);
        let scanner = |separator| Scanner {
            text: self.text,
            at: self.at,
            separator,
        };
        match self.cut {
            Cut::Sign(sign) => return scanner(*sign).read(record),
            Cut::Blanks => return scanner(BLANKS).read(record),
            Cut::Bars(bars) => bars.cut(record),
            Cut::Aligned(layout) => layout.cut(record),
        }
        Ok(())
    }
}

/// The separator of a scanner that stands for any run of spaces and tabs.
const BLANKS: u8 = b' ';

/// Cuts at a separator, except between quotes.
#[derive(Clone, Copy)]
struct Scanner<'a> {
    text: &'a str,
    at: usize,
    separator: u8,
}

impl<'a> Scanner<'a> {
    fn read(mut self, record: &mut Record<'a>) -> Result<(), Fault> {
        if record.comment {
            // Its quotes mean nothing to the lines below.
            self.text = &self.text[..self.at + record.text.len()];
            self.at += record.text.find('#').map_or(0, |at| at + 1);
            if self.read_cells(&mut record.cells).is_err() {
                record.cells.clear();
            }
            record.cells_len = record.text.len();
        } else {
            self.read_cells(&mut record.cells)?;
            record.text = &self.text[record.offset..self.line_end()];
            record.cells_len = self.at - record.offset;
        }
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
