//! What the rasterizer has to know about a primitive's material.

use super::geometry::{Geometry, Part};
use super::material::Alpha;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct RasterState {
    pub coverage: Coverage,
    pub single_sided: bool,
    /// Lines and points.
    pub strokes: bool,
    pub wireframe: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Coverage {
    Solid,
    Cutout,
    Blended,
}

impl RasterState {
    pub(super) fn of(mesh: &Geometry, part: &Part) -> Self {
        let material = &mesh.materials[part.material as usize];
        let coverage = match material.alpha {
            Alpha::Opaque => Coverage::Solid,
            Alpha::Cutout(_) => Coverage::Cutout,
            Alpha::Blend => Coverage::Blended,
        };
        let strokes = part.first as usize >= mesh.triangles.len();
        Self { coverage, single_sided: material.single_sided, strokes, wireframe: material.wireframe }
    }

    /// Five bits that differ between any two states, and put triangles first.
    pub(super) fn rank(self) -> u64 {
        u64::from(self.strokes) << 4
            | u64::from(self.wireframe) << 3
            | (self.coverage as u64) << 1
            | u64::from(self.single_sided)
    }
}
