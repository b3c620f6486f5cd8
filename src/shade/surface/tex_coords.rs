//! Texture coordinates, and how many texels a pixel spans.

use glam::{Affine2, Vec2};

use super::barycentrics::slopes_at;
use super::batch::{PerPacket, by_sharing};
use super::located::Surface;
use super::table::{Row, Table};
use crate::scene::Map;
use crate::simd::*;

/// Leaves room for weights that lie a little outside their triangle.
const SURELY_MAGNIFIED: f32 = 0.75;

#[derive(Clone, Copy)]
pub(super) struct TexCoords<S: Simd> {
    pub uv: [Floats<S>; 2],
    /// Those where the longer of a pixel's two sides is more than a texel.
    pub minified: LaneSet,
    /// That side's square, if there are any.
    pub longest_squared: Floats<S>,
}

/// The sides of a packet's pixels, in texels.
#[derive(Clone, Copy)]
pub(super) struct Footprint<S: Simd> {
    pub packet: usize,
    /// How u changes across and down, and then v.
    pub slopes: [[Floats<S>; 2]; 2],
}

/// Of the first set, as the mesh has them.
#[inline(always)]
pub(crate) fn first_tex_coords<S: Simd>(
    surface: &Surface<S>,
    table: &Table,
    packet: usize,
) -> [Floats<S>; 2] {
    let (batch, at) = (surface.batch, &surface.barycentrics[packet]);
    each!(k < 2 => at.blend(table.uvs[0][k].get(batch, &batch.packets[packet])))
}

/// u and v as a map lays them, at each triangle's first corner and as their changes toward the others.
#[inline(always)]
pub(super) fn as_laid<S: Simd>(
    simd: S,
    (uv_set, transform): (usize, Affine2),
    uvs: &[[Row; 2]; 2],
    vector: usize,
) -> [[Floats<S>; 3]; 2] {
    let Affine2 { matrix2: matrix, translation } = transform;
    let [u, v] = each!(k < 2 => uvs[uv_set][k].of_vector(simd, vector));
    each!(k < 2 => {
        let [first, to_second, to_third] = each!(part < 3 => u[part] * matrix.x_axis[k] + v[part] * matrix.y_axis[k]);
        [first + translation[k], to_second, to_third]
    })
}

/// Where a map is read, and the footprints of the packets that are minified. The surface must have its set of
/// coordinates.
pub(super) fn interpolate_tex_coords<S: Simd>(
    surface: &Surface<S>,
    map: &Map,
    table: &mut Table,
    tex_coords: &mut PerPacket<TexCoords<S>>,
    mut footprints: Option<&mut PerPacket<Footprint<S>>>,
) {
    let Surface { simd, batch, barycentrics, .. } = *surface;
    let Table { rows: [laid @ .., bounds, _], planes, uvs } = table;
    let sides = Vec2::new(map.texture.width as f32, map.texture.height as f32);
    kernel!(simd, {
        let mut rows = &uvs[map.uv_set];
        if map.transform != Affine2::IDENTITY {
            for vector in 0..batch.ids.len() {
                let moved = as_laid(simd, (map.uv_set, map.transform), uvs, vector);
                each!(k < 2 => laid[k].set(vector, moved[k]));
            }
            rows = laid;
        }
        // Triangles that few fragments share would cost more to bound than that could save.
        let is_bounded = batch.packets.len() >= 3 * batch.ids.len();
        if is_bounded {
            for vector in 0..batch.ids.len() {
                bounds.set(vector, [longest_at_corners(simd, planes, rows, sides, vector); 3]);
            }
        }

        by_sharing!(batch, {
            for (fragments, at) in batch.packets.iter().zip(barycentrics) {
                let uv = each!(k < 2 => at.blend(rows[k].get(batch, fragments)));
                let bound = bounds.get(batch, fragments)[0] * (at.per_whole * at.per_whole);
                let (mut minified, mut longest_squared) = (LaneSet::NONE, bound);
                if !is_bounded || !bound.simd_lt(SURELY_MAGNIFIED).all() {
                    let steps = slopes_at(planes, batch, fragments, at);
                    let [u, v] = each!(k < 2 => {
                        let [_, to_second, to_third] = rows[k].get(batch, fragments);
                        each!(axis < 2 => madd(to_second, steps[axis][0], to_third * steps[axis][1]) * sides[k])
                    });
                    let [across, down] = each!(axis < 2 => madd(u[axis], u[axis], v[axis] * v[axis]));
                    longest_squared = across.at_least(down);
                    minified = longest_squared.simd_gt(1.0).lanes();
                    if let Some(footprints) = &mut footprints
                        && !minified.is_empty()
                    {
                        footprints.push(Footprint { packet: tex_coords.len(), slopes: [u, v] });
                    }
                }
                tex_coords.push(TexCoords { uv, minified, longest_squared });
            }
        })
    });
}

/// A pixel's side in texels, times the weights' divisor, is linear over a triangle. So its square is
/// greatest at a corner.
#[inline(always)]
fn longest_at_corners<S: Simd>(
    simd: S,
    planes: &[Row; 3],
    uvs: &[Row; 2],
    sides: Vec2,
    vector: usize,
) -> Floats<S> {
    let [second, third, whole] = each!(k < 3 => planes[k].of_vector(simd, vector));
    let edges = each!(k < 2 => each!(edge < 2 => uvs[k].of_vector(simd, vector)[edge + 1] * sides[k]));
    let [across, down] = each!(axis < 2 => {
        let [u, v] = each!(k < 2 => {
            let [to_second, to_third] = edges[k];
            let first = madd(to_second, second[axis], to_third * third[axis]);
            [first, madd(-to_second, whole[axis], first), madd(-to_third, whole[axis], first)]
        });
        Vec3s(each!(corner < 3 => madd(u[corner], u[corner], v[corner] * v[corner]))).peak()
    });
    across.at_least(down)
}
