//! The colours that some programs keep in a binary facet's two spare bytes.

use glam::{Vec3, Vec4};

use crate::color::Color;
use crate::error::Result;
use crate::load::geometry::draft::Draft;
use crate::load::geometry::flat_colors::color_triangles;
use crate::load::geometry::values::linear_color;
use crate::memory;
use crate::parallel;

const TOP_BIT: u16 = 1 << 15;

/// How MeshLab begins the header when it writes what it calls Materialise's colours.
const MESHLAB_HEADER: &[u8] = b"COLOR=\x7f\x7f\x7f MATERIAL=";

/// Each facet has five bits a channel, and the top bit tells whether they are a colour.
///
/// | Writer | Header | Lowest bits | Top bit of a colour |
/// |---|---|---|---|
/// | VisCAM, SolidView | | blue | set |
/// | Materialise | `COLOR=` and the whole part's colour | red | clear |
/// | MeshLab | the same | red | set |
pub(super) fn apply_colors(draft: &mut Draft, header: &[u8], attributes: &[u16]) -> Result<()> {
    let whole = memchr::memmem::find(header, b"COLOR=").and_then(|at| header.get(at + 6..at + 9));
    if let Some(&[red, green, blue]) = whole {
        draft.materials[0].base = Color::rgb(red, green, blue).linear().extend(1.0);
    }
    // To Materialise such a file has no colours of its own, and would have no reason to vary them.
    let is_meshlab = || {
        attributes.iter().all(|attribute| attribute & TOP_BIT != 0)
            && (header.starts_with(MESHLAB_HEADER) || attributes.windows(2).any(|pair| pair[0] != pair[1]))
    };
    let mark = if whole.is_none() || is_meshlab() { TOP_BIT } else { 0 };
    let is_color = |attribute: u16| attribute & TOP_BIT == mark;
    // All zeros is a writer that knows nothing of colours, whatever its header says.
    if !attributes.iter().any(|&attribute| attribute != 0 && is_color(attribute)) {
        return Ok(());
    }

    let shifts = if whole.is_some() { [0, 5, 10] } else { [10, 5, 0] };
    let color = |attribute: u16| match is_color(attribute) {
        true => linear_color(
            Vec3::from(shifts.map(|shift| f32::from(attribute >> shift & 31) / 31.0)).extend(1.0),
        ),
        false => draft.materials[0].base,
    };
    let mut colors: Vec<Vec4> = memory::zeros(attributes.len())?;
    parallel::update(&mut colors, |number, place| *place = color(attributes[number]));
    color_triangles(draft, &colors)
}
