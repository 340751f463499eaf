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
    /// Whether two strips are one column if they can be: `kit name` above `big blue` and `red`.
    pub(super) merging: bool,
}

impl Lean {
    pub(super) const ALL: [Self; 4] = [
        Self {
            left: false,
            merging: false,
        },
        Self {
            left: true,
            merging: false,
        },
        Self {
            left: true,
            merging: true,
        },
        Self {
            left: false,
            merging: true,
        },
    ];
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

    /// The columns `left` and `right`, once they have shared out the `parts` between them. These go
    /// where they tear no cell and spoil no numbers, and else to a side where the cells are ragged.
    fn share(&self, left: &Span, parts: &[Span], right: &Span, lean: Lean) -> (Span, Span) {
        let split = |count: usize| {
            let (own, other) = parts.split_at(count);
            let end = own.last().unwrap_or(left).end;
            (
                left.start..end,
                other.first().unwrap_or(right).start..right.end,
            )
        };
        let numbers_rows = self.name(left).is_none() && self.has_values(left);
        let suits = |&count: &usize| {
            let (a, b) = split(count);
            let stays_whole = |old, new| self.is_torn(old) || !self.is_torn(new);
            let keeps_values = |old, new| !self.has_values(old) || self.has_values(new);
            (
                stays_whole(left, &a) && stays_whole(right, &b),
                keeps_values(left, &a) && keeps_values(right, &b),
                (a == *left || self.is_flush_left(left) && !numbers_rows)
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
        columns.dedup_by(|right, left| {
            let merges = self.is_split(left, right) || lean.merging && self.may_be_one(left, right);
            left.end = if merges { right.end } else { left.end };
            merges
        });
        columns
    }

    /// Whether `left` is the mark of a commented header, or a name that stands left of its cells.
    fn is_split(&self, left: &Span, right: &Span) -> bool {
        let is_mark = || self.name(left).is_some_and(|name| name.text == "#");
        !self.is_filled(left) && (self.name(right).is_none() || is_mark())
    }

    fn may_be_one(&self, left: &Span, right: &Span) -> bool {
        let both = left.start..right.end;
        let differ = |pair: &[Words]| pair[0].words.len() != pair[1].words.len();
        let is_uneven = || self.names.is_empty() && self.rows.windows(2).any(differ);
        self.is_linked(left, right)
            && self
                .names
                .first()
                .is_none_or(|header| header.bridges(left.end))
            && (self.has_gaps(left) || self.has_gaps(right) || is_uneven())
            && self.is_flush(&both)
            && !self.is_torn(&both)
            && (self.has_values(&both)
                || !self.has_values(left)
                || self.has_gaps(left) && !self.has_values(right)
                || is_uneven() && !self.has_gaps(right))
    }

    /// Makes a name of its own of each that is `asked` for, is not the name of one of `columns`, and
    /// stands once in the header, above cells. Positions cannot tell an empty column `note` beside
    /// `cost` from one called `note cost`, but the user can.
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
        match (flaws, self.names.first()) {
            (2.., _) => Fit::None,
            (_, None) if !has_gaps => Fit::Weak,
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
        let is_wide = columns
            .windows(2)
            .all(|pair| pair[0].end + 1 < pair[1].start);
        let is_whole = |span| is_wide && self.is_flush_right(span);
        self.rules.is_empty()
            && named.clone().all(is_even)
            && named
                .clone()
                .any(|span| count(header, span) > 1 && !is_whole(span))
    }

    /// Whether a cell holds several numbers. A row that is out of line joins two columns so.
    fn has_several_numbers(&self, span: &Span) -> bool {
        let is_numbers = |text: &str| text.split(' ').all(|word| is_number(word) || is_gap(word));
        !(self.has_values(span) && self.is_flush_right(span))
            && self
                .cells(span)
                .any(|cell| cell.text.contains(' ') && is_numbers(cell.text))
    }

    /// Whether the name spans the cells or they span it. Without a name, they must have a common
    /// side or be numbers, which may be aligned at their points.
    fn is_straight(&self, span: &Span) -> bool {
        let cells = self.cells(span).map(|cell| cell.span);
        let hull = cells.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end));
        let spans = |a: &Span, b: &Span| a.start <= b.start && b.end <= a.end;
        match (self.name(span), hull) {
            (Some(name), Some(hull)) => spans(&name.span, &hull) || spans(&hull, &name.span),
            _ => !self.names.is_empty() || self.is_flush(span) || self.has_values(span),
        }
    }
}
