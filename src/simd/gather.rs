//! Loading scattered vertices into lanes. Whole vertices are loaded and then transposed, which is
//! several times faster than the CPUs' own gather instructions.

use fearless_simd::f32x4;

use super::*;

/// The `N` components at each of the three corners of eight triangles.
#[inline(always)]
pub(crate) fn corners<S: Simd, const N: usize>(
    simd: S,
    values: &[[f32; N]],
    triangles: [&[u32; 3]; LANES],
) -> [[F<S>; 4]; 3] {
    each!(corner < 3 => transpose(each!(lane < 4 => {
        let low = load(simd, values, triangles[lane][corner]);
        low.combine(load(simd, values, triangles[lane + 4][corner]))
    })))
}

/// Loads four floats at once, running on into the next value where there is one.
#[inline(always)]
fn load<S: Simd, const N: usize>(simd: S, values: &[[f32; N]], index: u32) -> f32x4<S> {
    let start = index as usize * N;
    let padded;
    let four = match values.as_flattened().get(start..start + 4) {
        Some(four) => four,
        None => {
            padded = pad(values[index as usize]);
            &padded
        }
    };
    f32x4::from_slice(simd, four)
}

#[cold]
#[inline(never)]
fn pad<const N: usize>(value: [f32; N]) -> [f32; 4] {
    std::array::from_fn(|k| value.get(k).copied().unwrap_or(0.0))
}

/// Transposes the 4×4 matrix in the low halves of four vectors, and the one in their high halves.
#[inline(always)]
pub(crate) fn transpose<S: Simd>([a, b, c, d]: [F<S>; 4]) -> [F<S>; 4] {
    let (ac_low, ac_high) = interleave_halves(a, c);
    let (bd_low, bd_high) = interleave_halves(b, d);
    let (x, y) = interleave_halves(ac_low, bd_low);
    let (z, w) = interleave_halves(ac_high, bd_high);
    [x, y, z, w]
}

#[inline(always)]
fn interleave_halves<S: Simd>(a: F<S>, b: F<S>) -> (F<S>, F<S>) {
    let ((a_low, a_high), (b_low, b_high)) = (a.split(), b.split());
    (
        a_low.zip_low(b_low).combine(a_high.zip_low(b_high)),
        a_low.zip_high(b_low).combine(a_high.zip_high(b_high)),
    )
}
