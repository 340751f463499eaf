//! Tables as programs save or print them, of which some columns are read as numbers.
//!
//! This is the reader of `downset pareto`, and not a stable interface. `docs/tables.md` has its
//! rules. These are its stages:
//!
//! | Module | Job |
//! |---|---|
//! | `blocks` | Joins the blocks of a wrapped table. The caller does this first, as it makes a new text |
//! | `frame` | Finds the table in the text: in a box, in a code fence, or all of it |
//! | `record`, `boxed`, `aligned` | Cut a line into cells: at a separator, at bars, or by position |
//! | `sample`, `header`, `reading` | For one way to cut, tell the header from titles and rows |
//! | `select` | Keeps the readings that fit, and refuses the table if they disagree |
//! | `choice` | Finds the columns that were asked for |
//! | `rows`, `value` | Read every row, and put the values of each chosen column in order |
//! | `print` | Writes rows out again, in the table's own style |

mod aligned;
mod blocks;
mod boxed;
mod choice;
mod colour;
mod frame;
mod header;
mod print;
mod reading;
mod record;
mod rows;
mod sample;
mod select;
mod value;

use std::borrow::Cow;
use std::fmt::{self, Display};
use std::str::FromStr;

use downset_common::ParseError;

pub use self::blocks::join_blocks;
use self::frame::Frame;
pub use self::print::Line;
use self::print::Style;
use crate::Fault;

/// The most lines above the header of an aligned table.
const MAX_TITLES: usize = 64;

/// What the user says about a table.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options<'a> {
    /// The columns to minimise. Each entry is a name, or names and numbers between commas. If
    /// there are none here or in `max`, every column but row names is minimised.
    pub min: &'a [&'a str],
    /// The columns to maximise.
    pub max: &'a [&'a str],
    /// What parts the cells, if that is not to be found out.
    pub separator: Option<Separator>,
    /// Whether the decimal mark is the comma or else the point, if that is not to be found out.
    pub decimal_comma: Option<bool>,
    /// Whether a row with a gap in a chosen column is left out, and not refused.
    pub skip_missing: bool,
}

/// What parts the cells of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Separator {
    /// An ASCII character.
    Sign(u8),
    /// Any run of spaces and tabs.
    Blanks,
    /// The positions of the columns.
    Aligned,
}

impl FromStr for Separator {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        Ok(match name {
            "aligned" => Self::Aligned,
            "blanks" | "blank" | "space" | " " => Self::Blanks,
            "tab" | "\\t" | "\t" => Self::Sign(b'\t'),
            "comma" => Self::Sign(b','),
            "semicolon" => Self::Sign(b';'),
            "bar" => Self::Sign(b'|'),
            _ => match *name.as_bytes() {
                [sign] if !sign.is_ascii_alphanumeric() && !b"\"\n".contains(&sign) => {
                    Self::Sign(sign)
                }
                _ => return Err("expected a sign such as `,`, or `tab`, `blanks` or `aligned`"),
            },
        })
    }
}

/// As it is typed in a shell.
impl Display for Separator {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Sign(b'\t') => f.write_str("tab"),
            Self::Sign(sign) => write!(f, "'{}'", char::from(sign)),
            Self::Blanks => f.write_str("blanks"),
            Self::Aligned => f.write_str("aligned"),
        }
    }
}

/// The rows of a table, and the order of the numbers in its chosen columns.
#[derive(Debug)]
pub struct Sheet<'a> {
    /// The header, if there is one.
    pub header: Option<Line<'a>>,
    /// The name of each column, or an empty one.
    pub names: Vec<Cow<'a, str>>,
    /// The rows, without titles, comments, empty ones and those that were skipped for a gap.
    pub rows: Vec<Line<'a>>,
    /// For each chosen column, whether it is to be maximised.
    pub maximised: Vec<bool>,
    /// For each chosen column and then each row, how many distinct numbers of the column are lower.
    pub places: Vec<usize>,
    style: Style<'a>,
}

/// [`parse_with`], with no options but the columns.
///
/// # Errors
/// As for [`parse_with`].
pub fn parse<'a>(
    text: &'a str,
    min: &[&str],
    max: &[&str],
) -> Result<(Sheet<'a>, Vec<ParseError>), ParseError> {
    let options = Options {
        min,
        max,
        ..Options::default()
    };
    parse_with(text, &options)
}

/// Reads the table in `text`, with warnings.
///
/// # Errors
/// For a table that reads in two ways, an unknown column, a row that does not fit the others, or a
/// chosen cell that is no number.
pub fn parse_with<'a>(
    text: &'a str,
    options: &Options,
) -> Result<(Sheet<'a>, Vec<ParseError>), ParseError> {
    let located = |fault: Fault| ParseError::at(text, fault.offset, fault.message);
    let frame = Frame::find(text, options.separator).map_err(located)?;
    let (sheet, warnings) = select::read(&frame, options).map_err(located)?;
    let warnings = warnings.into_iter().chain(frame.warning);
    Ok((sheet, warnings.map(located).collect()))
}

/// Whether [`crate::parse`] refused what this reader takes: fractions, signs, text or row names.
pub fn would_serve(error: &ParseError) -> bool {
    const CAUSES: [&str; 8] = [
        "is negative",
        "is not a whole number",
        "is not a number",
        "is too large",
        "decimal comma",
        "empty field",
        "quote is not closed",
        "row numbers",
    ];
    CAUSES.iter().any(|cause| error.message().contains(cause))
}
