//! Colours that belong to a triangle or a line. A mesh keeps colours by vertex, so each such
//! primitive gets vertices of its own.

use glam::Vec4;

use crate::error::Result;
use crate::load::geometry::draft::Draft;
use crate::load::limits;
use crate::memory;
use crate::scene::{Attribute, Material};

/// `colors` has one for each triangle.
pub(crate) fn color_triangles(draft: &mut Draft, colors: &[Vec4]) -> Result<()> {
    make_room(draft, 3 * colors.len())?;
    keep_indices(&mut draft.normals, &draft.triangles)?;
    for uvs in &mut draft.uvs {
        keep_indices(uvs, &draft.triangles)?;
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
pub(crate) fn color_lines(draft: &mut Draft, colors: &[Vec4]) -> Result<()> {
    if colors.iter().all(|color| color.is_nan()) {
        return Ok(());
    }
    make_room(draft, 2 * colors.len())?;
    repeat_at(&mut draft.normals, &draft.lines)?;
    for uvs in &mut draft.uvs {
        repeat_at(uvs, &draft.lines)?;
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

fn shares_indices<T>(attribute: &Attribute<T>) -> bool {
    attribute.corners.is_empty() && !attribute.values.is_empty()
}

/// Lets an attribute go on using the indices that the triangles have now.
fn keep_indices<T>(attribute: &mut Attribute<T>, triangles: &[[u32; 3]]) -> Result<()> {
    if shares_indices(attribute) {
        attribute.corners = memory::collect(triangles.iter().copied())?;
    }
    Ok(())
}

/// Keeps an attribute in step with positions that are repeated for the ends of these lines.
fn repeat_at<T: Copy>(attribute: &mut Attribute<T>, lines: &[[u32; 2]]) -> Result<()> {
    if shares_indices(attribute) {
        memory::reserve(&mut attribute.values, 2 * lines.len())?;
        for &index in lines.as_flattened() {
            attribute.values.push(attribute.values[index as usize]);
        }
    }
    Ok(())
}
