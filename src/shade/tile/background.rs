//! What lies behind the model.

use glam::Vec3;

use super::color_buffer::Rgba8;
use crate::color::{Color, linear_from_byte};
use crate::pipeline::{BLOCK, BLOCKS_ACROSS, Rect, TILE, TileRows, pixels_of};
use crate::settings::Background;
use crate::shade::shader::Shader;
use crate::simd::*;

/// The default backdrop, in sRGB. White scans and black textures both stand out on it.
const BACKDROP_TOP: Vec3 = Vec3::new(90.0, 95.0, 104.0);
const BACKDROP_BOTTOM: Vec3 = Vec3::new(54.0, 57.0, 64.0);

/// The background in one row of the picture.
#[inline]
fn row_color(shader: &Shader, y: usize) -> [u8; 4] {
    match shader.settings.background {
        Background::Transparent => [0; 4],
        Background::Solid(Color([red, green, blue])) => [red, green, blue, 255],
        Background::Backdrop => {
            let share = (y as f32 + 0.5) / shader.pass.view.height as f32;
            let color = BACKDROP_TOP + (BACKDROP_BOTTOM - BACKDROP_TOP) * share + 0.5;
            [color.x as u8, color.y as u8, color.z as u8, 255]
        }
    }
}

/// Paints a part of the picture that has nothing in it.
pub(crate) fn fill_background(shader: &Shader, rect: Rect, rows: TileRows<[u8; 4]>) {
    for (y, row) in (usize::from(rect.top)..).zip(rows) {
        row.fill(row_color(shader, y));
    }
}

/// A number for each row of a tile, with room to pick among [`TABLE`] from the last block.
type ByRow = [f32; TILE + TABLE];

/// The background of one tile.
pub(super) struct TileBackground {
    linear: [ByRow; 3],
    /// As the bits of floats.
    encoded: ByRow,
}

impl TileBackground {
    pub fn new(shader: &Shader, tile: Rect) -> Self {
        let mut background = Self { linear: [[0.0; _]; _], encoded: [0.0; _] };
        let mut last_color = [0; 4];
        let mut linear = [0.0; 3];
        for y in 0..TILE {
            let color = row_color(shader, usize::from(tile.top) + y);
            if color != last_color {
                last_color = color;
                linear = each!(k < 3 => linear_from_byte(color[k]));
            }
            each!(k < 3 => background.linear[k][y] = linear[k]);
            background.encoded[y] = f32::from_le_bytes(color);
        }
        background
    }

    /// The pixels of an empty block in this row of blocks.
    #[inline(always)]
    pub fn pixels<S: Simd>(&self, simd: S, row: usize) -> Ints<S, Rgba8> {
        in_block_row(simd, &self.encoded, row).to_bits().with_unit()
    }

    #[inline(always)]
    pub fn linear<S: Simd>(&self, simd: S, row: usize) -> Vec3s<S> {
        Vec3s(each!(k < 3 => in_block_row(simd, &self.linear[k], row)))
    }
}

#[inline(always)]
fn in_block_row<S: Simd>(simd: S, numbers: &ByRow, row: usize) -> Floats<S> {
    let [_, rows] = pixels_of(simd, 0);
    Floats::pick(&numbers[row % BLOCKS_ACROSS * BLOCK..], rows)
}
