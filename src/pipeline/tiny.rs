//! Rasterizing triangles of a few pixels, one in each lane.
//!
//! Most such triangles hold no sample. Those that may are queued, so that the lanes are full.
//! Their edge functions are small enough to be exact in floats.

use super::packet::{Packet, greatest, least};
use super::pass::Sides;
use super::setup::BACK_BIAS;
use super::tile::{TILE, place_of};
use super::units::{Nearness, Spot, Subpixels};
use super::visibility::{Plane, VisibilityBuffer};
use crate::simd::*;

/// The longest side of a tiny triangle's box. Past it, blocks are faster.
pub(super) const TINY_EXTENT: Subpixels = Subpixels::of_pixels(4);

/// The share of its own depth by which a back face is moved away: at least what snapping can do
/// to a triangle half a pixel across.
const BACK_BIAS_OF_DEPTH: f32 = 1.0 / 64.0;

/// Short, because queued triangles hide nothing yet.
pub(super) const QUEUE: usize = 96;

/// Every lane can hit each of the 5×5 pixels that a tiny box touches.
const MOST_HITS: usize = (QUEUE + LANES) * 25 + LANES;

/// With room to write and read a whole vector at its end.
pub(super) type Queued<T> = [T; QUEUE + 2 * LANES];

pub(super) struct TinyQueue {
    count: usize,
    /// Of all that is queued.
    sides: Sides,
    x: [Queued<Subpixels>; 3],
    y: [Queued<Subpixels>; 3],
    nearness: [Queued<Nearness>; 3],
    ids: Queued<i32>,
    hits: Hits,
}

/// Covered samples, which wait for the depth test.
pub(super) struct Hits {
    /// The block's number times 16, plus the lane.
    places: [i32; MOST_HITS],
    nearness: [Nearness; MOST_HITS],
    ids: [i32; MOST_HITS],
}

impl Default for TinyQueue {
    fn default() -> Self {
        Self {
            count: 0,
            sides: Sides::default(),
            x: [[Subpixels(0); _]; _],
            y: [[Subpixels(0); _]; _],
            nearness: [[Nearness::NONE; _]; _],
            ids: [0; _],
            hits: Hits::default(),
        }
    }
}

/// Sixteen triangles. Edge k is a x + b y + c, and lies opposite corner k.
struct Triangles<S: Simd> {
    /// The boxes, from the tile's corner. The edges' x and y count from their least corners.
    min_x: Ints<S, Subpixels>,
    min_y: Ints<S, Subpixels>,
    max_x: Ints<S, Subpixels>,
    max_y: Ints<S, Subpixels>,
    a: [Floats<S>; 3],
    b: [Floats<S>; 3],
    c: [Floats<S>; 3],
    /// What an edge must exceed: -1 for top and left edges, and 0 for the others.
    threshold: [Floats<S>; 3],
    /// Nearness is `farthest` plus each edge times its `rise`.
    farthest: Floats<S>,
    rise: [Floats<S>; 3],
    nearest: Ints<S, Nearness>,
    ids: Ints<S>,
    live: Mask<S>,
}

impl TinyQueue {
    /// Whether it must be flushed before it takes triangles with these sides.
    #[inline(always)]
    pub fn holds_other_than(&self, sides: Sides) -> bool {
        self.sides != sides && self.count > 0
    }

    /// Whether it must be flushed before it takes another packet.
    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.count > QUEUE - LANES
    }

    #[inline(always)]
    pub fn push<S: Simd>(&mut self, packet: &Packet, chosen: Mask<S>, sides: Sides) {
        let simd = chosen.simd();
        let end = self.count % QUEUE;
        for k in 0..3 {
            packet.x[k].load(simd).write_chosen(chosen, &mut self.x[k][end..]);
            packet.y[k].load(simd).write_chosen(chosen, &mut self.y[k][end..]);
            packet.nearness[k].load(simd).write_chosen(chosen, &mut self.nearness[k][end..]);
        }
        packet.ids.load(simd).write_chosen(chosen, &mut self.ids[end..]);
        self.count += chosen.lanes().len();
        self.sides = sides;
    }

    /// Draws all that is queued into the tile with this top-left pixel.
    pub fn flush<S: Simd>(
        &mut self,
        simd: S,
        offsets: &[Spot],
        corner: [i32; 2],
        buffer: &mut VisibilityBuffer,
    ) {
        if self.count == 0 {
            return;
        }
        kernel!(simd, {
            let mut hit_count = 0;
            for first in (0..self.count.min(QUEUE)).step_by(LANES) {
                let triangles = self.set_up(simd, first, corner);
                for (plane, &offset) in buffer.planes.iter_mut().zip(offsets) {
                    hit_count = triangles.cover(offset, &mut self.hits, hit_count);
                    // With one plane, the hits can all wait for one long loop.
                    if offsets.len() > 1 {
                        self.hits.plot(plane, std::mem::take(&mut hit_count));
                    }
                }
            }
            self.hits.plot(&mut buffer.planes[0], hit_count);
        });
        self.count = 0;
    }

    #[inline(always)]
    fn set_up<S: Simd>(&self, simd: S, first: usize, [tile_left, tile_top]: [i32; 2]) -> Triangles<S> {
        // The corners, from the least corner of their box.
        let x = each!(k < 3 => Ints::read(simd, &self.x[k][first..]));
        let y = each!(k < 3 => Ints::read(simd, &self.y[k][first..]));
        let (min_x, max_x) = (least(x), greatest(x));
        let (min_y, max_y) = (least(y), greatest(y));
        let x = each!(k < 3 => (x[k] - min_x).as_floats());
        let y = each!(k < 3 => (y[k] - min_y).as_floats());

        // The edge functions, positive inside.
        let a = each!(k < 3 => y[(k + 1) % 3] - y[(k + 2) % 3]);
        let b = each!(k < 3 => x[(k + 2) % 3] - x[(k + 1) % 3]);
        let area = a[1] * b[2] - a[2] * b[1];
        let sign = area.sign();
        let a = each!(k < 3 => a[k] * sign);
        let b = each!(k < 3 => b[k] * sign);
        let c = each!(k < 3 => -(a[k] * x[(k + 1) % 3] + b[k] * y[(k + 1) % 3]));
        let threshold = each!(k < 3 => {
            let is_top_or_left = (a[k] * (2 * TINY_EXTENT.0) as f32 + b[k]).simd_gt(0.0);
            is_top_or_left.to_ints().to_floats()
        });

        // Nearness. One rise is zero, so the order of the corners changes no bit of their sum.
        let nearness = each!(k < 3 => Ints::read(simd, &self.nearness[k][first..]));
        let farthest = least(nearness).value();
        let nearest = greatest(nearness);
        let per_area = 1.0 / area.abs();
        let rise = each!(k < 3 => (nearness[k].value() - farthest) * per_area);
        let own_depth = (nearest.value() - farthest).at_most(farthest);
        let back_bias = own_depth * BACK_BIAS_OF_DEPTH + farthest * BACK_BIAS;

        Triangles {
            min_x: min_x - Subpixels::of_pixels(tile_left),
            min_y: min_y - Subpixels::of_pixels(tile_top),
            max_x: max_x - Subpixels::of_pixels(tile_left),
            max_y: max_y - Subpixels::of_pixels(tile_top),
            a,
            b,
            c,
            threshold,
            farthest: area.simd_gt(0.0).select(farthest - back_bias, farthest),
            rise,
            nearest,
            ids: Ints::read(simd, &self.ids[first..]),
            live: self.sides.draws(area) & Ints::ramp(simd).simd_lt((self.count - first) as i32),
        }
    }
}

impl<S: Simd> Triangles<S> {
    /// Walks each lane through its own box, appends the covered samples to `count` earlier hits, and
    /// returns the new count.
    #[inline(always)]
    fn cover(&self, offset: Spot, hits: &mut Hits, mut count: usize) -> usize {
        let simd = self.ids.simd();
        let left = self.min_x.first_pixel(offset.x()).max(0);
        let top = self.min_y.first_pixel(offset.y()).max(0);
        let right = self.max_x.last_pixel(offset.x()).min(TILE as i32 - 1);
        let bottom = self.max_y.last_pixel(offset.y()).min(TILE as i32 - 1);
        let first_across = Ints::splat(simd, offset.x()) - self.min_x;
        let first_down = Ints::splat(simd, offset.y()) - self.min_y;

        let mut live = self.live & !(left.simd_gt(right) | top.simd_gt(bottom));
        let (mut x, mut y) = (left, top);
        while live.any() {
            let across = (Ints::of_pixels(x) + first_across).as_floats();
            let down = (Ints::of_pixels(y) + first_down).as_floats();
            let edges = each!(k < 3 => madd(self.a[k], across, madd(self.b[k], down, self.c[k])));
            let inside = each!(k < 3 => edges[k].simd_gt(self.threshold[k]));
            let covered = live & inside[0] & inside[1] & inside[2];

            let rises = each!(k < 3 => edges[k] * self.rise[k]);
            let nearness = (rises[0] + rises[1] + rises[2] + self.farthest).to_nearness().min(self.nearest);
            count = hits.append(count, covered, place_of(x, y), nearness, self.ids);

            let is_row_done = x.simd_eq(right);
            x = is_row_done.select(left, x + 1);
            y -= is_row_done.to_ints();
            live &= !y.simd_gt(bottom);
        }
        count
    }
}

impl Default for Hits {
    fn default() -> Self {
        Self { places: [0; _], nearness: [Nearness::NONE; _], ids: [0; _] }
    }
}

impl Hits {
    /// Puts the covered lanes after `count` earlier hits, and returns the new count.
    #[inline(always)]
    pub fn append<S: Simd>(
        &mut self,
        count: usize,
        covered: Mask<S>,
        places: Ints<S>,
        nearness: Ints<S, Nearness>,
        ids: Ints<S>,
    ) -> usize {
        places.write_chosen(covered, &mut self.places[count..]);
        nearness.write_chosen(covered, &mut self.nearness[count..]);
        ids.write_chosen(covered, &mut self.ids[count..]);
        count + covered.lanes().len()
    }

    #[inline(always)]
    pub fn plot(&self, plane: &mut Plane, count: usize) {
        for ((&place, &nearness), &id) in self.places[..count].iter().zip(&self.nearness).zip(&self.ids) {
            plane.plot_one(place as usize, nearness, id);
        }
    }
}
