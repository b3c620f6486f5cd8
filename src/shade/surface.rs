//! Where in its triangle each fragment lies, and the attributes there.
//!
//! Barycentric weights come from the triangle's own corners in clip space, as in Olano and Greer's
//! homogeneous rasterization. So they are perspective-correct, and clipping does not touch them.

use glam::{Vec3, Vec4};

use super::batch::{Batch, Primitives, Rows, Surface};
use crate::pipeline::{Pass, View};
use crate::scene::{Attribute, Mesh};
use crate::simd::*;

/// A snapped triangle can cover a sample just outside its true outline. Weights may go that far,
/// but not as far as an edge-on triangle would send them.
const OVERSHOOT: f32 = 1.0 / 16.0;

impl<S: Simd> Batch<S> {
    /// Sets the weights and the winding, and the weights' slopes if they are wanted.
    #[inline(always)]
    pub fn locate(&mut self, pass: &Pass, strokes: bool, with_slopes: bool) {
        let (simd, mesh, half) = (self.simd, pass.mesh, pass.view.half);
        let rows = pixel_rows(pass.view);
        if strokes {
            return self.locate_on_strokes(pass, rows);
        }
        kernel!(simd, {
            for primitives in self.primitives() {
                primitives.corners = gather_triangles(&mesh.triangles, primitives.ids);
            }
        });
        self.each_with_triangle::<3>(
            #[inline(always)]
            |primitives| {
                let [corner, e, f] = project(rows, spans(mesh, primitives));
                [f.cross(corner).0, corner.cross(e).0, e.cross(f).0, f.0]
            },
            #[inline(always)]
            |surface, planes| {
                let (x, y) = (surface.x - half.x, surface.y - half.y);
                let [second, third, whole] = each!(k < 3 => {
                    madd(planes[k][0], x, madd(planes[k][1], y, planes[k][2]))
                });
                let per_whole = 1.0 / whole;
                surface.winding = whole;
                surface.weights = each!(k < 2 => {
                    ([second, third][k] * per_whole).at_least(-OVERSHOOT).at_most(1.0 + OVERSHOOT)
                });
                if with_slopes {
                    let weights = surface.weights;
                    surface.weight_slopes = each!(k < 2 => {
                        each!(axis < 2 => madd(-weights[k], planes[2][axis], planes[k][axis]) * per_whole)
                    });
                }
            },
        );
    }

    /// The weight of a line's second end is that of its point nearest to the fragment's ray.
    #[inline(always)]
    fn locate_on_strokes(&mut self, pass: &Pass, rows: [Vec4; 3]) {
        let (simd, mesh, half) = (self.simd, pass.mesh, pass.view.half);
        for primitives in self.primitives() {
            let ends = primitives.ids.map(|id| mesh.corners(id as u32));
            primitives.corners = each!(k < 3 => ints(simd, ends.map(|ends| ends[k] as i32)));
        }
        self.each_with_triangle::<2>(
            #[inline(always)]
            |primitives| {
                let [start, along, unused] = project(rows, spans(mesh, primitives));
                [start.0, along.0, unused.0, unused.0]
            },
            #[inline(always)]
            |surface, clip| {
                let pixel = [surface.x - half.x, surface.y - half.y];
                let [start, along] =
                    each!(k < 2 => each!(axis < 2 => clip[k][axis] - pixel[axis] * clip[k][2]));
                let share = -(start[0] * along[0] + start[1] * along[1])
                    / (along[0] * along[0] + along[1] * along[1]);
                surface.weights = [share.saturate(), splat(simd, 0.0)];
            },
        );
    }

    /// Sets the texture coordinates and their slopes.
    #[inline(always)]
    pub fn interpolate_uv(&mut self, mesh: &Mesh, set: usize) {
        if self.uv_set.replace(set) == Some(set) {
            return;
        }
        let (simd, uvs) = (self.simd, &mesh.uvs[set]);
        if uvs.values.is_empty() {
            let zero = splat(simd, 0.0);
            for surface in self.surfaces() {
                (surface.uv, surface.uv_slopes) = ([zero; 2], [[zero; 2]; 2]);
            }
            return;
        }
        self.each_with_triangle::<2>(
            #[inline(always)]
            |primitives| attribute::<S, _, 2>(uvs, primitives),
            #[inline(always)]
            |surface, uv| {
                let slopes = surface.weight_slopes;
                surface.uv = each!(k < 2 => surface.blend(uv[k]));
                surface.uv_slopes = each!(k < 2 => {
                    each!(axis < 2 => madd(uv[k][1], slopes[0][axis], uv[k][2] * slopes[1][axis]))
                });
            },
        );
    }

    #[inline(always)]
    pub fn apply_vertex_colors(&mut self, mesh: &Mesh) {
        let colors: &[[f32; 4]] = bytemuck::cast_slice(&mesh.colors);
        self.each_with_triangle::<4>(
            #[inline(always)]
            |primitives| by_component(colors, primitives.corners),
            #[inline(always)]
            |surface, channels| {
                let color = each!(k < 4 => surface.blend(channels[k]).saturate());
                (surface.color, surface.alpha) = (surface.color * V3::of(color), surface.alpha * color[3]);
            },
        );
    }

    /// Sets the normal: the mesh's, or the face's where that is absent or zero.
    #[inline(always)]
    pub fn interpolate_normal(&mut self, pass: &Pass, flat: bool) {
        const LEAST_SQUARED_LENGTH: f32 = 1e-12;
        let (simd, mesh) = (self.simd, pass.mesh);
        let flat = flat || mesh.normals.values.is_empty();
        let needs_face = std::cell::Cell::new(flat);
        if !flat {
            self.each_with_triangle::<3>(
                #[inline(always)]
                |primitives| attribute::<S, _, 3>(&mesh.normals, primitives),
                #[inline(always)]
                |surface, components| {
                    let normal = V3(each!(k < 3 => surface.blend(components[k])));
                    let squared = normal.dot(normal);
                    if !squared.simd_gt(LEAST_SQUARED_LENGTH).all_true() {
                        needs_face.set(true);
                    }
                    surface.normal = normal
                        * reciprocal_root(squared.at_least(LEAST_SQUARED_LENGTH)).copysign(-surface.winding);
                },
            );
        }
        if needs_face.get() {
            self.measure(pass);
            self.each(
                #[inline(always)]
                |surface| {
                    let usable = surface.normal.dot(surface.normal).simd_gt(0.5) & Mask::splat(simd, !flat);
                    surface.normal = V3::select(usable, surface.normal, surface.face_normal);
                },
            );
        }
    }

    /// Sets the position, the edges and the face's normal.
    #[inline(always)]
    pub fn measure(&mut self, pass: &Pass) {
        if std::mem::replace(&mut self.has_geometry, true) {
            return;
        }
        let (simd, mesh, view) = (self.simd, pass.mesh, pass.view);
        self.each_with_triangle::<4>(
            #[inline(always)]
            |primitives| {
                let [first, e, f] = spans(mesh, primitives);
                let (first, e, f) =
                    ((first - V3::splat(simd, view.anchor)) * view.unit, e * view.unit, f * view.unit);
                // A small triangle's area would underflow when it is squared.
                let magnified = f * (1.0 / (e.dot(e) + f.dot(f)).at_least(f32::MIN_POSITIVE));
                [first.0, e.0, f.0, e.cross(magnified).normalize().0]
            },
            #[inline(always)]
            |surface, [first, e, f, normal]| {
                surface.edges = [V3(e), V3(f)];
                surface.position = V3(f).madd(surface.weights[1], V3(e).madd(surface.weights[0], V3(first)));
                surface.face_normal = V3(normal) * splat(simd, 1.0).copysign(-surface.winding);
            },
        );
    }
}

impl<S: Simd> Surface<S> {
    /// Interpolates a value given at the first corner and as its changes toward the other two.
    #[inline(always)]
    fn blend(&self, [first, to_second, to_third]: [F<S>; 3]) -> F<S> {
        madd(to_third, self.weights[1], madd(to_second, self.weights[0], first))
    }
}

#[inline(always)]
fn attribute<S: Simd, T: bytemuck::Pod, const N: usize>(
    attribute: &Attribute<T>,
    primitives: &Primitives<S>,
) -> Rows<S> {
    let corners = if attribute.corners.is_empty() {
        primitives.corners
    } else {
        gather_triangles(&attribute.corners, primitives.ids)
    };
    by_component::<S, N>(bytemuck::cast_slice::<T, f32>(&attribute.values).as_chunks().0, corners)
}

/// For each component, what [`Surface::blend`] takes. Subtracting first keeps a tiny triangle's shape.
#[inline(always)]
fn by_component<S: Simd, const N: usize>(values: &[[f32; N]], corners: [I<S>; 3]) -> Rows<S> {
    let [a, b, c] = gather_corners(values, corners);
    each!(k < 4 => [a[k], b[k] - a[k], c[k] - a[k]])
}

/// The first corner and the two edges from it.
#[inline(always)]
fn spans<S: Simd>(mesh: &Mesh, primitives: &Primitives<S>) -> [V3<S>; 3] {
    let components = by_component(mesh.position_arrays(), primitives.corners);
    each!(k < 3 => V3(each!(axis < 3 => components[axis][k])))
}

/// The rows for clip x, y and w, with x and y scaled so that their quotients are pixels from the centre.
#[inline(always)]
fn pixel_rows(view: &View) -> [Vec4; 3] {
    [
        view.rows[0] * view.half.x,
        view.rows[1] * -view.half.y,
        if view.orthographic { Vec3::ZERO.extend(1.0) } else { view.rows[2] },
    ]
}

#[inline(always)]
fn project<S: Simd>(rows: [Vec4; 3], [corner, e, f]: [V3<S>; 3]) -> [V3<S>; 3] {
    [
        V3(each!(k < 3 => corner.times_row(rows[k]))),
        V3(each!(k < 3 => e.along(rows[k].truncate()))),
        V3(each!(k < 3 => f.along(rows[k].truncate()))),
    ]
}
