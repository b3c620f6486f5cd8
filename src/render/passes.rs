//! The passes over a scene that frames are made of. Each bins the scene and then draws every tile.

use super::pool::Pool;
use crate::pipeline::{Bins, NOTHING, Pass, Pattern, Rect, TileRows, copy_to_rows, for_each_tile};
use crate::settings::Samples;
use crate::shade::{DepthImage, Shader, TileRenderer, fill_background};
use crate::simd::{Isa, dispatch};

/// A blended surface is in the maps wherever it shows at all, and blocks light where it is mostly opaque.
const LEAST_ALPHA_SEEN: f32 = 0.02;
const LEAST_ALPHA_TO_SHADE: f32 = 0.5;

/// What a pass without colour keeps of the visibility buffer.
#[derive(Clone, Copy)]
enum Kept {
    Ids,
    Nearness,
}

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

    /// Transforms, clips and bins. Then rasterizes and shades each tile.
    pub fn draw_color(&mut self, shader: &Shader, rgba: &mut [[u8; 4]]) {
        let Self { isa, bins, tile_renderers } = self;
        let width = shader.pass.view.width;
        bins.fill(*isa, shader.pass);

        // The ground's shadow can lie anywhere.
        let busy = |row: usize| if shader.ground.is_some() { 0..width } else { bins.busy(row) };
        let margin = |rect: Rect, rows: TileRows<[u8; 4]>| fill_background(shader, rect, rows);
        for_each_tile(rgba, width, &busy, &margin, &|tile, rows| {
            tile_renderers.lend(TileRenderer::default, |renderer| {
                dispatch!(*isa, simd => renderer.render(simd, shader, bins, tile, rows));
            });
        });
    }

    /// What blocks light, at the centre of each pixel.
    pub fn draw_depth(&mut self, pass: &Pass, image: &mut DepthImage) {
        image.width = pass.view.width;
        image.height = pass.view.height;
        image.nearness.resize(image.width * image.height, 0.0);
        self.draw_centers(pass, Kept::Nearness, bytemuck::must_cast_slice_mut(&mut image.nearness));
    }

    /// The primitive that is seen at the centre of each pixel.
    pub fn draw_ids(&mut self, pass: &Pass, ids: &mut [i32]) {
        self.draw_centers(pass, Kept::Ids, bytemuck::must_cast_slice_mut(ids));
    }

    fn draw_centers(&mut self, pass: &Pass, kept: Kept, pixels: &mut [[u8; 4]]) {
        let Self { isa, bins, tile_renderers } = self;
        let pass = &Pass { pattern: Pattern::new(Samples::One), ..*pass };
        let (least_alpha, empty) = match kept {
            Kept::Ids => (LEAST_ALPHA_SEEN, NOTHING.to_ne_bytes()),
            Kept::Nearness => (LEAST_ALPHA_TO_SHADE, [0; 4]),
        };
        bins.fill(*isa, pass);

        let clear = |_: Rect, rows: TileRows<[u8; 4]>| rows.into_iter().for_each(|row| row.fill(empty));
        for_each_tile(pixels, pass.view.width, &|row| bins.busy(row), &clear, &|tile, rows| {
            tile_renderers.lend(TileRenderer::default, |renderer| {
                dispatch!(*isa, simd => match (renderer.trace(simd, pass, bins, tile, least_alpha), kept) {
                    (None, _) => clear(tile, rows),
                    (Some(plane), Kept::Ids) => copy_to_rows(simd, &plane.ids, rows),
                    (Some(plane), Kept::Nearness) => copy_to_rows(simd, &plane.nearness, rows),
                });
            });
        });
    }
}
