//! A camera in the form that the kernels use.
//!
//! Of clip space, mostly only x, y and one more number, `t`, are computed. Under perspective `t` is w:
//! the planes -w ≤ z ≤ w are exactly near ≤ w ≤ far, and 1/w orders samples far more precisely than
//! NDC z does. Under an orthographic projection w is 1, and `t` is z, shifted to be positive. Any
//! other matrix needs w too, and `t`/w is its NDC z, shifted to be 0 just behind the scene.
//!
//! The depth buffer holds *nearness*, 1/w or `t`/w: positive, greater when nearer, and linear across
//! the screen.
//!
//! Through a [`Lens`] the projection counts as perspective, but there is no clip space: x, y and `t` are
//! those of camera space. Rays then have unit length, and nearness is one over the distance along them.
//!
//! *Stage* space is the world less a 64-bit origin, so that 32 bits are enough from there on.

use std::sync::Arc;

use glam::{DAffine3, DMat3, DVec2, DVec3, DVec4, Vec2, Vec3, Vec4};

use super::lens::Lens;
use super::optics::{Optics, Projection, origin_for};
use crate::camera::Camera;
use crate::scene::{Instance, Stage};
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
    pub projection: Projection,
    /// `None` unless it bends the rays.
    pub lens: Option<Arc<Lens>>,
    /// Whether the projection turns the picture over, so that fronts wind clockwise.
    pub is_mirrored: bool,
    /// Of stage space, in the world.
    pub origin: DVec3,
    /// The rows that take a stage position to clip x, clip y, `t` and w.
    pub rows: [Vec4; 4],
    pub exact_rows: [DVec4; 4],
    /// The far and near planes in either order: the least and greatest `t`, or without perspective `t`/w.
    pub t_range: [f32; 2],
    /// The guard band in NDC.
    pub guard: Vec2,
    /// *Local* space is (stage position - `anchor`) × `unit`. It keeps the products of shading near 1
    /// at any scale, and under perspective the eye is its origin.
    pub anchor: Vec3,
    pub unit: f32,
    /// See [`Optics`].
    ray_rows: [Vec3; 3],
    point_rows: [Vec4; 4],
    /// From local space to pixel x and y, each times w, and to w.
    pixel_rows: [Vec4; 3],
    pub pixel_size: f32,
    pub lift: [f32; 2],
    /// Its columns are the camera's right, up and backward directions.
    pub world_from_view: DMat3,
    /// In stage space.
    eye: DVec3,
}

impl View {
    pub fn new(stage: &Stage, camera: &Camera) -> Self {
        let origin =
            stage.still_shape().map_or_else(|| origin_for(stage, camera), |shape| shape.geometry.origin);
        let optics = Optics::new(stage, camera, origin);
        let half = DVec2::new(camera.width.into(), camera.height.into()) / 2.0;
        let [x, y, _, w] = optics.rows;
        let anchor = optics.anchor.as_dvec3().extend(1.0);
        let for_local_space = |row: DVec4| (row.truncate() / optics.unit).extend(row.dot(anchor)).as_vec4();
        Self {
            width: camera.width as usize,
            height: camera.height as usize,
            half: half.as_vec2(),
            projection: optics.projection,
            lens: camera.distortion.map(|distortion| Lens::shared(camera, &distortion)),
            is_mirrored: optics.is_mirrored,
            origin,
            rows: optics.rows.map(DVec4::as_vec4),
            exact_rows: optics.rows,
            t_range: optics.t_range.map(|t| (t as f32).min(f32::MAX)),
            guard: (GUARD_BAND / half).as_vec2(),
            anchor: optics.anchor,
            unit: optics.unit as f32,
            ray_rows: [0, 1, 2].map(|row| optics.rays.row(row).as_vec3()),
            point_rows: [0, 1, 2, 3].map(|row| optics.points.row(row).as_vec4()),
            pixel_rows: [(x + w) * half.x, (w - y) * half.y, w].map(for_local_space),
            pixel_size: optics.pixel_size as f32,
            lift: optics.lift.map(|term| term as f32),
            world_from_view: camera.view_from_world.transpose(),
            eye: camera.eye - origin,
        }
    }

    /// From the stored positions of an instance's mesh.
    #[inline]
    pub fn stage_from_mesh(&self, stage: &Stage, instance: &Instance) -> DAffine3 {
        let DAffine3 { matrix3, translation } = instance.world_from_mesh;
        let translation = (translation - self.origin) + matrix3 * stage.shape_of(instance).geometry.origin;
        DAffine3 { matrix3, translation }
    }

    /// The `exact_rows` for positions that this pose takes to stage space.
    #[inline]
    pub fn rows_through(&self, pose: &DAffine3) -> [DVec4; 4] {
        self.exact_rows.map(|row| {
            let along = row.truncate();
            pose.matrix3.transpose_mul_vec3(along).extend(along.dot(pose.translation) + row.w)
        })
    }

    /// A row of another view, for points of this view's local space.
    pub fn row_from_local(&self, other: &Self, row: DVec4) -> Vec4 {
        let anchor = (self.anchor.as_dvec3() + (self.origin - other.origin)).extend(1.0);
        (row.truncate() / f64::from(self.unit)).extend(row.dot(anchor)).as_vec4()
    }

    pub fn local_from_world(&self, point: DVec3) -> DVec3 {
        (point - self.origin - self.anchor.as_dvec3()) * f64::from(self.unit)
    }

    /// A direction given in view space, in world space.
    pub fn direction(&self, in_view_space: Vec3) -> Vec3 {
        (self.world_from_view * in_view_space.as_dvec3()).normalize().as_vec3()
    }

    /// The distance of local space's origin from the eye, along the view axis.
    pub fn anchor_depth(&self) -> f64 {
        (self.eye - self.anchor.as_dvec3()).dot(self.world_from_view.z_axis)
    }

    /// Distances from the eye along the view axis, as distances from local space's origin.
    pub fn local_depths(&self, depths: [f64; 2]) -> [f32; 2] {
        depths.map(|depth| ((depth - self.anchor_depth()) * f64::from(self.unit)) as f32)
    }

    /// What [`Self::rays`] leave out of their start, because the anchor is rounded.
    pub fn rounding_of_rays(&self) -> Vec3 {
        match self.projection {
            Projection::Perspective => self.eye_in_local_space(),
            _ => Vec3::ZERO,
        }
    }

    pub fn eye_in_local_space(&self) -> Vec3 {
        ((self.eye - self.anchor.as_dvec3()) * f64::from(self.unit)).as_vec3()
    }

    #[inline(always)]
    pub fn backward(&self) -> Vec3 {
        self.world_from_view.z_axis.as_vec3()
    }

    /// The rays through pixel positions, as a start and a direction in local space. The direction is zero
    /// where a lens has no ray.
    #[inline(always)]
    pub fn rays<S: Simd>(&self, simd: S, x: Floats<S>, y: Floats<S>) -> (Vec3s<S>, Vec3s<S>) {
        let varying = self.varying(x, y);
        match self.projection {
            Projection::Perspective => (Vec3s::splat(simd, Vec3::ZERO), varying),
            Projection::Parallel => (varying, Vec3s::splat(simd, -self.backward())),
            Projection::General => {
                (self.through_inverse(x, y, Floats::splat(simd, self.t_range[1])), varying)
            }
        }
    }

    #[inline(always)]
    fn varying<S: Simd>(&self, x: Floats<S>, y: Floats<S>) -> Vec3s<S> {
        if let Some(lens) = &self.lens {
            return self.through_lens(lens, x, y);
        }
        let rows = &self.ray_rows;
        Vec3s(each!(k < 3 => madd(x, rows[k].x, madd(y, rows[k].y, rows[k].z))))
    }

    #[cold]
    #[inline(never)]
    fn through_lens<S: Simd>(&self, lens: &Lens, x: Floats<S>, y: Floats<S>) -> Vec3s<S> {
        kernel!(x.simd(), {
            let rays = lens.rays_in_place(x, y);
            Vec3s(each!(k < 3 => rays.along(self.ray_rows[k])))
        })
    }

    /// Pixel x and y, and the pixel's height over [`Self::pixel_size`].
    #[cold]
    #[inline(never)]
    fn project_through_lens<S: Simd>(&self, lens: &Lens, points: Vec3s<S>) -> [Floats<S>; 3] {
        let rows = &self.ray_rows;
        kernel!(points.0[0].simd(), {
            lens.project(Vec3s(each!(k < 3 => points.along(Vec3::new(rows[0][k], rows[1][k], rows[2][k])))))
        })
    }

    fn through_inverse<S: Simd>(&self, x: Floats<S>, y: Floats<S>, nearness: Floats<S>) -> Vec3s<S> {
        kernel!(x.simd(), {
            let point = each!(k < 4 => Vec3s([x, y, nearness]).times_row(self.point_rows[k]));
            Vec3s::of(point) * (1.0 / point[3])
        })
    }

    /// The points in local space that lie at these pixel positions and this nearness.
    #[inline(always)]
    pub fn unproject<S: Simd>(&self, simd: S, x: Floats<S>, y: Floats<S>, nearness: Floats<S>) -> Vec3s<S> {
        match self.projection {
            Projection::Perspective => self.varying(x, y) * (1.0 / nearness),
            Projection::Parallel => self.varying(x, y) + Vec3s::splat(simd, self.backward()) * nearness,
            Projection::General => self.through_inverse(x, y, nearness),
        }
    }

    /// The pixel positions at which points of local space show.
    #[inline(always)]
    pub fn project<S: Simd>(&self, points: Vec3s<S>) -> [Floats<S>; 2] {
        if let Some(lens) = &self.lens {
            let [x, y, _] = self.project_through_lens(lens, points);
            return [x, y];
        }
        let [x, y, w] = each!(k < 3 => points.times_row(self.pixel_rows[k]));
        let per_w = 1.0 / w.at_least(1e-20);
        [x * per_w, y * per_w]
    }

    /// Unit vectors back along the rays through pixel positions.
    #[inline(always)]
    pub fn toward_eye<S: Simd>(&self, simd: S, x: Floats<S>, y: Floats<S>) -> Vec3s<S> {
        if self.projection == Projection::Parallel {
            return Vec3s::splat(simd, self.backward());
        }
        let ray = self.varying(x, y);
        ray * -reciprocal_root(ray.dot(ray))
    }

    /// The height of a pixel at these points of local space.
    #[inline(always)]
    pub fn pixel_size_at<S: Simd>(&self, simd: S, positions: Vec3s<S>) -> Floats<S> {
        if let Some(lens) = &self.lens {
            return self.project_through_lens(lens, positions)[2] * self.pixel_size;
        }
        match self.projection {
            Projection::Perspective => positions.along(-self.backward()) * self.pixel_size,
            Projection::Parallel => Floats::splat(simd, self.pixel_size),
            Projection::General => {
                positions.times_row(self.row_from_local(self, self.exact_rows[3])) * self.pixel_size
            }
        }
    }
}
