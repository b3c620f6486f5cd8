//! The planes of triangles in camera space, and the test of a ray against them.
//!
//! The test is made in 32 bits, and again in 64 for the few rays that pass too near an edge to be sure of,
//! as in Shewchuk's adaptive predicates. So each ray meets just one of the triangles around an edge or a vertex.

use glam::Vec3;

use super::packet::nearest_of;
use crate::pipeline::pass::Sides;
use crate::pipeline::view::View;
use crate::simd::*;

/// More than the rounding of a unit ray's product with an edge.
pub(super) const DOUBT: f32 = 1e-6;

/// A back face is moved away by this share, so a front face wins wherever the two lie in one plane.
const BACK_BIAS: f32 = 1.0 / 65536.0;

pub(super) struct Planes<S: Simd> {
    /// Their products with a ray are positive inside.
    pub edges: [Vec3s<S>; 3],
    /// Its product with a ray is the nearness.
    pub face: Vec3s<S>,
    pub farthest: Floats<S>,
    pub nearest: Floats<S>,
    pub is_drawn: Mask<S>,
}

#[inline(always)]
fn largest<S: Simd>(vectors: Vec3s<S>) -> Floats<S> {
    Vec3s(each!(k < 3 => vectors.0[k].abs())).peak()
}

pub(super) fn set_up<S: Simd>(corners: &[Vec3s<S>; 3], sides: Sides) -> Planes<S> {
    kernel!(corners[0].0[0].simd(), {
        let spans = each!(k < 3 => corners[(k + 1) % 3] - corners[k]);
        let sizes = each!(k < 3 => largest(corners[k]));
        let normal = spans[2].cross(spans[0]);
        let volume = normal.dot(corners[0]);
        let side = volume.sign();

        // A product with the span keeps a tiny triangle's shape, and the nearer end rounds less.
        let edges = each!(k < 3 => {
            let next = (k + 1) % 3;
            let end = sizes[k].simd_lt(sizes[next]).select(corners[k], corners[next]);
            end.cross(spans[k]) * (side / (sizes[k].at_most(sizes[next]) * largest(spans[k])))
        });

        let bias = volume.simd_gt(0.0).select(Floats::splat(side.simd(), 1.0 - BACK_BIAS), 1.0);
        let farthest_squared = Vec3s(each!(k < 3 => corners[k].dot(corners[k]))).peak();
        Planes {
            edges,
            face: normal * (bias / volume),
            farthest: bias / farthest_squared.sqrt(),
            nearest: nearest_of(*corners) * bias,
            is_drawn: sides.draws(volume),
        }
    })
}

/// Those of these lanes whose rays meet their triangles. A ray on an edge goes to the triangle that it would
/// enter by moving right, or else down.
#[cold]
#[inline(never)]
pub(super) fn settle(lanes: LaneSet, triangle_and_ray: &dyn Fn(usize) -> ([Vec3; 3], Vec3)) -> LaneSet {
    let meets = |&lane: &usize| {
        let (corners, ray) = triangle_and_ray(lane);
        let [a, b, c] = corners.map(Vec3::as_dvec3);
        let side = (b - a).cross(c - a).dot(a).signum();
        // Products of 32-bit numbers are exact here, so the neighbour finds just the negative of each normal.
        [a.cross(b), b.cross(c), c.cross(a)].into_iter().all(|normal| {
            let tests = [normal.dot(ray.as_dvec3()), normal.x, normal.y, normal.z];
            tests.into_iter().find(|&test| test != 0.0).is_some_and(|test| test * side > 0.0)
        })
    };
    LaneSet(lanes.filter(meets).map(|lane| 1 << lane).sum())
}

/// The near and far planes, which for a fisheye are spheres.
#[derive(Clone, Copy)]
pub(super) struct Cut {
    /// The depth of a unit ray is its z times the first, plus the second.
    measure: [f32; 2],
    range: [f32; 2],
}

impl Cut {
    pub fn new(view: &View, is_fisheye: bool) -> Self {
        Self { measure: if is_fisheye { [0.0, 1.0] } else { [1.0, 0.0] }, range: view.t_range }
    }

    /// Whether it keeps all that has a nearness within this range, along any ray within a ball.
    #[inline(always)]
    pub fn spares<S: Simd>(
        &self,
        (middle, radius): (Vec3, f32),
        [least, greatest]: [Floats<S>; 2],
    ) -> Mask<S> {
        let depths =
            each!(k < 2 => [middle.z - radius, middle.z + radius][k] * self.measure[0] + self.measure[1]);
        (greatest * self.range[0]).simd_lt(depths[0]) & (least * self.range[1]).simd_gt(depths[1])
    }

    /// A ray of NaN is not kept.
    #[inline(always)]
    pub fn keeps<S: Simd>(&self, rays: Vec3s<S>, nearness: Floats<S>) -> Mask<S> {
        let depth = madd(rays.0[2], self.measure[0], self.measure[1]);
        depth.simd_ge(nearness * self.range[0]) & depth.simd_le(nearness * self.range[1])
    }
}
