//! Bending normals by a normal map.

use super::attributes::tabulate;
use super::barycentrics::Slopes;
use super::batch::PerPacket;
use super::geometry::local_edges;
use super::located::Surface;
use super::pose::{Matrices, Vectors, handedness};
use super::sampler::{Scratch, Texels, sample};
use super::table::Table;
use crate::scene::Map;
use crate::simd::*;

/// The unit vectors, square to the normal, that a map's red and green stand for.
type TangentFrame<S> = [Vec3s<S>; 2];

/// The surface must have the map's coordinates.
#[inline(never)]
pub(crate) fn bend_normals<S: Simd>(
    surface: &Surface<S>,
    map: &Map,
    normals: &[Vec3s<S>],
    scratch: &mut Scratch,
    bent: &mut PerPacket<Vec3s<S>>,
) {
    let texels = &mut PerPacket::new();
    sample(surface, map, scratch, texels);

    let frames = &mut PerPacket::new();
    if surface.batch.mesh.tangents.values.is_empty() {
        derive_frames(surface, map, normals, &mut scratch.table, frames);
    } else if !interpolate_frames(surface, normals, &mut scratch.table, frames) {
        replace_missing_frames(surface, map, normals, &mut scratch.table, frames);
    }
    bend(surface.simd, normals, frames, texels, surface.material.normal_scale, bent);
}

/// From the mesh's own tangents. Says whether every fragment has one.
fn interpolate_frames<S: Simd>(
    surface: &Surface<S>,
    normals: &[Vec3s<S>],
    table: &mut Table,
    frames: &mut PerPacket<TangentFrame<S>>,
) -> bool {
    let Surface { simd, batch, .. } = *surface;
    tabulate::<S, _, 4>(batch, &batch.mesh.tangents, surface.corners, table);
    table.transform(batch, Matrices::of_positions(batch), Vectors::Directions);
    kernel!(simd, {
        for vector in 0..batch.placings.len() {
            table.rows[3].scale(vector, handedness(batch, vector));
        }
        let mut is_usable = Mask::splat(simd, true);
        for ((fragments, at), &normal) in batch.packets.iter().zip(surface.barycentrics).zip(normals) {
            let [x, y, z, handedness] = each!(k < 4 => at.blend(table.rows[k].get(batch, fragments)));
            let tangent = square_to(normal, Vec3s([x, y, z]));
            is_usable &= is_unit(tangent);
            // On a back face the whole frame turns over, as the normal has.
            frames.push([tangent * at.side(), normal.cross(tangent) * handedness.sign()]);
        }
        is_usable.all()
    })
}

#[inline(never)]
fn replace_missing_frames<S: Simd>(
    surface: &Surface<S>,
    map: &Map,
    normals: &[Vec3s<S>],
    table: &mut Table,
    frames: &mut [TangentFrame<S>],
) {
    let derived = &mut PerPacket::new();
    derive_frames(surface, map, normals, table, derived);
    kernel!(surface.simd, {
        for (frame, derived) in frames.iter_mut().zip(derived.iter()) {
            let is_usable = is_unit(frame[0]);
            *frame = each!(k < 2 => is_usable.select(frame[k], derived[k]));
        }
    });
}

/// The directions in which the map's coordinates grow on each triangle.
#[inline(never)]
fn derive_frames<S: Simd>(
    surface: &Surface<S>,
    map: &Map,
    normals: &[Vec3s<S>],
    table: &mut Table,
    frames: &mut PerPacket<TangentFrame<S>>,
) {
    let Surface { simd, batch, pass, .. } = *surface;
    let room = &mut PerPacket::new();
    let tex_coords = surface.tex_coords_for(map, room);
    table.fill_with_positions(batch, surface.corners);
    kernel!(simd, {
        for vector in 0..batch.ids.len() {
            let edges = local_edges(simd, pass.view, table, vector);
            each!(k < 2 => table.rows[k].set(vector, edges[k].0));
        }
        for (packet, fragments) in batch.packets.iter().enumerate() {
            // How the position and the coordinates change from pixel to pixel.
            let edges = each!(k < 2 => Vec3s(table.rows[k].get(batch, fragments)));
            let weights = surface.slopes[packet];
            let across = edges[0] * weights.across[0] + edges[1] * weights.across[1];
            let down = edges[0] * weights.down[0] + edges[1] * weights.down[1];
            let Slopes { across: [u_across, v_across], down: [u_down, v_down] } = tex_coords[packet].slopes;

            // On a back face the whole frame turns over, as the normal has.
            let handedness = (u_across * v_down - u_down * v_across).sign();
            let sign = handedness * surface.barycentrics[packet].side();
            let along_u = (across * v_down - down * v_across) * sign;
            let along_v = (down * u_across - across * u_down) * sign;
            frames.push([square_to(normals[packet], along_u), square_to(normals[packet], along_v)]);
        }
    });
}

/// The unit vector nearest to `direction` that is square to a unit normal.
#[inline(always)]
fn square_to<S: Simd>(normal: Vec3s<S>, direction: Vec3s<S>) -> Vec3s<S> {
    (direction - normal * direction.dot(normal)).normalize()
}

/// Whether a vector that was normalized had a direction.
#[inline(always)]
fn is_unit<S: Simd>(normalized: Vec3s<S>) -> Mask<S> {
    normalized.dot(normalized).simd_gt(0.5)
}

fn bend<S: Simd>(
    simd: S,
    normals: &[Vec3s<S>],
    frames: &[TangentFrame<S>],
    texels: &[Texels<S>],
    scale: f32,
    bent: &mut PerPacket<Vec3s<S>>,
) {
    // Keeps a bent normal on its own side of the surface.
    const LEAST_BLUE: f32 = 0.01;
    kernel!(simd, {
        for ((&normal, &[along_u, along_v]), texel) in normals.iter().zip(frames).zip(texels) {
            let [red, green, blue] = each!(k < 3 => texel[k] * 2.0 - 1.0);
            let aside = (along_u * red + along_v * green) * scale;
            let new = (aside + normal * blue.at_least(LEAST_BLUE)).normalize();
            bent.push(is_unit(new).select(new, normal));
        }
    });
}
