//! What the rasterizer has to know about a primitive's material.

use super::geometry::{Geometry, Part};
use super::material::{Alpha, Material};
use super::material_layers::LayerMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct RasterState {
    pub coverage: Coverage,
    pub single_sided: bool,
    /// Lines and points.
    pub strokes: bool,
    pub wireframe: bool,
    pub glass: Glass,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Coverage {
    Solid,
    Cutout,
    Blended,
}

/// How much of a surface lets light through. Some passes leave glass out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Glass {
    None,
    Partial,
    /// A thin, smooth pane whose factors let at least half through. It casts no shadow.
    Clear,
}

impl Glass {
    fn of(material: &Material) -> Self {
        let Some(layers) = material.layers.as_ref().filter(|_| material.is_glass()) else {
            return Self::None;
        };
        let is_even = material.layer_map(LayerMap::Transmission).is_none() && material.metallic_map.is_none();
        let is_smooth =
            material.roughness_map.is_some() || material.roughness.is_some_and(|roughness| roughness <= 0.5);
        let passed = layers.transmission * (1.0 - material.metallic) * material.base.truncate().max_element();
        if is_even && is_smooth && layers.thickness == 0.0 && passed >= 0.5 {
            Self::Clear
        } else {
            Self::Partial
        }
    }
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
        let wireframe = material.wireframe;
        let glass = if strokes || wireframe { Glass::None } else { Glass::of(material) };
        Self { coverage, single_sided: material.single_sided && !strokes, strokes, wireframe, glass }
    }

    /// Five bits that differ between any two states, and put triangles first.
    pub(super) fn rank(self) -> u64 {
        let (kind, variant) = match (self.strokes, self.wireframe) {
            (true, _) => (4, self.wireframe),
            (false, true) => (3, self.single_sided),
            (false, false) => (self.glass as u64, self.single_sided),
        };
        (kind * 3 + self.coverage as u64) * 2 + u64::from(variant)
    }
}
