//! Where boxes and triangles can fall on the screen. Every answer errs toward drawing.

use glam::Vec3;

use super::transform::{ClipPoints, Packet};
use super::{NOTHING, Pass, Rect, SUBPIXEL_BITS, SUBPIXELS, View, stroke};
use crate::scene::Cluster;
use crate::simd::*;

/// Well above the relative rounding error of a transform.
const ROUNDING: f32 = 16.0 * f32::EPSILON;

/// The pixels that something may touch, and the greatest nearness that it may have there.
#[derive(Clone, Copy, Debug)]
pub(super) struct Footprint {
    pub rect: Rect,
    pub nearest: f32,
}

pub(super) enum Placement {
    /// Outside the frustum, or between the samples.
    Unseen,
    /// Needs no clipping.
    Within(Footprint),
    Unknown,
}

#[inline(always)]
pub(super) fn place_cluster<S: Simd>(simd: S, pass: &Pass, cluster: &Cluster) -> Placement {
    let view = pass.view;
    if !(cluster.max - cluster.min).is_finite() {
        return Placement::Unknown;
    }
    let slack = Vec3::splat((cluster.min.abs().max(cluster.max.abs()).max_element() + view.reach) * ROUNDING);
    let (min, max) = (cluster.min - slack, cluster.max + slack);
    let corners = V3(each!(axis < 3 => {
        let high = (ramp(simd) & (1 << axis)).simd_gt(0);
        high.select(splat(simd, max[axis]), splat(simd, min[axis]))
    }));
    let corners = ClipPoints::new(view, corners);

    let strokes = cluster.class.strokes || pass.wireframe;
    let margin = if strokes { stroke::reach(pass) } else { 0.0 };
    if !corners.need_no_clipping(view).all_true() {
        let mut beyond_a_plane = false;
        for beyond in beyond_planes(view, corners, margin) {
            beyond_a_plane |= beyond.all_true();
        }
        return if beyond_a_plane { Placement::Unseen } else { Placement::Unknown };
    }

    let (x, y, nearness) = corners.divide_and_snap(view);
    let margin = (margin * SUBPIXELS as f32) as i32 + 2;
    let low = [x.reduce_min() - margin, y.reduce_min() - margin];
    let Some(rect) = Rect::of_samples(pass, low, [x.reduce_max() + margin, y.reduce_max() + margin]) else {
        return Placement::Unseen;
    };
    let nearest = nearness.reduce_max();
    let nearest = if strokes { stroke::lifted(view, nearest) } else { nearest };
    Placement::Within(Footprint { rect, nearest: nearest * (1.0 + ROUNDING) })
}

/// For each of the frustum's six planes, which points lie beyond it by more than `margin` pixels.
#[inline(always)]
pub(super) fn beyond_planes<S: Simd>(view: &View, points: ClipPoints<S>, margin: f32) -> [Mask<S>; 6] {
    let sides = (margin + 1.0) / view.half + 1.0;
    let (right, top) = (points.w(view) * sides.x, points.w(view) * sides.y);
    [
        points.t.simd_lt(view.t_range[0]),
        points.t.simd_gt(view.t_range[1]),
        points.x.simd_gt(right),
        points.x.simd_lt(-right),
        points.y.simd_gt(top),
        points.y.simd_lt(-top),
    ]
}

/// The pixels of sixteen triangles' boxes.
pub(super) struct Boxes<S: Simd> {
    pub left: I<S>,
    pub top: I<S>,
    /// Inclusive.
    pub right: I<S>,
    pub bottom: I<S>,
    /// The longer side in sub-pixels, before it is cut to any rectangle.
    pub extent: I<S>,
    /// Which hold a sample.
    pub live: Mask<S>,
}

impl<S: Simd> Boxes<S> {
    #[inline(always)]
    pub fn new(simd: S, pass: &Pass, packet: &Packet, within: Rect) -> Self {
        let (min_x, max_x) = span(each!(k < 3 => ints(simd, packet.x[k])));
        let (min_y, max_y) = span(each!(k < 3 => ints(simd, packet.y[k])));
        let round_up = SUBPIXELS - 1 - pass.pattern.greatest;
        let left = ((min_x + round_up) >> SUBPIXEL_BITS).max(i32::from(within.left));
        let top = ((min_y + round_up) >> SUBPIXEL_BITS).max(i32::from(within.top));
        let right = ((max_x - pass.pattern.least) >> SUBPIXEL_BITS).min(i32::from(within.right));
        let bottom = ((max_y - pass.pattern.least) >> SUBPIXEL_BITS).min(i32::from(within.bottom));
        let dead = left.simd_gt(right) | top.simd_gt(bottom) | ints(simd, packet.id).simd_eq(NOTHING);
        Self { left, top, right, bottom, extent: (max_x - min_x).max(max_y - min_y), live: !dead }
    }
}

/// The least and the greatest of three.
#[inline(always)]
pub(super) fn span<S: Simd>([a, b, c]: [I<S>; 3]) -> (I<S>, I<S>) {
    (a.min(b).min(c), a.max(b).max(c))
}

#[inline(always)]
pub(super) fn place_packet<S: Simd>(simd: S, pass: &Pass, packet: &Packet) -> Option<Footprint> {
    let boxes = Boxes::new(simd, pass, packet, Rect::whole(pass.view));
    if !boxes.live.any_true() {
        return None;
    }
    let (high, low) = (I::splat(simd, i32::MAX), I::splat(simd, 0));
    let [left, top] = each!(k < 2 => boxes.live.select([boxes.left, boxes.top][k], high).reduce_min());
    let (_, nearest) = span(each!(k < 3 => floats(simd, packet.nearness[k]).bitcast()));
    let [right, bottom, nearest] =
        each!(k < 3 => boxes.live.select([boxes.right, boxes.bottom, nearest][k], low).reduce_max());
    Some(Footprint { rect: Rect::new([left, top], [right, bottom]), nearest: f32::from_bits(nearest as u32) })
}
