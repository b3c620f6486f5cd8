//! Bending normals by a normal map.

use glam::Affine2;

use super::attributes::tabulate;
use super::batch::PerPacket;
use super::filter::Color;
use super::geometry::local_edges;
use super::located::Surface;
use super::pose::{Matrices, Vectors, handedness};
use super::sampler::{Scratch, sample};
use super::table::Table;
use super::tex_coords::as_laid;
use crate::scene::Map;
use crate::simd::*;

/// The unit vectors, square to the normal, that a map's red and green stand for.
pub(crate) type TangentFrame<S> = [Vec3s<S>; 2];

/// The surface must have the map's coordinates.
#[inline(never)]
pub(crate) fn bend_normals<S: Simd>(
    surface: &Surface<S>,
    map: &Map,
    scale: f32,
    normals: &[Vec3s<S>],
    scratch: &mut Scratch,
    bent: &mut PerPacket<Vec3s<S>>,
) {
    let texels = &mut PerPacket::new();
    sample(surface, map, scratch, texels);

    let frames = &mut PerPacket::new();
    tangent_frames(surface, Some(map), normals, &mut scratch.table, frames);
    bend(surface.simd, normals, frames, texels, scale, bent);
}

/// The mesh's own, or else those of a map's coordinates. With no map, those are the first set.
pub(crate) fn tangent_frames<S: Simd>(
    surface: &Surface<S>,
    map: Option<&Map>,
    normals: &[Vec3s<S>],
    table: &mut Table,
    frames: &mut PerPacket<TangentFrame<S>>,
) {
    let laying = map.map_or((0, Affine2::IDENTITY), |map| (map.uv_set, map.transform));
    if surface.batch.mesh.tangents.values.is_empty() {
        derive_frames(surface, laying, normals, table, frames);
    } else if !interpolate_frames(surface, normals, table, frames) {
        replace_missing_frames(surface, laying, normals, table, frames);
    }
}

/// From the mesh's own tangents. Says whether every fragment has one.
fn interpolate_frames<S: Simd>(
    surface: &Surface<S>,
    normals: &[Vec3s<S>],
    table: &mut Table,
    frames: &mut PerPacket<TangentFrame<S>>,
) -> bool {
    let Surface { simd, batch, .. } = *surface;
    tabulate::<S, _, 4>(batch, &batch.mesh.tangents, surface.corners, &mut table.rows);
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
    laying: (usize, Affine2),
    normals: &[Vec3s<S>],
    table: &mut Table,
    frames: &mut [TangentFrame<S>],
) {
    let derived = &mut PerPacket::new();
    derive_frames(surface, laying, normals, table, derived);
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
    laying: (usize, Affine2),
    normals: &[Vec3s<S>],
    table: &mut Table,
    frames: &mut PerPacket<TangentFrame<S>>,
) {
    let Surface { simd, batch, pass, .. } = *surface;
    table.fill_with_positions(batch, surface.corners);
    kernel!(simd, {
        for vector in 0..batch.ids.len() {
            let [to_second, to_third] = local_edges(simd, pass.view, table, vector);
            let [u, v] = as_laid(simd, laying, &table.uvs, vector);
            let handedness = (u[1] * v[2] - u[2] * v[1]).sign();
            table.rows[0].set(vector, ((to_second * v[2] - to_third * v[1]) * handedness).0);
            table.rows[1].set(vector, ((to_third * u[1] - to_second * u[2]) * handedness).0);
        }
        for ((fragments, at), &normal) in batch.packets.iter().zip(surface.barycentrics).zip(normals) {
            // On a back face the whole frame turns over, as the normal has.
            frames.push(
                each!(k < 2 => square_to(normal, Vec3s(table.rows[k].get(batch, fragments)) * at.side())),
            );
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
    texels: &[Color<S>],
    scale: f32,
    bent: &mut PerPacket<Vec3s<S>>,
) {
    // Keeps a bent normal on its own side of the surface.
    const LEAST_BLUE: f32 = 0.01;
    kernel!(simd, {
        for ((&normal, &[along_u, along_v]), texel) in normals.iter().zip(frames).zip(texels) {
            let [red, green, blue] = each!(k < 3 => texel.rgb.0[k] * 2.0 - 1.0);
            let aside = (along_u * red + along_v * green) * scale;
            let new = (aside + normal * blue.at_least(LEAST_BLUE)).normalize();
            bent.push(is_unit(new).select(new, normal));
        }
    });
}
