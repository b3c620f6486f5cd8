//! Drawing a tile's clusters, packets and strokes through a lens, each by the kernel that suits it.

use std::ops::Range;
use std::sync::Arc;

use super::blocks::{Canvas, draw_triangles};
use super::packet::CurvedPacket;
use super::setup::Cut;
use super::tile_rays::{HasRay, TileRays};
use super::tiny::TinyQueue;
use crate::pipeline::lens::Lens;
use crate::pipeline::pass::{Pass, Sides, Subject};
use crate::pipeline::rect::Rect;
use crate::pipeline::stroke::Stroke;
use crate::pipeline::tiny::TINY_EXTENT;
use crate::pipeline::visibility::{OptionalTest, VisibilityBuffer};
use crate::simd::*;

/// A task's scratch memory.
#[derive(Default)]
pub(crate) struct CurvedRasterizer {
    rays: TileRays,
    tiny: TinyQueue,
}

/// One drawing of a tile. It must be finished.
pub(crate) struct CurvedTile<'a> {
    pass: &'a Pass<'a>,
    lens: &'a Lens,
    cut: Cut,
    rays: &'a mut TileRays,
    tiny: &'a mut TinyQueue,
}

impl CurvedRasterizer {
    /// For the tile with this top-left pixel, unless the lens has no ray there.
    pub fn start<'a>(
        &'a mut self,
        pass: &'a Pass,
        lens: &'a Arc<Lens>,
        corner: [i32; 2],
    ) -> Option<CurvedTile<'a>> {
        let Self { rays, tiny } = self;
        rays.turn_to(lens, corner, pass.pattern);
        rays.ball?;
        Some(CurvedTile { pass, lens, cut: Cut::new(pass.view, lens.is_fisheye()), rays, tiny })
    }
}

impl CurvedTile<'_> {
    #[inline(never)]
    pub fn draw_cluster<S: Simd>(
        &mut self,
        simd: S,
        (subject, slots): (Subject, Range<usize>),
        rect: Rect,
        sides: Sides,
        buffer: &mut VisibilityBuffer,
        test: &mut OptionalTest<S>,
    ) {
        let mut packet = CurvedPacket::default();
        for first_slot in slots.clone().step_by(LANES) {
            packet.transform(simd, self.lens, subject, first_slot..slots.end);
            self.draw_packet(simd, &packet, rect, sides, buffer, test);
        }
    }

    /// Queues the tiniest opaque triangles, and draws the rest by blocks.
    pub fn draw_packet<S: Simd>(
        &mut self,
        simd: S,
        packet: &CurvedPacket,
        rect: Rect,
        sides: Sides,
        buffer: &mut VisibilityBuffer,
        test: &mut OptionalTest<S>,
    ) {
        kernel!(simd, {
            let mut boxes = packet.boxes(simd, self.pass.pattern, rect);
            if !boxes.live.any() {
                return;
            }
            self.rays.find(simd, self.lens, rect.block_rows());
            let canvas = &mut Canvas { rays: self.rays, cut: self.cut, buffer };
            let is_tiny = boxes.live & boxes.extent.simd_le(TINY_EXTENT);
            if test.is_none() && is_tiny.any() {
                self.tiny.push(packet, is_tiny, rect, sides, canvas);
                boxes.live &= !is_tiny;
            }
            if boxes.live.any() {
                draw_triangles(simd, packet, &boxes, sides, canvas, test);
            }
        });
    }

    #[inline(never)]
    pub fn draw_stroke<S: Simd>(
        &mut self,
        simd: S,
        stroke: &Stroke,
        rect: Rect,
        buffer: &mut VisibilityBuffer,
        test: &mut OptionalTest<S>,
    ) {
        let offsets = self.rays.offsets;
        if self.rays.is_whole {
            return stroke.draw(simd, offsets, rect, buffer, test);
        }
        self.rays.find(simd, self.lens, rect.block_rows());
        stroke.draw(simd, offsets, rect, buffer, &mut Some(&mut HasRay { rays: self.rays, then: test }));
    }

    pub fn finish<S: Simd>(self, simd: S, buffer: &mut VisibilityBuffer) {
        self.tiny.flush(simd, &mut Canvas { rays: self.rays, cut: self.cut, buffer });
    }
}
