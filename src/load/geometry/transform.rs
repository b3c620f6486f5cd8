//! Moving a mesh's vertices into another space.

use glam::{DAffine3, DMat3, DMat4};

use crate::error::Result;
use crate::load::geometry::draft::Draft;
use crate::load::geometry::positions::Positions;
use crate::load::geometry::values::usable_normal;
use crate::memory;

#[allow(dead_code, reason = "a build without 3MF, COLLADA and FBX has no use for it")]
impl Draft {
    /// For a draft that has no tangents, and has not been mirrored before.
    pub fn transform(&mut self, pose: &DAffine3) -> Result<()> {
        if *pose == DAffine3::IDENTITY {
            return Ok(());
        }
        let indices = 0..self.positions.len() as u32;
        let moved = memory::collect(indices.map(|index| pose.transform_point3(self.positions.get(index))))?;
        self.positions = Positions::Wide(moved);
        let matrix = DMat4::from(*pose);
        let turn = normal_matrix(&matrix);
        self.normals.values.iter_mut().for_each(|normal| *normal = usable_normal(turn * normal.as_dvec3()));
        if mirrors(&matrix) {
            self.reverse_triangles();
        }
        self.measured = None;
        self.known_bulk = None;
        Ok(())
    }

    fn reverse_triangles(&mut self) {
        let [first_uvs, second_uvs] = &mut self.uvs;
        let lists =
            [&mut self.triangles, &mut self.normals.corners, &mut first_uvs.corners, &mut second_uvs.corners];
        lists.into_iter().flatten().for_each(|corners| corners.swap(1, 2));
        // The first edge and the last change places.
        self.diagonals.iter_mut().for_each(|bits| *bits = *bits >> 2 | *bits & 2 | (*bits & 1) << 2);
        self.reversed.push(0..self.triangles.len() as u32);
    }
}

pub(super) fn mirrors(matrix: &DMat4) -> bool {
    DMat3::from_mat4(*matrix).determinant() < 0.0
}

/// The inverse transpose, up to a positive factor. It exists even where an axis is scaled to nothing.
#[inline]
pub(crate) fn normal_matrix(matrix: &DMat4) -> DMat3 {
    let DMat3 { x_axis: x, y_axis: y, z_axis: z } = DMat3::from_mat4(*matrix);
    DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y)) * x.dot(y.cross(z)).signum()
}
