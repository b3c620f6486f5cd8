//! Painting one tile: samples to fragments, and their sums to pixels.

use super::Shader;
use super::background::Backdrop;
use super::batch::KeptBatch;
use super::blend::Layers;
use super::cutout::AlphaTest;
use super::queue::{InBlock, Loose, Queues, Target, sum_of};
use crate::pipeline::{
    BLOCKS, BLOCKS_ACROSS, Bins, NOTHING, Pass, Plane, Rasterizer, Rect, TILE, TileRows, copy_to_rows,
    pixels_of,
};
use crate::scene::Coverage;
use crate::simd::*;

#[repr(align(64))]
struct Pixels([[i32; LANES]; BLOCKS]);

/// A task's scratch memory for a tile.
pub(crate) struct Painter {
    rasterizer: Rasterizer,
    batch: KeptBatch,
    queues: Queues,
    layers: Layers,
    pixels: Pixels,
    /// One for each pixel, followed by one for each blended fragment. Zero between tiles, so that
    /// most never have to be touched.
    sums: Vec<[f32; 4]>,
}

impl Default for Painter {
    fn default() -> Self {
        let (rasterizer, batch, queues, layers) = Default::default();
        Self {
            rasterizer,
            batch,
            queues,
            layers,
            pixels: Pixels([[0; _]; _]),
            sums: vec![[0.0; 4]; TILE * TILE],
        }
    }
}

/// For each row of blocks, a bit for each block.
pub(super) type BlockSet = [u32; BLOCKS_ACROSS];

const ALL_LANES: u32 = (1 << LANES) - 1;

impl Painter {
    #[inline(always)]
    pub fn paint<S: Simd>(
        &mut self,
        simd: S,
        shader: &Shader,
        bins: &Bins,
        tile: Rect,
        rows: TileRows<[u8; 4]>,
    ) {
        let pass = shader.pass;
        if !self.rasterizer.begin(bins, tile) && !shader.settings.ground {
            return Backdrop::fill(shader, tile, rows);
        }
        // Fetched meanwhile, the picture's memory is ready when the pixels are.
        for row in &rows {
            each!(line < 4 => prefetch(simd, row, line * LANES));
        }
        self.rasterize(simd, pass, bins, tile, None);

        let Self { rasterizer, batch, queues, layers, pixels, sums } = self;
        let target = &mut Target { shader, batch: batch.get(simd), tile, pixels: &mut pixels.0, sums };
        let layers =
            rasterizer.has(Coverage::Blended).then(|| layers.composite(rasterizer, bins, queues, target));
        let backdrop = Backdrop::new(shader, tile);
        let summed =
            kernel!(simd, queue_fragments(&rasterizer.visibility.planes, layers, &backdrop, queues, target));
        queues.flush(target);
        kernel!(simd, {
            for (row, &columns) in summed.iter().enumerate() {
                for block in SetLanes::of_bits(columns).map(|column| row * BLOCKS_ACROSS + column) {
                    let sums = &mut target.sums[block * LANES..][..LANES];
                    target.pixels[block] = *backdrop.resolve(simd, block, sums);
                    sums.fill([0.0; 4]);
                }
            }
            copy_to_rows(simd, target.pixels, rows);
        });
    }

    /// Draws a tile without colours, and returns its first samples unless it is empty. Blended
    /// surfaces count as solid where their alpha is at least `least_alpha`.
    #[inline(always)]
    pub fn trace<S: Simd>(
        &mut self,
        simd: S,
        pass: &Pass,
        bins: &Bins,
        tile: Rect,
        least_alpha: f32,
    ) -> Option<&Plane> {
        if !self.rasterizer.begin(bins, tile) {
            return None;
        }
        self.rasterize(simd, pass, bins, tile, Some(least_alpha));
        self.rasterizer.visibility.planes.first()
    }

    #[inline(never)]
    fn rasterize<S: Simd>(
        &mut self,
        simd: S,
        pass: &Pass,
        bins: &Bins,
        tile: Rect,
        least_blended: Option<f32>,
    ) {
        self.rasterizer.draw_solid(simd, pass, bins, tile);
        for coverage in [Coverage::Cutout].into_iter().chain(least_blended.map(|_| Coverage::Blended)) {
            if self.rasterizer.has(coverage) {
                let mut pen = AlphaTest::new(pass, self.batch.get(simd), tile, least_blended.unwrap_or(0.0));
                self.rasterizer.draw(simd, pass, bins, tile, coverage, &mut pen);
            }
        }
    }
}

/// Queues the opaque fragments, and returns the blocks whose pixels come from their sums.
#[inline(always)]
fn queue_fragments<S: Simd>(
    planes: &[Plane],
    layers: Option<&Layers>,
    backdrop: &Backdrop,
    queues: &mut Queues,
    target: &mut Target<S>,
) -> BlockSet {
    let (simd, tile, has_ground) = (target.batch.simd, target.tile, target.shader.settings.ground);
    let (mut summed, [columns, rows]) = (layers.map_or([0; _], |layers| layers.blocks), tile.blocks());
    let is_whole_tile = tile.width() == TILE && tile.height() == TILE;
    for row in rows {
        let background = backdrop.pixels(simd, row);
        for column in columns.clone() {
            let block = (row * BLOCKS_ACROSS + column) % BLOCKS;
            let (first_ids, inside) = (
                &planes[0].ids[block],
                if is_whole_tile { ALL_LANES } else { bits(tile.holds(simd, block)) },
            );
            let (ids, mut unmixed) = (ints(simd, *first_ids), Mask::splat(simd, true));
            for plane in &planes[1..] {
                unmixed &= ints(simd, plane.ids[block]).simd_eq(ids);
            }
            let layers = layers.filter(|_| summed[row] >> column & 1 != 0);
            let mut fragments = InBlock { block, lanes: bits(ids.simd_gt(NOTHING)) & inside, partial: None };
            if inside & !bits(unmixed) != 0 || layers.is_some() || has_ground && fragments.lanes != inside {
                summed[row] |= 1 << column;
                fragments.partial =
                    Some((queue_later_samples(planes, layers, queues, target, block), !bits(unmixed)));
            } else {
                target.pixels[block] = *background;
            }
            match SetLanes::of_bits(fragments.lanes).next().map(|lane| first_ids[lane]) {
                None => {}
                Some(id) if fragments.lanes & !bits(ids.simd_eq(id)) == 0 => {
                    queues.push_one(target, id, fragments)
                }
                Some(_) => queues.push_block(target, first_ids, fragments),
            }
        }
    }
    summed
}

/// Queues a fragment for each primitive in each pixel of a block, except that of the pixel's first
/// sample, whose weights it returns. Each is shaded at its first sample, which is sure to lie inside it.
#[inline(always)]
fn queue_later_samples<S: Simd>(
    planes: &[Plane],
    layers: Option<&Layers>,
    queues: &mut Queues,
    target: &mut Target<S>,
    block: usize,
) -> F<S> {
    let (simd, pattern) = (target.batch.simd, target.shader.pass.pattern);
    let (outside, [x, y]) = (!target.tile.holds(simd, block), pixels_of(simd, block));
    let sums = ints(simd, each!(lane < 16 => sum_of(0, lane) as i32)) + sum_of(block, 0) as i32;
    let (zero, share) = (splat(simd, 0.0), splat(simd, 1.0 / planes.len() as f32));
    let mut first_weights = zero;
    for (sample, plane) in planes.iter().enumerate() {
        let ids = ints(simd, plane.ids[block]);
        let mut known = outside | ids.simd_eq(NOTHING);
        for earlier in &planes[..sample] {
            known |= ints(simd, earlier.ids[block]).simd_eq(ids);
        }
        if known.all_true() {
            continue;
        }
        let mut weights = zero;
        for (other, plane) in planes.iter().enumerate().skip(sample) {
            let light = match layers {
                Some(layers) => layers.transmitted(simd, other, block) * share,
                None => share,
            };
            weights += ints(simd, plane.ids[block]).simd_eq(ids).select(light, zero);
        }
        if sample == 0 {
            first_weights = weights;
        } else {
            let [across, down] = pattern.offsets[sample];
            let spots = (((y << 16) | x) << 8) + (down << 16 | across);
            queues.push_loose(target, Loose { ids, spots, sums, weights }, !known);
        }
    }
    first_weights
}
