//! Durations, as exact multiples of 10^-18 seconds.

use super::{Unit, split_sign};

const DIGITS: usize = 18;
const SECOND: i128 = 10i128.pow(DIGITS as u32);
const MINUTE: i128 = 60 * SECOND;
const HOUR: i128 = 60 * MINUTE;
const DAY: i128 = 24 * HOUR;

/// Reads `1:02:03.5`, `2 days 01:02:03`, `1h 2m 3s` or `PT1H2M3S`.
pub(super) fn parse(cell: &str) -> Option<(i128, Unit<'static>)> {
    if !cell.contains(':') {
        return Some((parts(cell)?, Unit::Duration));
    }
    // Slurm prints a day and two hours as `1-02:00:00`.
    if let Some((days, time)) = cell.split_once('-')
        && let (Some(days), Some((time @ 0..DAY, Unit::Duration))) = (times(days, DAY), clock(time))
    {
        return Some((days.checked_add(time)?, Unit::Duration));
    }
    let Some((days, time)) = cell.rsplit_once(char::is_whitespace) else {
        return clock(cell);
    };
    // Python prints minus one hour as `-1 day, 23:00:00`: each part has its own sign.
    let (time, Unit::Duration) = clock(time)? else {
        return None;
    };
    let days = parts(days.trim_end_matches(',')).filter(|days| days % DAY == 0)?;
    Some((days.checked_add(time)?, Unit::Duration))
}

/// The length of a unit of time.
pub(super) fn unit(name: &str) -> Option<i128> {
    Some(match name {
        "ns" => SECOND / 1_000_000_000,
        "us" | "µs" | "μs" => SECOND / 1_000_000,
        "ms" => SECOND / 1000,
        "s" | "sec" | "secs" | "second" | "seconds" => SECOND,
        "m" | "min" | "mins" | "minute" | "minutes" => MINUTE,
        "h" | "hr" | "hrs" | "hour" | "hours" => HOUR,
        "d" | "day" | "days" => DAY,
        _ => return None,
    })
}

fn clock(text: &str) -> Option<(i128, Unit<'static>)> {
    let (negative, text) = split_sign(text);
    let (front, seconds) = text.rsplit_once(':')?;
    let sixtieths = |text: &str, unit| {
        let two_digits = text.find(['.', ',']).unwrap_or(text.len()) == 2;
        times(&text.replace(',', "."), unit).filter(|&length| two_digits && length < 60 * unit)
    };
    if front.contains(['.', ',']) {
        return None;
    }
    let (front, unit) = match front.split_once(':') {
        Some((hours, minutes)) => (
            times(hours, HOUR)?.checked_add(sixtieths(minutes, MINUTE)?)?,
            Unit::Duration,
        ),
        // Only seconds have a fraction, but the other cells of the column need not show one.
        None => (times(front, MINUTE)?, Unit::ShortClock),
    };
    let length = front.checked_add(sixtieths(seconds, SECOND)?)?;
    Some((if negative { -length } else { length }, unit))
}

/// Reads numbers with ever smaller units. Polars repeats the sign before each.
fn parts(text: &str) -> Option<i128> {
    let (negative, text) = split_sign(text);
    let iso;
    let mut rest = match text.strip_prefix('P') {
        Some(text) => {
            let (date, time) = text.split_once('T').unwrap_or((text, ""));
            // In the date, `M` is a month, which has no fixed length.
            iso = [date, time].concat().to_ascii_lowercase();
            (!date.contains('M')).then_some(iso.as_str())?
        }
        None => text,
    };
    let (mut length, mut last_unit) = (0i128, i128::MAX);
    loop {
        let (number, after) = rest.split_at(rest.find(|c: char| !c.is_ascii_digit() && c != '.')?);
        let after = after.trim_start();
        let name = after.split(|c: char| !c.is_alphabetic()).next()?;
        last_unit = unit(name).filter(|&unit| unit < last_unit)?;
        length = length.checked_add(times(number, last_unit)?)?;
        rest = after[name.len()..].trim_start();
        if rest.is_empty() {
            return Some(if negative { -length } else { length });
        }
        rest = rest.strip_prefix('-').filter(|_| negative).unwrap_or(rest);
    }
}

/// The length of `number` units, if that is a whole number that fits.
fn times(number: &str, unit: i128) -> Option<i128> {
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    if whole.is_empty() || fraction.len() > DIGITS {
        return None;
    }
    let push = |n: i128, c: char| n.checked_mul(10)?.checked_add(c.to_digit(10)?.into());
    let scaled = whole.chars().chain(fraction.chars()).try_fold(0, push)?;
    let scale = 10i128.pow(fraction.len() as u32);
    (unit % scale == 0).then(|| scaled.checked_mul(unit / scale))?
}
