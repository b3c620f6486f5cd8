//! What every reader makes of a camera.

use glam::DMat4;

use crate::camera::{Camera, CameraBuilder, Intrinsics};

/// A camera from a file.
pub(super) struct Entry {
    /// Of the photograph that it took.
    pub name: String,
    pub builder: CameraBuilder,
    /// Whether the file gives it lens distortion.
    pub distorted: bool,
}

impl Entry {
    /// The principal point is in the convention that puts the top-left pixel's centre at (0.5, 0.5).
    pub fn from_corner_origin(
        name: &str,
        [width, height]: [u32; 2],
        [fx, fy, cx, cy]: [f64; 4],
        pose: DMat4,
        distorted: bool,
    ) -> Self {
        let intrinsics = Intrinsics { fx, fy, cx: cx - 0.5, cy: cy - 0.5 };
        Self {
            name: name.to_owned(),
            builder: Camera::builder(width, height).intrinsics(intrinsics).pose(pose),
            distorted,
        }
    }
}
