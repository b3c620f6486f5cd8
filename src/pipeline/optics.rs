//! What a [`View`](super::View) needs of each kind of projection, in 64 bits.

use glam::{DMat3, DMat4, DVec2, DVec3, DVec4, Vec3};

use crate::camera::{Camera, distances};
use crate::scene::{Bounds, Stage};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Projection {
    Perspective,
    Parallel,
    /// Any invertible matrix.
    General,
}

pub(super) struct Optics {
    pub projection: Projection,
    pub is_mirrored: bool,
    pub rows: [DVec4; 4],
    pub t_range: [f64; 2],
    pub anchor: Vec3,
    pub unit: f64,
    /// From (pixel x, pixel y, 1) to a ray in local space. In parallel it gives the point where `t` is 0.
    /// Otherwise it gives the direction, which under perspective advances w by 1.
    /// Through a lens, it is from a ray in camera space.
    pub rays: DMat3,
    /// For a general projection, from (pixel x, pixel y, nearness, 1) to local space.
    pub points: DMat4,
    /// The height of a pixel in local space, where w is 1.
    pub pixel_size: f64,
    /// Moving toward the eye by a pixel's height adds a + b × nearness to the nearness.
    pub lift: [f64; 2],
}

/// A point of the world near which the camera needs the most precision.
pub(super) fn origin_for(stage: &Stage, camera: &Camera) -> DVec3 {
    match camera.projection {
        Some(_) => camera.eye.clamp(stage.hull.min, stage.hull.max),
        None if camera.orthographic => {
            camera.eye - camera.view_from_world.row(2) * camera.depth_range(stage.hull)[0]
        }
        None => camera.eye,
    }
}

impl Optics {
    pub fn new(stage: &Stage, camera: &Camera, origin: DVec3) -> Self {
        let eye = camera.eye - origin;
        let view_from_stage = DMat4::from_mat3(camera.view_from_world) * DMat4::from_translation(-eye);
        let size = DVec2::new(camera.width.into(), camera.height.into());
        if camera.distortion.is_some() {
            return Self::of_lens(stage, camera, eye, view_from_stage, size);
        }
        if camera.projection.is_none() {
            return Self::of_frustum(camera, eye, view_from_stage, size, camera.depth_range(stage.hull));
        }
        let hull = Bounds { min: stage.hull.min - origin, max: stage.hull.max - origin };
        Self::of_matrix(camera.clip_from_view() * view_from_stage, eye, size, hull)
    }

    /// Those of its pinhole, but with rows that lead to camera space.
    fn of_lens(stage: &Stage, camera: &Camera, eye: DVec3, view_from_stage: DMat4, size: DVec2) -> Self {
        let depths = match camera.is_fisheye() {
            true => distances(camera.eye, stage.hull)
                .map(|depth| depth.clamp(camera.frustum.near, camera.frustum.far)),
            false => camera.depth_range(stage.hull),
        };
        let pinhole = Self::of_frustum(camera, eye, view_from_stage, size, depths);
        let [x, y, z] = [(0, 1.0), (1, -1.0), (2, -1.0)].map(|(row, sign)| view_from_stage.row(row) * sign);
        Self {
            rows: [x, y, z, z].map(|row| row * pinhole.unit),
            rays: DMat3::from_cols(x.truncate(), y.truncate(), z.truncate()),
            ..pinhole
        }
    }

    fn of_frustum(
        camera: &Camera,
        eye: DVec3,
        view_from_stage: DMat4,
        size: DVec2,
        [nearest, farthest]: [f64; 2],
    ) -> Self {
        let frustum = camera.frustum;
        let world_from_view = camera.view_from_world.transpose();
        let backward = world_from_view.z_axis;
        let clip_from_stage = camera.clip_from_view() * view_from_stage;

        let (unit, anchor, rows, t_range);
        if camera.orthographic {
            let extent = (farthest - nearest).max(frustum.top - frustum.bottom);
            unit = reciprocal_power_of_two(extent);
            anchor = (eye - backward * nearest).as_vec3();
            let beyond = farthest + extent / 16.0;
            let t_row = (view_from_stage.row(2) + DVec4::W * beyond) * unit;
            rows = [clip_from_stage.row(0), clip_from_stage.row(1), t_row, DVec4::W];
            t_range = [frustum.far.min(farthest + extent / 32.0), frustum.near]
                .map(|depth| (beyond - depth) * unit);
        } else {
            unit = reciprocal_power_of_two(farthest.min(frustum.near * 1e6));
            anchor = eye.as_vec3();
            rows = [0, 1, 3, 3].map(|row| clip_from_stage.row(row) * unit);
            t_range = [frustum.near * unit, frustum.far * unit];
        }

        let sides = DVec2::new(frustum.right - frustum.left, frustum.top - frustum.bottom);
        let scale = if camera.orthographic { unit } else { 1.0 / frustum.near };
        let pixel = sides / size * scale;
        let shear = camera.shear();
        let mut corner =
            world_from_view * DVec3::new(frustum.left + shear * frustum.top, frustum.top, 0.0) * scale;
        corner += match camera.orthographic {
            true => (eye - anchor.as_dvec3()) * unit - backward * rows[2].dot(eye.extend(1.0)),
            false => -backward,
        };
        let column = world_from_view.y_axis + world_from_view.x_axis * shear;
        Self {
            projection: if camera.orthographic { Projection::Parallel } else { Projection::Perspective },
            is_mirrored: false,
            rows,
            t_range,
            anchor,
            unit,
            rays: DMat3::from_cols(world_from_view.x_axis * pixel.x, column * -pixel.y, corner),
            points: DMat4::IDENTITY,
            pixel_size: pixel.y,
            lift: if camera.orthographic { [pixel.y, 0.0] } else { [0.0, pixel.y] },
        }
    }

    fn of_matrix(clip_from_stage: DMat4, eye: DVec3, size: DVec2, hull: Bounds) -> Self {
        // Nearness 0 means that nothing is there.
        const LEAST_NEARNESS: f64 = 1e-20;
        let extent = hull.size().length().max(1e-3 * hull.center().distance(eye));
        let extent = if extent > 0.0 { extent } else { 1.0 };
        let unit = reciprocal_power_of_two(extent);
        let anchor = eye.clamp(hull.min, hull.max).as_vec3();

        // Clip space, scaled so that w is about 1 in the scene, and with `t` in the place of z.
        let roomy = Bounds { min: hull.min - extent / 32.0, max: hull.max + extent / 32.0 };
        let corners = roomy.corners().map(|corner| clip_from_stage * corner.extend(1.0));
        let scale =
            reciprocal_power_of_two(corners.iter().fold(0.0, |most, corner| corner.w.abs().max(most)));
        let shift = -least_z(&corners);
        let [x, y, z, w] = [0, 1, 2, 3].map(|row| clip_from_stage.row(row) * scale);
        let rows = [x, y, z + w * shift, w];

        // The way back from pixels.
        let stage_from_local =
            DMat4::from_translation(anchor.as_dvec3()) * DMat4::from_scale(DVec3::splat(1.0 / unit));
        let pixel_rows = DMat4::from_cols((x + w) * size.x / 2.0, (w - y) * size.y / 2.0, rows[2], w);
        let pixels_from_local = pixel_rows.transpose() * stage_from_local;
        let points = pixels_from_local.inverse();
        let away = |point: DVec4| point.truncate() * points.z_axis.w - points.z_axis.truncate() * point.w;
        let rays = DMat3::from_cols(away(points.x_axis), away(points.y_axis), away(points.w_axis));
        let (ahead, length) = (rays * (size / 2.0).extend(1.0)).normalize_and_length();

        let pixel_size = 2.0 * unit / (size.y * y.truncate().reject_from_normalized(ahead).length());
        let [rise_of_t, rise_of_w] =
            [2, 3].map(|row| -pixels_from_local.row(row).truncate().dot(ahead) * pixel_size);
        Self {
            projection: Projection::General,
            is_mirrored: clip_from_stage.determinant() < 0.0,
            rows,
            t_range: [LEAST_NEARNESS, 1.0 + shift],
            anchor,
            unit,
            rays: rays / length,
            points,
            pixel_size,
            lift: [rise_of_t, -rise_of_w],
        }
    }
}

/// The least NDC z of what is visible between these corners in clip space, short of the near plane.
fn least_z(corners: &[DVec4; 8]) -> f64 {
    let ahead = || corners.iter().filter(|corner| corner.w > 0.0);
    let least = ahead().map(|corner| corner.z / corner.w).fold(0.5, f64::min);
    // Toward w = 0 it has no bound, unless the corners behind lie on the near side.
    let is_bound = corners.iter().all(|corner| corner.w > 0.0 || corner.z >= least * corner.w);
    if is_bound { least.max(-1.0) } else { -1.0 }
}

/// About 1/`length`. Scaling by a power of two rounds nothing.
fn reciprocal_power_of_two(length: f64) -> f64 {
    libm::scalbn(1.0, -libm::ilogb(length).clamp(-100, 100))
}
