//! The last step: pixels' sums are laid over the background, and encoded unless they are wanted linear.

use super::background::TileBackground;
use super::color_buffer::{BlockSet, encode};
use super::target::Target;
use crate::pipeline::{BLOCKS, BLOCKS_ACROSS, Spot};
use crate::shade::light::{exposed, tone_mapped};
use crate::shade::shader::Shader;
use crate::simd::*;

/// Finishes the pixels of these blocks, and leaves their sums zero.
pub(super) fn resolve<S: Simd>(target: &mut Target<S>, background: &TileBackground, blocks: &BlockSet) {
    let Target { simd, shader, tile, .. } = *target;
    let colors = &mut *target.colors;
    let is_encoded = shader.is_encoded();
    let has_picture = shader.settings.background_picture.is_some();
    let has_alpha = shader.has_alpha();
    kernel!(simd, {
        for (row, &columns) in blocks.iter().enumerate() {
            for column in columns {
                let block = (row * BLOCKS_ACROSS + column) % BLOCKS;
                let sums = colors.block_of_sums(block * LANES);
                let channels = transpose(each!(k < 4 => Floats::new(simd, std::mem::take(&mut sums[k]))));
                let channels = each!(k < 4 => channels[k] * shader.opacity);

                // The share of the background that shows.
                let mut uncovered = (1.0 - channels[3]).saturate();
                let mut backing = background.linear(simd, block);
                if shader.has_varied_background() && uncovered.simd_gt(0.0).any() {
                    let [x, y] =
                        (Ints::corners_of(simd, block) + Spot::CENTER).in_picture(tile.tile_corner());
                    if let Some(ground) = &shader.ground {
                        uncovered *= madd(ground.light(simd, x, y), shader.opacity, 1.0 - shader.opacity);
                    }
                    paint_sky(shader, x, y, &mut backing);
                }

                // The background's own alpha lets a part of that share through.
                let behind = background.pixels(simd, block);
                let mut opacity = Floats::splat(simd, 1.0);
                let mut shown = uncovered;
                if has_alpha || is_encoded {
                    let backed = uncovered * (((behind.raw() >> 24) & 255).to_floats() / 255.0);
                    opacity = 1.0 - (uncovered - backed);
                    // Encoded colours are averaged whatever their alpha.
                    shown = if is_encoded { uncovered } else { backed };
                }
                let mut color = backing.madd(shown, Vec3s::of(channels));
                if shader.glass_in_front.is_some() {
                    // See `look_through`.
                    let is_flat =
                        ((behind.raw() >> 24) & 255).simd_eq(255) & Mask::splat(simd, shader.sky.is_none());
                    let channels = color.extend(opacity + is_flat.select(shown, 0.0));
                    each!(k < 4 => colors.linear[k][block] = channels[k].to_bits().store());
                    continue;
                }
                let alpha = (opacity * 255.0 + 0.5).to_ints();
                if has_alpha {
                    color = color * alpha.simd_gt(0).select(1.0 / opacity, 0.0);
                }

                if shader.is_linear {
                    each!(k < 4 => colors.linear[k][block] = color.extend(opacity)[k].to_bits().store());
                } else {
                    let is_untouched = uncovered.simd_eq(1.0) & Mask::splat(simd, has_picture);
                    colors.pixels[block] =
                        is_untouched.select(behind, encode(color.saturate(), alpha, is_encoded)).store();
                }
            }
        }
    });
}

fn paint_sky<S: Simd>(shader: &Shader, x: Floats<S>, y: Floats<S>, color: &mut Vec3s<S>) {
    let Some(sky) = &shader.sky else { return };
    kernel!(x.simd(), {
        let light = exposed(sky.behind(shader.pass.view, x, y), shader.lighting.exposure);
        *color = if shader.is_linear { light } else { tone_mapped(shader.settings.tone, light) };
    });
}
