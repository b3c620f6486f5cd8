//! Whether what has arrived keeps the promises that drawing relies on to stay within its lists.

use crate::scene::{Attribute, Faces, Geometry, Map, Material, Model, VertexColors};

/// Of primitives in one mesh, whose ids must fit a round.
const MOST_PRIMITIVES: usize = 1 << 30;

fn all_below(indices: &[u32], count: usize) -> bool {
    indices.iter().max().is_none_or(|&index| (index as usize) < count)
}

pub(super) fn model(model: &Model) -> bool {
    let has_its_objects = model.pieces.iter().all(|piece| {
        let first = piece.first_object as usize;
        piece
            .mesh
            .shape()
            .geometry
            .parts
            .iter()
            .all(|part| first + (part.object as usize) < model.objects.len())
    });
    has_its_objects && model.check().is_ok()
}

pub(super) fn material(material: &Material) -> bool {
    material.color_maps().chain(material.lighting_maps()).all(|map: &Map| map.uv_set < 2 && map.channel < 4)
}

pub(super) fn geometry(mesh: &Geometry) -> bool {
    let count = mesh.positions.len();
    let lists = [mesh.triangles.as_flattened(), mesh.lines.as_flattened(), &mesh.points];
    let kinds = [mesh.triangles.len(), mesh.triangles.len() + mesh.lines.len()];
    let parts_are_sound = mesh.part_ranges().all(|(part, ids)| {
        !ids.is_empty()
            && !kinds.iter().any(|&first| (ids.start as usize) < first && first < ids.end as usize)
            && (part.material as usize) < mesh.materials.len()
            && (part.colors == VertexColors::Unused || mesh.colors.len() >= count)
    });
    mesh.primitive_count() < MOST_PRIMITIVES
        && lists.iter().all(|indices| all_below(indices, count))
        && mesh.parts.first().map_or(mesh.primitive_count(), |part| part.first as usize) == 0
        && parts_are_sound
        && attribute(&mesh.normals, mesh)
        && attribute(&mesh.tangents, mesh)
        && mesh.uvs.iter().all(|uvs| attribute(uvs, mesh))
}

fn attribute<T>(attribute: &Attribute<T>, mesh: &Geometry) -> bool {
    let indices = attribute.indices(&mesh.triangles).get(..mesh.triangles.len());
    attribute.values.is_empty()
        || indices.is_some_and(|indices| all_below(indices.as_flattened(), attribute.values.len()))
}

pub(super) fn faces(faces: &Faces, mesh: &Geometry) -> bool {
    let count = faces.vertex_count;
    let lists = [faces.triangles.as_flattened(), faces.lines.as_flattened(), &faces.points];
    let lengths = [faces.uvs[0].len(), faces.uvs[1].len(), faces.colors.len()];
    [faces.triangles.len(), faces.lines.len(), faces.points.len()].map(|count| count as u64) == mesh.counts()
        && lists.iter().all(|indices| all_below(indices, count))
        && lengths.iter().all(|&length| length == 0 || length == count)
        && faces.materials.len() == 1
}
