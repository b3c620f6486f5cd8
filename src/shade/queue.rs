//! Queues that gather a tile's fragments into batches of one material, and put away their colours.

use fearless_simd::f32x4;

use super::Shader;
use super::background::encode;
use super::batch::{Batch, PACKETS, Sharing};
use crate::pipeline::{BLOCKS, Rect, pixels_of};
use crate::scene::{Alpha, Look};
use crate::simd::*;

const BATCH: usize = PACKETS * LANES;

/// Materials that share a queue only flush each other, so few are needed.
const QUEUES: usize = 16;

/// Where shaded fragments go.
pub(super) struct Target<'a, S: Simd> {
    pub shader: &'a Shader<'a>,
    pub batch: &'a mut Batch<S>,
    pub tile: Rect,
    /// Finished pixels, as RGBA.
    pub pixels: &'a mut [[i32; LANES]; BLOCKS],
    /// Linear colours times alpha, in the order of [`sum_of`].
    pub sums: &'a mut Vec<[f32; 4]>,
}

/// The place of a pixel's sum. A block's sixteen are stored transposed, to load as four channels.
#[inline(always)]
pub(super) fn sum_of(block: usize, lane: usize) -> usize {
    block * LANES + lane % 4 * 4 + lane / 4
}

/// Up to one fragment for each pixel of a block.
#[derive(Clone, Copy)]
pub(super) struct InBlock<S: Simd> {
    pub block: usize,
    /// A bit for each pixel that has a fragment.
    pub lanes: u32,
    /// Given unless they fill their pixels: their weights in the pixels' sums, and which of them
    /// are shaded at the first sample instead of the centre.
    pub partial: Option<(F<S>, u32)>,
}

/// Fragments from anywhere.
#[derive(Clone, Copy)]
pub(super) struct Loose<S: Simd> {
    pub ids: I<S>,
    /// Sub-pixels from the tile's corner: y in the high half and x in the low.
    pub spots: I<S>,
    /// Which of the target's sums each is added to, and with what weight.
    pub sums: I<S>,
    pub weights: F<S>,
}

type List = [i32; BATCH + LANES];

#[derive(Clone, Copy, Default)]
struct Queued {
    block: u8,
    is_partial: bool,
    lanes: u16,
    off_center: u16,
    /// Where its triangles begin in the queue's ids.
    first: u16,
}

#[repr(align(64))]
struct BlockQueue {
    ids: List,
    slots: [[i32; LANES]; PACKETS],
    weights: [[f32; LANES]; PACKETS],
    packets: [Queued; PACKETS],
    packet_count: usize,
    id_count: usize,
}

#[repr(align(64))]
struct LooseQueue {
    /// The fields of [`Loose`].
    lists: [List; 4],
    count: usize,
}

/// The queues of one material.
struct Set {
    /// By [`Sharing`].
    blocks: [BlockQueue; 3],
    loose: LooseQueue,
    look: Look,
}

pub(super) struct Queues {
    sets: Vec<Set>,
    /// A bit for each set that may hold something.
    used: u32,
}

impl Default for Queues {
    fn default() -> Self {
        let blocks = |_| BlockQueue {
            ids: [0; _],
            slots: [[0; _]; _],
            weights: [[0.0; _]; _],
            packets: Default::default(),
            packet_count: 0,
            id_count: 0,
        };
        let set = |_| Set {
            blocks: std::array::from_fn(blocks),
            loose: LooseQueue { lists: [[0; _]; _], count: 0 },
            look: Look(0),
        };
        Self { sets: (0..QUEUES).map(set).collect(), used: 0 }
    }
}

impl Queues {
    #[inline(always)]
    fn open<S: Simd>(&mut self, target: &mut Target<S>, look: Look) -> &mut Set {
        let number = (look.0 ^ look.0 >> 3) as usize % QUEUES;
        let set = &mut self.sets[number];
        if set.look != look {
            set.flush(target);
            set.look = look;
        }
        self.used |= 1 << number;
        set
    }

    /// Queues fragments that all lie in one triangle.
    #[inline(always)]
    pub fn push_one<S: Simd>(&mut self, target: &mut Target<S>, id: i32, fragments: InBlock<S>) {
        let look = target.shader.pass.clusters.look(id);
        let queue = &mut self.open(target, look).blocks[Sharing::One as usize];
        queue.ids[queue.id_count % BATCH] = id;
        queue.push(target, look, Sharing::One, fragments, 1);
    }

    /// Queues fragments of any primitives.
    #[inline(always)]
    pub fn push_block<S: Simd>(&mut self, target: &mut Target<S>, ids: &[i32; LANES], fragments: InBlock<S>) {
        let all = ints(target.batch.simd, *ids);
        let mut waiting = Mask::from_bitmask(all.simd, fragments.lanes.into());
        while waiting.any_true() {
            let (look, alike) = target.shader.pass.clusters.alike(all, waiting);
            let lanes = bits(alike);
            waiting &= !alike;
            let set = self.open(target, look);
            let queue = &mut set.blocks[Sharing::Few as usize];
            let distinct = queue.list_distinct(all, ids, lanes);
            let sharing = if distinct.is_some() { Sharing::Few } else { Sharing::None };
            let queue = &mut set.blocks[sharing as usize];
            if distinct.is_none() {
                // Unused lanes repeat a real primitive, so that they read nothing out of range.
                let usable =
                    alike.select(all, I::splat(all.simd, ids[lanes.trailing_zeros() as usize % LANES]));
                usable.store_slice(&mut queue.ids[queue.id_count % BATCH..][..LANES]);
            }
            queue.push(target, look, sharing, InBlock { lanes, ..fragments }, distinct.unwrap_or(LANES));
        }
    }

    #[inline(always)]
    pub fn push_loose<S: Simd>(&mut self, target: &mut Target<S>, fragments: Loose<S>, mut lanes: Mask<S>) {
        while lanes.any_true() {
            let (look, alike) = target.shader.pass.clusters.alike(fragments.ids, lanes);
            lanes &= !alike;
            let queue = &mut self.open(target, look).loose;
            let fields = [fragments.ids, fragments.spots, fragments.sums, fragments.weights.bitcast()];
            each!(k < 4 => {
                fields[k].compress(alike).store_slice(&mut queue.lists[k][queue.count % BATCH..][..LANES])
            });
            queue.count += SetLanes::of(alike).total();
            if queue.count >= BATCH {
                queue.flush(target, look);
            }
        }
    }

    pub fn flush<S: Simd>(&mut self, target: &mut Target<S>) {
        for number in SetLanes::of_bits(std::mem::take(&mut self.used)) {
            self.sets[number].flush(target);
        }
    }
}

impl Set {
    #[inline(never)]
    fn flush<S: Simd>(&mut self, target: &mut Target<S>) {
        for (queue, sharing) in self.blocks.iter_mut().zip([Sharing::One, Sharing::Few, Sharing::None]) {
            if queue.packet_count > 0 {
                queue.flush(target, self.look, sharing);
            }
        }
        if self.loose.count > 0 {
            self.loose.flush(target, self.look);
        }
    }
}

/// The first `count` ids as whole vectors, the last of which is filled with a real id.
#[inline(always)]
fn whole_vectors(ids: &mut List, count: usize) -> &[[i32; LANES]] {
    if count < BATCH {
        let first = ids[0];
        ids[count..count + LANES].fill(first);
    }
    &ids.as_chunks().0[..count.div_ceil(LANES)]
}

impl BlockQueue {
    /// Appends the distinct ids of these lanes, sets the next packet's slots and returns how many
    /// there are, unless they are too many to pick among.
    #[inline(always)]
    fn list_distinct<S: Simd>(&mut self, all: I<S>, ids: &[i32; LANES], mut lanes: u32) -> Option<usize> {
        // Where nearly every lane differs from its neighbour, the search would be wasted.
        const MOST_CHANGES: u32 = 12;
        if (lanes & !bits(all.simd_eq(all.slide::<1>(all)))).count_ones() > MOST_CHANGES {
            return None;
        }
        let mut slots = I::splat(all.simd, 0);
        for (slot, place) in self.ids[self.id_count % BATCH..][..TABLE].iter_mut().enumerate() {
            *place = ids[lanes.trailing_zeros() as usize % LANES];
            let same = all.simd_eq(*place);
            (slots, lanes) = (same.select(I::splat(all.simd, slot as i32), slots), lanes & !bits(same));
            if lanes == 0 {
                self.slots[self.packet_count % PACKETS] = *slots;
                return Some(slot + 1);
            }
        }
        None
    }

    /// Its `id_count` ids are already in place.
    #[inline(always)]
    fn push<S: Simd>(
        &mut self,
        target: &mut Target<S>,
        look: Look,
        sharing: Sharing,
        fragments: InBlock<S>,
        id_count: usize,
    ) {
        let mut packet = Queued {
            block: fragments.block as u8,
            lanes: fragments.lanes as u16,
            first: self.id_count as u16,
            ..Queued::default()
        };
        if let Some((weights, off_center)) = fragments.partial {
            (packet.is_partial, packet.off_center) = (true, off_center as u16);
            self.weights[self.packet_count % PACKETS] = *weights;
        }
        self.packets[self.packet_count % PACKETS] = packet;
        (self.packet_count, self.id_count) = (self.packet_count + 1, self.id_count + id_count);
        if self.packet_count == PACKETS {
            self.flush(target, look, sharing);
        }
    }

    #[inline(never)]
    fn flush<S: Simd>(&mut self, target: &mut Target<S>, look: Look, sharing: Sharing) {
        let (simd, count) = (target.batch.simd, std::mem::take(&mut self.packet_count));
        let (corner, first_sample) =
            ([target.tile.left, target.tile.top].map(f32::from), target.shader.pass.pattern.in_pixels(0));
        kernel!(simd, {
            let surfaces = target.batch.begin(
                count,
                sharing,
                whole_vectors(&mut self.ids, std::mem::take(&mut self.id_count)),
            );
            for ((surface, packet), slots) in surfaces.iter_mut().zip(&self.packets).zip(&self.slots) {
                let (pixels, off_center) = (
                    pixels_of(simd, packet.block.into()),
                    Mask::from_bitmask(simd, packet.off_center.into()),
                );
                [surface.x, surface.y] = each!(k < 2 => {
                    float(pixels[k]) + off_center.select(splat(simd, corner[k] + first_sample[k]), splat(simd, corner[k] + 0.5))
                });
                surface.first = packet.first.into();
                if sharing == Sharing::Few {
                    surface.slots = ints(simd, *slots);
                }
            }
        });
        target.shader.shade(target.batch, look);
        kernel!(simd, {
            for ((surface, packet), weights) in
                target.batch.surfaces().iter().zip(&self.packets).zip(&self.weights)
            {
                let (block, lanes) =
                    (usize::from(packet.block), Mask::from_bitmask(simd, packet.lanes.into()));
                if packet.is_partial {
                    let weights = lanes.select(floats(simd, *weights), splat(simd, 0.0));
                    let sums: &mut [[f32; LANES]] =
                        target.sums[block * LANES..][..LANES].as_flattened_mut().as_chunks_mut().0;
                    let colors = transpose((surface.color * weights).extend(weights));
                    each!(k < 4 => sums[k] = *(floats(simd, sums[k]) + colors[k]));
                } else {
                    let pixels = &mut target.pixels[block];
                    *pixels = *lanes.select(encode(surface.color, I::splat(simd, 255)), ints(simd, *pixels));
                }
            }
        });
    }
}

impl LooseQueue {
    /// Shades up to a batch, and keeps what is left over.
    #[inline(never)]
    fn flush<S: Simd>(&mut self, target: &mut Target<S>, look: Look) {
        let (simd, count, [ids, spots, sums, weights]) =
            (target.batch.simd, self.count.min(BATCH), &mut self.lists);
        let corner = [target.tile.left, target.tile.top].map(f32::from);
        kernel!(simd, {
            let surfaces =
                target.batch.begin(count.div_ceil(LANES), Sharing::None, whole_vectors(ids, count));
            for (k, (surface, &spots)) in surfaces.iter_mut().zip(whole_vectors(spots, count)).enumerate() {
                let spots = ints(simd, spots);
                [surface.x, surface.y] = each!(axis < 2 => {
                    madd(float([spots & 0xffff, spots >> 16][axis]), 1.0 / 256.0, corner[axis])
                });
                surface.first = k * LANES;
            }
        });
        target.shader.shade(target.batch, look);
        let is_blended = target.shader.pass.mesh.materials[look.material()].alpha == Alpha::Blend;
        kernel!(simd, {
            let (totals, packets) =
                (target.sums.as_mut_slice(), sums[..count].chunks(LANES).zip(weights.as_chunks().0));
            for (surface, (sums, &weights)) in target.batch.surfaces().iter().zip(packets) {
                let weights: F<S> = ints(simd, weights).bitcast();
                let colors = transpose((surface.color * weights).extend(if is_blended {
                    surface.alpha * weights
                } else {
                    weights
                }));
                let colors = each!(k < 4 => *colors[k]);
                for (lane, &sum) in sums.iter().enumerate() {
                    let (total, color) =
                        (&mut totals[sum as usize], colors[lane % 4].as_chunks().0[lane / 4 % 4]);
                    *total = *(f32x4::load_array(simd, *total) + f32x4::load_array(simd, color));
                }
            }
        });
        self.count -= count;
        self.lists.iter_mut().for_each(|list| list.copy_within(BATCH.., 0));
    }
}
