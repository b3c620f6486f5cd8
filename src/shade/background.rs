//! What lies behind the model, and the last step from linear sums to bytes.

use glam::Vec3;

use super::Shader;
use crate::color::{Color, linear_from_byte};
use crate::pipeline::{BLOCK, BLOCKS_ACROSS, Rect, TILE, TileRows, pixels_of};
use crate::settings::Background;
use crate::simd::*;

/// The default backdrop's top and bottom, in sRGB. White scans and black textures both stand out on it.
const GRADIENT: [Vec3; 2] = [Vec3::new(90.0, 95.0, 104.0), Vec3::new(54.0, 57.0, 64.0)];

/// The background in one row of the picture, as RGBA.
#[inline(always)]
fn row_color(shader: &Shader, y: usize) -> [u8; 4] {
    match shader.settings.background {
        Background::Transparent => [0; 4],
        Background::Solid(Color([red, green, blue])) => [red, green, blue, 255],
        Background::Backdrop => {
            let color = GRADIENT[0]
                + (GRADIENT[1] - GRADIENT[0]) * ((y as f32 + 0.5) / shader.pass.view.height as f32)
                + 0.5;
            [color.x as u8, color.y as u8, color.z as u8, 255]
        }
    }
}

/// The background of one tile.
pub(crate) struct Backdrop<'a> {
    shader: &'a Shader<'a>,
    tile: Rect,
    /// For each row: its linear red, green and blue, and its RGBA as the bits of a float.
    rows: [[f32; TILE + TABLE]; 4],
}

impl<'a> Backdrop<'a> {
    /// Paints a part of the picture that has nothing in it.
    pub fn fill(shader: &Shader, tile: Rect, rows: TileRows<[u8; 4]>) {
        for (y, row) in (usize::from(tile.top)..).zip(rows) {
            row.fill(row_color(shader, y));
        }
    }

    #[inline(always)]
    pub fn new(shader: &'a Shader<'a>, tile: Rect) -> Self {
        let (mut rows, mut last) = ([[0.0; _]; 4], ([0; 4], [0.0; 4]));
        for y in 0..TILE {
            let color @ [red, green, blue, _] = row_color(shader, usize::from(tile.top) + y);
            if color != last.0 {
                last = (
                    color,
                    [
                        linear_from_byte(red),
                        linear_from_byte(green),
                        linear_from_byte(blue),
                        f32::from_le_bytes(color),
                    ],
                );
            }
            rows.iter_mut().zip(last.1).for_each(|(rows, value)| rows[y] = value);
        }
        Self { shader, tile, rows }
    }

    #[inline(always)]
    fn in_block_row<S: Simd>(&self, simd: S, field: usize, row: usize) -> F<S> {
        pick(&self.rows[field][row % BLOCKS_ACROSS * BLOCK..].as_chunks().0[0], pixels_of(simd, 0)[1])
    }

    /// The pixels of an empty block in this row of blocks.
    #[inline(always)]
    pub fn pixels<S: Simd>(&self, simd: S, row: usize) -> I<S> {
        self.in_block_row(simd, 3, row).bitcast()
    }

    /// Lays a block's sums over the background.
    #[inline(always)]
    pub fn resolve<S: Simd>(&self, simd: S, block: usize, sums: &[[f32; 4]]) -> I<S> {
        let sums = transpose(each!(k < 4 => F::from_slice(simd, sums[4 * k..4 * k + 4].as_flattened())));
        let (color, mut uncovered) = (V3::of(sums), (1.0 - sums[3]).saturate());
        if let Some(shadows) =
            self.shader.shadows.filter(|_| self.shader.settings.ground && uncovered.simd_gt(0.0).any_true())
        {
            let (pixels, corner) = (pixels_of(simd, block), [self.tile.left, self.tile.top]);
            let [x, y] = each!(k < 2 => float(pixels[k] + i32::from(corner[k])) + 0.5);
            uncovered *= shadows.light_on_ground(simd, self.shader.occlusion, x, y);
        }
        if self.shader.settings.background != Background::Transparent {
            let behind = V3(each!(k < 3 => self.in_block_row(simd, k, block / BLOCKS_ACROSS)));
            return encode(behind.madd(uncovered, color).saturate(), I::splat(simd, 255));
        }
        let alpha = int((1.0 - uncovered) * 255.0 + 0.5);
        let straight = alpha.simd_gt(0).select(1.0 / (1.0 - uncovered), splat(simd, 0.0));
        encode((color * straight).saturate(), alpha)
    }
}

/// RGBA pixels from linear colours between 0 and 1.
#[inline(always)]
pub(super) fn encode<S: Simd>(color: V3<S>, alpha: I<S>) -> I<S> {
    let [red, green, blue] = each!(k < 3 => srgb_byte(color.0[k]));
    red | (green << 8) | (blue << 16) | (alpha << 24)
}
