//! Trilinear texture filtering, in 16-bit integers.

use fearless_simd::{i16x32, u8x64};
use glam::Affine2;

use super::batch::{Batch, Surface};
use crate::scene::{Map, Mesh, Texture, Wrap};
use crate::simd::*;

/// What a sample's weights sum to, give or take their rounding. Times a 15-bit texel, it fits 32 bits.
const WHOLE: i32 = 1 << 14;

/// Within 16 bytes, from two texels in a row to their two reds, their two greens, and so on.
const PAIR_CHANNELS: [u8; 16] = [0, 1, 8, 9, 2, 3, 10, 11, 4, 5, 12, 13, 6, 7, 14, 15];

/// Where sixteen bilinear samples read one mip level each.
#[derive(Clone, Copy, Default)]
struct Taps {
    /// The left texel in the lower and in the upper row.
    rows: [Lanes<i32>; 2],
    /// For each row, the left texel's weight in the low half and the right one's in the high half.
    weights: [Lanes<i32>; 2],
}

/// The taps of a packet: in the finer level, and in the coarser one if any lane needs that.
#[derive(Clone, Copy, Default)]
pub(super) struct Plan {
    /// The finer level times [`WHOLE`], plus the weight of the coarser.
    detail: Lanes<i32>,
    levels: [Taps; 2],
    has_two: bool,
}

/// How many packets ahead texels are fetched into cache.
const LOOK_AHEAD: usize = 4;

impl Plan {
    /// Neighbouring blocks share most cache lines, so a few lanes of each bring in nearly all.
    #[inline(always)]
    fn prefetch<S: Simd>(&self, simd: S, texels: &[[i16; 4]]) {
        for taps in &self.levels[..1 + usize::from(self.has_two)] {
            each!(row < 2 => {
                each!(k < 2 => prefetch(simd, texels, taps.rows[row][[[0, 15], [3, 12]][row][k]] as usize))
            });
        }
    }
}

impl<S: Simd> Batch<S> {
    /// Sets each fragment's `texel`.
    #[inline(never)]
    pub fn sample(&mut self, mesh: &Mesh, map: &Map) {
        let (simd, texture) = (self.simd, &*map.texture);
        let (layout, transform) =
            (Layout::of(map), Some(map.transform).filter(|&transform| transform != Affine2::IDENTITY));
        // Three short loops let the CPU overlap many packets, where one long one would not.
        kernel!(simd, {
            self.interpolate_uv(mesh, map.uv_set);
            let (layout, (surfaces, plans)) = (layout, self.surfaces_and_plans());
            for (surface, plan) in surfaces.iter().zip(&mut *plans) {
                let slopes = match transform {
                    Some(transform) => transformed(surface, transform).1,
                    None => surface.uv_slopes,
                };
                layout.choose_levels(slopes, plan);
            }
            for (surface, plan) in surfaces.iter().zip(plans) {
                let uv = match transform {
                    Some(transform) => transformed(surface, transform).0,
                    None => surface.uv,
                };
                layout.address(simd, each!(k < 2 => fold(uv[k], layout.wrap[k])), plan);
            }
        });
        kernel!(simd, {
            let (texels, (surfaces, plans)) = (&texture.texels[..], self.surfaces_and_plans());
            for plan in plans.iter().take(LOOK_AHEAD).skip(1) {
                plan.prefetch(simd, texels);
            }
            for (k, (surface, plan)) in surfaces.iter_mut().zip(&*plans).enumerate() {
                if let Some(ahead) = plans.get(k + LOOK_AHEAD) {
                    ahead.prefetch(simd, texels);
                }
                let mut sums = filter(simd, texels, &plan.levels[0]);
                if plan.has_two {
                    let coarse = filter(simd, texels, &plan.levels[1]);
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
    (
        each!(k < 2 => uv[0] * matrix.x_axis[k] + uv[1] * matrix.y_axis[k] + transform.translation[k]),
        each!(k < 2 => {
            each!(axis < 2 => slopes[0][axis] * matrix.x_axis[k] + slopes[1][axis] * matrix.y_axis[k])
        }),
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

/// What addressing needs of a map, by value, so that it stays in registers.
#[derive(Clone, Copy)]
struct Layout {
    sides: [i32; 2],
    wrap: [Wrap; 2],
    last_level: i32,
    /// Where the levels begin, as the bits of floats.
    starts: [[f32; TABLE]; 2],
}

impl Layout {
    fn of(map: &Map) -> Self {
        let texture = &*map.texture;
        let (sides, last_level) =
            ([texture.width as i32, texture.height as i32], texture.level_count as i32 - 1);
        Self { sides, wrap: map.wrap, last_level, starts: bytemuck::cast(texture.level_starts) }
    }

    /// OpenGL's rule: the level is the logarithm of the longer of a pixel's two sides, in texels.
    #[inline(always)]
    fn choose_levels<S: Simd>(&self, slopes: [[F<S>; 2]; 2], plan: &mut Plan) {
        let [across, down] = each!(axis < 2 => {
            let [u, v] = each!(k < 2 => slopes[k][axis] * self.sides[k] as f32);
            madd(u, u, v * v)
        });
        let longest = across.at_least(down);
        plan.has_two = longest.simd_gt(1.0).any_true();
        plan.detail.0 = *int((coarse_log2(longest.at_least(1.0)) * (0.5 * WHOLE as f32))
            .at_most((self.last_level * WHOLE) as f32));
    }

    #[inline(always)]
    fn address<S: Simd>(&self, simd: S, uv: [F<S>; 2], plan: &mut Plan) {
        let whole = splat(simd, WHOLE as f32);
        if !plan.has_two {
            plan.levels[0] =
                self.taps(uv, each!(k < 2 => I::splat(simd, self.sides[k])), I::splat(simd, 0), whole);
            return;
        }
        let detail = ints(simd, plan.detail.0);
        let coarse_weight = float(detail & (WHOLE - 1));
        each!(k < 2 => {
            let level = ((detail >> WHOLE.ilog2()) + k as i32).min(self.last_level);
            let sides = each!(axis < 2 => (I::splat(simd, self.sides[axis]) >> level).max(1));
            let starts = each!(half < 2 => pick(&self.starts[half], level & (TABLE as i32 - 1)));
            let start = level.simd_lt(TABLE as i32).select(starts[0], starts[1]).bitcast();
            plan.levels[k] = self.taps(uv, sides, start, [whole - coarse_weight, coarse_weight][k]);
        });
    }

    #[inline(always)]
    fn taps<S: Simd>(&self, uv: [F<S>; 2], sides: [I<S>; 2], start: I<S>, weight: F<S>) -> Taps {
        // Added to a small number, it leaves that number, rounded, in the low bits.
        const ROUNDER: f32 = (1 << 23) as f32;
        let [(column, right_share), (row, upper_share)] = each!(k < 2 => {
            // Counted from the border, which lies one texel before the first.
            let side = float(sides[k]);
            let mut at = madd(uv[k], side, 0.5);
            if self.wrap[k] != Wrap::Repeat {
                at = at.at_least(1.0).at_most(side);
            }
            (int(at), at - float(int(at)))
        });
        let stride = sides[0] + 2;
        let lower_row =
            start + column + row.bitcast::<i16x32<S>>().pairwise_dot_product(stride.bitcast::<i16x32<S>>());
        let (upper, shares) = (weight * upper_share, [1.0 - right_share, right_share]);
        let weights = each!(row < 2 => {
            let [left, right] = each!(k < 2 => {
                madd([weight - upper, upper][row], shares[k], ROUNDER).bitcast::<I<S>>()
            });
            Lanes(*((left & 0xffff) | (right << 16)))
        });
        Taps { rows: [Lanes(*lower_row), Lanes(*(lower_row + stride))], weights }
    }
}

/// Quarter q of sum k holds the four channels of lane 4 q + k.
#[inline(always)]
fn filter<S: Simd>(simd: S, texels: &[[i16; 4]], taps: &Taps) -> [I<S>; 4] {
    let pair_channels = u8x64::block_splat(PAIR_CHANNELS.simd_into(simd));
    let [[a, b], [c, d]] =
        each!(row < 2 => bytemuck::cast_ref::<_, [[u32; LANES / 2]; 2]>(&taps.rows[row].0));
    let quads = Quads::new(simd, texels, [a, b, c, d, a, b]);
    let [lower, upper] = each!(row < 2 => {
        let pairs = quads.load(row * LANES, 1);
        each!(k < 4 => {
            let lane_k_of_each_quarter: u8x64<S> = I::splat(simd, 0x0302_0100 + 0x0404_0404 * k as i32).bitcast();
            let weights: i16x32<S> = ints(simd, taps.weights[row].0).swizzle_dyn_within_blocks(lane_k_of_each_quarter).bitcast();
            pairs[k].bitcast::<i16x32<S>>().swizzle_dyn_within_blocks(pair_channels).pairwise_dot_product(weights)
        })
    });
    each!(k < 4 => lower[k] + upper[k])
}
