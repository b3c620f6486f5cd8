//! Where in its triangle each fragment lies, and the attributes there.
//!
//! Barycentric weights come from the triangle's own corners in clip space, by solving for the point
//! that projects to the pixel. So they are perspective-correct, and clipping does not touch them.

use glam::Vec3;

use crate::pipeline::{Pass, View};
use crate::scene::{Attribute, Look, Mesh};
use crate::simd::*;

/// A snapped triangle can cover a sample just outside its true outline. Weights may go that far,
/// but not as far as an edge-on triangle would send them.
const OVERSHOOT: f32 = 1.0 / 16.0;

/// Eight fragments. Each stage of shading fills in some fields.
#[derive(Clone, Copy)]
pub(super) struct Surface<S: Simd> {
    pub ids: I<S>,
    /// In pixels from the picture's top-left corner.
    pub x: F<S>,
    pub y: F<S>,
    /// Of the second and the third corner, and their change for a pixel in x and in y.
    pub weights: [F<S>; 2],
    pub weight_slopes: [[F<S>; 2]; 2],
    /// Negative on a front face.
    pub winding: F<S>,
    pub uv: [F<S>; 2],
    pub uv_slopes: [[F<S>; 2]; 2],
    /// What the sampler read last.
    pub texel: [F<S>; 4],
    /// The base colour, and after lighting the final one.
    pub color: V3<S>,
    pub alpha: F<S>,
    /// Unit vectors in world space, on the side that is seen.
    pub normal: V3<S>,
    pub face_normal: V3<S>,
    /// In local space, with the two edges from the triangle's first corner.
    pub position: V3<S>,
    pub edges: [V3<S>; 2],
}

/// Up to 64 fragments of one material.
pub(super) struct Batch<S: Simd> {
    pub simd: S,
    packets: [Surface<S>; LANES],
    count: usize,
    /// Given where each packet lies in a single triangle: lane k holds that of packet k. All eight
    /// triangles are then set up at once.
    whole_packet_ids: Option<I<S>>,
    /// Which of the fields are filled in.
    uv_set: Option<usize>,
    has_geometry: bool,
}

impl<S: Simd> Batch<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        let (pair, vector) = ([zero; 2], V3([zero; 3]));
        let surface = Surface {
            ids: I::splat(simd, 0),
            x: zero,
            y: zero,
            weights: pair,
            weight_slopes: [pair; 2],
            winding: zero,
            uv: pair,
            uv_slopes: [pair; 2],
            texel: [zero; 4],
            color: vector,
            alpha: zero,
            normal: vector,
            face_normal: vector,
            position: vector,
            edges: [vector; 2],
        };
        Self {
            simd,
            packets: [surface; LANES],
            count: 0,
            whole_packet_ids: None,
            uv_set: None,
            has_geometry: false,
        }
    }

    /// Starts on `count` new packets. The caller sets their ids, x and y.
    #[inline(always)]
    pub fn begin(&mut self, count: usize, whole_packet_ids: Option<I<S>>) -> &mut [Surface<S>] {
        (self.count, self.whole_packet_ids, self.uv_set, self.has_geometry) =
            (count, whole_packet_ids, None, false);
        self.surfaces()
    }

    #[inline(always)]
    pub fn surfaces(&mut self) -> &mut [Surface<S>] {
        &mut self.packets[..self.count]
    }

    /// Runs one stage on each packet.
    #[inline(always)]
    pub fn each(&mut self, stage: impl Fn(&mut Surface<S>)) {
        kernel!(self.simd, {
            for surface in self.surfaces() {
                stage(surface);
            }
        });
    }

    /// Runs a stage that needs `set_up`'s numbers for each fragment's triangle.
    #[inline(always)]
    fn each_with_triangle<const N: usize>(
        &mut self,
        set_up: impl Fn(&[i32; LANES]) -> [[F<S>; 3]; N],
        stage: impl Fn(&mut Surface<S>, [[F<S>; 3]; N]),
    ) {
        let simd = self.simd;
        kernel!(simd, {
            let Some(ids) = self.whole_packet_ids else {
                for surface in self.surfaces() {
                    stage(surface, set_up(&surface.ids));
                }
                return;
            };
            let shared = set_up(&ids);
            for (lane, surface) in self.surfaces().iter_mut().enumerate() {
                let mut numbers = shared;
                for (row, all_lanes) in numbers.iter_mut().zip(&shared) {
                    *row = each!(k < 3 => splat(simd, all_lanes[k][lane % LANES]));
                }
                stage(surface, numbers);
            }
        });
    }

    /// Sets the weights, their slopes and the winding.
    #[inline(always)]
    pub fn locate(&mut self, pass: &Pass, look: Look) {
        let (simd, mesh, view) = (self.simd, pass.mesh, pass.view);
        if look.strokes() {
            return self.each(
                #[inline(always)]
                |surface| {
                    let positions = gather_any(simd, mesh, positions(mesh), &surface.ids, true);
                    let [start, along, _] = relative_to_pixel(view, surface, project(view, spans(positions)));
                    let share = -(start[0] * along[0] + start[1] * along[1])
                        / (along[0] * along[0] + along[1] * along[1]);
                    surface.weights = [share.saturate(), splat(simd, 0.0)];
                },
            );
        }
        self.each_with_triangle(
            #[inline(always)]
            |ids| project(view, spans(gather(simd, positions(mesh), &mesh.triangles, ids))),
            #[inline(always)]
            |surface, clip| {
                let [a, e, f] = relative_to_pixel(view, surface, clip);
                surface.winding = e[0] * f[1] - e[1] * f[0];
                let per_area = 1.0 / surface.winding;
                let weights = [a[1] * f[0] - a[0] * f[1], e[1] * a[0] - e[0] * a[1]];
                surface.weights =
                    each!(k < 2 => (weights[k] * per_area).at_least(-OVERSHOOT).at_most(1.0 + OVERSHOOT));
                let scale = surface.blend(each!(k < 3 => clip[k][2])) * per_area;
                surface.weight_slopes = [[f[1] * scale, -f[0] * scale], [-e[1] * scale, e[0] * scale]];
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
        self.each_with_triangle(
            #[inline(always)]
            |ids| by_component::<S, 2>(gather_attribute::<S, _, 2>(simd, mesh, uvs, ids)),
            #[inline(always)]
            |surface, uv| {
                let slopes = surface.weight_slopes;
                surface.uv = each!(k < 2 => surface.blend(uv[k]));
                surface.uv_slopes =
                    each!(k < 2 => each!(axis < 2 => uv[k][1] * slopes[0][axis] + uv[k][2] * slopes[1][axis]));
            },
        );
    }

    #[inline(always)]
    pub fn apply_vertex_colors(&mut self, mesh: &Mesh, look: Look) {
        let (simd, colors) = (self.simd, bytemuck::cast_slice::<_, [f32; 4]>(&mesh.colors));
        self.each_with_triangle(
            #[inline(always)]
            |ids| by_component::<S, 4>(gather_any(simd, mesh, colors, ids, look.strokes())),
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
            self.each_with_triangle(
                #[inline(always)]
                |ids| by_component::<S, 3>(gather_attribute::<S, _, 3>(simd, mesh, &mesh.normals, ids)),
                #[inline(always)]
                |surface, components| {
                    let normal = V3(each!(k < 3 => surface.blend(components[k])));
                    let squared = normal.dot(normal);
                    if !squared.simd_gt(LEAST_SQUARED_LENGTH).all_true() {
                        needs_face.set(true);
                    }
                    surface.normal = normal
                        * (1.0 / squared.at_least(LEAST_SQUARED_LENGTH).sqrt()).copysign(-surface.winding);
                },
            );
        }
        if needs_face.get() {
            self.measure(pass, false);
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
    pub fn measure(&mut self, pass: &Pass, strokes: bool) {
        if std::mem::replace(&mut self.has_geometry, true) {
            return;
        }
        let (simd, mesh, view) = (self.simd, pass.mesh, pass.view);
        self.each_with_triangle(
            #[inline(always)]
            |ids| {
                let [first, e, f] = spans(gather_any(simd, mesh, positions(mesh), ids, strokes));
                let (first, e, f) =
                    ((first - V3::splat(simd, view.anchor)) * view.unit, e * view.unit, f * view.unit);
                // A small triangle's area would underflow when it is squared.
                let magnified = f * (1.0 / (e.dot(e) + f.dot(f)).at_least(f32::MIN_POSITIVE));
                [first.0, e.0, f.0, e.cross(magnified).normalize().0]
            },
            #[inline(always)]
            |surface, [first, e, f, normal]| {
                surface.edges = [V3(e), V3(f)];
                surface.position = V3(first) + V3(e) * surface.weights[0] + V3(f) * surface.weights[1];
                surface.face_normal = V3(normal) * splat(simd, 1.0).copysign(-surface.winding);
            },
        );
    }
}

impl<S: Simd> Surface<S> {
    /// Interpolates a value given at the first corner and as its changes toward the other two.
    #[inline(always)]
    fn blend(&self, [first, to_second, to_third]: [F<S>; 3]) -> F<S> {
        first + to_second * self.weights[0] + to_third * self.weights[1]
    }
}

fn positions(mesh: &Mesh) -> &[[f32; 3]] {
    bytemuck::cast_slice(&mesh.positions)
}

#[inline(always)]
fn gather<S: Simd, const N: usize>(
    simd: S,
    values: &[[f32; N]],
    indices: &[[u32; 3]],
    ids: &[i32; LANES],
) -> [[F<S>; 4]; 3] {
    corners(simd, values, each!(lane < 8 => &indices[ids[lane] as u32 as usize]))
}

/// Gathers values that belong to the positions, for triangles or for strokes.
#[inline(always)]
fn gather_any<S: Simd, const N: usize>(
    simd: S,
    mesh: &Mesh,
    values: &[[f32; N]],
    ids: &[i32; LANES],
    strokes: bool,
) -> [[F<S>; 4]; 3] {
    let ends: [[u32; 3]; LANES];
    let indices = if strokes {
        ends = ids.map(|id| mesh.corners(id as u32));
        ends.each_ref()
    } else {
        each!(lane < 8 => &mesh.triangles[ids[lane] as u32 as usize])
    };
    corners(simd, values, indices)
}

#[inline(always)]
fn gather_attribute<S: Simd, T: bytemuck::Pod, const N: usize>(
    simd: S,
    mesh: &Mesh,
    attribute: &Attribute<T>,
    ids: &[i32; LANES],
) -> [[F<S>; 4]; 3] {
    let values: &[f32] = bytemuck::cast_slice(&attribute.values);
    gather::<S, N>(simd, values.as_chunks().0, attribute.indices(&mesh.triangles), ids)
}

/// For each component, what [`Surface::blend`] takes.
#[inline(always)]
fn by_component<S: Simd, const N: usize>([a, b, c]: [[F<S>; 4]; 3]) -> [[F<S>; 3]; N] {
    let mut components = [[a[0]; 3]; N];
    for (k, component) in components.iter_mut().enumerate() {
        *component = [a[k], b[k] - a[k], c[k] - a[k]];
    }
    components
}

/// The first corner and the two edges from it. Subtracting first keeps a tiny triangle's shape.
#[inline(always)]
fn spans<S: Simd>([a, b, c]: [[F<S>; 4]; 3]) -> [V3<S>; 3] {
    [V3::of(a), V3::of(b) - V3::of(a), V3::of(c) - V3::of(a)]
}

/// To clip x, y and w, with x and y scaled so that their quotients are pixels from the centre.
#[inline(always)]
fn project<S: Simd>(view: &View, [corner, e, f]: [V3<S>; 3]) -> [[F<S>; 3]; 3] {
    let w_row = if view.orthographic { Vec3::ZERO.extend(1.0) } else { view.rows[2] };
    let rows = [view.rows[0] * view.half.x, view.rows[1] * -view.half.y, w_row];
    [
        each!(k < 3 => corner.times_row(rows[k])),
        each!(k < 3 => e.along(rows[k].truncate())),
        each!(k < 3 => f.along(rows[k].truncate())),
    ]
}

/// Shears clip space so that the fragment's ray becomes x = y = 0.
#[inline(always)]
fn relative_to_pixel<S: Simd>(view: &View, surface: &Surface<S>, clip: [[F<S>; 3]; 3]) -> [[F<S>; 2]; 3] {
    let pixel = [surface.x - view.half.x, surface.y - view.half.y];
    each!(k < 3 => each!(axis < 2 => clip[k][axis] - pixel[axis] * clip[k][2]))
}
