//! Where frusta's own lights stand. They follow the camera.

use glam::Vec3;

use crate::pipeline::View;

/// Unit vectors toward the lights, in world space.
#[derive(Clone, Copy)]
pub(crate) struct Rig {
    pub(super) phong: Vec3,
    /// The studio's.
    pub key: Vec3,
    pub(super) fill: Vec3,
    pub(super) rim: Vec3,
    pub(super) sky: Vec3,
    pub(super) head: Vec3,
}

impl Rig {
    pub fn new(view: &View) -> Self {
        Self {
            phong: view.direction(Vec3::new(-2.0, 3.0, 6.0)),
            key: view.direction(Vec3::new(-0.5, 0.58, 0.64)),
            fill: view.direction(Vec3::new(0.8, 0.0, 0.5)),
            rim: view.direction(Vec3::new(0.55, 0.45, -0.7)),
            sky: view.direction(Vec3::Y),
            head: view.backward(),
        }
    }
}
