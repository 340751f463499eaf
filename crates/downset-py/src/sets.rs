//! The class inside Python's `Downset` and `Upset`.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use numpy::prelude::*;
use numpy::{PyArray1, PyArray2};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::store::{Closed, Rows, Store};
use crate::vectors::{self, check_dim};

/// A query works on a snapshot while other threads run; a change meanwhile copies the set. A change
/// holds the interpreter, so it is atomic, as that of a `set` is. No Python runs under the lock.
#[pyclass(frozen, module = "downset._native")]
pub struct Antichain {
    closed: Closed,
    /// `None` for an empty set whose dimension is not known yet.
    store: Mutex<Option<Arc<Store>>>,
}

impl Antichain {
    fn of(closed: Closed, store: Option<Arc<Store>>) -> Self {
        let store = Mutex::new(store);
        Self { closed, store }
    }

    fn lock(&self) -> MutexGuard<'_, Option<Arc<Store>>> {
        self.store.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn snapshot(&self) -> Option<Arc<Store>> {
        self.lock().clone()
    }

    fn empty(&self, dim: usize) -> Arc<Store> {
        let (len, coords) = (0, Vec::new());
        Arc::new(Store::new(self.closed, &Rows { dim, len, coords }))
    }

    /// The set, which must have dimension `dim` if it has one.
    fn snapshot_in(&self, dim: usize) -> PyResult<Arc<Store>> {
        let store = self.snapshot().unwrap_or_else(|| self.empty(dim));
        check_dim(store.dim(), dim).map(|()| store)
    }

    fn change(&self, dim: usize, change: impl FnOnce(&mut Store) -> bool) -> PyResult<bool> {
        let mut guard = self.lock();
        let store = guard.get_or_insert_with(|| self.empty(dim));
        check_dim(store.dim(), dim)?;
        Ok(change(Arc::make_mut(store)))
    }

    /// `other` as an operand, or `None` if neither set has a dimension.
    fn operand(&self, other: &Self) -> Option<Arc<Store>> {
        other
            .snapshot()
            .or_else(|| self.dim().map(|dim| self.empty(dim)))
    }
}

#[pymethods]
impl Antichain {
    #[new]
    fn new(vectors: &Bound<'_, PyAny>, dim: Option<u64>, upward: bool) -> PyResult<Self> {
        let closed = if upward {
            Closed::Upward
        } else {
            Closed::Downward
        };
        let rows = vectors::rows(vectors, dim.map(|dim| dim.try_into().unwrap_or(usize::MAX)))?;
        let store = vectors
            .py()
            .detach(|| rows.map(|rows| Arc::new(Store::new(closed, &rows))));
        Ok(Self::of(closed, store))
    }

    fn dim(&self) -> Option<usize> {
        self.lock().as_ref().map(|store| store.dim())
    }

    fn __len__(&self) -> usize {
        self.lock().as_ref().map_or(0, |store| store.len())
    }

    fn copy(&self) -> Self {
        Self::of(self.closed, self.snapshot())
    }

    fn elements<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray2<u64>>> {
        let rows = self.snapshot().unwrap_or_else(|| self.empty(0)).elements();
        rows.coords.into_pyarray(py).reshape([rows.len, rows.dim])
    }

    fn contains(&self, vector: &Bound<'_, PyAny>) -> PyResult<bool> {
        let vector = vectors::vector(vector)?;
        Ok(self.snapshot_in(vector.len())?.contains(&vector))
    }

    fn contains_each<'py>(
        &self,
        queries: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyArray1<bool>>> {
        let mut answers = Vec::new();
        if let Some(rows) = vectors::rows(queries, self.dim())? {
            let store = self.snapshot_in(rows.dim)?;
            answers = queries.py().detach(|| store.contains_each(&rows));
        }
        Ok(answers.into_pyarray(queries.py()))
    }

    fn is_subset(&self, py: Python<'_>, other: &Self) -> PyResult<bool> {
        let Some(other) = self.operand(other) else {
            return Ok(true);
        };
        let store = self.snapshot_in(other.dim())?;
        Ok(py.detach(|| store.is_subset(&other)))
    }

    fn add(&self, vector: &Bound<'_, PyAny>) -> PyResult<bool> {
        let vector = vectors::vector(vector)?;
        self.change(vector.len(), |store| store.insert(&vector))
    }

    /// `private` says that no other thread knows this set, so that they may run meanwhile.
    fn combine(&self, py: Python<'_>, other: &Self, union: bool, private: bool) -> PyResult<bool> {
        let Some(other) = self.operand(other) else {
            return Ok(false);
        };
        let combine = || {
            self.change(other.dim(), |store| match union {
                true => store.union_with(&other),
                false => store.intersect_with(&other),
            })
        };
        if private {
            py.detach(combine)
        } else {
            combine()
        }
    }

    fn complement(&self, py: Python<'_>) -> PyResult<Self> {
        let unknown = || PyValueError::new_err("the set has no dimension yet: pass `dim`");
        let store = self.snapshot().ok_or_else(unknown)?;
        let complement =
            py.detach(|| store.complement(|| Python::attach(|py| py.check_signals())))?;
        Ok(Self::of(complement.closed, Some(Arc::new(complement))))
    }
}
