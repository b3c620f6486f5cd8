//! Transparency, sorted at every sample, so it is right in any order and where surfaces cross.
//!
//! The blended samples in front of the opaque ones are recorded as hits. Each fragment is shaded
//! once, the hits are composited front to back, and what light is left weighs the opaque fragments.

use super::block_queue::{BlockFragments, Partial};
use super::color_buffer::{BlockSet, PIXELS, sums_from};
use super::depth_stack::DepthStack;
use super::hits::Hits;
use super::queues::Queues;
use super::scatter_queue::ScatteredFragments;
use super::target::Target;
use crate::pipeline::{BLOCK, BLOCKS, BLOCKS_ACROSS, IdMap, Pattern, Rect, Round, SampleTest, Spot};
use crate::simd::*;

/// Past this many hits a tile is done a row of blocks at a time, which keeps deep stacks within memory.
const MOST_HITS: usize = 1 << 17;

/// The first sum after the pixels' stays zero. Those of the fragments follow it.
const CLEAR: usize = PIXELS;

/// Fewer fragments of a primitive in a block are packed with others, so that no lane is wasted.
const LEAST_KEPT_IN_BLOCK: usize = 6;

/// For each sample of a tile, the share of light that passes all its blended surfaces.
#[derive(Default)]
pub(super) struct Transmittance {
    shares: Vec<Lanes<f32>>,
    /// Those that have a blended surface. The shares of the others mean nothing.
    pub blocks: BlockSet,
}

impl Transmittance {
    #[inline(always)]
    pub fn at<S: Simd>(&self, simd: S, sample: usize, block: usize) -> Floats<S> {
        self.shares[sample * BLOCKS + block].load(simd)
    }
}

/// A hit, in the order of blocks and then of primitives.
#[derive(Clone, Copy)]
struct Listed {
    block: u8,
    id: i32,
    hit: u32,
    /// Which of the layers it is in.
    layer: u32,
}

/// A task's scratch memory for blending.
#[derive(Default)]
pub(super) struct Blender {
    hits: Hits,
    listed: Vec<Listed>,
    /// For each primitive in each block, where its fragments' colours are among the sums.
    layers: Vec<Lanes<i32>>,
    stack: DepthStack,
    transmittance: Transmittance,
}

/// Rasterizes one round's blended surfaces in a part of the tile, through a test.
pub(super) type DrawBlended<'a, S> = &'a mut dyn FnMut(Rect, &Round, &mut dyn SampleTest<S>);

impl Blender {
    /// Adds the tile's blended surfaces to its pixels' sums.
    #[inline(never)]
    pub fn composite<S: Simd>(
        &mut self,
        draw: DrawBlended<S>,
        queues: &mut Queues,
        target: &mut Target<S>,
    ) -> &Transmittance {
        let tile = target.tile;
        self.transmittance.shares.resize(target.shader.pass.pattern.count() * BLOCKS, Lanes::default());
        self.transmittance.blocks = BlockSet::default();

        if !self.composite_part(draw, tile, MOST_HITS, queues, target) {
            for top in (tile.top..=tile.bottom).step_by(BLOCK) {
                let strip = Rect { top, bottom: tile.bottom.min(top + BLOCK as u16 - 1), ..tile };
                self.composite_part(draw, strip, usize::MAX, queues, target);
            }
        }
        &self.transmittance
    }

    /// It does nothing, and says so, if the part has more hits than the limit.
    #[inline(never)]
    fn composite_part<S: Simd>(
        &mut self,
        draw: DrawBlended<S>,
        part: Rect,
        limit: usize,
        queues: &mut Queues,
        target: &mut Target<S>,
    ) -> bool {
        self.hits.restart(target.tile, limit);
        let draws = target.shader.pass.draws;
        let mut survivors = IdMap::default();
        for round in &draws.rounds {
            draw(part, round, &mut self.hits);
            if self.hits.is_past_limit() {
                return false;
            }
            if draws.ids().is_none() {
                survivors.retire(&round.ids, &mut self.hits.list.iter_mut().map(|hit| &mut hit.id));
            }
        }
        let ids = draws.ids().unwrap_or(&survivors);
        let target =
            &mut Target { ids, scratch: target.scratch, colors: target.colors, maps: None, ..*target };

        self.list_hits();
        self.shade_layers(queues, target);
        self.stack_layers(target);
        target.colors.sums.truncate(PIXELS);
        true
    }

    fn list_hits(&mut self) {
        let Self { hits, listed, .. } = self;
        listed.clear();
        for block in 0..BLOCKS {
            let start = listed.len();
            listed.extend(hits.of_block(block).map(|hit| Listed {
                block: block as u8,
                id: hits.list[hit as usize].id,
                hit,
                layer: 0,
            }));
            listed[start..].sort_unstable_by_key(|listed| listed.id);
        }
    }

    /// Shades each fragment into a sum of its own. In each pixel, an earlier primitive gets an earlier sum.
    fn shade_layers<S: Simd>(&mut self, queues: &mut Queues, target: &mut Target<S>) {
        let Self { hits, listed, layers, .. } = self;
        let (simd, pattern) = (target.simd, target.shader.pass.pattern);
        layers.clear();
        target.colors.make_sums(1);
        kernel!(simd, {
            for layer in listed.chunk_by_mut(|a, b| (a.block, a.id) == (b.block, b.id)) {
                let mut covered = [LaneSet::NONE; Pattern::MOST_SAMPLES];
                for listed in layer.iter_mut() {
                    let hit = &hits.list[listed.hit as usize];
                    let lanes = &mut covered[usize::from(hit.sample) % Pattern::MOST_SAMPLES];
                    *lanes = lanes.union(hit.lanes);
                    listed.layer = layers.len() as u32;
                }
                let Listed { block, id, .. } = layer[0];
                layers
                    .push(queue_layer(id, block.into(), &covered[..pattern.count()], queues, target).store());
            }
        });
        queues.flush(target);
    }

    /// Adds each pixel's hits to its sum, front to back.
    fn stack_layers<S: Simd>(&mut self, target: &mut Target<S>) {
        let Self { hits, listed, layers, stack, transmittance } = self;
        let (simd, samples) = (target.simd, target.shader.pass.pattern.count());
        let share = 1.0 / samples as f32;
        kernel!(simd, {
            for listed in listed.chunk_by(|a, b| a.block == b.block) {
                let block = usize::from(listed[0].block);
                let mut total = [Floats::splat(simd, 0.0); 4];
                for sample in 0..samples {
                    stack.clear();
                    for listed in listed {
                        let hit = &hits.list[listed.hit as usize];
                        if usize::from(hit.sample) == sample {
                            let sums = layers[listed.layer as usize].load(simd);
                            stack.push(Ints::new(simd, hit.nearness), sums, hit.lanes, CLEAR as i32);
                        }
                    }
                    stack.sort(simd);

                    let mut light = Floats::splat(simd, 1.0);
                    for level in &stack.levels {
                        let color = gather_values(&target.colors.sums, level.sums.load(simd));
                        total = each!(k < 4 => total[k] + color[k] * light);
                        light *= 1.0 - color[3];
                    }
                    transmittance.shares[sample * BLOCKS + block] = light.store();
                }
                target.colors.add(block * LANES, each!(k < 4 => total[k] * share));
                transmittance.blocks[block / BLOCKS_ACROSS].insert(block % BLOCKS_ACROSS);
            }
        });
    }
}

/// Queues a primitive's fragments in a block, given the pixels that it covers at each sample, and returns
/// their sums. One that does not fill its pixel is shaded at its first sample, which is sure to lie inside it.
#[inline(always)]
fn queue_layer<S: Simd>(
    id: i32,
    block: usize,
    covered: &[LaneSet],
    queues: &mut Queues,
    target: &mut Target<S>,
) -> Ints<S> {
    let simd = target.simd;
    let filled = covered.iter().fold(LaneSet::ALL, |all, &lanes| all.within(lanes));
    let mut waiting = covered.iter().fold(LaneSet::NONE, |any, &lanes| any.union(lanes));
    let weights = Floats::splat(simd, 1.0);

    let mut sums = Ints::splat(simd, CLEAR as i32);
    if covered[0].len() >= LEAST_KEPT_IN_BLOCK {
        let first_sum = target.colors.make_sums(LANES);
        let partial = Partial { first_sum, weights, off_center: LaneSet::ALL.without(filled) };
        queues.push_one(target, id, BlockFragments { block, lanes: covered[0], partial: Some(partial) });
        sums = sums_from(simd, first_sum);
        waiting = waiting.without(covered[0]);
    }

    if !waiting.is_empty() {
        let mut offsets = Ints::splat(simd, Spot::CENTER);
        for (&lanes, &offset) in covered.iter().zip(target.shader.pass.pattern.offsets).rev() {
            offsets = Mask::of(simd, lanes.without(filled)).select(Ints::splat(simd, offset), offsets);
        }
        let packed = ranks(simd, waiting) + target.colors.make_sums(waiting.len()) as i32;
        sums = Mask::of(simd, waiting).select(packed, sums);
        let spots = Ints::corners_of(simd, block) + offsets;
        queues.push_scattered(
            target,
            &ScatteredFragments { ids: Ints::splat(simd, id), spots, sums, weights },
            waiting,
        );
    }
    sums
}

/// For each lane, how many of these lanes come before it.
#[inline(always)]
fn ranks<S: Simd>(simd: S, lanes: LaneSet) -> Ints<S> {
    let mut bits = Ints::new(simd, const { each!(lane < 16 => (1 << lane) - 1) }) & lanes.0 as i32;
    each!(step < 4 => {
        let low_halves = [0x5555, 0x3333, 0x0f0f, 0x00ff][step];
        bits = (bits & low_halves) + ((bits >> (1 << step)) & low_halves);
    });
    bits
}
