//! Pictures from files, to draw over.

use std::path::PathBuf;
use std::sync::Arc;

use frusta::Picture;
use pyo3::prelude::*;

use crate::workers::work;

#[pyclass(frozen)]
pub(crate) struct Backing {
    pub picture: Arc<Picture>,
    path: PathBuf,
}

#[pymethods]
impl Backing {
    #[new]
    fn new(py: Python<'_>, path: PathBuf, is_upright: bool) -> PyResult<Self> {
        let picture =
            work(py, |_| if is_upright { Picture::open_upright(&path) } else { Picture::open(&path) })?;
        Ok(Self { picture: Arc::new(picture), path })
    }

    fn size(&self) -> (u32, u32) {
        (self.picture.width(), self.picture.height())
    }

    fn resized(&self, py: Python<'_>, width: u32, height: u32) -> PyResult<Self> {
        let resize = || {
            Picture::clone(&self.picture).resized(width, height).map_err(|error| error.in_file(&self.path))
        };
        let picture = if self.size() == (width, height) {
            self.picture.clone()
        } else {
            Arc::new(work(py, |_| resize())?)
        };
        Ok(Self { picture, path: self.path.clone() })
    }
}
