//! The colours that some programs keep in a binary facet's two spare bytes.

use glam::{Vec3, Vec4};
use rayon::prelude::*;

use crate::error::Result;
use crate::load::geometry::draft::{Draft, linear_color};

/// Each facet has five bits a channel. In Materialise's files, which have `COLOR=` in the header,
/// red is lowest and a clear top bit marks a colour. In VisCAM's, blue is lowest and a set bit does.
pub(super) fn apply_colors(draft: &mut Draft, header: &[u8], attributes: &[u16]) -> Result<()> {
    let whole = memchr::memmem::find(header, b"COLOR=").and_then(|at| header.get(at + 6..at + 9));
    if let Some(&[red, green, blue]) = whole {
        draft.materials[0].base = crate::color::Color::rgb(red, green, blue).linear().extend(1.0);
    }
    let is_color = |attribute: u16| (attribute >> 15 == 0) == whole.is_some();
    // All zeros is a writer that knows nothing of colours, whatever its header says.
    if !attributes.iter().any(|&attribute| attribute != 0 && is_color(attribute)) {
        return Ok(());
    }
    let shifts = if whole.is_some() { [0, 5, 10] } else { [10, 5, 0] };
    let color = |&attribute: &u16| match is_color(attribute) {
        true => linear_color(
            Vec3::from(shifts.map(|shift| f32::from(attribute >> shift & 31) / 31.0)).extend(1.0),
        ),
        false => draft.materials[0].base,
    };
    draft.color_triangles(&attributes.par_iter().map(color).collect::<Vec<Vec4>>())
}
