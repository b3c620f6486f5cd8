//! The colours that follow a vertex's coordinates.

use glam::Vec4;

use super::block::Block;
use crate::error::Result;
use crate::load::geometry::draft::{Draft, Kind};
use crate::load::geometry::values::linear_color;
use crate::memory;
use crate::parallel;
use crate::scene::VertexColors;

/// The file's sRGB colours, NaN where a vertex has none. Empty if none has.
pub(super) fn gather_colors(blocks: &[Block]) -> Result<Vec<Vec4>> {
    if blocks.iter().all(|block| block.colors.is_empty()) {
        return Ok(Vec::new());
    }
    let mut colors = memory::with_capacity(blocks.iter().map(|block| block.positions.len()).sum())?;
    for block in blocks {
        let end = colors.len() + block.positions.len();
        colors.extend(&block.colors);
        colors.resize(end, Vec4::NAN);
    }
    Ok(colors)
}

/// Without a texture, vertex colours stand in for `Kd`. A vertex that has none keeps `Kd`.
pub(super) fn apply_colors(draft: &mut Draft, mut colors: Vec<Vec4>) {
    if colors.is_empty() {
        return;
    }
    // Some scanners write bytes. A little over 1 is only an overshoot.
    let has_bytes = colors.iter().any(|color| color.truncate().max_element() >= 2.0);
    let scale = if has_bytes { 1.0 / 255.0 } else { 1.0 };
    parallel::update(&mut colors, |_, color| {
        if !color.is_nan() {
            *color = linear_color((color.truncate() * scale).extend(1.0));
        }
    });
    let indices = [draft.triangles.as_flattened(), draft.lines.as_flattened(), &draft.points];
    for (kind, width) in [(Kind::Triangles, 3), (Kind::Lines, 2), (Kind::Points, 1)] {
        let mut indices = indices[kind as usize];
        for part in draft.parts[kind as usize].iter_mut().rev() {
            let own = indices.split_off(part.first as usize * width..).unwrap_or_default();
            let material = &draft.materials[part.material as usize];
            let textured = kind == Kind::Triangles && material.base_map.is_some();
            if !textured && own.iter().any(|&index| !colors[index as usize].is_nan()) {
                part.colors = VertexColors::Replace;
                for &index in own {
                    if colors[index as usize].is_nan() {
                        colors[index as usize] = material.base.with_w(1.0);
                    }
                }
            }
        }
    }
    parallel::update(&mut colors, |_, color| {
        if color.is_nan() {
            *color = Vec4::ONE;
        }
    });
    draft.colors = colors;
}
