//! Masks and ranks of NumPy matrices, read in place.

use downset_pareto::{Direction, Error, Points, Repeats, Value};
use numpy::prelude::*;
use numpy::{Element, PyArray1, PyArray2};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;

/// Evaluates `$body` with `$array` cast to a matrix of its own type.
macro_rules! with_matrix {
    ($array:ident => $body:expr) => {
        with_matrix!($array => $body; f64 i64 f32 i32 u64 u32 i16 u16 i8 u8)
    };
    ($array:ident => $body:expr; $($type:ty)*) => {
        $(if let Ok($array) = $array.cast::<PyArray2<$type>>() {
            $body
        } else)* {
            Err(PyTypeError::new_err("expected a matrix of floats or integers"))
        }
    };
}

#[pyfunction]
pub fn nondominated<'py>(
    array: &Bound<'py, PyAny>,
    maximise: &[u8],
    keep_weakly: bool,
) -> PyResult<Bound<'py, PyArray1<bool>>> {
    let repeats = if keep_weakly {
        Repeats::All
    } else {
        Repeats::First
    };
    let mask = with_matrix!(array => detached(array, maximise, |p| p.nondominated(repeats)))?;
    Ok(mask.into_pyarray(array.py()))
}

#[pyfunction]
pub fn ranks<'py>(
    array: &Bound<'py, PyAny>,
    maximise: &[u8],
) -> PyResult<Bound<'py, PyArray1<i32>>> {
    let ranks = with_matrix!(array => detached(array, maximise, |points| points.ranks()))?;
    if i32::try_from(ranks.len()).is_err() {
        return Err(PyValueError::new_err("ranks are int32: too many rows"));
    }
    let ranks: Vec<_> = ranks.into_iter().map(u32::cast_signed).collect();
    Ok(ranks.into_pyarray(array.py()))
}

/// The direction for each flag, which is 0 to minimise.
pub fn directions(maximise: &[u8]) -> Vec<Direction> {
    let direction = |&flag: &u8| match flag {
        0 => Direction::Minimise,
        _ => Direction::Maximise,
    };
    maximise.iter().map(direction).collect()
}

/// Runs `work` on a contiguous matrix while other threads run. `maximise` has a flag for each column.
fn detached<T: Value + Element, R: Send>(
    array: &Bound<'_, PyArray2<T>>,
    maximise: &[u8],
    work: impl FnOnce(Points<'_, T>) -> Result<R, Error> + Send,
) -> PyResult<R> {
    let directions = directions(maximise);
    let borrowed = array.try_readonly()?;
    let points = match array.is_c_contiguous() {
        true => Points::by_rows(borrowed.as_slice()?, &directions),
        false => Points::by_columns(borrowed.as_slice()?, &directions),
    };
    let result = array.py().detach(move || work(points));
    result.map_err(|error| PyValueError::new_err(error.to_string()))
}
