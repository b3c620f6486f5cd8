//! Painting one tile: samples to fragments, and their sums to pixels.

use super::Shader;
use super::background::Backdrop;
use super::blend::Layers;
use super::cutout::AlphaTest;
use super::queue::{CENTER, Layout, Loose, Queues, Target, spot};
use super::surface::Batch;
use crate::pipeline::{Bins, NOTHING, Pattern, Rasterizer, Rect, TILE, TileRows, Visibility};
use crate::scene::{Coverage, Look};
use crate::simd::*;

/// A task's scratch memory for a tile.
#[derive(Default)]
pub(crate) struct Painter {
    pub rasterizer: Rasterizer,
    queues: Queues,
    layers: Layers,
    /// One for each pixel, followed by one for each blended fragment.
    sums: Vec<[f32; 4]>,
}

/// For each row, a bit for each group of eight pixels.
type Groups = [u8; TILE];

impl Painter {
    #[inline(always)]
    pub fn paint<S: Simd>(
        &mut self,
        simd: S,
        shader: &Shader,
        bins: &Bins,
        tile: Rect,
        mut rows: TileRows<[u8; 4]>,
    ) {
        let Self { rasterizer, queues, layers, sums } = self;
        let (pass, backdrop) = (shader.pass, Backdrop::new(shader, tile));
        if !rasterizer.begin(bins, tile) {
            for (y, row) in rows.iter_mut().enumerate().take(tile.height()) {
                backdrop.fill(simd, 0, y, row);
            }
            return;
        }
        let mut batch = Batch::new(simd);
        rasterizer.draw_solid(simd, pass, bins, tile);
        if rasterizer.has(Coverage::Cutout) {
            rasterizer.draw(
                simd,
                pass,
                bins,
                tile,
                Coverage::Cutout,
                &mut AlphaTest::new(pass, &mut batch, tile, 0.0),
            );
        }

        sums.resize(TILE * TILE, [0.0; 4]);
        let target = &mut Target { shader, batch: &mut batch, tile, rows, sums };
        let blended = rasterizer.has(Coverage::Blended);
        if blended {
            layers.composite(rasterizer, bins, queues, target);
        }
        let summed = kernel!(simd, {
            let layers = blended.then_some(&*layers);
            queue_fragments(&rasterizer.visibility, layers, &backdrop, queues, target)
        });
        queues.flush(target);
        kernel!(simd, {
            for (y, row) in target.rows.iter_mut().enumerate() {
                for group in SetLanes::of_bits(summed[y]) {
                    let sums = &mut target.sums[y * TILE + group * LANES..][..LANES];
                    let end = row.len().min((group + 1) * LANES);
                    backdrop.resolve(simd, group * LANES, y, sums, &mut row[group * LANES..end]);
                    // Sums are kept at zero between tiles, so that most never have to be touched.
                    sums.fill([0.0; 4]);
                }
            }
        });
    }
}

/// Queues the opaque fragments, and returns which groups of pixels go through their sums.
#[inline(always)]
fn queue_fragments<S: Simd>(
    visibility: &Visibility,
    layers: Option<&Layers>,
    backdrop: &Backdrop,
    queues: &mut Queues,
    target: &mut Target<S>,
) -> Groups {
    let (simd, pass, width) = (target.batch.simd, target.shader.pass, target.tile.width());
    let mut summed: Groups = layers.map_or([0; TILE], Layers::groups);
    for (y, summed) in summed.iter_mut().enumerate().take(target.tile.height()) {
        for x in (0..width).step_by(LANES) {
            let pixel = y * TILE + x;
            let ids = I::from_slice(simd, &visibility.ids(0, y)[x..x + LANES]);
            let mut whole = Mask::splat(simd, true);
            for sample in 1..pass.pattern.count() {
                whole &= I::from_slice(simd, &visibility.ids(sample, y)[x..x + LANES]).simd_eq(ids);
            }
            let layers = layers.filter(|_| *summed >> (x / LANES) & 1 != 0);
            if whole.all_true() && x + LANES <= width && layers.is_none() {
                let first = visibility.ids(0, y)[x];
                if ids.simd_eq(first).all_true() {
                    match first {
                        NOTHING => backdrop.fill(simd, x, y, &mut target.rows[y][x..x + LANES]),
                        _ => queues.push_row(
                            target,
                            pass.clusters.look(first),
                            Layout::OneTriangle,
                            ids,
                            pixel,
                        ),
                    }
                    continue;
                }
                let looks = pass.clusters.looks_of(ids);
                if (looks.simd_eq(looks[0]) & ids.simd_gt(NOTHING)).all_true() {
                    queues.push_row(target, Look(looks[0]), Layout::Row, ids, pixel);
                    continue;
                }
            }
            *summed |= 1 << (x / LANES);
            queue_loose(visibility, layers, queues, target, [x, y]);
        }
    }
    summed
}

/// Queues a fragment for each primitive in each of eight pixels. One that fills its pixel is shaded
/// at the centre, and any other at its first sample, which is sure to lie inside it.
#[inline(always)]
fn queue_loose<S: Simd>(
    visibility: &Visibility,
    layers: Option<&Layers>,
    queues: &mut Queues,
    target: &mut Target<S>,
    [x, y]: [usize; 2],
) {
    let (simd, pattern, pixel) = (target.batch.simd, target.shader.pass.pattern, y * TILE + x);
    let inside = ramp(simd).simd_lt((target.tile.width() - x) as i32);
    let (nothing, zero) = (I::splat(simd, NOTHING), splat(simd, 0.0));
    let share = 1.0 / pattern.count() as f32;
    let mut waiting = [nothing; Pattern::MOST_SAMPLES];
    let waiting = &mut waiting[..pattern.count()];
    for (sample, ids) in waiting.iter_mut().enumerate() {
        *ids = inside.select(I::from_slice(simd, &visibility.ids(sample, y)[x..x + LANES]), nothing);
    }
    for first in 0..waiting.len() {
        let ids = waiting[first];
        let live = ids.simd_gt(NOTHING);
        if !live.any_true() {
            continue;
        }
        let (mut weights, mut fills_pixel) = (zero, Mask::splat(simd, first == 0));
        for (sample, others) in waiting.iter_mut().enumerate().skip(first) {
            let same = others.simd_eq(ids);
            let light = layers.map_or(
                splat(simd, 1.0),
                #[inline(always)]
                |layers| layers.transmitted(simd, sample, pixel),
            );
            weights += same.select(light, zero);
            fills_pixel &= same;
            *others = same.select(nothing, *others);
        }
        let [center, off_center] =
            each!(k < 2 => I::splat(simd, spot(pixel, [CENTER, pattern.offsets[first]][k])));
        let spots = fills_pixel.select(center, off_center) + (ramp(simd) << 8);
        queues.push_loose(
            target,
            Loose { ids, spots, sums: ramp(simd) + pixel as i32, weights: weights * share },
            live,
        );
    }
}
