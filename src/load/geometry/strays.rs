//! Telling the bulk of a model from a few far strays, which would shrink it to a speck.
//!
//! Space is cut into shells about the model's core, each twice as large as the last. They are peeled
//! off from the outside, for as long as they hold little and would hardly show.

use std::ops::Range;

use glam::DVec3;

use super::positions::Positions;
use crate::parallel::{self, ITEMS_A_TASK};
use crate::scene::{Bounds, SPECK};

/// This many primitives are enough to find the core.
const SAMPLES: usize = 1024;

/// The outermost holds all that is beyond the others, and the innermost few are never peeled.
const SHELLS: usize = 63;
const KEPT_SHELLS: usize = 3;

/// A line counts as a strip this share of the picture wide, so one that crosses the picture shows.
const LINE_WIDTH: f64 = 1.0 / 200.0;
/// The needles to a vertex that was thrown far count for this share of their area.
const NEEDLE_WEIGHT: f64 = 0.25;

/// The primitives whose farthest corners lie in one shell.
#[derive(Clone, Copy)]
struct Shell {
    bounds: Bounds,
    count: usize,
    /// Of the triangles, and of the lines.
    area: f64,
    length: f64,
}

impl Shell {
    const EMPTY: Self = Self { bounds: Bounds::EMPTY, count: 0, area: 0.0, length: 0.0 };

    fn union(self, other: Self) -> Self {
        Self {
            bounds: self.bounds.union(other.bounds),
            count: self.count + other.count,
            area: self.area + other.area,
            length: self.length + other.length,
        }
    }

    /// Whether it would cover more than a speck does, in a picture of this side.
    fn shows(self, side: f64) -> bool {
        self.area + self.length * LINE_WIDTH * side >= side * side / (SPECK * SPECK)
    }
}

fn side(bounds: Bounds) -> f64 {
    bounds.size().max_element()
}

fn peel(shells: &[Shell; SHELLS], most_strays: usize) -> Option<Bounds> {
    let within = |end: usize| shells[..end].iter().fold(Bounds::EMPTY, |all, shell| all.union(shell.bounds));
    let mut model = within(SHELLS);
    let mut bulk = None;
    let mut strays = 0;
    for outer in (KEPT_SHELLS..SHELLS).rev().filter(|&outer| shells[outer].count > 0) {
        strays += shells[outer].count;
        if strays > most_strays || shells[outer].shows(side(within(outer + 1))) {
            break;
        }
        let rest = within(outer);
        if side(rest) > 0.0 && side(rest) <= side(model) / SPECK {
            bulk = Some(rest);
            // What a gap sets apart is judged afresh, as it would be without the strays.
            if shells[outer - 1].count + shells[outer - 2].count == 0 {
                model = rest;
            }
        }
    }
    bulk
}

/// What a mesh draws.
pub(super) struct Primitives<'a> {
    pub positions: &'a Positions,
    pub triangles: &'a [[u32; 3]],
    pub lines: &'a [[u32; 2]],
    pub points: &'a [u32],
}

/// The box around all but the strays, or `None` if there are none that matter. Strays are few, and
/// would hardly show: a wide floor under a small model is no stray.
pub(super) fn find_bulk(mesh: &Primitives, whole: Bounds) -> Option<Bounds> {
    let count = mesh.triangles.len() + mesh.lines.len() + mesh.points.len();
    if most_strays(count) == 0 {
        return None;
    }
    let core = mesh.core(count).filter(|&core| side(core) > 0.0 && side(whole) >= SPECK * side(core))?;

    let pieces = parallel::map(parallel::pieces(count, ITEMS_A_TASK), |ids| mesh.survey(ids, core));
    let sum = |shell: usize| pieces.iter().map(|shells| shells[shell]).fold(Shell::EMPTY, Shell::union);
    peel(&std::array::from_fn(sum), most_strays(count))
}

/// The same for whole meshes, each given as its box and its number of primitives. It takes each to cover
/// half the largest side of its box, and returns the box around all but the strays.
pub(crate) fn find_bulk_of_meshes(meshes: &[(Bounds, usize)]) -> Option<Bounds> {
    let drawn = || meshes.iter().filter(|(bounds, _)| !bounds.is_empty());
    let count: usize = drawn().map(|(_, count)| count).sum();
    let (step, mut before) = (count / SAMPLES + 1, 0);
    let samples = drawn().flat_map(|&(bounds, own)| {
        before += own;
        std::iter::repeat_n([bounds.min, bounds.max], before / step - (before - own) / step).flatten()
    });
    let core = core_of(&samples.collect::<Vec<DVec3>>()).filter(|&core| side(core) > 0.0)?;

    let mut shells = [Shell::EMPTY; SHELLS];
    for &(bounds, count) in drawn() {
        let shell = &mut shells[shell_of(bounds.min, core).max(shell_of(bounds.max, core))];
        let [x, y, z] = bounds.size().to_array();
        let area = (x * y).max(y * z).max(z * x) / 2.0;
        *shell = shell.union(Shell { bounds, count, area, length: side(bounds) });
    }
    peel(&shells, most_strays(count))
}

fn most_strays(count: usize) -> usize {
    (count / 20).max((count / 10).min(3))
}

/// The box that leaves out a tenth of the corners on each side.
fn core_of(corners: &[DVec3]) -> Option<Bounds> {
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

fn shell_of(corner: DVec3, core: Bounds) -> usize {
    let radii = (corner - core.center()).abs().max_element() / (side(core) / 2.0);
    (radii.ceil() as u64).min(1 << (SHELLS - 1)).next_power_of_two().ilog2() as usize
}

impl Primitives<'_> {
    fn core(&self, count: usize) -> Option<Bounds> {
        let ids = (0..count).step_by(count / SAMPLES + 1);
        core_of(&ids.filter_map(|id| self.drawn_corners(id)).flatten().collect::<Vec<DVec3>>())
    }

    fn survey(&self, ids: Range<usize>, core: Bounds) -> [Shell; SHELLS] {
        let mut shells = [Shell::EMPTY; SHELLS];
        for id in ids {
            let Some(corners @ [a, b, c]) = self.drawn_corners(id) else { continue };
            let mut numbers = corners.map(|corner| shell_of(corner, core));
            numbers.sort_unstable();
            let [_, middle, farthest] = numbers;

            let shell = &mut shells[farthest];
            shell.bounds = corners.into_iter().fold(shell.bounds, Bounds::including);
            shell.count += 1;
            if id < self.triangles.len() {
                let weight = if farthest > middle + 1 { NEEDLE_WEIGHT } else { 1.0 };
                shell.area += weight * (b - a).cross(c - a).length() / 2.0;
            } else {
                shell.length += a.distance(b);
            }
        }
        shells
    }

    /// A line or a point repeats its last. `None` unless all are finite in 32 bits.
    fn drawn_corners(&self, id: usize) -> Option<[DVec3; 3]> {
        let [triangles, lines] = [self.triangles.len(), self.lines.len()];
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
