//! Rasterizing triangles of a few pixels through a lens, one in each lane.

use glam::Vec3;

use super::blocks::Canvas;
use super::packet::{CurvedPacket, subpixels_of};
use super::setup::{Cut, DOUBT, Planes, set_up, settle};
use super::tile_rays::BlockRays;
use crate::pipeline::pass::Sides;
use crate::pipeline::rect::Rect;
use crate::pipeline::tile::{BLOCKS, place_of};
use crate::pipeline::tiny::{Hits, QUEUE, Queued};
use crate::pipeline::units::{Spot, Subpixels};
use crate::simd::*;

pub(super) struct TinyQueue {
    count: usize,
    /// Of all that is queued.
    sides: Sides,
    /// As the bits of floats.
    corners: [[Queued<i32>; 3]; 3],
    /// From the tile's corner.
    min: [Queued<Subpixels>; 2],
    max: [Queued<Subpixels>; 2],
    ids: Queued<i32>,
    hits: Hits,
}

impl Default for TinyQueue {
    fn default() -> Self {
        Self {
            count: 0,
            sides: Sides::default(),
            corners: [[[0; _]; _]; _],
            min: [[Subpixels(0); _]; _],
            max: [[Subpixels(0); _]; _],
            ids: [0; _],
            hits: Hits::default(),
        }
    }
}

impl TinyQueue {
    /// The rays within `rect` must have been found.
    #[inline(always)]
    pub fn push<S: Simd>(
        &mut self,
        packet: &CurvedPacket,
        chosen: Mask<S>,
        rect: Rect,
        sides: Sides,
        canvas: &mut Canvas,
    ) {
        let simd = chosen.simd();
        if self.sides != sides || self.count > QUEUE - LANES {
            self.flush(simd, canvas);
        }
        let end = self.count % QUEUE;
        for (from, to) in packet.corners.as_flattened().iter().zip(self.corners.as_flattened_mut()) {
            from.load(simd).to_bits().write_chosen(chosen, &mut to[end..]);
        }
        let [least, greatest] = subpixels_of(rect);
        for k in 0..2 {
            let corner = Subpixels::of_pixels(canvas.rays.corner[k]);
            (packet.min[k].load(simd).max(least[k]) - corner).write_chosen(chosen, &mut self.min[k][end..]);
            (packet.max[k].load(simd).min(greatest[k]) - corner)
                .write_chosen(chosen, &mut self.max[k][end..]);
        }
        packet.ids.load(simd).write_chosen(chosen, &mut self.ids[end..]);
        self.count += chosen.lanes().len();
        self.sides = sides;
    }

    pub fn flush<S: Simd>(&mut self, simd: S, Canvas { rays, cut, buffer }: &mut Canvas) {
        if self.count == 0 {
            return;
        }
        kernel!(simd, {
            for first in (0..self.count.min(QUEUE)).step_by(LANES) {
                let corners = each!(k < 3 => Vec3s(each!(axis < 3 => {
                    Floats::from_bits(Ints::read(simd, &self.corners[k][axis][first..]))
                })));
                let mut planes = set_up(&corners, self.sides);
                planes.is_drawn &= Ints::ramp(simd).simd_lt((self.count - first) as i32);
                for ((plane, blocks), &offset) in
                    buffer.planes.iter_mut().zip(&rays.samples).zip(rays.offsets)
                {
                    let count = self.cover(first, &planes, offset, blocks, cut);
                    self.hits.plot(plane, count);
                }
            }
        });
        self.count = 0;
    }

    /// Walks each of sixteen triangles through its own box, lists the covered samples, and counts them.
    #[inline(always)]
    fn cover<S: Simd>(
        &mut self,
        first: usize,
        planes: &Planes<S>,
        offset: Spot,
        blocks: &[BlockRays; BLOCKS],
        cut: &Cut,
    ) -> usize {
        let simd = planes.nearest.simd();
        let offsets = [offset.x(), offset.y()];
        let [left, top] = each!(k < 2 => Ints::read(simd, &self.min[k][first..]).first_pixel(offsets[k]));
        let [right, bottom] = each!(k < 2 => Ints::read(simd, &self.max[k][first..]).last_pixel(offsets[k]));
        let ids = Ints::read(simd, &self.ids[first..]);

        let mut live = planes.is_drawn & !(left.simd_gt(right) | top.simd_gt(bottom));
        let (mut x, mut y) = (left, top);
        let mut count = 0;
        while live.any() {
            let places = place_of(x, y);
            let listed = places.to_array();
            let rays = Vec3s(each!(k < 3 => Floats::new(simd, each!(lane < 16 => {
                blocks[listed[lane] as usize / LANES % BLOCKS][k][listed[lane] as usize]
            }))));

            let [a, b, c] = each!(k < 3 => rays.dot(planes.edges[k]));
            let least = a.at_most(b).at_most(c);
            let mut covered = live & least.simd_gt(DOUBT);
            let doubtful = live & least.abs().simd_le(DOUBT);
            if doubtful.any() {
                let (corners, rays) = (&self.corners, rays.to_array());
                let corner = |k: usize, lane: usize| {
                    Vec3::from(corners[k].each_ref().map(|bits| f32::from_bits(bits[first + lane] as u32)))
                };
                let of_lane = |lane| (each!(k < 3 => corner(k, lane)), rays[lane]);
                covered |= Mask::of(simd, settle(doubtful.lanes(), &of_lane));
            }
            let nearness = rays.dot(planes.face).at_least(planes.farthest).at_most(planes.nearest);
            count = self.hits.append(
                count,
                covered & cut.keeps(rays, nearness),
                places,
                nearness.to_nearness(),
                ids,
            );

            let is_row_done = x.simd_eq(right);
            x = is_row_done.select(left, x + 1);
            y -= is_row_done.to_ints();
            live &= !y.simd_gt(bottom);
        }
        count
    }
}
