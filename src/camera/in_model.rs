//! From a camera in a model's file to one that can be drawn with.

use super::builder::CameraBuilder;
use super::complete::Camera;
use super::opencv::join_pose;
use super::projection::Frustum;
use crate::scene::ModelCamera;

impl ModelCamera {
    /// This camera for a picture of this size. It keeps its vertical extent, and the picture's shape
    /// decides the horizontal one.
    pub fn builder(&self, width: u32, height: u32) -> CameraBuilder {
        // A file's near plane may lie at the eye, and its far one be missing, where a frustum's cannot.
        const LEAST_NEAR: f64 = 1e-9;
        let pose = join_pose(self.eye, self.world_from_view.transpose());
        let builder = Camera::builder(width, height).pose_and_eye(pose, Some(self.eye));
        if !self.is_orthographic {
            let builder = builder.fov(self.height.to_degrees()).far(self.far);
            return if self.near > 0.0 { builder.near(self.near) } else { builder };
        }
        let right = self.height * f64::from(width) / f64::from(height);
        let near = if self.near > 0.0 { self.near } else { self.height.min(self.far) * LEAST_NEAR };
        builder.orthographic(true).frustum(Frustum::symmetric(
            right,
            self.height,
            near,
            self.far.min(f32::MAX.into()),
        ))
    }
}
