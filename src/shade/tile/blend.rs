//! Transparency, sorted at every sample, so it is right in any order and where surfaces cross.
//!
//! Each blended sample in front of the opaque ones is recorded as a hit. Each fragment is shaded
//! once, the hits are composited front to back, and what light is left weighs the opaque fragments.

use std::cmp::Reverse;

use super::color_buffer::{BlockSet, PIXELS, sum_of};
use super::queues::Queues;
use super::scatter_queue::ScatteredFragments;
use super::target::Target;
use crate::pipeline::{
    BLOCK, BLOCKS_ACROSS, IdMap, Nearness, Pattern, Rect, Round, SampleGroup, SampleTest, Spot, pixel_of,
};
use crate::simd::*;

/// Past this many hits a tile is done a row of blocks at a time, which keeps deep stacks within memory.
const MOST_HITS: usize = 1 << 20;

#[derive(Clone, Copy, Default)]
struct Hit {
    /// Its block's number times 16, plus its lane.
    pixel: u16,
    sample: u8,
    nearness: Nearness,
    id: i32,
    /// Where its fragment's colour is among the sums.
    sum: u32,
}

/// For each sample of a tile, the share of light that passes all its blended surfaces.
#[derive(Default)]
pub(super) struct Transmittance {
    shares: Vec<f32>,
    /// Those that have a blended surface.
    pub blocks: BlockSet,
}

impl Transmittance {
    #[inline(always)]
    pub fn at<S: Simd>(&self, simd: S, sample: usize, block: usize) -> Floats<S> {
        Floats::read(simd, &self.shares[sample * PIXELS + block * LANES..])
    }
}

/// A task's scratch memory for blending.
#[derive(Default)]
pub(super) struct Blender {
    hits: Vec<Hit>,
    by_pixel: Vec<Hit>,
    /// For each pixel, where its next hit goes in `by_pixel`.
    places: Vec<u32>,
    fragment_ids: Vec<i32>,
    fragment_spots: Vec<Spot>,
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
        self.transmittance.shares.clear();
        self.transmittance.shares.resize(target.shader.pass.pattern.count() * PIXELS, 1.0);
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
        let Self { hits, by_pixel, places, fragment_ids, fragment_spots, transmittance } = self;
        let pattern = target.shader.pass.pattern;
        hits.clear();
        let draws = target.shader.pass.draws;
        let mut survivors = IdMap::default();
        for round in &draws.rounds {
            draw(part, round, &mut Recorder { hits, tile: target.tile, limit });
            if hits.len() > limit {
                return false;
            }
            if draws.ids().is_none() {
                survivors.retire(&round.ids, &mut hits.iter_mut().map(|hit| &mut hit.id));
            }
        }
        let ids = draws.ids().unwrap_or(&survivors);
        let target =
            &mut Target { ids, scratch: target.scratch, colors: target.colors, maps: None, ..*target };

        sort_by_pixel(hits, places, by_pixel);
        list_fragments(by_pixel, pattern, fragment_ids, fragment_spots);
        target.colors.sums.resize(PIXELS + fragment_ids.len(), [0.0; 4]);
        shade_fragments(fragment_ids, fragment_spots, queues, target);
        stack(by_pixel, pattern, &mut target.colors.sums, transmittance);
        target.colors.sums.truncate(PIXELS);
        true
    }
}

/// Records samples instead of drawing them, until they are past a limit.
struct Recorder<'a> {
    hits: &'a mut Vec<Hit>,
    tile: Rect,
    limit: usize,
}

impl<S: Simd> SampleTest<S> for Recorder<'_> {
    fn test(&mut self, group: SampleGroup, nearness: Ints<S, Nearness>, passed: Mask<S>) -> Mask<S> {
        let simd = passed.simd();
        kernel!(simd, {
            if self.hits.len() <= self.limit {
                let nearness = nearness.store();
                for lane in (passed & self.tile.holds(simd, group.block)).lanes() {
                    let pixel = (group.block * LANES + lane) as u16;
                    let sample = group.sample as u8;
                    self.hits.push(Hit { pixel, sample, nearness: nearness[lane], id: group.id, sum: 0 });
                }
            }
            Mask::splat(simd, false)
        })
    }
}

/// A counting sort.
fn sort_by_pixel(hits: &[Hit], places: &mut Vec<u32>, sorted: &mut Vec<Hit>) {
    places.clear();
    places.resize(PIXELS, 0);
    for hit in hits {
        places[usize::from(hit.pixel)] += 1;
    }
    let mut start = 0;
    for place in places.iter_mut() {
        start += std::mem::replace(place, start);
    }
    sorted.resize(hits.len(), Hit::default());
    for hit in hits {
        let place = &mut places[usize::from(hit.pixel)];
        sorted[*place as usize] = *hit;
        *place += 1;
    }
}

/// Makes a fragment of each primitive's hits in each pixel, and tells the hits where its sum will be.
fn list_fragments(by_pixel: &mut [Hit], pattern: Pattern, ids: &mut Vec<i32>, spots: &mut Vec<Spot>) {
    ids.clear();
    spots.clear();
    for hits in by_pixel.chunk_by_mut(|a, b| a.pixel == b.pixel) {
        hits.sort_unstable_by_key(|hit| (hit.id, hit.sample));
        for hits in hits.chunk_by_mut(|a, b| a.id == b.id) {
            let Hit { pixel, sample, id, .. } = hits[0];
            let fills_pixel = hits.len() == pattern.count();
            let offset = if fills_pixel { Spot::CENTER } else { pattern.offsets[usize::from(sample)] };
            hits.iter_mut().for_each(|hit| hit.sum = (PIXELS + ids.len()) as u32);
            ids.push(id);
            spots.push(offset.in_pixel(pixel_of(usize::from(pixel) / LANES, usize::from(pixel) % LANES)));
        }
    }
}

/// Shades each fragment into a sum of its own, after those of the pixels.
fn shade_fragments<S: Simd>(ids: &[i32], spots: &[Spot], queues: &mut Queues, target: &mut Target<S>) {
    let simd = target.simd;
    kernel!(simd, {
        for first in (0..ids.len()).step_by(LANES) {
            let fragments = ScatteredFragments {
                ids: Ints::new(simd, sixteen(&ids[first..])),
                spots: Ints::new(simd, sixteen(&spots[first..])),
                sums: Ints::ramp(simd) + (PIXELS + first) as i32,
                weights: Floats::splat(simd, 1.0),
            };
            let lanes = Ints::ramp(simd).simd_lt((ids.len() - first) as i32).lanes();
            queues.push_scattered(target, &fragments, lanes);
        }
    });
    queues.flush(target);
}

/// Adds each pixel's hits to its sum, front to back.
fn stack(by_pixel: &mut [Hit], pattern: Pattern, sums: &mut [[f32; 4]], transmittance: &mut Transmittance) {
    let share = 1.0 / pattern.count() as f32;
    for hits in by_pixel.chunk_by_mut(|a, b| a.pixel == b.pixel) {
        hits.sort_unstable_by_key(|hit| (Reverse(hit.nearness), hit.id, hit.sample));
        let pixel = usize::from(hits[0].pixel);
        let (block, lane) = (pixel / LANES, pixel % LANES);
        transmittance.blocks[block / BLOCKS_ACROSS].insert(block % BLOCKS_ACROSS);
        for hit in hits {
            let color = sums[hit.sum as usize];
            let light = &mut transmittance.shares[usize::from(hit.sample) * PIXELS + pixel];
            for (total, channel) in sums[sum_of(block, lane)].iter_mut().zip(color) {
                *total += channel * (*light * share);
            }
            *light *= 1.0 - color[3];
        }
    }
}
