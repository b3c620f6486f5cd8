//! The passes over a scene that frames are made of. Each bins the scene and then draws every tile.

use super::pool::Pool;
use crate::frame::Output;
use crate::pipeline::{Bins, Pass, Pattern, Rect, Sheet, copy_to_rows, for_each_tile};
use crate::settings::Samples;
use crate::shade::{DepthImage, Shader, TileRenderer, fill_blank};
use crate::simd::{Isa, dispatch};

/// The instruction set, and the memory that passes reuse.
pub(super) struct Passes {
    pub isa: Isa,
    bins: Bins,
    tile_renderers: Pool<TileRenderer>,
}

impl Passes {
    pub fn new(isa: Isa) -> Self {
        Self { isa, bins: Bins::default(), tile_renderers: Pool::default() }
    }

    /// Transforms, clips and bins. Then rasterizes each tile, and shades or measures it for each output.
    pub fn draw_outputs(&mut self, shader: &Shader, buffers: &mut [(Output, &mut [u8])]) {
        let Self { isa, bins, tile_renderers } = self;
        let view = shader.pass.view;
        bins.fill(*isa, shader.pass);

        let busy = |row: usize| if shader.has_varied_background() { 0..view.width } else { bins.busy(row) };
        let margin = |rect: Rect, sheets: &mut [Sheet<Output>]| fill_blank(shader, rect, sheets);
        for_each_tile(buffers, [view.width, view.height], &busy, &margin, &|tile, sheets| {
            tile_renderers.lend(TileRenderer::default, |renderer| {
                dispatch!(*isa, simd => renderer.render(simd, shader, bins, tile, sheets));
            });
        });
    }

    /// What blocks light, at the centre of each pixel.
    pub fn draw_depth(&mut self, pass: &Pass, image: &mut DepthImage) {
        let Self { isa, bins, tile_renderers } = self;
        let pass = &Pass { pattern: Pattern::new(Samples::One), ..*pass };
        image.width = pass.view.width;
        image.height = pass.view.height;
        image.nearness.resize(image.width * image.height, 0.0);
        bins.fill(*isa, pass);

        let buffers = &mut [(Output::Depth, bytemuck::must_cast_slice_mut(&mut image.nearness))];
        let clear =
            |_: Rect, sheets: &mut [Sheet<Output>]| sheets[0].rows.iter_mut().for_each(|row| row.fill(0));
        for_each_tile(
            buffers,
            [image.width, image.height],
            &|row| bins.busy(row),
            &clear,
            &|tile, sheets| {
                tile_renderers.lend(TileRenderer::default, |renderer| {
                    dispatch!(*isa, simd => match renderer.trace(simd, pass, bins, tile) {
                        None => clear(tile, sheets),
                        Some(plane) => copy_to_rows(simd, &plane.nearness, &mut sheets[0].rows),
                    });
                });
            },
        );
    }
}
