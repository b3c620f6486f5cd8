//! Reading one primitive. All instances of its mesh share it.

use glam::{DVec3, DVec4, Vec2, Vec4};

use super::accessor;
use super::buffers::Buffers;
use super::codecs;
use super::json::Json;
use super::slots::{texture_references, uses_tangents, uv_set};
use super::variants;
use crate::error::{ErrorKind, Result};
use crate::load::context::Context;
use crate::load::geometry::primitive::Primitive;
use crate::load::geometry::values::usable_uv;
use crate::memory::collect;

// The values of `mode`.
const POINTS: usize = 0;
const LINES: usize = 1;
const LINE_LOOP: usize = 2;
const LINE_STRIP: usize = 3;
pub(super) const TRIANGLES: usize = 4;
const TRIANGLE_STRIP: usize = 5;
const TRIANGLE_FAN: usize = 6;

/// Reads the accessors that must have an element for each of a primitive's vertices.
#[derive(Clone, Copy)]
pub(super) struct Vertices<'a> {
    pub buffers: &'a Buffers<'a>,
    pub count: usize,
}

impl Vertices<'_> {
    /// Empty if the attribute is absent.
    pub fn read<const N: usize>(&self, attribute: Json, default: [f64; N]) -> Result<Vec<[f64; N]>> {
        if !attribute.is_present() {
            return Ok(Vec::new());
        }
        let accessor = attribute.follow("accessors")?;
        let count = accessor.get("count").whole()?;
        if count != self.count {
            return Err(accessor.fault(&format!("has {count} elements for {} vertices", self.count)));
        }
        accessor::read(self.buffers, accessor, default)
    }
}

impl Primitive {
    /// One without positions is empty.
    pub(super) fn read(
        context: &mut Context,
        buffers: &Buffers,
        json: Json,
        variant: Option<usize>,
    ) -> Result<Self> {
        let attributes = json.get("attributes");
        let mut primitive = Self::default();
        if let Some(positions) = attributes.get("POSITION").present() {
            let accessor = positions.follow("accessors")?;
            if let Some(error) = codecs::blame(json).filter(|_| !accessor.get("bufferView").is_present()) {
                return Err(error);
            }
            primitive.positions = bytemuck::cast_vec(accessor::read(buffers, accessor, [0.0; 3])?);
        }
        if primitive.positions.is_empty() {
            return Ok(primitive);
        }
        let material = variants::material_of(context, json, variant);
        primitive.material = material.present().map(|index| index.index_into("materials")).transpose()?;
        let material = material.present().and_then(|index| index.follow("materials").ok());

        let vertices = Vertices { buffers, count: primitive.positions.len() };
        primitive.normals = bytemuck::cast_vec(vertices.read(attributes.get("NORMAL"), [0.0; 3])?);
        if material.is_some_and(uses_tangents) && !primitive.normals.is_empty() {
            let tangents = or_no_tangents(context, vertices.read(attributes.get("TANGENT"), [1.0; 4]))?;
            primitive.tangents = collect(tangents.iter().map(|&[x, y, z, _]| DVec3::new(x, y, z)))?;
            primitive.handedness = collect(tangents.iter().map(|&[.., w]| if w < 0.0 { -1.0 } else { 1.0 }))?;
        }
        for (set, name) in ["TEXCOORD_0", "TEXCOORD_1"].into_iter().enumerate() {
            match vertices.read(attributes.get(name), [0.0; 2]) {
                Ok(uvs) => primitive.uvs[set] = collect(uvs.into_iter().map(flipped_uv))?,
                Err(error) if error.kind() == ErrorKind::Limit || uses_uv_set(material, set) => {
                    return Err(error);
                }
                Err(_) => {}
            }
        }
        primitive.colors =
            collect(vertices.read(attributes.get("COLOR_0"), [1.0; 4])?.into_iter().map(color))?;
        primitive.connect(json.get("mode"), read_indices(vertices, json.get("indices"))?)?;
        Ok(primitive)
    }

    fn connect(&mut self, mode: Json, indices: Vec<u32>) -> Result<()> {
        let count = indices.len();
        let pairs = indices.windows(2).map(|pair| [pair[0], pair[1]]);
        let threes = indices.windows(3);
        match mode.whole_or(TRIANGLES)? {
            POINTS => self.points = indices,
            LINES => self.lines = collect(indices.as_chunks().0.iter().copied())?,
            LINE_LOOP if count < 2 => {}
            LINE_LOOP => self.lines = collect((0..count).map(|k| [indices[k], indices[(k + 1) % count]]))?,
            LINE_STRIP => self.lines = collect(pairs)?,
            TRIANGLES => self.triangles = collect(indices.as_chunks().0.iter().copied())?,
            TRIANGLE_STRIP => {
                self.triangles = collect(threes.enumerate().map(|(k, v)| [v[0], v[1 + k % 2], v[2 - k % 2]]))?
            }
            TRIANGLE_FAN => self.triangles = collect(threes.map(|v| [v[1], v[2], indices[0]]))?,
            _ => return Err(mode.is_not("a mode from 0 to 6")),
        }
        Ok(())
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
