//! Drawing one tile: its entries nearest first, each by the kernel that suits it.

use std::ops::Range;

use super::bin::{Bins, Entry, Item};
use super::blocks::{Canvas, SetUp};
use super::cull::{Boxes, Footprint};
use super::stroke::for_each_stroke;
use super::tile::Solid;
use super::tiny::{TINY_EXTENT, TinyQueue};
use super::transform::{Packet, transform};
use super::{Filter, Pass, Pen, Rect, TILE, Visibility};
use crate::scene::{CLUSTER_SIZE, Class, Coverage};
use crate::settings::Cull;
use crate::simd::*;

/// Which sides of triangles are drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Sides {
    pub front: bool,
    pub back: bool,
}

impl Sides {
    pub fn drawn(pass: &Pass, class: Class) -> Self {
        let back = pass.cull.is_none_or(|cull| cull != Cull::Back && !class.single_sided);
        Self { front: pass.cull != Some(Cull::Front), back }
    }
}

/// A task's scratch memory for rasterizing.
pub(crate) struct Rasterizer {
    pub visibility: Visibility,
    /// The tile's entries, each with the number of its chunk.
    entries: Vec<(Entry, u32)>,
    /// Indices into `entries` in the low halves, under keys that put the nearest first.
    order: Vec<u64>,
    packets: [Packet; CLUSTER_SIZE / LANES],
    tiny: TinyQueue,
    set_up: SetUp,
}

impl Default for Rasterizer {
    fn default() -> Self {
        Self {
            visibility: Visibility::default(),
            entries: Vec::new(),
            order: Vec::new(),
            packets: [Packet::EMPTY; CLUSTER_SIZE / LANES],
            tiny: TinyQueue::default(),
            set_up: SetUp::default(),
        }
    }
}

impl Rasterizer {
    /// Collects the tile's entries, and says whether there are any.
    pub fn begin(&mut self, bins: &Bins, tile: Rect) -> bool {
        self.entries.clear();
        for (number, chunk) in (0..).zip(&bins.chunks) {
            let row = &chunk.rows[usize::from(tile.top) / TILE];
            for entry in if row.left <= tile.right && row.right >= tile.left { &row.entries[..] } else { &[] }
            {
                let rect = &entry.footprint.rect;
                if (rect.left <= tile.right) & (rect.right >= tile.left) {
                    self.entries.push((*entry, number));
                }
            }
        }
        self.order.clear();
        let keys = self.entries.iter().map(|(entry, _)| u64::from(!entry.footprint.nearest.to_bits()) << 32);
        self.order.extend(keys.zip(0..).map(|(key, index)| key | index));
        self.order.sort_unstable();
        !self.entries.is_empty()
    }

    pub fn has(&self, coverage: Coverage) -> bool {
        self.entries.iter().any(|(entry, _)| entry.class.coverage == coverage)
    }

    /// Clears the tile and draws what is opaque.
    #[inline(always)]
    pub fn draw_solid<S: Simd>(&mut self, simd: S, pass: &Pass, bins: &Bins, tile: Rect) {
        self.visibility.clear(pass.pattern.count());
        self.draw_with(simd, pass, bins, tile, Coverage::Solid, &mut Solid);
    }

    /// Draws one kind of coverage into `rect`, which is the tile or one of its rows of blocks.
    pub fn draw<S: Simd>(
        &mut self,
        simd: S,
        pass: &Pass,
        bins: &Bins,
        rect: Rect,
        coverage: Coverage,
        mut filter: &mut dyn Filter<S>,
    ) {
        self.draw_with(simd, pass, bins, rect, coverage, &mut filter);
    }

    /// Entries are drawn in order of depth, which the CPU cannot foresee.
    #[inline(always)]
    fn fetch_ahead<S: Simd>(&self, simd: S, pass: &Pass, place: usize) {
        const TRIANGLES_A_LINE: usize = 5;
        if let Some(Item::Cluster(first, _)) =
            self.order.get(place).map(|&key| self.entries[key as u32 as usize].0.item)
        {
            for slot in (0..CLUSTER_SIZE).step_by(TRIANGLES_A_LINE) {
                prefetch(simd, pass.clusters.triangles(pass.mesh), first as usize + slot);
            }
        }
    }

    #[inline(always)]
    fn draw_with<S: Simd, P: Pen<S>>(
        &mut self,
        simd: S,
        pass: &Pass,
        bins: &Bins,
        rect: Rect,
        coverage: Coverage,
        pen: &mut P,
    ) {
        kernel!(simd, {
            for place in 0..self.order.len() {
                let (entry, chunk) = self.entries[self.order[place] as u32 as usize];
                self.fetch_ahead(simd, pass, place + 2);
                let Some(rect) = entry.footprint.rect.intersection(rect) else { continue };
                if entry.class.coverage != coverage
                    || self.visibility.hides(simd, Footprint { rect, ..entry.footprint })
                {
                    continue;
                }
                let chunk = &bins.chunks[chunk as usize];
                let Self { visibility, packets, tiny, set_up, .. } = self;
                let packets: &[Packet] = match entry.item {
                    Item::Packet(index) => std::slice::from_ref(&chunk.packets[index as usize]),
                    Item::Stroke(index) => {
                        chunk.strokes[index as usize].draw(simd, pass, visibility, rect, pen);
                        continue;
                    }
                    Item::Cluster(first, count) => {
                        let slots = first as usize..first as usize + usize::from(count);
                        if entry.class.strokes || pass.wireframe {
                            draw_strokes(simd, pass, slots, visibility, rect, pen);
                            continue;
                        }
                        transform_cluster(simd, pass, slots, packets)
                    }
                };
                let sides = Sides::drawn(pass, entry.class);
                if P::SOLID {
                    tiny.aim(simd, pass, visibility, rect, sides);
                }
                for packet in packets {
                    let mut boxes = Boxes::new(simd, pass, packet, rect);
                    if P::SOLID {
                        let is_tiny = boxes.live & boxes.extent.simd_le(TINY_EXTENT);
                        tiny.push(simd, pass, visibility, packet, is_tiny);
                        boxes.live &= !is_tiny;
                    }
                    if boxes.live.any_true() {
                        set_up.draw(
                            simd,
                            &mut Canvas { pass, visibility, corner: rect.tile_corner(), pen },
                            packet,
                            &boxes,
                            sides,
                        );
                    }
                }
            }
            self.tiny.flush(simd, pass, &mut self.visibility);
        });
    }
}

/// A loop of its own, so that the CPU waits for many vertices at once.
#[inline(always)]
fn transform_cluster<'a, S: Simd>(
    simd: S,
    pass: &Pass,
    slots: Range<usize>,
    packets: &'a mut [Packet],
) -> &'a [Packet] {
    let packets = &mut packets[..slots.len().div_ceil(LANES)];
    kernel!(simd, {
        for (packet, first_slot) in packets.iter_mut().zip(slots.clone().step_by(LANES)) {
            transform(simd, pass, first_slot..slots.end, packet);
        }
    });
    packets
}

fn draw_strokes<S: Simd>(
    simd: S,
    pass: &Pass,
    slots: Range<usize>,
    visibility: &mut Visibility,
    within: Rect,
    pen: &mut impl Pen<S>,
) {
    for_each_stroke(pass, slots, |stroke, footprint| {
        if let Some(rect) = footprint.rect.intersection(within) {
            stroke.draw(simd, pass, visibility, rect, pen);
        }
    });
}
