//! Rules, and the cells of tables that are drawn with bars: Markdown and boxes.

use unicode_width::UnicodeWidthStr;

use super::colour;
use super::record::{Cell, Record};

/// Whether `c` is a piece of a horizontal line.
pub(super) fn is_stroke(c: char) -> bool {
    matches!(c, '-' | '=' | '─' | '━' | '═' | '╌' | '┄' | '┈')
}

/// Whether `c` is a corner of a rule, or where a vertical line meets it.
pub(super) fn is_joint(c: char) -> bool {
    matches!(c, '+' | '|' | '\u{2500}'..='\u{257F}') && !is_stroke(c)
}

pub(super) fn is_bar(c: char) -> bool {
    matches!(c, '|' | '│' | '┃' | '║' | '┆' | '┊' | '╎')
}

/// Whether a line is a horizontal rule. A lone dash is rather a missing value.
pub(super) fn is_rule(line: &str) -> bool {
    let is_drawn = |c| is_stroke(c) || is_joint(c) || c == ':' || c == ' ';
    let is_long = |run: &str| run.chars().count() > 1 && run.contains(is_stroke);
    line.chars().all(is_drawn) && line.split(' ').any(is_long)
}

/// What the first rule of a table says about its bars.
#[derive(Clone)]
pub(super) struct Bars {
    /// Whether the bars are `|`. Otherwise that is text, and they are box-drawing characters.
    ascii: bool,
    /// Whether there is a bar before the first cell.
    bordered: bool,
    /// The positions of the bars between cells.
    inner: Vec<usize>,
}

impl Bars {
    /// `None` unless `line` is a rule with a corner or a crossing.
    pub(super) fn of_rule(line: &str) -> Option<Self> {
        // Markdown takes `| - | - |` too.
        let is_thin = || line.contains('-') && line.chars().all(|c| "|- ".contains(c));
        if !(is_rule(line) || is_thin()) || !line.contains(is_joint) {
            return None;
        }
        let first = line.len() - line.trim_start().len();
        let last = line.trim_end().chars().count() - 1;
        let joints = line.chars().enumerate().filter(|&(_, c)| is_joint(c));
        Some(Self {
            ascii: line.is_ascii(),
            bordered: line.trim_start().starts_with(is_joint),
            inner: (joints.map(|(position, _)| position))
                .filter(|&position| position != first && position != last)
                .collect(),
        })
    }

    /// Whether the rule shows columns. Ray Tune draws a box around aligned ones.
    pub(super) fn is_divided(&self) -> bool {
        !self.inner.is_empty()
    }

    fn is_bar(&self, c: char) -> bool {
        is_bar(c) && self.ascii == (c == '|')
    }

    pub(super) fn is_in(&self, line: &str) -> bool {
        line.contains(|c| self.is_bar(c))
    }

    /// Cuts the text of `record` into its cells.
    pub(super) fn cut(&self, record: &mut Record) {
        let (code, shown) = colour::trim(record.text.trim_end());
        let line = &record.text[..code + shown.len()];
        let indent = line.len() - shown.trim_start().len();
        // The offset, the end and the position of each bar.
        let mut bars = Vec::new();
        let (mut position, mut measured) = (0, 0);
        for (at, bar) in line.match_indices(|c| self.is_bar(c)) {
            position += colour::visible(&line[measured..at])
                .map(str::width)
                .sum::<usize>();
            measured = at;
            if !line[..at].ends_with('\\') {
                bars.push((at, at + bar.len(), position));
            }
        }
        // A database does not escape a bar in a text, but its own stand under those of the rule.
        let is_ruled = |bar: &(_, _, usize)| self.inner.binary_search(&bar.2).is_ok();
        let is_outer = |bar: &(_, _, _)| bar.0 == indent || bar.1 == line.len();
        let ruled = bars.iter().filter(|bar| is_ruled(bar)).count();
        if self.is_divided() && ruled == self.inner.len() {
            bars.retain(|bar| is_ruled(bar) || is_outer(bar));
        }
        // Without a border, a bar at the side of a row may stand beside an empty cell.
        let is_spare = |bars: &[_]| self.bordered || bars.len() > self.inner.len();
        let (mut start, mut end) = (0, line.len());
        if bars
            .first()
            .is_some_and(|bar| bar.0 == indent && !is_ruled(bar))
            && is_spare(&bars)
        {
            start = bars.remove(0).1;
        }
        if bars.last().is_some_and(|bar| bar.1 == end) && is_spare(&bars) {
            end = bars.pop().map_or(end, |bar| bar.0);
        }
        for (at, after, _) in bars.into_iter().chain([(end, end, 0)]) {
            let text = line[start..at].trim_start();
            record.cells.push(Cell {
                text: without_emphasis(colour::trim(text.trim_end()).1.trim()),
                offset: record.offset + at - text.len(),
                quoted: false,
            });
            start = after;
        }
        record.cells_len = end;
    }
}

/// Tables of results in Markdown often set the best value in bold.
fn without_emphasis(mut text: &str) -> &str {
    const MARKS: [(&str, &str); 6] = [
        ("*", "*"),
        ("__", "__"),
        ("_", "_"),
        ("`", "`"),
        ("<b>", "</b>"),
        ("<u>", "</u>"),
    ];
    while let Some(inner) = MARKS
        .iter()
        .find_map(|(open, close)| text.strip_prefix(open)?.strip_suffix(close))
        .filter(|inner| !inner.is_empty())
    {
        text = inner.trim();
    }
    text
}
