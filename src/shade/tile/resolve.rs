//! The last step: pixels' sums are laid over the background and encoded.

use super::background::TileBackground;
use super::color_buffer::{BlockSet, encode};
use super::target::Target;
use crate::pipeline::{BLOCKS, BLOCKS_ACROSS, Spot};
use crate::settings::Background;
use crate::simd::*;

/// Finishes the pixels of these blocks, and leaves their sums zero.
pub(super) fn resolve<S: Simd>(target: &mut Target<S>, background: &TileBackground, blocks: &BlockSet) {
    let Target { simd, shader, tile, .. } = *target;
    let colors = &mut *target.colors;
    let is_transparent = shader.settings.background == Background::Transparent;
    kernel!(simd, {
        for (row, &columns) in blocks.iter().enumerate() {
            for column in columns {
                let block = (row * BLOCKS_ACROSS + column) % BLOCKS;
                let sums = colors.sums_of(block);
                let channels = transpose(each!(k < 4 => Floats::new(simd, std::mem::take(&mut sums[k]))));

                // The share of the background that shows.
                let mut uncovered = (1.0 - channels[3]).saturate();
                if let Some(ground) = &shader.ground
                    && uncovered.simd_gt(0.0).any()
                {
                    let [x, y] =
                        (Ints::corners_of(simd, block) + Spot::CENTER).in_picture(tile.tile_corner());
                    uncovered *= ground.light(simd, x, y);
                }

                let mut color = Vec3s::of(channels);
                let mut alpha = Ints::splat(simd, 255);
                if is_transparent {
                    alpha = ((1.0 - uncovered) * 255.0 + 0.5).to_ints();
                    color = color * alpha.simd_gt(0).select(1.0 / (1.0 - uncovered), 0.0);
                } else {
                    color = background.linear(simd, row).madd(uncovered, color);
                }
                colors.pixels[block] = encode(color.saturate(), alpha).store();
            }
        }
    });
}
