//! Triangle setup: exact edge functions and a depth plane for sixteen triangles at once.
//!
//! Positions here are in sub-pixels from the tile's corner.

use super::packet::{Boxes, Packet, greatest, least};
use super::pass::Sides;
use super::tile::{BLOCK, TILE};
use super::units::{Nearness, Subpixels};
use crate::simd::*;

/// Up to this extent, an edge's steps fit 16 bits and its values in the tile fit 32.
const NARROW_EXTENT: Subpixels = Subpixels::of_pixels(TILE as i32);

/// Past this many blocks in a box, finding the empty ones costs less than visiting them.
pub(super) const MOST_BLOCKS_VISITED: i32 = 16;

/// A back face is moved away by this share of its nearness, and by as much as snapping can have
/// moved it. So a front face wins wherever the two lie in one plane, however each was triangulated.
pub(super) const BACK_BIAS: f32 = 4.0 * f32::EPSILON;
const BACK_BIAS_SUBPIXELS: f32 = 2.0;
const MOST_SNAPPING_BIAS: f32 = 1.0 / 64.0;

#[derive(Clone, Copy)]
pub(super) struct Triangles {
    /// Edge k lies opposite corner k.
    pub edges: [Edges; 3],
    pub depth: DepthPlanes,
    /// The first and the last column and row of blocks in each box.
    pub left: Lanes<i32>,
    pub top: Lanes<i32>,
    pub right: Lanes<i32>,
    pub bottom: Lanes<i32>,
    pub ids: Lanes<i32>,
    /// Those that are drawn: by visiting every block of the box, or only the blocks that they touch.
    pub small: LaneSet,
    pub large: LaneSet,
}

/// Edge functions a x + b y, counted from a point on the edge. One covers a sample where it exceeds
/// its bias, which is -1 for top and left edges and 0 for the others.
#[derive(Clone, Copy)]
pub(super) struct Edges {
    pub a: Lanes<i32>,
    pub b: Lanes<i32>,
    pub x: Lanes<Subpixels>,
    pub y: Lanes<Subpixels>,
    pub bias: Lanes<i32>,
    /// For small triangles: a and b, and what a x + b y must exceed from the tile's corner.
    pub steps: Lanes<Pair>,
    pub threshold: Lanes<i32>,
}

#[derive(Clone, Copy)]
pub(super) struct DepthPlanes {
    /// The farthest corner. Nearness grows from there, so distant samples keep their precision.
    pub origin_x: Lanes<f32>,
    pub origin_y: Lanes<f32>,
    pub farthest: Lanes<f32>,
    pub nearest: Lanes<f32>,
    /// The change of nearness for a sub-pixel.
    pub slope_x: Lanes<f32>,
    pub slope_y: Lanes<f32>,
}

/// Sixteen triangles, with their edge functions positive inside.
struct Shape<S: Simd> {
    x: [Ints<S, Subpixels>; 3],
    y: [Ints<S, Subpixels>; 3],
    a: [Ints<S>; 3],
    b: [Ints<S>; 3],
    /// Twice the area, which is negative for a front face.
    area: Floats<S>,
}

/// Sets up the triangles whose boxes are live, for the tile with this top-left pixel.
pub(super) fn set_up<S: Simd>(
    simd: S,
    packet: &Packet,
    boxes: &Boxes<S>,
    [tile_left, tile_top]: [i32; 2],
    sides: Sides,
) -> Triangles {
    kernel!(simd, {
        let x = each!(k < 3 => packet.x[k].load(simd) - Subpixels::of_pixels(tile_left));
        let y = each!(k < 3 => packet.y[k].load(simd) - Subpixels::of_pixels(tile_top));
        let is_wide = boxes.live & boxes.extent.simd_gt(NARROW_EXTENT);
        let shape = Shape::new(x, y, is_wide);

        let left = (boxes.left - tile_left) >> BLOCK.ilog2();
        let top = (boxes.top - tile_top) >> BLOCK.ilog2();
        let right = (boxes.right - tile_left) >> BLOCK.ilog2();
        let bottom = (boxes.bottom - tile_top) >> BLOCK.ilog2();
        let block_count = (right - left + 1) * (bottom - top + 1);

        let is_drawn = boxes.live & sides.draws(shape.area);
        let is_large = is_wide | block_count.simd_gt(MOST_BLOCKS_VISITED);
        Triangles {
            edges: each!(k < 3 => shape.edges(k)),
            depth: shape.depth_planes(each!(k < 3 => packet.nearness[k].load(simd))),
            left: left.store(),
            top: top.store(),
            right: right.store(),
            bottom: bottom.store(),
            ids: packet.ids,
            small: (is_drawn & !is_large).lanes(),
            large: (is_drawn & is_large).lanes(),
        }
    })
}

impl<S: Simd> Shape<S> {
    #[inline(always)]
    fn new(x: [Ints<S, Subpixels>; 3], y: [Ints<S, Subpixels>; 3], is_wide: Mask<S>) -> Self {
        let a = each!(k < 3 => (y[(k + 1) % 3] - y[(k + 2) % 3]).raw());
        let b = each!(k < 3 => (x[(k + 2) % 3] - x[(k + 1) % 3]).raw());

        // A wide triangle's area needs 64 bits.
        let mut area = (a[1] * b[2] - a[2] * b[1]).to_floats();
        if is_wide.any() {
            let mut areas = area.to_array();
            let [a1, b1, a2, b2] = [a[1].store(), b[1].store(), a[2].store(), b[2].store()];
            for lane in is_wide.lanes() {
                let exact =
                    i64::from(a1[lane]) * i64::from(b2[lane]) - i64::from(a2[lane]) * i64::from(b1[lane]);
                areas[lane] = exact as f32;
            }
            area = Floats::new(area.simd(), areas);
        }

        let is_front = area.simd_lt(0.0);
        let a = each!(k < 3 => is_front.select(-a[k], a[k]));
        let b = each!(k < 3 => is_front.select(-b[k], b[k]));
        Self { x, y, a, b, area }
    }

    #[inline(always)]
    fn edges(&self, k: usize) -> Edges {
        let (a, b) = (self.a[k], self.b[k]);
        let (x, y) = (self.x[(k + 1) % 3], self.y[(k + 1) % 3]);
        let is_top_or_left = a.simd_gt(0) | (a.simd_eq(0) & b.simd_gt(0));
        let bias = is_top_or_left.to_ints();
        Edges {
            a: a.store(),
            b: b.store(),
            x: x.store(),
            y: y.store(),
            bias: bias.store(),
            steps: a.pair_with(b).store(),
            threshold: (a * x.raw() + b * y.raw() + bias).store(),
        }
    }

    /// One rise is zero and the origin is chosen by position, so the order of the corners changes no
    /// bit, and a repeated triangle ties with itself.
    #[inline(always)]
    fn depth_planes(&self, nearness: [Ints<S, Nearness>; 3]) -> DepthPlanes {
        // Of the farthest corners, the leftmost and then the topmost.
        let farthest = least(nearness);
        let far_x = each!(k < 3 => nearness[k].simd_eq(farthest).select(self.x[k], Subpixels::MAX));
        let origin_x = least(far_x);
        let origin_y = least(each!(k < 3 => far_x[k].simd_eq(origin_x).select(self.y[k], Subpixels::MAX)));

        let farthest = farthest.value();
        let rise = each!(k < 3 => nearness[k].value() - farthest);
        let per_area = 1.0 / self.area.abs();
        let slope_x = weighted_sum(rise, self.a) * per_area;
        let slope_y = weighted_sum(rise, self.b) * per_area;

        let snapping = (slope_x.abs() + slope_y.abs()) * BACK_BIAS_SUBPIXELS;
        let back_bias = snapping.at_most(farthest * MOST_SNAPPING_BIAS) + farthest * BACK_BIAS;
        DepthPlanes {
            origin_x: origin_x.as_floats().store(),
            origin_y: origin_y.as_floats().store(),
            farthest: self.area.simd_gt(0.0).select(farthest - back_bias, farthest).store(),
            nearest: greatest(nearness).value().store(),
            slope_x: slope_x.store(),
            slope_y: slope_y.store(),
        }
    }
}

#[inline(always)]
fn weighted_sum<S: Simd>(values: [Floats<S>; 3], weights: [Ints<S>; 3]) -> Floats<S> {
    let [a, b, c] = each!(k < 3 => values[k] * weights[k].to_floats());
    a + b + c
}
