//! A camera in the form that the kernels use.
//!
//! Of clip space, only x, y and one more number, `t`, are computed. Under perspective `t` is w:
//! the planes -w ≤ z ≤ w are exactly near ≤ w ≤ far, and 1/w orders samples far more precisely than
//! NDC z does. Under an orthographic projection w is 1, and `t` is z, shifted to be positive.
//!
//! Either way the depth buffer holds *nearness*, 1/w or `t`: positive, greater when nearer, and
//! linear across the screen.

use glam::{DMat3, DMat4, DVec2, DVec3, DVec4, Vec2, Vec3, Vec4};

use crate::camera::Camera;
use crate::scene::Scene;
use crate::simd::*;

/// How far from the picture's centre a vertex may lie without being clipped, in pixels. It keeps
/// an edge function's change across a tile within 30 bits.
const GUARD_BAND: f64 = 12288.0;

#[derive(Clone, Debug)]
pub(crate) struct View {
    pub width: usize,
    pub height: usize,
    /// Half the picture, in pixels: NDC times this, with y negated, is the offset from its centre.
    pub half: Vec2,
    pub orthographic: bool,
    /// The rows that take a mesh position to clip x, clip y and `t`.
    pub rows: [Vec4; 3],
    pub exact_rows: [DVec4; 3],
    /// The far and near planes, as the least and greatest `t`, in either order.
    pub t_range: [f32; 2],
    /// The guard band in NDC.
    pub guard: Vec2,
    /// The size of the numbers that the rows add to a position, which bounds their rounding.
    pub reach: f32,
    /// *Local* space is (mesh position - `anchor`) × `unit`. It keeps the products of shading near 1
    /// at any scale, and under perspective the eye is its origin.
    pub anchor: Vec3,
    pub unit: f32,
    /// The rows that take (pixel x, pixel y, 1) to a ray in local space. Under perspective it is the
    /// direction that advances w by 1. Otherwise it is the point where `t` is 0.
    ray_rows: [Vec3; 3],
    /// The height of a pixel in local space, where w is 1.
    pub pixel_size: f32,
    /// Its columns are the camera's right, up and backward directions.
    pub world_from_view: DMat3,
    /// The eye in the mesh's coordinates.
    eye: DVec3,
}

impl View {
    pub fn new(scene: &Scene, camera: &Camera) -> Self {
        let eye = camera.eye - scene.mesh.origin;
        let frustum = camera.frustum;
        let world_from_view = camera.view_from_world.transpose();
        let backward = world_from_view.z_axis;
        let view_from_mesh = DMat4::from_mat3(camera.view_from_world) * DMat4::from_translation(-eye);
        let clip_from_mesh = camera.clip_from_view() * view_from_mesh;
        let [nearest, farthest] = camera.depth_range(scene.bounds);
        let half = DVec2::new(camera.width.into(), camera.height.into()) / 2.0;

        let (unit, anchor, exact_rows, t_range);
        if camera.orthographic {
            let extent = (farthest - nearest).max(frustum.top - frustum.bottom);
            unit = reciprocal_power_of_two(extent);
            anchor = (eye - backward * nearest).as_vec3();
            let beyond = farthest + extent / 16.0;
            let t_row = (view_from_mesh.row(2) + DVec4::W * beyond) * unit;
            exact_rows = [clip_from_mesh.row(0), clip_from_mesh.row(1), t_row];
            t_range = [frustum.far.min(farthest + extent / 32.0), frustum.near]
                .map(|depth| (beyond - depth) * unit);
        } else {
            unit = reciprocal_power_of_two(farthest.min(frustum.near * 1e6));
            anchor = eye.as_vec3();
            exact_rows = [0, 1, 3].map(|row| clip_from_mesh.row(row) * unit);
            t_range = [frustum.near * unit, frustum.far * unit];
        }

        let sides = DVec2::new(frustum.right - frustum.left, frustum.top - frustum.bottom);
        let scale = if camera.orthographic { unit } else { 1.0 / frustum.near };
        let pixel = sides / (2.0 * half) * scale;
        let shear = camera.shear();
        let mut corner =
            world_from_view * DVec3::new(frustum.left + shear * frustum.top, frustum.top, 0.0) * scale;
        corner += match camera.orthographic {
            true => (eye - anchor.as_dvec3()) * unit - backward * exact_rows[2].dot(eye.extend(1.0)),
            false => -backward,
        };
        let column = world_from_view.y_axis + world_from_view.x_axis * shear;
        let ray = DMat3::from_cols(world_from_view.x_axis * pixel.x, column * -pixel.y, corner);

        Self {
            width: camera.width as usize,
            height: camera.height as usize,
            half: half.as_vec2(),
            orthographic: camera.orthographic,
            rows: exact_rows.map(DVec4::as_vec4),
            exact_rows,
            t_range: t_range.map(|t| (t as f32).min(f32::MAX)),
            guard: (GUARD_BAND / half).as_vec2(),
            reach: exact_rows.map(|row| row.w.abs() / row.truncate().length()).into_iter().fold(0.0, f64::max)
                as f32,
            anchor,
            unit: unit as f32,
            ray_rows: [0, 1, 2].map(|row| ray.row(row).as_vec3()),
            pixel_size: pixel.y as f32,
            world_from_view,
            eye,
        }
    }

    /// A direction given in view space, in world space.
    pub fn direction(&self, in_view_space: Vec3) -> Vec3 {
        (self.world_from_view * in_view_space.as_dvec3()).normalize().as_vec3()
    }

    /// Distances from the eye along the view axis, as distances from local space's origin.
    pub fn local_depths(&self, depths: [f64; 2]) -> [f32; 2] {
        let of_anchor = (self.eye - self.anchor.as_dvec3()).dot(self.world_from_view.z_axis);
        depths.map(|depth| ((depth - of_anchor) * f64::from(self.unit)) as f32)
    }

    #[inline(always)]
    pub fn backward(&self) -> Vec3 {
        self.world_from_view.z_axis.as_vec3()
    }

    /// The rays through pixel positions, as a start and a direction in local space. A step along
    /// one moves 1 along the view axis.
    #[inline(always)]
    pub fn rays<S: Simd>(&self, simd: S, x: Floats<S>, y: Floats<S>) -> (Vec3s<S>, Vec3s<S>) {
        let rows = &self.ray_rows;
        let varying = Vec3s(each!(k < 3 => madd(x, rows[k].x, madd(y, rows[k].y, rows[k].z))));
        if self.orthographic {
            (varying, Vec3s::splat(simd, -self.backward()))
        } else {
            (Vec3s::splat(simd, Vec3::ZERO), varying)
        }
    }

    /// Converts between nearness and steps along [`Self::rays`], both ways.
    #[inline(always)]
    pub fn steps<S: Simd>(&self, nearness: Floats<S>) -> Floats<S> {
        if self.orthographic { -nearness } else { 1.0 / nearness }
    }

    /// The points in local space that lie at these pixel positions and this nearness.
    #[inline(always)]
    pub fn unproject<S: Simd>(&self, simd: S, x: Floats<S>, y: Floats<S>, nearness: Floats<S>) -> Vec3s<S> {
        let (start, direction) = self.rays(simd, x, y);
        start + direction * self.steps(nearness)
    }

    /// Unit vectors back along the rays through pixel positions.
    #[inline(always)]
    pub fn toward_eye<S: Simd>(&self, simd: S, x: Floats<S>, y: Floats<S>) -> Vec3s<S> {
        if self.orthographic {
            return Vec3s::splat(simd, self.backward());
        }
        let (_, ray) = self.rays(simd, x, y);
        ray * -reciprocal_root(ray.dot(ray))
    }
}

/// About 1/`length`. Scaling by a power of two rounds nothing.
fn reciprocal_power_of_two(length: f64) -> f64 {
    libm::scalbn(1.0, -libm::ilogb(length).clamp(-100, 100))
}
