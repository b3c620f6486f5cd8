//! Rasterizing triangles that are set up, a block of 4×4 pixels at a time.
//!
//! The blocks that are touched are listed first, and then drawn in one long loop, since each short
//! loop's end would cost a mispredicted branch. Small triangles are listed sixteen at once, and have
//! edge functions that fit 32 bits. A large one lists the blocks that it fills apart, which need no edges.

use std::ops::Range;

use super::pattern::Pattern;
use super::setup::{DepthPlanes, Edges, MOST_BLOCKS_VISITED, Triangles};
use super::tile::{BLOCK, BLOCKS, BLOCKS_ACROSS, pixels_of};
use super::units::{Nearness, Spot, Subpixels};
use super::visibility::{OptionalTest, SampleGroup, VisibilityBuffer, by_sample_count, farthest_in};
use crate::simd::*;

const BLOCK_PIXELS: i32 = BLOCK as i32;
const BLOCK_SUBPIXELS: i32 = Subpixels::of_pixels(BLOCK_PIXELS).0;

/// An edge function this far from zero cannot change sign within a tile, or overflow.
const EDGE_LIMIT: i64 = 1 << 30;

/// Room for the lists of blocks, and to write a whole vector at the end of each.
pub(super) struct BlockLists {
    /// A block's number times 16, plus the lane of its triangle.
    of_small: [i32; (MOST_BLOCKS_VISITED as usize + 1) * LANES],
    by_sample: [Moved; Pattern::MOST_SAMPLES],
    crossed: BlockList,
    filled: BlockList,
}

/// What differs from sample to sample for sixteen small triangles.
#[derive(Default)]
struct Moved {
    thresholds: [Lanes<i32>; 3],
    origin_x: Lanes<f32>,
    origin_y: Lanes<f32>,
}

struct BlockList([u8; 2 * BLOCKS + BLOCKS_ACROSS]);

impl Default for BlockLists {
    fn default() -> Self {
        let empty = || BlockList([0; _]);
        Self { of_small: [0; _], by_sample: Default::default(), crossed: empty(), filled: empty() }
    }
}

impl BlockList {
    /// Lists, for each of these rows, the blocks in each range of columns.
    #[inline(always)]
    fn of_rows<S: Simd, const N: usize>(&mut self, rows: Range<usize>, columns: [[Ints<S>; 2]; N]) -> &[u8] {
        static NUMBERS: [u8; BLOCKS + BLOCKS_ACROSS] = {
            let (mut numbers, mut block) = ([0; _], 0);
            while block < BLOCKS {
                numbers[block] = block as u8;
                block += 1;
            }
            numbers
        };
        let mut runs = [[Lanes::default(); 2]; N];
        for (run, [first, end]) in runs.iter_mut().zip(columns) {
            *run = [
                (first + (Ints::ramp(first.simd()) << BLOCKS_ACROSS.ilog2())).store(),
                (end - first).store(),
            ];
        }
        let mut count = 0;
        for row in rows {
            for [starts, lengths] in &runs {
                let run = &NUMBERS[starts[row] as usize % BLOCKS..][..BLOCKS_ACROSS];
                self.0[count % (2 * BLOCKS)..][..BLOCKS_ACROSS].copy_from_slice(run);
                count += lengths[row] as usize;
            }
        }
        &self.0[..count]
    }
}

/// What triangles are drawn into.
pub(super) struct Canvas<'a> {
    pub pattern: Pattern,
    pub buffer: &'a mut VisibilityBuffer,
    pub lists: &'a mut BlockLists,
}

// Opaque triangles get loops with no call in them, which keep their values in registers.

#[inline(always)]
pub(super) fn draw_small_triangles<S: Simd>(
    simd: S,
    triangles: &Triangles,
    canvas: &mut Canvas,
    test: &mut OptionalTest<S>,
) {
    let count = list_small(simd, triangles, canvas.pattern, &mut canvas.lists.of_small);
    if test.is_some() || !S::IS_FAST {
        draw_small::<S, true>(simd, triangles, count, canvas, test);
    } else {
        draw_small::<S, false>(simd, triangles, count, canvas, test);
    }
}

#[inline(always)]
pub(super) fn draw_large_triangle<S: Simd>(
    simd: S,
    triangles: &Triangles,
    lane: usize,
    canvas: &mut Canvas,
    test: &mut OptionalTest<S>,
) {
    if test.is_some() || !S::IS_FAST {
        draw_large::<S, true>(simd, triangles, lane, canvas, test);
    } else {
        draw_large::<S, false>(simd, triangles, lane, canvas, test);
    }
}

/// The nearest that each triangle can be within its box.
#[inline(always)]
pub(super) fn nearest_in_boxes<S: Simd>(simd: S, triangles: &Triangles) -> Lanes<Nearness> {
    let DepthPlanes { origin_x, origin_y, farthest, nearest, slope_x, slope_y } = &triangles.depth;
    let [origin_x, origin_y, farthest] = each!(k < 3 => [origin_x, origin_y, farthest][k].load(simd));
    let [nearest, slope_x, slope_y] = each!(k < 3 => [nearest, slope_x, slope_y][k].load(simd));
    let depth = DepthPlane { origin_x, origin_y, slope_x, slope_y, farthest, nearest };
    let across = depth.nearest_across(triangles.left.load(simd), triangles.right.load(simd));
    depth.at(across, depth.nearest_down(triangles.top.load(simd), triangles.bottom.load(simd))).store()
}

/// Walks each lane through its own box, and lists the blocks that no edge rules out.
fn list_small<S: Simd>(simd: S, triangles: &Triangles, pattern: Pattern, list: &mut [i32]) -> usize {
    kernel!(simd, {
        // What each edge must exceed at a block's corner, for its best sample to be covered.
        let (least, greatest) = (pattern.least.0, BLOCK_SUBPIXELS - Subpixels::A_PIXEL + pattern.greatest.0);
        let thresholds = each!(k < 3 => {
            let edges = &triangles.edges[k];
            let [x, y] = each!(axis < 2 => [&edges.a, &edges.b][axis].load(simd).simd_gt(0).select(Ints::splat(simd, greatest), least));
            edges.threshold.load(simd) - x.pair_with(y).dot_pairs(edges.steps.load(simd))
        });

        let (left, right) = (triangles.left.load(simd), triangles.right.load(simd));
        let (mut column, mut row) = (left, triangles.top.load(simd));
        let mut live = Mask::of(simd, triangles.small);
        let mut count = 0;
        while live.any() {
            let corners = (column | (row << 16)) << BLOCK_SUBPIXELS.ilog2();
            let inside =
                each!(k < 3 => corners.dot_pairs(triangles.edges[k].steps.load(simd)).simd_gt(thresholds[k]));
            let touched = live & inside[0] & inside[1] & inside[2];
            ((row << 8) | (column << 4) | Ints::ramp(simd)).write_chosen(touched, &mut list[count..]);
            count += touched.lanes().len();

            let is_row_done = column.simd_eq(right);
            column = is_row_done.select(left, column + 1);
            row -= is_row_done.to_ints();
            live &= !row.simd_gt(triangles.bottom.load(simd));
        }
        count
    })
}

fn draw_small<S: Simd, const TESTED: bool>(
    simd: S,
    triangles: &Triangles,
    count: usize,
    canvas: &mut Canvas,
    test: &mut OptionalTest<S>,
) {
    let Canvas { pattern, buffer, lists } = canvas;
    let (planes, list) = (&mut buffer.planes[..], &mut lists.of_small);
    kernel!(simd, {
        let test = if TESTED { test } else { &mut None };

        // Moved against a sample's offset, the triangles are drawn at the pixels' corners.
        for (moved, &offset) in lists.by_sample.iter_mut().zip(pattern.offsets) {
            moved.thresholds = each!(k < 3 => {
                let edges = &triangles.edges[k];
                (edges.threshold.load(simd) - Ints::splat(simd, offset).dot_pairs(edges.steps.load(simd))).store()
            });
            moved.origin_x = (triangles.depth.origin_x.load(simd) - offset.x().0 as f32).store();
            moved.origin_y = (triangles.depth.origin_y.load(simd) - offset.y().0 as f32).store();
        }

        by_sample_count!(planes, {
            // With one sample, this test would cost as much as it saves.
            let mut kept = count;
            if planes.len() > 1 {
                kept = 0;
                for place in 0..count {
                    let item = list[place];
                    let nearest = Floats::splat(simd, triangles.depth.nearest[item as usize]).to_nearness();
                    list[kept] = item;
                    kept +=
                        usize::from(!farthest_in(simd, planes, item as usize / LANES).simd_gt(nearest).all());
                }
            }

            for &item in &list[..kept] {
                let (block, lane) = (item as usize / LANES % BLOCKS, item as usize % LANES);
                let corners = Ints::corners_of(simd, block);
                let edges =
                    each!(k < 3 => corners.dot_pairs(Ints::splat(simd, triangles.edges[k].steps[lane])));
                let [x, y] = corners_as_floats(simd, block);
                let depth = DepthPlane::new(simd, &triangles.depth, lane);
                let id = triangles.ids[lane];
                for (sample, (plane, moved)) in planes.iter_mut().zip(&lists.by_sample).enumerate() {
                    let inside = each!(k < 3 => edges[k].simd_gt(moved.thresholds[k][lane]));
                    let nearness = depth.at(x - moved.origin_x[lane], y - moved.origin_y[lane]);
                    plane.plot(
                        SampleGroup { id, sample, block },
                        nearness,
                        inside[0] & inside[1] & inside[2],
                        test,
                    );
                }
            }
        });
    });
}

fn draw_large<S: Simd, const TESTED: bool>(
    simd: S,
    triangles: &Triangles,
    lane: usize,
    canvas: &mut Canvas,
    test: &mut OptionalTest<S>,
) {
    let Canvas { pattern, buffer, lists } = canvas;
    kernel!(simd, {
        let test = if TESTED { test } else { &mut None };
        let id = triangles.ids[lane];
        let (left, right) = (triangles.left[lane], triangles.right[lane]);
        let (top, bottom) = (triangles.top[lane], triangles.bottom[lane]);
        let depth = DepthPlane::new(simd, &triangles.depth, lane);

        // The edge functions at each sample of the tile's first pixel.
        let a = each!(k < 3 => triangles.edges[k].a[lane]);
        let b = each!(k < 3 => triangles.edges[k].b[lane]);
        let mut at_first_pixel = [[0; 3]; Pattern::MOST_SAMPLES];
        let (mut best, mut worst) = ([i32::MIN; 3], [i32::MAX; 3]);
        for (edges, &offset) in at_first_pixel.iter_mut().zip(pattern.offsets) {
            *edges = each!(k < 3 => edge_in_pixels(&triangles.edges[k], lane, offset));
            best = each!(k < 3 => best[k].max(edges[k]));
            worst = each!(k < 3 => worst[k].min(edges[k]));
        }

        // A triangle is convex, so in each row the blocks that it touches are neighbours, and so are those that it fills.
        let best = each!(k < 3 => best[k] + (a[k].max(0) + b[k].max(0)) * (BLOCK_PIXELS - 1));
        let worst = each!(k < 3 => worst[k] + (a[k].min(0) + b[k].min(0)) * (BLOCK_PIXELS - 1));
        let in_box = [Ints::splat(simd, left), Ints::splat(simd, right + 1)];
        let [first, end] = columns_within(in_box, best, a, b, SURE_MARGIN);
        let [first_filled, end_filled] = columns_within([first, end], worst, a, b, -SURE_MARGIN);
        let rows = top as usize..bottom as usize + 1;
        let filled = lists.filled.of_rows(rows.clone(), [[first_filled, end_filled]]);
        let crossed = lists.crossed.of_rows(rows, [[first, first_filled], [end_filled, end]]);

        // The edges' changes within a block, and from block to block.
        let [columns, rows] = pixels_of(simd, 0);
        let within_block = each!(k < 3 => columns * a[k] + rows * b[k]);
        let by_column = each!(k < 3 => (Ints::ramp(simd) * (a[k] * BLOCK_PIXELS)).store());
        let by_row = each!(k < 3 => (Ints::ramp(simd) * (b[k] * BLOCK_PIXELS)).store());

        for (sample, (plane, offset)) in buffer.planes.iter_mut().zip(pattern.offsets).enumerate() {
            let origin_x = depth.origin_x - offset.x().0 as f32;
            let origin_y = depth.origin_y - offset.y().0 as f32;
            for &block in filled {
                let [x, y] = corners_as_floats(simd, block.into());
                let group = SampleGroup { id, sample, block: block.into() };
                plane.plot(group, depth.at(x - origin_x, y - origin_y), Mask::splat(simd, true), test);
            }

            let in_first_block =
                each!(k < 3 => within_block[k] + at_first_pixel[sample % Pattern::MOST_SAMPLES][k]);
            for &block in crossed {
                let block = usize::from(block);
                let (column, row) = (block % BLOCKS_ACROSS, block / BLOCKS_ACROSS);
                let [a, b, c] = each!(k < 3 => in_first_block[k] + by_column[k][column] + by_row[k][row]);
                let [x, y] = corners_as_floats(simd, block);
                let group = SampleGroup { id, sample, block };
                plane.plot(group, depth.at(x - origin_x, y - origin_y), (a | b | c).simd_gt(-1), test);
            }
        }
    });
}

/// In blocks. It is far more than the rounding of a quotient that lies within the tile.
const SURE_MARGIN: f32 = 1.0 / 1024.0;

/// For each row of blocks, narrows a range of columns to those where no edge is negative, given the
/// edges' values in the tile's first block. A positive `margin` errs toward more columns.
#[inline(always)]
fn columns_within<S: Simd>(
    [first, end]: [Ints<S>; 2],
    edges: [i32; 3],
    a: [i32; 3],
    b: [i32; 3],
    margin: f32,
) -> [Ints<S>; 2] {
    let simd = first.simd();
    let (mut least, mut greatest) = (first.to_floats(), end.to_floats() - 1.0);
    each!(k < 3 => {
        // An edge that is level crosses zero infinitely far to one side.
        let in_first_column = (Ints::ramp(simd) * (b[k] * BLOCK_PIXELS) + edges[k]).to_floats() + 0.5;
        let crossing = in_first_column * (-1.0 / (a[k] * BLOCK_PIXELS) as f32);
        let falls = Ints::splat(simd, a[k]).simd_lt(0);
        least = falls.select(least, (crossing - margin).at_least(least));
        greatest = falls.select((crossing + margin).at_most(greatest), greatest);
    });
    let first = (-(-least.at_most(end.to_floats())).floor()).to_ints();
    [first, (greatest.at_least(-1.0).floor().to_ints() + 1).max(first)]
}

/// The top-left corners of a block's pixels, in sub-pixels from the tile's.
#[inline(always)]
fn corners_as_floats<S: Simd>(simd: S, block: usize) -> [Floats<S>; 2] {
    static BY_PLACE: [[Lanes<f32>; BLOCKS_ACROSS]; 2] = each!(axis < 2 => each!(place < 16 => Lanes(each!(lane < 16 => {
        ((place * BLOCK + [lane % BLOCK, lane / BLOCK][axis]) << Subpixels::BITS) as f32
    }))));
    [
        BY_PLACE[0][block % BLOCKS_ACROSS].load(simd),
        BY_PLACE[1][block / BLOCKS_ACROSS % BLOCKS_ACROSS].load(simd),
    ]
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

    /// Nearness only rises or falls along each axis. So over some columns of blocks it is greatest at one
    /// side, and this is how far that lies from the origin.
    #[inline(always)]
    fn nearest_across(&self, first: Ints<S>, last: Ints<S>) -> Floats<S> {
        (self.slope_x.simd_gt(0.0).select(last + 1, first) * BLOCK_SUBPIXELS).to_floats() - self.origin_x
    }

    #[inline(always)]
    fn nearest_down(&self, first: Ints<S>, last: Ints<S>) -> Floats<S> {
        (self.slope_y.simd_gt(0.0).select(last + 1, first) * BLOCK_SUBPIXELS).to_floats() - self.origin_y
    }
}
