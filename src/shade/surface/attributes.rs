//! Finding the corners of a batch's primitives, and interpolating their texture coordinates.

use glam::{Affine2, Vec2};

use super::barycentrics::{Barycentrics, Slopes};
use super::batch::{Batch, PerPacket, by_sharing};
use super::table::Table;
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

/// [`Table::fill`] for an attribute of `N` numbers, given the corners' indices into the positions.
pub(super) fn tabulate<S: Simd, T: bytemuck::Pod, const N: usize>(
    batch: &Batch<S>,
    attribute: &Attribute<T>,
    position_corners: &[[Ints<S>; 3]],
    table: &mut Table,
) {
    let values = bytemuck::cast_slice::<T, f32>(&attribute.values).as_chunks::<N>().0;
    if attribute.corners.is_empty() {
        return table.fill(batch.simd, values, position_corners);
    }
    let corners = &mut Corners::new();
    corners_of_triangles(batch, &attribute.corners, corners);
    table.fill(batch.simd, values, corners);
}

#[derive(Clone, Copy)]
pub(crate) struct TexCoords<S: Simd> {
    pub uv: [Floats<S>; 2],
    pub slopes: Slopes<S>,
}

/// An attribute that the mesh lacks reads as zero.
pub(super) fn interpolate_tex_coords<S: Simd>(
    batch: &Batch<S>,
    attribute: &Attribute<Vec2>,
    position_corners: &[[Ints<S>; 3]],
    (barycentrics, slopes): (&[Barycentrics<S>], &[Slopes<S>]),
    table: &mut Table,
    tex_coords: &mut PerPacket<TexCoords<S>>,
) {
    if attribute.values.is_empty() {
        let zeros = [Floats::splat(batch.simd, 0.0); 2];
        let at_origin = TexCoords { uv: zeros, slopes: Slopes { across: zeros, down: zeros } };
        return batch.packets.iter().for_each(|_| tex_coords.push(at_origin));
    }
    tabulate::<S, _, 2>(batch, attribute, position_corners, table);
    kernel!(batch.simd, {
        by_sharing!(batch, {
            for ((fragments, at), slopes) in batch.packets.iter().zip(barycentrics).zip(slopes) {
                let [u, v] = each!(k < 2 => {
                    let row = table.rows[k].get(batch, fragments);
                    let across = madd(row[1], slopes.across[0], row[2] * slopes.across[1]);
                    let down = madd(row[1], slopes.down[0], row[2] * slopes.down[1]);
                    [at.blend(row), across, down]
                });
                tex_coords.push(TexCoords {
                    uv: [u[0], v[0]],
                    slopes: Slopes { across: [u[1], v[1]], down: [u[2], v[2]] },
                });
            }
        })
    });
}

/// The coordinates and their slopes, as a map lays them.
pub(super) fn transform_tex_coords<S: Simd>(
    simd: S,
    tex_coords: &[TexCoords<S>],
    transform: Affine2,
    transformed: &mut PerPacket<TexCoords<S>>,
) {
    let Affine2 { matrix2: matrix, translation } = transform;
    kernel!(simd, {
        for &TexCoords { uv, slopes } in tex_coords {
            let [uv, across, down] = each!(pair < 3 => {
                let [u, v] = [uv, slopes.across, slopes.down][pair];
                each!(k < 2 => u * matrix.x_axis[k] + v * matrix.y_axis[k])
            });
            let uv = each!(k < 2 => uv[k] + translation[k]);
            transformed.push(TexCoords { uv, slopes: Slopes { across, down } });
        }
    });
}
