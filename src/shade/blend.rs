//! Transparency, sorted at every sample, so it is right in any order and where surfaces cross.
//!
//! Each blended sample in front of the opaque ones is recorded as a hit. Each fragment is shaded
//! once, the hits are composited front to back, and what light is left weighs the opaque fragments.

use super::queue::{Loose, Queues, Target, sum_of};
use super::tile::BlockSet;
use crate::pipeline::{BLOCK, BLOCKS_ACROSS, Bins, Filter, Rasterizer, Rect, Span, TILE, pixel_of};
use crate::scene::Coverage;
use crate::simd::*;

const PIXELS: usize = TILE * TILE;

/// Past this many hits a tile is done a row of blocks at a time, which keeps deep stacks within memory.
const MOST_HITS: usize = 1 << 20;

#[derive(Clone, Copy, Default)]
struct Hit {
    /// Its block's number times 16, plus its lane.
    pixel: u16,
    sample: u8,
    nearness: i32,
    id: i32,
    /// Where its fragment's colour is among the sums.
    sum: u32,
}

#[derive(Default)]
pub(super) struct Layers {
    hits: Vec<Hit>,
    by_pixel: Vec<Hit>,
    /// Each with its id and its spot.
    fragments: Vec<[i32; 2]>,
    /// Where each pixel's hits end in `by_pixel`.
    ends: Vec<u32>,
    /// For each sample of each pixel, the share of light that passes all the layers.
    transmitted: Vec<f32>,
    /// Those that have a hit.
    pub blocks: BlockSet,
}

/// Records samples instead of drawing them.
struct Recorder<'a> {
    hits: &'a mut Vec<Hit>,
    tile: Rect,
    limit: usize,
}

impl<S: Simd> Filter<S> for Recorder<'_> {
    fn filter(&mut self, span: Span, nearness: I<S>, passed: Mask<S>) -> Mask<S> {
        let simd = nearness.simd;
        kernel!(simd, {
            let lanes = SetLanes::of(passed & self.tile.holds(simd, span.block));
            for lane in lanes.take(if self.hits.len() <= self.limit { LANES } else { 0 }) {
                let pixel = (span.block * LANES + lane) as u16;
                self.hits.push(Hit {
                    pixel,
                    sample: span.sample as u8,
                    nearness: nearness[lane],
                    id: span.id,
                    sum: 0,
                });
            }
            Mask::splat(simd, false)
        })
    }
}

impl Layers {
    #[inline(always)]
    pub fn transmitted<S: Simd>(&self, simd: S, sample: usize, block: usize) -> F<S> {
        F::from_slice(simd, &self.transmitted[sample * PIXELS + block * LANES..][..LANES])
    }

    /// Adds the tile's blended surfaces to its pixels' sums.
    pub fn composite<S: Simd>(
        &mut self,
        rasterizer: &mut Rasterizer,
        bins: &Bins,
        queues: &mut Queues,
        target: &mut Target<S>,
    ) -> &Self {
        let (simd, pass, tile) = (target.batch.simd, target.shader.pass, target.tile);
        self.transmitted.clear();
        self.transmitted.resize(pass.pattern.count() * PIXELS, 1.0);
        self.blocks = BlockSet::default();
        let strip =
            |top: u16| (Rect { top, bottom: tile.bottom.min(top + BLOCK as u16 - 1), ..tile }, usize::MAX);
        for (rect, limit) in
            [(tile, MOST_HITS)].into_iter().chain((tile.top..=tile.bottom).step_by(BLOCK).map(strip))
        {
            self.hits.clear();
            rasterizer.draw(
                simd,
                pass,
                bins,
                rect,
                Coverage::Blended,
                &mut Recorder { hits: &mut self.hits, tile, limit },
            );
            if self.hits.len() <= limit {
                self.sort_by_pixel();
                kernel!(simd, self.shade(queues, target));
                self.stack(target.sums, pass.pattern.count());
                if limit == MOST_HITS {
                    break;
                }
            }
        }
        self
    }

    fn sort_by_pixel(&mut self) {
        self.ends.clear();
        self.ends.resize(PIXELS, 0);
        for hit in &self.hits {
            self.ends[usize::from(hit.pixel)] += 1;
        }
        let mut start = 0;
        for place in &mut self.ends {
            start += std::mem::replace(place, start);
        }
        self.by_pixel.resize(self.hits.len(), Hit::default());
        for hit in &self.hits {
            let place = &mut self.ends[usize::from(hit.pixel)];
            self.by_pixel[*place as usize] = *hit;
            *place += 1;
        }
    }

    /// Shades each fragment into a sum of its own.
    #[inline(always)]
    fn shade<S: Simd>(&mut self, queues: &mut Queues, target: &mut Target<S>) {
        let (simd, pattern) = (target.batch.simd, target.shader.pass.pattern);
        let fragments = &mut self.fragments;
        fragments.clear();
        for hits in self.by_pixel.chunk_by_mut(|a, b| a.pixel == b.pixel) {
            hits.sort_unstable_by_key(|hit| (hit.id, hit.sample));
            for hits in hits.chunk_by_mut(|a, b| a.id == b.id) {
                let Hit { pixel, sample, id, .. } = hits[0];
                let [across, down] = if hits.len() == pattern.count() {
                    [128; 2]
                } else {
                    pattern.offsets[usize::from(sample)]
                };
                let [x, y] = pixel_of(usize::from(pixel) / LANES, usize::from(pixel) % LANES);
                hits.iter_mut().for_each(|hit| hit.sum = (PIXELS + fragments.len()) as u32);
                fragments.push([id, ((y << 16 | x) << 8) as i32 + (down << 16 | across)]);
            }
        }
        target.sums.resize(PIXELS + fragments.len(), [0.0; 4]);
        for (first, some) in (PIXELS as i32..).step_by(LANES).zip(fragments.chunks(LANES)) {
            let [ids, spots] =
                each!(k < 2 => ints(simd, each!(lane < 16 => some[lane.min(some.len() - 1)][k])));
            let loose = Loose { ids, spots, sums: ramp(simd) + first, weights: splat(simd, 1.0) };
            queues.push_loose(target, loose, ramp(simd).simd_lt(some.len() as i32));
        }
        queues.flush(target);
    }

    fn stack(&mut self, sums: &mut Vec<[f32; 4]>, samples: usize) {
        let share = 1.0 / samples as f32;
        for hits in self.by_pixel.chunk_by_mut(|a, b| a.pixel == b.pixel) {
            hits.sort_unstable_by_key(|hit| (std::cmp::Reverse(hit.nearness), hit.id, hit.sample));
            let pixel = usize::from(hits[0].pixel);
            let (block, lane) = (pixel / LANES, pixel % LANES);
            self.blocks[block / BLOCKS_ACROSS] |= 1 << (block % BLOCKS_ACROSS);
            for hit in hits {
                let (color, light) =
                    (sums[hit.sum as usize], &mut self.transmitted[usize::from(hit.sample) * PIXELS + pixel]);
                for (total, channel) in sums[sum_of(block, lane)].iter_mut().zip(color) {
                    *total += channel * (*light * share);
                }
                *light *= 1.0 - color[3];
            }
        }
        sums.truncate(PIXELS);
    }
}
