//! Python objects as vectors of natural numbers.

use numpy::PyArray2;
use numpy::prelude::*;
use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyFrozenSet, PySet, PyString};

use crate::store::{OMEGA, Rows};

/// Keeps an endless iterator, or a mistaken `dim`, from taking all memory.
const MAX_DIM: usize = 1 << 24;

pub fn check_dim(expected: usize, found: usize) -> PyResult<()> {
    if found > MAX_DIM {
        return Err(PyValueError::new_err(format!(
            "the dimension is at most {MAX_DIM}"
        )));
    }
    if found != expected {
        return Err(PyValueError::new_err(format!(
            "expected dimension {expected}, found {found}"
        )));
    }
    Ok(())
}

pub fn vector(object: &Bound<'_, PyAny>) -> PyResult<Vec<u64>> {
    let mut coords = Vec::new();
    append(object, &mut coords)?;
    Ok(coords)
}

/// A `uint64` matrix, or any iterable of vectors. `None` if neither it nor `dim` has a dimension.
pub fn rows(object: &Bound<'_, PyAny>, mut dim: Option<usize>) -> PyResult<Option<Rows>> {
    let (mut len, mut coords) = (0, Vec::new());
    if let Ok(matrix) = object.cast::<PyArray2<u64>>()
        && matrix.is_c_contiguous()
    {
        check_dim(*dim.get_or_insert(matrix.shape()[1]), matrix.shape()[1])?;
        (len, coords) = (
            matrix.shape()[0],
            matrix.try_readonly()?.as_slice()?.to_vec(),
        );
    } else {
        for vector in object.try_iter()? {
            let found = append(&vector?, &mut coords)?;
            check_dim(*dim.get_or_insert(found), found)?;
            len += 1;
        }
    }
    dim.map(|dim| check_dim(dim, dim).map(|()| Rows { dim, len, coords }))
        .transpose()
}

/// Returns the dimension of the vector.
fn append(vector: &Bound<'_, PyAny>, coords: &mut Vec<u64>) -> PyResult<usize> {
    let misleading = vector.is_instance_of::<PyString>()
        || vector.is_instance_of::<PyDict>()
        || vector.is_instance_of::<PySet>()
        || vector.is_instance_of::<PyFrozenSet>();
    let (false, Ok(items)) = (misleading, vector.try_iter()) else {
        let name = vector.get_type().name()?;
        return Err(PyTypeError::new_err(format!(
            "a vector is a sequence of natural numbers, not {name}"
        )));
    };
    let start = coords.len();
    for item in items.take(MAX_DIM + 1) {
        coords.push(coordinate(&item?)?);
    }
    let dim = coords.len() - start;
    check_dim(dim, dim).map(|()| dim)
}

fn coordinate(item: &Bound<'_, PyAny>) -> PyResult<u64> {
    match item.extract::<u64>() {
        Ok(coordinate) => return Ok(coordinate),
        Err(error) if error.is_instance_of::<PyOverflowError>(item.py()) => {}
        // A whole float will do, and infinity for the largest coordinate.
        Err(_) => match item.extract::<f64>() {
            Ok(x) if (x == f64::INFINITY || x.fract() == 0.0) && item.eq(x)? => {
                if x == f64::INFINITY {
                    return Ok(OMEGA);
                } else if (0.0..OMEGA as f64).contains(&x) {
                    return Ok(x as u64);
                }
            }
            Err(error) if error.is_instance_of::<PyTypeError>(item.py()) => {
                let name = item.get_type().name()?;
                return Err(PyTypeError::new_err(format!(
                    "a coordinate is a natural number, not {name}"
                )));
            }
            _ => {}
        },
    }
    let message = format!(
        "a coordinate is a whole number from 0 to 2**64 - 1, not {}",
        item.repr()?
    );
    Err(PyValueError::new_err(message))
}
