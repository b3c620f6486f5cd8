//! The colours of a thin film, by Belcour and Barla's model, which `KHR_materials_iridescence` names.
//!
//! Light that bounces m times in the film lags by m path differences. Summed over the spectrum, each lag adds
//! the Fourier transform of the eye's sensitivity.

use std::f32::consts::TAU;
use std::sync::LazyLock;

use glam::{Mat3, Vec3};

use crate::simd::*;

/// Past so many steps of this many nanometres, no colour is left.
const STEP: f32 = 8.0;
const STEPS: usize = 640;

/// For each path difference, in linear sRGB and relative to none.
static INTERFERENCE: LazyLock<Vec<[f32; 3]>> = LazyLock::new(|| {
    // The paper's Gaussians over wave numbers, per micrometre: which of X, Y and Z, the height, the mean and the variance.
    const BANDS: [(usize, f32, f32, f32); 4] = [
        (0, 5.4856, 1.6810, 4.3278e-3),
        (0, 0.9747, 2.2399, 4.5282e-3),
        (1, 4.4201, 1.7953, 9.3046e-3),
        (2, 5.2481, 2.2084, 6.6121e-3),
    ];
    const RGB_FROM_XYZ: Mat3 =
        Mat3::from_cols_array(&[3.2406, -0.9689, 0.0557, -1.5372, 1.8758, -0.2040, -0.4986, 0.0415, 1.0570]);
    let color = |step: usize| {
        let phase = step as f32 * STEP / 1000.0 * TAU;
        let bands = BANDS.map(|(axis, height, mean, variance)| {
            let wave = libm::cosf(mean * phase) * libm::expf(-variance * phase * phase);
            Vec3::AXES[axis] * height * variance.sqrt() * wave
        });
        RGB_FROM_XYZ * bands.into_iter().sum::<Vec3>()
    };
    let white = color(0);
    (0..STEPS + 2).map(|step| (color(step) / white).to_array()).collect()
});

/// Of a film with this index and thickness in nanometres, over a surface with this reflectance head on.
pub(super) fn film_reflectance<S: Simd>(
    cosine: Floats<S>,
    ior: f32,
    thickness: Floats<S>,
    beneath: Vec3s<S>,
) -> Vec3s<S> {
    let (simd, table) = (cosine.simd(), &INTERFERENCE[..]);
    kernel!(simd, {
        // A film of no thickness is air.
        let ior = madd((thickness * 32.0).saturate(), ior - 1.0, 1.0);
        let inside = (1.0 - (1.0 - cosine * cosine) / (ior * ior)).at_least(0.0).sqrt();
        let step = (ior - 1.0) / (ior + 1.0);
        let outer = schlick(step * step, cosine);
        let passed = 1.0 - outer;

        // The face under the film. Its echo is turned over once in a denser film, and twice in a thinner one.
        let mut total = [outer; 3];
        let (mut amplitudes, mut echoes) = (total, total);
        for k in 0..3 {
            let root = beneath.0[k].at_least(0.0).at_most(0.9999).sqrt();
            let lower_ior = (1.0 + root) / (1.0 - root);
            let step = (lower_ior - ior) / (lower_ior + ior);
            let inner = schlick(step * step, inside);
            let round_trip = (outer * inner).at_most(0.9999);
            let returned = passed * passed * inner / (1.0 - round_trip);
            total[k] = outer + returned;
            amplitudes[k] = (returned - passed) * 2.0;
            echoes[k] = round_trip.sqrt().copysign(-step);
        }

        for bounces in 1..=2 {
            let lag = (ior * thickness * inside * (2.0 * bounces as f32 / STEP))
                .at_least(0.0)
                .at_most(STEPS as f32);
            let [before, after] = each!(k < 2 => Vec3s::of(gather_values(table, lag.to_ints() + k as i32)));
            let color = before.mix(after, lag - lag.floor());
            amplitudes = each!(k < 3 => amplitudes[k] * echoes[k]);
            total = each!(k < 3 => madd(amplitudes[k], color.0[k], total[k]));
        }
        Vec3s(total).saturate()
    })
}

#[inline(always)]
fn schlick<S: Simd>(head_on: Floats<S>, cosine: Floats<S>) -> Floats<S> {
    let slant = 1.0 - cosine;
    madd(1.0 - head_on, (slant * slant) * (slant * slant) * slant, head_on)
}
