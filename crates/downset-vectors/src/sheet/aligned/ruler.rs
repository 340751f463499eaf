//! The words of a line, and where they stand.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use crate::sheet::boxed::is_bar;
use crate::sheet::colour;
use crate::sheet::value::is_value;

/// A table that is copied from a web page may be padded with these.
pub(super) const NBSP: char = '\u{A0}';

/// Positions in a line.
pub(super) type Span = Range<usize>;

/// What a program counts when it pads a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Measure {
    /// As pandas does.
    Characters,
    /// The columns of a terminal, as R does.
    Width,
    /// As `printf` does.
    Bytes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::sheet) struct Ruler {
    pub(super) measure: Measure,
    /// Whether each line stands between two bars.
    pub(in crate::sheet) boxed: bool,
    /// The position from which `# ` starts a comment. Left of the last column it is text.
    pub(super) comments_from: usize,
}

/// One word, or several with the blanks between them.
#[derive(Clone)]
pub(super) struct Piece<'a> {
    pub(super) text: &'a str,
    /// The offset in the line.
    pub(super) at: usize,
    pub(super) span: Span,
}

#[derive(Clone, Default)]
pub(super) struct Words<'a> {
    pub(super) line: &'a str,
    pub(super) words: Vec<Piece<'a>>,
    /// For each position up to the start of the last word, how many words start before it.
    counts: Vec<usize>,
}

impl Ruler {
    pub(in crate::sheet) fn len(self, text: &str) -> usize {
        let len = |text: &str| match self.measure {
            Measure::Characters => text.chars().count(),
            Measure::Width => text.width(),
            Measure::Bytes => text.len(),
        };
        colour::visible(text).map(len).sum()
    }

    /// `line` without the bar at its end.
    pub(super) fn unboxed(self, line: &str) -> &str {
        let open = line.trim_end().strip_suffix(is_bar);
        open.filter(|_| self.boxed).unwrap_or(line)
    }

    pub(super) fn words(self, line: &str) -> Words<'_> {
        let mut words = Words {
            line,
            ..Words::default()
        };
        let inside = line
            .trim_start()
            .strip_prefix(is_bar)
            .filter(|_| self.boxed);
        let at = inside.map_or(0, |inside| line.len() - inside.len());
        let mut position = self.len(&line[..at]);
        // Most lines have no colours, and one position for each byte.
        let is_plain = line.is_ascii() && !line.contains('\x1B');
        for word in self.unboxed(&line[at..]).split([' ', NBSP]) {
            // The word is a part of `line`, so their addresses give its offset.
            let at = word.as_ptr().addr() - line.as_ptr().addr();
            let (code, text) = if is_plain {
                (0, word)
            } else {
                colour::trim(word)
            };
            if text == "#" && position >= self.comments_from && !words.words.is_empty() {
                break;
            }
            let span = position..position + if is_plain { text.len() } else { self.len(text) };
            position = span.end + 1;
            if !span.is_empty() {
                words.words.push(Piece {
                    text,
                    at: at + code,
                    span,
                });
                // `0 days 00:01:10` is one word: without its start it would still be a duration.
                if let [.., _, days, _] = &words.words[..]
                    && matches!(days.text, "day" | "days" | "day," | "days,")
                    && let last_three = (words.words.len() - 3..words.words.len())
                    && is_value(words.join(last_three.clone()).text)
                {
                    let duration = words.join(last_three.clone());
                    words.words.splice(last_three, [duration]);
                }
            }
        }
        words.count();
        words
    }
}

impl<'a> Words<'a> {
    /// The words with these indices, of which there must be one.
    pub(super) fn join(&self, indices: Range<usize>) -> Piece<'a> {
        let (first, last) = (&self.words[indices.start], &self.words[indices.end - 1]);
        Piece {
            text: &self.line[first.at..last.at + last.text.len()],
            at: first.at,
            span: first.span.start..last.span.end,
        }
    }

    /// Makes one word of those with these indices.
    pub(super) fn glue(&mut self, indices: Range<usize>) {
        let word = self.join(indices.clone());
        self.words.splice(indices, [word]);
        self.count();
    }

    /// The indices of the words that start in `span`.
    pub(super) fn indices(&self, span: &Span) -> Range<usize> {
        self.count_before(span.start)..self.count_before(span.end)
    }

    /// The number of words that start before `position`.
    fn count_before(&self, position: usize) -> usize {
        *self.counts.get(position).unwrap_or(&self.words.len())
    }

    /// Fills `counts`, so that finding a cell takes no search.
    fn count(&mut self) {
        self.counts = Vec::with_capacity(self.line.len());
        for (index, word) in self.words.iter().enumerate() {
            self.counts.resize(word.span.start + 1, index);
        }
    }

    /// The words that start in `span`.
    pub(super) fn within(&self, span: &Span) -> Option<Piece<'a>> {
        let indices = self.indices(span);
        (!indices.is_empty()).then(|| self.join(indices))
    }

    /// Whether the blank at `position` is the only one between two words.
    pub(super) fn bridges(&self, position: usize) -> bool {
        let after = self.count_before(position + 1);
        let around = after
            .checked_sub(1)
            .and_then(|before| self.words.get(before..=after));
        around
            .is_some_and(|pair| (pair[0].span.end, pair[1].span.start) == (position, position + 1))
    }

    /// Whether it has more blanks than are needed to part its words.
    pub(super) fn is_padded(&self) -> bool {
        let mut pairs = self.words.windows(2);
        self.words.first().is_some_and(|word| word.span.start > 0)
            || pairs.any(|pair| pair[0].span.end + 1 < pair[1].span.start)
    }
}
