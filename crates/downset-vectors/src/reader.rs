//! A whole text: headings, then rows that must agree with one another.

use downset_common::ParseError;

use crate::heading::{self, Heading, MAX_HEADINGS};
use crate::row::{Gap, Row};
use crate::{Fault, Table};

/// Reads one vector from each line of `text`, in time linear in its length.
///
/// - Numbers are parted by blanks, commas or semicolons, one kind to a row. They may be quoted,
///   and may be written as floats (`3.0e+02`) if they are whole.
/// - A row may stand in `[]`, `()` or `{}`, and such rows may together stand in another pair.
/// - Blank rows, rows of separators and `#` comments are skipped, as are titles and a header
///   above the first vector.
///
/// # Errors
///
/// At the first row that has another length than those before it, or that holds anything but
/// whole numbers from 0 to [`u64::MAX`]: a word, an empty field, a decimal comma. A first row
/// that mixes numbers and words is such an error too, and not a header.
pub fn parse(text: &str) -> Result<Table, ParseError> {
    parse_with_warnings(text).map(|(table, _)| table)
}

/// As [`parse`], with a warning if the text may not mean what is read: if the first column seems to
/// number the rows, or the header does not fit the vectors.
///
/// ```
/// let (table, warnings) = downset_vectors::parse_with_warnings("  x y\n0 9 9\n1 5 5\n")?;
/// assert_eq!((table.dim(), warnings.len()), (3, 1));
/// # Ok::<(), downset_common::ParseError>(())
/// ```
///
/// # Errors
///
/// As for [`parse`].
pub fn parse_with_warnings(text: &str) -> Result<(Table, Vec<ParseError>), ParseError> {
    let mut reader = Reader {
        text,
        table: Table::new(),
        row: Row::default(),
        headings: Vec::new(),
        first: FirstRow::default(),
        padding: Padding::Alike,
    };
    let located = |fault: Fault| ParseError::at(text, fault.offset, fault.message);
    reader.read().map_err(located)?;
    let first_row = text[reader.first.start..]
        .lines()
        .next()
        .unwrap_or_default();
    let warning = heading::misfit(&reader.headings, first_row, &reader.table);
    Ok((reader.table, Vec::from_iter(warning.map(located))))
}

struct Reader<'a> {
    text: &'a str,
    table: Table,
    row: Row,
    headings: Vec<Heading<'a>>,
    first: FirstRow,
    padding: Padding,
}

#[derive(Default)]
struct FirstRow {
    start: usize,
    indent: usize,
    gaps: Vec<Gap>,
}

/// What the rows so far say about their gaps: are they padding, or numbers that are missing?
#[derive(Clone, Copy)]
enum Padding {
    /// All rows have their gaps in the same places, so whole columns are empty.
    Alike,
    /// Some row has no gap, so a row that lacked a number would be too short.
    Harmless,
    /// Every row has gaps, in differing places. This is the offset of one.
    Doubtful(usize),
}

impl Reader<'_> {
    fn read(&mut self) -> Result<(), Fault> {
        let text = self.text;
        let mut start = 0;
        while start < text.len() {
            if let Some(next) = self.row.read_plain(text.as_bytes(), start) {
                self.accept(start)?;
                start = next;
                continue;
            }
            let end = text[start..]
                .find('\n')
                .map_or(text.len(), |length| start + length);
            match self.row.read(text, start..end) {
                Ok(()) if self.row.values.is_empty() => {}
                Ok(()) => self.accept(start)?,
                Err(fault) if !self.table.is_empty() => return Err(fault),
                Err(_) if self.headings.len() == MAX_HEADINGS => break,
                Err(fault) => self
                    .headings
                    .push(Heading::new(&text[start..end], start, fault)),
            }
            start = end + 1;
        }
        self.finish()
    }

    /// Adds the row just read, whose line begins at `start`.
    #[inline]
    fn accept(&mut self, start: usize) -> Result<(), Fault> {
        let row = &self.row;
        if self.table.is_empty() {
            heading::check(&self.headings, row)?;
            self.first = FirstRow {
                start,
                indent: row.indent,
                gaps: row.gaps.clone(),
            };
        } else if row.values.len() != self.table.dim() || row.indent != self.first.indent {
            return Err(self.ragged(start));
        }
        if row.gaps.is_empty() {
            self.padding = Padding::Harmless;
        } else if matches!(self.padding, Padding::Alike) {
            let inner = |gaps| inner_positions(gaps, row.values.len());
            if !inner(&row.gaps).eq(inner(&self.first.gaps)) {
                self.padding = Padding::Doubtful(self.first.gaps[0].offset);
            }
        }
        self.table.push(&row.values);
        Ok(())
    }

    /// Why the row at `start` does not line up with the first.
    #[cold]
    fn ragged(&self, start: usize) -> Fault {
        let (row, first) = (&self.row, &self.first);
        let (found, dim) = (row.values.len(), self.table.dim());
        let gaps = if row.indent > first.indent || found < dim && row.gaps.len() > first.gaps.len()
        {
            &row.gaps[..]
        } else if row.indent < first.indent || found > dim && row.gaps.len() < first.gaps.len() {
            &first.gaps[..]
        } else {
            &[]
        };
        if let Some(gap) = gaps.first() {
            return Fault::empty_field(gap.offset);
        }
        let line = ParseError::at(self.text, first.start, "").line();
        let numbers = if found == 1 { "number" } else { "numbers" };
        Fault::new(
            start,
            format!("this row has {found} {numbers}, but line {line} has {dim}"),
        )
    }

    fn finish(&self) -> Result<(), Fault> {
        if self.table.is_empty() {
            heading::check_alone(&self.headings)?;
        }
        if let Some(&(bracket, offset)) = self.row.open.first() {
            return Err(Fault::new(offset, format!("`{bracket}` is never closed")));
        }
        let mut gaps = self.first.gaps.iter();
        match self.padding {
            Padding::Doubtful(offset) => Err(Fault::empty_field(offset)),
            // A lone row cannot show that two tabs in its middle are only alignment.
            Padding::Alike if self.table.len() == 1 => gaps
                .find(|gap| (1..self.table.dim()).contains(&gap.position))
                .map_or(Ok(()), |gap| Err(Fault::empty_field(gap.offset))),
            _ => Ok(()),
        }
    }
}

/// The positions of the gaps that come before some number, and so could shift it.
fn inner_positions(gaps: &[Gap], dim: usize) -> impl Iterator<Item = usize> {
    gaps.iter()
        .map(|gap| gap.position)
        .take_while(move |&position| position < dim)
}
