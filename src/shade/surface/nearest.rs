//! Nearest filtering, as a bilinear sample whose whole weight lies on one texel.

use super::taps::Plan;
use crate::scene::Filter;
use crate::simd::*;

/// Changes the weights of those lanes for which the filter asks.
pub(super) fn keep_nearest_texels<S: Simd>(simd: S, filter: Filter, plans: &mut [Plan]) {
    kernel!(simd, {
        for plan in plans {
            let is_minified = Mask::of(simd, plan.minified);
            let is_nearest = (is_minified & Mask::splat(simd, filter.nearest_minified))
                | (!is_minified & Mask::splat(simd, filter.nearest_magnified));
            let level_count = plan.level_count();
            for taps in &mut plan.levels[..level_count] {
                let blended = each!(row < 2 => taps.weights[row].load(simd));
                let nearest = all_on_heaviest(blended);
                taps.weights = each!(row < 2 => is_nearest.select(nearest[row], blended[row]).store());
            }
        }
    });
}

/// Of the left and right weights in a lower and an upper row.
#[inline(always)]
fn all_on_heaviest<S: Simd>(weights: [Ints<S, Pair>; 2]) -> [Ints<S, Pair>; 2] {
    let left = each!(row < 2 => weights[row].raw() & 0xffff);
    let right = each!(row < 2 => weights[row].raw() >> 16);
    let [lower, upper] = each!(row < 2 => left[row] + right[row]);
    let total = lower + upper;

    // On the line between two texels, the one to the right or below is taken, as in glTF's own axes.
    let is_right = (right[0] + right[1]).simd_ge(left[0] + left[1]);
    let is_lower = lower.simd_ge(upper);
    let pair = is_right.select(total << 16, total);
    [is_lower.select(pair, 0).with_unit(), (!is_lower).select(pair, 0).with_unit()]
}
