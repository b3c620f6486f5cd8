//! Trilinear reads of a pyramid of floats.

use crate::pyramid::{Edges, Pyramid};
use crate::simd::*;

/// At positions from 0 to 1, across and down, and at levels that may lie between two. Any numbers are safe.
pub(super) fn look_up<S: Simd>(pyramid: &Pyramid, at: [Floats<S>; 2], level: Floats<S>) -> [Floats<S>; 4] {
    let simd = level.simd();
    let texels: &[[f32; 4]] = bytemuck::cast_slice(&pyramid.texels);
    kernel!(simd, {
        let level = level.at_least(0.0).at_most((pyramid.levels.len() - 1) as f32);
        let finer = level.floor();
        let coarse_share = level - finer;
        let mut sums = [Floats::splat(simd, 0.0); 4];
        for step in 0..1 + i32::from(coarse_share.simd_gt(0.0).any()) {
            let number = (finer.to_ints() + step).min(pyramid.levels.len() as i32 - 1);
            let [first, width, height] = layout_of(pyramid, number);
            let [x, y] = each!(k < 2 => madd(at[k].saturate(), [width, height][k].to_floats(), -0.5));
            let (left, top) = (x.floor(), y.floor());
            let level_share = if step == 0 { 1.0 - coarse_share } else { coarse_share };

            for below in 0..2 {
                let row_share = level_share * if below == 0 { 1.0 - (y - top) } else { y - top };
                let row = top.to_ints() + below;
                let inside = row.max(0).min(height - 1);
                let columns = columns_of(pyramid.edges, left.to_ints(), width, !inside.simd_eq(row));
                let [west, east] = each!(k < 2 => gather_values(texels, first + inside * width + columns[k]));
                sums = each!(k < 4 => madd(madd(east[k] - west[k], x - left, west[k]), row_share, sums[k]));
            }
        }
        sums
    })
}

/// Where levels begin, their widths and their heights.
#[inline(always)]
fn layout_of<S: Simd>(pyramid: &Pyramid, numbers: Ints<S>) -> [Ints<S>; 3] {
    let some = numbers.to_array()[0];
    if numbers.simd_eq(some).all() {
        return each!(k < 3 => Ints::splat(numbers.simd(), pyramid.levels[some as usize][k]));
    }
    let layout = gather_values(&pyramid.levels, numbers);
    each!(k < 3 => layout[k].to_bits())
}

/// Two neighbours, of which the left may be -1.
#[inline(always)]
fn columns_of<S: Simd>(edges: Edges, left: Ints<S>, width: Ints<S>, is_past_edge: Mask<S>) -> [Ints<S>; 2] {
    if edges == Edges::Clamped {
        return [left.max(0), (left + 1).min(width - 1)];
    }
    let left = is_past_edge.select(left + (width >> 1), left);
    each!(k < 2 => {
        let column = left + k as i32;
        column.simd_lt(0).select(width - 1, column.simd_lt(width).select(column, column - width))
    })
}
