//! A queue of fragments that keep their places in their blocks, so that they are stored a vector at a time.

use std::ops::Range;

use super::color_buffer::encode;
use super::target::{BATCH, List, Target, whole_vectors};
use crate::pipeline::{BLOCKS, BatchKey, NOTHING, pixel_of, pixels_of};
use crate::shade::stages::shade;
use crate::shade::surface::{Batch, Color, Fragments, PACKETS, PerPacket, Primitives, Sharing};
use crate::simd::*;

/// In pixels from the tile's corner.
static BLOCK_CORNERS: [[f32; 2]; BLOCKS] = {
    let mut corners = [[0.0; 2]; BLOCKS];
    let mut block = 0;
    while block < BLOCKS {
        corners[block] = each!(axis < 2 => pixel_of(block, 0)[axis] as f32);
        block += 1;
    }
    corners
};

/// Up to one fragment for each pixel of a block.
#[derive(Clone, Copy)]
pub(super) struct BlockFragments<S: Simd> {
    pub block: usize,
    /// The pixels that have one.
    pub lanes: LaneSet,
    /// `None` if each fills its pixel.
    pub partial: Option<Partial<S>>,
}

#[derive(Clone, Copy)]
pub(super) struct Partial<S: Simd> {
    /// Where the sixteen sums begin that they are added to, and their weights there.
    pub first_sum: usize,
    pub weights: Floats<S>,
    /// Those that are shaded at the pixel's first sample, since its centre may lie outside them.
    pub off_center: LaneSet,
}

/// What is kept of [`BlockFragments`], apart from the vectors.
#[derive(Clone, Copy, Default)]
struct Queued {
    block: u8,
    is_partial: bool,
    /// Where its primitives begin in the queue's ids.
    first: u16,
    lanes: LaneSet,
    off_center: LaneSet,
}

#[repr(align(64))]
pub(super) struct BlockQueue {
    sharing: Sharing,
    ids: List<i32>,
    id_count: usize,
    packets: [Queued; PACKETS],
    slots: [Lanes<i32>; PACKETS],
    first_sums: [usize; PACKETS],
    weights: [Lanes<f32>; PACKETS],
    packet_count: usize,
}

impl BlockQueue {
    pub fn new(sharing: Sharing) -> Self {
        Self {
            sharing,
            ids: [0; _],
            id_count: 0,
            packets: Default::default(),
            slots: Default::default(),
            first_sums: Default::default(),
            weights: Default::default(),
            packet_count: 0,
        }
    }

    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.packet_count == PACKETS
    }

    /// For [`Sharing::One`].
    #[inline(always)]
    pub fn push_one<S: Simd>(&mut self, id: i32, fragments: BlockFragments<S>) {
        self.ids[self.id_count % BATCH] = id;
        self.push(fragments, 1);
    }

    /// Takes as many as it has room for of some blocks that one primitive fills.
    #[inline(always)]
    pub fn push_run(&mut self, id: i32, blocks: &mut Range<usize>) {
        self.ids[self.id_count % BATCH] = id;
        let first = self.id_count as u16;
        for (queued, block) in self.packets[self.packet_count..].iter_mut().zip(blocks) {
            *queued = Queued { block: block as u8, first, lanes: LaneSet::ALL, ..Queued::default() };
            self.packet_count += 1;
        }
        self.id_count += 1;
    }

    /// For [`Sharing::Few`]. It takes nothing, and says so, if the ids are too many to pick among.
    #[inline(always)]
    pub fn push_few<S: Simd>(&mut self, simd: S, ids: &Lanes<i32>, fragments: BlockFragments<S>) -> bool {
        // A lane leads if its primitive is not that of the pixel to its left, above it, or above and to its
        // right. A few primitives get two leaders, but there is no search whose length the CPU must guess.
        let usable = Mask::of(simd, fragments.lanes).select(ids.load(simd), NOTHING);
        let neighbours =
            [usable.shifted::<15>(NOTHING), usable.shifted::<12>(NOTHING), usable.shifted::<13>(NOTHING)];
        let follows = each!(k < 3 => usable.simd_eq(neighbours[k]));
        let leads = !(follows[0] | follows[1] | follows[2]) & usable.simd_gt(NOTHING);
        let count = leads.lanes().len();
        if count > TABLE {
            return false;
        }

        let leaders = &mut self.ids[self.id_count % BATCH..];
        usable.write_chosen(leads, leaders);
        let mut slots = Ints::splat(simd, 0);
        for slot in (0..TABLE).rev() {
            slots = usable.simd_eq(leaders[slot]).select(Ints::splat(simd, slot as i32), slots);
        }
        self.slots[self.packet_count % PACKETS] = slots.min(count as i32 - 1).store();
        self.push(fragments, count);
        true
    }

    /// For [`Sharing::None`].
    #[inline(always)]
    pub fn push_many<S: Simd>(&mut self, simd: S, ids: &Lanes<i32>, fragments: BlockFragments<S>) {
        // Unused lanes repeat a real primitive, so that they read nothing out of range.
        let usable = Mask::of(simd, fragments.lanes).select(ids.load(simd), ids[fragments.lanes.first()]);
        usable.write(&mut self.ids[self.id_count % BATCH..]);
        self.push(fragments, LANES);
    }

    /// Its `id_count` ids are already in place.
    #[inline(always)]
    fn push<S: Simd>(&mut self, fragments: BlockFragments<S>, id_count: usize) {
        let place = self.packet_count % PACKETS;
        self.packets[place] = Queued {
            block: fragments.block as u8,
            is_partial: fragments.partial.is_some(),
            first: self.id_count as u16,
            lanes: fragments.lanes,
            off_center: LaneSet::NONE,
        };
        if let Some(partial) = fragments.partial {
            self.packets[place].off_center = partial.off_center;
            self.first_sums[place] = partial.first_sum;
            self.weights[place] = partial.weights.store();
        }
        self.packet_count += 1;
        self.id_count += id_count;
    }

    /// Shades all that it holds, which has this material.
    #[inline(never)]
    pub fn flush<S: Simd>(&mut self, target: &mut Target<S>, key: BatchKey) {
        if self.packet_count == 0 {
            return;
        }
        let packets = &mut PerPacket::new();
        self.unpack(target, packets);

        let primitives =
            Primitives { map: target.ids, key, ids: whole_vectors(&mut self.ids, self.id_count) };
        let room = &mut PerPacket::new();
        let batch = Batch::new(target.simd, target.shader.pass, primitives, self.sharing, packets, room);
        if let Some(maps) = &mut target.maps {
            let places = self.packets.map(|queued| (usize::from(queued.block), queued.lanes));
            maps.measure(target.shader, &batch, &places, &mut target.scratch.table);
        } else {
            let colors = &mut PerPacket::new();
            shade(target.shader, &batch, target.scratch, colors);
            let is_blended = target.shader.uses_alpha_of(batch.material());
            self.put_away(target, colors, is_blended);
        }
        self.packet_count = 0;
        self.id_count = 0;
    }

    fn unpack<S: Simd>(&self, target: &Target<S>, packets: &mut PerPacket<Fragments<S>>) {
        let simd = target.simd;
        let corner = target.tile.tile_corner();
        let first_sample = target.shader.pass.pattern.offsets[0];
        kernel!(simd, {
            let centers = each!(axis < 2 => (pixels_of(simd, 0)[axis] + corner[axis]).to_floats() + 0.5);
            let first_samples = (Ints::corners_of(simd, 0) + first_sample).in_picture(corner);
            for (queued, slots) in self.packets[..self.packet_count].iter().zip(&self.slots) {
                let mut within = centers;
                if queued.is_partial {
                    let off_center = Mask::of(simd, queued.off_center);
                    within = each!(axis < 2 => off_center.select(first_samples[axis], centers[axis]));
                }
                let [across, down] = BLOCK_CORNERS[usize::from(queued.block)];
                let (x, y) = (within[0] + across, within[1] + down);
                packets.push(Fragments { x, y, first: queued.first.into(), slots: slots.load(simd) });
            }
        });
    }

    /// Encodes the fragments that fill their pixels, and adds the others to their sums.
    fn put_away<S: Simd>(&self, target: &mut Target<S>, colors: &[Color<S>], is_blended: bool) {
        let (simd, is_encoded, buffer) = (target.simd, target.shader.is_encoded(), &mut *target.colors);
        kernel!(simd, {
            for (packet, (color, queued)) in colors.iter().zip(&self.packets).enumerate() {
                let block = usize::from(queued.block) % BLOCKS;
                let is_used = Mask::of(simd, queued.lanes);
                if queued.is_partial {
                    let weights = is_used.select(self.weights[packet].load(simd), 0.0);
                    let coverage = if is_blended { color.alpha * weights } else { weights };
                    buffer.add(self.first_sums[packet], (color.rgb * weights).extend(coverage));
                } else {
                    let pixels = encode(color.rgb, Ints::splat(simd, 255), is_encoded);
                    buffer.pixels[block] = is_used.select(pixels, buffer.pixels[block].load(simd)).store();
                }
            }
        });
    }
}
