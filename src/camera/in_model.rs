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
        // An orthographic camera's near plane may lie at the eye, where a frustum's cannot.
        const LEAST_NEAR: f64 = 1e-9;
        let pose = join_pose(self.eye, self.world_from_view.transpose());
        let builder = Camera::builder(width, height).pose_and_eye(pose, Some(self.eye));
        if !self.is_orthographic {
            return builder.fov(self.height.to_degrees()).near(self.near).far(self.far);
        }
        let right = self.height * f64::from(width) / f64::from(height);
        let near = self.near.max(self.far * LEAST_NEAR);
        builder.orthographic(true).frustum(Frustum::symmetric(right, self.height, near, self.far))
    }
}
