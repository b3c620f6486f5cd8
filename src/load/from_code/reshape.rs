//! A mesh's faces and a list of vertices to a shape. New meshes and new vertices both come this
//! way, so their pictures are the same.

use glam::Vec3;

use super::vectors::{Coordinate, Vectors};
use crate::error::{Error, Result};
use crate::load::geometry::draft::Draft;
use crate::load::geometry::normals::{NormalOptions, Smoothing};
use crate::load::geometry::values::usable_normal;
use crate::memory::{collect, copy};
use crate::scene::{Faces, Mesh, Shape};

impl Mesh {
    /// Gives the mesh a new shape, wherever it is placed. Its faces, colours and material stay, and
    /// its picture is that of a new mesh with these vertices. Without normals, they are computed afresh.
    ///
    /// A wrong count is an error, and leaves the mesh as it was.
    pub fn set_vertices<T: Coordinate>(
        &self,
        positions: &[[T; 3]],
        normals: Option<&[[f32; 3]]>,
    ) -> Result<()> {
        let faces = self.faces().ok_or_else(|| Error::invalid("a file's mesh takes no new vertices"))?;
        self.reshape(shape_of(faces, T::vectors(positions), normals)?);
        Ok(())
    }
}

pub(super) fn shape_of(faces: &Faces, positions: Vectors, normals: Option<&[[f32; 3]]>) -> Result<Shape> {
    let count = faces.vertex_count;
    if positions.len() != count {
        return Err(Error::invalid(format!(
            "the mesh has {count} vertices, and was given {}",
            positions.len()
        )));
    }
    let mut draft = Draft {
        positions: positions.to_positions()?,
        triangles: copy(&faces.triangles)?,
        lines: copy(&faces.lines)?,
        points: copy(&faces.points)?,
        colors: copy(&faces.colors)?,
        ..Draft::default()
    };
    for (uvs, values) in draft.uvs.iter_mut().zip(&faces.uvs) {
        uvs.values = copy(values)?;
    }
    if draft.measure()?.0.is_empty() {
        return Err(Error::invalid("the mesh uses no vertex with finite coordinates"));
    }

    match normals {
        Some(normals) => {
            check_count(normals.len(), count, "normals")?;
            draft.normals.values =
                collect(normals.iter().map(|&normal| usable_normal(Vec3::from(normal).into())))?;
        }
        None => {
            let options = NormalOptions { crease: faces.crease, ..NormalOptions::default() };
            draft.add_normals(&[Smoothing::CREASE], options)?;
        }
    }
    draft.set_single_part(0, 0, faces.use_of_colors);
    draft.into_shape(faces.materials.clone())
}

pub(super) fn check_count(length: usize, vertices: usize, what: &str) -> Result<()> {
    if length == vertices {
        return Ok(());
    }
    Err(Error::invalid(format!("there are {length} {what} for {vertices} vertices")))
}
