//! What every reader does to its vertices and faces on the way to a mesh.

mod attributes;
pub(super) mod draft;
#[cfg(any(feature = "3mf", feature = "collada", feature = "fbx"))]
pub(super) mod faces;
pub(super) mod flat_colors;
mod join;
pub(super) mod normals;
pub(super) mod points;
pub(super) mod polygon;
pub(super) mod positions;
pub(super) mod primitive;
pub(crate) mod strays;
pub(super) mod transform;
pub(super) mod values;
