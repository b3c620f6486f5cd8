//! Between NumPy's arrays and the library's types.

use frusta::glam::DMat4;
use frusta::{Error, ErrorKind, Picture};
use numpy::ndarray::Dimension;
use numpy::{Element, PyReadonlyArray, PyReadonlyArray2, PyReadonlyArray3, PyUntypedArrayMethods};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::errors::{OrRaise, usage};

/// A matrix by rows.
pub(crate) type Rows = [[f64; 4]; 4];

pub(crate) fn rows_of_matrix(matrix: DMat4) -> Rows {
    matrix.transpose().to_cols_array_2d()
}

/// `as_slice` alone would also take an array that is stored by columns, and so transpose it.
fn by_rows<'a, T: Element, D: Dimension>(array: &'a PyReadonlyArray<'_, T, D>) -> PyResult<&'a [T]> {
    match array.is_c_contiguous() {
        true => Ok(array.as_slice()?),
        false => Err(usage("an array must be C-contiguous".to_owned())).or_raise(array.py()),
    }
}

pub(crate) fn matrix(array: &PyReadonlyArray2<'_, f64>) -> PyResult<DMat4> {
    let numbers = by_rows(array)?.try_into()?;
    Ok(DMat4::from_cols_array(numbers).transpose())
}

/// Its rows, which have `N` numbers. No array has none.
pub(crate) fn rows<'a, T: Element, const N: usize>(
    array: Option<&'a PyReadonlyArray2<'_, T>>,
) -> PyResult<&'a [[T; N]]> {
    Ok(array.map_or(Ok(&[][..]), by_rows)?.as_chunks().0)
}

/// From one to four channels: grey, grey and alpha, RGB or RGBA.
pub(crate) fn picture(array: &PyReadonlyArray3<'_, u8>) -> PyResult<Picture> {
    let (bytes, &[height, width, channels]) = (by_rows(array)?, array.shape().try_into()?);
    let lacking = |()| Error::new(ErrorKind::Limit, "there is not enough memory for the picture");
    let mut rgba = bytemuck::try_zeroed_vec(4 * width * height).map_err(lacking).or_raise(array.py())?;
    let pixels = rgba.as_chunks_mut::<4>().0.iter_mut();
    match channels {
        1 => pixels.zip(bytes).for_each(|(pixel, &grey)| *pixel = [grey, grey, grey, 255]),
        2 => pixels
            .zip(bytes.as_chunks().0)
            .for_each(|(pixel, &[grey, alpha])| *pixel = [grey, grey, grey, alpha]),
        3 => pixels
            .zip(bytes.as_chunks().0)
            .for_each(|(pixel, &[red, green, blue])| *pixel = [red, green, blue, 255]),
        _ => pixels.zip(bytes.as_chunks().0).for_each(|(pixel, whole)| *pixel = *whole),
    }
    Picture::from_rgba(width.try_into()?, height.try_into()?, rgba).or_raise(array.py())
}

/// A lack of memory is an error here, where `PyBytes::new` would panic.
pub(crate) fn to_python_bytes<'py>(py: Python<'py>, bytes: &[u8]) -> PyResult<Bound<'py, PyBytes>> {
    PyBytes::new_with(py, bytes.len(), |room| {
        room.copy_from_slice(bytes);
        Ok(())
    })
}
