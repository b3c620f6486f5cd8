//! Reading one primitive. All instances of its mesh share it.

use glam::{DVec3, DVec4, Vec2, Vec4};

use super::accessor;
use super::buffers::Buffers;
use super::json::Json;
use super::modes::makes_triangles;
use super::slots::{texture_references, uses_tangents, uv_set};
use super::variants;
use super::vertices::Vertices;
use crate::error::{ErrorKind, Result};
use crate::load::context::Context;
use crate::load::geometry::primitive::Primitive;
use crate::load::geometry::values::usable_uv;
use crate::memory::collect;

impl Primitive {
    /// One without positions is empty.
    pub(super) fn read(
        context: &mut Context,
        buffers: &Buffers,
        json: Json,
        variant: Option<usize>,
    ) -> Result<Self> {
        let mut primitive = Self::default();
        if !json.get("attributes").get("POSITION").is_present() {
            return Ok(primitive);
        }
        let vertices = Vertices::of(buffers, json)?;
        primitive.positions = bytemuck::cast_vec(vertices.attribute("POSITION", [0.0; 3])?);
        if primitive.positions.is_empty() {
            return Ok(primitive);
        }
        let material = variants::material_of(context, json, variant);
        primitive.material = material.present().map(|index| index.index_into("materials")).transpose()?;
        let material = material.present().and_then(|index| index.follow("materials").ok());

        primitive.normals = bytemuck::cast_vec(vertices.attribute("NORMAL", [0.0; 3])?);
        if material.is_some_and(uses_tangents) && !primitive.normals.is_empty() {
            let tangents = or_no_tangents(context, vertices.attribute("TANGENT", [1.0; 4]))?;
            primitive.tangents = collect(tangents.iter().map(|&[x, y, z, _]| DVec3::new(x, y, z)))?;
            primitive.handedness = collect(tangents.iter().map(|&[.., w]| if w < 0.0 { -1.0 } else { 1.0 }))?;
        }
        for (set, name) in ["TEXCOORD_0", "TEXCOORD_1"].into_iter().enumerate() {
            match vertices.attribute(name, [0.0; 2]) {
                Ok(uvs) => primitive.uvs[set] = collect(uvs.into_iter().map(flipped_uv))?,
                Err(error) if error.kind() == ErrorKind::Limit || uses_uv_set(material, set) => {
                    return Err(error);
                }
                Err(_) => {}
            }
        }
        primitive.colors = collect(vertices.attribute("COLOR_0", [1.0; 4])?.into_iter().map(color))?;
        match vertices.draco.filter(|_| makes_triangles(json.get("mode"))) {
            // Draco keeps a strip too as separate triangles.
            Some(draco) => primitive.triangles = draco.decoded.triangles()?,
            None => primitive.connect(json.get("mode"), read_indices(vertices, json.get("indices"))?)?,
        }
        Ok(primitive)
    }
}

fn uses_uv_set(material: Option<Json>, set: usize) -> bool {
    let mut references = material.into_iter().flat_map(texture_references).filter(Json::is_present);
    references.any(|info| uv_set(info).is_ok_and(|used| used == set))
}

/// Tangents can be derived instead, so a fault in them is only a warning.
pub(super) fn or_no_tangents<T>(context: &mut Context, tangents: Result<Vec<T>>) -> Result<Vec<T>> {
    match tangents {
        Err(fault) if fault.kind() != ErrorKind::Limit => {
            context.warn(fault);
            Ok(Vec::new())
        }
        other => other,
    }
}

fn read_indices(vertices: Vertices, indices: Json) -> Result<Vec<u32>> {
    let count = vertices.count as u32;
    if !indices.is_present() {
        return collect(0..count);
    }
    let accessor = indices.follow("accessors")?;
    if vertices.draco.is_some() && !accessor.get("bufferView").is_present() {
        return collect(0..count);
    }
    let numbers = accessor::read(vertices.buffers, accessor, [0.0])?;
    let indices = collect(numbers.into_iter().map(|[index]| index as u32))?;
    match indices.iter().find(|&&index| index >= count) {
        Some(index) => Err(accessor.fault(&format!(
            "has the vertex index {index}, which is out of range: the primitive has {count} vertices"
        ))),
        None => Ok(indices),
    }
}

/// glTF's v points down the image.
fn flipped_uv([u, v]: [f64; 2]) -> Vec2 {
    usable_uv(Vec2::new(u as f32, (1.0 - v) as f32))
}

fn color(channels: [f64; 4]) -> Vec4 {
    DVec4::from(channels.map(|channel| if channel > 0.0 { channel.min(1.0) } else { 0.0 })).as_vec4()
}
