//! A wide table that pandas or R has printed in blocks of columns, one below the other.

use std::borrow::Cow;

use unicode_width::UnicodeWidthStr;

use super::MAX_TITLES;
use super::value::is_value;

/// pandas ends a header with this if another block follows.
const MORE: &str = " \\";

/// Puts the blocks of a wrapped table side by side, so that each row is one line. Any other text
/// comes back as it is.
///
/// Each block has an indented header with other names, and then the same row names.
pub fn join_blocks(text: &str) -> Cow<'_, str> {
    joined(text).map_or(text.into(), Cow::Owned)
}

fn joined(text: &str) -> Option<String> {
    let start = text.lines().take(MAX_TITLES).position(is_header)?;
    let lines: Vec<_> = text.lines().map(str::trim_end).collect();
    // pandas puts an empty line between blocks, and R nothing.
    let starts_block = |at: usize| match lines[start].ends_with(MORE) {
        true => lines[at - 1].is_empty(),
        false => is_header(lines[at]) && !is_header(lines[at - 1]),
    };
    let second = (start + 1..lines.len()).find(|&at| starts_block(at))?;
    let len = lines[start..second].iter().rposition(|l| !l.is_empty())? + 1;
    let first = &lines[start..start + len];

    let mut table = padded(first);
    let mut end = start + len;
    for at in (second..lines.len()).step_by(second - start) {
        let Some(block) = lines
            .get(at..at + len)
            .filter(|block| block[0].starts_with("  "))
        else {
            break;
        };
        let names_end = width_of_row_names(first, block)?;
        for (row, line) in table.iter_mut().zip(padded(block)) {
            row.extend(line.chars().skip(names_end));
        }
        end = at + len;
    }
    let rows = table.iter().map(|row| row.trim_end());
    let all = lines[..start].iter().copied().chain(rows);
    let all = all.chain(lines[end..].iter().copied());
    (end > second).then(|| all.flat_map(|line| [line, "\n"]).collect())
}

fn is_header(line: &str) -> bool {
    let mut words = line.split_whitespace();
    line.starts_with("  ")
        && (line.trim_end().ends_with(MORE) || !line.trim().is_empty() && !words.all(is_value))
}

/// The lines of a block at one length, and without pandas' mark.
fn padded(block: &[&str]) -> Vec<String> {
    let lines = block
        .iter()
        .map(|line| line.strip_suffix(MORE).unwrap_or(line).trim_end());
    let longest = |len: fn(&str) -> usize| lines.clone().map(len).max().unwrap_or(0);
    let (width, chars) = (longest(str::width), longest(|line| line.chars().count()));
    // R pads to the columns of a terminal, and pandas counts characters.
    let is_even = lines.clone().all(|line| line.width() == width);
    let len = if is_even { 0 } else { chars };
    lines.map(|line| format!("{line:len$}")).collect()
}

/// The number of characters that the row names take. `None` unless both blocks
/// have the same row names and other headers.
fn width_of_row_names(first: &[&str], block: &[&str]) -> Option<usize> {
    let header_len = first.iter().take_while(|line| is_header(line)).count();
    let [names, other_names] = [first, block].map(|lines| {
        let words = lines[..header_len]
            .iter()
            .flat_map(|l| l.split_whitespace());
        Vec::from_iter(words)
    });
    // For each position in the indent of the header, whether it is blank in all lines.
    let mut is_gutter = vec![true; first[0].len() - first[0].trim_start().len()];
    for (a, b) in first.iter().zip(block) {
        let [a, b] = [a, b].map(|line| line.chars().chain(std::iter::repeat(' ')));
        let common = a.zip(b).take_while(|(a, b)| a == b).take(is_gutter.len());
        let blanks: Vec<_> = common.map(|(c, _)| c == ' ').collect();
        is_gutter = is_gutter
            .iter()
            .zip(blanks)
            .map(|(&was, is)| was && is)
            .collect();
    }
    let has_row_name = first.get(header_len)?.starts_with(|c| c != ' ');
    let last_blank = is_gutter.iter().rposition(|&is_gutter| is_gutter)?;
    let end = is_gutter[..last_blank].iter().rposition(|&is| !is)? + 1;
    (has_row_name && names != other_names).then_some(end)
}
