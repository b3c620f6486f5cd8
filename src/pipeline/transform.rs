//! Vertices to clip space, the divide to NDC, and snapping to sub-pixels.

use super::{NOTHING, Pass, SUBPIXELS, View};
use crate::simd::*;

/// Sixteen triangles on the screen.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(super) struct Packet {
    /// For each corner, sub-pixels from the picture's top-left corner.
    pub x: [[i32; LANES]; 3],
    pub y: [[i32; LANES]; 3],
    pub nearness: [[f32; LANES]; 3],
    /// [`NOTHING`] in an unused lane.
    pub id: [i32; LANES],
}

/// A vertex on the screen, in the terms of a [`Packet`].
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Snapped {
    pub x: i32,
    pub y: i32,
    pub nearness: f32,
}

impl Packet {
    pub const EMPTY: Self =
        Self { x: [[0; LANES]; 3], y: [[0; LANES]; 3], nearness: [[0.0; LANES]; 3], id: [NOTHING; LANES] };

    #[inline(always)]
    pub fn triangle(&self, lane: usize) -> [Snapped; 3] {
        each!(k < 3 => Snapped { x: self.x[k][lane], y: self.y[k][lane], nearness: self.nearness[k][lane] })
    }

    pub fn set_triangle(&mut self, lane: usize, id: i32, corners: [Snapped; 3]) {
        self.id[lane] = id;
        for (k, corner) in corners.into_iter().enumerate() {
            (self.x[k][lane], self.y[k][lane], self.nearness[k][lane]) =
                (corner.x, corner.y, corner.nearness);
        }
    }
}

/// Sixteen points in clip space. [`View`] explains `t`.
#[derive(Clone, Copy)]
pub(super) struct ClipPoints<S: Simd> {
    pub x: F<S>,
    pub y: F<S>,
    pub t: F<S>,
}

impl<S: Simd> ClipPoints<S> {
    #[inline(always)]
    pub fn new(view: &View, positions: V3<S>) -> Self {
        let [x, y, t] = each!(k < 3 => positions.times_row(view.rows[k]));
        Self { x, y, t }
    }

    #[inline(always)]
    pub fn w(self, view: &View) -> F<S> {
        if view.orthographic { splat(self.t.simd, 1.0) } else { self.t }
    }

    /// Which lie between the near and far planes and inside the guard band. NaN does not.
    #[inline(always)]
    pub fn need_no_clipping(self, view: &View) -> Mask<S> {
        let w = self.w(view);
        let in_depth = self.t.simd_ge(view.t_range[0]) & self.t.simd_le(view.t_range[1]);
        in_depth & self.x.abs().simd_lt(w * view.guard.x) & self.y.abs().simd_lt(w * view.guard.y)
    }

    /// Sub-pixel x and y, and nearness. They mean nothing for a point that needs clipping.
    #[inline(always)]
    pub fn divide_and_snap(self, view: &View) -> (I<S>, I<S>, F<S>) {
        let (ndc_x, ndc_y, nearness) = if view.orthographic {
            (self.x, self.y, self.t)
        } else {
            let reciprocal_w = 1.0 / self.t;
            (self.x * reciprocal_w, self.y * reciprocal_w, reciprocal_w)
        };
        let half = view.half * SUBPIXELS as f32;
        let x = int((ndc_x * half.x).round_ties_even() + half.x);
        let y = int(half.y - (ndc_y * half.y).round_ties_even());
        (x, y, nearness)
    }
}

/// Transforms the triangles in the first sixteen of these slots into `packet`.
/// Returns their corners in clip space.
#[inline(always)]
pub(super) fn transform<S: Simd>(
    simd: S,
    pass: &Pass,
    slots: std::ops::Range<usize>,
    packet: &mut Packet,
) -> [ClipPoints<S>; 3] {
    let (first_slot, count) = (slots.start, slots.len() as i32);
    let slots = ramp(simd).min(count - 1) + first_slot as i32;
    // Lanes past the cluster's end hold other triangles, or vertex 0, and get no id.
    let triangles = &pass.clusters.triangles(pass.mesh)[first_slot..];
    let padded: [[u32; 3]; LANES];
    let sixteen = match triangles.first_chunk() {
        Some(sixteen) => sixteen,
        None => {
            padded = std::array::from_fn(|lane| triangles.get(lane).copied().unwrap_or_default());
            &padded
        }
    };
    let positions = gather_listed_corners(simd, pass.mesh.position_arrays(), sixteen);
    let clip = each!(k < 3 => ClipPoints::new(pass.view, V3::of(positions[k])));
    each!(k < 3 => {
        let (x, y, nearness) = clip[k].divide_and_snap(pass.view);
        (packet.x[k], packet.y[k], packet.nearness[k]) = (*x, *y, *nearness);
    });
    let ids = match pass.clusters.sorted_ids() {
        [] => slots,
        sorted => match sorted[first_slot..].first_chunk() {
            Some(&ids) => ints(simd, bytemuck::cast::<[u32; LANES], _>(ids)),
            None => ints(simd, slots.map(|slot| sorted[slot as usize] as i32)),
        },
    };
    packet.id = *ramp(simd).simd_lt(count).select(ids, I::splat(simd, NOTHING));
    clip
}
