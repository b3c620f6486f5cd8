//! Arrays to files that are not plain pictures.

use std::path::PathBuf;

use frusta::{Animation, Error, ErrorKind, Frame, MapFormat, Picture};
use numpy::{PyReadonlyArray3, PyUntypedArrayMethods};
use pyo3::prelude::*;

use crate::arrays::picture;
use crate::errors::OrRaise;
use crate::workers::work;

/// The array is (H, W, 4).
#[pyfunction]
pub(crate) fn save_linear(py: Python<'_>, pixels: PyReadonlyArray3<'_, f32>, path: PathBuf) -> PyResult<()> {
    let values = pixels.as_slice()?.as_chunks().0;
    let mut frame = Frame::default();
    frame.height = pixels.shape()[0].try_into()?;
    frame.width = pixels.shape()[1].try_into()?;
    let lacking = |_| Error::new(ErrorKind::Limit, "there is not enough memory for the picture");
    frame.linear.try_reserve_exact(values.len()).map_err(lacking).or_raise(py)?;
    frame.linear.extend_from_slice(values);
    work(py, |_| frame.save(path, MapFormat::LinearExr))
}

#[pyfunction]
pub(crate) fn save_animation(
    py: Python<'_>,
    frames: Vec<PyReadonlyArray3<'_, u8>>,
    fps: f64,
    path: PathBuf,
) -> PyResult<()> {
    let pictures: Vec<Picture> = frames.iter().map(picture).collect::<PyResult<_>>()?;
    work(py, |_| Animation::new(pictures.len()).fps(fps).save(path, |frame| Ok(pictures[frame].clone())))
}
