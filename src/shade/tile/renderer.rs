//! The steps of one tile, in order.

use super::background::{TileBackground, fill_background};
use super::blend::Blender;
use super::color_buffer::ColorBuffer;
use super::cutout::AlphaTest;
use super::fragments::queue_fragments;
use super::queues::Queues;
use super::resolve::resolve;
use super::target::Target;
use crate::pipeline::{Bins, DrawList, DrawListMemory, Pass, Plane, Rasterizer, Rect, SampleTest};
use crate::pipeline::{TileRows, VisibilityBuffer, copy_to_rows};
use crate::scene::Coverage;
use crate::shade::shader::Shader;
use crate::shade::surface::Scratch;
use crate::simd::*;

/// A task's scratch memory for a tile.
#[derive(Default)]
pub(crate) struct TileRenderer {
    list: DrawListMemory,
    rasterizer: Rasterizer,
    visibility: VisibilityBuffer,
    scratch: Scratch,
    queues: Queues,
    blender: Blender,
    colors: ColorBuffer,
}

impl TileRenderer {
    /// Draws a tile of the picture.
    pub fn render<S: Simd>(
        &mut self,
        simd: S,
        shader: &Shader,
        bins: &Bins,
        tile: Rect,
        rows: TileRows<[u8; 4]>,
    ) {
        let Self { list, rasterizer, visibility, scratch, queues, blender, colors } = self;
        let pass = shader.pass;
        let list = DrawList::new(bins, tile, list);
        if list.is_empty() && shader.ground.is_none() {
            return fill_background(shader, tile, rows);
        }
        prefetch_rows(simd, &rows);

        // Rasterize what is opaque.
        rasterize(simd, pass, list, None, rasterizer, scratch, visibility);

        // Shade and stack what is see-through in front of that.
        let target = &mut Target { simd, shader, tile, scratch, colors };
        let draw_blended = &mut |part: Rect, test: &mut dyn SampleTest<S>| {
            rasterizer.draw(simd, pass, list, Coverage::Blended, part, visibility, Some(test));
        };
        let layers = list.has(Coverage::Blended).then(|| blender.composite(draw_blended, queues, target));

        // Shade what is opaque.
        let background = TileBackground::new(shader, tile);
        let summed = queue_fragments(&visibility.planes, layers, &background, queues, target);
        queues.flush(target);

        resolve(target, &background, &summed);
        copy_to_rows(simd, &colors.pixels, rows);
    }

    /// Draws a tile without colours, and returns its first samples unless it is empty. Blended
    /// surfaces count as solid where their alpha is at least `least_alpha`.
    pub fn trace<S: Simd>(
        &mut self,
        simd: S,
        pass: &Pass,
        bins: &Bins,
        tile: Rect,
        least_alpha: f32,
    ) -> Option<&Plane> {
        let Self { list, rasterizer, visibility, scratch, .. } = self;
        let list = DrawList::new(bins, tile, list);
        if list.is_empty() {
            return None;
        }
        rasterize(simd, pass, list, Some(least_alpha), rasterizer, scratch, visibility);
        visibility.planes.first()
    }
}

/// Fetched meanwhile, the picture's memory is ready when the pixels are.
fn prefetch_rows<S: Simd>(simd: S, rows: &TileRows<[u8; 4]>) {
    kernel!(simd, {
        for row in rows {
            each!(line < 4 => simd.prefetch(row, line * LANES));
        }
    });
}

/// Fills the visibility buffer with what is solid or cut out, and with what is blended too if that
/// has a least alpha.
#[inline(never)]
fn rasterize<S: Simd>(
    simd: S,
    pass: &Pass,
    list: DrawList,
    least_blended: Option<f32>,
    rasterizer: &mut Rasterizer,
    scratch: &mut Scratch,
    visibility: &mut VisibilityBuffer,
) {
    let tile = list.tile;
    visibility.clear(pass.pattern.count());
    rasterizer.draw(simd, pass, list, Coverage::Solid, tile, visibility, None);

    let test = &mut AlphaTest { pass, tile, scratch, least_blended: least_blended.unwrap_or(0.0) };
    if list.has(Coverage::Cutout) {
        rasterizer.draw(simd, pass, list, Coverage::Cutout, tile, visibility, Some(test));
    }
    if least_blended.is_some() && list.has(Coverage::Blended) {
        rasterizer.draw(simd, pass, list, Coverage::Blended, tile, visibility, Some(test));
    }
}
