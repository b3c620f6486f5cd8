//! Loading scattered values into lanes. Four numbers are loaded at a time and then transposed,
//! which is faster than the CPUs' own gather instructions.

use super::native::zip_quads;
use super::*;

/// Half a vector of offsets, kept apart from the next so that it is stored on its own. Intel's CPUs
/// stall when a lane is read straight back from the upper half of a 64-byte store.
#[repr(align(64))]
struct Half([u32; LANES / 2]);

/// Where the values with these indices begin, if each has `N` numbers: 2, 3 or 4.
#[inline(always)]
fn offsets<S: Simd, const N: usize>(indices: I<S>) -> [Half; 2] {
    let (low, high) = if N == 3 { (indices << 1) + indices } else { indices << N.ilog2() }.split();
    [Half(bytemuck::cast(*low)), Half(bytemuck::cast(*high))]
}

/// Corner k of the triangle in lane n is number `k × corner_step + n × lane_step` of the indices.
#[inline(always)]
fn gather<S: Simd, const N: usize>(
    values: &[[f32; N]],
    indices: [I<S>; 3],
    corner_step: usize,
    lane_step: usize,
) -> [[F<S>; 4]; 3] {
    let [[a, b], [c, d], [e, f]] = &each!(k < 3 => offsets::<S, N>(indices[k]));
    let quads = Quads::new(indices[0].simd, values.as_flattened(), [&a.0, &b.0, &c.0, &d.0, &e.0, &f.0]);
    each!(k < 3 => transpose(quads.load(k * corner_step, lane_step)))
}

/// The values at the three corners of sixteen triangles. Numbers past `N` mean nothing.
#[inline(always)]
pub(crate) fn gather_corners<S: Simd, const N: usize>(
    values: &[[f32; N]],
    corners: [I<S>; 3],
) -> [[F<S>; 4]; 3] {
    gather(values, corners, LANES, 1)
}

/// The same, for triangles as they lie in memory.
#[inline(always)]
pub(crate) fn gather_listed_corners<S: Simd>(
    simd: S,
    values: &[[f32; 3]],
    triangles: &[[u32; 3]; LANES],
) -> [[F<S>; 4]; 3] {
    let indices: &[[i32; LANES]; 3] = bytemuck::cast_ref(triangles);
    gather(values, each!(k < 3 => ints(simd, indices[k])), 1, 3)
}

/// The three indices of each of sixteen triangles.
#[inline(always)]
pub(crate) fn gather_triangles<S: Simd>(triangles: &[[u32; 3]], ids: I<S>) -> [I<S>; 3] {
    let [Half(low), Half(high)] = &offsets::<S, 3>(ids);
    let corners = transpose(
        Quads::new(ids.simd, triangles.as_flattened(), [low, high, low, high, low, high]).load(0, 1),
    );
    each!(k < 3 => corners[k].bitcast())
}

/// Transposes the 4×4 matrix in each quarter of four vectors.
#[inline(always)]
pub(crate) fn transpose<S: Simd>([a, b, c, d]: [F<S>; 4]) -> [F<S>; 4] {
    let ([ac_low, ac_high], [bd_low, bd_high]) = (zip_quads(a, c), zip_quads(b, d));
    let ([x, y], [z, w]) = (zip_quads(ac_low, bd_low), zip_quads(ac_high, bd_high));
    [x, y, z, w]
}
