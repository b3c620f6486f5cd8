//! Each fragment's position and normal.

use super::attributes::tabulate;
use super::batch::{PerPacket, by_sharing};
use super::located::Surface;
use super::pose::{Matrices, Vectors, handedness};
use super::table::Table;
use crate::pipeline::View;
use crate::simd::*;

/// A shorter normal counts as none.
const LEAST_SQUARED_LENGTH: f32 = 1e-12;

/// The two edges from each triangle's first corner in local space, once [`Table::fill`] has its positions.
#[inline(always)]
pub(super) fn local_edges<S: Simd>(simd: S, view: &View, table: &Table, vector: usize) -> [Vec3s<S>; 2] {
    let [_, to_second, to_third] = table.spans(simd, vector);
    [to_second * view.unit, to_third * view.unit]
}

/// In local space.
pub(crate) fn interpolate_positions<S: Simd>(
    surface: &Surface<S>,
    table: &mut Table,
    positions: &mut PerPacket<Vec3s<S>>,
) {
    let Surface { simd, batch, pass, .. } = *surface;
    table.fill_with_positions(batch, surface.corners);
    kernel!(simd, {
        for (fragments, at) in batch.packets.iter().zip(surface.barycentrics) {
            positions.push(Vec3s(each!(axis < 3 => {
                let [first, to_second, to_third] = table.rows[axis].get(batch, fragments);
                let unit = pass.view.unit;
                at.blend([(first - pass.view.anchor[axis]) * unit, to_second * unit, to_third * unit])
            })));
        }
    });
}

/// Unit vectors in world space, on the side that is seen.
fn face_normals<S: Simd>(surface: &Surface<S>, table: &mut Table, normals: &mut PerPacket<Vec3s<S>>) {
    table.fill_with_positions(surface.batch, surface.corners);
    face_normals_of_table(surface, table, normals);
}

/// [`interpolate_positions`] and [`face_normals`] together, which read the corners once.
pub(crate) fn positions_and_face_normals<S: Simd>(
    surface: &Surface<S>,
    table: &mut Table,
    positions: &mut PerPacket<Vec3s<S>>,
    normals: &mut PerPacket<Vec3s<S>>,
) {
    interpolate_positions(surface, table, positions);
    face_normals_of_table(surface, table, normals);
}

fn face_normals_of_table<S: Simd>(
    surface: &Surface<S>,
    table: &mut Table,
    normals: &mut PerPacket<Vec3s<S>>,
) {
    let Surface { simd, batch, pass, .. } = *surface;
    kernel!(simd, {
        for vector in 0..batch.ids.len() {
            let [to_second, to_third] = local_edges(simd, pass.view, table, vector);
            // A small triangle's area would underflow when it is squared.
            let size = (to_second.dot(to_second) + to_third.dot(to_third)).at_least(f32::MIN_POSITIVE);
            table.rows[3]
                .set(vector, to_second.cross(to_third * (handedness(batch, vector) / size)).normalize().0);
        }
        for (fragments, at) in batch.packets.iter().zip(surface.barycentrics) {
            normals.push(Vec3s(table.rows[3].get(batch, fragments)) * at.side());
        }
    });
}

/// Like [`face_normals`], but the mesh's own, unless they are absent or zero or it is drawn `flat`.
pub(crate) fn interpolate_normals<S: Simd>(
    surface: &Surface<S>,
    flat: bool,
    table: &mut Table,
    normals: &mut PerPacket<Vec3s<S>>,
) {
    if flat || surface.batch.mesh.normals.values.is_empty() {
        face_normals(surface, table, normals);
    } else if !own_normals(surface, table, normals) {
        replace_missing_normals(surface, table, normals);
    }
}

/// The mesh's own normals, on the side that is seen. Those that are zero stay short, and it says whether
/// there are none such.
pub(crate) fn own_normals<S: Simd>(
    surface: &Surface<S>,
    table: &mut Table,
    normals: &mut PerPacket<Vec3s<S>>,
) -> bool {
    let Surface { simd, batch, .. } = *surface;
    tabulate::<S, _, 3>(batch, &batch.mesh.normals, surface.corners, &mut table.rows);
    table.transform(batch, Matrices::of_normals(batch), Vectors::Directions);
    kernel!(simd, {
        let mut least = Floats::splat(simd, 1.0);
        if table.is_constant(simd, batch.ids.len()) {
            // Flat faces, as in most buildings and machines, are normalized once.
            for vector in 0..batch.ids.len() {
                let normal = table.spans(simd, vector)[0];
                table.rows[3].set(vector, (normal * unit_factor(normal, &mut least)).0);
            }
            for (fragments, at) in batch.packets.iter().zip(surface.barycentrics) {
                normals.push(Vec3s(table.rows[3].get(batch, fragments)) * at.side());
            }
        } else {
            by_sharing!(batch, {
                for (fragments, at) in batch.packets.iter().zip(surface.barycentrics) {
                    let normal = Vec3s(each!(axis < 3 => at.blend(table.rows[axis].get(batch, fragments))));
                    normals.push(normal * unit_factor(normal, &mut least).copysign(-at.per_whole));
                }
            });
        }
        least.simd_gt(LEAST_SQUARED_LENGTH).all()
    })
}

/// What normalizes those that are long enough, and keeps the `least` squared length.
#[inline(always)]
fn unit_factor<S: Simd>(normals: Vec3s<S>, least: &mut Floats<S>) -> Floats<S> {
    let squared = normals.dot(normals).at_least(LEAST_SQUARED_LENGTH);
    *least = squared.at_most(*least);
    reciprocal_root(squared)
}

#[inline(never)]
fn replace_missing_normals<S: Simd>(surface: &Surface<S>, table: &mut Table, normals: &mut [Vec3s<S>]) {
    let faces = &mut PerPacket::new();
    face_normals(surface, table, faces);
    kernel!(surface.simd, {
        for (normal, &face) in normals.iter_mut().zip(faces.iter()) {
            *normal = normal.dot(*normal).simd_gt(0.5).select(*normal, face);
        }
    });
}
