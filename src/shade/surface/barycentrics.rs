//! Where in its primitive each fragment lies.
//!
//! Barycentric weights come from the triangle's own corners in clip space, as in Olano and Greer's
//! homogeneous rasterization. So they are perspective-correct, and clipping does not touch them.
//! Through a lens, a fragment's ray in camera space takes the place of its (x, y, 1).

use glam::Vec4;

use super::batch::{Batch, Fragments, PerPacket, by_sharing};
use super::pose::handedness;
use super::table::{Row, Table, differences};
use crate::pipeline::{Lens, View};
use crate::simd::*;

/// A snapped triangle can cover a sample just outside its true outline. Weights may go that far,
/// but not as far as an edge-on triangle would send them.
const OVERSHOOT: f32 = 1.0 / 16.0;

#[derive(Clone, Copy)]
pub(crate) struct Barycentrics<S: Simd> {
    /// Of the second and the third corner.
    pub weights: [Floats<S>; 2],
    /// One over the plane that both are divided by, which is negative on a front face.
    pub per_whole: Floats<S>,
}

impl<S: Simd> Barycentrics<S> {
    #[inline(always)]
    fn of_parts(parts: [Floats<S>; 2], whole: Floats<S>) -> Self {
        let per_whole = 1.0 / whole;
        let weights = each!(k < 2 => (parts[k] * per_whole).at_least(-OVERSHOOT).at_most(1.0 + OVERSHOOT));
        Self { weights, per_whole }
    }

    /// Interpolates a value given at the first corner and as its changes toward the other two.
    #[inline(always)]
    pub fn blend(&self, [first, to_second, to_third]: [Floats<S>; 3]) -> Floats<S> {
        madd(to_third, self.weights[1], madd(to_second, self.weights[0], first))
    }

    /// 1 on a front face, and -1 on a back.
    #[inline(always)]
    pub fn side(&self) -> Floats<S> {
        (-self.per_whole).sign()
    }
}

/// Each weight is the quotient of two planes over the screen. Their sign tells fronts from backs.
pub(super) fn tabulate_planes<S: Simd>(batch: &Batch<S>, corners: &[[Ints<S>; 3]], table: &mut Table) {
    let matrix = pixels_from_stage(batch.pass.view);
    let is_posed = !batch.placings.is_empty();
    if is_posed {
        table.fill_with_positions(batch, corners);
    }
    kernel!(batch.simd, {
        for (vector, &corners) in corners.iter().enumerate() {
            let spans = if is_posed {
                table.spans(batch.simd, vector)
            } else {
                let components = differences(gather_corners(batch.mesh.position_arrays(), corners));
                each!(k < 3 => Vec3s(each!(axis < 3 => components[axis][k])))
            };
            let [first, to_second, to_third] = project(matrix, spans);
            let mut planes = [to_third.cross(first), first.cross(to_second), to_second.cross(to_third)];
            if is_posed || batch.pass.view.is_mirrored {
                let sign = handedness(batch, vector) * if batch.pass.view.is_mirrored { -1.0 } else { 1.0 };
                planes = each!(k < 3 => planes[k] * sign);
            }
            each!(k < 3 => table.planes[k].set(vector, planes[k].0));
        }
    });
}

/// Finds each fragment's weights from the table's planes.
pub(super) fn locate_in_triangles<S: Simd>(
    batch: &Batch<S>,
    table: &Table,
    barycentrics: &mut PerPacket<Barycentrics<S>>,
) {
    if let Some(lens) = &batch.pass.view.lens {
        return locate_through_lens(batch, lens, table, barycentrics);
    }
    let half = batch.pass.view.half;
    let [second_row, third_row, whole_row] = &table.planes;
    kernel!(batch.simd, {
        by_sharing!(batch, {
            for fragments in batch.packets {
                let (x, y) = (fragments.x - half.x, fragments.y - half.y);
                let winding = plane_at(whole_row.get(batch, fragments), x, y);
                let parts = each!(k < 2 => plane_at([second_row, third_row][k].get(batch, fragments), x, y));
                barycentrics.push(Barycentrics::of_parts(parts, winding));
            }
        })
    });
}

fn locate_through_lens<S: Simd>(
    batch: &Batch<S>,
    lens: &Lens,
    table: &Table,
    barycentrics: &mut PerPacket<Barycentrics<S>>,
) {
    kernel!(batch.simd, {
        for fragments in batch.packets {
            let rays = lens.rays_in_place(fragments.x, fragments.y);
            let [second, third, whole] =
                each!(k < 3 => rays.dot(Vec3s(table.planes[k].get(batch, fragments))));
            barycentrics.push(Barycentrics::of_parts([second, third], whole));
        }
    });
}

/// How the two weights change from one pixel to the next: across, and then down.
#[inline(always)]
pub(super) fn slopes_at<S: Simd>(
    planes: &[Row; 3],
    batch: &Batch<S>,
    fragments: &Fragments<S>,
    at: &Barycentrics<S>,
) -> [[Floats<S>; 2]; 2] {
    let [second, third, whole] = match &batch.pass.view.lens {
        Some(lens) => slopes_through_lens(lens, planes, &{ *batch }, fragments),
        None => each!(k < 3 => {
            let [across, down, _] = planes[k].get(batch, fragments);
            [across, down]
        }),
    };
    each!(axis < 2 => each!(k < 2 => madd(-at.weights[k], whole[axis], [second, third][k][axis]) * at.per_whole))
}

/// Of each plane, across and down. Give it a copy of the batch, so that the caller's stays in registers.
#[cold]
#[inline(never)]
fn slopes_through_lens<S: Simd>(
    lens: &Lens,
    planes: &[Row; 3],
    batch: &Batch<S>,
    fragments: &Fragments<S>,
) -> [[Floats<S>; 2]; 3] {
    kernel!(batch.simd, {
        let slopes = lens.slopes(fragments.x, fragments.y);
        each!(k < 3 => {
            let plane = Vec3s(planes[k].get(batch, fragments));
            each!(axis < 2 => plane.dot(slopes[axis]))
        })
    })
}

/// The weight of a line's second end is that of its point nearest to the fragment's ray.
pub(super) fn locate_on_strokes<S: Simd>(
    batch: &Batch<S>,
    corners: &[[Ints<S>; 3]],
    table: &mut Table,
    barycentrics: &mut PerPacket<Barycentrics<S>>,
) {
    let simd = batch.simd;
    let matrix = pixels_from_stage(batch.pass.view);
    let half = batch.pass.view.half;
    table.fill_with_positions(batch, corners);
    kernel!(simd, {
        for vector in 0..corners.len() {
            let [start, along, _] = project(matrix, table.spans(simd, vector));
            table.rows[0].set(vector, start.0);
            table.rows[1].set(vector, along.0);
        }

        let zero = Floats::splat(simd, 0.0);
        for fragments in batch.packets {
            let spans = each!(k < 2 => table.rows[k].get(batch, fragments));
            let share = if let Some(lens) = &batch.pass.view.lens {
                let rays = lens.rays(fragments.x, fragments.y);
                let [start, along] = each!(k < 2 => Vec3s(spans[k]).cross(rays));
                -start.dot(along) / along.dot(along)
            } else {
                let pixel = [fragments.x - half.x, fragments.y - half.y];
                let [start, along] =
                    each!(k < 2 => each!(axis < 2 => spans[k][axis] - pixel[axis] * spans[k][2]));
                -(start[0] * along[0] + start[1] * along[1]) / (along[0] * along[0] + along[1] * along[1])
            };
            barycentrics.push(Barycentrics { weights: [share.saturate(), zero], per_whole: zero });
        }
    });
}

#[inline(always)]
fn plane_at<S: Simd>([a, b, c]: [Floats<S>; 3], x: Floats<S>, y: Floats<S>) -> Floats<S> {
    madd(a, x, madd(b, y, c))
}

/// The rows for clip x, y and w, with x and y scaled so that their quotients are pixels from the centre.
/// Through a lens they lead to camera space, whose unit is many pixels: slopes of those planes err high.
fn pixels_from_stage(view: &View) -> [Vec4; 3] {
    if view.lens.is_some() {
        return [view.rows[0], view.rows[1], view.rows[2]];
    }
    [view.rows[0] * view.half.x, view.rows[1] * -view.half.y, view.rows[3]]
}

#[inline(always)]
fn project<S: Simd>(rows: [Vec4; 3], [first, to_second, to_third]: [Vec3s<S>; 3]) -> [Vec3s<S>; 3] {
    [
        Vec3s(each!(k < 3 => first.times_row(rows[k]))),
        Vec3s(each!(k < 3 => to_second.along(rows[k].truncate()))),
        Vec3s(each!(k < 3 => to_third.along(rows[k].truncate()))),
    ]
}
