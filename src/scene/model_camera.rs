//! A camera that a model's file holds.

use glam::{DMat3, DVec3};

/// A camera in a model's file. [`builder`](Self::builder) gives it a picture size.
#[derive(Clone, Debug, PartialEq)]
pub struct ModelCamera {
    /// Its own name or else its node's, and its node's.
    pub(crate) names: [String; 2],
    pub(crate) eye: DVec3,
    /// A rotation.
    pub(crate) world_from_view: DMat3,
    pub(crate) is_orthographic: bool,
    /// The vertical field of view in radians, or half the height of an orthographic picture.
    pub(crate) height: f64,
    pub(crate) near: f64,
    /// Infinite if it has none.
    pub(crate) far: f64,
}

impl ModelCamera {
    /// Its own name, or else its node's, which may be nothing.
    pub fn name(&self) -> &str {
        &self.names[0]
    }

    /// Whether it or its node has this name.
    pub fn is_called(&self, name: &str) -> bool {
        !name.is_empty() && self.names.iter().any(|own| own == name)
    }

    /// Whether it projects in parallel.
    pub fn is_orthographic(&self) -> bool {
        self.is_orthographic
    }
}
