//! A glTF primitive in its mesh's own space, and its way from there into a draft.

use glam::{DMat4, DVec3, Vec2, Vec3, Vec4};

use crate::error::Result;
use crate::load::geometry::draft::Draft;
use crate::load::geometry::positions::Positions;
use crate::load::geometry::transform::{mirrors, normal_matrix};
use crate::load::geometry::values::usable_normal;
use crate::memory::{collect, copy};

/// A list of values for vertices is empty, or has one for each position.
#[derive(Default)]
pub(crate) struct Primitive {
    pub material: Option<usize>,
    pub positions: Vec<DVec3>,
    pub normals: Vec<DVec3>,
    /// Only where there are normals and a normal map. `handedness` has the sign of each one's w.
    pub tangents: Vec<DVec3>,
    pub handedness: Vec<f32>,
    pub uvs: [Vec<Vec2>; 2],
    pub colors: Vec<Vec4>,
    pub triangles: Vec<[u32; 3]>,
    pub lines: Vec<[u32; 2]>,
    pub points: Vec<u32>,
}

/// A primitive's lists of these names, as its morph targets leave them.
pub(crate) struct Morphed {
    pub positions: Vec<DVec3>,
    pub normals: Vec<DVec3>,
    pub tangents: Vec<DVec3>,
}

impl Primitive {
    /// `skinned` has a matrix for each vertex, or is empty. The draft has no parts yet.
    pub fn placed(&self, morphed: Morphed, skinned: &[DMat4], world_from_mesh: &DMat4) -> Result<Draft> {
        let Morphed { mut positions, normals, tangents } = morphed;
        let matrix = |vertex: usize| skinned.get(vertex).unwrap_or(world_from_mesh);
        for (vertex, position) in positions.iter_mut().enumerate() {
            *position = matrix(vertex).transform_point3(*position);
        }
        let turned = |(vertex, normal): (usize, DVec3)| usable_normal(normal_matrix(matrix(vertex)) * normal);

        let mut draft = Draft {
            positions: Positions::Wide(positions),
            triangles: copy(&self.triangles)?,
            lines: copy(&self.lines)?,
            points: copy(&self.points)?,
            colors: copy(&self.colors)?,
            ..Draft::default()
        };
        draft.normals.values = collect(normals.into_iter().enumerate().map(turned))?;
        draft.tangents.values = collect(
            tangents
                .into_iter()
                .enumerate()
                .map(|(vertex, tangent)| world_tangent(matrix(vertex), tangent, self.handedness[vertex])),
        )?;
        for (uvs, values) in draft.uvs.iter_mut().zip(&self.uvs) {
            uvs.values = copy(values)?;
        }
        if mirrors(matrix(0)) {
            draft.triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
            draft.reversed.push(0..draft.triangles.len() as u32);
        }
        Ok(draft)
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
