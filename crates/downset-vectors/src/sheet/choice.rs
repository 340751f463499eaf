//! From the names and numbers that a user gave to columns.

use std::borrow::Cow;

use downset_common::scan::quote;

use super::Options;
use super::reading::Reading;
use super::record::Cut;
use crate::Fault;

/// The most columns that a message lists.
const MAX_LISTED: usize = 200;

/// The columns of a table.
pub(super) struct Names<'a> {
    /// One for each column. All are empty without a header.
    pub(super) names: Vec<Cow<'a, str>>,
    /// Where messages about the columns point.
    pub(super) offset: usize,
}

/// Whether `name` is in one of `lists`, and cannot be the number of one of `width` columns.
pub(super) fn is_asked(lists: &[&str], width: usize, name: &str) -> bool {
    let bare = name.trim_start_matches('#').trim_start();
    let is_position = || bare.parse().is_ok_and(|number: usize| number <= width);
    let asks = |list: &&str| {
        list.split(',')
            .chain([*list])
            .any(|asked| is_alike(asked, name))
    };
    lists.iter().any(asks) && !is_position()
}

pub(super) fn is_alike(asked: &str, name: &str) -> bool {
    fn plain(text: &str) -> impl Iterator<Item = char> {
        let words = text.trim_start_matches('#').split_whitespace();
        words.flat_map(|word| word.chars().flat_map(char::to_lowercase).chain([' ']))
    }
    !name.is_empty() && plain(asked).eq(plain(name))
}

/// The names in `lists` that are not among `names`.
pub(super) fn unknown<'l>(lists: &[&'l str], names: &[impl AsRef<str>]) -> Vec<&'l str> {
    let is_unknown = |asked: &&str| !names.iter().any(|name| is_alike(asked, name.as_ref()));
    let is_position = |asked: &str| asked.trim().parse::<usize>().is_ok();
    let lists = lists.iter().copied().filter(is_unknown);
    let asked = lists.flat_map(|list| list.split(',')).filter(is_unknown);
    asked.filter(|asked| !is_position(asked)).collect()
}

/// The columns that count.
#[derive(Default)]
pub(super) struct Choice {
    /// The index of each, and whether it is maximised.
    pub(super) columns: Vec<(usize, bool)>,
    /// The columns that were left out of the default choice because they seemed empty.
    pub(super) padding: Vec<usize>,
    pub(super) warnings: Vec<Fault>,
}

impl Choice {
    pub(super) fn new(reading: &Reading, options: &Options) -> Result<Self, Fault> {
        if options.min.is_empty() && options.max.is_empty() {
            return Ok(Self::by_default(reading));
        }
        let (names, mut choice) = (&reading.names, Self::default());
        let mut maximised = vec![None; names.names.len()];
        for (lists, direction) in [(options.min, false), (options.max, true)] {
            for list in lists {
                for column in names.resolve(list, &mut choice.warnings)? {
                    if maximised[column].replace(direction) == Some(!direction) {
                        let column = names.describe(column);
                        let message = format!("{column} cannot be both minimised and maximised");
                        return Err(Fault::new(names.offset, message));
                    }
                }
            }
        }
        let chosen = |(column, maximised): (usize, Option<bool>)| Some((column, maximised?));
        choice.columns = Vec::from_iter(maximised.into_iter().enumerate().filter_map(chosen));
        Ok(choice)
    }

    /// All columns but row names and empty ones without a name.
    fn by_default(reading: &Reading) -> Self {
        let (names, sample, top) = (&reading.names.names, &reading.sample, &reading.top);
        let is_void = |&column: &usize| {
            names[column].is_empty() && reading.rows().all(|row| row.cell(column).is_empty())
        };
        let (mut padding, mut columns): (Vec<_>, Vec<_>) = (0..names.len()).partition(is_void);
        let mut doubt = None;
        match (reading.header(), &columns[..]) {
            (_, []) => columns = std::mem::take(&mut padding),
            (Some(_), _) if top.named_rows > 0 => columns.retain(|&c| c >= top.named_rows),
            (Some(header), &[first, _, ..]) if names[first].is_empty() => {
                columns.remove(0);
                let plain = sample.is_numeric(0) && !header.text.starts_with([' ', '"']);
                doubt = (top.short && plain).then_some(
                    "the header is a name short, so the first column is left out as row numbers",
                );
            }
            (Some(_), _) => {}
            (None, &[first, ..]) => {
                // Without a header to show it, a gap between numbers is no mere padding.
                columns = (first..=columns[columns.len() - 1]).collect();
                padding.retain(|column| !columns.contains(column));
                let titled = sample.records[..top.data].last().is_some_and(|above| {
                    above.cells.len() == 1 && !above.hashed && !above.text.contains(' ')
                });
                doubt = (titled && matches!(sample.cut, Cut::Sign(b',')) && names.len() == 2).then_some(
                    "these are read as two columns under a title, not as decimal commas under a name",
                );
            }
        }
        Self {
            columns: columns.into_iter().map(|column| (column, false)).collect(),
            padding,
            warnings: Vec::from_iter(doubt.map(|doubt| Fault::new(reading.names.offset, doubt))),
        }
    }
}

impl Names<'_> {
    /// The columns in `list`, which is one name, or names and numbers between commas.
    fn resolve(&self, list: &str, warnings: &mut Vec<Fault>) -> Result<Vec<usize>, Fault> {
        match self.names.iter().any(|name| is_alike(list, name)) {
            true => Ok(vec![self.find(list.trim(), warnings)?]),
            false => list
                .split(',')
                .map(|asked| self.find(asked.trim(), warnings))
                .collect(),
        }
    }

    fn find(&self, asked: &str, warnings: &mut Vec<Fault>) -> Result<usize, Fault> {
        let named = |test: &dyn Fn(&str) -> bool| -> Vec<usize> {
            (0..self.names.len())
                .filter(|&column| test(&self.names[column]))
                .collect()
        };
        let mut found = named(&|name| name == asked && !name.is_empty());
        if found.is_empty() {
            found = named(&|name| is_alike(asked, name));
        }
        let position = asked
            .parse()
            .ok()
            .filter(|n| (1..=self.names.len()).contains(n));
        let fault = |message: String| Fault::new(self.offset, message);
        let asked = quote(asked);
        match (&found[..], position.map(|n: usize| n - 1)) {
            (&[column], position) => {
                if position.is_some_and(|position| position != column) {
                    let number = column + 1;
                    let message =
                        format!("{asked} is taken as the name of column {number}, not as a number");
                    warnings.push(fault(message));
                }
                Ok(column)
            }
            (_, Some(position)) => Ok(position),
            ([], None) => Err(fault(format!(
                "there is no column {asked}: {}",
                self.listing()
            ))),
            ([first, second, ..], None) => Err(fault(format!(
                "columns {} and {} are both called {asked}: choose one by its number",
                first + 1,
                second + 1
            ))),
        }
    }

    fn listing(&self) -> String {
        if self.names.iter().all(|name| name.is_empty()) {
            return match self.names.len() {
                0 => "the table is empty".into(),
                width => format!("the table has no header, and its columns are 1 to {width}"),
            };
        }
        let entry = |(column, name): (usize, &Cow<str>)| match &**name {
            "" => format!("{} (no name)", column + 1),
            name => format!("{} {}", column + 1, quote(name)),
        };
        let mut entries: Vec<_> = self
            .names
            .iter()
            .enumerate()
            .take(MAX_LISTED)
            .map(entry)
            .collect();
        if self.names.len() > MAX_LISTED {
            entries.push(format!("and {} more", self.names.len() - MAX_LISTED));
        }
        format!("the columns are {}", entries.join(", "))
    }

    /// What messages call a column.
    pub(super) fn describe(&self, column: usize) -> String {
        match &*self.names[column] {
            "" => format!("column {}", column + 1),
            name => format!("column {}", quote(name)),
        }
    }
}
