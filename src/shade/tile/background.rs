//! What lies behind the model.

use glam::Vec3;

use super::color_buffer::Rgba8;
use crate::color::{Color, linear_from_byte};
use crate::frame::Output;
use crate::picture::Picture;
use crate::pipeline::{BLOCK, BLOCKS_ACROSS, Rect, Sheet, TILE, pixel_of, pixels_of};
use crate::settings::Background;
use crate::shade::shader::Shader;
use crate::simd::*;

/// The default backdrop, in sRGB. White scans and black textures both stand out on it.
const BACKDROP_TOP: Vec3 = Vec3::new(90.0, 95.0, 104.0);
const BACKDROP_BOTTOM: Vec3 = Vec3::new(54.0, 57.0, 64.0);

/// The background in one row of the picture.
#[inline]
fn row_color(shader: &Shader, y: usize) -> [u8; 4] {
    if let Some(options) = shader.settings.pyrender {
        return options.background;
    }
    match shader.settings.background {
        Background::Transparent => [0; 4],
        Background::Environment => [0, 0, 0, 255],
        Background::Solid(Color([red, green, blue])) => [red, green, blue, 255],
        Background::Backdrop => {
            let share = (y as f32 + 0.5) / shader.pass.view.height as f32;
            let color = BACKDROP_TOP + (BACKDROP_BOTTOM - BACKDROP_TOP) * share + 0.5;
            [color.x as u8, color.y as u8, color.z as u8, 255]
        }
    }
}

/// Paints a part of each output that has nothing in it.
pub(crate) fn fill_blank(shader: &Shader, rect: Rect, sheets: &mut [Sheet<Output>]) {
    let linear = |[red, green, blue, alpha]: [u8; 4]| -> [u8; 16] {
        let [red, green, blue] = [red, green, blue].map(linear_from_byte);
        let alpha = f32::from(alpha) / 255.0;
        bytemuck::must_cast(match shader.glass_in_front {
            // See `look_through`.
            Some(_) => [red * alpha, green * alpha, blue * alpha, alpha + alpha.floor()],
            None => [red, green, blue, alpha],
        })
    };
    for Sheet { tag: output, rows } in sheets {
        for (y, row) in (usize::from(rect.top)..).zip(&mut rows[..rect.height()]) {
            let picture = shader.settings.background_picture.as_ref();
            let pixels = picture.map(|picture| &row_of(picture, y)[usize::from(rect.left)..][..rect.width()]);
            match (*output, pixels) {
                (Output::Color, None) => row.as_chunks_mut().0.fill(row_color(shader, y)),
                (Output::Color, Some(pixels)) => row.copy_from_slice(pixels.as_flattened()),
                (Output::Linear, None) => row.as_chunks_mut().0.fill(linear(row_color(shader, y))),
                (Output::Linear, Some(pixels)) => {
                    row.as_chunks_mut()
                        .0
                        .iter_mut()
                        .zip(pixels)
                        .for_each(|(out, &pixel)| *out = linear(pixel));
                }
                (map, _) => row.fill(map.blank_byte()),
            }
        }
    }
}

fn row_of(picture: &Picture, y: usize) -> &[[u8; 4]] {
    &picture.rgba.as_chunks().0[y * picture.width as usize..][..picture.width as usize]
}

/// A number for each row of a tile, with room to pick among [`TABLE`] from the last block.
type ByRow = [f32; TILE + TABLE];

/// The background of one tile.
pub(super) struct TileBackground<'a> {
    picture: Option<&'a Picture>,
    tile: Rect,
    /// The rest is for a background that is no picture.
    linear: [ByRow; 3],
    /// As the bits of floats.
    encoded: ByRow,
}

impl<'a> TileBackground<'a> {
    pub fn new(shader: &Shader<'a>, tile: Rect) -> Self {
        let picture = shader.settings.background_picture.as_deref();
        let mut background = Self { picture, tile, linear: [[0.0; _]; _], encoded: [0.0; _] };
        let mut last_color = [0; 4];
        let mut linear = [0.0; 3];
        for y in 0..TILE {
            let color = row_color(shader, usize::from(tile.top) + y);
            if color != last_color {
                last_color = color;
                linear = each!(k < 3 => if shader.is_encoded() { f32::from(color[k]) / 255.0 } else { linear_from_byte(color[k]) });
            }
            each!(k < 3 => background.linear[k][y] = linear[k]);
            background.encoded[y] = f32::from_le_bytes(color);
        }
        background
    }

    /// The pixels of an empty block.
    #[inline(always)]
    pub fn pixels<S: Simd>(&self, simd: S, block: usize) -> Ints<S, Rgba8> {
        match self.picture {
            None => in_block_row(simd, &self.encoded, block / BLOCKS_ACROSS).to_bits().with_unit(),
            Some(picture) => Ints::new(simd, self.block_of(picture, block)),
        }
    }

    #[inline(always)]
    pub fn linear<S: Simd>(&self, simd: S, block: usize) -> Vec3s<S> {
        let Some(picture) = self.picture else {
            return Vec3s(each!(k < 3 => in_block_row(simd, &self.linear[k], block / BLOCKS_ACROSS)));
        };
        let channels = decode(self.block_of(picture, block));
        Vec3s(each!(k < 3 => Floats::new(simd, channels[k])))
    }

    /// Pixels past the picture's edge are zero.
    fn block_of(&self, picture: &Picture, block: usize) -> [Rgba8; LANES] {
        let [x, y] = pixel_of(block, 0);
        let mut pixels = [[[0; 4]; BLOCK]; BLOCK];
        for (y, quad) in (y..self.tile.height()).zip(&mut pixels) {
            let rest = &row_of(picture, usize::from(self.tile.top) + y)[usize::from(self.tile.left) + x..];
            match rest.first_chunk() {
                Some(whole) => *quad = *whole,
                None => quad[..rest.len()].copy_from_slice(rest),
            }
        }
        bytemuck::must_cast(pixels)
    }
}

fn decode(pixels: [Rgba8; LANES]) -> [[f32; LANES]; 3] {
    [0, 1, 2].map(|channel| pixels.map(|pixel| linear_from_byte(pixel.0[channel])))
}

#[inline(always)]
fn in_block_row<S: Simd>(simd: S, numbers: &ByRow, row: usize) -> Floats<S> {
    let [_, rows] = pixels_of(simd, 0);
    Floats::pick(&numbers[row % BLOCKS_ACROSS * BLOCK..], rows)
}
