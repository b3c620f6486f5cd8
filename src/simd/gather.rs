//! Loading scattered values into lanes. Four numbers are loaded at a time and then transposed,
//! which is faster than the CPUs' own gather instructions.

use super::native::{load_quads, zip_quads};
use super::*;

/// The first four numbers of the values at sixteen indices. Numbers past `N` mean nothing.
#[inline(always)]
pub(crate) fn gather<S: Simd, T: bytemuck::Pod, const N: usize>(
    values: &[[T; N]],
    indices: I<S>,
) -> [F<S>; 4] {
    let offsets = match N {
        2 => indices << 1,
        3 => (indices << 1) + indices,
        _ => indices * N as i32,
    };
    transpose(load_quads(values.as_flattened(), offsets))
}

/// The three indices of each of sixteen triangles.
#[inline(always)]
pub(crate) fn gather_triangles<S: Simd>(triangles: &[[u32; 3]], ids: I<S>) -> [I<S>; 3] {
    let corners = gather(triangles, ids);
    each!(k < 3 => corners[k].bitcast())
}

/// Transposes the 4×4 matrix in each quarter of four vectors.
#[inline(always)]
pub(crate) fn transpose<S: Simd>([a, b, c, d]: [F<S>; 4]) -> [F<S>; 4] {
    let ([ac_low, ac_high], [bd_low, bd_high]) = (zip_quads(a, c), zip_quads(b, d));
    let ([x, y], [z, w]) = (zip_quads(ac_low, bd_low), zip_quads(ac_high, bd_high));
    [x, y, z, w]
}
