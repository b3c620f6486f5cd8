//! A primitive at one instance: morphed, skinned and moved into world space.

use glam::{DMat3, DMat4, DVec3, Vec3, Vec4};

use super::buffers::Buffers;
use super::json::Json;
use super::primitive::{Primitive, Vertices, or_no_tangents};
use super::skin;
use crate::error::Result;
use crate::load::context::Context;
use crate::load::geometry::draft::Draft;
use crate::load::geometry::positions::Positions;
use crate::load::geometry::values::usable_normal;
use crate::memory::{collect, copy};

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
        let vertices = Vertices { buffers, count: primitive.positions.len() };
        let targets = json.get("targets");
        let mut positions = self.morph(vertices, targets, "POSITION", &primitive.positions)?;
        let normals = self.morph(vertices, targets, "NORMAL", &primitive.normals)?;
        let tangents =
            or_no_tangents(context, self.morph(vertices, targets, "TANGENT", &primitive.tangents))?;

        let skinned = skin::blend(vertices, json.get("attributes"), &self.joints)?;
        let matrix = |vertex: usize| skinned.get(vertex).unwrap_or(&self.world_from_mesh);
        for (vertex, position) in positions.iter_mut().enumerate() {
            *position = matrix(vertex).transform_point3(*position);
        }
        let turned = |(vertex, normal): (usize, DVec3)| usable_normal(normal_matrix(matrix(vertex)) * normal);

        let mut draft = Draft {
            positions: Positions::Wide(positions),
            triangles: copy(&primitive.triangles)?,
            lines: copy(&primitive.lines)?,
            points: copy(&primitive.points)?,
            colors: copy(&primitive.colors)?,
            ..Draft::default()
        };
        draft.normals.values = collect(normals.into_iter().enumerate().map(turned))?;
        draft.tangents.values =
            collect(tangents.into_iter().enumerate().map(|(vertex, tangent)| {
                world_tangent(matrix(vertex), tangent, primitive.handedness[vertex])
            }))?;
        for (uvs, values) in draft.uvs.iter_mut().zip(&primitive.uvs) {
            uvs.values = copy(values)?;
        }
        if mirrors(matrix(0)) {
            draft.triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
            draft.reversed.push(0..draft.triangles.len() as u32);
        }
        Ok(draft)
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

/// All zero where the file's is zero or not a number.
fn world_tangent(matrix: &DMat4, tangent: DVec3, handedness: f32) -> Vec4 {
    let direction = usable_normal(matrix.transform_vector3(tangent));
    if direction == Vec3::ZERO {
        return Vec4::ZERO;
    }
    // A mirror reverses the cross product of the normal and the tangent.
    direction.extend(if mirrors(matrix) { -handedness } else { handedness })
}

fn mirrors(matrix: &DMat4) -> bool {
    DMat3::from_mat4(*matrix).determinant() < 0.0
}

/// The inverse transpose, up to a positive factor. It exists even where an axis is scaled to nothing.
#[inline]
fn normal_matrix(matrix: &DMat4) -> DMat3 {
    let DMat3 { x_axis: x, y_axis: y, z_axis: z } = DMat3::from_mat4(*matrix);
    DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y)) * x.dot(y.cross(z)).signum()
}
