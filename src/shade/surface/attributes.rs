//! Finding the corners of a batch's primitives, and their attributes there.

use super::batch::{Batch, PerPacket};
use super::table::{Row, Table, fill};
use crate::scene::{Attribute, Geometry};
use crate::simd::*;

/// For each vector of a batch's ids, the indices at the primitives' three corners.
pub(super) type Corners<S> = PerPacket<[Ints<S>; 3]>;

/// Looks the batch's triangles up in a list of indices.
pub(super) fn corners_of_triangles<S: Simd>(batch: &Batch<S>, list: &[[u32; 3]], corners: &mut Corners<S>) {
    kernel!(batch.simd, {
        for &ids in batch.ids {
            corners.push(gather_triangles(list, Ints::new(batch.simd, ids)));
        }
    });
}

pub(super) fn corners_of_strokes<S: Simd>(batch: &Batch<S>, mesh: &Geometry, corners: &mut Corners<S>) {
    for ids in batch.ids {
        let mut indices = [[0; LANES]; 3];
        for (lane, &id) in ids.iter().enumerate() {
            let ends = mesh.corners(id as u32);
            each!(k < 3 => indices[k][lane] = ends[k] as i32);
        }
        corners.push(each!(k < 3 => Ints::new(batch.simd, indices[k])));
    }
}

/// [`fill`] for an attribute of `N` numbers, given the corners' indices into the positions.
pub(super) fn tabulate<S: Simd, T: bytemuck::Pod, const N: usize>(
    batch: &Batch<S>,
    attribute: &Attribute<T>,
    position_corners: &[[Ints<S>; 3]],
    rows: &mut [Row],
) {
    let values = bytemuck::cast_slice::<T, f32>(&attribute.values).as_chunks::<N>().0;
    if attribute.corners.is_empty() {
        return fill(batch.simd, values, position_corners, rows);
    }
    let corners = &mut Corners::new();
    corners_of_triangles(batch, &attribute.corners, corners);
    fill(batch.simd, values, corners, rows);
}

/// A set that the mesh lacks reads as zero.
pub(super) fn tabulate_tex_coords<S: Simd>(
    batch: &Batch<S>,
    set: usize,
    corners: &[[Ints<S>; 3]],
    table: &mut Table,
) {
    let (attribute, rows) = (&batch.mesh.uvs[set], &mut table.uvs[set]);
    if !attribute.values.is_empty() {
        return tabulate::<S, _, 2>(batch, attribute, corners, rows);
    }
    for vector in 0..corners.len() {
        rows.iter_mut().for_each(|row| row.set(vector, [Floats::splat(batch.simd, 0.0); 3]));
    }
}
