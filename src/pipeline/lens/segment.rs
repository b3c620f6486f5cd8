//! A straight line through a lens, as pieces that are straight enough on the screen.

use glam::{DVec2, DVec3};

use super::prepared::Lens;

/// How far a piece may stray from the curve, in pixels.
const TOLERANCE: f64 = 1.0 / 128.0;

/// As a chord of the unit sphere. Within it, a curve that passes through its piece's middle is no S.
const LONGEST_ARC: f64 = 0.05;

/// In pixels. So short a piece is not tested, and one that is cut off is followed this closely.
const SHORT: f64 = 1.0;
const SHORTEST: f64 = 1.0 / 16.0;

/// Only a line through the eye is halved this often.
const MOST_HALVINGS: u32 = 22;

/// The near and far planes in camera space. A fisheye's are spheres.
#[derive(Clone, Copy)]
pub(crate) struct DepthCut {
    pub near: f64,
    pub far: f64,
}

/// In pixels from the picture's corner.
pub(crate) struct Piece {
    pub ends: [DVec2; 2],
    pub nearness: [f32; 2],
    /// Which ends are those of the whole line.
    pub is_outer: [bool; 2],
}

#[derive(Clone, Copy)]
struct Knot {
    point: DVec3,
    nearness: f64,
    /// What the near and far planes measure.
    depth: f64,
    /// `None` if it does not show.
    pixel: Option<DVec2>,
    is_outer: bool,
}

struct Halver<'a> {
    lens: &'a Lens,
    cut: DepthCut,
    /// About the angle of a pixel.
    pixel: f64,
    emit: &'a mut dyn FnMut(Piece),
}

impl Lens {
    /// Emits the pieces of what shows of a segment in camera space.
    pub fn for_each_piece(&self, ends: [DVec3; 2], cut: DepthCut, emit: &mut dyn FnMut(Piece)) {
        let mut halver = Halver { lens: self, cut, pixel: f64::from(self.model.most_pixels()).recip(), emit };
        let start = halver.knot(ends[0], true);
        let end = if ends[0] == ends[1] { start } else { halver.knot(ends[1], true) };
        if start.nearness.is_finite() && end.nearness.is_finite() && start.nearness * end.nearness > 0.0 {
            halver.halve(start, end, MOST_HALVINGS);
        } else if let Some(outer) = [start, end].into_iter().find(|knot| knot.pixel.is_some()) {
            // A line from the eye shows as a dot.
            halver.halve(outer, outer, 0);
        }
    }
}

impl Halver<'_> {
    fn knot(&self, point: DVec3, is_outer: bool) -> Knot {
        let Lens { model, profile, .. } = self.lens;
        let distance = point.length();
        let depth = if model.is_fisheye { distance } else { point.z };
        let is_between_planes = (self.cut.near..=self.cut.far).contains(&depth);
        let pixel = if is_between_planes { model.pixel_within(point, profile.limit.into()) } else { None };
        Knot { point, nearness: distance.recip(), depth, pixel, is_outer }
    }

    fn halve(&mut self, start: Knot, end: Knot, halvings_left: u32) {
        let shown = start.pixel.zip(end.pixel);
        let directions = [start, end].map(|knot| knot.point * knot.nearness);
        let arc = directions[0].distance(directions[1]);
        if shown.is_some_and(|(from, to)| from.distance_squared(to) < SHORT * SHORT && arc < LONGEST_ARC) {
            return self.emit(start, end);
        }
        let is_spent = halvings_left == 0 || (shown.is_none() && arc < SHORTEST * self.pixel);
        if is_spent || self.is_unseen(start, end, directions, arc) {
            return;
        }

        // This point halves the angle.
        let middle = self.knot((directions[0] + directions[1]) / (start.nearness + end.nearness), false);
        if arc < LONGEST_ARC && self.is_straight(start, middle, end) {
            self.emit(start, end);
        } else if middle.nearness.is_finite() {
            self.halve(start, middle, halvings_left - 1);
            self.halve(middle, end, halvings_left - 1);
        }
    }

    fn is_unseen(&self, start: Knot, end: Knot, directions: [DVec3; 2], arc: f64) -> bool {
        // Between its ends, a segment comes nearer to the eye by at most this share.
        let dip = if self.lens.model.is_fisheye { arc * arc / 4.0 } else { 0.0 };
        start.depth.max(end.depth) < self.cut.near
            || start.depth.min(end.depth) * (1.0 - dip) > self.cut.far
            || !self.lens.may_see((directions[0] + directions[1]) / 2.0, arc / 2.0)
    }

    /// Both on the screen and in nearness, which may be off by half of what a pixel's depth would add.
    fn is_straight(&self, start: Knot, middle: Knot, end: Knot) -> bool {
        let (Some(from), Some(between), Some(to)) = (start.pixel, middle.pixel, end.pixel) else {
            return false;
        };
        let share = (between - from).dot(to - from) / from.distance_squared(to);
        let nearness = start.nearness + (end.nearness - start.nearness) * share;
        from.lerp(to, share).distance_squared(between) < TOLERANCE * TOLERANCE
            && (nearness - middle.nearness).abs() < 0.5 * self.pixel * middle.nearness
    }

    fn emit(&mut self, start: Knot, end: Knot) {
        if let Some((from, to)) = start.pixel.zip(end.pixel) {
            let nearness = [start.nearness as f32, end.nearness as f32];
            (self.emit)(Piece { ends: [from, to], nearness, is_outer: [start.is_outer, end.is_outer] });
        }
    }
}
