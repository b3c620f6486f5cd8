//! A polygon with holes to triangles.

use glam::{DVec2, DVec3};

use super::ears::EarClipper;

/// `holes` has the place among the corners at which each starts, after the outline. The triangles are
/// three such places each, wound as the outline is. `None` if it would take too long.
pub(crate) fn split_around_holes(corners: &[DVec3], holes: &[u32]) -> Option<Vec<[u32; 3]>> {
    let outline = &corners[..holes.first().map_or(corners.len(), |&start| start as usize)];
    let piece = |pair: &[DVec3]| (pair[0] - outline[0]).cross(pair[1] - outline[0]);
    let normal = outline.windows(2).map(piece).sum::<DVec3>().normalize_or(DVec3::Z);
    let across = normal.any_orthonormal_vector();
    let up = normal.cross(across);
    let flatten = |corner: &DVec3| DVec2::new(across.dot(corner - corners[0]), up.dot(corner - corners[0]));
    let flat: Vec<DVec2> = corners.iter().map(flatten).collect();

    let mut places = Vec::new();
    if flat.iter().all(|corner| corner.is_finite()) && !EarClipper::default().clip(&flat, holes, &mut places)
    {
        return None;
    }
    let wound = |&[a, b, c]: &[u32; 3]| {
        let [first, second, third] = [a, b, c].map(|place| flat[place as usize]);
        if (second - first).perp_dot(third - first) < 0.0 { [a, c, b] } else { [a, b, c] }
    };
    Some(places.as_chunks().0.iter().map(wound).collect())
}
