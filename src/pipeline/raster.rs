//! Drawing one tile: its entries nearest first, each by the kernel that suits it.

use super::bin::{Entry, Item};
use super::blocks::draw_triangles;
use super::draw_list::DrawList;
use super::packet::Packet;
use super::pass::Pass;
use super::rect::{Footprint, Rect};
use super::setup::set_up;
use super::stroke::for_each_stroke;
use super::tiny::{TINY_EXTENT, TinyQueue};
use super::transform::transform_cluster;
use super::visibility::{OptionalTest, VisibilityBuffer};
use crate::scene::{CLUSTER_SIZE, Coverage};
use crate::simd::*;

/// How many entries ahead their triangles are fetched into cache.
const LOOK_AHEAD: usize = 2;

/// A task's scratch memory for rasterizing. It holds nothing from one call to the next.
pub(crate) struct Rasterizer {
    packets: [Packet; CLUSTER_SIZE / LANES],
    tiny: TinyQueue,
}

impl Default for Rasterizer {
    fn default() -> Self {
        Self { packets: [Packet::EMPTY; _], tiny: TinyQueue::default() }
    }
}

impl Rasterizer {
    /// Draws a list's entries of one coverage into `within`, which is its tile or a part of that.
    #[allow(clippy::too_many_arguments, reason = "each is a separate input or output of the stage")]
    pub fn draw<S: Simd>(
        &mut self,
        simd: S,
        pass: &Pass,
        list: DrawList,
        coverage: Coverage,
        within: Rect,
        buffer: &mut VisibilityBuffer,
        mut test: OptionalTest<S>,
    ) {
        let Self { packets, tiny } = self;
        let corner = within.tile_corner();
        let offsets = pass.pattern.offsets;
        kernel!(simd, {
            for place in 0..list.len() {
                let Some((&Entry { footprint, item, state }, chunk)) = list.get(place) else { break };
                fetch_ahead(simd, pass, list, place + LOOK_AHEAD);

                // Skip what is hidden.
                let Some(rect) = footprint.rect.intersection(within) else { continue };
                if state.coverage != coverage || buffer.hides(simd, Footprint { rect, ..footprint }) {
                    continue;
                }

                // Draw strokes, and transform triangles unless binning has.
                let packets: &[Packet] = match item {
                    Item::Packet(index) => std::slice::from_ref(&chunk.packets[index as usize]),
                    Item::Stroke(index) => {
                        chunk.strokes[index as usize].draw(simd, offsets, rect, buffer, &mut test);
                        continue;
                    }
                    Item::Cluster { first_slot, count } => {
                        let slots = first_slot as usize..first_slot as usize + usize::from(count);
                        if pass.strokes(state) {
                            for_each_stroke(pass, slots, &mut |stroke, footprint| {
                                if let Some(rect) = footprint.rect.intersection(rect) {
                                    stroke.draw(simd, offsets, rect, buffer, &mut test);
                                }
                            });
                            continue;
                        }
                        transform_cluster(simd, pass, slots, packets)
                    }
                };

                // Queue the tiniest opaque triangles, and draw the rest by blocks.
                let sides = pass.sides(state);
                if tiny.holds_other_than(sides) {
                    tiny.flush(simd, offsets, corner, buffer);
                }
                for packet in packets {
                    let mut boxes = packet.boxes(simd, pass.pattern, rect);
                    let is_tiny = boxes.live & boxes.extent.simd_le(TINY_EXTENT);
                    if test.is_none() && is_tiny.any() {
                        tiny.push(packet, is_tiny, sides);
                        boxes.live &= !is_tiny;
                        if tiny.is_full() {
                            tiny.flush(simd, offsets, corner, buffer);
                        }
                    }
                    if boxes.live.any() {
                        let triangles = set_up(simd, packet, &boxes, corner, sides);
                        draw_triangles(simd, &triangles, offsets, buffer, &mut test);
                    }
                }
            }
            tiny.flush(simd, offsets, corner, buffer);
        });
    }
}

/// Entries are drawn in order of depth, which the CPU cannot foresee.
#[inline(always)]
fn fetch_ahead<S: Simd>(simd: S, pass: &Pass, list: DrawList, place: usize) {
    const TRIANGLES_A_LINE: usize = 5;
    if let Some((Entry { item: Item::Cluster { first_slot, .. }, .. }, _)) = list.get(place) {
        for slot in (0..CLUSTER_SIZE).step_by(TRIANGLES_A_LINE) {
            simd.prefetch(pass.clusters.triangles(pass.mesh), *first_slot as usize + slot);
        }
    }
}
