//! Where the table is in the text, and which lines are only drawn around it.

use std::ops::Range;

use super::Separator;
use super::boxed::{self, Bars};
use super::value::is_number;
use crate::Fault;

/// How many first lines are searched for a box or a fence, and last lines for a note on hidden rows.
const SEARCHED: usize = 1000;

pub(super) const CUT_SHORT: &str =
    "stands for rows that were not printed: print or save the whole table";

pub(super) struct Frame<'a> {
    /// The text up to the end of the table.
    pub(super) text: &'a str,
    /// Where the table starts, titles included unless it is boxed or fenced.
    pub(super) start: usize,
    /// The separator that the user or the text states.
    pub(super) separator: Option<Separator>,
    pub(super) bars: Option<Bars>,
    /// The number of rows in Polars' line `shape: (4, 3)` above a box.
    pub(super) stated_rows: Option<usize>,
    /// About a line outside the table that may belong to it.
    pub(super) warning: Option<Fault>,
}

impl<'a> Frame<'a> {
    pub(super) fn find(text: &'a str, given: Option<Separator>) -> Result<Self, Fault> {
        let stated = stated_separator(text);
        let start = stated.map_or(0, |_| "sep=;\n".len());
        let separator = given.or(stated);
        let may_be_boxed = matches!(
            separator,
            None | Some(Separator::Sign(b'|') | Separator::Aligned)
        );
        let (range, bars) = match may_be_boxed.then(|| find_box(text, start)).flatten() {
            Some((range, bars)) => (range, Some(bars)),
            None => (find_fence(text, start).unwrap_or(start..text.len()), None),
        };

        let is_another = |line: &str| match bars {
            Some(_) => Bars::of_rule(line).is_some(),
            None => is_fence(line),
        };
        // The first line below a fenced table closes its fence.
        let mut below = lines(text, range.end).skip(bars.is_none().into());
        if let Some((offset, _)) = below.find(|(_, line)| is_another(line)) {
            let message = "this belongs to a second table or block: give one table at a time";
            return Err(Fault::new(offset, message));
        }
        check_no_rows_hidden(text, if bars.is_some() { range.end } else { start })?;
        let stray = outside(text, start, &range).find(|(_, line)| is_like_a_row(line));
        let warning = stray
            .map(|(offset, _)| Fault::new(offset, "this line is skipped: it is outside the table"));
        let above = text[..range.start].lines().next_back();
        let shape = above.and_then(|line| line.split_once("shape: (")?.1.split_once(','));
        let table = &text[..range.end];
        let last = table.trim_end().rfind('\n').map_or(0, |at| at + 1);
        let counted = last > range.start && is_footer(&table[last..]);
        Ok(Self {
            text: if counted { &table[..last] } else { table },
            start: range.start,
            separator,
            bars,
            stated_rows: shape.and_then(|(rows, _)| rows.replace('_', "").parse().ok()),
            warning,
        })
    }
}

/// The lines from the offset `start` on, each with its offset.
pub(super) fn lines(text: &str, start: usize) -> impl Iterator<Item = (usize, &str)> + Clone {
    text[start..].split_inclusive('\n').scan(start, |at, line| {
        let offset = std::mem::replace(at, *at + line.len());
        Some((offset, line.trim_end_matches('\n')))
    })
}

/// Excel's way to state the separator is a first line like `sep=;`.
fn stated_separator(text: &str) -> Option<Separator> {
    let (key, rest) = text.as_bytes().split_at_checked(4)?;
    match *rest {
        _ if !key.eq_ignore_ascii_case(b"sep=") => None,
        [b' ', b'\n', ..] => Some(Separator::Blanks),
        [sign @ ..0x80, b'\n', ..] if sign != b'\n' => Some(Separator::Sign(sign)),
        _ => None,
    }
}

/// The lines with bars around the first rule that has a corner or a crossing.
fn find_box(text: &str, start: usize) -> Option<(Range<usize>, Bars)> {
    let head: Vec<_> = lines(text, start).take(SEARCHED).collect();
    let (rule, bars) = head.iter().enumerate().find_map(|(index, (_, line))| {
        let bars = Bars::of_rule(line)?;
        let near = &head[index.saturating_sub(1)..head.len().min(index + 2)];
        let drawn = |(_, line): &(usize, &str)| bars.is_in(line) && !boxed::is_rule(line);
        near.iter().any(drawn).then_some((index, bars))
    })?;
    // A rule such as `+---+` or `┌───┐` is the top, and one such as `|---|` has the header above.
    let is_header = |(_, line): &&(usize, &str)| bars.is_in(line) && !boxed::is_rule(line);
    let first = head[rule - head[..rule].iter().rev().take_while(is_header).count()].0;
    let is_part = |line: &str| bars.is_in(line) || boxed::is_rule(line) || line.trim().is_empty();
    let end = lines(text, first).find(|(_, line)| !is_part(line));
    let range = first..end.map_or(text.len(), |(offset, _)| offset);

    // A box may also be drawn around the title of a table, or in one of its cells.
    let has_digits = |(_, line): &(usize, &str)| line.contains(|c: char| c.is_ascii_digit());
    let rows_inside = lines(&text[..range.end], first).filter(has_digits).count();
    let rows_outside = outside(text, start, &range).filter(|(_, line)| is_like_a_row(line));
    (rows_inside >= rows_outside.count() && !is_quoted(text, first)).then_some((range, bars))
}

/// The lines in the first code fence.
fn find_fence(text: &str, start: usize) -> Option<Range<usize>> {
    let mut head = lines(text, start).take(SEARCHED);
    let (offset, line) = head.find(|(_, line)| is_fence(line))?;
    let first = text.len().min(offset + line.len() + 1);
    let closing = lines(text, first).find(|(_, line)| is_fence(line));
    // Tildes also underline a title.
    let end = closing.map(|(offset, _)| offset)?;
    let has_digits = text[first..end].contains(|c: char| c.is_ascii_digit());
    let rows_outside = || outside(text, start, &(first..end)).any(|(_, line)| is_like_a_row(line));
    ((has_digits || !rows_outside()) && !is_quoted(text, offset)).then_some(first..end)
}

fn is_fence(line: &str) -> bool {
    let line = line.trim();
    let language = line.trim_start_matches(['`', '~']);
    (line.starts_with("```") || line.starts_with("~~~")) && !language.contains(['`', '~', ','])
}

/// Whether `offset` is in a quoted cell.
fn is_quoted(text: &str, offset: usize) -> bool {
    text[..offset].matches('"').count() % 2 == 1 && text[offset..].contains('"')
}

fn outside<'a>(
    text: &'a str,
    start: usize,
    table: &Range<usize>,
) -> impl Iterator<Item = (usize, &'a str)> + use<'a> {
    lines(&text[..table.start], start).chain(lines(text, table.end))
}

/// Whether a line has several numbers, and no more words than numbers.
fn is_like_a_row(line: &str) -> bool {
    let words = line.split([' ', '\t', ',', ';', '|', '│', '"']);
    let words = words.filter(|word| !word.is_empty());
    let numbers = words.clone().filter(|word| is_number(word)).count();
    numbers > 1 && 2 * numbers >= words.count() && !is_footer(line)
}

/// Whether a line is what a database, pandas or a prompt puts below the last row.
pub(super) fn is_footer(line: &str) -> bool {
    let mut words = line.trim().trim_start_matches(['(', '[']).split(' ');
    let counts = words.next().is_some_and(is_number)
        && (words.next()).is_some_and(|word| matches!(word.trim_end_matches(')'), "row" | "rows"));
    let rest_is_known = match words.find(|word| !word.is_empty()) {
        None => line.contains('('),
        Some(word) => ["x", "in"].contains(&word) || line.trim_end().ends_with("columns"),
    };
    let typed = line.starts_with("dtype: ") || line.starts_with("Name: ") && line.contains("dtype");
    counts && rest_is_known || typed || line.trim() == ">>>"
}

/// Refuses a table with a note that rows are hidden, as tibbles, R, Spark and Ray Tune print one.
fn check_no_rows_hidden(text: &str, start: usize) -> Result<(), Fault> {
    const NOTES: [&str; 2] = ["only showing top ", "[ reached "];
    const COUNTED: [&str; 5] = ["row", "trial", "PENDING", "RUNNING", "TERMINATED"];
    let is_note = |&(offset, line): &(usize, &str)| {
        // `# ℹ 96 more rows`, or `... 9 more trials not shown`.
        let bare = line
            .trim_start_matches(['#', '>', ' ', '.', '…', 'ℹ', 'i'])
            .trim_end();
        let bare = bare.strip_prefix("with ").unwrap_or(bare);
        let counts = |(count, rest): (&str, &str)| {
            // Without a sign before it, a longer line may be a row that starts with such a text.
            let is_meant = line.trim_start().starts_with(['#', '.', '…'])
                || rest.chars().all(char::is_alphabetic);
            is_meant && is_number(count) && COUNTED.iter().any(|word| rest.starts_with(word))
        };
        let says = NOTES.iter().any(|note| bare.starts_with(note))
            || bare.split_once(" more ").is_some_and(counts);
        says && !is_quoted(&text[start..], offset - start)
    };
    let last_lines = text[start..].rmatch_indices('\n').nth(SEARCHED);
    match lines(text, start + last_lines.map_or(0, |(at, _)| at + 1)).find(is_note) {
        Some((offset, _)) => Err(Fault::new(offset, format!("this line {CUT_SHORT}"))),
        None => Ok(()),
    }
}
