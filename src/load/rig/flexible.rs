//! A primitive with its morph targets and its skin's weights.

use std::iter::repeat_n;
use std::sync::Arc;

use glam::{DMat4, DVec3, Vec3};

use crate::error::Result;
use crate::load::geometry::draft::Draft;
use crate::load::geometry::primitive::{Morphed, Primitive};
use crate::memory::{collect, copy};

pub(crate) struct Flexible {
    pub primitive: Arc<Primitive>,
    pub targets: Vec<Target>,
    /// Empty unless it is skinned. Else every vertex has some, whose weights sum to 1.
    pub influences: Vec<Influence>,
}

/// What a morph target adds at a weight of 1. Most leave most vertices alone, so only changes are listed.
#[derive(Default)]
pub(crate) struct Target {
    pub positions: Vec<Change>,
    pub normals: Vec<Change>,
    pub tangents: Vec<Change>,
}

#[derive(Clone, Copy)]
pub(crate) struct Change {
    pub vertex: u32,
    pub offset: Vec3,
}

#[derive(Clone, Copy)]
pub(crate) struct Influence {
    pub vertex: u32,
    pub joint: u32,
    pub weight: f64,
}

impl Influence {
    /// An unpainted vertex may name a joint that does not exist, and then follows the first.
    fn matrix<'a>(&self, joints: &'a [DMat4]) -> &'a DMat4 {
        joints.get(self.joint as usize).unwrap_or(&joints[0])
    }
}

/// What one moment does to a mesh.
pub(crate) struct Deformation {
    pub model_from_mesh: DMat4,
    /// At least one if it is skinned.
    pub joints: Vec<DMat4>,
    pub weights: Vec<f64>,
}

impl Flexible {
    pub fn draft(&self, deformation: &Deformation) -> Result<Draft> {
        let Deformation { model_from_mesh, joints, weights } = deformation;
        let primitive = &self.primitive;
        let morphed = Morphed {
            positions: self.morph(&primitive.positions, weights, |target| &target.positions)?,
            normals: self.morph(&primitive.normals, weights, |target| &target.normals)?,
            tangents: self.morph(&primitive.tangents, weights, |target| &target.tangents)?,
        };
        let skinned_count = if self.influences.is_empty() { 0 } else { primitive.positions.len() };
        let mut skinned = collect(repeat_n(DMat4::ZERO, skinned_count))?;
        for influence in &self.influences {
            skinned[influence.vertex as usize] += *influence.matrix(joints) * influence.weight;
        }
        primitive.placed(morphed, &skinned, model_from_mesh)
    }

    /// Those of [`Self::draft`], at a fraction of its cost.
    pub fn positions(&self, deformation: &Deformation) -> Result<Vec<DVec3>> {
        let Deformation { model_from_mesh, joints, weights } = deformation;
        let morphed = self.morph(&self.primitive.positions, weights, |target| &target.positions)?;
        if self.influences.is_empty() {
            return collect(morphed.into_iter().map(|position| model_from_mesh.transform_point3(position)));
        }
        let mut skinned = collect(repeat_n(DVec3::ZERO, morphed.len()))?;
        for influence in &self.influences {
            let vertex = influence.vertex as usize;
            skinned[vertex] += influence.matrix(joints).transform_point3(morphed[vertex]) * influence.weight;
        }
        Ok(skinned)
    }

    fn morph(
        &self,
        base: &[DVec3],
        weights: &[f64],
        changes: fn(&Target) -> &[Change],
    ) -> Result<Vec<DVec3>> {
        let mut vectors = copy(base)?;
        for (target, &weight) in self.targets.iter().zip(weights).filter(|&(_, &weight)| weight != 0.0) {
            for change in changes(target) {
                vectors[change.vertex as usize] += change.offset.as_dvec3() * weight;
            }
        }
        Ok(vectors)
    }
}
