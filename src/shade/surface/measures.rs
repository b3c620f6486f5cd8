//! What the maps say of each fragment, beside its normal.

use super::attributes::{Corners, corners_of_triangles};
use super::batch::{Batch, PerPacket};
use super::geometry::local_edges;
use super::located::Surface;
use super::pose::{Matrices, Vectors};
use super::table::Table;
use crate::pipeline::{Projection, View};
use crate::simd::*;

/// From a distance along the view axis in local space to one from the eye in the world.
#[inline(always)]
fn in_world<S: Simd>(view: &View, depth: Floats<S>) -> Floats<S> {
    madd(depth, 1.0 / view.unit, view.anchor_depth() as f32)
}

/// Where each pixel's ray meets its triangle's plane, so neither snapping nor the triangle's size matters.
pub(crate) fn depths_of_triangles<S: Simd>(
    batch: &Batch<S>,
    table: &mut Table,
    depths: &mut PerPacket<Floats<S>>,
) {
    let Batch { simd, pass, .. } = *batch;
    let view = pass.view;
    let forward = -view.backward();
    let rounding = view.rounding_of_rays();
    let corners = &mut Corners::new();
    corners_of_triangles(batch, batch.mesh.triangles.with_spares(), corners);
    table.fill_with_positions(batch, corners);
    kernel!(simd, {
        for vector in 0..batch.ids.len() {
            let first = (table.spans(simd, vector)[0] - Vec3s::splat(simd, view.anchor)) * view.unit;
            let [to_second, to_third] = local_edges(simd, view, table, vector);
            let size = (to_second.dot(to_second) + to_third.dot(to_third)).at_least(f32::MIN_POSITIVE);
            let normal = to_second.cross(to_third * (1.0 / size));
            let offset = normal.dot(first - Vec3s::splat(simd, rounding));

            let [at_first, second, third] =
                [first.along(forward), to_second.along(forward), to_third.along(forward)];
            let least = at_first + second.at_most(third).at_most(0.0);
            let greatest = at_first + second.at_least(third).at_least(0.0);
            table.rows[0].set(vector, normal.0);
            table.rows[1].set(vector, [offset, least, greatest]);
        }

        for fragments in batch.packets {
            let normal = Vec3s(table.rows[0].get(batch, fragments));
            let [offset, least, greatest] = table.rows[1].get(batch, fragments);
            let (start, direction) = view.rays(simd, fragments.x, fragments.y);
            let depth = if view.projection == Projection::Perspective {
                let steps = offset / normal.dot(direction);
                (if view.lens.is_some() { steps * direction.along(forward) } else { steps })
                    + rounding.dot(forward)
            } else {
                let steps = (offset - normal.dot(start)) / normal.dot(direction);
                madd(steps, direction.along(forward), start.along(forward))
            };
            // Snapping lets an edge-on triangle cover a pixel whose ray meets its plane far outside it.
            depths.push(in_world(view, depth.at_least(least).at_most(greatest)));
        }
    });
}

/// At each line's point that is nearest to the pixel's ray.
pub(crate) fn depths_of_strokes<S: Simd>(
    surface: &Surface<S>,
    table: &mut Table,
    depths: &mut PerPacket<Floats<S>>,
) {
    let Surface { simd, batch, pass, .. } = *surface;
    let view = pass.view;
    table.fill_with_positions(batch, surface.corners);
    kernel!(simd, {
        for fragments in batch.packets {
            let spans = each!(axis < 3 => table.rows[axis].get(batch, fragments));
            let first = Vec3s(each!(axis < 3 => (spans[axis][0] - view.anchor[axis]) * view.unit));
            let along = Vec3s(each!(axis < 3 => spans[axis][1] * view.unit));
            let (start, direction) = view.rays(simd, fragments.x, fragments.y);
            let across = along.cross(direction);
            let share = ((start - first).cross(direction).dot(across) / across.dot(across)).saturate();
            depths.push(in_world(view, along.madd(share, first).along(-view.backward())));
        }
    });
}

/// Of the corners in the mesh's order. None is negative, and they sum to 1.
#[inline(always)]
fn weights_within<S: Simd>([second, third]: [Floats<S>; 2]) -> Vec3s<S> {
    let weights = Vec3s([1.0 - second - third, second, third]).saturate();
    weights * (1.0 / (weights.0[0] + weights.0[1] + weights.0[2]))
}

/// In the order in which the file or the program gave the corners.
pub(crate) fn corner_weights<S: Simd>(surface: &Surface<S>, weights: &mut PerPacket<Vec3s<S>>) {
    let Surface { simd, batch, .. } = *surface;
    kernel!(simd, {
        for (packet, at) in surface.barycentrics.iter().enumerate() {
            let [first, second, third] = weights_within(at.weights).0;
            let is_reversed = Mask::of(simd, reversed_lanes(batch, packet));
            weights.push(Vec3s([
                first,
                is_reversed.select(third, second),
                is_reversed.select(second, third),
            ]));
        }
    });
}

fn reversed_lanes<S: Simd>(batch: &Batch<S>, packet: usize) -> LaneSet {
    if batch.mesh.reversed.is_empty() {
        return LaneSet::NONE;
    }
    LaneSet(
        (0..).zip(batch.ids_of(packet)).map(|(lane, id)| u32::from(batch.mesh.is_reversed(id)) << lane).sum(),
    )
}

/// `node_from_mesh` has three rows for each draw.
pub(crate) fn positions_in_nodes<S: Simd>(
    surface: &Surface<S>,
    node_from_mesh: &[[[f32; 4]; 3]],
    table: &mut Table,
    positions: &mut PerPacket<Vec3s<S>>,
) {
    let Surface { simd, batch, .. } = *surface;
    table.fill(simd, batch.mesh.position_arrays(), surface.corners);
    table.transform(batch, Matrices { rows: node_from_mesh.as_flattened(), stride: 3 }, Vectors::Points);
    kernel!(simd, {
        for (fragments, at) in batch.packets.iter().zip(surface.barycentrics) {
            let [_, second, third] = weights_within(at.weights).0;
            positions.push(Vec3s(each!(axis < 3 => {
                let [first, to_second, to_third] = table.rows[axis].get(batch, fragments);
                madd(to_third, third, madd(to_second, second, first))
            })));
        }
    });
}
