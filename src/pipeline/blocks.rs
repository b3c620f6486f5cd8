//! Rasterizing triangles that are set up, a block of 4×4 pixels at a time.
//!
//! A small one visits every block of its box, with edge functions that fit 32 bits. A large one
//! first finds the blocks that it touches in each row.

use super::pattern::Pattern;
use super::rect::{Footprint, Rect};
use super::setup::{DepthPlanes, Edges, Triangles};
use super::tile::{BLOCK, BLOCKS_ACROSS, pixels_of};
use super::units::{Nearness, Spot, Subpixels};
use super::visibility::{OptionalTest, SampleGroup, VisibilityBuffer};
use crate::simd::*;

const BLOCK_PIXELS: i32 = BLOCK as i32;
const BLOCK_SUBPIXELS: i32 = Subpixels::of_pixels(BLOCK_PIXELS).0;

/// An edge function this far from zero cannot change sign within a tile, or overflow.
const EDGE_LIMIT: i64 = 1 << 30;

#[inline(always)]
pub(super) fn draw_triangles<S: Simd>(
    simd: S,
    triangles: &Triangles,
    offsets: &[Spot],
    buffer: &mut VisibilityBuffer,
    test: &mut OptionalTest<S>,
) {
    // Opaque triangles get loops with no call in them, which keep their values in registers.
    let is_tested = test.is_some() || !S::IS_FAST;
    if !triangles.small.is_empty() {
        if is_tested {
            draw_small::<S, true>(simd, triangles, offsets, buffer, test);
        } else {
            draw_small::<S, false>(simd, triangles, offsets, buffer, test);
        }
    }
    if !triangles.large.is_empty() {
        if is_tested {
            draw_large::<S, true>(simd, triangles, offsets, buffer, test);
        } else {
            draw_large::<S, false>(simd, triangles, offsets, buffer, test);
        }
    }
}

fn draw_small<S: Simd, const TESTED: bool>(
    simd: S,
    triangles: &Triangles,
    offsets: &[Spot],
    buffer: &mut VisibilityBuffer,
    test: &mut OptionalTest<S>,
) {
    kernel!(simd, {
        let test = if TESTED { test } else { &mut None };
        let planes = &mut buffer.planes[..];
        for lane in triangles.small {
            let id = triangles.ids[lane];
            let depth = DepthPlane::new(simd, &triangles.depth, lane);
            let steps = each!(k < 3 => Ints::splat(simd, triangles.edges[k].steps[lane]));
            let thresholds = each!(k < 3 => Ints::splat(simd, triangles.edges[k].threshold[lane]));

            // One loop over the whole box, since each loop's end costs a mispredicted branch.
            let left = triangles.left[lane] as usize;
            let right = triangles.right[lane] as usize;
            let bottom = triangles.bottom[lane] as usize;
            let mut column = left;
            let mut row = triangles.top[lane] as usize;
            while row <= bottom {
                let block = row * BLOCKS_ACROSS + column;
                let corners = Ints::corners_of(simd, block);
                for (sample, (plane, &offset)) in planes.iter_mut().zip(offsets).enumerate() {
                    let spots = corners + offset;
                    let inside = each!(k < 3 => spots.dot_pairs(steps[k]).simd_gt(thresholds[k]));
                    let across = spots.x().as_floats() - depth.origin_x;
                    let down = spots.y().as_floats() - depth.origin_y;
                    let covered = inside[0] & inside[1] & inside[2];
                    plane.plot(SampleGroup { id, sample, block }, depth.at(across, down), covered, test);
                }
                let is_row_done = column == right;
                column = std::hint::select_unpredictable(is_row_done, left, column + 1);
                row += usize::from(is_row_done);
            }
        }
    });
}

fn draw_large<S: Simd, const TESTED: bool>(
    simd: S,
    triangles: &Triangles,
    offsets: &[Spot],
    buffer: &mut VisibilityBuffer,
    test: &mut OptionalTest<S>,
) {
    kernel!(simd, {
        let test = if TESTED { test } else { &mut None };
        for lane in triangles.large {
            let id = triangles.ids[lane];
            let (left, right) = (triangles.left[lane], triangles.right[lane]);
            let (top, bottom) = (triangles.top[lane], triangles.bottom[lane]);
            let depth = DepthPlane::new(simd, &triangles.depth, lane);
            if buffer.hides(simd, depth.footprint([left, top], [right, bottom])) {
                continue;
            }

            // The edge functions at each sample of the tile's first pixel, and their changes within a block.
            let a = each!(k < 3 => triangles.edges[k].a[lane]);
            let b = each!(k < 3 => triangles.edges[k].b[lane]);
            let mut at_first_pixel = [[0; 3]; Pattern::MOST_SAMPLES];
            let mut at_best_sample = [i32::MIN; 3];
            for (edges, &offset) in at_first_pixel.iter_mut().zip(offsets) {
                *edges = each!(k < 3 => edge_in_pixels(&triangles.edges[k], lane, offset));
                at_best_sample = each!(k < 3 => at_best_sample[k].max(edges[k]));
            }
            let [columns, rows] = pixels_of(simd, 0);
            let within_block = each!(k < 3 => columns * a[k] + rows * b[k]);

            // Their greatest values in each block of the tile's first row, with a lane for each block.
            let in_box = Ints::ramp(simd).simd_ge(left) & Ints::ramp(simd).simd_le(right);
            let best_in_first_row = each!(k < 3 => {
                let at_best_pixel = at_best_sample[k] + (a[k].max(0) + b[k].max(0)) * (BLOCK_PIXELS - 1);
                Ints::ramp(simd) * (a[k] * BLOCK_PIXELS) + at_best_pixel
            });

            let first_across = Ints::of_pixels(columns).as_floats() - depth.origin_x;
            let first_down = Ints::of_pixels(rows).as_floats() - depth.origin_y;
            let planes = &mut buffer.planes[..];
            for row in top..bottom + 1 {
                // A triangle is convex, so the blocks that it touches are neighbours.
                let best = each!(k < 3 => best_in_first_row[k] + b[k] * row * BLOCK_PIXELS);
                let touched = (none_negative(best) & in_box).lanes();
                let column = touched.first() as i32;
                let first_block = row as usize * BLOCKS_ACROSS + touched.first();
                let to_first_block = each!(k < 3 => (a[k] * column + b[k] * row) * BLOCK_PIXELS);

                for (sample, (plane, offset)) in planes.iter_mut().zip(offsets).enumerate() {
                    let at_first_pixel = at_first_pixel[sample % Pattern::MOST_SAMPLES];
                    let mut edges = each!(k < 3 => within_block[k] + (at_first_pixel[k] + to_first_block[k]));
                    let mut across = first_across + (column * BLOCK_SUBPIXELS + offset.x().0) as f32;
                    let down = first_down + (row * BLOCK_SUBPIXELS + offset.y().0) as f32;
                    for block in first_block..first_block + touched.len() {
                        let group = SampleGroup { id, sample, block };
                        plane.plot(group, depth.at(across, down), none_negative(edges), test);
                        edges = each!(k < 3 => edges[k] + a[k] * BLOCK_PIXELS);
                        across += BLOCK_SUBPIXELS as f32;
                    }
                }
            }
        }
    });
}

/// An edge function at a spot, scaled so that it changes by a and b from pixel to pixel, and is not
/// negative where it covers. Those changes were whole multiples of 256, so dropping the low bits
/// keeps its sign everywhere.
#[inline(always)]
fn edge_in_pixels(edges: &Edges, lane: usize, spot: Spot) -> i32 {
    let across = i64::from((spot.x() - edges.x[lane]).0);
    let down = i64::from((spot.y() - edges.y[lane]).0);
    let exact = i64::from(edges.a[lane]) * across + i64::from(edges.b[lane]) * down;
    ((exact - i64::from(edges.bias[lane]) - 1) >> Subpixels::BITS).clamp(-EDGE_LIMIT, EDGE_LIMIT) as i32
}

#[inline(always)]
fn none_negative<S: Simd>([a, b, c]: [Ints<S>; 3]) -> Mask<S> {
    (a | b | c).simd_gt(-1)
}

/// One of the [`DepthPlanes`], in every lane.
struct DepthPlane<S: Simd> {
    origin_x: Floats<S>,
    origin_y: Floats<S>,
    slope_x: Floats<S>,
    slope_y: Floats<S>,
    farthest: Floats<S>,
    nearest: Floats<S>,
}

impl<S: Simd> DepthPlane<S> {
    #[inline(always)]
    fn new(simd: S, planes: &DepthPlanes, lane: usize) -> Self {
        Self {
            origin_x: Floats::splat(simd, planes.origin_x[lane]),
            origin_y: Floats::splat(simd, planes.origin_y[lane]),
            slope_x: Floats::splat(simd, planes.slope_x[lane]),
            slope_y: Floats::splat(simd, planes.slope_y[lane]),
            farthest: Floats::splat(simd, planes.farthest[lane]),
            nearest: Floats::splat(simd, planes.nearest[lane]),
        }
    }

    /// At sub-pixels from the origin. Those are whole numbers below 2^24, and so exact.
    #[inline(always)]
    fn at(&self, across: Floats<S>, down: Floats<S>) -> Ints<S, Nearness> {
        let nearness = madd(across, self.slope_x, madd(down, self.slope_y, self.farthest));
        nearness.at_least(self.farthest).at_most(self.nearest).to_nearness()
    }

    /// Over a box of blocks. Nearness only rises or falls along each axis, so it is greatest at a corner.
    #[inline(always)]
    fn footprint(&self, [left, top]: [i32; 2], [right, bottom]: [i32; 2]) -> Footprint {
        let in_subpixels = |blocks: i32| (blocks * BLOCK_SUBPIXELS) as f32;
        let to_left = in_subpixels(left) - self.origin_x;
        let to_right = in_subpixels(right + 1) - self.origin_x;
        let to_top = in_subpixels(top) - self.origin_y;
        let to_bottom = in_subpixels(bottom + 1) - self.origin_y;
        let across = self.slope_x.simd_gt(0.0).select(to_right, to_left);
        let down = self.slope_y.simd_gt(0.0).select(to_bottom, to_top);

        let first_pixel = [left * BLOCK_PIXELS, top * BLOCK_PIXELS];
        let last_pixel = [(right + 1) * BLOCK_PIXELS - 1, (bottom + 1) * BLOCK_PIXELS - 1];
        Footprint { rect: Rect::new(first_pixel, last_pixel), nearest: self.at(across, down).to_array()[0] }
    }
}
