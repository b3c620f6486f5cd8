//! Animated models.

use pyo3::prelude::*;

use crate::errors::OrRaise;
use crate::scene::{Opening, Scene};
use crate::workers::work;

#[pyclass(frozen)]
pub(crate) struct Motion(frusta::Motion);

#[pymethods]
impl Motion {
    #[new]
    fn new(py: Python<'_>, opening: Opening, animation: Option<&str>) -> PyResult<Self> {
        work(py, |_| opening.loader().load_motion([opening.input()], animation)).map(Self)
    }

    fn rest(&self) -> Scene {
        Scene::of(self.0.rest().clone())
    }

    fn duration(&self) -> f64 {
        self.0.duration()
    }

    fn frame_count(&self, py: Python<'_>, fps: f64) -> PyResult<usize> {
        self.0.frame_count(fps).or_raise(py)
    }

    fn at(&self, py: Python<'_>, seconds: f64) -> PyResult<Scene> {
        work(py, |_| self.0.at(seconds)).map(Scene::of)
    }
}
