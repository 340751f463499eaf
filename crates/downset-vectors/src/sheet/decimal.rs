//! Numbers as they are written in decimal, compared exactly.

use std::cmp::Ordering;

use downset_common::scan::quote;

use crate::number::{digits, exponent, looks_numeric, sign};

/// The digits that fit a `u64`.
const LEADING: usize = 19;

/// The largest exponent that may be written, and what is added to one to make it positive.
const MAX_EXPONENT: i64 = 999_999_999;
const BIAS: i64 = 1 << 60;

#[derive(PartialEq, Eq)]
pub(super) struct Decimal {
    /// The sign, times the position of the first digit above the leading digits.
    head: i128,
    /// The further digits, without zeros at the end.
    tail: Box<[u8]>,
}

/// The point or comma in a number.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Mark {
    pub(super) comma: bool,
    /// Whether it could also group thousands, as in `1,234`.
    pub(super) doubtful: bool,
}

impl Decimal {
    pub(super) fn parse(cell: &str) -> Option<(Self, Option<Mark>)> {
        let (negative, rest) = sign(cell.as_bytes());
        let signed = |size: i128, tail| Self {
            head: if negative { -size } else { size },
            tail,
        };
        let (whole, after) = digits(rest);
        let (comma, (fraction, after)) = match after {
            [mark @ (b'.' | b','), after @ ..] => (Some(*mark == b','), digits(after)),
            _ => (None, (&[][..], after)),
        };
        if whole.is_empty() && fraction.is_empty() {
            let is = |word: &&str| rest.eq_ignore_ascii_case(word.as_bytes());
            let infinite = ["inf", "infinity", "∞"].iter().any(is);
            return infinite.then(|| (signed(i128::MAX, Box::default()), None));
        }
        let power = match after {
            _ if comma == Some(true) && fraction.is_empty() => return None,
            [] => 0,
            [b'e' | b'E', after @ ..] => exponent(after).filter(|e| e.abs() <= MAX_EXPONENT)?,
            _ => return None,
        };
        let doubtful = matches!((whole, fraction.len(), after), ([b'1'..=b'9', ..], 3, []));
        let doubtful = doubtful && whole.len() <= 3;
        let mark = comma.map(|comma| Mark { comma, doubtful });

        let all = whole.iter().chain(fraction).map(|digit| digit - b'0');
        let Some(zeros) = all.clone().position(|digit| digit != 0) else {
            return Some((signed(0, Box::default()), mark));
        };
        let mut significant = all.skip(zeros);
        let leading = (0..LEADING).fold(0, |n, _| {
            n * 10 + u64::from(significant.next().unwrap_or(0))
        });
        let mut tail: Vec<u8> = significant.collect();
        tail.truncate(
            tail.iter()
                .rposition(|&digit| digit != 0)
                .map_or(0, |last| last + 1),
        );
        let position = BIAS + power + whole.len() as i64 - zeros as i64;
        let size = i128::from(position) << 64 | i128::from(leading);
        Some((signed(size, tail.into()), mark))
    }

    /// For each number, how many distinct ones are below it.
    pub(super) fn places(numbers: &[Self]) -> Vec<usize> {
        let mut order: Vec<_> = numbers.iter().map(|n| n.head).zip(0..).collect();
        let compare = |a: &(i128, usize), b: &(i128, usize)| -> Ordering {
            let tails = || numbers[a.1].tail.cmp(&numbers[b.1].tail);
            a.0.cmp(&b.0)
                .then_with(|| if a.0 < 0 { tails().reverse() } else { tails() })
        };
        order.sort_unstable_by(compare);
        let mut places = vec![0; numbers.len()];
        for (place, equal) in order.chunk_by(|a, b| compare(a, b).is_eq()).enumerate() {
            equal.iter().for_each(|&(_, row)| places[row] = place);
        }
        places
    }
}

pub(super) fn is_number(cell: &str) -> bool {
    Decimal::parse(cell).is_some()
}

/// Why `cell`, which is in `column`, is no number.
pub(super) fn complaint(cell: &str, column: &str) -> String {
    let quoted = quote(cell);
    let bare: String = cell
        .chars()
        .filter(|c| !c.is_whitespace() && !",.'’".contains(*c))
        .collect();
    let advice = if cell.is_empty() {
        return format!("the value in {column} is missing");
    } else if looks_numeric(cell) && !cell.contains(|c: char| c.is_ascii_digit()) {
        return format!("the value in {column} is missing: the cell holds {quoted}");
    } else if is_number(&bare) {
        ": write it without thousands separators"
    } else if is_number(bare.trim_matches(|c| "%$€£¥".contains(c))) {
        ": write it without the unit"
    } else {
        ""
    };
    format!("{quoted} in {column} is not a number{advice}")
}

/// The marks in the chosen columns. They settle whether `1,234` and `1.234` are fractions.
#[derive(Default)]
pub(super) struct Marks {
    /// Whether a point, and a comma, was seen that groups no thousands.
    sure: [bool; 2],
}

impl Marks {
    pub(super) fn note(&mut self, mark: Option<Mark>) {
        if let Some(Mark {
            comma,
            doubtful: false,
        }) = mark
        {
            self.sure[usize::from(comma)] = true;
        }
    }

    /// Whether the comma, or else the point, is the decimal mark of a table with this separator.
    pub(super) fn is_decimal(&self, comma: bool, separator: u8) -> bool {
        let usual = comma == (separator == b';');
        (usual || self.sure[usize::from(comma)]) && !self.sure[usize::from(!comma)]
    }
}
