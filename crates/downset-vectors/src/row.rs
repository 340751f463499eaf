//! One line of numbers: its separators, quotes, brackets and comment.

use std::ops::Range;

use downset_common::scan::quote;

use crate::{Fault, number};

/// The last line read. Its buffers are reused.
#[derive(Default)]
pub(crate) struct Row {
    pub(crate) values: Vec<u64>,
    /// Empty fields that may be mere padding: at either end of the row, or between two tabs.
    pub(crate) gaps: Vec<Gap>,
    /// The commas or semicolons before the first number.
    pub(crate) indent: usize,
    /// The brackets still open, with their offsets. Between lines, at most a list of vectors is.
    pub(crate) open: Vec<(char, usize)>,
}

#[derive(Clone, Copy)]
pub(crate) struct Gap {
    /// The numbers before it in its row.
    pub(crate) position: usize,
    pub(crate) offset: usize,
}

/// What has been passed since the last number.
#[derive(Default)]
struct Between {
    /// The last comma or semicolon, and its offset.
    mark: Option<(char, usize)>,
    marks: usize,
    tabs: usize,
    last_tab: usize,
    /// The offset of a field that is empty for certain.
    empty: Option<usize>,
}

impl Row {
    /// The fast path: reads a line of plain integers with one kind of separator from `start`.
    ///
    /// Returns where the next line starts, or `None` if the line needs [`Self::read`].
    #[inline]
    pub(crate) fn read_plain(&mut self, text: &[u8], start: usize) -> Option<usize> {
        self.clear();
        if !self.open.is_empty() {
            return None;
        }
        let (mut at, mut separator) = (start, None);
        loop {
            let (first, mut value) = (at, 0u64);
            let after = loop {
                let byte = *text.get(at)?;
                at += 1;
                if !byte.is_ascii_digit() {
                    break byte;
                }
                value = value.wrapping_mul(10).wrapping_add((byte - b'0').into());
            };
            // Nineteen digits cannot have wrapped.
            if !(1..=19).contains(&(at - 1 - first)) {
                return None;
            }
            self.values.push(value);
            match after {
                b'\n' => return Some(at),
                b' ' | b'\t' | b',' | b';' if *separator.get_or_insert(after) == after => {}
                _ => return None,
            }
        }
    }

    fn clear(&mut self) {
        self.values.clear();
        self.gaps.clear();
        self.indent = 0;
    }

    /// Reads any line of `text`. One without numbers leaves `values` empty.
    pub(crate) fn read(&mut self, text: &str, line: Range<usize>) -> Result<(), Fault> {
        self.clear();
        let list = self.open.first().copied();
        let mut parser = RowParser {
            text: &text[..line.end],
            row: self,
            between: Between::default(),
            separator: None,
            last_field: line.start..line.start,
            grouped: None,
            depth_outside: usize::from(list.is_some()),
            depth_inside: 0,
            closed: false,
        };
        let outcome = parser.parse(line.start).and_then(|()| parser.finish());
        if outcome.is_err() {
            // The line may turn out to be a title, whose brackets mean nothing.
            self.open = list.into_iter().collect();
        }
        outcome
    }
}

struct RowParser<'a> {
    /// The text up to the end of the line.
    text: &'a str,
    row: &'a mut Row,
    between: Between,
    /// What parts this row's numbers: a comma, a semicolon, or a space for any blanks.
    separator: Option<char>,
    last_field: Range<usize>,
    /// A field like `1.000`.
    grouped: Option<Range<usize>>,
    /// The brackets open at the start of the line, and at its first number.
    depth_outside: usize,
    depth_inside: usize,
    /// Whether a bracket was closed after a number.
    closed: bool,
}

impl RowParser<'_> {
    fn parse(&mut self, mut at: usize) -> Result<(), Fault> {
        while let Some(c) = self.text[at..].chars().next() {
            let mut next = at + c.len_utf8();
            match c {
                '#' if !number::starts_with_sheet_error(&self.text[at..]) => break,
                ',' | ';' => self.mark(c, at),
                '\t' => {
                    self.between.tabs += 1;
                    self.between.last_tab = at;
                }
                '[' | '(' | '{' => self.open(c, at)?,
                ']' | ')' | '}' => self.close(c, at)?,
                '"' | '\'' => {
                    let Some(length) = self.text[next..].find(c) else {
                        return Err(Fault::new(at, "this quote is not closed"));
                    };
                    let field = self.text[next..next + length].trim();
                    let from_field = self.text[next..].trim_start();
                    next += length + 1;
                    if field.starts_with('#') && !number::starts_with_sheet_error(from_field) {
                        break; // a comment that a spreadsheet has quoted
                    }
                    self.field(field, at..next)?;
                }
                _ if is_blank(c) => {}
                _ => {
                    let rest = &self.text[next..];
                    next += rest.find(ends_field).unwrap_or(rest.len());
                    self.field(&self.text[at..next], at..next)?;
                }
            }
            at = next;
        }
        Ok(())
    }

    fn mark(&mut self, mark: char, at: usize) {
        if self.between.marks > 0 {
            self.between.empty.get_or_insert(at);
        }
        self.between.mark = Some((mark, at));
        self.between.marks += 1;
    }

    fn open(&mut self, bracket: char, at: usize) -> Result<(), Fault> {
        if !self.row.values.is_empty() {
            return Err(Fault::new(
                at,
                "a second vector starts here: write one vector a line",
            ));
        }
        if self.row.open.len() == 2 {
            return Err(Fault::new(
                at,
                "brackets are nested deeper than a list of vectors",
            ));
        }
        self.row.open.push((bracket, at));
        self.between = Between::default();
        Ok(())
    }

    fn close(&mut self, bracket: char, at: usize) -> Result<(), Fault> {
        let opener = self.row.open.pop().map(|(opener, _)| opener);
        if !matches!(
            (opener, bracket),
            (Some('['), ']') | (Some('('), ')') | (Some('{'), '}')
        ) {
            return Err(Fault::new(
                at,
                format!("`{bracket}` matches no opening bracket"),
            ));
        }
        if !self.row.values.is_empty() && !self.closed {
            self.note_end_gaps();
            self.closed = true;
        }
        Ok(())
    }

    fn field(&mut self, field: &str, span: Range<usize>) -> Result<(), Fault> {
        if field.is_empty() {
            self.between.empty.get_or_insert(span.start);
            return Ok(());
        }
        let value = number::parse(field).map_err(|cause| bad_field(field, span.start, cause))?;
        if self.closed {
            return Err(Fault::new(span.start, "a number after the closing bracket"));
        }
        if self.row.values.is_empty() {
            self.note_end_gaps();
            self.row.indent = self.between.marks;
            self.depth_inside = self.row.open.len();
        } else {
            self.check_separator(field, span.start)?;
        }
        if field.ends_with(".000") && number::may_be_grouped(field) {
            self.grouped = Some(span.clone());
        }
        self.row.values.push(value);
        self.last_field = span;
        self.between = Between::default();
        Ok(())
    }

    /// Checks what stands between the last number and `field`, which is at `at`.
    fn check_separator(&mut self, field: &str, at: usize) -> Result<(), Fault> {
        if let Some(empty) = self.between.empty {
            return Err(Fault::empty_field(empty));
        }
        match &self.text[self.last_field.end..at] {
            "" => return Err(Fault::new(at, "a separator is missing before this number")),
            "\u{A0}" | "\u{2009}" | "\u{202F}" if field.len() == 3 => {
                let message = "this space may group thousands: remove it, or use a plain space";
                return Err(Fault::new(self.last_field.end, message));
            }
            _ => {}
        }
        let (separator, offset) = self.between.mark.unwrap_or((' ', self.last_field.end));
        let first = *self.separator.get_or_insert(separator);
        if first != separator {
            return Err(mixed_separators(first, separator, offset));
        }
        if separator == ' ' && self.between.tabs > 1 {
            self.note_gaps(self.between.tabs - 1, self.between.last_tab);
        }
        Ok(())
    }

    /// Notes the empty fields before the first number or after the last.
    fn note_end_gaps(&mut self) {
        match self.between.mark {
            Some((_, offset)) => self.note_gaps(self.between.marks, offset),
            None => self.note_gaps(self.between.tabs, self.between.last_tab),
        }
    }

    fn note_gaps(&mut self, count: usize, offset: usize) {
        let gap = Gap {
            position: self.row.values.len(),
            offset,
        };
        self.row.gaps.extend(std::iter::repeat_n(gap, count));
    }

    fn finish(&mut self) -> Result<(), Fault> {
        const ONE_LINE: &str = "a vector's brackets must open and close on its own line";
        let has_numbers = !self.row.values.is_empty();
        if let Some(&(bracket, at)) = self.row.open.last()
            && (self.row.open.len() > 1 || has_numbers && !self.closed)
        {
            return Err(Fault::new(
                at,
                format!("`{bracket}` is not closed: {ONE_LINE}"),
            ));
        }
        if !has_numbers {
            return Ok(());
        }
        if self.closed && self.depth_inside <= self.depth_outside {
            return Err(Fault::new(self.last_field.end, ONE_LINE));
        }
        if let (Some(';'), Some(span)) = (self.separator, self.grouped.clone()) {
            let cause = "may have a thousands separator: write it without the point";
            return Err(bad_field(&self.text[span.clone()], span.start, cause));
        }
        if !self.closed {
            // `1,5;` is how a spreadsheet saves one and a half beside an empty column.
            if let (Some(','), Some((';', offset)), 2) =
                (self.separator, self.between.mark, self.row.values.len())
            {
                return Err(mixed_separators(',', ';', offset));
            }
            self.note_end_gaps();
        }
        Ok(())
    }
}

/// White space, or the byte-order mark of a text that was not decoded.
fn is_blank(c: char) -> bool {
    c.is_whitespace() || c == '\u{FEFF}'
}

fn ends_field(c: char) -> bool {
    !matches!(c, '0'..='9' | '.')
        && (matches!(c, ',' | ';' | '#' | '[' | ']' | '(' | ')' | '{' | '}') || is_blank(c))
}

#[cold]
fn bad_field(field: &str, at: usize, cause: &str) -> Fault {
    let comma = field.contains(',') && field.bytes().all(|b| b == b',' || b.is_ascii_digit());
    let cause = if comma {
        "has a decimal comma or a thousands separator"
    } else {
        cause
    };
    Fault::new(at, format!("{} {cause}", quote(field)))
}

#[cold]
fn mixed_separators(first: char, second: char, at: usize) -> Fault {
    let name = |separator| match separator {
        ',' => "commas",
        ';' => "semicolons",
        _ => "blanks",
    };
    let doubt = match first == ',' || second == ',' {
        true => "a comma may be a decimal comma",
        false => "a blank may group thousands",
    };
    let (first, second) = (name(first), name(second));
    let fix = "write whole numbers and one kind of separator in a row";
    Fault::new(
        at,
        format!("this row mixes {first} and {second}, so {doubt}: {fix}"),
    )
}
