//! Loading scattered values into lanes. Four numbers are loaded at a time and then transposed,
//! which is faster than the CPUs' own gather instructions.

use super::floats::Floats;
use super::ints::Ints;
use super::kernel::{Simd, routine};
use super::lanes::{LANES, each};
use super::quads::Quads;

/// Half a vector of offsets, kept apart from the next so that it is stored on its own. Intel's CPUs
/// stall when a lane is read straight back from the upper half of a 64-byte store.
#[repr(align(64))]
struct Half([u32; LANES / 2]);

/// Where the values with these indices begin, if each has `N` numbers: 2, 3 or 4.
#[inline(always)]
fn offsets<S: Simd, const N: usize>(indices: Ints<S>) -> [Half; 2] {
    let offsets = if N == 3 { (indices << 1) + indices } else { indices << N.ilog2() };
    let [low, high] = offsets.halves();
    [Half(low), Half(high)]
}

/// Corner k of the triangle in lane n is number `k × corner_step + n × lane_step` of the indices.
#[inline(always)]
fn gather<S: Simd, const N: usize>(
    values: &[[f32; N]],
    indices: [Ints<S>; 3],
    corner_step: usize,
    lane_step: usize,
) -> [[Floats<S>; 4]; 3] {
    let [[a, b], [c, d], [e, f]] = &each!(k < 3 => offsets::<S, N>(indices[k]));
    let quads = Quads::new(indices[0].simd(), values.as_flattened(), [&a.0, &b.0, &c.0, &d.0, &e.0, &f.0]);
    each!(k < 3 => transpose(quads.load(k * corner_step, lane_step)))
}

/// The values at the three corners of sixteen triangles. Numbers past `N` mean nothing.
#[inline(always)]
pub(crate) fn gather_corners<S: Simd, const N: usize>(
    values: &[[f32; N]],
    corners: [Ints<S>; 3],
) -> [[Floats<S>; 4]; 3] {
    routine!(corners[0].simd(), gather(values, corners, LANES, 1))
}

/// The same, for triangles as they lie in memory.
#[inline(always)]
pub(crate) fn gather_listed_corners<S: Simd>(
    simd: S,
    values: &[[f32; 3]],
    triangles: &[[u32; 3]; LANES],
) -> [[Floats<S>; 4]; 3] {
    let indices: &[[i32; LANES]; 3] = bytemuck::must_cast_ref(triangles);
    routine!(simd, gather(values, each!(k < 3 => Ints::new(simd, indices[k])), 1, 3))
}

/// The three indices of each of sixteen triangles.
#[inline(always)]
pub(crate) fn gather_triangles<S: Simd>(triangles: &[[u32; 3]], ids: Ints<S>) -> [Ints<S>; 3] {
    let corners = gather_values(triangles, ids);
    each!(k < 3 => corners[k].to_bits())
}

/// The values at sixteen indices, as the bits of floats. Numbers past `N` mean nothing.
#[inline(always)]
pub(crate) fn gather_values<S: Simd, T: bytemuck::Pod, const N: usize>(
    values: &[[T; N]],
    indices: Ints<S>,
) -> [Floats<S>; 4] {
    routine!(indices.simd(), {
        let [Half(low), Half(high)] = &offsets::<S, N>(indices);
        let quads = Quads::new(indices.simd(), values.as_flattened(), [low, high, low, high, low, high]);
        transpose(quads.load(0, 1))
    })
}

/// Transposes the 4×4 matrix in each quarter of four vectors.
#[inline(always)]
pub(crate) fn transpose<S: Simd>([a, b, c, d]: [Floats<S>; 4]) -> [Floats<S>; 4] {
    let [ac_low, ac_high] = a.zip_quads(c);
    let [bd_low, bd_high] = b.zip_quads(d);
    let [x, y] = ac_low.zip_quads(bd_low);
    let [z, w] = ac_high.zip_quads(bd_high);
    [x, y, z, w]
}
