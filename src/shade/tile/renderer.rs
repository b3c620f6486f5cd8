//! The steps of one tile, in order.

use super::background::{TileBackground, fill_blank};
use super::blend::Blender;
use super::color_buffer::ColorBuffer;
use super::cutout::AlphaTest;
use super::fragments::{queue_centers, queue_fragments};
use super::labels::label;
use super::map_buffer::MapBuffer;
use super::peel::{Panes, behind};
use super::queues::Queues;
use super::resolve::resolve;
use super::target::Target;
use crate::frame::Output;
use crate::pipeline::{Bins, DrawList, DrawListMemory, IdMap, Pass, Plane, Rasterizer, Rect, Round};
use crate::pipeline::{SampleTest, Selection, Sheet, TileRows, VisibilityBuffer};
use crate::pipeline::{copy_to_rows, interleave_to_rows};
use crate::scene::Coverage;
use crate::shade::shader::Shader;
use crate::shade::surface::Scratch;
use crate::simd::*;

/// Which surfaces are drawn as solid, where their alpha reaches its threshold.
#[derive(Clone, Copy)]
struct Choice<'a> {
    coverages: &'a [Coverage],
    /// The threshold of the blended ones.
    least_blended: f32,
    /// Only what lies behind these.
    panes: Option<&'a Panes>,
}

impl Choice<'_> {
    const OPAQUE: Self =
        Self { coverages: &[Coverage::Solid, Coverage::Cutout], least_blended: 0.0, panes: None };

    /// A blended surface is in the maps wherever it shows at all, and blocks light where it is mostly opaque.
    const SEEN_IN_MAPS: Self = Self { coverages: &[Coverage::Blended], least_blended: 0.02, panes: None };
    const BLOCKING_LIGHT: Self = Self {
        coverages: &[Coverage::Solid, Coverage::Cutout, Coverage::Blended],
        least_blended: 0.5,
        panes: None,
    };
}

/// A task's scratch memory for a tile.
#[derive(Default)]
pub(crate) struct TileRenderer {
    list: DrawListMemory,
    samples: Samples,
    queues: Queues,
    blender: Blender,
    colors: ColorBuffer,
    maps: MapBuffer,
    panes: Panes,
}

/// The visibility buffer, and what fills it.
#[derive(Default)]
struct Samples {
    rasterizer: Rasterizer,
    visibility: VisibilityBuffer,
    scratch: Scratch,
}

impl TileRenderer {
    /// Draws a tile of each output. If there are maps among them, the pass has one sample a pixel.
    pub fn render<S: Simd>(
        &mut self,
        simd: S,
        shader: &Shader,
        bins: &Bins,
        tile: Rect,
        sheets: &mut [Sheet<Output>],
    ) {
        let Self { list, samples, queues, blender, colors, maps, panes } = self;
        let pass = shader.pass;
        let list = DrawList::new(bins, tile, list);
        if list.is_empty() && !shader.has_varied_background() {
            return fill_blank(shader, tile, sheets);
        }
        sheets.iter().for_each(|sheet| prefetch_rows(simd, &sheet.rows));

        // Rasterize what is opaque.
        let survivors = &mut IdMap::default();
        samples.visibility.clear(pass.pattern.count());
        let panes = shader.glass_in_front.and_then(|glass| panes.fill(simd, glass, tile));
        samples.draw(simd, pass, list, Choice { panes, ..Choice::OPAQUE }, survivors);

        for sheet in sheets.iter_mut().filter(|sheet| sheet.tag.is_color()) {
            let Samples { rasterizer, visibility, scratch } = samples;
            let shader = &Shader { is_linear: sheet.tag == Output::Linear, ..*shader };
            let ids = pass.draws.ids().unwrap_or(survivors);

            // Shade and stack what is see-through in front of that.
            let target = &mut Target { simd, shader, ids, tile, scratch, colors, maps: None };
            let draw_blended = &mut |within: Rect, round: &Round, test: &mut dyn SampleTest<S>| {
                let selection = Selection { coverage: Coverage::Blended, round, within };
                behind(panes, Some(test), &mut |test| {
                    rasterizer.draw(simd, pass, list, selection, visibility, test)
                });
            };
            let layers = list.has(Coverage::Blended).then(|| blender.composite(draw_blended, queues, target));

            // Shade what is opaque.
            let background = TileBackground::new(shader, tile);
            let summed = queue_fragments(&visibility.planes, layers, &background, queues, target);
            queues.flush(target);

            resolve(target, &background, &summed);
            match shader.is_linear {
                true => interleave_to_rows(simd, &colors.linear, &mut sheet.rows),
                false => copy_to_rows(simd, &colors.pixels, &mut sheet.rows),
            }
        }

        // For the maps, what is see-through counts as solid.
        if sheets.iter().any(|sheet| !sheet.tag.is_color()) {
            samples.draw(simd, pass, list, Choice::SEEN_IN_MAPS, survivors);
            let Samples { visibility, scratch, .. } = samples;
            let (centers, ids) = (&visibility.planes[0], pass.draws.ids().unwrap_or(survivors));
            sheets.iter_mut().for_each(|sheet| label(simd, pass.draws, ids, &centers.ids, sheet));
            if maps.clear(sheets) {
                let target = &mut Target { simd, shader, ids, tile, scratch, colors, maps: Some(maps) };
                queue_centers(centers, queues, target);
                queues.flush(target);
                maps.copy_to(simd, sheets);
            }
        }
    }

    /// Draws what blocks light in a tile, and returns its first samples unless it is empty.
    pub fn trace<S: Simd>(&mut self, simd: S, pass: &Pass, bins: &Bins, tile: Rect) -> Option<&Plane> {
        let list = DrawList::new(bins, tile, &mut self.list);
        if list.is_empty() {
            return None;
        }
        self.samples.visibility.clear(pass.pattern.count());
        self.samples.draw(simd, pass, list, Choice::BLOCKING_LIGHT, &mut IdMap::default());
        self.samples.visibility.planes.first()
    }
}

/// Fetched meanwhile, the picture's memory is ready when the pixels are.
fn prefetch_rows<S: Simd>(simd: S, rows: &TileRows) {
    const LINE: usize = 64;
    kernel!(simd, {
        for row in rows {
            (0..row.len()).step_by(LINE).for_each(
                #[inline(always)]
                |byte| simd.prefetch(row, byte),
            );
        }
    });
}

impl Samples {
    /// If there are several rounds, the ids are then those of `survivors`.
    #[inline(never)]
    fn draw<'a, S: Simd>(
        &mut self,
        simd: S,
        pass: &Pass<'a>,
        list: DrawList,
        Choice { coverages, least_blended, panes }: Choice,
        survivors: &mut IdMap<'a>,
    ) {
        let Self { rasterizer, visibility, scratch } = self;
        for round in &pass.draws.rounds {
            for &coverage in coverages.iter().filter(|&&coverage| list.has(coverage)) {
                let test = &mut AlphaTest {
                    pass,
                    ids: &round.ids,
                    tile: list.tile,
                    scratch,
                    least_blended,
                    last_id: None,
                };
                let test = (coverage != Coverage::Solid).then_some(test as &mut dyn SampleTest<S>);
                let selection = Selection { coverage, round, within: list.tile };
                behind(panes, test, &mut |test| {
                    rasterizer.draw(simd, pass, list, selection, visibility, test)
                });
            }
            if pass.draws.ids().is_none() {
                let blocks = visibility.planes.iter_mut().flat_map(|plane| &mut plane.ids);
                survivors.retire(&round.ids, &mut blocks.flat_map(|block| &mut block.0));
            }
        }
    }
}
