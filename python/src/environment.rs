//! Light from all around.

use std::path::PathBuf;

use numpy::{PyReadonlyArray3, PyUntypedArrayMethods};
use pyo3::prelude::*;

use crate::workers::work;

#[pyclass(frozen)]
pub(crate) struct Environment(pub frusta::Environment);

#[pymethods]
impl Environment {
    #[staticmethod]
    fn from_bytes(py: Python<'_>, bytes: &[u8], name: PathBuf) -> PyResult<Self> {
        work(py, |_| frusta::Environment::from_bytes(bytes, name)).map(Self)
    }

    /// The array is contiguous, and has three channels.
    #[staticmethod]
    fn from_pixels(py: Python<'_>, pixels: PyReadonlyArray3<'_, f32>) -> PyResult<Self> {
        let [height, width] = [0, 1].map(|axis| u32::try_from(pixels.shape()[axis]).unwrap_or(u32::MAX));
        let pixels = pixels.as_slice()?.as_chunks().0;
        work(py, |_| frusta::Environment::from_pixels(width, height, pixels)).map(Self)
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings().iter().map(ToString::to_string).collect()
    }
}
