//! A `.drc` file. Most are made from a PLY or an OBJ, so its values mean what they do there.

use std::iter::repeat_n;

use draco_core::GeometryAttributeType::{Color, Normal, Position, TexCoord};
use draco_core::{DataType, PointAttribute};
use glam::{DVec2, DVec4, Vec3, Vec4};

use super::stream::{Decoded, Stream};
use crate::error::{Error, Result};
use crate::load::context::Context;
use crate::load::files::unpacking::Allowance;
use crate::load::geometry::draft::Draft;
use crate::load::geometry::points::make_points_if_bare;
use crate::load::geometry::positions::Positions;
use crate::load::geometry::values::{linear_color, usable_normal, usable_uv};
use crate::memory::collect;
use crate::scene::{Alpha, Material, VertexColors};

pub(crate) fn read(context: &mut Context, file: &[u8]) -> Result<Draft> {
    let decoded = Stream::open(file)?.decode(&Allowance::for_file(file.len().min(context.packed_length)))?;
    let positions = decoded.find(Position).ok_or_else(|| Error::invalid("the file has no positions"))?;
    let mut draft = Draft {
        positions: Positions::Wide(bytemuck::cast_vec(values(&decoded, positions, [0.0; 3])?)),
        triangles: decoded.triangles()?,
        materials: vec![Material::default()],
        objects: vec![String::new()],
        ..Draft::default()
    };
    if let Some(normals) = decoded.find(Normal) {
        let normals = values(&decoded, normals, [0.0; 3])?;
        draft.normals.values = collect(normals.iter().map(|&normal| usable_normal(normal.into())))?;
    }
    if let Some(uvs) = decoded.find(TexCoord) {
        let mut pairs = collect(repeat_n([0.0; 2], decoded.point_count()))?;
        decoded.read_attribute(uvs, uvs.normalized(), pairs.as_flattened_mut())?;
        draft.uvs[0].values = collect(pairs.iter().map(|&uv| usable_uv(DVec2::from(uv).as_vec2())))?;
    }
    if let Some(colors) = decoded.find(Color) {
        draft.colors = read_colors(&decoded, colors)?;
    }
    drop(decoded);

    if draft.colors.iter().any(|color| color.w < 1.0) {
        draft.materials[0].alpha = Alpha::Blend;
    }
    draft.add_normals_if_none(context.normals)?;
    make_points_if_bare(&mut draft)?;
    draft.set_single_part(0, 0, VertexColors::Replace);
    Ok(draft)
}

/// As they are stored. Components that the attribute lacks come from `default`.
fn values<const N: usize>(
    decoded: &Decoded,
    attribute: &PointAttribute,
    default: [f64; N],
) -> Result<Vec<[f64; N]>> {
    let mut values = collect(repeat_n(default, decoded.point_count()))?;
    decoded.read_attribute(attribute, false, values.as_flattened_mut())?;
    Ok(values)
}

fn read_colors(decoded: &Decoded, attribute: &PointAttribute) -> Result<Vec<Vec4>> {
    let mut stored = values(decoded, attribute, [0.0; 4])?;
    if attribute.num_components() < 3 {
        stored.iter_mut().for_each(|color| *color = [color[0], color[0], color[0], color[1]]);
    }
    let greatest = stored.iter().fold(DVec4::ZERO, |greatest, &color| greatest.max(color.into()));
    // Floats and 16-bit integers often hold bytes.
    let is_float = matches!(attribute.data_type(), DataType::Float32 | DataType::Float64);
    let white = |greatest: f64| match greatest {
        ..2.0 if is_float => 1.0,
        ..256.0 => 255.0,
        _ => 65535.0,
    };
    let white = Vec3::splat(white(greatest.truncate().max_element())).extend(white(greatest.w));
    collect(stored.iter().map(|&color| {
        let srgb = DVec4::from(color).as_vec4() / white;
        // Alpha is absent, or was written and never set.
        linear_color(if greatest.w == 0.0 { srgb.with_w(1.0) } else { srgb })
    }))
}
