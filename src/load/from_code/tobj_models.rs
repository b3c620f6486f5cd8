//! Scenes from what tobj loaded.

use std::path::Path;

use glam::{Vec2, Vec3};

use crate::error::{Error, Result};
use crate::load::context::Context;
use crate::load::formats::mtl::{Defined, convert_all};
use crate::load::geometry::draft::Draft;
use crate::load::geometry::normals::{NormalOptions, Smoothing};
use crate::load::geometry::polygon::Splitter;
use crate::load::geometry::positions::Positions;
use crate::load::geometry::values::{linear_color, usable_normal, usable_uv};
use crate::load::limits;
use crate::load::loader::Loader;
use crate::scene::{Attribute, Scene, VertexColors};

impl Scene {
    /// Converts tobj's models and materials, loaded with any of its options. Textures are looked
    /// for in `folder`.
    pub fn from_tobj(
        models: &[tobj::Model],
        materials: &[tobj::Material],
        folder: impl AsRef<Path>,
    ) -> Result<Self> {
        let loader = Loader::new();
        let mut context = Context::new(&loader)?;
        context.model = folder.as_ref().join("model");
        let defined: Vec<Defined> =
            materials.iter().map(|material| (material.clone(), context.model.clone())).collect();
        let with_default: Vec<Option<&Defined>> = defined.iter().map(Some).chain([None]).collect();
        let mut draft = Draft {
            materials: convert_all(&mut context, &with_default)?,
            material_count: materials.len(),
            ..Draft::default()
        };
        for (object, model) in (0..).zip(models) {
            let material = model.mesh.material_id.map_or(materials.len(), |id| id.min(materials.len()));
            let mut piece = convert(&model.mesh)
                .map_err(|error| Error::new(error.kind(), format!("model '{}': {error}", model.name)))?;
            let textured = draft.materials[material].base_map.is_some();
            piece.set_single_part(
                material as u32,
                object,
                if textured { VertexColors::Unused } else { VertexColors::Replace },
            );
            draft.append(piece)?;
            draft.objects.push(model.name.clone());
        }
        let mut model = draft.into();
        context.check_positions(&mut model)?;
        context.finish(model)
    }
}

fn convert(mesh: &tobj::Mesh) -> Result<Draft> {
    let vectors =
        |values: &[f32]| values.as_chunks().0.iter().map(|&value| Vec3::from(value)).collect::<Vec<Vec3>>();
    let mut draft = Draft { positions: Positions::Narrow(vectors(&mesh.positions)), ..Draft::default() };
    if mesh.indices.iter().any(|&index| index as usize >= draft.positions.len()) {
        return Err(Error::invalid("a vertex index is out of range"));
    }

    // Each triangle, as three places in the lists of indices.
    let mut triangles = Vec::new();
    let mut splitter = Splitter::default();
    let mut start = 0;
    let all_triangles =
        std::iter::repeat_n(3, if mesh.face_arities.is_empty() { mesh.indices.len() / 3 } else { 0 });
    for size in mesh.face_arities.iter().map(|&size| size as usize).chain(all_triangles) {
        limits::check(size as u64, limits::POLYGON_CORNERS, "corners in one polygon")?;
        match *mesh
            .indices
            .get(start..start + size)
            .ok_or_else(|| Error::invalid("the faces have more corners than there are indices"))?
        {
            [] => {}
            [point] => draft.points.push(point),
            [from, to] => draft.lines.push([from, to]),
            ref face => splitter.split(
                size,
                |k| draft.positions.get(face[k]),
                |places, diagonals| {
                    triangles.push(places.map(|place| start + place));
                    draft.diagonals.push(diagonals);
                },
            ),
        }
        start += size;
    }
    draft.triangles = triangles.iter().map(|places| places.map(|place| mesh.indices[place])).collect();

    let normals = vectors(&mesh.normals).into_iter().map(|normal| usable_normal(normal.as_dvec3()));
    draft.normals = attribute(normals.collect(), &mesh.normal_indices, mesh, &triangles);
    let uvs = mesh.texcoords.as_chunks().0.iter().map(|&uv| usable_uv(Vec2::from(uv)));
    draft.uvs[0] = attribute(uvs.collect(), &mesh.texcoord_indices, mesh, &triangles);
    if mesh.vertex_color.len() == mesh.positions.len() {
        draft.colors =
            vectors(&mesh.vertex_color).into_iter().map(|color| linear_color(color.extend(1.0))).collect();
    }
    if draft.normals.values.is_empty() {
        draft.add_normals(&[Smoothing::CREASE], NormalOptions::default())?;
    }
    Ok(draft)
}

/// Absent unless every corner has a value: tobj misaligns them when only some faces do.
fn attribute<T>(
    values: Vec<T>,
    own_indices: &[u32],
    mesh: &tobj::Mesh,
    triangles: &[[usize; 3]],
) -> Attribute<T> {
    let indices = if own_indices.is_empty() { &mesh.indices } else { own_indices };
    if indices.len() != mesh.indices.len() || indices.iter().any(|&index| index as usize >= values.len()) {
        return Attribute::default();
    }
    Attribute { values, corners: triangles.iter().map(|places| places.map(|place| indices[place])).collect() }
}
