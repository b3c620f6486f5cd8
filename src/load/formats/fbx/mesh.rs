//! A draft from one of the file's meshes or lines.

use glam::{DAffine3, DMat4, DVec2, DVec3, Vec3};
use ufbx::{LineCurve, Mesh, Node, SceneRoot};

use super::drawings::Variant;
use super::morph::{self, NormalChanges};
use super::nodes::Pose;
use super::numbers::{first_three, vector};
use super::skin;
use super::textures::Coverage;
use crate::error::{Error, Result};
use crate::load::geometry::draft::Draft;
use crate::load::geometry::faces::{Corner, FaceWriter};
use crate::load::geometry::normals::NormalOptions;
use crate::load::geometry::transform::normal_matrix;
use crate::load::geometry::values::{linear_color, usable_normal, usable_uv};
use crate::load::limits;
use crate::memory;
use crate::scene::VertexColors;

/// `coverages` has one for each of the file's materials, and then the default material's.
pub(super) fn draft(
    file: &SceneRoot,
    variant: &Variant,
    poses: &[Pose],
    coverages: &[Coverage],
    options: NormalOptions,
) -> Result<Draft> {
    let (element, node) = (&file.elements[variant.element], &file.nodes[variant.node]);
    let mut materials = memory::collect(node.materials.iter().map(|material| material.element.typed_id))?;
    if materials.is_empty() {
        materials.push(file.materials.len() as u32);
    }
    let Some(mesh) = ufbx::as_mesh(element) else {
        let line = ufbx::as_line_curve(element).expect("only meshes and lines are drawn");
        return write_line(line, materials[0])?.finish(options);
    };

    // Where blend shapes leave the normals to be computed again, a smooth mesh stays smooth.
    let stays_smooth = !mesh.blend_deformers.is_empty() && is_smooth(mesh);
    let options = NormalOptions { crease: options.crease.or(stays_smooth.then_some(180.0)), ..options };
    let surface = Surface { mesh, node, poses, materials: &materials, coverages };
    let mut draft = surface.write(0)?.finish(options)?;
    // A writer takes one set of texture coordinates. It splits the same faces into the same triangles.
    if materials.iter().any(|&material| coverages[material as usize].uv_sets.len() > 1) {
        draft.uvs[1] = std::mem::take(&mut surface.write(1)?.finish(options)?.uvs[0]);
    }
    Ok(draft)
}

/// Whether the file gives normals, and the same one to all of each vertex's corners.
fn is_smooth(mesh: &Mesh) -> bool {
    let normals = &mesh.vertex_normal;
    let at = |corner: usize| normals.values.get(*normals.indices.get(corner)? as usize).map(vector);
    let mut first_corners =
        mesh.vertex_indices.iter().map(|&vertex| mesh.vertex_first_index[vertex as usize]).enumerate();
    normals.exists && first_corners.all(|(corner, first)| at(corner) == at(first as usize))
}

fn write_line(line: &LineCurve, material: u32) -> Result<FaceWriter> {
    if line.point_indices.contains(&Corner::NONE) {
        return Err(Error::invalid("a line has an index that is out of range"));
    }
    let mut writer = FaceWriter::default();
    writer.positions = memory::collect(line.control_points.iter().map(vector))?;
    // ufbx starts each later stroke at the last point of the one before, which the file does not join to it.
    let mut gaps = line.segments.iter().skip(1).map(|stroke| stroke.index_begin as usize).peekable();
    for (place, ends) in line.point_indices.windows(2).enumerate() {
        if gaps.next_if_eq(&place).is_none() {
            writer.add(&[Corner::at(ends[0]), Corner::at(ends[1])], material, VertexColors::Unused)?;
        }
    }
    Ok(writer)
}

struct Surface<'a> {
    mesh: &'a Mesh,
    node: &'a Node,
    poses: &'a [Pose],
    /// For each number that a face may have. Never empty.
    materials: &'a [u32],
    coverages: &'a [Coverage],
}

/// How the faces of one material are written.
struct Paint<'a> {
    material: u32,
    colors: VertexColors,
    /// For each corner, counted from `first_uv`.
    uvs: &'a [u32],
    first_uv: u32,
}

impl Surface<'_> {
    /// With the first or the second of the sets of texture coordinates that each material names.
    fn write(&self, uv_set: usize) -> Result<FaceWriter> {
        let mesh = self.mesh;
        let mut writer = FaceWriter::default();
        writer.positions = memory::collect(mesh.vertices.iter().map(vector))?;
        let changes = morph::apply(mesh, &mut writer.positions)?;
        let skinned = match mesh.skin_deformers.first() {
            Some(skin) => skin::vertex_poses(skin, self.node, writer.positions.len(), self.poses)?,
            None => Vec::new(),
        };
        for (position, pose) in writer.positions.iter_mut().zip(&skinned) {
            *position = pose.transform_point3(*position);
        }
        let has_normal_for_each_corner = !skinned.is_empty() || matches!(changes, NormalChanges::ByVertex(_));
        writer.normals = match changes {
            NormalChanges::Unknown => Vec::new(),
            NormalChanges::ByVertex(changes) => posed_normals(mesh, &changes, &skinned)?,
            NormalChanges::None if has_normal_for_each_corner => posed_normals(mesh, &[], &skinned)?,
            NormalChanges::None => {
                memory::collect(mesh.vertex_normal.values.iter().map(|normal| usable_normal(vector(normal))))?
            }
        };
        let paints = self.paints(&mut writer, uv_set)?;

        let normals = &*mesh.vertex_normal.indices;
        let colors = if writer.colors.is_empty() { &[] } else { &*mesh.vertex_color.indices };
        let (positions, face_materials) = (&*mesh.vertex_indices, &*mesh.face_material);
        let at = |indices: &[u32], corner: usize| indices.get(corner).copied().unwrap_or(Corner::NONE);
        let mut corners = Vec::new();
        for (number, face) in mesh.faces.iter().enumerate() {
            if mesh.face_hole.get(number) == Some(&true) {
                continue;
            }
            limits::check(face.num_indices.into(), limits::POLYGON_CORNERS, "corners in a polygon")?;
            let paint = paints.get(at(face_materials, number) as usize).unwrap_or(&paints[0]);
            corners.clear();
            corners.extend((face.index_begin as usize..).take(face.num_indices as usize).map(|corner| {
                Corner {
                    position: positions[corner],
                    normal: if has_normal_for_each_corner { corner as u32 } else { at(normals, corner) },
                    uv: at(paint.uvs, corner).saturating_add(paint.first_uv),
                    color: at(colors, corner),
                }
            }));
            let pose = corners.first().and_then(|corner| skinned.get(corner.position as usize));
            if pose.is_some_and(|pose| pose.matrix3.determinant() < 0.0) {
                corners[1..].reverse();
            }
            writer.add(&corners, paint.material, paint.colors)?;
        }
        if mesh.faces.is_empty() {
            for vertex in 0..mesh.vertices.len() as u32 {
                writer.add(&[Corner::at(vertex)], paints[0].material, VertexColors::Unused)?;
            }
        }
        Ok(writer)
    }

    /// Also gives the writer the colours and the texture coordinates that they use.
    fn paints(&self, writer: &mut FaceWriter, uv_set: usize) -> Result<Vec<Paint<'_>>> {
        /// Programs allow a mesh 8 or so.
        const MOST_UV_SETS: usize = 64;
        let sets = &self.mesh.uv_sets.as_ref()[..self.mesh.uv_sets.len().min(MOST_UV_SETS)];
        let mut first_uvs = [None; MOST_UV_SETS];
        let mut paints = memory::with_capacity(self.materials.len())?;
        for &material in self.materials {
            let coverage = &self.coverages[material as usize];
            let colors = match coverage.has_color_map {
                // Under a texture they are most often masks for a game's own shader.
                true => VertexColors::Unused,
                false if self.node.materials.is_empty() => VertexColors::Replace,
                false => VertexColors::Multiply,
            };
            let mut paint = Paint { material, colors, uvs: &[], first_uv: 0 };
            let name = coverage.uv_sets.get(uv_set).map_or("", String::as_str);
            let number = sets.iter().position(|set| set.name == name && !name.is_empty()).unwrap_or(0);
            if let Some(uvs) = sets.get(number).map(|set| &set.vertex_uv) {
                if first_uvs[number].is_none() {
                    first_uvs[number] = Some(writer.uvs.len() as u32);
                    let values = uvs.values.iter().map(|uv| usable_uv(DVec2::new(uv.x, uv.y).as_vec2()));
                    memory::extend(&mut writer.uvs, values)?;
                }
                paint = Paint { uvs: &uvs.indices, first_uv: first_uvs[number].unwrap_or(0), ..paint };
            }
            paints.push(paint);
        }

        let colors = self.mesh.vertex_color.values.iter().map(first_three);
        // A layer that was never painted is all black, or all white.
        let is_all = |blank: DVec3| colors.clone().all(|color| color == blank);
        let is_blank = !self.node.materials.is_empty() && (is_all(DVec3::ZERO) || is_all(DVec3::ONE));
        if !is_blank && paints.iter().any(|paint| paint.colors != VertexColors::Unused) {
            writer.colors = memory::collect(colors.map(|color| linear_color(color.as_vec3().extend(1.0))))?;
        }
        Ok(paints)
    }
}

/// One for each corner, or none. Each list is by vertex, or empty.
fn posed_normals(mesh: &Mesh, changes: &[DVec3], skinned: &[DAffine3]) -> Result<Vec<Vec3>> {
    let normals = &mesh.vertex_normal;
    memory::collect(normals.indices.iter().zip(&mesh.vertex_indices).map(|(&index, &vertex)| {
        let Some(normal) = normals.values.get(index as usize) else { return Vec3::ZERO };
        let normal = vector(normal) + changes.get(vertex as usize).unwrap_or(&DVec3::ZERO);
        let turned = skinned.get(vertex as usize).map(|pose| normal_matrix(&DMat4::from(*pose)) * normal);
        usable_normal(turned.unwrap_or(normal))
    }))
}
