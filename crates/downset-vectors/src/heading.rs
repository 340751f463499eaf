//! The lines above the first vector: titles and a header, or a vector with a slip in it?

use crate::number::looks_numeric;
use crate::row::Row;
use crate::{Fault, Table};

/// The most lines of text above the first vector, comments aside. A file with more is no table.
pub(crate) const MAX_HEADINGS: usize = 32;

/// A line above the first vector that does not read as one.
pub(crate) struct Heading<'a> {
    line: &'a str,
    start: usize,
    /// Why it is not a vector.
    fault: Fault,
    /// Its cells: split at commas, semicolons and tabs if it has any, and else at spaces.
    cells: Vec<&'a str>,
    delimited: bool,
    /// Its words and numbers, whatever parts them.
    tokens: Vec<&'a str>,
}

impl<'a> Heading<'a> {
    pub(crate) fn new(line: &'a str, start: usize, fault: Fault) -> Self {
        // A comment's words must not outvote the numbers before it.
        let line = line
            .split_once("# ")
            .map_or(line, |(before, _)| before)
            .trim_end_matches(' ');
        let mut cells = split_unquoted(line, |c| matches!(c, ',' | ';' | '\t'));
        let delimited = cells.len() > 1;
        if !delimited {
            cells = split_unquoted(line, char::is_whitespace);
            cells.retain(|cell| !cell.is_empty());
        }
        let tokens = line.split(|c| is_wrapping(c) || c == ',' || c == ';');
        let tokens = tokens.filter(|token| !token.is_empty()).collect();
        Self {
            line,
            start,
            fault,
            cells,
            delimited,
            tokens,
        }
    }

    fn filled_cells(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    fn mostly(&self, test: impl Fn(&str) -> bool) -> bool {
        2 * self.tokens.iter().filter(|token| test(token)).count() > self.tokens.len()
    }

    fn starts_with_word(&self) -> bool {
        let is_word = |token: &&str| !looks_numeric(token) && token.chars().count() > 1;
        self.tokens.first().is_some_and(is_word)
    }

    /// Whether it names columns and nothing else.
    fn is_header(&self) -> bool {
        let zeros = self.tokens.iter().all(|&token| token == "O");
        !(zeros || self.mostly(looks_numeric) || self.cells.iter().any(|cell| looks_numeric(cell)))
    }

    /// Whether it is a title, given that a header follows. Then only a row of numbers is not.
    fn is_title_above_header(&self) -> bool {
        self.starts_with_word() || !self.mostly(|token| token.parse::<f64>().is_ok())
    }

    /// Whether it is a title, though it has numbers and stands right above vectors of `dim`.
    fn is_title_above_vectors(&self, dim: usize) -> bool {
        self.starts_with_word() && !self.mostly(looks_numeric) && self.filled_cells() != dim
    }

    /// Whether it has a name for each column of `table` but the first, which numbers the rows, as
    /// pandas and R print them.
    fn omits_row_numbers(&self, table: &Table) -> bool {
        let indented = self.line.starts_with(' ');
        // Names with a blank in them are parted by more than one.
        let wide_cells = self.line.split("  ").filter(|cell| !cell.trim().is_empty());
        let names = table.dim() - 1;
        if self.filled_cells() != names && !(indented && wide_cells.count() == names) {
            return false;
        }
        // Dropping rows leaves holes in the numbers, and sorting shuffles them. Rising numbers are
        // common, so they count only under what is plainly a header and no title.
        let mut column = table.first_column();
        let plainly_header = indented || self.delimited || self.line.starts_with('"');
        if plainly_header && column.len() > 1 && column.is_sorted_by(|a, b| a < b) {
            return true;
        }
        column.sort_unstable();
        column[0] <= 1 && column.iter().zip(column[0]..).all(|(&a, b)| a == b)
    }

    /// Refuses a first vector that does not fill the columns of this header.
    fn check_columns(&self, first: &Row) -> Result<(), Fault> {
        let (dim, names) = (first.values.len(), self.filled_cells());
        if let Some(gap) = first.gaps.first()
            && self.delimited
            && names == dim + first.gaps.len()
        {
            return Err(Fault::empty_field(gap.offset));
        }
        let starts_empty = self.cells.first().is_some_and(|cell| cell.is_empty());
        if starts_empty && first.gaps.is_empty() && (self.cells.len(), names + 1) == (dim, dim) {
            let message = "the first column has no name, so it may hold row numbers: \
                           name it, or save the table without them";
            return Err(Fault::new(self.start, message));
        }
        Ok(())
    }
}

/// Checks that `headings` can be skipped, given the first vector below them.
pub(crate) fn check(headings: &[Heading], first: &Row) -> Result<(), Fault> {
    let header = headings.iter().rposition(Heading::is_header);
    let (above, below) = headings.split_at(header.map_or(0, |header| header + 1));
    let dim = first.values.len();
    let slip = (above.iter().find(|line| !line.is_title_above_header()))
        .or_else(|| below.iter().find(|line| !line.is_title_above_vectors(dim)));
    if let Some(Heading { fault, .. }) = slip {
        let hint = match slip.is_some_and(Heading::starts_with_word) {
            true => " (if this line is a title, start it with `#`)",
            false => "",
        };
        return Err(Fault::new(fault.offset, format!("{}{hint}", fault.message)));
    }
    header.map_or(Ok(()), |header| headings[header].check_columns(first))
}

/// A warning about `headings` that were skipped above `table`, whose first line is `first_row`.
pub(crate) fn misfit(headings: &[Heading], first_row: &str, table: &Table) -> Option<Fault> {
    const UNBOUNDED: [&str; 4] = ["ω", "omega", "∞", "*"];
    let header = headings.iter().rfind(|line| line.is_header())?;
    let (dim, names) = (table.dim(), header.filled_cells());
    let is_vector = |line: &&Heading| {
        line.cells.len() == dim && line.cells.iter().all(|cell| UNBOUNDED.contains(cell))
    };
    let same_separator = |sign| header.line.contains(sign) && first_row.contains(sign);
    // pandas prints the name of the row numbers on a line of its own, below the header.
    let above = headings
        .iter()
        .rfind(|line| line.start < header.start && names == 1 && dim > 2);
    let (line, message) = if table.is_empty() {
        return None;
    } else if let Some(line) = headings.iter().find(is_vector) {
        (
            line,
            "this line is skipped as a header; a vector holds only numbers".into(),
        )
    } else if let Some(line) = [header]
        .into_iter()
        .chain(above)
        .find(|line| line.omits_row_numbers(table))
    {
        let message = "the header is a name short and the first column seems to hold row numbers, \
                       which are read as a coordinate: name it, or save the table without them";
        (line, message.into())
    } else if names > 1 && names != dim && [',', ';', '\t'].into_iter().any(same_separator) {
        (
            header,
            format!("the header has {names} names, but the vectors have dimension {dim}"),
        )
    } else {
        return None;
    };
    Some(Fault::new(line.start, message))
}

/// Checks that `headings` are those of an empty table: a header, and perhaps one title above it.
pub(crate) fn check_alone(headings: &[Heading]) -> Result<(), Fault> {
    match headings {
        [] => Ok(()),
        [header] if header.is_header() => Ok(()),
        [title, header] if title.is_title_above_header() && header.is_header() => Ok(()),
        [first, ..] => Err(headings
            .iter()
            .find(|line| !line.is_header())
            .unwrap_or(first)
            .fault
            .clone()),
    }
}

fn is_wrapping(c: char) -> bool {
    c.is_whitespace() || "\"'[](){}".contains(c)
}

fn split_unquoted(line: &str, is_separator: impl Fn(char) -> bool) -> Vec<&str> {
    let mut quoted = false;
    let cells = line.split(|c| {
        quoted ^= c == '"';
        !quoted && is_separator(c)
    });
    cells.map(|cell| cell.trim_matches(is_wrapping)).collect()
}
