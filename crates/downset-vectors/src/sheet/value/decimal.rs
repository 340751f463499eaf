//! Numbers as they are written in decimal, compared exactly.

use std::borrow::Cow;
use std::cmp::Ordering;

use crate::number::{digits, exponent, sign};

/// The digits that fit a `u64`.
const LEADING: usize = 19;

/// The largest exponent that may be written, and what is added to one to make it positive.
const MAX_EXPONENT: i64 = 999_999_999;
const BIAS: i64 = 1 << 60;

/// What may stand between thousands. The last three are narrow and non-breaking blanks.
const GROUPERS: [char; 8] = [',', '.', '\'', '’', ' ', '\u{A0}', '\u{202F}', '\u{2009}'];

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Decimal {
    /// The power of ten of the first digit in the upper half, and the leading digits in the lower.
    /// It is negated for a negative number, so that it sorts as the numbers do.
    head: i128,
    /// The further digits, without zeros at the end.
    tail: Box<[u8]>,
}

/// What a number shows about the point and the comma. The flag is set for the comma.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mark {
    /// It is the decimal mark, as in `1,5`.
    Decimal(bool),
    /// It groups thousands, as in `1,234.5`, and so the other is the decimal mark.
    Groups(bool),
    /// It could do either, as in `1,234`. The number is read as a fraction for now.
    Doubtful(bool),
}

impl Decimal {
    /// Reads the number without a sign that `text` starts with, and returns what follows it too.
    pub(super) fn read(text: &str, negative: bool) -> Option<(Self, Option<Mark>, &str)> {
        let rest_of = |after: &[u8]| &text[text.len() - after.len()..];
        let (whole, grouper, after) = whole_part(text);
        let (comma, (fraction, after)) = match after.as_bytes() {
            [b',', after @ ..] if digits(after).0.is_empty() => return None,
            [mark @ (b'.' | b','), after @ ..] => (Some(*mark == b','), digits(after)),
            after => (None, (&[][..], after)),
        };
        if whole.is_empty() && fraction.is_empty() {
            let is = |word: &&str| text.eq_ignore_ascii_case(word);
            let infinite = ["inf", "infinity", "∞"].iter().any(is);
            return infinite.then(|| (Self::signed(negative, i128::MAX, Vec::new()), None, ""));
        }
        let (power, rest) = match after {
            [b'e' | b'E', power @ ..] if !digits(sign(power).1).0.is_empty() => {
                let rest = digits(sign(power).1).1;
                let power = exponent(&power[..power.len() - rest.len()]);
                (Some(power.filter(|e| e.abs() <= MAX_EXPONENT)?), rest)
            }
            _ => (None, after),
        };
        let may_group = matches!(*whole, [b'1'..=b'9', ..]) && whole.len() <= 3;
        let mark = match (grouper, comma) {
            (Some(','), Some(true)) | (Some('.'), Some(false)) => return None,
            (Some(grouper @ (',' | '.')), _) => Some(Mark::Groups(grouper == ',')),
            _ if may_group && fraction.len() == 3 && power.is_none() => comma.map(Mark::Doubtful),
            _ => comma.map(Mark::Decimal),
        };
        let number = Self::new(negative, &whole, fraction, power.unwrap_or(0));
        Some((number, mark, rest_of(rest)))
    }

    pub(super) fn of_integer(n: i128) -> Self {
        Self::new(n < 0, n.unsigned_abs().to_string().as_bytes(), &[], 0)
    }

    fn new(negative: bool, whole: &[u8], fraction: &[u8], power: i64) -> Self {
        let all = whole.iter().chain(fraction).map(|digit| digit - b'0');
        let Some(zeros) = all.clone().position(|digit| digit != 0) else {
            return Self::signed(false, 0, Vec::new());
        };
        let mut significant = all.skip(zeros);
        let leading = (0..LEADING).fold(0, |n, _| {
            n * 10 + u64::from(significant.next().unwrap_or(0))
        });
        let mut tail: Vec<u8> = significant.collect();
        while tail.pop_if(|digit| *digit == 0).is_some() {}
        let position = BIAS + power + whole.len() as i64 - zeros as i64;
        let size = i128::from(position) << 64 | i128::from(leading);
        Self::signed(negative, size, tail)
    }

    fn signed(negative: bool, size: i128, tail: Vec<u8>) -> Self {
        Self {
            head: if negative { -size } else { size },
            tail: tail.into(),
        }
    }

    pub(super) fn is_infinite(&self) -> bool {
        self.head.abs() == i128::MAX
    }

    /// Turns the fraction 1.234 into 1234.
    pub(super) fn times_thousand(&mut self) {
        self.head += self.head.signum() * (3 << 64);
    }

    /// For each number, how many distinct ones are below it.
    pub(super) fn places(numbers: &[Self]) -> Vec<usize> {
        let mut order: Vec<_> = numbers.iter().map(|n| n.head).zip(0..).collect();
        let compare = |a: &(i128, usize), b: &(i128, usize)| -> Ordering {
            let tails = || numbers[a.1].tail.iter().cmp(numbers[b.1].tail.iter());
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

/// The digits before the decimal mark, what groups them if anything surely does, and the rest.
fn whole_part(text: &str) -> (Cow<'_, [u8]>, Option<char>, &str) {
    let first = digits(text.as_bytes()).0;
    let mut rest = &text[first.len()..];
    let ungrouped = (first.into(), None, rest);
    let grouper = rest.chars().next().filter(|c| GROUPERS.contains(c));
    let (Some(grouper), [b'1'..=b'9', ..], ..=3) = (grouper, first, first.len()) else {
        return ungrouped;
    };
    let mut end = first.len();
    let (mut groups, mut pairs, mut last) = (0, 0, 0);
    while let Some(after) = rest.strip_prefix(grouper)
        && let len @ (2 | 3) = digits(after.as_bytes()).0.len()
    {
        (groups, pairs, last) = (groups + 1, pairs + usize::from(len == 2), len);
        rest = &after[len..];
        end = text.len() - rest.len();
    }
    let has_fraction = matches!(rest.as_bytes(), [b'.' | b',', b'0'..=b'9', ..]);
    // In India, all groups but the last have two digits.
    let regular = pairs == 0 || pairs + 1 == groups && grouper == ',' && has_fraction;
    let sure = groups > 1 || has_fraction || !matches!(grouper, ',' | '.');
    if last != 3 || !regular || !sure {
        return ungrouped;
    }
    let whole = text[..end].bytes().filter(u8::is_ascii_digit).collect();
    (Cow::Owned(whole), Some(grouper), rest)
}
