//! Cameras in OpenCV's terms: x right, y down, z forward, and pixel centres on whole numbers.

use glam::{DMat3, DMat4, DVec3};

use super::complete::Camera;
use super::distortion::Distortion;
use super::projection::Frustum;
use super::refusal::refuse;
use crate::error::Result;

/// Between OpenCV's axes and view space, in both directions.
const FLIP_Y_AND_Z: DMat3 = DMat3::from_diagonal(DVec3::new(1.0, -1.0, -1.0));

/// The numbers in OpenCV's K, in pixels. The centre of the top-left pixel is (0, 0).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Intrinsics {
    /// The focal length along x.
    pub fx: f64,
    /// The focal length along y.
    pub fy: f64,
    /// The principal point's column.
    pub cx: f64,
    /// The principal point's row.
    pub cy: f64,
}

impl Intrinsics {
    pub(crate) fn of(
        Frustum { left, right, bottom, top, near, .. }: Frustum,
        width: u32,
        height: u32,
    ) -> Self {
        let across = f64::from(width) / (right - left);
        let down = f64::from(height) / (top - bottom);
        Self { fx: near * across, fy: near * down, cx: -left * across - 0.5, cy: top * down - 0.5 }
    }

    /// Left, right, bottom and top at a distance of 1.
    pub(super) fn sides(self, width: u32, height: u32) -> Result<[f64; 4]> {
        let Self { fx, fy, cx, cy } = self;
        if !(fx > 0.0 && fy > 0.0) {
            return refuse(format!("the focal lengths must be positive, not {fx} and {fy}"));
        }
        let left = cx + 0.5;
        let top = cy + 0.5;
        Ok([-left / fx, (f64::from(width) - left) / fx, (top - f64::from(height)) / fy, top / fy])
    }
}

impl Camera {
    /// OpenCV's K, or `None` for an orthographic camera and for one with a matrix of its own.
    pub fn intrinsics(&self) -> Option<Intrinsics> {
        let has_k = !self.orthographic && self.projection.is_none();
        has_k.then(|| Intrinsics::of(self.frustum, self.width, self.height))
    }

    /// The rest of K: the second number of its first row, in pixels.
    pub fn skew(&self) -> f64 {
        self.skew
    }

    /// How its lens departs from a pinhole, if it does. The [`frustum`](Self::frustum) and
    /// [`clip_from_view`](Self::clip_from_view) are then those of the pinhole with the same K.
    pub fn distortion(&self) -> Option<Distortion> {
        self.distortion
    }

    /// OpenCV's world-to-camera matrix [R t].
    pub fn pose(&self) -> DMat4 {
        join_pose(self.eye, self.view_from_world)
    }
}

pub(super) fn join_pose(eye: DVec3, view_from_world: DMat3) -> DMat4 {
    DMat4::from_mat3(FLIP_Y_AND_Z) * (DMat4::from_mat3(view_from_world) * DMat4::from_translation(-eye))
}

/// How far from a rotation a pose may be. Numbers typed with three decimals pass.
const TOLERANCE: f64 = 4e-3;

fn is_orthonormal(rotation: DMat3, within: f64) -> bool {
    (rotation * rotation.transpose()).abs_diff_eq(DMat3::IDENTITY, within)
}

/// The factor by which a pose's rotation is scaled, if that is all that keeps it from being one.
pub(crate) fn uniform_scale(pose: DMat4) -> Option<f64> {
    let matrix = DMat3::from_mat4(pose);
    let scale = libm::cbrt(matrix.determinant().abs());
    (!is_orthonormal(matrix, TOLERANCE) && is_orthonormal(matrix / scale, TOLERANCE)).then_some(scale)
}

/// The eye and the rotation into view space. `exact_eye` is used if it is what gave the pose.
pub(super) fn split_pose(pose: DMat4, exact_eye: Option<DVec3>) -> Result<(DVec3, DMat3)> {
    const ROUNDING: f64 = 1e-14;
    let mut rotation = DMat3::from_mat4(pose);
    if pose.is_finite() && !pose.row(3).abs_diff_eq(glam::DVec4::W, 1e-6) {
        return refuse("the pose's last row must be 0,0,0,1: give the matrix by rows");
    }
    if !is_orthonormal(rotation, TOLERANCE) {
        return refuse("the pose is not a rotation: the rows of R must have length 1 and be at right angles");
    }
    if rotation.determinant() < 0.0 {
        return refuse("the pose is not a rotation but a mirror image: the determinant of R is -1");
    }
    let translation = pose.w_axis.truncate();
    let agrees = |eye: &DVec3| (rotation * *eye + translation).length() <= ROUNDING * translation.length();
    let eye = exact_eye.filter(agrees).unwrap_or(-(rotation.inverse() * translation));
    // Each step squares the error, on the way to the nearest rotation.
    for _ in 0..4 {
        if !is_orthonormal(rotation, ROUNDING) {
            rotation = (rotation + rotation.inverse().transpose()) * 0.5;
        }
    }
    Ok((eye, FLIP_Y_AND_Z * rotation))
}
