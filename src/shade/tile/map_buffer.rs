//! A tile of each map that holds floats, and the stages that fill them.

use crate::frame::Output;
use crate::pipeline::{BLOCKS, Sheet, Tile, copy_to_rows, interleave_to_rows};
use crate::shade::shader::Shader;
use crate::shade::surface::{Batch, Needs, PerPacket, Surface, SurfaceMemory, Table};
use crate::shade::surface::{corner_weights, depths_of_strokes, depths_of_triangles};
use crate::shade::surface::{interpolate_normals, positions_in_nodes};
use crate::simd::*;

/// The bits of three floats for each pixel.
type Channels = [Tile<i32>; 3];

/// For each packet of a batch, its block and the pixels of that which it fills.
type Places = [(usize, LaneSet)];

/// The maps that are wanted, each with its channels.
#[derive(Default)]
pub(super) struct MapBuffer {
    outputs: Vec<Output>,
    channels: Vec<Channels>,
}

impl MapBuffer {
    pub fn holds(output: Output) -> bool {
        matches!(output, Output::Depth | Output::Normals | Output::Barycentrics | Output::Positions)
    }

    /// Gets ready for those of these sheets that it holds, and says whether there are any.
    pub fn clear(&mut self, sheets: &[Sheet<Output>]) -> bool {
        self.outputs.clear();
        self.outputs.extend(sheets.iter().map(|sheet| sheet.tag).filter(|&output| Self::holds(output)));
        self.channels.resize_with(self.outputs.len(), || [[Lanes::default(); BLOCKS]; 3]);
        for (output, channels) in self.outputs.iter().zip(&mut self.channels) {
            channels[..output.bytes_a_pixel() / 4].as_flattened_mut().fill(Lanes::default());
        }
        !self.outputs.is_empty()
    }

    #[inline(never)]
    pub fn measure<S: Simd>(
        &mut self,
        shader: &Shader,
        batch: &Batch<S>,
        places: &Places,
        table: &mut Table,
    ) {
        let strokes = batch.key.strokes();
        let memory = &mut SurfaceMemory::new();
        let is_located = strokes || self.outputs != [Output::Depth];
        let surface = is_located.then(|| Surface::locate(batch, Needs::default(), table, memory));

        for (output, channels) in self.outputs.iter().zip(&mut self.channels) {
            let depths = &mut PerPacket::new();
            let vectors = &mut PerPacket::new();
            match (output, &surface) {
                (Output::Depth, Some(surface)) if strokes => depths_of_strokes(surface, table, depths),
                (Output::Depth, _) => depths_of_triangles(batch, table, depths),
                (Output::Normals, Some(surface)) if !strokes => {
                    interpolate_normals(surface, shader.settings.flat, table, vectors);
                }
                (Output::Barycentrics, Some(surface)) => corner_weights(surface, vectors),
                (Output::Positions, Some(surface)) => {
                    positions_in_nodes(surface, shader.node_from_mesh, table, vectors);
                }
                _ => {}
            }
            put_away(batch.simd, depths, vectors, places, channels);
        }
    }

    pub fn copy_to<S: Simd>(&self, simd: S, sheets: &mut [Sheet<Output>]) {
        for (sheet, channels) in sheets.iter_mut().filter(|sheet| Self::holds(sheet.tag)).zip(&self.channels)
        {
            match sheet.tag {
                Output::Depth => copy_to_rows(simd, &channels[0], &mut sheet.rows),
                _ => interleave_to_rows(simd, channels, &mut sheet.rows),
            }
        }
    }
}

/// One of the two lists is empty.
fn put_away<S: Simd>(
    simd: S,
    numbers: &[Floats<S>],
    vectors: &[Vec3s<S>],
    places: &Places,
    channels: &mut Channels,
) {
    kernel!(simd, {
        for (&number, &place) in numbers.iter().zip(places) {
            store(number, place, &mut channels[0]);
        }
        for (vector, &place) in vectors.iter().zip(places) {
            each!(k < 3 => store(vector.0[k], place, &mut channels[k]));
        }
    });
}

#[inline(always)]
fn store<S: Simd>(values: Floats<S>, (block, lanes): (usize, LaneSet), channel: &mut Tile<i32>) {
    let simd = values.simd();
    let stored = &mut channel[block % BLOCKS];
    *stored = Mask::of(simd, lanes).select(values.to_bits(), stored.load(simd)).store();
}
