//! From the positions of words to columns.
//!
//! A position that is blank in every line is a *gutter*, and what lies between two is a *strip*. A
//! strip with a name and cells is a column. One with only a name, such as the `time` of `time (s)`
//! above short numbers, or with only cells, is a part of the column that is one blank away.

use std::rc::Rc;

use super::Fit;
use super::ruler::{Piece, Span, Words};
use crate::sheet::choice::{is_alike, unknown};
use crate::sheet::value::{are_of_one_kind, is_gap, is_number};

/// The most strips that a column takes from its right, unless it takes all.
const MAX_PARTS: usize = 16;

#[derive(Clone, Default)]
pub(super) struct Grid<'a> {
    /// The header, if there is one, and the line with the names of pandas' index.
    pub(super) names: Vec<Words<'a>>,
    pub(super) rows: Rc<Vec<Words<'a>>>,
    /// The rules that are broken at the gutters.
    pub(super) rules: Vec<Words<'a>>,
    /// Whether gutters are known to be two blanks wide or more, as they are in a box.
    pub(super) is_wide: bool,
    /// The names that were asked for and must not grow.
    pub(super) pinned: Vec<Span>,
}

/// How to settle what the positions leave open. Each way gives a reading.
#[derive(Clone, Copy, Default)]
pub(super) struct Lean {
    /// Whether a strip that suits both its neighbours goes to the left one.
    pub(super) left: bool,
    /// How many pairs of columns that may be one are joined, from the left.
    pub(super) joins: usize,
}

/// Whether more than one blank parts a pair of columns.
fn is_wide_gutter(pair: &[Span]) -> bool {
    pair[0].end + 1 < pair[1].start
}

impl<'a> Grid<'a> {
    fn lines(&self) -> impl Iterator<Item = &Words<'a>> {
        self.names.iter().chain(&*self.rows)
    }

    fn name(&self, span: &Span) -> Option<Piece<'a>> {
        self.names.iter().find_map(|line| line.within(span))
    }

    fn cells(&self, span: &Span) -> impl Iterator<Item = Piece<'a>> + Clone {
        self.rows.iter().filter_map(|row| row.within(span))
    }

    fn is_filled(&self, span: &Span) -> bool {
        self.cells(span).next().is_some()
    }

    fn has_gaps(&self, span: &Span) -> bool {
        self.cells(span).count() < self.rows.len()
    }

    fn has_values(&self, span: &Span) -> bool {
        are_of_one_kind(self.cells(span).map(|cell| cell.text))
    }

    /// Whether a cell has a run of blanks in it.
    fn is_torn(&self, span: &Span) -> bool {
        self.cells(span).any(|cell| cell.text.contains("  "))
    }

    fn pieces(&self, span: &Span) -> impl Iterator<Item = Piece<'a>> + Clone {
        self.name(span).into_iter().chain(self.cells(span))
    }

    fn is_flush_left(&self, span: &Span) -> bool {
        self.pieces(span)
            .all(|piece| piece.span.start == span.start)
    }

    fn is_flush_right(&self, span: &Span) -> bool {
        self.pieces(span).all(|piece| piece.span.end == span.end)
    }

    pub(super) fn is_flush(&self, span: &Span) -> bool {
        self.is_flush_left(span) || self.is_flush_right(span)
    }

    fn strips(&self) -> Vec<Span> {
        // For each position, the farthest end of a word that starts there.
        let mut ends = Vec::new();
        for word in self.lines().chain(&self.rules).flat_map(|line| &line.words) {
            ends.resize(ends.len().max(word.span.start + 1), 0);
            ends[word.span.start] = word.span.end.max(ends[word.span.start]);
        }
        let mut strips: Vec<Span> = Vec::new();
        for (start, &end) in ends.iter().enumerate().filter(|(_, end)| **end > 0) {
            match strips.last_mut() {
                Some(strip) if start <= strip.end + usize::from(self.is_wide) => {
                    strip.end = strip.end.max(end);
                }
                _ => strips.push(start..end),
            }
        }
        strips
    }

    /// Whether a name or a cell could run from strip `a` into the next one, `b`.
    fn is_linked(&self, a: &Span, b: &Span) -> bool {
        let is_pinned = |pin: &Span| pin.end == a.end || pin.start == b.start;
        let by_name = || !self.pinned.iter().any(is_pinned);
        a.end + 1 == b.start
            && (self.rows.iter().any(|row| row.bridges(a.end))
                || by_name() && self.names.iter().any(|line| line.bridges(a.end)))
    }

    /// Whether the positions leave anything open, so that a `Lean` can matter.
    pub(super) fn has_links(&self) -> bool {
        let strips = self.strips();
        strips
            .windows(2)
            .any(|pair| self.is_linked(&pair[0], &pair[1]))
    }

    /// Whether a first strip without a name holds row names, and not the start of the cells in
    /// `next`, such as the `1` of `1 020,50`.
    fn holds_row_names(&self, first: &Span, next: &Span) -> bool {
        let mut names: Vec<_> = self.cells(first).map(|cell| cell.text).collect();
        names.sort_unstable();
        let is_group = |cell: Piece| {
            cell.text.contains(',') || matches!(cell.text.as_bytes(), [b'0', b'0'..=b'9', ..])
        };
        // Row names differ, and are padded on the right.
        let is_odd = names.windows(2).any(|pair| pair[0] == pair[1])
            || !self.is_flush_left(first)
            || self.cells(next).any(is_group);
        let starts_values = is_odd && self.has_values(&(first.start..next.end));
        !(self.is_linked(first, next) && (self.has_gaps(first) || starts_values))
    }

    /// Gives each of the `parts` between two columns to one of them, and returns both columns.
    /// First of all no cell may get a run of blanks, and then no number may turn into text. After
    /// that, a column grows only at its ragged side.
    fn share(&self, left: &Span, parts: &[Span], right: &Span, lean: Lean) -> (Span, Span) {
        let split = |count: usize| {
            let (own, other) = parts.split_at(count);
            let end = own.last().unwrap_or(left).end;
            (
                left.start..end,
                other.first().unwrap_or(right).start..right.end,
            )
        };
        let suits = |&count: &usize| {
            let (a, b) = split(count);
            let stays_whole = |old, new| self.is_torn(old) || !self.is_torn(new);
            let keeps_values = |old, new| !self.has_values(old) || self.has_values(new);
            (
                stays_whole(left, &a) && stays_whole(right, &b),
                keeps_values(left, &a) && keeps_values(right, &b),
                (a == *left || self.is_flush_left(left))
                    && (b == *right || self.is_flush_right(right)),
                if lean.left {
                    count
                } else {
                    parts.len() - count
                },
            )
        };
        let counts = (0..parts.len().min(MAX_PARTS)).chain([parts.len()]);
        split(counts.max_by_key(suits).unwrap_or(0))
    }

    pub(super) fn columns(&self, lean: Lean) -> Vec<Span> {
        let strips = self.strips();
        let is_column = |strip: &Span| match &strips[..] {
            _ if self.names.is_empty() => true,
            _ if self.name(strip).is_some() => self.is_filled(strip),
            [first, next, ..] => strip == first && self.holds_row_names(first, next),
            _ => false,
        };
        let mut columns: Vec<Span> = Vec::new();
        for chain in strips.chunk_by(|a, b| self.is_linked(a, b)) {
            let before = columns.len();
            for run in chain.split_inclusive(is_column) {
                let (last, parts) = run.split_last().expect("runs are not empty");
                match columns[before..].last_mut() {
                    None => columns.push(run[0].start..last.end),
                    Some(left) if !is_column(last) => left.end = last.end,
                    Some(_) if parts.is_empty() => columns.push(last.clone()),
                    Some(left) => {
                        let right;
                        (*left, right) = self.share(left, parts, last, lean);
                        columns.push(right);
                    }
                }
            }
        }
        let (mut joins, has_wide_gutter) = (lean.joins, columns.windows(2).any(is_wide_gutter));
        columns.dedup_by(|right, left| {
            let is_split = self.is_split(left, right);
            let is_joined = !is_split && joins > 0 && self.may_be_one(left, right, has_wide_gutter);
            joins -= usize::from(is_joined);
            if is_split || is_joined {
                left.end = right.end;
            }
            is_split || is_joined
        });
        columns
    }

    /// Whether `left` is the mark of a commented header, or a name that stands left of its cells.
    fn is_split(&self, left: &Span, right: &Span) -> bool {
        let is_mark = || self.name(left).is_some_and(|name| name.text == "#");
        !self.is_filled(left) && (self.name(right).is_none() || is_mark())
    }

    /// Whether two columns, one blank apart, may be one whose name and cells have a blank there.
    fn may_be_one(&self, left: &Span, right: &Span, has_wide_gutter: bool) -> bool {
        let both = left.start..right.end;
        let is_one_name = |header: &Words| header.bridges(left.end);
        if !self.is_linked(left, right)
            || !self.names.first().is_none_or(is_one_name)
            || self.is_torn(&both)
        {
            return false;
        }
        let (left_values, right_values) = (self.has_values(left), self.has_values(right));
        let (left_gaps, right_gaps) = (self.has_gaps(left), self.has_gaps(right));
        let differ = |pair: &[Words]| pair[0].words.len() != pair[1].words.len();
        let is_uneven = self.names.is_empty() && self.rows.windows(2).any(differ);
        if left_gaps || right_gaps || is_uneven {
            // Only some cells have the blank, as `big blue` above `red`.
            let parts_no_numbers = !left_values
                || self.has_values(&both)
                || left_gaps && !right_values
                || is_uneven && !right_gaps;
            return parts_no_numbers && self.is_straight(&both);
        }
        // All have it, as `big blue` above `red wine`. R prints a text and a number one blank apart
        // as a rule, so `net 64` counts only where other columns are further apart.
        self.rows.iter().all(|row| row.bridges(left.end))
            && (!left_values && !right_values || left_values != right_values && has_wide_gutter)
    }

    /// Looks among the header's words for each name that is `asked` for but that no column has. If it
    /// stands there once, above cells, it becomes a whole name. Positions cannot tell an empty column
    /// `note` beside `cost` from one column `note cost`, but the user can.
    ///
    /// Tells whether it has found such a name.
    pub(super) fn pin(&mut self, columns: &[Span], asked: &[&str]) -> bool {
        let names = columns.iter().filter_map(|span| self.name(span));
        let names: Vec<_> = names.map(|name| name.text).collect();
        let before = self.pinned.len();
        for &list in asked {
            let unknown = unknown(&[list], &names);
            // A name may hold commas.
            if !unknown.is_empty() && !self.pin_name(list) {
                for name in unknown {
                    self.pin_name(name);
                }
            }
        }
        self.pinned.len() > before
    }

    fn pin_name(&mut self, name: &str) -> bool {
        let (Some(header), len @ 1..) = (self.names.first(), name.split_whitespace().count())
        else {
            return false;
        };
        let windows = (len..=header.words.len()).map(|end| end - len..end);
        let mut found = windows.filter(|words| is_alike(name, header.join(words.clone()).text));
        let (Some(words), None) = (found.next(), found.next()) else {
            return false;
        };
        let Piece { text, span, .. } = header.join(words.clone());
        let is_below = |word: &Piece| word.span.start < span.end && span.start < word.span.end;
        let has_cells = self.rows.iter().flat_map(|row| &row.words).any(is_below);
        if !has_cells || self.pinned.contains(&span) || text.contains("  ") {
            return false;
        }
        self.names[0].glue(words);
        self.pinned.push(span);
        true
    }

    /// How neatly the words stand in `columns`.
    pub(super) fn fit(&self, columns: &[Span]) -> Fit {
        let any = |test: &dyn Fn(&Span) -> bool| columns.iter().any(test);
        let named = columns.iter().skip_while(|span| self.name(span).is_none());
        let is_spaced = |piece: &Piece| piece.text.contains("  ");
        let swallows_column = |span: &Span| {
            let has_numbers = |cell: Piece| is_spaced(&cell) && cell.text.split(' ').any(is_number);
            self.name(span).is_some_and(|name| is_spaced(&name))
                || self.cells(span).any(has_numbers)
        };
        if named.clone().any(|span| self.name(span).is_none()) || any(&swallows_column) {
            return Fit::None;
        }
        let flaws = [
            self.names.is_empty(),
            any(&|span| !self.is_filled(span)),
            any(&|span| self.is_torn(span)),
            any(&|span| !self.is_straight(span)),
        ];
        let flaws = flaws.into_iter().filter(|&flaw| flaw).count();
        let has_gaps = any(&|span| self.has_gaps(span));
        if !self.lines().any(Words::is_padded) {
            return if flaws == 0 && !has_gaps {
                Fit::Weak
            } else {
                Fit::None
            };
        }
        let is_in_doubt = || {
            let has_wide_gutter = columns.windows(2).any(is_wide_gutter);
            let mut pairs = columns.windows(2);
            pairs.any(|pair| self.may_be_one(&pair[0], &pair[1], has_wide_gutter))
        };
        match (flaws, self.names.first()) {
            (2.., _) => Fit::None,
            (_, None) if !has_gaps && !is_in_doubt() => Fit::Weak,
            (0, Some(header)) if header.is_padded() && !self.may_hide_columns(header, columns) => {
                Fit::Neat
            }
            _ if any(&|span| self.has_several_numbers(span)) => Fit::Weak,
            _ => Fit::Fair,
        }
    }

    /// Whether every cell has as many words as its name, and nothing shows that those of a longer
    /// name belong together. Blanks may then part more columns than gutters do.
    fn may_hide_columns(&self, header: &Words, columns: &[Span]) -> bool {
        let named = columns.iter().filter(|span| self.name(span).is_some());
        let count = |line: &Words, span: &Span| line.indices(span).len();
        let is_even = |span| {
            self.rows
                .iter()
                .all(|row| [0, count(header, span)].contains(&count(row, span)))
        };
        let is_wide = columns.windows(2).all(is_wide_gutter);
        let is_whole = |span| is_wide && self.is_flush_right(span);
        self.rules.is_empty()
            && named.clone().all(is_even)
            && named
                .clone()
                .any(|span| count(header, span) > 1 && !is_whole(span))
    }

    /// Whether a cell holds several numbers, under several words. These may be two columns, which a
    /// row that is out of line has joined.
    fn has_several_numbers(&self, span: &Span) -> bool {
        let is_numbers = |text: &str| text.split(' ').all(|word| is_number(word) || is_gap(word));
        self.name(span).is_none_or(|name| name.text.contains(' '))
            && !(self.has_values(span) && self.is_flush_right(span))
            && self
                .cells(span)
                .any(|cell| cell.text.contains(' ') && is_numbers(cell.text))
    }

    /// Whether the name covers the cells or they cover it. Without a name, they must have a common
    /// side or be numbers, which may be aligned at their points.
    fn is_straight(&self, span: &Span) -> bool {
        let cells = self.cells(span).map(|cell| cell.span);
        let hull = cells.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end));
        let spans = |a: &Span, b: &Span| a.start <= b.start && b.end <= a.end;
        match (self.name(span), hull) {
            (Some(name), Some(hull)) => {
                // pandas justifies a name to the left give or take the place for a sign.
                let is_left = name.span.start.abs_diff(hull.start) == 1;
                spans(&name.span, &hull) || spans(&hull, &name.span) || is_left
            }
            _ => !self.names.is_empty() || self.is_flush(span) || self.has_values(span),
        }
    }
}
