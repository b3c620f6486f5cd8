//! Point clouds.

use crate::error::Result;
use crate::load::geometry::draft::Draft;
use crate::memory;

/// A file with vertices alone is a point cloud. Returns whether this is one.
pub(crate) fn make_points_if_bare(draft: &mut Draft) -> Result<bool> {
    let is_bare = draft.triangles.is_empty() && draft.lines.is_empty() && draft.points.is_empty();
    if is_bare {
        draft.points = memory::collect(0..draft.positions.len() as u32)?;
    }
    Ok(is_bare)
}
