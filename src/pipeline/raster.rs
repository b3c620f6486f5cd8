//! Drawing one tile: its entries nearest first, each by the kernel that suits it.

use super::bin::{Chunk, Entry, Item};
use super::blocks::{BlockLists, Canvas, draw_small_triangles};
use super::cull::{Placement, place_box};
use super::curved::{CurvedRasterizer, CurvedTile};
use super::draw_list::DrawList;
use super::draws::Round;
use super::large_queue::LargeQueue;
use super::packet::Packet;
use super::pass::Pass;
use super::rect::{Footprint, Rect};
use super::setup::set_up;
use super::stroke::for_each_stroke;
use super::tiny::{TINY_EXTENT, TinyQueue};
use super::transform::transform_cluster;
use super::units::Nearness;
use super::visibility::{OptionalTest, VisibilityBuffer};
use crate::scene::{CLUSTER_SIZE, Coverage};
use crate::simd::*;

/// How many entries ahead their triangles are fetched into cache.
const LOOK_AHEAD: usize = 2;

/// Clusters refer to none.
const NO_CHUNK: &Chunk =
    &Chunk { rows: Vec::new(), packets: Vec::new(), curved: Vec::new(), strokes: Vec::new() };

/// What part of a tile's list is drawn, and where.
#[derive(Clone, Copy)]
pub(crate) struct Selection<'a> {
    pub coverage: Coverage,
    pub round: &'a Round<'a>,
    /// The tile, or a part of it.
    pub within: Rect,
}

/// A task's scratch memory for rasterizing. Nothing in it changes what the next call draws.
pub(crate) struct Rasterizer {
    packets: [Packet; CLUSTER_SIZE / LANES],
    tiny: TinyQueue,
    large: LargeQueue,
    lists: BlockLists,
    /// What is left to draw of a bundle, nearest last.
    opened: Vec<Entry>,
    /// Made at the first lens.
    curved: Option<Box<CurvedRasterizer>>,
}

impl Default for Rasterizer {
    fn default() -> Self {
        Self {
            packets: [Packet::EMPTY; _],
            tiny: TinyQueue::default(),
            large: LargeQueue::default(),
            lists: BlockLists::default(),
            opened: Vec::new(),
            curved: None,
        }
    }
}

impl Rasterizer {
    pub fn draw<S: Simd>(
        &mut self,
        simd: S,
        pass: &Pass,
        list: DrawList,
        Selection { coverage, round, within }: Selection,
        buffer: &mut VisibilityBuffer,
        mut test: OptionalTest<S>,
    ) {
        let Self { packets, tiny, large, lists, opened, curved } = self;
        let corner = within.tile_corner();
        let mut curved = match &pass.view.lens {
            None => None,
            Some(lens) => match curved.get_or_insert_default().start(pass, lens, corner) {
                None => return,
                started => started,
            },
        };
        let offsets = pass.pattern.offsets;
        let canvas = &mut Canvas { pattern: pass.pattern, buffer, lists };
        kernel!(simd, {
            let mut place = 0;
            loop {
                let (Entry { footprint, item, state, draw }, chunk) = match opened.pop() {
                    Some(cluster) => (cluster, NO_CHUNK),
                    None => {
                        let Some((entry, chunk)) = list.get(place) else { break };
                        fetch_ahead(simd, pass, list, place + LOOK_AHEAD);
                        place += 1;
                        (*entry, chunk)
                    }
                };

                // Skip what is hidden.
                let Some(rect) = footprint.rect.intersection(within) else { continue };
                let is_selected = state.coverage == coverage && round.draws.contains(&draw);
                if !is_selected {
                    continue;
                }
                large.draw_down_to(simd, footprint.nearest, canvas, &mut test);
                if canvas.buffer.hides(simd, Footprint { rect, ..footprint }) {
                    continue;
                }

                // Draw strokes, and transform triangles unless binning has.
                let packets: &[Packet] = match (item, &mut curved) {
                    (Item::Bundle(index), _) => {
                        open_bundle(simd, pass, draw, index, footprint, opened);
                        continue;
                    }
                    (_, Some(curved)) => {
                        let entry = Entry { footprint: Footprint { rect, ..footprint }, item, state, draw };
                        draw_curved(simd, pass, (entry, chunk), curved, canvas.buffer, &mut test);
                        continue;
                    }
                    (Item::Packet(index), None) => std::slice::from_ref(&chunk.packets[index as usize]),
                    (Item::Stroke(index), None) => {
                        chunk.strokes[index as usize].draw(simd, offsets, rect, canvas.buffer, &mut test);
                        continue;
                    }
                    (Item::Cluster { first_slot, count }, None) => {
                        let slots = first_slot as usize..first_slot as usize + usize::from(count);
                        if pass.strokes(state) {
                            for_each_stroke(
                                pass,
                                pass.subject(draw),
                                slots,
                                state,
                                &mut |stroke, footprint| {
                                    if let Some(rect) = footprint.rect.intersection(rect) {
                                        stroke.draw(simd, offsets, rect, canvas.buffer, &mut test);
                                    }
                                },
                            );
                            continue;
                        }
                        transform_cluster(simd, pass.view, pass.subject(draw), slots, packets)
                    }
                };

                // Queue the tiniest opaque triangles, and draw the rest by blocks.
                let sides = pass.sides(state);
                if tiny.holds_other_than(sides) {
                    tiny.flush(simd, offsets, corner, canvas.buffer);
                }
                for packet in packets {
                    let mut boxes = packet.boxes(simd, pass.pattern, rect);
                    let is_tiny = boxes.live & boxes.extent.simd_le(TINY_EXTENT);
                    if test.is_none() && is_tiny.any() {
                        tiny.push(packet, is_tiny, sides);
                        boxes.live &= !is_tiny;
                        if tiny.is_full() {
                            tiny.flush(simd, offsets, corner, canvas.buffer);
                        }
                    }
                    if boxes.live.any() {
                        let triangles = set_up(simd, packet, &boxes, corner, sides);
                        if !triangles.small.is_empty() {
                            draw_small_triangles(simd, &triangles, canvas, &mut test);
                        }
                        if !triangles.large.is_empty() {
                            large.push(simd, &triangles);
                        }
                    }
                }
            }
            tiny.flush(simd, offsets, corner, canvas.buffer);
            large.draw_down_to(simd, Nearness::NONE, canvas, &mut test);
        });
        if let Some(curved) = curved {
            curved.finish(simd, canvas.buffer);
        }
    }
}

/// The entry's footprint lies within the tile.
#[inline(never)]
fn draw_curved<S: Simd>(
    simd: S,
    pass: &Pass,
    (Entry { footprint: Footprint { rect, .. }, item, state, draw }, chunk): (Entry, &Chunk),
    tile: &mut CurvedTile,
    buffer: &mut VisibilityBuffer,
    test: &mut OptionalTest<S>,
) {
    let sides = pass.sides(state);
    match item {
        Item::Packet(index) => {
            tile.draw_packet(simd, &chunk.curved[index as usize], rect, sides, buffer, test)
        }
        Item::Stroke(index) => tile.draw_stroke(simd, &chunk.strokes[index as usize], rect, buffer, test),
        Item::Cluster { first_slot, count } => {
            let slots = first_slot as usize..first_slot as usize + usize::from(count);
            if !pass.strokes(state) {
                return tile.draw_cluster(simd, (pass.subject(draw), slots), rect, sides, buffer, test);
            }
            for_each_stroke(pass, pass.subject(draw), slots, state, &mut |stroke, footprint| {
                if let Some(rect) = footprint.rect.intersection(rect) {
                    tile.draw_stroke(simd, &stroke, rect, buffer, test);
                }
            });
        }
        Item::Bundle(_) => unreachable!("bundles are opened first"),
    }
}

fn open_bundle<S: Simd>(
    simd: S,
    pass: &Pass,
    draw: u32,
    index: u32,
    whole: Footprint,
    opened: &mut Vec<Entry>,
) {
    let subject = pass.subject(draw);
    kernel!(simd, {
        for cluster in &subject.clusters.list[subject.clusters.bundles[index as usize].clusters()] {
            match place_box(simd, pass, subject.draw, [cluster.min, cluster.max], cluster.state) {
                Placement::Unseen => {}
                Placement::Within(footprint) => opened.push(Entry::of_cluster(cluster, footprint, draw)),
                Placement::Unknown => opened.push(Entry::of_cluster(cluster, whole, draw)),
            }
        }
    });
    opened.sort_unstable_by_key(|entry| entry.footprint.nearest);
}

/// Entries are drawn in order of depth, which the CPU cannot foresee.
#[inline(always)]
fn fetch_ahead<S: Simd>(simd: S, pass: &Pass, list: DrawList, place: usize) {
    const TRIANGLES_A_LINE: usize = 5;
    if let Some((&Entry { item: Item::Cluster { first_slot, .. }, draw, .. }, _)) = list.get(place) {
        let subject = pass.subject(draw);
        let triangles = subject.clusters.triangles(subject.mesh).with_spares();
        for slot in (0..CLUSTER_SIZE).step_by(TRIANGLES_A_LINE) {
            simd.prefetch(triangles, first_slot as usize + slot);
        }
    }
}
