//! Trilinear texture filtering, in integers whose weights sum to exactly one.

use fearless_simd::{i16x8, i16x16, u8x32};
use glam::Affine2;

use super::surface::{Batch, Surface};
use crate::scene::{Map, Mesh, Texture, Wrap};
use crate::simd::*;

/// The sum of a sample's eight weights. Times a 15-bit texel, it fits 32 bits.
const WHOLE: i32 = 1 << 14;

/// Within 16 bytes, from two texels in a row to their two reds, their two greens, and so on.
const PAIR_CHANNELS: [u8; 16] = [0, 1, 8, 9, 2, 3, 10, 11, 4, 5, 12, 13, 6, 7, 14, 15];

/// Where eight bilinear samples read one mip level each.
#[derive(Clone, Copy)]
struct Taps {
    /// The left texel in the lower and in the upper row.
    rows: [[i32; LANES]; 2],
    /// For each row, the left texel's weight in the low half and the right one's in the high half.
    weights: [[i32; LANES]; 2],
}

impl<S: Simd> Batch<S> {
    /// Sets each fragment's `texel`.
    #[inline(always)]
    pub fn sample(&mut self, mesh: &Mesh, map: &Map) {
        let (simd, texture) = (self.simd, &*map.texture);
        kernel!(simd, {
            self.interpolate_uv(mesh, map.uv_set);
            // Addresses first and loads after, so that many loads are in flight at once.
            let mut plans = [([Taps { rows: [[0; LANES]; 2], weights: [[0; LANES]; 2] }; 2], false); LANES];
            for (surface, (taps, two_levels)) in self.surfaces().iter().zip(&mut plans) {
                let (uv, slopes) = transformed(surface, map.transform);
                let uv = each!(k < 2 => fold(uv[k], map.wrap[k]));
                let detail = level_of_detail(texture, slopes);
                let level = int(detail);
                let coarse_weight = int((detail - float(level)) * WHOLE as f32);
                taps[0] = plan(simd, map, uv, level, I::splat(simd, WHOLE) - coarse_weight);
                *two_levels = coarse_weight.simd_gt(0).any_true();
                if *two_levels {
                    taps[1] =
                        plan(simd, map, uv, (level + 1).min(texture.level_count as i32 - 1), coarse_weight);
                }
            }
            for (surface, (taps, two_levels)) in self.surfaces().iter_mut().zip(&plans) {
                let mut sums = filter(simd, texture, &taps[0]);
                if *two_levels {
                    let coarse = filter(simd, texture, &taps[1]);
                    sums = each!(k < 4 => sums[k] + coarse[k]);
                }
                surface.texel =
                    transpose(each!(k < 4 => float(sums[k]) * (1.0 / (WHOLE as f32 * Texture::ONE))));
            }
        });
    }
}

/// The texture coordinates and their slopes, as a map lays them.
#[inline(always)]
pub(super) fn transformed<S: Simd>(surface: &Surface<S>, transform: Affine2) -> ([F<S>; 2], [[F<S>; 2]; 2]) {
    let (uv, slopes, matrix) = (surface.uv, surface.uv_slopes, transform.matrix2);
    if transform == Affine2::IDENTITY {
        return (uv, slopes);
    }
    (
        each!(k < 2 => uv[0] * matrix.x_axis[k] + uv[1] * matrix.y_axis[k] + transform.translation[k]),
        each!(k < 2 => each!(axis < 2 => slopes[0][axis] * matrix.x_axis[k] + slopes[1][axis] * matrix.y_axis[k])),
    )
}

/// Brings any coordinate, NaN too, into the range from 0 to 1.
#[inline(always)]
fn fold<S: Simd>(coordinate: F<S>, wrap: Wrap) -> F<S> {
    match wrap {
        Wrap::Repeat => (coordinate - coordinate.floor()).at_least(0.0),
        Wrap::Clamp => coordinate.saturate(),
        Wrap::Mirror => (coordinate - (coordinate * 0.5).round_ties_even() * 2.0).abs().saturate(),
    }
}

/// OpenGL's rule: the logarithm of the longer of a pixel's two sides, in texels.
#[inline(always)]
fn level_of_detail<S: Simd>(texture: &Texture, slopes: [[F<S>; 2]; 2]) -> F<S> {
    let [across, down] = each!(axis < 2 => {
        let (u, v) = (slopes[0][axis] * texture.width as f32, slopes[1][axis] * texture.height as f32);
        u * u + v * v
    });
    (coarse_log2(across.at_least(down).at_least(1.0)) * 0.5).at_most((texture.level_count - 1) as f32)
}

#[inline(always)]
fn plan<S: Simd>(simd: S, map: &Map, uv: [F<S>; 2], level: I<S>, weight: I<S>) -> Taps {
    let texture = &*map.texture;
    let sides = each!(k < 2 => (I::splat(simd, [texture.width, texture.height][k] as i32) >> level).max(1));
    let [(column, right_share), (row, upper_share)] = each!(k < 2 => {
        let side = float(sides[k]);
        let mut at = uv[k] * side - 0.5;
        if map.wrap[k] != Wrap::Repeat {
            at = at.at_least(0.0).at_most(side - 1.0);
        }
        let before = at.floor();
        let index = int(before);
        (index + (sides[k] & (index >> 31)), at - before)
    });
    let starts = each!(half < 2 => I::from_slice(simd, &texture.level_starts[half * LANES..][..LANES]));
    let bytes_of_level = level | (level << 8);
    let bytes_of_level = ((bytes_of_level | (bytes_of_level << 16)) << 2) + 0x0302_0100;
    let start = starts[0].concat_swizzle_dyn(starts[1], bytes_of_level.bitcast::<u8x32<S>>());
    let stride = sides[0] + 1;
    let lower_row = start + row * stride + column;

    let upper = int(float(weight) * upper_share);
    let weights = each!(k < 2 => {
        let of_row = [weight - upper, upper][k];
        let right = int(float(of_row) * right_share);
        *((of_row - right) | (right << 16))
    });
    Taps { rows: [*lower_row, *(lower_row + stride)], weights }
}

/// Sum k holds the four channels of lane k in its low half, and of lane k + 4 in its high half.
#[inline(always)]
fn filter<S: Simd>(simd: S, texture: &Texture, taps: &Taps) -> [I<S>; 4] {
    let channels = texture.texels.as_flattened();
    let pair_channels = u8x32::block_splat(PAIR_CHANNELS.simd_into(simd));
    each!(lane < 4 => {
        let lane_in_both_halves: u8x32<S> = I::splat(simd, 0x0302_0100 + 0x0404_0404 * lane as i32).bitcast();
        let [lower, upper] = each!(row < 2 => {
            let [low, high] = each!(half < 2 => {
                let first = taps.rows[row][lane + 4 * half] as u32 as usize * 4;
                i16x8::from_slice(simd, &channels[first..first + 8])
            });
            let weights: i16x16<S> = ints(simd, taps.weights[row]).swizzle_dyn_within_blocks(lane_in_both_halves).bitcast();
            low.combine(high).swizzle_dyn_within_blocks(pair_channels).pairwise_dot_product(weights)
        });
        lower + upper
    })
}
