//! Vertices to clip space, the divide to NDC, and snapping to sub-pixels.

use std::ops::Range;

use glam::Vec4;

use super::optics::Projection;
use super::packet::Packet;
use super::pass::Subject;
use super::units::{NOTHING, Nearness, Subpixels};
use super::view::View;
use crate::simd::*;

/// Sixteen points in clip space. [`View`] explains `t`.
#[derive(Clone, Copy)]
pub(super) struct ClipPoints<S: Simd> {
    pub x: Floats<S>,
    pub y: Floats<S>,
    pub t: Floats<S>,
    pub w: Floats<S>,
    projection: Projection,
}

/// Sixteen points on the screen. They mean nothing where a point needs clipping.
pub(super) struct ScreenPoints<S: Simd> {
    pub x: Ints<S, Subpixels>,
    pub y: Ints<S, Subpixels>,
    pub nearness: Ints<S, Nearness>,
}

impl<S: Simd> ClipPoints<S> {
    #[inline(always)]
    pub fn new(projection: Projection, rows: &[Vec4; 4], positions: Vec3s<S>) -> Self {
        let [x, y, t] = each!(k < 3 => positions.times_row(rows[k]));
        let w = if projection == Projection::Perspective { t } else { positions.times_row(rows[3]) };
        Self { x, y, t, w, projection }
    }

    /// The least and the greatest `t` between the near and far planes.
    #[inline(always)]
    fn t_range(self, view: &View) -> [Floats<S>; 2] {
        match self.projection {
            Projection::Perspective => each!(k < 2 => Floats::splat(self.t.simd(), view.t_range[k])),
            _ => each!(k < 2 => self.w * view.t_range[k]),
        }
    }

    /// Which lie between the near and far planes and inside the guard band. NaN does not.
    #[inline(always)]
    pub fn need_no_clipping(self, view: &View) -> Mask<S> {
        let [least, greatest] = self.t_range(view);
        let in_depth = self.t.simd_ge(least) & self.t.simd_le(greatest);
        in_depth & self.x.abs().simd_lt(self.w * view.guard.x) & self.y.abs().simd_lt(self.w * view.guard.y)
    }

    /// For each of the frustum's six planes, which points lie beyond it by more than `margin` pixels.
    pub fn beyond_planes(self, view: &View, margin: f32) -> [LaneSet; 6] {
        kernel!(self.t.simd(), {
            let sides = (margin + 1.0) / view.half + 1.0;
            let right = self.w * sides.x;
            let top = self.w * sides.y;
            let [least, greatest] = self.t_range(view);
            [
                self.t.simd_lt(least).lanes(),
                self.t.simd_gt(greatest).lanes(),
                self.x.simd_gt(right).lanes(),
                self.x.simd_lt(-right).lanes(),
                self.y.simd_gt(top).lanes(),
                self.y.simd_lt(-top).lanes(),
            ]
        })
    }

    #[inline(always)]
    pub fn divide_and_snap(self, view: &View) -> ScreenPoints<S> {
        let per_w = 1.0 / self.w;
        let (ndc_x, ndc_y) = (self.x * per_w, self.y * per_w);
        let nearness = if self.projection == Projection::Perspective { per_w } else { self.t * per_w };
        let half = view.half * Subpixels::A_PIXEL as f32;
        let x = (ndc_x * half.x).round_ties_even() + half.x;
        let y = half.y - (ndc_y * half.y).round_ties_even();
        ScreenPoints {
            x: x.to_ints().with_unit(),
            y: y.to_ints().with_unit(),
            nearness: nearness.to_nearness(),
        }
    }
}

/// Transforms a cluster that needs no clipping, and returns the packets that it fills. It is a loop
/// of its own, so that the CPU waits for many vertices at once.
pub(super) fn transform_cluster<'a, S: Simd>(
    simd: S,
    view: &View,
    subject: Subject,
    slots: Range<usize>,
    packets: &'a mut [Packet],
) -> &'a [Packet] {
    let packets = &mut packets[..slots.len().div_ceil(LANES)];
    kernel!(simd, {
        // The usual projection gets a loop without branches.
        if S::IS_FAST && view.projection == Projection::Perspective {
            transform_all(simd, Projection::Perspective, view, subject, slots, packets);
        } else {
            transform_all(simd, view.projection, view, subject, slots, packets);
        }
        if subject.draw.winding < 0.0 {
            packets.iter_mut().for_each(Packet::turn_over);
        }
    });
    packets
}

#[inline(always)]
fn transform_all<S: Simd>(
    simd: S,
    projection: Projection,
    view: &View,
    subject: Subject,
    slots: Range<usize>,
    packets: &mut [Packet],
) {
    for (number, packet) in packets.iter_mut().enumerate() {
        transform(simd, projection, view, subject, slots.start + number * LANES..slots.end, packet);
    }
}

/// Transforms the triangles in the first sixteen of these slots into `packet`, and returns their
/// corners in clip space.
#[inline(always)]
pub(super) fn transform<S: Simd>(
    simd: S,
    projection: Projection,
    view: &View,
    subject: Subject,
    slots: Range<usize>,
    packet: &mut Packet,
) -> [ClipPoints<S>; 3] {
    let positions = corners_in_slots(simd, subject, slots.start);
    let clip = each!(k < 3 => ClipPoints::new(projection, &subject.draw.rows, Vec3s::of(positions[k])));
    each!(k < 3 => {
        let screen = clip[k].divide_and_snap(view);
        packet.x[k] = screen.x.store();
        packet.y[k] = screen.y.store();
        packet.nearness[k] = screen.nearness.store();
    });
    packet.ids = ids_in_slots(simd, subject, slots).store();
    clip
}

/// Lanes past the cluster's end hold other triangles, or vertex 0.
#[inline(always)]
pub(super) fn corners_in_slots<S: Simd>(
    simd: S,
    Subject { mesh, clusters, .. }: Subject,
    first: usize,
) -> [[Floats<S>; 4]; 3] {
    let triangles = &clusters.triangles(mesh).with_spares()[first..][..LANES].as_chunks().0[0];
    gather_listed_corners(simd, mesh.position_arrays(), triangles)
}

/// Of the first sixteen slots. Lanes past them get none.
#[inline(always)]
pub(super) fn ids_in_slots<S: Simd>(
    simd: S,
    Subject { draw, clusters, .. }: Subject,
    slots: Range<usize>,
) -> Ints<S> {
    let ids = match clusters.sorted_ids() {
        [] => Ints::ramp(simd) + slots.start as i32,
        sorted => Ints::new(simd, bytemuck::must_cast(sixteen(&sorted[slots.start..]))),
    };
    Ints::ramp(simd).simd_lt(slots.len() as i32).select(ids + draw.first_id, NOTHING)
}
