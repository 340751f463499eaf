//! Tables that are padded with blanks so that their cells stand in columns.

mod grid;
mod ruler;

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::rc::Rc;

use self::grid::{Grid, Lean};
pub(super) use self::ruler::Ruler;
use self::ruler::{Measure, NBSP, Span, Words};
use super::MAX_TITLES;
use super::boxed::is_rule;
use super::choice::is_alike;
use super::frame::{Frame, lines};
use super::reading::Reading;
use super::record::{Cell, Cut, Record, is_comment, is_hashed};
use super::sample::ROWS;
use super::value::{is_number, is_value};

/// How many lines above the header may hold numbers.
const MAX_NUMBERED_TITLES: usize = 2;

/// How many doubtful pairs of columns each reading joins. Each join renumbers the columns after it.
const JOINS: [usize; 5] = [0, 1, 2, 3, usize::MAX];

/// How surely a table is aligned.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    None,
    /// Its words stand in columns, but may do so by chance. Blanks go first.
    Weak,
    /// It is padded, but a column is crooked or empty. Blanks are as likely.
    Fair,
    /// It is padded, and each name stands above its cells. Blanks are not tried.
    Neat,
}

/// Where the columns are.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Layout {
    pub(super) ruler: Ruler,
    /// The position at which each column starts.
    starts: Vec<usize>,
    /// The position at which the last ends.
    pub(super) end: usize,
}

impl Layout {
    fn new(ruler: Ruler, columns: &[Span]) -> Self {
        Self {
            ruler,
            starts: columns.iter().map(|column| column.start).collect(),
            end: columns.last().map_or(0, |column| column.end),
        }
    }

    /// Cuts the text of `record` into one cell for each column.
    pub(super) fn cut(&self, record: &mut Record) {
        let words = self.ruler.words(record.text);
        let ends = self.starts.iter().copied().skip(1).chain([usize::MAX]);
        let (mut start, mut used) = (0, 0);
        for end in ends {
            let (at, text) = (words.within(&(start..end))).map_or((used, ""), |p| (p.at, p.text));
            let unquoted = text
                .strip_prefix('"')
                .and_then(|text| text.strip_suffix('"'));
            record.cells.push(Cell {
                text: unquoted.unwrap_or(text).trim(),
                offset: record.offset + at,
                quoted: unquoted.is_some(),
            });
            (start, used) = (end, at + text.len());
        }
        record.cells_len = match self.ruler.boxed {
            true => self.ruler.unboxed(record.text).len(),
            false => used,
        };
    }
}

/// The first line of a table that may be aligned.
#[derive(Clone, Copy)]
struct Start {
    offset: usize,
    is_header: bool,
    ruler: Ruler,
}

/// The readings of the table by position, if it is aligned. `plain` is its reading by blanks.
/// If the user has `given` this separator, the columns need not be neat.
pub(super) fn readings<'a>(
    frame: &Frame<'a>,
    plain: &Reading<'a>,
    asked: &[&str],
    given: bool,
) -> (Vec<Reading<'a>>, Fit) {
    let least = if given { Fit::None } else { Fit::Weak };
    // The first rows tell where the table starts, and how its text is measured.
    let score = |start: Start| {
        let grid = grid(frame.text, start, false)?;
        let columns = grid.columns(Lean::default());
        let fit = Some(grid.fit(&columns)).filter(|&fit| fit >= least)?;
        let reading = reading(
            frame,
            start,
            layout(start, &grid, Lean::default(), asked),
            asked,
        )?;
        let crooked = columns
            .iter()
            .filter(|column| !grid.is_flush(column))
            .count();
        let cells = reading.rows().flat_map(|row| &row.cells);
        let gaps = cells.filter(|cell| cell.text.is_empty()).count();
        let is_named = reading.has_names(asked);
        Some((
            is_named,
            start.is_header,
            fit,
            Reverse((crooked, gaps, start.offset)),
        ))
    };
    let starts = starts(frame, plain, asked);
    let scores: Vec<_> = starts.iter().copied().map(score).collect();
    let best = scores.iter().flatten().max();

    // Then all rows tell where its columns are.
    let (mut readings, mut best_fit) = (Vec::<Reading>::new(), Fit::None);
    for (&start, score) in starts.iter().zip(&scores) {
        if score.is_some()
            && score.as_ref() == best
            && let Some(grid) = grid(frame.text, start, true)
            && let fit = grid.fit(&grid.columns(Lean::default()))
            && fit >= least.max(best_fit)
        {
            if fit > best_fit {
                (readings, best_fit) = (Vec::new(), fit);
            }
            let layouts = layouts(start, &grid, asked);
            readings.extend(
                layouts
                    .into_iter()
                    .filter_map(|layout| reading(frame, start, layout, asked)),
            );
        }
    }
    (readings, best_fit)
}

/// The layouts that the positions allow, each once.
fn layouts(start: Start, grid: &Grid, asked: &[&str]) -> Vec<Layout> {
    let leans = [false, true].map(|left| JOINS.map(|joins| Lean { left, joins }));
    let tried = if grid.has_links() { usize::MAX } else { 1 };
    let mut layouts = Vec::new();
    for &lean in leans.as_flattened().iter().take(tried) {
        let layout = layout(start, grid, lean, asked);
        if !layouts.contains(&layout) {
            layouts.push(layout);
        }
    }
    layouts
}

fn layout(start: Start, grid: &Grid, lean: Lean, asked: &[&str]) -> Layout {
    let mut grid = grid.clone();
    let mut columns = grid.columns(lean);
    // Words that one name sheds may join another that was asked for.
    while grid.pin(&columns, asked) {
        columns = grid.columns(lean);
    }
    Layout::new(start.ruler, &columns)
}

/// `None` if the first line turns out not to be what `start` took it for.
fn reading<'a>(
    frame: &Frame<'a>,
    start: Start,
    layout: Layout,
    asked: &[&str],
) -> Option<Reading<'a>> {
    let above = lines(&frame.text[..start.offset], frame.start).last();
    let top_rule = above.filter(|(_, line)| is_rule(line));
    let offset = top_rule.map_or(start.offset, |(offset, _)| offset);
    let reading = Reading::new(frame.text, offset, Cut::Aligned(layout), asked);
    let is_as_planned = match start.is_header {
        true => reading.top.header == Some(0),
        false => reading.top.header.is_none() && reading.top.data == 0,
    };
    (is_as_planned && !skips_a_row(frame, &reading, asked)).then_some(reading)
}

/// The lines that may be the header, and the first row if there may be no header.
fn starts(frame: &Frame, plain: &Reading, asked: &[&str]) -> Vec<Start> {
    let head = lines(frame.text, frame.start).filter(|(_, line)| has_cells(line));
    if !(head.clone().take(ROWS)).any(|(_, line)| line.contains(' ')) {
        return Vec::new();
    }
    let measures: &[_] = match frame.text.is_ascii() {
        true => &[Measure::Bytes],
        false => &[Measure::Characters, Measure::Width, Measure::Bytes],
    };
    let boxed = frame.bars.is_some();
    let mut starts = Vec::new();
    let mut add = |offset, header: Option<&str>| {
        for &measure in measures {
            let mut ruler = Ruler {
                measure,
                boxed,
                comments_from: 0,
            };
            let last_name =
                header.and_then(|header| ruler.unboxed(header).trim_end().rsplit_once(' '));
            ruler.comments_from = last_name.map_or(0, |(before, _)| ruler.len(before) + 2);
            starts.push(Start {
                offset,
                is_header: header.is_some(),
                ruler,
            });
        }
    };
    let (mut numbered, mut named) = (0, false);
    for (offset, line) in head.take(MAX_TITLES) {
        // Settings like `seed 7` pass for rows, but not above the names that were asked for.
        let asks = mentions(line, asked);
        // A line of numbers alone is no header below another such line, or below a sound header.
        let is_below_header = plain.header().is_some_and(|header| header.offset < offset);
        let is_bare_row = (numbered > 0 || is_below_header && plain.is_sound())
            && line.split_whitespace().all(is_number);
        if (numbered <= MAX_NUMBERED_TITLES || asks && !named)
            && !is_bare_row
            && (asks || !is_comment(line))
        {
            add(offset, Some(line));
        }
        named |= asks && !is_comment(line);
        numbered += usize::from(!is_hashed(line) && line.split(' ').any(is_number));
    }
    // Blanks find too few columns if cells are empty. They may then take a column's number for a
    // name, and a row that holds this number for the header.
    let first_row = match plain.header() {
        Some(header) => header.filled().any(is_number).then_some(header),
        None => plain.rows().next(),
    };
    if let Some(first) = first_row {
        add(first.offset, None);
    }
    starts
}

/// Whether `line` has the first word of a name that was asked for.
fn mentions(line: &str, asked: &[&str]) -> bool {
    let names = asked.iter().flat_map(|list| list.split(','));
    let firsts = names.filter_map(|name| name.trim_start_matches('#').split_whitespace().next());
    let mut firsts = firsts.filter(|first| !is_number(first));
    firsts.any(|first| {
        line.split([' ', NBSP, ','])
            .any(|word| is_alike(first, word))
    })
}

fn has_cells(line: &str) -> bool {
    !line.trim().is_empty() && !is_rule(line)
}

/// Whether a line above the header fits its columns as a row does. Then the header is really a row
/// of words, unless it is the first line with the names that were asked for.
fn skips_a_row(frame: &Frame, reading: &Reading, asked: &[&str]) -> bool {
    let sample = &reading.sample;
    let (Cut::Aligned(layout), Some(header)) = (&sample.cut, reading.header()) else {
        return false;
    };
    let above = lines(&frame.text[..header.offset], frame.start).map(|(_, line)| line);
    let is_row = |&line: &&str| {
        let words = layout.ruler.words(line);
        let holds_value = |&column: &usize| {
            let span = layout.starts[column]..*layout.starts.get(column + 1).unwrap_or(&usize::MAX);
            words
                .within(&span)
                .is_some_and(|cell| is_value(cell.text) && cell.span.end < span.end)
        };
        let values = sample.numeric_columns().filter(holds_value).count();
        !is_hashed(line) && 2 * values > sample.numeric_columns().count()
    };
    let is_first_to_ask =
        mentions(header.text, asked) && !above.clone().any(|l| mentions(l, asked));
    // An empty line or a rule sets off a title, even one like `Run 3`.
    let titles = usize::from(above.clone().last().is_some_and(|line| !has_cells(line)));
    !is_first_to_ask && above.filter(is_row).count() > titles
}

/// The words of the first rows. If `whole`, a later row is added if it covers a new position or has
/// a new number of words. `None` if there are no rows, or a tab, whose width is not known.
fn grid(text: &str, start: Start, whole: bool) -> Option<Grid<'_>> {
    let mut grid = Grid {
        is_wide: start.ruler.boxed,
        ..Grid::default()
    };
    let (mut covered, mut counts) = (Vec::new(), BTreeSet::new());
    let mut is_new = |row: &Words| {
        let mut is_new = counts.insert(row.words.len());
        for Span { start, end } in row.words.iter().map(|word| word.span.clone()) {
            covered.resize(covered.len().max(end), false);
            is_new |= covered[start..end].contains(&false);
            covered[start..end].fill(true);
        }
        is_new
    };
    for (offset, line) in lines(text, start.offset) {
        let is_header = start.is_header && offset == start.offset;
        let is_note = is_comment(line) || is_hashed(line) && !line.split(' ').any(is_value);
        if is_note && !is_header {
            continue;
        } else if line.contains('\t') {
            return None;
        }
        let words = start.ruler.words(line);
        let Some(last) = words.words.last() else {
            continue;
        };
        let names_index = |header: &Words| {
            let is_left = header
                .words
                .first()
                .is_some_and(|name| last.span.end < name.span.start);
            is_left && grid.rows.is_empty() && !is_value(line.trim())
        };
        if is_header || matches!(&grid.names[..], [header] if names_index(header)) {
            grid.names.push(words);
        } else if is_rule(line) {
            let is_broken = words.words.len() > 1 && grid.rows.is_empty();
            grid.rules.extend(is_broken.then_some(words));
        } else if is_new(&words) || grid.rows.len() < ROWS {
            Rc::make_mut(&mut grid.rows).push(words);
        }
        if !whole && grid.rows.len() == ROWS {
            break;
        }
    }
    (!grid.rows.is_empty()).then_some(grid)
}
