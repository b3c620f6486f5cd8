//! A queue of fragments from anywhere in a tile, packed so that no lane is wasted.

use super::target::{BATCH, List, Target, whole_vectors};
use crate::pipeline::{BatchKey, Spot};
use crate::shade::stages::shade;
use crate::shade::surface::{Batch, Color, Fragments, PerPacket, Primitives, Sharing};
use crate::simd::*;

#[derive(Clone, Copy)]
pub(super) struct ScatteredFragments<S: Simd> {
    pub ids: Ints<S>,
    pub spots: Ints<S, Spot>,
    /// Which of the colour buffer's sums each is added to, and with what weight.
    pub sums: Ints<S>,
    pub weights: Floats<S>,
}

#[repr(align(64))]
pub(super) struct ScatterQueue {
    ids: List<i32>,
    spots: List<Spot>,
    sums: List<i32>,
    /// As the bits of floats.
    weights: List<i32>,
    count: usize,
}

impl Default for ScatterQueue {
    fn default() -> Self {
        Self { ids: [0; _], spots: [Spot::CENTER; _], sums: [0; _], weights: [0; _], count: 0 }
    }
}

impl ScatterQueue {
    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.count >= BATCH
    }

    #[inline(always)]
    pub fn push<S: Simd>(&mut self, fragments: &ScatteredFragments<S>, lanes: LaneSet) {
        let chosen = Mask::of(fragments.ids.simd(), lanes);
        let end = self.count % BATCH;
        fragments.ids.write_chosen(chosen, &mut self.ids[end..]);
        fragments.spots.write_chosen(chosen, &mut self.spots[end..]);
        fragments.sums.write_chosen(chosen, &mut self.sums[end..]);
        fragments.weights.to_bits().write_chosen(chosen, &mut self.weights[end..]);
        self.count += lanes.len();
    }

    /// Shades up to a batch, which has this material, and keeps what is left over.
    #[inline(never)]
    pub fn flush<S: Simd>(&mut self, target: &mut Target<S>, key: BatchKey) {
        let count = self.count.min(BATCH);
        if count == 0 {
            return;
        }
        let packets = &mut PerPacket::new();
        unpack(target.simd, whole_vectors(&mut self.spots, count), target.tile.tile_corner(), packets);

        let primitives = Primitives { map: target.ids, key, ids: whole_vectors(&mut self.ids, count) };
        let room = &mut PerPacket::new();
        let batch = Batch::new(target.simd, target.shader.pass, primitives, Sharing::None, packets, room);
        let colors = &mut PerPacket::new();
        shade(target.shader, &batch, target.scratch, colors);

        let is_blended = target.shader.uses_alpha_of(batch.material());
        self.put_away(target.simd, colors, count, is_blended, &mut target.colors.sums);

        self.count -= count;
        self.ids.copy_within(BATCH.., 0);
        self.spots.copy_within(BATCH.., 0);
        self.sums.copy_within(BATCH.., 0);
        self.weights.copy_within(BATCH.., 0);
    }

    /// Adds the first `count` fragments' colours to their sums.
    fn put_away<S: Simd>(
        &self,
        simd: S,
        colors: &[Color<S>],
        count: usize,
        is_blended: bool,
        sums: &mut [[f32; 4]],
    ) {
        kernel!(simd, {
            let packets = self.sums[..count].chunks(LANES).zip(self.weights.as_chunks().0);
            for (color, (places, &weights)) in colors.iter().zip(packets) {
                let weights = Floats::from_bits(Ints::new(simd, weights));
                let coverage = if is_blended { color.alpha * weights } else { weights };
                let terms = transpose((color.rgb * weights).extend(coverage));
                let terms = each!(k < 4 => terms[k].to_array());
                for (lane, &place) in places.iter().enumerate() {
                    add_quad(simd, &mut sums[place as usize], &terms[lane % 4].as_chunks().0[lane / 4 % 4]);
                }
            }
        });
    }
}

fn unpack<S: Simd>(
    simd: S,
    spots: &[[Spot; LANES]],
    corner: [i32; 2],
    packets: &mut PerPacket<Fragments<S>>,
) {
    kernel!(simd, {
        for (packet, &spots) in spots.iter().enumerate() {
            let [x, y] = Ints::new(simd, spots).in_picture(corner);
            packets.push(Fragments { x, y, first: packet * LANES, slots: Ints::splat(simd, 0) });
        }
    });
}
