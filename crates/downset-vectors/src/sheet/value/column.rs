//! The values of one column, which must have one unit and settle what `1,234` means.

use downset_common::scan::quote;

use super::decimal::{Decimal, Mark};
use super::{Unit, Value, duration, is_currency_sign};
use crate::Fault;
use crate::sheet::record::Cell;

/// What some numbers show for sure about the point (at 0) and the comma (at 1).
#[derive(Clone, Copy, Default)]
pub(in crate::sheet) struct Marks {
    decimal: [bool; 2],
    groups: [bool; 2],
}

impl Marks {
    fn note(&mut self, mark: Option<Mark>) {
        match mark {
            Some(Mark::Decimal(comma)) => self.decimal[usize::from(comma)] = true,
            Some(Mark::Groups(comma)) => {
                self.groups[usize::from(comma)] = true;
                self.decimal[usize::from(!comma)] = true;
            }
            Some(Mark::Doubtful(_)) | None => {}
        }
    }

    /// What all chosen columns show together.
    pub(in crate::sheet) fn of(columns: &[Column]) -> Self {
        let any = |test: &dyn Fn(&Self) -> bool| columns.iter().any(|column| test(&column.marks));
        Self {
            decimal: [0, 1].map(|mark| any(&|marks| marks.decimal[mark])),
            groups: [0, 1].map(|mark| any(&|marks| marks.groups[mark])),
        }
    }
}

#[derive(Default)]
pub(in crate::sheet) struct Column<'a> {
    numbers: Vec<Decimal>,
    marks: Marks,
    /// The first cell like `1.234` and the first like `1,234`, and all rows with such a cell.
    doubtful: [Option<(Cell<'a>, Vec<usize>)>; 2],
    /// Whether such a cell ends in a zero, or is an amount of money.
    looks_grouped: bool,
    /// Whether a cell holds a whole number of three digits.
    has_hundreds: bool,
    /// The first unit, and its cell.
    unit: Option<(Unit<'a>, Cell<'a>)>,
    /// The first cell with another unit.
    other_unit: Option<Cell<'a>>,
    /// Whether there is a duration of several parts, and whether there is anything but times.
    has_duration: bool,
    has_other: bool,
    /// The rows and cells of numbers with a unit of time.
    times: Vec<(usize, Cell<'a>)>,
}

impl<'a> Column<'a> {
    /// Adds the value in `cell`, and tells whether it holds one.
    pub(in crate::sheet) fn push(&mut self, cell: Cell<'a>) -> bool {
        let Some(Value { number, mark, unit }) = Value::parse(cell.text) else {
            return false;
        };
        let row = self.numbers.len();
        self.marks.note(mark);
        if let Some(Mark::Doubtful(comma)) = mark {
            let doubtful = &mut self.doubtful[usize::from(comma)];
            doubtful.get_or_insert((cell, Vec::new())).1.push(row);
            self.looks_grouped |= cell.text.ends_with('0') || cell.text.contains(is_currency_sign);
        } else if mark.is_none() && !self.has_hundreds {
            self.has_hundreds = cell.text.bytes().filter(u8::is_ascii_digit).count() == 3;
        }
        // Infinity is the same in every unit.
        if !number.is_infinite() {
            if self.unit.get_or_insert((unit, cell)).0 != unit {
                self.other_unit.get_or_insert(cell);
            }
            match unit {
                Unit::Duration => self.has_duration = true,
                Unit::Written("", name) if duration::unit(name).is_some() => {
                    self.times.push((row, cell));
                }
                _ => self.has_other = true,
            }
        }
        self.numbers.push(number);
        true
    }

    /// Learns the decimal mark from a cell of a row that is left out.
    pub(in crate::sheet) fn pass(&mut self, cell: &str) {
        self.marks
            .note(Value::parse(cell).and_then(|value| value.mark));
    }

    /// For each value, how many distinct ones are below it.
    ///
    /// `table` has the marks of all chosen columns. `usual` tells whether tables with this separator
    /// mostly have decimal commas, and `given` whether the user says that this one has.
    pub(in crate::sheet) fn places(
        mut self,
        name: &str,
        table: Marks,
        usual: bool,
        given: Option<bool>,
    ) -> Result<Vec<usize>, Fault> {
        if self.has_duration && !self.has_other {
            // A short duration has only one part: `950ms` beside `1m 3s`.
            for (row, cell) in self.times {
                let bad = || format!("{} in {name} is not a duration", quote(cell.text));
                let length = duration::parse(cell.text);
                let (length, _) = length.ok_or_else(|| Fault::new(cell.offset, bad()))?;
                self.numbers[row] = Decimal::of_integer(length);
            }
            return Ok(Decimal::places(&self.numbers));
        }
        if let (Some((_, first)), Some(other)) = (self.unit, self.other_unit) {
            let (first, text) = (quote(first.text), quote(other.text));
            let message = format!(
                "{text} in {name} has another unit than {first}: write the whole column in one"
            );
            return Err(Fault::new(other.offset, message));
        }
        for (mark, comma) in [(0, false), (1, true)] {
            let Some((cell, rows)) = &self.doubtful[mark] else {
                continue;
            };
            let other = 1 - mark;
            let as_thousands = || {
                let mut numbers = self.numbers.clone();
                rows.iter().for_each(|&row| numbers[row].times_thousand());
                numbers
            };
            // A program that prints `950` would print the fraction `1.200` as `1.2`.
            let is_usual = usual == comma && !(self.looks_grouped && self.has_hundreds);
            let groups = match (given, self.marks.decimal[mark], self.marks.decimal[other]) {
                (Some(given), ..) => given != comma,
                (_, false, true) => true,
                _ if table.groups[mark] && !table.decimal[mark] => true,
                _ if (is_usual || table.decimal[mark]) && !table.decimal[other] => false,
                _ if self.doubtful[other].is_none()
                    && Decimal::places(&as_thousands()) == Decimal::places(&self.numbers) =>
                {
                    false
                }
                _ => {
                    let message = format!(
                        "{} may have a thousands separator: name the decimal mark with \
                         `--decimal .` or `--decimal ,`",
                        quote(cell.text)
                    );
                    return Err(Fault::new(cell.offset, message));
                }
            };
            if groups {
                self.numbers = as_thousands();
            }
        }
        Ok(Decimal::places(&self.numbers))
    }
}
