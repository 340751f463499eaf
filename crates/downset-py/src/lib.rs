//! `downset._native`. The Python modules beside it check and convert what users pass, and hold the
//! documentation.

mod archive;
mod fronts;
mod sets;
mod store;
mod vectors;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(fronts::nondominated, module)?)?;
    module.add_function(wrap_pyfunction!(fronts::ranks, module)?)?;
    module.add_class::<archive::Front>()?;
    module.add_class::<sets::Antichain>()
}
