//! How fast normals turn from one pixel to the next, which decides how much of a mirrored picture a pixel spans.

use super::attributes::tabulate;
use super::batch::PerPacket;
use super::located::Surface;
use super::pose::{Matrices, Vectors};
use super::table::Table;
use crate::simd::*;

/// The squared change of the mesh's own normals across a pixel, plus that down it. None if it has no normals.
pub(crate) fn normal_changes<S: Simd>(
    surface: &Surface<S>,
    table: &mut Table,
    changes: &mut PerPacket<Floats<S>>,
) {
    let Surface { simd, batch, .. } = *surface;
    if batch.mesh.normals.values.is_empty() {
        return;
    }
    tabulate::<S, _, 3>(batch, &batch.mesh.normals, surface.corners, &mut table.rows);
    table.transform(batch, Matrices::of_normals(batch), Vectors::Directions);
    kernel!(simd, {
        for (packet, fragments) in batch.packets.iter().enumerate() {
            let rows = each!(axis < 3 => table.rows[axis].get(batch, fragments));
            let [first, to_second, to_third] = each!(k < 3 => Vec3s(each!(axis < 3 => rows[axis][k])));
            let slopes = surface.slopes(table, packet);
            let [across, down] = each!(k < 2 => to_second.madd(slopes[k][0], to_third * slopes[k][1]));
            changes.push(((across.dot(across) + down.dot(down)) / first.dot(first)).at_least(0.0));
        }
    });
}
