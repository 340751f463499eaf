//! Fronts and ranks of a table of `double`.

use downset_pareto::{Direction, Points, Repeats};

use crate::args;
use crate::status::{Error, Result};

/// Writes what `answer` finds for each row of the table to `out`.
unsafe fn for_each_row<R: Copy>(
    values: *const f64,
    rows: usize,
    columns: usize,
    maximise: *const bool,
    out: *mut R,
    answer: impl FnOnce(Points<f64>) -> std::result::Result<Vec<R>, downset_pareto::Error>,
) -> Result {
    // SAFETY: The header asks for `rows` rows.
    let values = unsafe { args::table(values, rows, columns, "values") }?;
    // SAFETY: The header asks for room for `rows` answers.
    let out = unsafe { args::results(out, rows) }?;
    if columns == 0 && rows > 0 {
        return Err(Error::NoColumns);
    }
    // SAFETY: `maximise` is null, or has a flag for each column.
    let is_maximised = |column| !maximise.is_null() && unsafe { *maximise.add(column) };
    let direction = |column| match is_maximised(column) {
        true => Direction::Maximise,
        false => Direction::Minimise,
    };
    let directions: Vec<_> = (0..columns).map(direction).collect();
    let answers = answer(Points::by_rows(values, &directions)).map_err(Error::Table)?;
    out.write_copy_of_slice(&answers);
    Ok(())
}

unsafe fn front(
    values: *const f64,
    rows: usize,
    columns: usize,
    maximise: *const bool,
    keep_repeats: bool,
    out: *mut bool,
) -> Result {
    let answer = |points: Points<f64>| match keep_repeats {
        true => points.nondominated(Repeats::All),
        false => points.nondominated(Repeats::First),
    };
    // SAFETY: The arguments are as the header asks.
    unsafe { for_each_row(values, rows, columns, maximise, out, answer) }
}

unsafe fn rank(
    values: *const f64,
    rows: usize,
    columns: usize,
    maximise: *const bool,
    out: *mut u32,
) -> Result {
    // SAFETY: The arguments are as the header asks.
    unsafe { for_each_row(values, rows, columns, maximise, out, |all| all.ranks()) }
}

crate::export! {
    "downset";
    nondominated(
        values: *const f64, rows: usize, columns: usize, maximise: *const bool, keep_repeats: bool,
        out: *mut bool,
    ) = front;
    ranks(values: *const f64, rows: usize, columns: usize, maximise: *const bool, out: *mut u32)
        = rank;
}
