//! `downset pareto`: the front of a table.

use std::borrow::Cow;
use std::path::PathBuf;

use anyhow::{Error, Result, anyhow};
use downset_common::ParseError;
use downset_pareto::{Direction, Points, Repeats};
use downset_vectors::sheet::{self, Options, Separator};

use crate::input::Input;
use crate::output;
use crate::process::{Status, progress};

const AFTER_HELP: &str = "\
A row beats another if it is at least as good in every chosen column, and better in one. Columns go
by header name or by number, from 1. With neither --min nor --max, every column is minimised. The
header and the rows are printed as they were written, and in their order.

Example:
  downset pareto trials.csv --min cost,time --max quality";

#[derive(Debug, clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    /// A table, as a spreadsheet, pandas, R or a database saves or prints it, or in Markdown
    pub file: PathBuf,
    /// The columns in which less is better
    #[arg(long, value_name = "COLUMNS")]
    min: Vec<String>,
    /// The columns in which more is better
    #[arg(long, value_name = "COLUMNS")]
    max: Vec<String>,
    /// Print every row, with the number of its front, from 0, in a last column
    #[arg(long)]
    ranks: bool,
    /// Of rows that are equal in the chosen columns, print only the first
    #[arg(long)]
    distinct: bool,
    /// Leave out the rows with a missing value in a chosen column, and count them in a warning
    #[arg(long)]
    skip_missing: bool,
    /// What parts the cells: a sign such as ',', or tab, blanks or aligned [default: found out]
    #[arg(long, value_name = "SEPARATOR")]
    separator: Option<Separator>,
    /// The decimal mark, which tells whether 1,234 and 1.234 are fractions [default: found out]
    #[arg(long, value_name = "MARK", value_parser = [".", ","])]
    decimal: Option<String>,
}

pub fn run(args: &Args) -> Result<Status> {
    let mut input = Input::read(&args.file)?;
    if let Cow::Owned(joined) = sheet::join_blocks(&input.text) {
        input.text = joined;
    }
    let [min, max] =
        [&args.min, &args.max].map(|lists| Vec::from_iter(lists.iter().map(String::as_str)));
    let options = Options {
        min: &min,
        max: &max,
        separator: args.separator,
        decimal_comma: args.decimal.as_ref().map(|mark| mark == ","),
        skip_missing: args.skip_missing,
    };
    let sheet = input.parse_and_warn(|text| sheet::parse_with(text, &options))?;

    progress::set(&format!("comparing {} rows", sheet.rows.len()));
    let direction = |&maximised: &bool| match maximised {
        true => Direction::Maximise,
        false => Direction::Minimise,
    };
    let directions: Vec<_> = sheet.maximised.iter().map(direction).collect();
    let points = Points::by_columns(&sheet.places, &directions);
    let shown = match (args.ranks, args.distinct) {
        (false, false) => points.nondominated(Repeats::All)?,
        (false, true) => points.nondominated(Repeats::First)?,
        (true, false) => vec![true; sheet.rows.len()],
        (true, true) => points.distinct()?,
    };
    let ranks = args.ranks.then(|| points.ranks()).transpose()?;
    output::print(|out| sheet.write(&shown, ranks.as_deref(), out))?;
    Ok(Status::Yes)
}

/// Points to this command, if it reads what `max` or `min` has refused.
pub fn suggest(error: Error) -> Error {
    match error
        .downcast_ref::<ParseError>()
        .is_some_and(sheet::would_serve)
    {
        true => {
            anyhow!("{error:#}. For fractions, signs and columns of text, use `downset pareto`")
        }
        false => error,
    }
}
