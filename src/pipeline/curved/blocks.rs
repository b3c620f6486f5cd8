//! Rasterizing through a lens, a block of 4×4 pixels at a time.
//!
//! The balls around the rays of a row of blocks tell at once which a triangle misses, and which it fills.

use glam::Vec3;

use super::packet::CurvedPacket;
use super::setup::{Cut, DOUBT, set_up, settle};
use super::tile_rays::TileRays;
use crate::pipeline::packet::Boxes;
use crate::pipeline::pass::Sides;
use crate::pipeline::rect::{Footprint, Rect};
use crate::pipeline::tile::{BLOCKS, BLOCKS_ACROSS};
use crate::pipeline::units::Nearness;
use crate::pipeline::visibility::{OptionalTest, SampleGroup, VisibilityBuffer, farthest_in};
use crate::simd::*;

/// What triangles are drawn with, and into.
pub(super) struct Canvas<'a> {
    pub rays: &'a TileRays,
    pub cut: Cut,
    pub buffer: &'a mut VisibilityBuffer,
}

/// One triangle's [`Planes`](super::setup::Planes), with the face after the edges.
struct Triangle<'a> {
    planes: [Vec3; 4],
    lengths: [f32; 4],
    farthest: f32,
    nearest: f32,
    /// Whether some of its samples may lie past the near or far plane, or have no ray.
    is_cut: bool,
    packet: &'a CurvedPacket,
    lane: usize,
}

/// Draws the triangles whose boxes are live. The rays there must have been found.
pub(super) fn draw_triangles<S: Simd>(
    simd: S,
    packet: &CurvedPacket,
    boxes: &Boxes<S>,
    sides: Sides,
    canvas: &mut Canvas,
    test: &mut OptionalTest<S>,
) {
    let Some((middle, radius)) = canvas.rays.ball else { return };
    kernel!(simd, {
        let found = set_up(&packet.load(simd), sides);
        let planes = [found.edges[0], found.edges[1], found.edges[2], found.face];
        let lengths = each!(k < 4 => planes[k].dot(planes[k]).sqrt());

        // The most that each product can be within the tile.
        let most = each!(k < 4 => madd(lengths[k], radius, planes[k].along(middle)));
        let touches_tile = most[0].at_most(most[1]).at_most(most[2]).simd_ge(-DOUBT);
        let nearest_in_tile = most[3].at_most(found.nearest).at_least(found.farthest);
        let farthest_in_tile = madd(lengths[3], -2.0 * radius, most[3]).at_least(found.farthest);
        let spared = canvas.cut.spares((middle, radius), [farthest_in_tile, nearest_in_tile]).lanes();
        let nearest_in_tile = nearest_in_tile.store();

        let planes = each!(k < 4 => each!(axis < 3 => planes[k].0[axis].store()));
        let lengths = each!(k < 4 => lengths[k].store());
        let [farthest, nearest] = [found.farthest.store(), found.nearest.store()];
        let [left, top, right, bottom] =
            each!(k < 4 => [boxes.left, boxes.top, boxes.right, boxes.bottom][k].store());
        for lane in (boxes.live & found.is_drawn & touches_tile).lanes() {
            let rect = Rect::new([left[lane], top[lane]], [right[lane], bottom[lane]]);
            if canvas.buffer.hides(simd, Footprint { rect, nearest: Nearness::of(nearest_in_tile[lane]) }) {
                continue;
            }
            let triangle = Triangle {
                planes: each!(k < 4 => Vec3::from(each!(axis < 3 => planes[k][axis][lane]))),
                lengths: each!(k < 4 => lengths[k][lane]),
                farthest: farthest[lane],
                nearest: nearest[lane],
                is_cut: !(canvas.rays.is_whole && spared.contains(lane)),
                packet,
                lane,
            };
            triangle.draw(simd, rect, canvas, test);
        }
    });
}

impl Triangle<'_> {
    #[inline(always)]
    fn draw<S: Simd>(&self, simd: S, rect: Rect, canvas: &mut Canvas, test: &mut OptionalTest<S>) {
        let in_box = LaneSet((1 << rect.block_columns().end) - (1 << rect.block_columns().start));
        for row in rect.block_rows() {
            let balls = &canvas.rays.balls[row % BLOCKS_ACROSS];
            let middles = Vec3s(each!(k < 3 => balls[k].load(simd)));
            let radii = balls[3].load(simd);
            let products = each!(k < 4 => middles.along(self.planes[k]));
            let most = each!(k < 4 => madd(radii, self.lengths[k], products[k]));
            let least = each!(k < 3 => madd(radii, -self.lengths[k], products[k]));
            let touched = most[0].at_most(most[1]).at_most(most[2]).simd_ge(-DOUBT).lanes();
            let filled = least[0].at_most(least[1]).at_most(least[2]).simd_gt(2.0 * DOUBT).lanes();
            let nearest = most[3].at_most(self.nearest).at_least(self.farthest).to_nearness();

            // With one sample, a closer look would cost as much as it saves.
            let mut shown = touched.within(in_box).without(canvas.buffer.known_to_hide(row, nearest));
            if canvas.buffer.planes.len() > 1 {
                let nearest = nearest.store();
                for column in shown {
                    let farthest = farthest_in(simd, &canvas.buffer.planes, row * BLOCKS_ACROSS + column);
                    shown.0 ^= u32::from(farthest.simd_gt(nearest[column]).all()) << column;
                }
            }

            for column in shown.within(filled) {
                self.draw_block::<S, true>(simd, (row * BLOCKS_ACROSS + column) % BLOCKS, canvas, test);
            }
            for column in shown.without(filled) {
                self.draw_block::<S, false>(simd, (row * BLOCKS_ACROSS + column) % BLOCKS, canvas, test);
            }
        }
    }

    #[inline(always)]
    fn draw_block<S: Simd, const IS_FILLED: bool>(
        &self,
        simd: S,
        block: usize,
        Canvas { rays, cut, buffer }: &mut Canvas,
        test: &mut OptionalTest<S>,
    ) {
        let id = self.packet.ids[self.lane];
        for (sample, (plane, blocks)) in buffer.planes.iter_mut().zip(&rays.samples).enumerate() {
            let stored = &blocks[block];
            let rays = Vec3s(each!(k < 3 => stored[k].load(simd)));
            let mut covered = Mask::splat(simd, true);
            if !IS_FILLED {
                let [a, b, c] = each!(k < 3 => rays.along(self.planes[k]));
                let least = a.at_most(b).at_most(c);
                covered = least.simd_ge(-DOUBT);
                let doubtful = covered & least.simd_le(DOUBT);
                if doubtful.any() {
                    let (packet, own_lane) = (self.packet, self.lane);
                    let of_lane =
                        |lane| (packet.triangle(own_lane), Vec3::from(each!(k < 3 => stored[k][lane])));
                    covered = (covered & !doubtful) | Mask::of(simd, settle(doubtful.lanes(), &of_lane));
                }
            }
            let nearness = rays.along(self.planes[3]).at_least(self.farthest).at_most(self.nearest);
            if self.is_cut {
                covered &= cut.keeps(rays, nearness);
            }
            plane.plot(SampleGroup { id, sample, block }, nearness.to_nearness(), covered, test);
        }
    }
}
