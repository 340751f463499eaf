//! Writes rows as they were read, with the rules around them, and perhaps with one more column.

use std::fmt::Display;
use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::Sheet;
use super::aligned::Ruler;
use super::boxed::{is_bar, is_joint, is_stroke};
use super::reading::Reading;
use super::record::{Cut, Record};

/// A row or a line of the header.
#[derive(Debug)]
pub struct Line<'a> {
    /// As it was written, without the final line break.
    pub text: &'a str,
    cells_len: usize,
    width: usize,
}

impl<'a> Line<'a> {
    /// `short` tells that the record has no cell for the first column.
    pub(super) fn of(record: &Record<'a>, short: bool) -> Self {
        Self {
            text: record.text,
            cells_len: record.cells_len,
            width: record.cells.len() + usize::from(short),
        }
    }
}

/// What stands between the header's first line and the first row.
#[derive(Debug)]
enum Under<'a> {
    Rule(&'a str),
    Names(Line<'a>),
}

/// What parts a new cell from those of a line.
#[derive(Debug)]
enum Joint {
    Sign(char),
    Blank,
    /// Blanks up to this position, or only one if every cell is one word.
    Padding(Ruler, usize),
    Bar(char),
}

/// How a table is drawn.
#[derive(Debug)]
pub(super) struct Style<'a> {
    joint: Joint,
    top: Option<&'a str>,
    under_header: Vec<Under<'a>>,
    /// The rule between rows, if there is one between all.
    between: Option<&'a str>,
    bottom: Option<&'a str>,
    has_header: bool,
    rows: usize,
    /// The most cells in a line.
    width: usize,
    /// Whether every cell is one word, and there is no rule.
    is_plain: bool,
    /// The name of the column of ranks.
    rank: String,
}

impl<'a> Style<'a> {
    pub(super) fn new(reading: &Reading<'a>) -> Self {
        let (records, top) = (&reading.sample.records, &reading.top);
        let mut under_header = Vec::new();
        for line in top.header.map_or(&[][..], |at| &records[at + 1..top.data]) {
            under_header.extend(line.rules.iter().map(|&(_, rule)| Under::Rule(rule)));
            under_header.push(Under::Names(Line::of(line, false)));
        }
        let first = reading.header().or(reading.rows().next());
        let mut rank = String::from("rank");
        while reading.names.names.iter().any(|taken| *taken == rank) {
            rank.insert_str(0, "pareto_");
        }
        Self {
            joint: match &reading.sample.cut {
                Cut::Sign(sign) => Joint::Sign(char::from(*sign)),
                Cut::Blanks => Joint::Blank,
                Cut::Aligned(layout) => Joint::Padding(layout.ruler, layout.end),
                Cut::Bars(_) => {
                    let cells = first.map_or("", |line| &line.text[..line.cells_len]);
                    Joint::Bar(cells.chars().rfind(|&c| is_bar(c)).unwrap_or('|'))
                }
            },
            top: first.and_then(last_rule),
            is_plain: under_header.is_empty()
                && !reading.names.names.iter().any(|name| name.contains(' ')),
            under_header,
            between: None,
            bottom: None,
            has_header: top.header.is_some(),
            rows: 0,
            width: reading.width(),
            rank,
        }
    }

    pub(super) fn note_row(&mut self, row: &Record<'a>) {
        match self.rows {
            0 => self.note_rules_under_header(row),
            1 => self.between = last_rule(row),
            _ => self.between = self.between.and(last_rule(row)),
        }
        self.rows += 1;
        self.width = self.width.max(row.cells.len());
        if self.is_plain && matches!(self.joint, Joint::Padding(..)) {
            let mut cells = row.cells.iter().map(|cell| cell.text);
            self.is_plain =
                row.rules.is_empty() && cells.all(|text| !text.is_empty() && !text.contains(' '));
        }
    }

    /// `end` has the rules below the last row.
    pub(super) fn note_end(&mut self, end: &Record<'a>) {
        match self.rows {
            0 => self.note_rules_under_header(end),
            _ => self.bottom = last_rule(end),
        }
        // A rule above the header, with none below it, underlines a title.
        if self.bottom.is_none() && self.under_header.is_empty() {
            self.top = None;
        }
    }

    fn note_rules_under_header(&mut self, below: &Record<'a>) {
        let rules = below.rules.iter().filter(|_| self.has_header);
        self.under_header
            .extend(rules.map(|&(_, rule)| Under::Rule(rule)));
    }

    /// Writes a rule, long enough for one more column if `ranked`.
    fn write_rule(&self, rule: &str, ranked: bool, out: &mut dyn Write) -> io::Result<()> {
        if !ranked {
            return writeln!(out, "{rule}");
        }
        let rule = rule.trim_end();
        let (body, corner) = rule.split_at(rule.strip_suffix(is_joint).unwrap_or(rule).len());
        let stroke = String::from_iter(body.chars().rfind(|&c| is_stroke(c)));
        let crossing = body.trim_start().chars().skip(1).find(|&c| is_joint(c));
        let (joint, len) = match (&self.joint, crossing) {
            (Joint::Bar(_), Some(crossing)) => (crossing.into(), self.rank.len() + 2),
            (Joint::Bar(_), None) if corner == "|" => (corner.into(), self.rank.len() + 2),
            (Joint::Bar(_), None) => (stroke.clone(), self.rank.len() + 2),
            _ if corner.is_empty() => (String::from(" "), self.rank.len()),
            _ => (stroke.clone(), self.rank.len() + 1),
        };
        writeln!(out, "{body}{joint}{}{corner}", stroke.repeat(len))
    }
}

fn last_rule<'a>(record: &Record<'a>) -> Option<&'a str> {
    record.rules.last().map(|&(_, rule)| rule)
}

impl Sheet<'_> {
    /// Writes the header and the rows that are `shown`, with their `ranks` in a last column if
    /// there are any.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write(
        &self,
        shown: &[bool],
        ranks: Option<&[u32]>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let style = &self.style;
        let rule = |rule: Option<&str>, out: &mut dyn Write| {
            rule.map_or(Ok(()), |rule| style.write_rule(rule, ranks.is_some(), out))
        };
        let line = |line: &Line, cell: Option<&dyn Display>, out: &mut dyn Write| match cell {
            Some(cell) => self.write_with(line, cell, out),
            None => writeln!(out, "{}", line.text),
        };
        rule(style.top, out)?;
        if let Some(header) = &self.header {
            line(header, ranks.map(|_| &style.rank as _), out)?;
        }
        for under in &style.under_header {
            match under {
                Under::Rule(text) => rule(Some(text), out)?,
                Under::Names(names) => line(names, ranks.map(|_| &"" as _), out)?,
            }
        }
        let rows = (0..self.rows.len()).filter(|&row| shown[row]);
        for (count, row) in rows.enumerate() {
            rule(style.between.filter(|_| count > 0), out)?;
            line(&self.rows[row], ranks.map(|ranks| &ranks[row] as _), out)?;
        }
        rule(style.bottom, out)
    }

    /// Writes `line` with one more cell, in a column after all others.
    fn write_with(&self, line: &Line, cell: impl Display, out: &mut dyn Write) -> io::Result<()> {
        let style = &self.style;
        // The rest is a comment or the box's last bar.
        let (cells, rest) = line.text.split_at(line.cells_len);
        let (absent, width) = (style.width.saturating_sub(line.width), style.rank.len());
        match style.joint {
            Joint::Sign(sign) => {
                out.write_all(cells.as_bytes())?;
                (0..=absent).try_for_each(|_| write!(out, "{sign}"))?;
                writeln!(out, "{cell}{rest}")
            }
            Joint::Padding(ruler, _) if ruler.boxed => {
                writeln!(out, "{cells} {cell:>width$} {rest}")
            }
            Joint::Padding(ruler, end) if !style.is_plain => {
                let padding = " ".repeat(end.saturating_sub(ruler.len(cells)));
                writeln!(out, "{cells}{padding} {cell:>width$}{}", rest.trim_end())
            }
            Joint::Blank | Joint::Padding(..) => writeln!(out, "{cells} {cell}{rest}"),
            Joint::Bar(bar) => {
                let bars = format!("{bar} ").repeat(absent + 1);
                if rest.contains(is_bar) {
                    return writeln!(out, "{cells}{bars}{cell:>width$} {rest}");
                }
                let end = match style.under_header.first() {
                    Some(Under::Rule(rule)) => rule.trim_end().width(),
                    _ => 0,
                };
                let padding = " ".repeat(end.saturating_sub(cells.width()).max(1));
                writeln!(out, "{cells}{padding}{bars}{cell:>width$}")
            }
        }
    }
}
