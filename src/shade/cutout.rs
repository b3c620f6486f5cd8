//! Alpha testing while rasterizing: at every sample, so that cut edges are smooth too.

use super::surface::Batch;
use crate::pipeline::{Bins, Pass, Pen, Rasterizer, Rect, Span};
use crate::scene::{Alpha, Coverage};
use crate::simd::*;

/// Keeps the samples where a surface's alpha reaches its threshold.
pub(super) struct AlphaTest<'a, S: Simd> {
    pass: &'a Pass<'a>,
    batch: &'a mut Batch<S>,
    tile: Rect,
    /// The threshold for blended materials, which have none of their own.
    least_blended: f32,
}

impl<'a, S: Simd> AlphaTest<'a, S> {
    pub fn new(pass: &'a Pass<'a>, batch: &'a mut Batch<S>, tile: Rect, least_blended: f32) -> Self {
        Self { pass, batch, tile, least_blended }
    }

    #[inline(never)]
    fn keeps(&mut self, simd: S, span: Span) -> Mask<S> {
        kernel!(simd, {
            let (look, ids) = (self.pass.clusters.look(span.id), I::splat(simd, span.id));
            let [x, y] = self.pass.pattern.in_pixels(span.sample);
            let surface = &mut self.batch.begin(1, Some(ids))[0];
            surface.ids = ids;
            surface.x = float(ramp(simd) + (i32::from(self.tile.left) + span.x as i32)) + x;
            surface.y = splat(simd, (usize::from(self.tile.top) + span.y) as f32 + y);
            self.batch.locate(self.pass, look);
            super::base_color(self.batch, self.pass, look, None);
            self.batch.surfaces()[0].alpha.simd_ge(match self.pass.mesh.materials[look.material()].alpha {
                Alpha::Cutout(threshold) => threshold,
                _ => self.least_blended,
            })
        })
    }
}

impl<S: Simd> Pen<S> for AlphaTest<'_, S> {
    #[inline(always)]
    fn filter(&mut self, simd: S, span: Span, _: I<S>, passed: Mask<S>) -> Mask<S> {
        passed & self.keeps(simd, span)
    }
}

/// Draws a tile without colours. Blended surfaces count as solid where their alpha is at least
/// `least_blended`. Returns false if the tile is empty, and then leaves its visibility as it was.
#[inline(always)]
pub(crate) fn draw_for_maps<S: Simd>(
    simd: S,
    rasterizer: &mut Rasterizer,
    pass: &Pass,
    bins: &Bins,
    tile: Rect,
    least_blended: f32,
) -> bool {
    if !rasterizer.begin(bins, tile) {
        return false;
    }
    rasterizer.draw_solid(simd, pass, bins, tile);
    for coverage in [Coverage::Cutout, Coverage::Blended] {
        if rasterizer.has(coverage) {
            let mut batch = Batch::new(simd);
            rasterizer.draw(
                simd,
                pass,
                bins,
                tile,
                coverage,
                &mut AlphaTest::new(pass, &mut batch, tile, least_blended),
            );
        }
    }
    true
}
