//! Rasterizing triangles with exact edge functions, a block of 4×4 pixels at a time.
//!
//! Sixteen triangles are set up at once. A small one then visits every block of its box, with edge
//! functions that fit 32 bits. A large one first finds the blocks that it touches in each row.

use fearless_simd::i16x32;

use super::cull::{Boxes, Footprint, span};
use super::raster::Sides;
use super::transform::Packet;
use super::{
    BLOCK, BLOCKS_ACROSS, Pass, Pattern, Pen, Rect, SUBPIXEL_BITS, SUBPIXELS, Span, TILE, Visibility,
    pixels_of,
};
use crate::simd::*;

/// Up to this extent in sub-pixels, an edge's steps fit 16 bits and its values in the tile fit 32.
const SMALL_EXTENT: i32 = TILE as i32 * SUBPIXELS;

const BLOCK_SUBPIXELS: i32 = BLOCK as i32 * SUBPIXELS;

/// Past this many blocks in a box, finding the empty ones costs less than visiting them.
const MOST_BLOCKS_VISITED: i32 = 16;

/// An edge function this far from zero cannot change sign within a tile, or overflow.
const EDGE_LIMIT: i64 = 1 << 30;

/// A back face is moved away by this share of its nearness, and by as much as snapping can have
/// moved it. So a front face wins wherever the two lie in one plane, however each was triangulated.
pub(super) const BACK_BIAS: f32 = 4.0 * f32::EPSILON;
const BACK_BIAS_SUBPIXELS: f32 = 2.0;

/// Sixteen triangles, in sub-pixels from the tile's corner.
#[derive(Default)]
pub(super) struct SetUp {
    /// Edge k is a x + b y, from a point on it. It covers a sample where it exceeds its bias,
    /// which is -1 for top and left edges and 0 for the others.
    a: [Lanes<i32>; 3],
    b: [Lanes<i32>; 3],
    on_edge: [[Lanes<i32>; 2]; 3],
    bias: [Lanes<i32>; 3],
    /// For small triangles: a and b as a pair of 16 bits, and what a x + b y must exceed.
    steps: [Lanes<i32>; 3],
    threshold: [Lanes<i32>; 3],
    /// The farthest corner. Nearness grows from there, so distant samples keep their precision.
    origin: [Lanes<f32>; 2],
    farthest: Lanes<f32>,
    nearest: Lanes<f32>,
    /// The change of nearness for a sub-pixel in x and in y.
    slope: [Lanes<f32>; 2],
    /// The first and the last column and row of blocks.
    first: [Lanes<i32>; 2],
    last: [Lanes<i32>; 2],
    id: Lanes<i32>,
}

/// Where a packet is drawn.
pub(super) struct Canvas<'a, P> {
    pub pass: &'a Pass<'a>,
    pub visibility: &'a mut Visibility,
    /// The top-left pixel of the tile.
    pub corner: [i32; 2],
    pub pen: &'a mut P,
}

impl SetUp {
    /// Draws the triangles whose boxes are live.
    #[inline(always)]
    pub fn draw<S: Simd, P: Pen<S>>(
        &mut self,
        simd: S,
        canvas: &mut Canvas<P>,
        packet: &Packet,
        boxes: &Boxes<S>,
        sides: Sides,
    ) {
        let (small, large) = self.fill(simd, packet, boxes, canvas.corner, sides);
        for lane in SetLanes::of(small) {
            self.draw_small(simd, canvas, lane);
        }
        if large.any_true() {
            kernel!(simd, {
                for lane in SetLanes::of(large) {
                    self.draw_large(simd, canvas, lane);
                }
            });
        }
    }

    /// Returns which are to be drawn as small, and which as large.
    #[inline(always)]
    fn fill<S: Simd>(
        &mut self,
        simd: S,
        packet: &Packet,
        boxes: &Boxes<S>,
        corner: [i32; 2],
        sides: Sides,
    ) -> (Mask<S>, Mask<S>) {
        let x = each!(k < 3 => ints(simd, packet.x[k]) - corner[0] * SUBPIXELS);
        let y = each!(k < 3 => ints(simd, packet.y[k]) - corner[1] * SUBPIXELS);
        let a = each!(k < 3 => y[(k + 1) % 3] - y[(k + 2) % 3]);
        let b = each!(k < 3 => x[(k + 2) % 3] - x[(k + 1) % 3]);
        let wide = boxes.live & boxes.extent.simd_gt(SMALL_EXTENT);
        let mut area = float(a[1] * b[2] - a[2] * b[1]);
        if wide.any_true() {
            let (mut exact, a, b) = (*area, each!(k < 3 => *a[k]), each!(k < 3 => *b[k]));
            for lane in SetLanes::of(wide) {
                exact[lane] = (i64::from(a[1][lane]) * i64::from(b[2][lane])
                    - i64::from(a[2][lane]) * i64::from(b[1][lane])) as f32;
            }
            area = floats(simd, exact);
        }
        // The screen's y points down, so counter-clockwise is negative.
        let (front, back) = (area.simd_lt(0.0), area.simd_gt(0.0));
        let drawn =
            boxes.live & ((front & Mask::splat(simd, sides.front)) | (back & Mask::splat(simd, sides.back)));
        let (a, b) = (each!(k < 3 => front.select(-a[k], a[k])), each!(k < 3 => front.select(-b[k], b[k])));
        each!(k < 3 => {
            let on_edge = [x[(k + 1) % 3], y[(k + 1) % 3]];
            let bias = (a[k].simd_gt(0) | (a[k].simd_eq(0) & b[k].simd_gt(0))).to_vector();
            let steps = pair(a[k], b[k]);
            (self.steps[k].0, self.threshold[k].0) =
                (*steps, *(a[k] * on_edge[0] + b[k] * on_edge[1] + bias));
            (self.a[k].0, self.b[k].0, self.bias[k].0) = (*a[k], *b[k], *bias);
            self.on_edge[k] = each!(axis < 2 => Lanes(*on_edge[axis]));
        });

        // One rise is zero and the origin is chosen by position, so the order of the corners
        // changes no bit, and a repeated triangle ties with itself.
        let nearness = each!(k < 3 => floats(simd, packet.nearness[k]));
        let (farthest, nearest) = span(each!(k < 3 => nearness[k].bitcast()));
        let (farthest, nowhere) = (farthest.bitcast::<F<S>>(), I::splat(simd, i32::MAX));
        let xs = each!(k < 3 => nearness[k].simd_eq(farthest).select(x[k], nowhere));
        let origin_x = span(xs).0;
        let origin_y = span(each!(k < 3 => xs[k].simd_eq(origin_x).select(y[k], nowhere))).0;
        let (rise, per_area) = (each!(k < 3 => nearness[k] - farthest), 1.0 / area.abs());
        let slope = each!(axis < 2 => {
            let step = [a, b][axis];
            (rise[0] * float(step[0]) + rise[1] * float(step[1]) + rise[2] * float(step[2])) * per_area
        });
        let snapping =
            ((slope[0].abs() + slope[1].abs()) * BACK_BIAS_SUBPIXELS).at_most(farthest * (1.0 / 64.0));
        (self.farthest.0, self.nearest.0) = (
            *back.select(farthest - (snapping + farthest * BACK_BIAS), farthest),
            *nearest.bitcast::<F<S>>(),
        );
        (self.origin, self.slope) =
            ([Lanes(*float(origin_x)), Lanes(*float(origin_y))], each!(k < 2 => Lanes(*slope[k])));

        let first = each!(k < 2 => ([boxes.left, boxes.top][k] - corner[k]) >> BLOCK.ilog2());
        let last = each!(k < 2 => ([boxes.right, boxes.bottom][k] - corner[k]) >> BLOCK.ilog2());
        (self.first, self.last, self.id.0) =
            (each!(k < 2 => Lanes(*first[k])), each!(k < 2 => Lanes(*last[k])), packet.id);
        let large = wide | ((last[0] - first[0] + 1) * (last[1] - first[1] + 1)).simd_gt(MOST_BLOCKS_VISITED);
        (drawn & !large, drawn & large)
    }

    #[inline(always)]
    fn depth_plane<S: Simd>(&self, simd: S, lane: usize) -> DepthPlane<S> {
        let [origin, slope] =
            each!(field < 2 => each!(k < 2 => splat(simd, [&self.origin, &self.slope][field][k][lane])));
        DepthPlane {
            origin,
            slope,
            range: [splat(simd, self.farthest[lane]), splat(simd, self.nearest[lane])],
        }
    }

    /// One loop over the whole box, since each loop's end costs a mispredicted branch.
    #[inline(always)]
    fn draw_small<S: Simd, P: Pen<S>>(&self, simd: S, canvas: &mut Canvas<P>, lane: usize) {
        let ([left, top], [right, bottom]) =
            (each!(k < 2 => self.first[k][lane] as usize), each!(k < 2 => self.last[k][lane] as usize));
        let (depth, id) = (self.depth_plane(simd, lane), self.id[lane]);
        let steps = each!(k < 3 => I::splat(simd, self.steps[k][lane]).bitcast::<i16x32<S>>());
        let thresholds = each!(k < 3 => I::splat(simd, self.threshold[k][lane]));
        let (planes, offsets) = (&mut canvas.visibility.planes[..], canvas.pass.pattern.offsets);
        let (mut column, mut row) = (left, top);
        while row <= bottom {
            let block = row * BLOCKS_ACROSS + column;
            let corners = ints(simd, PIXEL_CORNERS[block % PIXEL_CORNERS.len()].0);
            for (sample, (plane, &[across, down])) in planes.iter_mut().zip(offsets).enumerate() {
                let at = corners + (down << 16 | across);
                let inside = each!(k < 3 => {
                    steps[k].pairwise_dot_product(at.bitcast::<i16x32<S>>()).simd_gt(thresholds[k])
                });
                let nearness =
                    depth.at(float(at & 0xffff) - depth.origin[0], float(at >> 16) - depth.origin[1]);
                plane.plot(
                    canvas.pen,
                    Span { id, sample, block },
                    nearness,
                    inside[0] & inside[1] & inside[2],
                );
            }
            let row_done = column == right;
            (column, row) =
                (std::hint::select_unpredictable(row_done, left, column + 1), row + usize::from(row_done));
        }
    }

    #[inline(always)]
    fn draw_large<S: Simd, P: Pen<S>>(&self, simd: S, canvas: &mut Canvas<P>, lane: usize) {
        let [first, last] = each!(end < 2 => each!(k < 2 => [&self.first, &self.last][end][k][lane]));
        let (depth, id) = (self.depth_plane(simd, lane), self.id[lane]);
        if canvas.visibility.hides(simd, depth.footprint(first, last)) {
            return;
        }
        let (a, b) = (each!(k < 3 => self.a[k][lane]), each!(k < 3 => self.b[k][lane]));
        let [across, down] = pixels_of(simd, 0);
        let within_block = each!(k < 3 => across * a[k] + down * b[k]);
        let in_box = ramp(simd).simd_ge(first[0]) & ramp(simd).simd_le(last[0]);
        let reach = BLOCK as i32 - 1;
        let (planes, offsets) = (&mut canvas.visibility.planes[..], canvas.pass.pattern.offsets);
        // From one pixel to the next an edge changes by whole multiples of 256, so dropping the low
        // bits keeps its sign everywhere. A covered sample is then not negative.
        let (mut at_corner, mut best) = ([[0; 3]; Pattern::MOST_SAMPLES], [i32::MIN; 3]);
        for (edges, offset) in at_corner.iter_mut().zip(offsets) {
            *edges = each!(k < 3 => {
                let [x, y] = each!(axis < 2 => i64::from(offset[axis] - self.on_edge[k][axis][lane]));
                let exact = i64::from(a[k]) * x + i64::from(b[k]) * y - i64::from(self.bias[k][lane]) - 1;
                (exact >> SUBPIXEL_BITS).clamp(-EDGE_LIMIT, EDGE_LIMIT) as i32
            });
            best = each!(k < 3 => best[k].max(edges[k]));
        }
        let best = each!(k < 3 => {
            ramp(simd) * (a[k] * BLOCK as i32) + (best[k] + (a[k].max(0) + b[k].max(0)) * reach)
        });
        let from_origin = each!(k < 2 => float([across, down][k] << SUBPIXEL_BITS) - depth.origin[k]);
        for row in first[1]..last[1] + 1 {
            let [p, q, r] = each!(k < 3 => best[k] + b[k] * row * BLOCK as i32);
            // A triangle is convex, so the blocks that it touches are neighbours.
            let touched = bits((p | q | r).simd_gt(-1) & in_box);
            let left = (touched.trailing_zeros() % LANES as u32) as i32;
            let start = row as usize * BLOCKS_ACROSS + left as usize;
            let to_start = each!(k < 3 => (a[k] * left + b[k] * row) * BLOCK as i32);
            for (sample, ((plane, offset), at_corner)) in
                planes.iter_mut().zip(offsets).zip(&at_corner).enumerate()
            {
                let mut edges = each!(k < 3 => within_block[k] + (at_corner[k] + to_start[k]));
                let [mut x, y] =
                    each!(k < 2 => from_origin[k] + ([left, row][k] * BLOCK_SUBPIXELS + offset[k]) as f32);
                for block in start..start + touched.count_ones() as usize {
                    plane.plot(
                        canvas.pen,
                        Span { id, sample, block },
                        depth.at(x, y),
                        (edges[0] | edges[1] | edges[2]).simd_gt(-1),
                    );
                    (edges, x) = (each!(k < 3 => edges[k] + a[k] * BLOCK as i32), x + BLOCK_SUBPIXELS as f32);
                }
            }
        }
    }
}

/// One triangle's nearness, in every lane.
struct DepthPlane<S: Simd> {
    origin: [F<S>; 2],
    slope: [F<S>; 2],
    range: [F<S>; 2],
}

impl<S: Simd> DepthPlane<S> {
    /// Its bits, at sub-pixels from the origin. Those are whole numbers below 2^24, and so exact.
    #[inline(always)]
    fn at(&self, across: F<S>, down: F<S>) -> I<S> {
        madd(across, self.slope[0], madd(down, self.slope[1], self.range[0]))
            .at_least(self.range[0])
            .at_most(self.range[1])
            .bitcast()
    }

    /// Nearness only rises or falls along each axis, so it is greatest at a corner of the blocks.
    #[inline(always)]
    fn footprint(&self, first: [i32; 2], last: [i32; 2]) -> Footprint {
        let (low, high) =
            (first.map(|block| block * BLOCK as i32), last.map(|block| (block + 1) * BLOCK as i32));
        let [across, down] = each!(k < 2 => {
            let [low, high] = each!(end < 2 => ([low, high][end][k] * SUBPIXELS) as f32 - self.origin[k]);
            self.slope[k].simd_gt(0.0).select(high, low)
        });
        Footprint {
            rect: Rect::new(low, high.map(|pixel| pixel - 1)),
            nearest: f32::from_bits(self.at(across, down)[0] as u32),
        }
    }
}

/// Two numbers of 16 bits in each lane.
#[inline(always)]
fn pair<S: Simd>(low: I<S>, high: I<S>) -> I<S> {
    (low & 0xffff) | (high << 16)
}

/// For each block, its pixels' top-left corners in sub-pixels, as pairs of x and y.
static PIXEL_CORNERS: [Lanes<i32>; super::BLOCKS] = {
    let (mut blocks, mut pixel) = ([Lanes([0; LANES]); super::BLOCKS], 0);
    while pixel < TILE * TILE {
        let [x, y] = super::pixel_of(pixel / LANES, pixel % LANES);
        blocks[pixel / LANES].0[pixel % LANES] = ((y << 16 | x) << SUBPIXEL_BITS) as i32;
        pixel += 1;
    }
    blocks
};
