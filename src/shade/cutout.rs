//! Alpha testing while rasterizing: at every sample, so that cut edges are smooth too.

use super::batch::{Batch, Sharing};
use crate::pipeline::{Filter, Pass, Rect, Span, pixels_of};
use crate::scene::Alpha;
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
}

impl<S: Simd> Filter<S> for AlphaTest<'_, S> {
    fn filter(&mut self, span: Span, _: I<S>, passed: Mask<S>) -> Mask<S> {
        let simd = self.batch.simd;
        kernel!(simd, {
            let (look, offset) = (self.pass.clusters.look(span.id), self.pass.pattern.in_pixels(span.sample));
            let (pixels, corner) = (pixels_of(simd, span.block), [self.tile.left, self.tile.top]);
            let surface = &mut self.batch.begin(1, Sharing::One, &[[span.id; LANES]])[0];
            surface.first = 0;
            [surface.x, surface.y] = each!(k < 2 => float(pixels[k] + i32::from(corner[k])) + offset[k]);
            self.batch.locate(self.pass, look.strokes(), true);
            super::base_color(self.batch, self.pass, look, None);
            passed
                & self.batch.surfaces()[0].alpha.simd_ge(
                    match self.pass.mesh.materials[look.material()].alpha {
                        // Filtering can leave a solid texel a hair under 1.
                        Alpha::Cutout(threshold) => threshold * 0.999,
                        _ => self.least_blended,
                    },
                )
        })
    }
}
