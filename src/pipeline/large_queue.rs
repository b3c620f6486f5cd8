//! Large triangles that wait for their turn.
//!
//! A packet is listed by its nearest corner, which may lie far outside the tile. Once a triangle is set
//! up, how near it comes within the tile is known, and drawing it by that hides much more.

use std::collections::BinaryHeap;

use super::blocks::{Canvas, draw_large_triangle, nearest_in_boxes};
use super::rect::{Footprint, Rect};
use super::setup::Triangles;
use super::tile::BLOCK;
use super::units::Nearness;
use super::visibility::OptionalTest;
use crate::simd::*;

/// Past this many packets all are drawn, which keeps the queue in cache.
const MOST_PACKETS: usize = 64;

#[derive(Default)]
pub(super) struct LargeQueue {
    packets: Vec<Triangles>,
    /// Each with its packet's number times 16, plus its lane.
    waiting: BinaryHeap<(Nearness, u16)>,
}

impl LargeQueue {
    #[inline(always)]
    pub fn push<S: Simd>(&mut self, simd: S, triangles: &Triangles) {
        let nearest = nearest_in_boxes(simd, triangles);
        for lane in triangles.large {
            self.waiting.push((nearest[lane], (self.packets.len() * LANES + lane) as u16));
        }
        self.packets.push(*triangles);
    }

    /// Draws those that come at least this near.
    #[inline(always)]
    pub fn draw_down_to<S: Simd>(
        &mut self,
        simd: S,
        least: Nearness,
        canvas: &mut Canvas,
        test: &mut OptionalTest<S>,
    ) {
        let least = if self.packets.len() >= MOST_PACKETS { Nearness::NONE } else { least };
        if self.waiting.peek().is_some_and(|&(nearest, _)| nearest >= least) {
            self.draw(simd, least, canvas, test);
        }
    }

    fn draw<S: Simd>(&mut self, simd: S, least: Nearness, canvas: &mut Canvas, test: &mut OptionalTest<S>) {
        kernel!(simd, {
            while let Some(&(nearest, place)) = self.waiting.peek().filter(|(nearest, _)| *nearest >= least) {
                self.waiting.pop();
                let (triangles, lane) =
                    (&self.packets[usize::from(place) / LANES], usize::from(place) % LANES);
                let [left, top, right, bottom] = each!(k < 4 => {
                    [&triangles.left, &triangles.top, &triangles.right, &triangles.bottom][k][lane] * BLOCK as i32
                });
                if !canvas
                    .buffer
                    .hides(simd, Footprint { rect: Rect::new([left, top], [right, bottom]), nearest })
                {
                    draw_large_triangle(simd, triangles, lane, canvas, test);
                }
            }
        });
        if self.waiting.is_empty() {
            self.packets.clear();
        }
    }
}
