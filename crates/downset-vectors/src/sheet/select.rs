//! Which readings fit a table, and whether they agree.

use downset_common::scan::quote;

use super::aligned::{self, Fit};
use super::choice::Choice;
use super::frame::Frame;
use super::reading::Reading;
use super::record::{Cut, Record};
use super::value::{is_number, is_text, is_value};
use super::{Options, Separator, Sheet, rows};
use crate::Fault;

const SIGNS: [char; 4] = ['\t', ';', ',', '|'];

/// The most cells of a row that a message shows.
const MAX_SHOWN: usize = 12;

/// Reads the table in every way that fits it, and refuses it unless all give the same rows.
pub(super) fn read<'a>(
    frame: &Frame<'a>,
    options: &Options,
) -> Result<(Sheet<'a>, Vec<Fault>), Fault> {
    let asked = [options.min, options.max].concat();
    let readings = readings(frame, &asked)?;
    let has_chosen_values = |reading: &&Reading| {
        let holds_values = |&(column, _): &(usize, bool)| reading.holds_values(column);
        Choice::new(reading, options).is_ok_and(|choice| choice.columns.iter().all(holds_values))
    };
    let best = readings.iter().map(|(_, support)| support).max();
    let fitting = readings.iter().filter(|(_, support)| Some(support) == best);
    let fitting: Vec<_> = fitting.map(|(reading, _)| reading).collect();
    let mut possible = fitting.iter().copied().filter(has_chosen_values);
    // If the chosen columns hold numbers in none, the first will say what is wrong with them.
    let first = possible.next().unwrap_or(fitting[0]);
    let read = |reading: &Reading<'a>| rows::read(reading, options, frame.stated_rows);
    let mut result = read(first);
    // A reading that has the names knows better what is wrong than one that cannot find them.
    if !first.has_names(&asked)
        && let Some((named, _)) = readings.iter().find(|(other, _)| other.has_names(&asked))
    {
        read(named)?;
    }

    let differs = |result: &Result<(Sheet, _), _>, other| match (result, read(other)) {
        (Ok((a, _)), Ok((b, _))) => {
            let rows = a.rows.iter().map(|row| row.text);
            a.places != b.places || !rows.eq(b.rows.iter().map(|row| row.text))
        }
        (a, b) => a.is_ok() != b.is_ok(),
    };
    if let Some(other) = possible.find(|other| differs(&result, other)) {
        return Err(both("this table reads in two ways", first, other));
    }
    // `64;32;16,9` is three numbers, but without a header it may be meant as a text and a number.
    let is_by = |reading: &Reading, sign| reading.sample.cut.separator() == Separator::Sign(sign);
    let rival = readings.iter().map(|(reading, _)| reading).find(|other| {
        (is_by(first, b';') && first.header().is_none())
            && (is_by(other, b',') && other.width() > 1 && other.is_sound())
            && has_chosen_values(other)
            && differs(&result, other)
    });
    if let Ok((_, warnings)) = &mut result
        && let Some(rival) = rival
    {
        warnings.push(both(
            "this table is read in the first of two ways",
            first,
            rival,
        ));
    }
    result
}

/// The readings that the frame allows, of which there is at least one, and what speaks for each.
fn readings<'a>(frame: &Frame<'a>, asked: &[&str]) -> Result<Vec<(Reading<'a>, Support)>, Fault> {
    let reading = |cut| Reading::new(frame.text, frame.start, cut, asked);
    let alone = |cut| Ok(vec![(reading(cut), Support::default())]);
    let is_given = frame.separator == Some(Separator::Aligned);
    let plain = match (&frame.bars, frame.separator) {
        (Some(bars), _) if bars.is_divided() => return alone(Cut::Bars(bars.clone())),
        (Some(bars), Some(Separator::Sign(_))) => return alone(Cut::Bars(bars.clone())),
        (Some(bars), _) => reading(Cut::Bars(bars.clone())),
        (None, Some(Separator::Sign(sign))) => return alone(Cut::Sign(sign)),
        (None, Some(Separator::Blanks)) => return alone(Cut::Blanks),
        (None, None | Some(Separator::Aligned)) => reading(Cut::Blanks),
    };
    let (aligned, fit) = aligned::readings(frame, &plain, asked, is_given);
    if is_given && aligned.is_empty() {
        let message = "the cells of this table do not stand in columns, one under each name";
        return Err(Fault::new(frame.start, message));
    }

    let mut all = Vec::new();
    if !is_given && frame.bars.is_none() {
        // The tab stands for a table of one column too.
        let occurs = |&sign: &char| sign == '\t' || frame.text.contains(sign);
        let signs = SIGNS.into_iter().filter(occurs);
        all.extend(signs.map(|sign| reading(Cut::Sign(sign as u8))));
    }
    // Positions and blanks mostly cut alike. Where they do not, `Fit` says which of them is tried.
    let is_one_of_many = frame.bars.is_some() && aligned.iter().any(|reading| reading.width() > 1);
    let plain_serves = !is_given && !is_one_of_many && plain.is_sound() && plain.has_names(asked);
    let keeps_aligned = !aligned.is_empty() && (fit > Fit::Weak || !plain_serves);
    // The last rows of a ragged table may stand in neat columns by chance.
    let has_header = (plain.header()).is_some_and(|header| header.filled().all(is_text));
    let first_row = plain.rows().next().filter(|_| has_header);
    let loses_rows = |other: &Reading| first_row.is_some_and(|row| row.offset < other.sample.start);
    let is_sure = fit == Fit::Neat && !aligned.iter().any(loses_rows);
    let keeps_plain = !keeps_aligned || plain_serves && !is_sure;
    let first_by_blanks = all.len();
    all.extend(aligned.into_iter().filter(|_| keeps_aligned));
    all.extend(keeps_plain.then_some(plain));

    // A reading whose rows do not all fit sets no standard for the others.
    let rows = |reading: &Reading| match split_rows(reading, asked) {
        rows if reading.is_sound() => rows,
        rows => rows.min(1),
    };
    let most = all.iter().map(rows).max().unwrap_or(0);
    let support = |reading: &Reading| Support::of(reading, asked, most, fit);
    let mut supports: Vec<_> = all.iter().map(support).collect();
    // Where both positions and blanks are still in the running, neither may outrank the other.
    let by_blanks = &mut supports[first_by_blanks..];
    by_blanks.fill(by_blanks.iter().copied().max().unwrap_or_default());
    Ok(all.into_iter().zip(supports).collect())
}

/// What speaks for a reading. Each field counts only among readings that are equal in those before.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Support {
    /// It finds values in about as many rows as any reading whose rows all fit.
    has_values: bool,
    /// Its header has the names that were asked for.
    has_names: bool,
    /// It scores 2 for a header, and 1 if it leaves no other separator in the cells.
    explains: u8,
    /// All rows fit its columns.
    is_sound: bool,
    has_columns: bool,
    /// It is by tabs or by neat columns.
    is_deliberate: bool,
}

impl Support {
    fn of(reading: &Reading, asked: &[&str], most_rows: usize, fit: Fit) -> Self {
        let by_blanks = reading.sample.is_by_blanks();
        let is_clean = is_clean(reading, fit);
        let split_rows = split_rows(reading, asked);
        let has_header = has_telling_header(reading);
        Self {
            has_values: split_rows + most_rows.div_ceil(10).min(most_rows / 2) >= most_rows,
            has_names: reading.has_names(asked),
            explains: match (has_header, is_clean) {
                // Blanks cut any title into names, so these alone prove little.
                (true, false) if by_blanks => 1,
                _ => 2 * u8::from(has_header) + u8::from(is_clean),
            },
            is_sound: reading.is_sound(),
            has_columns: reading.sample.width > 1,
            is_deliberate: is_deliberate(&reading.sample.cut, fit),
        }
    }
}

/// How many of the first rows have a value or a gap, and several cells. One cell is enough if the
/// only column was asked for by name.
fn split_rows(reading: &Reading, asked: &[&str]) -> usize {
    let is_named = || {
        let mut parts = asked.iter().flat_map(|list| list.split(','));
        parts.any(|part| !is_number(part.trim())) && reading.has_names(asked)
    };
    let least = if reading.width() == 1 && is_named() {
        1
    } else {
        2
    };
    let rows = reading.rows();
    rows.filter(|row| row.cells.len() >= least && row.cells.iter().any(|cell| !is_text(cell.text)))
        .count()
}

/// Whether there is a header that most rows fit. A row or a title that is cut wrongly can pass for
/// a header, so one with numbers or separators in its names does not count.
fn has_telling_header(reading: &Reading) -> bool {
    let fitting = reading.rows().filter(|row| reading.fits(row)).count();
    reading
        .header()
        .is_some_and(|header| match reading.sample.cut {
            _ if any_cell(header, is_joined) => false,
            Cut::Blanks => reading.is_sound() && !any_cell(header, is_number),
            // R's header of one name, above row names, is one word or quoted.
            _ if reading.top.short && header.cells.len() == 1 => {
                !any_cell(header, |name| name.contains(' '))
            }
            _ => 2 * fitting >= reading.rows().count(),
        })
}

/// Whether no other separator is left in the cells.
fn is_clean(reading: &Reading, fit: Fit) -> bool {
    let rows_with = |test| reading.rows().filter(|row| any_cell(row, test)).count();
    let is_edged = |text: &str| text.starts_with(SIGNS) && !is_value(text) || text.ends_with(SIGNS);
    match reading.sample.cut {
        // Cells between tabs or in neat columns may hold any text. There, a sign counts as a
        // separator only if most rows have a cell that starts or ends with it.
        ref cut if is_deliberate(cut, fit) => 2 * rows_with(is_edged) <= reading.rows().count(),
        _ => rows_with(is_joined) == 0,
    }
}

/// Tabs and neat columns do not come about by chance.
fn is_deliberate(cut: &Cut, fit: Fit) -> bool {
    matches!(
        (cut, fit),
        (Cut::Sign(b'\t'), _) | (Cut::Aligned(_), Fit::Neat)
    )
}

/// Whether another separator would end a cell, or cut a number from it.
fn is_joined(cell: &str) -> bool {
    cell.ends_with(SIGNS)
        || cell.contains(SIGNS) && !is_value(cell) && cell.split(SIGNS).any(is_number)
        || cell.contains("  ") && cell.split(' ').any(is_number)
}

fn any_cell(row: &Record, test: fn(&str) -> bool) -> bool {
    row.cells.iter().any(|cell| !cell.quoted && test(cell.text))
}

/// A message that shows the first line that two readings cut differently.
#[cold]
fn both(opening: &str, a: &Reading, b: &Reading) -> Fault {
    let cells = |record: &Record| -> String {
        let shown = record.cells.iter().take(MAX_SHOWN);
        let mut shown: Vec<_> = shown.map(|cell| quote(cell.text)).collect();
        shown.extend((record.cells.len() > MAX_SHOWN).then(|| "...".into()));
        shown.join(" ")
    };
    let pairs = a.rows().chain(a.header()).filter_map(|row| {
        let twin = b
            .sample
            .records
            .iter()
            .find(|twin| twin.offset == row.offset)?;
        Some((row.offset, cells(row), cells(twin)))
    });
    let pair = pairs
        .clone()
        .find(|(_, a, b)| a != b)
        .or(pairs.clone().next());
    let (offset, first, second) = pair.unwrap_or_default();
    let [a, b] = [a, b].map(|reading| reading.sample.cut.separator());
    let message = match a == b {
        false => format!(
            "{opening}: this line is {first} with `--separator {a}`, \
             and {second} with `--separator {b}`"
        ),
        true => format!(
            "{opening}: this line is {first}, or {second}. Choose the columns by name, or use \
             `--separator blanks` if every blank parts two cells"
        ),
    };
    Fault::new(offset, message)
}
