//! Which texels a trilinear sample reads, and with what weights.

use super::tex_coords::TexCoords;
use crate::scene::{Levels, Map, Wrap};
use crate::simd::*;

/// What a sample's weights sum to, give or take their rounding. Times a 15-bit texel, it fits 32 bits.
pub(super) const WHOLE: i32 = 1 << 14;

/// Where sixteen bilinear samples read one mip level each.
#[derive(Clone, Copy, Default)]
pub(super) struct Taps {
    /// The left texel in the lower and in the upper row.
    pub rows: [Lanes<i32>; 2],
    /// For each row, the weights of the left and of the right texel.
    pub weights: [Lanes<Pair>; 2],
}

/// The taps of a packet: in the finer level, and in the coarser one if any lane needs that.
#[derive(Clone, Copy, Default)]
pub(super) struct Plan {
    pub levels: [Taps; 2],
    pub minified: LaneSet,
    has_coarser: bool,
}

impl Plan {
    #[inline(always)]
    pub fn level_count(&self) -> usize {
        1 + usize::from(self.has_coarser)
    }
}

pub(super) fn plan_taps<S: Simd>(simd: S, map: &Map, tex_coords: &[TexCoords<S>], plans: &mut [Plan]) {
    kernel!(simd, {
        let chain = MipChain::of(map);
        // The usual wrapping gets a loop without branches.
        if S::IS_FAST && chain.wrap == [Wrap::Repeat; 2] {
            MipChain { wrap: [Wrap::Repeat; 2], ..chain }.plan(simd, tex_coords, plans);
        } else {
            chain.plan(simd, tex_coords, plans);
        }
    });
}

/// Brings any coordinate, NaN too, into the range from 0 to 1.
#[inline(always)]
fn fold<S: Simd>(coordinate: Floats<S>, wrap: Wrap) -> Floats<S> {
    match wrap {
        Wrap::Repeat => (coordinate - coordinate.floor()).at_least(0.0),
        Wrap::Clamp => coordinate.saturate(),
        Wrap::Mirror => (coordinate - (coordinate * 0.5).round_ties_even() * 2.0).abs().saturate(),
    }
}

/// What addressing needs of a map, by value, so that it stays in registers.
#[derive(Clone, Copy)]
struct MipChain {
    sides: [i32; 2],
    wrap: [Wrap; 2],
    last_level: i32,
    levels: Levels,
    /// Where the levels begin, as the bits of floats.
    starts: [[f32; TABLE]; 2],
}

impl MipChain {
    #[inline(always)]
    fn of(map: &Map) -> Self {
        let texture = &*map.texture;
        Self {
            sides: [texture.width as i32, texture.height as i32],
            wrap: map.wrap,
            last_level: texture.level_count as i32 - 1,
            levels: map.filter.levels,
            starts: bytemuck::must_cast(texture.level_starts),
        }
    }

    #[inline(always)]
    fn plan<S: Simd>(&self, simd: S, tex_coords: &[TexCoords<S>], plans: &mut [Plan]) {
        for (coords, plan) in tex_coords.iter().zip(plans) {
            plan.minified = coords.minified;
            let uv = each!(k < 2 => fold(coords.uv[k], self.wrap[k]));
            plan.has_coarser = false;
            if !plan.minified.is_empty() {
                let detail = self.level_of_detail(coords.longest_squared);
                let (finer, coarse_weight) = (detail >> WHOLE.ilog2(), (detail & (WHOLE - 1)).to_floats());
                plan.levels[0] = self.taps_in_level(uv, finer, WHOLE as f32 - coarse_weight);
                if coarse_weight.simd_gt(0.0).any() {
                    plan.has_coarser = true;
                    plan.levels[1] = self.taps_in_level(uv, (finer + 1).min(self.last_level), coarse_weight);
                }
            } else {
                let sides = each!(k < 2 => Ints::splat(simd, self.sides[k]));
                plan.levels[0] =
                    self.taps(uv, sides, Ints::splat(simd, 0), Floats::splat(simd, WHOLE as f32));
            }
        }
    }

    /// OpenGL's rule: the level is the logarithm of the longer of a pixel's two sides, in texels. Gives
    /// the finer level times [`WHOLE`], plus the weight of the coarser.
    #[inline(always)]
    fn level_of_detail<S: Simd>(&self, longest_squared: Floats<S>) -> Ints<S> {
        let detail = coarse_log2(longest_squared.at_least(1.0)) * (0.5 * WHOLE as f32);
        let detail = detail.at_most((self.last_level * WHOLE) as f32).to_ints();
        match self.levels {
            Levels::Blended => detail,
            Levels::Nearest => (detail + (WHOLE / 2 - 1)) & -WHOLE,
            Levels::Finest => Ints::splat(detail.simd(), 0),
        }
    }

    #[inline(always)]
    fn taps_in_level<S: Simd>(&self, uv: [Floats<S>; 2], level: Ints<S>, weight: Floats<S>) -> Taps {
        let sides = each!(axis < 2 => (Ints::splat(level.simd(), self.sides[axis]) >> level).max(1));
        let [early, late] = each!(half < 2 => Floats::pick(&self.starts[half], level));
        let start = level.simd_lt(TABLE as i32).select(early, late).to_bits();
        self.taps(uv, sides, start, weight)
    }

    /// In levels with these sides that begin at `start`. The four weights sum to `weight`.
    #[inline(always)]
    fn taps<S: Simd>(
        &self,
        uv: [Floats<S>; 2],
        sides: [Ints<S>; 2],
        start: Ints<S>,
        weight: Floats<S>,
    ) -> Taps {
        // Added to a small number, it leaves that number, rounded, in the low bits.
        const ROUNDER: f32 = (1 << 23) as f32;
        routine!(start.simd(), {
            // In texels from the border, which lies one before the first.
            let [x, y] = each!(k < 2 => {
                let side = sides[k].to_floats();
                let at = madd(uv[k], side, 0.5);
                if self.wrap[k] == Wrap::Repeat { at } else { at.at_least(1.0).at_most(side) }
            });
            let (column, row) = (x.to_ints(), y.to_ints());

            // Both factors fit 16 bits, whose product is quicker.
            let stride = sides[0] + 2;
            let lower_row = start + column + row.dot_pairs(stride.with_unit());

            let right_share = x - column.to_floats();
            let upper_weight = weight * (y - row.to_floats());
            let row_weights = [weight - upper_weight, upper_weight];
            let weights = each!(k < 2 => {
                let left = madd(row_weights[k], 1.0 - right_share, ROUNDER).to_bits();
                let right = madd(row_weights[k], right_share, ROUNDER).to_bits();
                left.pair_with(right).store()
            });
            Taps { rows: [lower_row.store(), (lower_row + stride).store()], weights }
        })
    }
}
