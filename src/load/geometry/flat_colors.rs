//! Colours that belong to a triangle or a line. A mesh keeps colours by vertex, so each such
//! primitive gets vertices of its own.

use glam::Vec4;

use crate::error::Result;
use crate::load::geometry::draft::Draft;
use crate::load::limits;
use crate::memory;
use crate::scene::{Alpha, Material};

/// Settles the colours of the vertices, the triangles and the lines, in which NaN is none. Any alpha blends the
/// first material.
pub(crate) fn apply_colors(
    draft: &mut Draft,
    of_triangles: &mut Vec<Vec4>,
    of_lines: &mut Vec<Vec4>,
) -> Result<()> {
    fill_gaps(&mut draft.colors);
    fill_gaps(of_triangles);
    // Alpha is often written and never set.
    for colors in [&mut draft.colors, &mut *of_triangles, &mut *of_lines] {
        if colors.iter().all(|color| color.w == 0.0) {
            colors.iter_mut().for_each(|color| color.w = 1.0);
        }
    }

    // MeshLab writes both kinds of colour, and leaves the one that is not in use all alike.
    let are_alike = of_triangles.windows(2).all(|pair| pair[0] == pair[1]);
    if !of_triangles.is_empty() && (draft.colors.is_empty() || !are_alike) {
        color_triangles(draft, of_triangles)?;
    }
    color_lines(draft, of_lines)?;
    if draft.colors.iter().any(|color| color.w < 1.0) {
        draft.materials[0].alpha = Alpha::Blend;
    }
    Ok(())
}

/// Gives the default colour to what has none, and empties the list if nothing has one.
fn fill_gaps(colors: &mut Vec<Vec4>) {
    if colors.iter().all(|color| color.is_nan()) {
        colors.clear();
    }
    let default = Material::default().base;
    colors.iter_mut().filter(|color| color.x.is_nan()).for_each(|color| *color = default);
}

/// `colors` has one for each triangle.
pub(crate) fn color_triangles(draft: &mut Draft, colors: &[Vec4]) -> Result<()> {
    make_room(draft, 3 * colors.len())?;
    draft.normals.list_corners(&draft.triangles)?;
    draft.tangents.list_corners(&draft.triangles)?;
    for uvs in &mut draft.uvs {
        uvs.list_corners(&draft.triangles)?;
    }
    for (triangle, &color) in draft.triangles.iter_mut().zip(colors) {
        for index in triangle {
            *index = draft.positions.repeat(*index);
            draft.colors.push(color);
        }
    }
    Ok(())
}

/// `colors` is empty, or has one for each line. A line whose colour is NaN keeps those of its ends.
fn color_lines(draft: &mut Draft, colors: &[Vec4]) -> Result<()> {
    if colors.iter().all(|color| color.is_nan()) {
        return Ok(());
    }
    make_room(draft, 2 * colors.len())?;
    draft.normals.repeat_at(draft.lines.as_flattened())?;
    draft.tangents.repeat_at(draft.lines.as_flattened())?;
    for uvs in &mut draft.uvs {
        uvs.repeat_at(draft.lines.as_flattened())?;
    }
    for (line, &color) in draft.lines.iter_mut().zip(colors) {
        for index in line {
            draft.colors.push(if color.is_nan() { draft.colors[*index as usize] } else { color });
            *index = draft.positions.repeat(*index);
        }
    }
    Ok(())
}

fn make_room(draft: &mut Draft, copies: usize) -> Result<()> {
    let shared = draft.positions.len();
    limits::check((shared + copies) as u64, limits::ELEMENTS, "vertices")?;
    draft.positions.reserve(copies)?;
    let more_colors = shared + copies - draft.colors.len();
    memory::reserve(&mut draft.colors, more_colors)?;
    draft.colors.resize(shared, Material::default().base);
    draft.copied_vertices += copies;
    Ok(())
}
