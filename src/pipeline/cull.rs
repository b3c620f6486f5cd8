//! Where boxes and packets can fall on the screen. Every answer errs toward drawing.

use glam::Vec3;

use super::curved::nearest_along;
use super::draws::Draw;
use super::lens::Lens;
use super::packet::{Packet, greatest};
use super::pass::Pass;
use super::rect::Footprint;
use super::stroke::{lifted, stroke_reach};
use super::transform::ClipPoints;
use super::units::{Nearness, Subpixels};
use crate::scene::RasterState;
use crate::simd::*;

/// Well above the relative rounding error of a transform.
const ROUNDING: f32 = 16.0 * f32::EPSILON;

/// How far snapping can move a vertex past the snapped corners of its box.
const SNAPPING: Subpixels = Subpixels(2);

pub(super) enum Placement {
    /// Outside the frustum, or between the samples.
    Unseen,
    /// Needs no clipping.
    Within(Footprint),
    Unknown,
}

/// Of a cluster or a bundle, by the least and the greatest corner of its box.
#[inline(always)]
pub(super) fn place_box<S: Simd>(
    simd: S,
    pass: &Pass,
    draw: &Draw,
    [min, max]: [Vec3; 2],
    state: RasterState,
) -> Placement {
    let view = pass.view;
    if !(max - min).is_finite() {
        return Placement::Unknown;
    }

    // The box's eight corners, twice over.
    let largest_coordinate = min.abs().max(max.abs()).max_element();
    let slack = Vec3::splat((largest_coordinate + draw.reach) * ROUNDING);
    let (min, max) = (min - slack, max + slack);
    let corners = Vec3s(each!(axis < 3 => {
        let is_high = (Ints::ramp(simd) & (1 << axis)).simd_gt(0);
        is_high.select(Floats::splat(simd, max[axis]), min[axis])
    }));
    let corners = ClipPoints::new(view.projection, &draw.rows, corners);

    let strokes = pass.strokes(state);
    if let Some(lens) = &view.lens {
        return place_through_lens(pass, lens, Vec3s([corners.x, corners.y, corners.t]), strokes);
    }
    let margin = if strokes { stroke_reach(pass.point_size) } else { 0.0 };
    if !corners.need_no_clipping(view).all() {
        let is_outside = corners.beyond_planes(view, margin).contains(&LaneSet::ALL);
        return if is_outside { Placement::Unseen } else { Placement::Unknown };
    }

    // The rectangle around them on the screen.
    let screen = corners.divide_and_snap(view);
    let margin = Subpixels::truncating(margin) + SNAPPING;
    let min = [screen.x.least() - margin, screen.y.least() - margin];
    let max = [screen.x.greatest() + margin, screen.y.greatest() + margin];
    let Some(rect) = pass.pixels_in(min, max) else { return Placement::Unseen };

    let nearest = screen.nearness.value().greatest();
    let nearest = if strokes { lifted(view, nearest) } else { nearest };
    Placement::Within(Footprint { rect, nearest: Nearness::of(nearest * (1.0 + ROUNDING)) })
}

/// Of a box, by its corners in camera space. Those in lanes 0 and 7 lie opposite each other.
#[cold]
#[inline(never)]
fn place_through_lens<S: Simd>(pass: &Pass, lens: &Lens, corners: Vec3s<S>, strokes: bool) -> Placement {
    let simd = corners.0[0].simd();
    kernel!(simd, {
        let middle =
            Vec3::from(each!(k < 3 => corners.0[k].to_array()[0] + corners.0[k].to_array()[7])) / 2.0;
        let middles = Vec3s::splat(simd, middle);
        let (bounds, is_bound) = lens.bounds(lens.outline(corners).of_all_lanes());
        if !is_bound.all() {
            let radius = (corners - middles).dot(corners - middles).greatest().sqrt();
            let is_seen = lens.may_see(middle.as_dvec3(), radius.into());
            return if is_seen { Placement::Unknown } else { Placement::Unseen };
        }

        let margin = if strokes { stroke_reach(pass.point_size) } else { 0.0 };
        let min = each!(k < 2 => Subpixels::truncating(bounds[0][k].to_array()[0] - margin));
        let max = each!(k < 2 => Subpixels::truncating(bounds[1][k].to_array()[0] + margin));
        let Some(rect) = pass.pixels_in(min, max) else { return Placement::Unseen };

        let nearest = nearest_along(middles, corners.dot(middles)).greatest();
        let nearest = if strokes { lifted(pass.view, nearest) } else { nearest };
        Placement::Within(Footprint { rect, nearest: Nearness::of(nearest * (1.0 + ROUNDING)) })
    })
}

/// `None` if no triangle's box holds a sample.
pub(super) fn place_packet<S: Simd>(simd: S, pass: &Pass, packet: &Packet) -> Option<Footprint> {
    kernel!(simd, {
        let boxes = packet.boxes(simd, pass.pattern, pass.picture());
        let rect = boxes.union()?;
        let nearest = greatest(each!(k < 3 => packet.nearness[k].load(simd)));
        let nearest = boxes.live.select(nearest, Nearness::NONE).greatest();
        Some(Footprint { rect, nearest })
    })
}
