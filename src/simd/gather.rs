//! Loading scattered values into lanes. Four numbers are loaded at a time and then transposed,
//! which is faster than the CPUs' own gather instructions.

use super::native::zip_quads;
use super::*;

#[inline(always)]
fn quads<S: Simd, T: bytemuck::Pod, const N: usize>(
    values: &[[T; N]],
    indices: [I<S>; 3],
) -> Quads<'_, S, T> {
    Quads::new(
        values.as_flattened(),
        each!(k < 3 => if N == 3 { (indices[k] << 1) + indices[k] } else { indices[k] << N.ilog2() }),
    )
}

/// The values at the three corners of sixteen triangles. `N` is 2, 3 or 4, and numbers past it mean nothing.
#[inline(always)]
pub(crate) fn gather_corners<S: Simd, const N: usize>(
    values: &[[f32; N]],
    corners: [I<S>; 3],
) -> [[F<S>; 4]; 3] {
    let quads = quads(values, corners);
    each!(k < 3 => transpose(quads.load(k * LANES, 1)))
}

/// The same, for triangles as they lie in memory.
#[inline(always)]
pub(crate) fn gather_listed_corners<S: Simd>(
    simd: S,
    values: &[[f32; 3]],
    triangles: &[[u32; 3]; LANES],
) -> [[F<S>; 4]; 3] {
    let indices: &[[i32; LANES]; 3] = bytemuck::cast_ref(triangles);
    let quads = quads(values, each!(k < 3 => ints(simd, indices[k])));
    each!(k < 3 => transpose(quads.load(k, 3)))
}

/// The three indices of each of sixteen triangles.
#[inline(always)]
pub(crate) fn gather_triangles<S: Simd>(triangles: &[[u32; 3]], ids: I<S>) -> [I<S>; 3] {
    let corners = transpose(quads(triangles, [ids, ids, ids]).load(0, 1));
    each!(k < 3 => corners[k].bitcast())
}

/// Transposes the 4×4 matrix in each quarter of four vectors.
#[inline(always)]
pub(crate) fn transpose<S: Simd>([a, b, c, d]: [F<S>; 4]) -> [F<S>; 4] {
    let ([ac_low, ac_high], [bd_low, bd_high]) = (zip_quads(a, c), zip_quads(b, d));
    let ([x, y], [z, w]) = (zip_quads(ac_low, bd_low), zip_quads(ac_high, bd_high));
    [x, y, z, w]
}
