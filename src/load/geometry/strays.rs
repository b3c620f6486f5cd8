//! Telling the bulk of a model from a few far strays, which would shrink it to a speck.
//!
//! Space is cut into nested boxes about the model's core, each twice as large as the last. The bulk
//! is what lies in the inner ones.

use std::ops::Range;

use glam::DVec3;

use super::draft::Draft;
use crate::parallel::{self, ITEMS_A_TASK};
use crate::scene::Bounds;

/// The bulk is a speck if the whole is this many times its size.
const SPECK: f64 = 16.0;

/// This many primitives are enough to find the core.
const SAMPLES: usize = 1024;

/// The bulk ends at the first of these shells that two empty ones follow, or else at the very first.
const LAST_SHELLS: Range<usize> = 2..5;
/// The outermost shell holds all that is beyond the others.
const SHELLS: usize = LAST_SHELLS.end + 3;

/// A line shows as much as a strip of this share of the whole's size: about a pixel.
const LINE_WIDTH: f64 = 1e-3;

#[derive(Clone, Copy)]
struct Shell {
    /// Of the primitives whose farthest corner is here.
    bounds: Bounds,
    count: usize,
    /// Of the primitives that have all but one corner here or farther. A spike has none to speak of.
    area: f64,
}

impl Shell {
    const EMPTY: Self = Self { bounds: Bounds::EMPTY, count: 0, area: 0.0 };

    fn union(self, other: Self) -> Self {
        Self {
            bounds: self.bounds.union(other.bounds),
            count: self.count + other.count,
            area: self.area + other.area,
        }
    }

    fn union_of(shells: &[Self]) -> Self {
        shells.iter().copied().fold(Self::EMPTY, Self::union)
    }
}

fn side(bounds: Bounds) -> f64 {
    bounds.size().max_element()
}

impl Draft {
    /// The box around all but the strays, or `None` if there are none that matter. Strays are few, and
    /// would hardly show in a picture of the `whole`: a wide floor under a small model is no stray.
    pub fn find_bulk(&self, whole: Bounds) -> Option<Bounds> {
        let count: usize = self.counts().iter().sum();
        let most_strays = (count / 20).max((count / 10).min(3));
        if most_strays == 0 {
            return None;
        }
        let core = self.core(count).filter(|&core| side(core) > 0.0 && side(whole) >= SPECK * side(core))?;

        let survey = |ids| self.survey(ids, core, LINE_WIDTH * side(whole));
        let pieces = parallel::map(parallel::pieces(count, ITEMS_A_TASK), survey);
        let shells: [Shell; SHELLS] = std::array::from_fn(|shell| {
            pieces.iter().map(|shells| shells[shell]).fold(Shell::EMPTY, Shell::union)
        });

        let precedes_gap = |&shell: &usize| shells[shell + 1].count + shells[shell + 2].count == 0;
        let last = LAST_SHELLS.into_iter().find(precedes_gap).unwrap_or(LAST_SHELLS.start);
        let bulk = Shell::union_of(&shells[..=last]).bounds;
        let strays = Shell::union_of(&shells[last + 1..]);
        let speck = side(whole) / SPECK;
        let is_speck = side(bulk) > 0.0 && side(bulk) <= speck;
        (is_speck && strays.count <= most_strays && strays.area < speck * speck).then_some(bulk)
    }

    /// The box that leaves out a tenth of the corners on each side.
    fn core(&self, count: usize) -> Option<Bounds> {
        let ids = (0..count).step_by(count / SAMPLES + 1);
        let corners: Vec<DVec3> = ids.filter_map(|id| self.drawn_corners(id)).flatten().collect();
        let low = corners.len() / 10;
        let high = corners.len().checked_sub(low + 1)?;
        let mut core = Bounds::EMPTY;
        for axis in 0..3 {
            let mut values: Vec<f64> = corners.iter().map(|corner| corner[axis]).collect();
            core.min[axis] = *values.select_nth_unstable_by(low, f64::total_cmp).1;
            core.max[axis] = *values.select_nth_unstable_by(high, f64::total_cmp).1;
        }
        Some(core)
    }

    fn survey(&self, ids: Range<usize>, core: Bounds, line_width: f64) -> [Shell; SHELLS] {
        let shell_of = |corner: DVec3| {
            let radii = (corner - core.center()).abs().max_element() / (side(core) / 2.0);
            (0..SHELLS - 1).take_while(|shell| radii > f64::from(1 << shell)).count()
        };
        let mut shells = [Shell::EMPTY; SHELLS];
        for id in ids {
            let Some(corners @ [a, b, c]) = self.drawn_corners(id) else { continue };
            let mut numbers = corners.map(shell_of);
            numbers.sort_unstable();
            let [nearest, middle, farthest] = numbers;

            shells[farthest].bounds = corners.into_iter().fold(shells[farthest].bounds, Bounds::including);
            shells[farthest].count += 1;
            if id < self.triangles.len() {
                shells[middle].area += (b - a).cross(c - a).length() / 2.0;
            } else {
                shells[nearest].area += a.distance(b) * line_width;
            }
        }
        shells
    }

    /// A line or a point repeats its last. `None` unless all are finite in 32 bits.
    fn drawn_corners(&self, id: usize) -> Option<[DVec3; 3]> {
        let [triangles, lines, _] = self.counts();
        let indices = if id < triangles {
            self.triangles[id]
        } else if let Some(&[start, end]) = self.lines.get(id - triangles) {
            [start, end, end]
        } else {
            [self.points[id - triangles - lines]; 3]
        };
        let corners = indices.map(|index| self.positions.get(index));
        corners.iter().all(|corner| corner.as_vec3().is_finite()).then_some(corners)
    }
}
