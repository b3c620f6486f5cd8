//! A camera that a model's file holds.

use glam::{DMat3, DMat4, DVec3};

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
    /// The same camera on a node with this pose, whose scale is left out. `None` if that gives it no direction.
    pub(crate) fn at(&self, world_from_node: DMat4) -> Option<Self> {
        let backward = world_from_node.z_axis.truncate().normalize_or_zero();
        let right = world_from_node.y_axis.truncate().cross(backward).try_normalize()?;
        let eye = Some(world_from_node.w_axis.truncate()).filter(|eye| eye.is_finite())?;
        let world_from_view = DMat3::from_cols(right, backward.cross(right), backward);
        Some(Self { eye, world_from_view, ..self.clone() })
    }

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
