//! The outermost of many points, found in two passes. They stand in for the convex hull.

use glam::DVec3;

use crate::error::Result;
use crate::memory::reserve;
use crate::scene::Bounds;

/// The indices of the farthest point in each direction from their middle, in order. Directions are cells of a
/// cube about them, with `cells` along each edge. The points that touch their box are always among these.
pub(super) fn outermost(points: &[DVec3], cells: usize) -> Vec<usize> {
    // Frames work in 32 bits, where larger numbers are not finite either.
    let finite = || points.iter().copied().enumerate().filter(|(_, point)| point.as_vec3().is_finite());
    if points.len() <= 6 * cells * cells {
        return finite().map(|(index, _)| index).collect();
    }
    let bounds = finite().fold(Bounds::EMPTY, |bounds, (_, point)| bounds.including(point));
    let center = bounds.center();
    // A long, thin cloud is made round, or its ends would fall in a cell each.
    let scale = bounds.size().max(DVec3::splat(f64::MIN_POSITIVE)).recip();

    let mut farthest = vec![(-1.0, None); 6 * cells * cells];
    let mut touching = [None; 6];
    for (index, point) in finite() {
        let offset = (point - center) * scale;
        let axis = offset.abs().max_position();
        let cell_along = |other: usize| {
            let share = 0.5 + 0.5 * offset[other % 3] / offset[axis].abs();
            ((share * cells as f64) as usize).min(cells - 1)
        };
        let face = 2 * axis + usize::from(offset[axis] > 0.0);
        let best = &mut farthest[(face * cells + cell_along(axis + 1)) * cells + cell_along(axis + 2)];
        if offset.length_squared() > best.0 {
            *best = (offset.length_squared(), Some(index));
        }
        let sides = point.cmpeq(bounds.min).bitmask() | point.cmpeq(bounds.max).bitmask() << 3;
        if sides != 0 {
            (0..6).filter(|side| sides >> side & 1 == 1).for_each(|side| touching[side] = Some(index));
        }
    }
    let mut kept: Vec<usize> =
        farthest.into_iter().map(|(_, index)| index).chain(touching).flatten().collect();
    kept.sort_unstable();
    kept.dedup();
    kept
}

/// Gathers any number of points in little memory.
#[derive(Default)]
pub(super) struct Outline(Vec<DVec3>);

impl Outline {
    /// Fine enough to miss less than a hundredth of the size of what it outlines.
    const CELLS: usize = 32;
    const MOST_GATHERED: usize = 1 << 18;

    pub fn add(&mut self, points: impl ExactSizeIterator<Item = DVec3>) -> Result<()> {
        reserve(&mut self.0, points.len())?;
        self.0.extend(points);
        if self.0.len() > Self::MOST_GATHERED {
            self.0 = self.points();
        }
        Ok(())
    }

    /// They are finite.
    pub fn points(&self) -> Vec<DVec3> {
        outermost(&self.0, Self::CELLS).into_iter().map(|index| self.0[index]).collect()
    }
}
