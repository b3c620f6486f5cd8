//! Functions of sixteen lanes, built from exactly rounded operations.

use super::floats::{Floats, madd};
use super::ints::Ints;
use super::kernel::Simd;
use super::lanes::TABLE;

/// 1/√x within 0.000001, for a normal, positive x. A guess from the bits and two of Newton's steps,
/// with the first one's constants tuned, take a fraction of the time of a root and a division.
#[inline(always)]
pub(crate) fn reciprocal_root<S: Simd>(x: Floats<S>) -> Floats<S> {
    let guess = Floats::from_bits(Ints::splat(x.simd(), 0x5f1f_fff9) - (x.to_bits() >> 1));
    let better = guess * madd(x * guess * guess, -0.703_952_25, 1.681_914_1);
    better * madd(x * better * better, -0.5, 1.5)
}

const MANTISSA_BITS: u32 = 23;
const ONE_BITS: i32 = 127 << MANTISSA_BITS;

/// Horner's rule, with the constant term first.
#[inline(always)]
fn polynomial<S: Simd, const N: usize>(x: Floats<S>, coefficients: [f32; N]) -> Floats<S> {
    let mut sum = Floats::splat(x.simd(), coefficients[N - 1]);
    for k in (0..N - 1).rev() {
        sum = madd(sum, x, coefficients[k]);
    }
    sum
}

/// Splits positive `x` into (1 + fraction) × 2^exponent, with 1 + fraction from `least` to twice that.
#[inline(always)]
fn split_exponent<S: Simd>(x: Floats<S>, least: f32) -> (Floats<S>, Floats<S>) {
    let bits = x.to_bits();
    let exponent = (bits - least.to_bits() as i32) >> MANTISSA_BITS;
    let mantissa = Floats::from_bits(bits - (exponent << MANTISSA_BITS));
    (mantissa - 1.0, exponent.to_floats())
}

/// Within 0.007, and exact at powers of two: enough to choose a mip level. `x` is not negative.
#[inline(always)]
pub(crate) fn coarse_log2<S: Simd>(x: Floats<S>) -> Floats<S> {
    let (fraction, exponent) = split_exponent(x, 1.0);
    madd(fraction, polynomial(fraction, [1.356_953_3, -0.363_28]), exponent)
}

/// `base` from 0 to 1 raised to an exponent that is not negative, within 0.0005.
#[inline(always)]
pub(crate) fn power<S: Simd>(base: Floats<S>, exponent: Floats<S>) -> Floats<S> {
    // The logarithm's error is relative, so a highlight with a huge exponent keeps its shape.
    const LOG2_OVER_X: [f32; 4] = [1.442_225_7, -0.723_646_9, 0.512_741_7, -0.335_668_27];
    const EXP2: [f32; 4] = [1.0, 0.695_557_06, 0.226_172_76, 0.078_146_28];
    // Far below what eight bits show, and far above the slow subnormal numbers.
    const LEAST_LOG2: f32 = -40.0;
    let (fraction, whole) = split_exponent(base, std::f32::consts::FRAC_1_SQRT_2);
    let log2 = (exponent * madd(fraction, polynomial(fraction, LOG2_OVER_X), whole)).at_least(LEAST_LOG2);
    let whole = log2.floor();
    let scale = Floats::from_bits((whole.to_ints() << MANTISSA_BITS) + ONE_BITS);
    polynomial(log2 - whole, EXP2) * scale
}

/// The angle from +x to a vector, within 0.00002 radians. It is 0 for the zero vector.
#[inline(always)]
pub(crate) fn angle<S: Simd>(x: Floats<S>, y: Floats<S>) -> Floats<S> {
    // Formula 4.4.47 of Abramowitz and Stegun.
    const ARCTANGENT_OVER_X: [f32; 5] = [0.999_866, -0.330_299_5, 0.180_141, -0.085_133, 0.020_835_1];
    let (across, up) = (x.abs(), y.abs());
    let slope = across.at_most(up) / across.at_least(up).at_least(f32::MIN_POSITIVE);
    let in_octant = polynomial(slope * slope, ARCTANGENT_OVER_X) * slope;
    let in_quadrant = up.simd_gt(across).select(std::f32::consts::FRAC_PI_2 - in_octant, in_octant);
    x.simd_lt(0.0).select(std::f32::consts::PI - in_quadrant, in_quadrant).copysign(y)
}

/// Encodes linear light from 0 to 1. The curve is within 0.04 of a step before rounding, so every
/// byte survives the round trip.
#[inline(always)]
pub(crate) fn srgb_byte<S: Simd>(linear: Floats<S>) -> Ints<S> {
    // With x = m × 2^e, 255 × 1.055 × x^(1/2.4) is a minimax fit in m times a factor for each e from -8 to -1.
    const ROOT: [f32; 5] = [0.39908788, 0.8625343, -0.35262743, 0.104314566, -0.01333427];
    const FACTORS: [f32; TABLE] =
        [26.69066, 35.627758, 47.55735, 63.481445, 84.737564, 113.11108, 150.98518, 201.54103];
    let bits = linear.to_bits();
    let slot = ((bits >> MANTISSA_BITS) - (127 - 8)).max(0).min(7);
    let mantissa = Floats::from_bits(bits - (slot << MANTISSA_BITS) + (8 << MANTISSA_BITS));
    let curve = madd(polynomial(mantissa, ROOT), Floats::pick(&FACTORS, slot), 0.5 - 255.0 * 0.055);
    linear.simd_le(0.003_130_8).select(madd(linear, 12.92 * 255.0, 0.5), curve).to_ints()
}

/// The inverse of [`srgb_byte`], from 0 to 1.
#[inline(always)]
pub(crate) fn decode_srgb<S: Simd>(srgb: Floats<S>) -> Floats<S> {
    let curve = power(((srgb + 0.055) * (1.0 / 1.055)).saturate(), Floats::splat(srgb.simd(), 2.4));
    srgb.simd_le(0.04045).select(srgb * (1.0 / 12.92), curve).saturate()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::color::linear_from_byte;

    #[test]
    fn every_byte_survives_the_round_trip() {
        let simd = fearless_simd::Fallback::new();
        for byte in 0..=255 {
            assert_eq!(srgb_byte(Floats::splat(simd, linear_from_byte(byte))).to_array()[0], i32::from(byte));
        }
    }

    #[test]
    fn angles_are_as_close_as_stated() {
        let simd = fearless_simd::Fallback::new();
        for step in -314..=314 {
            let wanted = step as f32 / 100.0;
            let got = angle(Floats::splat(simd, 3.0 * wanted.cos()), Floats::splat(simd, 3.0 * wanted.sin()));
            assert!((got.to_array()[0] - wanted).abs() < 2e-5, "{wanted}");
        }
    }

    #[test]
    fn power_and_logarithm_are_as_close_as_stated() {
        let simd = fearless_simd::Fallback::new();
        for step in 1..=2000 {
            let x = step as f32 / 2000.0;
            for exponent in [0.0, 1.0, 5.5, 40.0, 1000.0] {
                let got = power(Floats::splat(simd, x), Floats::splat(simd, exponent)).to_array()[0];
                assert!((got - x.powf(exponent)).abs() < 5e-4, "{x}^{exponent} gave {got}");
            }
            assert!((reciprocal_root(Floats::splat(simd, x)).to_array()[0] * x.sqrt() - 1.0).abs() < 1e-6);
            assert!(
                (coarse_log2(Floats::splat(simd, 77.0 * x)).to_array()[0] - (77.0 * x).log2()).abs() < 0.007
            );
        }
    }
}
