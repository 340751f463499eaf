//! One field as a natural number, exactly.

/// Reads digits, or a decimal fraction with an exponent whose value is whole.
///
/// No float is involved, so all of `u64` is exact. The error completes "`field` ...".
pub(crate) fn parse(field: &str) -> Result<u64, &'static str> {
    const NOT_A_NUMBER: &str = "is not a number";
    const TOO_LARGE: &str = "is too large: the limit is 18446744073709551615";

    let (negative, rest) = sign(field.as_bytes());
    let (whole, rest) = digits(rest);
    let (fraction, rest) = match rest {
        [b'.', rest @ ..] => digits(rest),
        _ => (&[][..], rest),
    };
    let exponent = match rest {
        [] => 0,
        [b'e' | b'E', rest @ ..] => exponent(rest).ok_or(NOT_A_NUMBER)?,
        _ => return Err(NOT_A_NUMBER),
    };
    if whole.is_empty() && fraction.is_empty() {
        return Err(NOT_A_NUMBER);
    }

    // The value is the digits without their trailing zeros, times ten to the power `scale`.
    let fraction = without_trailing_zeros(fraction);
    let kept = if fraction.is_empty() {
        without_trailing_zeros(whole)
    } else {
        whole
    };
    if kept.is_empty() && fraction.is_empty() {
        return Ok(0);
    }
    if negative {
        return Err("is negative");
    }
    let scale = exponent + (whole.len() - kept.len()) as i64 - fraction.len() as i64;
    if scale < 0 {
        return Err("is not a whole number");
    }
    let push_digit = |n: u64, digit: &u8| n.checked_mul(10)?.checked_add((digit - b'0').into());
    let value = kept.iter().chain(fraction).try_fold(0, push_digit);
    let power = u32::try_from(scale)
        .ok()
        .and_then(|scale| 10u64.checked_pow(scale));
    value
        .zip(power)
        .and_then(|(value, power)| value.checked_mul(power))
        .ok_or(TOO_LARGE)
}

pub(crate) fn sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [b'-', rest @ ..] | [0xE2, 0x88, 0x92, rest @ ..] => (true, rest), // or U+2212, minus
        [b'+', rest @ ..] | rest => (false, rest),
    }
}

pub(crate) fn digits(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count())
}

pub(crate) fn exponent(text: &[u8]) -> Option<i64> {
    /// Longer than any text, so that capping an exponent changes no outcome.
    const CAP: i64 = 1 << 56;
    let (negative, rest) = sign(text);
    let (digits @ [_, ..], []) = digits(rest) else {
        return None;
    };
    let size = digits
        .iter()
        .fold(0, |n, digit| CAP.min(n * 10 + i64::from(digit - b'0')));
    Some(if negative { -size } else { size })
}

fn without_trailing_zeros(digits: &[u8]) -> &[u8] {
    &digits[..digits
        .iter()
        .rposition(|&digit| digit != b'0')
        .map_or(0, |last| last + 1)]
}

/// Whether a field was probably meant as a number, even if it is not a valid one.
pub(crate) fn looks_numeric(field: &str) -> bool {
    let field = field
        .trim_start_matches(['+', '-', '−', '.'])
        .to_ascii_lowercase();
    if field.starts_with(|c: char| c.is_ascii_digit()) {
        let ordinal = ["st", "nd", "rd", "th"]
            .iter()
            .any(|suffix| field.ends_with(suffix));
        let letters = field.chars().filter(|c| c.is_alphabetic()).count();
        return field.starts_with("0x") || !(ordinal || letters > 2);
    }
    field == "inf" || field == "infinity" || is_missing(&field)
}

/// Whether a field is what a program writes in place of a number that it does not have.
pub(crate) fn is_missing(field: &str) -> bool {
    const MISSING: [&str; 6] = ["nan", "na", "n/a", "null", "none", "?"];
    MISSING.iter().any(|word| field.eq_ignore_ascii_case(word)) || starts_with_sheet_error(field)
}

/// Whether `text` starts with what a spreadsheet shows for a failed formula, such as `#N/A`.
///
/// Taken for a comment, that would silently drop a vector.
pub(crate) fn starts_with_sheet_error(text: &str) -> bool {
    const ERRORS: [&str; 7] = [
        "#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!",
    ];
    let starts = |error: &str| {
        text.get(..error.len())
            .is_some_and(|s| s.eq_ignore_ascii_case(error))
    };
    ERRORS.into_iter().any(starts) || starts_row_with_other_error(text)
}

/// Newer and translated errors (`#SPILL!`, `#WERT!`, `#NV`), and the `###` of a narrow column.
/// A comment may start so too, so they count only before a further field of a row.
fn starts_row_with_other_error(text: &str) -> bool {
    let Some((cell, next)) = text.split_once([',', ';', '\t']) else {
        return false;
    };
    let Some(name) = cell.trim_end_matches('"').strip_prefix('#') else {
        return false;
    };
    let shouted =
        name.ends_with(['!', '?']) && !name.contains(|c: char| c.is_lowercase() || c == ' ');
    let overflow = name.len() > 1 && name.bytes().all(|byte| byte == b'#');
    (shouted || overflow || ["NV", "N/B", "N/D", "Н/Д"].contains(&name))
        && next
            .trim_start_matches('"')
            .starts_with(|c: char| c.is_ascii_digit() || c == '#')
}

/// Whether a field reads like `1.000`, which is a thousand where the decimal sign is a comma.
pub(crate) fn may_be_grouped(field: &str) -> bool {
    matches!(field.split_once('.'), Some((whole, "000")) if whole.len() <= 3 && whole != "0")
}
