//! What a cell holds: a number, perhaps with a unit, a duration, a gap or text.

mod column;
mod decimal;
mod duration;

pub(super) use self::column::{Column, Marks};
use self::decimal::{Decimal, Mark};
use crate::number::{digits, is_missing, sign};

/// The most characters in a unit. Anything longer is text that starts with a number.
const MAX_UNIT: usize = 16;

struct Value<'a> {
    number: Decimal,
    mark: Option<Mark>,
    unit: Unit<'a>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Unit<'a> {
    /// What stands before and after the number. Both are empty for a plain number.
    Written(&'a str, &'a str),
    /// A duration of several parts, such as `1:02:03` or `1m 30s`.
    Duration,
    /// `2:03`, which counts either hours or minutes.
    ShortClock,
}

impl<'a> Value<'a> {
    fn parse(cell: &'a str) -> Option<Self> {
        Self::quantity(cell).or_else(|| {
            let (length, unit) = duration::parse(cell)?;
            Some(Self {
                number: Decimal::of_integer(length),
                mark: None,
                unit,
            })
        })
    }

    fn quantity(cell: &'a str) -> Option<Self> {
        let (negative, unsigned) = split_sign(cell);
        let (currency, rest) = split_currency(unsigned);
        // The sign stands on either side of a currency.
        let (negative, rest) = match unsigned.len() == cell.len() {
            true => split_sign(rest),
            false => (negative, rest),
        };
        let (mut number, mut mark, rest) = Decimal::read(rest, negative)?;
        let unit = rest.trim_start();
        if !unit.is_empty() && !is_unit(unit) {
            return None;
        }
        // Where these stand before an amount, the comma groups thousands.
        if mark == Some(Mark::Doubtful(true)) && ["$", "US$", "£", "¥", "₹"].contains(&currency)
        {
            number.times_thousand();
            mark = Some(Mark::Groups(true));
        }
        // `1 day` and `2 days` have one unit, but `1 m` and `2 ms` do not.
        let singular = unit
            .strip_suffix('s')
            .filter(|word| word.chars().count() > 2);
        let unit = Unit::Written(currency, singular.unwrap_or(unit));
        Some(Self { number, mark, unit })
    }
}

fn split_sign(text: &str) -> (bool, &str) {
    // Word processors turn a minus into an en dash.
    if let Some(rest) = text.strip_prefix('–') {
        return (true, rest);
    }
    let (negative, rest) = sign(text.as_bytes());
    (negative, &text[text.len() - rest.len()..])
}

fn is_currency_sign(c: char) -> bool {
    matches!(c, '$' | '¢'..='¥' | '₠'..='₿' | '฿' | '￥')
}

/// Splits off a sign such as `$` or `R$`, or a code such as `CHF`.
fn split_currency(text: &str) -> (&str, &str) {
    const CODES: [&str; 16] = [
        "AUD", "BRL", "CAD", "CHF", "CNY", "CZK", "DKK", "EUR", "GBP", "INR", "JPY", "NOK", "PLN",
        "RMB", "SEK", "USD",
    ];
    let rest = text.trim_start_matches(|c: char| c.is_ascii_uppercase());
    let letters = &text[..text.len() - rest.len()];
    let rest = match rest.strip_prefix(is_currency_sign) {
        Some(rest) if letters.len() <= 3 => rest,
        _ if !letters.is_empty() && CODES.contains(&letters) => rest,
        _ => text,
    };
    let currency = &text[..text.len() - rest.len()];
    match currency {
        "" => (currency, rest),
        _ => (currency, rest.trim_start()),
    }
}

/// Whether `text` is one word such as `%`, `€`, `ms` or `MB/s`.
fn is_unit(text: &str) -> bool {
    let starts = |c: char| c.is_alphabetic() || is_currency_sign(c) || "%‰°×/".contains(c);
    let is_exponent = text.eq_ignore_ascii_case("e");
    text.chars().count() <= MAX_UNIT
        && text.starts_with(starts)
        && text.chars().all(|c| starts(c) || "²³·".contains(c))
        && !is_exponent
}

/// Whether `word` is a unit of time, or one such as `kB` or `MiB`.
pub(super) fn is_time_or_size(word: &str) -> bool {
    let prefix = word
        .strip_suffix('B')
        .map(|rest| rest.trim_end_matches('i'));
    duration::unit(word).is_some()
        || prefix.is_some_and(|p| ["", "k", "K", "M", "G", "T"].contains(&p))
}

/// Whether a cell is a number without a unit.
pub(super) fn is_number(cell: &str) -> bool {
    is_digits(cell)
        || Value::quantity(cell).is_some_and(
            |value| matches!(value.unit, Unit::Written(a, b) if a.is_empty() && b.is_empty()),
        )
}

/// Whether a cell is a number, with or without a unit, or a duration.
pub(super) fn is_value(cell: &str) -> bool {
    is_digits(cell) || Value::parse(cell).is_some()
}

/// A quick test for the commonest numbers: digits, with at most one point between them.
fn is_digits(cell: &str) -> bool {
    match digits(cell.as_bytes()) {
        ([_, ..], [b'.', fraction @ ..]) => fraction.iter().all(u8::is_ascii_digit),
        (whole, rest) => !whole.is_empty() && rest.is_empty(),
    }
}

/// Whether a cell is neither a value nor a gap.
pub(super) fn is_text(cell: &str) -> bool {
    !is_value(cell) && !is_gap(cell)
}

/// Whether all cells but gaps are values with one unit, or with units of time or size.
pub(super) fn are_of_one_kind<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let mut kinds = cells.filter(|cell| !is_gap(cell)).map(|cell| {
        Value::parse(cell).map(|value| match value.unit {
            Unit::Written("", unit) if is_time_or_size(unit) => Unit::Duration,
            unit => unit,
        })
    });
    kinds
        .next()
        .is_none_or(|first| first.is_some() && kinds.all(|kind| kind == first))
}

/// Whether a cell is empty, or says that its value is missing.
pub(super) fn is_gap(cell: &str) -> bool {
    const WORDS: [&str; 8] = ["nat", "<na>", "n.a.", "nil", "missing", "\\N", ".", "#NV"];
    // A format with a sign or a unit is applied to a NaN too.
    let bare = cell.trim_matches(|c| "-+–—% ".contains(c) || is_currency_sign(c));
    let is_sheet_error = cell.starts_with('#') && cell.ends_with(['!', '?']);
    cell.chars().all(|c| "-–—".contains(c))
        || is_missing(bare)
        || is_sheet_error
        || WORDS.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// Whether a cell stands for rows that a program did not print.
pub(super) fn is_ellipsis(cell: &str) -> bool {
    ["..", "...", "…", "⋮", "·"].contains(&cell)
}
