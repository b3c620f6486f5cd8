//! What the stand-in for pyrender cannot do quickly in NumPy, or not to the same bits everywhere.

use frusta::glam::Vec3;
use numpy::{PyReadonlyArray1, PyReadonlyArray2, PyReadwriteArray1, PyReadwriteArray2};
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::arrays::rows;
use crate::errors::usage;
use crate::workers::work;

const FACES_A_TASK: usize = 2048;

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
        if let Some(index) =
            faces.as_flattened().iter().max().filter(|&&index| index as usize >= vertices.len())
        {
            return Err(usage(format!(
                "the index {index} is out of range: there are {} vertices",
                vertices.len()
            )));
        }
        let shares: Vec<[Vec3; 3]> = faces
            .par_iter()
            .with_min_len(FACES_A_TASK)
            .map(|face| corner_shares(face.map(|index| vertices[index as usize].into())))
            .collect();
        // In the faces' order, so that the threads change no bit.
        for (&index, &share) in faces.as_flattened().iter().zip(shares.as_flattened()) {
            normals[index as usize] += share;
        }
        normals.iter_mut().for_each(|normal| *normal = normal.normalize_or_zero());
        Ok(())
    })
}

/// The face's normal, times its angle at each corner.
fn corner_shares([a, b, c]: [Vec3; 3]) -> [Vec3; 3] {
    let edges = [b - a, c - b, a - c].map(Vec3::normalize_or_zero);
    let normal = edges[0].cross(edges[1]).normalize_or_zero();
    [0, 1, 2].map(|k| normal * arc_cosine(-edges[k].dot(edges[(k + 2) % 3])))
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
    fill(pixels, nodes, |node| labels.get((node + 1) as usize).copied().unwrap_or_default());
    Ok(())
}

/// From RGBA to RGB.
#[pyfunction]
pub(crate) fn drop_alpha(rgba: PyReadonlyArray1<'_, u8>, mut rgb: PyReadwriteArray1<'_, u8>) -> PyResult<()> {
    fill(rgb.as_slice_mut()?, rgba.as_slice()?.as_chunks().0, |color| color);
    Ok(())
}

/// `pixels` has three or four bytes for each source.
fn fill<T: Copy>(pixels: &mut [u8], sources: &[T], color_of: impl Fn(T) -> [u8; 4]) {
    if pixels.len() == 4 * sources.len() {
        return pixels
            .as_chunks_mut()
            .0
            .iter_mut()
            .zip(sources)
            .for_each(|(pixel, &source)| *pixel = color_of(source));
    }
    // Four pixels fill whole words, which are much quicker to store than bytes.
    let ((fours, last_pixels), (sources, last_sources)) =
        (pixels.as_chunks_mut::<12>(), sources.as_chunks::<4>());
    for (four, sources) in fours.iter_mut().zip(sources) {
        let [a, b, c, d] = sources.map(|source| u64::from(u32::from_le_bytes(color_of(source)) & 0xff_ffff));
        four[..8].copy_from_slice(&(a | b << 24 | c << 48).to_le_bytes());
        four[8..].copy_from_slice(&((c >> 16 | d << 8) as u32).to_le_bytes());
    }
    for (pixel, &source) in last_pixels.chunks_exact_mut(3).zip(last_sources) {
        pixel.copy_from_slice(&color_of(source)[..3]);
    }
}
