//! The class inside Python's `Archive`.

use std::sync::{Mutex, MutexGuard, PoisonError};

use downset_pareto::ParetoMap;
use numpy::prelude::*;
use numpy::{PyArray2, PyReadonlyArray2};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyList, PyTuple};
use pyo3::{PyTraverseError, PyVisit};

use crate::fronts::directions;
use crate::vectors::check_dim;

type Item = Py<PyAny>;
type Map = ParetoMap<f64, Item>;

/// Each call holds the interpreter, so it is atomic. Releasing an item can run its `__del__`, which
/// may use this front, so no item is released and no Python object is made under the lock.
#[pyclass(frozen, module = "downset._native")]
pub struct Front {
    /// A flag for each column, or one for all if the first point is to set the dimension.
    maximise: Vec<u8>,
    /// `None` until the dimension is known.
    map: Mutex<Option<Map>>,
}

impl Front {
    fn lock(&self) -> MutexGuard<'_, Option<Map>> {
        self.map.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Offers each point with its item, and tells which were taken. A point with a NaN is not.
    fn offer<'a>(
        &self,
        dim: usize,
        points: impl Iterator<Item = &'a [f64]>,
        items: impl IntoIterator<Item = Item>,
        mut taken: impl FnMut(bool),
    ) -> PyResult<()> {
        // It is declared before the guard, so it is dropped after it.
        let mut released = Vec::new();
        let mut guard = self.lock();
        let map = guard.get_or_insert_with(|| Map::new(&directions(&self.maximise.repeat(dim))));
        check_dim(map.dim(), dim)?;
        for (point, item) in points.zip(items) {
            let outcome = map.insert_with(point, item, |_, evicted| released.push(evicted));
            taken(outcome.is_ok());
            released.extend(outcome.err().map(|rejected| rejected.value));
        }
        Ok(())
    }
}

/// The values of a tuple or a list that holds floats, at least one, and no NaN.
fn plain_point(point: &Bound<'_, PyAny>) -> Option<Vec<f64>> {
    let float = |value: Bound<'_, PyAny>| {
        let value = value.cast::<PyFloat>().ok()?.value();
        (!value.is_nan()).then_some(value)
    };
    let values: Option<Vec<_>> = match point.cast::<PyTuple>() {
        Ok(tuple) => tuple.iter().map(float).collect(),
        Err(_) => point.cast::<PyList>().ok()?.iter().map(float).collect(),
    };
    values.filter(|values| !values.is_empty())
}

#[pymethods]
impl Front {
    #[new]
    fn new(maximise: &[u8], dim_is_known: bool) -> Self {
        let map = dim_is_known.then(|| Map::new(&directions(maximise)));
        Self {
            maximise: maximise.to_vec(),
            map: Mutex::new(map),
        }
    }

    fn dim(&self) -> Option<usize> {
        self.lock().as_ref().map(Map::dim)
    }

    fn __len__(&self) -> usize {
        self.lock().as_ref().map_or(0, Map::len)
    }

    /// Whether `point` is kept, or `None` if it is not plain and must be converted first.
    fn add(&self, point: &Bound<'_, PyAny>, item: Item) -> PyResult<Option<bool>> {
        let mut kept = None;
        if let Some(point) = plain_point(point) {
            let points = std::iter::once(&point[..]);
            self.offer(point.len(), points, [item], |taken| kept = Some(taken))?;
        }
        Ok(kept)
    }

    /// `points` is in C order, with at least one column.
    fn add_each(&self, points: PyReadonlyArray2<'_, f64>, items: Vec<Item>) -> PyResult<Vec<bool>> {
        let (dim, mut kept) = (points.shape()[1], Vec::new());
        let points = points.as_slice()?.chunks_exact(dim);
        self.offer(dim, points, items, |taken| kept.push(taken))?;
        Ok(kept)
    }

    /// `None` if no entry beats or equals `point`, and else whether one equals it.
    fn compare(&self, point: Vec<f64>) -> PyResult<Option<bool>> {
        let guard = self.lock();
        let Some(map) = guard.as_ref() else {
            return Ok(None);
        };
        check_dim(map.dim(), point.len())?;
        let dominator = map.dominator(&point);
        let dominator = dominator.map_err(|error| PyValueError::new_err(error.to_string()))?;
        let found = dominator.and_then(|id| map.point(id));
        Ok(found.map(|found| found == point[..]))
    }

    /// The points and the items, oldest first.
    fn entries<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyArray2<f64>>, Vec<Item>)> {
        let (mut dim, mut points, mut items) = (0, Vec::new(), Vec::new());
        if let Some(map) = self.lock().as_ref() {
            dim = map.dim();
            points.extend(map.points().flat_map(|point| point.iter()));
            items.extend(map.values().map(|item| item.clone_ref(py)));
        }
        Ok((points.into_pyarray(py).reshape([items.len(), dim])?, items))
    }

    fn clear(&self) {
        let empty = |map: &Map| Map::new(&Vec::from_iter(map.directions()));
        let released = (self.lock().as_mut()).map(|map| std::mem::replace(map, empty(map)));
        drop(released);
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        // The collector must not wait. Items that it does not see only live longer.
        let Ok(guard) = self.map.try_lock() else {
            return Ok(());
        };
        let mut items = guard.iter().flat_map(Map::values);
        items.try_for_each(|item| visit.call(item))
    }

    fn __clear__(&self) {
        self.clear();
    }
}
