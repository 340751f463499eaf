//! From the names and numbers that a user gave to columns.

use std::borrow::Cow;

use downset_common::scan::quote;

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

fn is_alike(asked: &str, name: &str) -> bool {
    let plain = |text: &str| -> Vec<String> {
        let words = text.trim_start_matches('#').split_whitespace();
        words.map(str::to_lowercase).collect()
    };
    !name.is_empty() && plain(asked) == plain(name)
}

impl Names<'_> {
    /// The columns in `list`, which is one name, or names and numbers between commas.
    pub(super) fn resolve(
        &self,
        list: &str,
        warnings: &mut Vec<Fault>,
    ) -> Result<Vec<usize>, Fault> {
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
