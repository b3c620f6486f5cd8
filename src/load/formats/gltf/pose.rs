//! A primitive at one instance: morphed, skinned and moved into world space.

use glam::{DMat4, DVec3};

use super::buffers::Buffers;
use super::json::Json;
use super::primitive::or_no_tangents;
use super::skin;
use super::vertices::Vertices;
use crate::error::Result;
use crate::load::context::Context;
use crate::load::geometry::draft::Draft;
use crate::load::geometry::primitive::{Morphed, Primitive};
use crate::memory::copy;

/// What one instance does to its mesh.
pub(super) struct Pose<'a> {
    pub world_from_mesh: DMat4,
    /// Empty unless it is skinned.
    pub joints: Vec<DMat4>,
    /// An array with a number for each morph target, or absent.
    pub morph_weights: Json<'a>,
}

impl Pose<'_> {
    /// `json` is what the primitive was read from. The draft has no parts yet.
    pub fn apply(
        &self,
        context: &mut Context,
        buffers: &Buffers,
        primitive: &Primitive,
        json: Json,
    ) -> Result<Draft> {
        let vertices = Vertices::of(buffers, json)?;
        let targets = json.get("targets");
        let positions = self.morph(vertices, targets, "POSITION", &primitive.positions)?;
        let normals = self.morph(vertices, targets, "NORMAL", &primitive.normals)?;
        let tangents =
            or_no_tangents(context, self.morph(vertices, targets, "TANGENT", &primitive.tangents))?;

        let skinned = skin::blend(vertices, &self.joints)?;
        primitive.placed(Morphed { positions, normals, tangents }, &skinned, &self.world_from_mesh)
    }

    /// An attribute's values, with each target's change added by its weight.
    fn morph(
        &self,
        vertices: Vertices,
        targets: Json,
        attribute: &str,
        base: &[DVec3],
    ) -> Result<Vec<DVec3>> {
        let mut vectors = copy(base)?;
        if vectors.is_empty() || targets.len() == 0 {
            return Ok(vectors);
        }
        for (target, weight) in targets.items_if_any().zip(self.morph_weights.items()?) {
            // In 32 bits, like the changes that it scales.
            let weight = f64::from(weight.number()? as f32);
            if weight != 0.0 {
                let changes = vertices.read(target.get(attribute), [0.0; 3])?;
                for (vector, change) in vectors.iter_mut().zip(changes) {
                    *vector += DVec3::from(change) * weight;
                }
            }
        }
        Ok(vectors)
    }
}
