//! Which pixels a triangle or a box may touch through a lens. Every answer errs toward drawing.
//!
//! A smooth map moves no point of a convex shape farther from the box of its corners' images than an
//! eighth of its second derivative times the square of the shape's size. Where that is too much, or the
//! map has no meaning, as behind the eye, the shape is tested against the rays of every tile instead.

use std::f32::consts::PI;

use glam::{DVec3, Vec3};

use super::prepared::Lens;
use crate::pipeline::rect::Rect;
use crate::pipeline::tile::TILE;
use crate::simd::*;

/// With a wider margin, in pixels, the tiles give the tighter box.
const WIDEST_MARGIN: f32 = TILE as f32;

/// In radians. A fisheye's bound takes the flat size for the length of a path, which holds for short ones.
const LONGEST_ARC: f32 = 0.5;

/// Well above the rounding of a pixel position, as a share of the numbers that it is summed from.
const ROUNDING: f32 = 2e-6;

/// How far outside the picture bounds may lie, in pixels. No stroke reaches in from there.
const OUTSIDE: f32 = 256.0;

/// Sixteen boxes around some corners, flat and in pixels.
#[derive(Clone, Copy)]
pub(crate) struct Outline<S: Simd> {
    /// Flat x and y, and then pixel x and y.
    least: [Floats<S>; 4],
    greatest: [Floats<S>; 4],
    radius: Floats<S>,
}

impl<S: Simd> Outline<S> {
    #[inline(always)]
    pub fn union(self, other: Self) -> Self {
        Self {
            least: each!(k < 4 => self.least[k].at_most(other.least[k])),
            greatest: each!(k < 4 => self.greatest[k].at_least(other.greatest[k])),
            radius: self.radius.at_least(other.radius),
        }
    }

    /// The union of all the lanes, in each.
    #[inline(always)]
    pub fn of_all_lanes(self) -> Self {
        let simd = self.radius.simd();
        Self {
            least: each!(k < 4 => Floats::splat(simd, self.least[k].least())),
            greatest: each!(k < 4 => Floats::splat(simd, self.greatest[k].greatest())),
            radius: Floats::splat(simd, self.radius.greatest()),
        }
    }
}

impl Lens {
    /// Of one point of camera space in each lane.
    #[inline(always)]
    pub fn outline<S: Simd>(&self, points: Vec3s<S>) -> Outline<S> {
        let flat = self.model.flatten(points);
        let [x, y] = self.model.pixels_of(flat.point);
        let numbers = [flat.point[0], flat.point[1], x, y];
        Outline { least: numbers, greatest: numbers, radius: flat.radius }
    }

    /// The least and the greatest pixel position of all between the corners, and the lanes for which those hold.
    #[inline(always)]
    pub fn bounds<S: Simd>(&self, outline: Outline<S>) -> ([[Floats<S>; 2]; 2], Mask<S>) {
        let Self { model, profile, .. } = self;
        let Outline { least, greatest, radius } = outline;
        let [width, height] = each!(k < 2 => greatest[k] - least[k]);
        let size_squared = madd(width, width, height * height);

        // Straight edges stay straight when they are made flat, except under a fisheye.
        let outermost = if model.is_fisheye { radius + size_squared.sqrt() } else { radius };
        let mut is_bound = outermost.simd_lt(profile.reach);
        let zones =
            (outermost * (TABLE as f32 / profile.reach)).at_least(0.0).at_most(TABLE as f32 - 1.0).to_ints();
        let mut bend = Floats::pick(&profile.bend, zones);
        if model.is_fisheye {
            let curvature = outermost + outermost / ((PI - outermost) * PI);
            bend = madd(Floats::pick(&profile.stretch, zones), curvature, bend);
            is_bound &= size_squared.simd_lt(LONGEST_ARC * LONGEST_ARC);
        }

        // A sixth, since the derivatives were only sampled.
        let magnitude =
            model.most_pixels() + model.center.abs().max_element() + model.size[0].max(model.size[1]) as f32;
        let margin = madd(bend * size_squared, 1.0 / 6.0, magnitude * ROUNDING + 1.0 / 128.0);
        let corners = [each!(k < 2 => least[k + 2] - margin), each!(k < 2 => greatest[k + 2] + margin)];
        let corners = each!(end < 2 => each!(k < 2 => {
            corners[end][k].at_least(-OUTSIDE).at_most(model.size[k] as f32 + OUTSIDE)
        }));
        (corners, is_bound & margin.simd_le(WIDEST_MARGIN))
    }

    /// Whether a ball in camera space reaches into the cone around the picture's rays.
    #[inline]
    pub fn may_see(&self, middle: DVec3, radius: f64) -> bool {
        let [sine, cosine] = self.profile.field.as_dvec2().to_array();
        let aside = middle.truncate().length();
        let outside = aside * cosine - middle.z * sine;
        let is_past_apex = outside > 0.0 && aside * sine + middle.z * cosine < 0.0;
        (if is_past_apex { middle.length() } else { outside }) <= radius + 1e-6 * (aside + middle.z.abs())
    }

    /// The pixels of the tiles that a triangle of camera space may touch.
    pub fn tiles_touching<S: Simd>(&self, simd: S, corners: [Vec3; 3]) -> Option<Rect> {
        let corners = corners.map(Vec3::as_dvec3);
        let farthest_from = |middle: DVec3, points: [DVec3; 3]| {
            points.iter().fold(0.0, |most, point| middle.distance_squared(*point).max(most)).sqrt()
        };
        let middle = corners.iter().sum::<DVec3>() / 3.0;
        if !self.may_see(middle, farthest_from(middle, corners)) {
            return None;
        }

        // Its rays lie inside its edges' planes, and in any cap short of a hemisphere that holds its corners.
        let side = corners[0].dot(corners[1].cross(corners[2])).signum();
        let edges = each!(k < 3 => (corners[k].cross(corners[(k + 1) % 3]).normalize() * side).as_vec3());
        let directions = corners.map(DVec3::normalize);
        let axis = directions.iter().sum::<DVec3>().normalize_or(DVec3::Z);
        let cap = Some(farthest_from(axis, directions) as f32).filter(|&cap| cap < 1.4).unwrap_or(2.0);

        let (mut min, mut max) = ([usize::MAX; 2], [0; 2]);
        kernel!(simd, {
            for (vector, ball) in self.balls.iter().enumerate() {
                let middles = Vec3s(each!(k < 3 => ball[k].load(simd)));
                let radii = ball[3].load(simd) + 1e-6;
                let [a, b, c] = each!(k < 3 => (middles.along(edges[k]) + radii).simd_ge(0.0));
                let to_axis = middles - Vec3s::splat(simd, axis.as_vec3());
                for lane in (a & b & c & to_axis.dot(to_axis).simd_le((radii + cap) * (radii + cap))).lanes()
                {
                    let tile = vector * LANES + lane;
                    let place = [tile % self.tiles_across, tile / self.tiles_across];
                    min = each!(k < 2 => min[k].min(place[k]));
                    max = each!(k < 2 => max[k].max(place[k]));
                }
            }
        });
        let last_pixel = |k: usize| ((max[k] + 1) * TILE).min(self.model.size[k]) as i32 - 1;
        (min[0] <= max[0]).then(|| Rect::new(min.map(|tile| (tile * TILE) as i32), [0, 1].map(last_pixel)))
    }
}
