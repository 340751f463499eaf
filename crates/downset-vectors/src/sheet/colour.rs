//! The codes that colour text on a terminal. They take no room in a column.

const START: &str = "\x1B[";

/// What follows the parameters of a code, such as `1;32m`.
fn after_parameters(text: &str) -> Option<&str> {
    let rest = text.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';');
    rest.strip_prefix('m')
}

/// The parts of `text` between codes.
pub(super) fn visible(text: &str) -> impl Iterator<Item = &str> {
    let mut parts = text.split('\x1B');
    let first = parts.next();
    let rest = parts.map(|part| {
        part.strip_prefix('[')
            .and_then(after_parameters)
            .unwrap_or(part)
    });
    first.into_iter().chain(rest)
}

/// The length of the codes that `text` starts with, and `text` without codes at either end.
pub(super) fn trim(text: &str) -> (usize, &str) {
    let mut rest = text;
    while let Some(after) = rest.strip_prefix(START).and_then(after_parameters) {
        rest = after;
    }
    let start = text.len() - rest.len();
    while rest.ends_with('m')
        && let Some((before, code)) = rest.rsplit_once(START)
        && after_parameters(code) == Some("")
    {
        rest = before;
    }
    (start, rest)
}
