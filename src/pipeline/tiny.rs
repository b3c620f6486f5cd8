//! Rasterizing triangles of a few pixels, one in each lane.
//!
//! Most such triangles hold no sample. Those that may are queued, so that the lanes are full.
//! Their edge functions are small enough to be exact in floats.

use super::blocks::BACK_BIAS;
use super::cull::span;
use super::raster::Sides;
use super::transform::Packet;
use super::{Pass, Plane, Rect, SUBPIXEL_BITS, SUBPIXELS, TILE, Visibility};
use crate::simd::*;

/// The longest side of a tiny triangle's box, in sub-pixels. Past it, rows of pixels are faster.
pub(super) const TINY_EXTENT: i32 = 4 * SUBPIXELS;

/// The share of its own depth by which a back face is moved away: at least what snapping can do
/// to a triangle half a pixel across.
const BACK_BIAS_OF_DEPTH: f32 = 1.0 / 64.0;

/// Short, because queued triangles hide nothing yet.
const QUEUE: usize = 96;

/// Every lane can hit each of the 5×5 pixels that a tiny box touches.
const MOST_HITS: usize = (QUEUE + LANES) * 25 + LANES;

type Queued = [i32; QUEUE + 2 * LANES];

pub(super) struct TinyQueue {
    /// The tile's top-left corner in sub-pixels, and the sides to draw, of all that is queued.
    aim: ([i32; 2], Sides),
    count: usize,
    x: [Queued; 3],
    y: [Queued; 3],
    nearness: [Queued; 3],
    id: Queued,
    /// Covered samples: their places in a plane, their nearness and their ids.
    hits: [[i32; MOST_HITS]; 3],
}

impl Default for TinyQueue {
    fn default() -> Self {
        let empty = [0; _];
        let (x, y, nearness) = ([empty; 3], [empty; 3], [empty; 3]);
        Self { aim: Default::default(), count: 0, x, y, nearness, id: empty, hits: [[0; _]; 3] }
    }
}

/// Sixteen triangles, relative to the tile. Edge k is a x + b y + c, and is opposite corner k.
struct Triangles<S: Simd> {
    /// The boxes, in sub-pixels. The edges' x and y count from `min`.
    min: [I<S>; 2],
    max: [I<S>; 2],
    a: [F<S>; 3],
    b: [F<S>; 3],
    c: [F<S>; 3],
    /// What an edge must exceed: -1 for top and left edges, and 0 for the others.
    threshold: [F<S>; 3],
    /// Nearness is `farthest` plus each edge times its `rise`.
    farthest: F<S>,
    rise: [F<S>; 3],
    nearest: I<S>,
    id: I<S>,
    live: Mask<S>,
}

impl TinyQueue {
    /// Says where and how the next triangles are to be drawn.
    #[inline(always)]
    pub fn aim<S: Simd>(
        &mut self,
        simd: S,
        pass: &Pass,
        visibility: &mut Visibility,
        rect: Rect,
        sides: Sides,
    ) {
        let corner = rect.tile_corner().map(|pixel| pixel * SUBPIXELS);
        if self.aim != (corner, sides) {
            self.flush(simd, pass, visibility);
            self.aim = (corner, sides);
        }
    }

    #[inline(always)]
    pub fn push<S: Simd>(
        &mut self,
        simd: S,
        pass: &Pass,
        visibility: &mut Visibility,
        packet: &Packet,
        lanes: Mask<S>,
    ) {
        if !lanes.any_true() {
            return;
        }
        let room = self.count % QUEUE..self.count % QUEUE + LANES;
        for k in 0..3 {
            ints(simd, packet.x[k]).compress(lanes).store_slice(&mut self.x[k][room.clone()]);
            ints(simd, packet.y[k]).compress(lanes).store_slice(&mut self.y[k][room.clone()]);
            let nearness: I<S> = floats(simd, packet.nearness[k]).bitcast();
            nearness.compress(lanes).store_slice(&mut self.nearness[k][room.clone()]);
        }
        ints(simd, packet.id).compress(lanes).store_slice(&mut self.id[room]);
        self.count += SetLanes::of(lanes).total();
        if self.count > QUEUE - LANES {
            self.flush(simd, pass, visibility);
        }
    }

    #[inline(always)]
    pub fn flush<S: Simd>(&mut self, simd: S, pass: &Pass, visibility: &mut Visibility) {
        if self.count == 0 {
            return;
        }
        kernel!(simd, {
            let samples = pass.pattern.count();
            let mut hit_count = 0;
            for first in (0..self.count.min(QUEUE)).step_by(LANES) {
                let triangles = self.set_up(simd, first);
                for (plane, &offset) in visibility.planes.iter_mut().zip(pass.pattern.offsets) {
                    hit_count = triangles.cover(simd, offset, &mut self.hits, hit_count);
                    if samples > 1 {
                        plot(plane, &self.hits, std::mem::take(&mut hit_count));
                    }
                }
            }
            plot(&mut visibility.planes[0], &self.hits, hit_count);
            self.count = 0;
        });
    }

    #[inline(always)]
    fn set_up<S: Simd>(&self, simd: S, first: usize) -> Triangles<S> {
        let (corner, sides) = self.aim;
        let lanes = first..first + LANES;
        let x = each!(k < 3 => I::from_slice(simd, &self.x[k][lanes.clone()]));
        let y = each!(k < 3 => I::from_slice(simd, &self.y[k][lanes.clone()]));
        let ((min_x, max_x), (min_y, max_y)) = (span(x), span(y));
        let (x, y) = (each!(k < 3 => float(x[k] - min_x)), each!(k < 3 => float(y[k] - min_y)));

        let a = each!(k < 3 => y[(k + 1) % 3] - y[(k + 2) % 3]);
        let b = each!(k < 3 => x[(k + 2) % 3] - x[(k + 1) % 3]);
        let area = a[1] * b[2] - a[2] * b[1];
        let (front, back) = (area.simd_lt(0.0), area.simd_gt(0.0));
        let sign = splat(simd, 1.0).copysign(area);
        let (a, b) = (each!(k < 3 => a[k] * sign), each!(k < 3 => b[k] * sign));
        let drawn = (front & Mask::splat(simd, sides.front)) | (back & Mask::splat(simd, sides.back));

        // One rise is zero, so the order of the corners changes no bit of their sum.
        let nearness = each!(k < 3 => I::from_slice(simd, &self.nearness[k][lanes.clone()]));
        let (farthest, nearest) = span(nearness);
        let farthest: F<S> = farthest.bitcast();
        let per_area = 1.0 / area.abs();
        let depth = (nearest.bitcast::<F<S>>() - farthest).at_most(farthest);
        let bias = depth * BACK_BIAS_OF_DEPTH + farthest * BACK_BIAS;
        Triangles {
            min: [min_x - corner[0], min_y - corner[1]],
            max: [max_x - corner[0], max_y - corner[1]],
            a,
            b,
            c: each!(k < 3 => -(a[k] * x[(k + 1) % 3] + b[k] * y[(k + 1) % 3])),
            threshold: each!(k < 3 => {
                let top_left = (a[k] * (2 * TINY_EXTENT) as f32 + b[k]).simd_gt(0.0);
                float(top_left.to_vector())
            }),
            farthest: back.select(farthest - bias, farthest),
            rise: each!(k < 3 => (nearness[k].bitcast::<F<S>>() - farthest) * per_area),
            nearest,
            id: I::from_slice(simd, &self.id[lanes]),
            live: drawn & ramp(simd).simd_lt((self.count - first) as i32),
        }
    }
}

impl<S: Simd> Triangles<S> {
    /// Walks each lane through its own box, and appends the covered samples to `count` earlier hits.
    #[inline(always)]
    fn cover(&self, simd: S, offset: [i32; 2], hits: &mut [[i32; MOST_HITS]; 3], mut count: usize) -> usize {
        let [left, mut y] =
            each!(k < 2 => ((self.min[k] + (SUBPIXELS - 1 - offset[k])) >> SUBPIXEL_BITS).max(0));
        let [right, bottom] =
            each!(k < 2 => ((self.max[k] - offset[k]) >> SUBPIXEL_BITS).min(TILE as i32 - 1));
        let from_min = each!(k < 2 => I::splat(simd, offset[k]) - self.min[k]);
        let mut live = self.live & !(left.simd_gt(right) | y.simd_gt(bottom));
        let mut x = left;
        while live.any_true() {
            let across = float((x << SUBPIXEL_BITS) + from_min[0]);
            let down = float((y << SUBPIXEL_BITS) + from_min[1]);
            let edges = each!(k < 3 => madd(self.a[k], across, madd(self.b[k], down, self.c[k])));
            let inside = each!(k < 3 => edges[k].simd_gt(self.threshold[k]));
            let covered = live & inside[0] & inside[1] & inside[2];
            let rises = each!(k < 3 => edges[k] * self.rise[k]);
            let nearness: I<S> = (rises[0] + rises[1] + rises[2] + self.farthest).bitcast();
            // The block's number times 16, plus the lane.
            let place = ((y & !3) << 6) | ((x & !3) << 2) | ((y & 3) << 2) | (x & 3);
            let fields = [place, nearness.min(self.nearest), self.id];
            each!(k < 3 => fields[k].compress(covered).store_slice(&mut hits[k][count..count + LANES]));
            count += SetLanes::of(covered).total();

            let row_done = x.simd_eq(right);
            x = row_done.select(left, x + 1);
            y -= row_done.to_vector();
            live &= !y.simd_gt(bottom);
        }
        count
    }
}

/// The depth test of [`Plane::plot`], one sample at a time and without a branch.
#[inline(always)]
fn plot(plane: &mut Plane, [places, nearness, ids]: &[[i32; MOST_HITS]; 3], count: usize) {
    let rank = |nearness: i32, id: i32| i64::from(nearness) << 32 | i64::from(!id as u32);
    let (held_nearness, held_ids) = (plane.nearness.as_flattened_mut(), plane.ids.as_flattened_mut());
    for ((&place, &nearness), &id) in places[..count].iter().zip(nearness).zip(ids) {
        let place = place as usize % (TILE * TILE);
        let winner = rank(nearness, id).max(rank(held_nearness[place], held_ids[place]));
        (held_nearness[place], held_ids[place]) = ((winner >> 32) as i32, !(winner as i32));
    }
}
