//! What the stand-in for pyrender cannot do quickly in NumPy, or not to the same bits everywhere.

use frusta::glam::Vec3;
use numpy::{PyReadonlyArray1, PyReadonlyArray2, PyReadwriteArray1, PyReadwriteArray2};
use pyo3::prelude::*;

use crate::arrays::rows;
use crate::errors::usage;
use crate::workers::work;

/// Each vertex gets the mean of its own faces' normals, weighted by their angles there, as trimesh does.
/// `normals` starts as zeros.
#[pyfunction]
pub(crate) fn smooth_normals(
    py: Python<'_>,
    vertices: PyReadonlyArray2<'_, f32>,
    faces: PyReadonlyArray2<'_, u32>,
    mut normals: PyReadwriteArray2<'_, f32>,
) -> PyResult<()> {
    let (vertices, faces): (&[[f32; 3]], &[[u32; 3]]) = (rows(Some(&vertices))?, rows(Some(&faces))?);
    let normals: &mut [Vec3] = bytemuck::cast_slice_mut(normals.as_slice_mut()?);
    work(py, |_| {
        for face in faces {
            let [Some(&a), Some(&b), Some(&c)] = face.map(|index| vertices.get(index as usize)) else {
                return Err(usage(format!(
                    "the face {face:?} is out of range: there are {} vertices",
                    vertices.len()
                )));
            };
            let [a, b, c] = [a, b, c].map(Vec3::from);
            let edges = [b - a, c - b, a - c].map(Vec3::normalize_or_zero);
            let normal = edges[0].cross(edges[1]).normalize_or_zero();
            for (k, &index) in face.iter().enumerate() {
                normals[index as usize] += normal * arc_cosine(-edges[k].dot(edges[(k + 2) % 3]));
            }
        }
        normals.iter_mut().for_each(|normal| *normal = normal.normalize_or_zero());
        Ok(())
    })
}

/// Within 0.0001, by Abramowitz and Stegun's formula 4.4.45.
fn arc_cosine(cosine: f32) -> f32 {
    let x = cosine.abs().min(1.0);
    let angle = (1.0 - x).sqrt() * (1.570_728_8 + x * (-0.212_114_4 + x * (0.074_261 - x * 0.018_729_3)));
    if cosine < 0.0 { std::f32::consts::PI - angle } else { angle }
}

/// Gives each pixel the first three or four bytes of its node's label. The background's is the first.
#[pyfunction]
pub(crate) fn paint(
    nodes: PyReadonlyArray1<'_, i32>,
    labels: Vec<[u8; 4]>,
    mut pixels: PyReadwriteArray1<'_, u8>,
) -> PyResult<()> {
    let (nodes, pixels) = (nodes.as_slice()?, pixels.as_slice_mut()?);
    let colors = nodes.iter().map(|&node| labels.get((node + 1) as usize).copied().unwrap_or_default());
    fill(pixels, colors);
    Ok(())
}

/// From RGBA to RGB.
#[pyfunction]
pub(crate) fn drop_alpha(rgba: PyReadonlyArray1<'_, u8>, mut rgb: PyReadwriteArray1<'_, u8>) -> PyResult<()> {
    fill(rgb.as_slice_mut()?, rgba.as_slice()?.as_chunks().0.iter().copied());
    Ok(())
}

fn fill(pixels: &mut [u8], colors: impl ExactSizeIterator<Item = [u8; 4]>) {
    if pixels.len() == 4 * colors.len() {
        pixels.as_chunks_mut().0.iter_mut().zip(colors).for_each(|(pixel, color)| *pixel = color);
    } else {
        pixels
            .as_chunks_mut()
            .0
            .iter_mut()
            .zip(colors)
            .for_each(|(pixel, [red, green, blue, _])| *pixel = [red, green, blue]);
    }
}
