//! What lies behind the model, and the last step from linear sums to bytes.

use fearless_simd::f32x4;
use glam::Vec3;

use super::Shader;
use crate::color::Color;
use crate::pipeline::Rect;
use crate::settings::Background;
use crate::simd::*;

/// The default backdrop's top and bottom, in sRGB. White scans and black textures both stand out on it.
const GRADIENT: [Vec3; 2] = [Vec3::new(104.0, 109.0, 118.0), Vec3::new(62.0, 65.0, 72.0)];

/// The background of one tile.
pub(super) struct Backdrop<'a> {
    shader: &'a Shader<'a>,
    tile: Rect,
    /// Each row's colour, as RGBA.
    rows: [[u8; 4]; crate::pipeline::TILE],
    has_ground: bool,
}

impl<'a> Backdrop<'a> {
    #[inline(always)]
    pub fn new(shader: &'a Shader<'a>, tile: Rect) -> Self {
        let per_row = 1.0 / shader.pass.view.height as f32;
        let rows = std::array::from_fn(|y| match shader.settings.background {
            Background::Transparent => [0; 4],
            Background::Solid(Color([red, green, blue])) => [red, green, blue, 255],
            Background::Backdrop => {
                let share = ((usize::from(tile.top) + y) as f32 + 0.5) * per_row;
                let color = GRADIENT[0] + (GRADIENT[1] - GRADIENT[0]) * share + 0.5;
                [color.x as u8, color.y as u8, color.z as u8, 255]
            }
        });
        Self { shader, tile, rows, has_ground: shader.settings.ground }
    }

    /// Paints pixels that see no model, from column `x` of row `y`.
    #[inline(always)]
    pub fn fill<S: Simd>(&self, simd: S, x: usize, y: usize, pixels: &mut [[u8; 4]]) {
        if !self.has_ground {
            return pixels.fill(self.rows[y % self.rows.len()]);
        }
        kernel!(simd, {
            for (group, pixels) in pixels.chunks_mut(LANES).enumerate() {
                self.resolve(simd, x + group * LANES, y, &[[0.0; 4]; LANES], pixels);
            }
        });
    }

    /// Lays eight sums over the background, and writes as many of them as there are `pixels`.
    #[inline(always)]
    pub fn resolve<S: Simd>(&self, simd: S, x: usize, y: usize, sums: &[[f32; 4]], pixels: &mut [[u8; 4]]) {
        let sums = transpose(
            each!(k < 4 => f32x4::load_array(simd, sums[k]).combine(f32x4::load_array(simd, sums[k + 4]))),
        );
        let (color, mut uncovered) = (V3::of(sums), (1.0 - sums[3]).saturate());
        if let Some(shadows) = self.shader.shadows.filter(|_| self.has_ground) {
            let columns = float(ramp(simd) + (usize::from(self.tile.left) + x) as i32) + 0.5;
            let row = splat(simd, (usize::from(self.tile.top) + y) as f32 + 0.5);
            uncovered *= shadows.light_on_ground(simd, self.shader.occlusion, columns, row);
        }
        let bytes = match self.rows[y % self.rows.len()] {
            [red, green, blue, 255] => {
                let behind = V3::splat(simd, Color::rgb(red, green, blue).linear());
                encode((color + behind * uncovered).saturate(), I::splat(simd, 255))
            }
            _ => {
                let alpha = int((1.0 - uncovered) * 255.0 + 0.5);
                let straight = alpha.simd_gt(0).select(1.0 / (1.0 - uncovered), splat(simd, 0.0));
                encode((color * straight).saturate(), alpha)
            }
        };
        match pixels.first_chunk_mut() {
            Some(pixels) => *pixels = bytes,
            None => pixels.copy_from_slice(&bytes[..pixels.len()]),
        }
    }
}

/// Eight RGBA pixels from linear colours between 0 and 1.
#[inline(always)]
pub(super) fn encode<S: Simd>(color: V3<S>, alpha: I<S>) -> [[u8; 4]; LANES] {
    let [red, green, blue] = each!(k < 3 => srgb_byte(color.0[k]));
    let packed = red | (green << 8) | (blue << 16) | (alpha << 24);
    each!(lane < 8 => packed[lane].to_le_bytes())
}
