//! From a pixel position to its ray, by Newton's method.

use super::model::{Model, horner};
use super::profile::{GUESSES, Profile};
use crate::simd::*;

/// Most lanes take one or two. Next to a fold each only halves the error.
const MOST_STEPS: usize = 12;

/// The square of a step that leaves an error no greater than rounding does.
const SETTLED: f32 = 4e-8;

/// At a fold the derivative is zero, so the first guess keeps this share of the limit away from it.
const CLEARANCE: f32 = 0.01;

/// The unit rays in camera space, and which positions have one. The others get the nearest ray at the limit.
pub(super) fn solve<S: Simd>(
    model: &Model,
    profile: &Profile,
    x: Floats<S>,
    y: Floats<S>,
) -> (Vec3s<S>, Mask<S>) {
    let simd = x.simd();
    kernel!(simd, {
        let down = (y - model.center.y) * (1.0 / model.focal.y);
        let wanted = [madd(down, -model.skew, x - model.center.x) * (1.0 / model.focal.x), down];
        let distance = madd(wanted[0], wanted[0], down * down).sqrt().at_least(1e-18);
        let per_distance = 1.0 / distance;

        // A guess from the radial part alone.
        let place = (distance * profile.guesses_a_unit).at_least(0.0).at_most(GUESSES as f32 - 0.001);
        let slots = place.to_ints().to_array();
        let [start, rise] = each!(k < 2 => {
            Floats::new(simd, each!(lane < 16 => profile.guesses[slots[lane] as usize % GUESSES][k]))
        });
        let guess = madd(place - place.floor(), rise, start).at_most(profile.limit * (1.0 - CLEARANCE));
        let mut flat = each!(k < 2 => wanted[k] * (guess * per_distance));

        // A lane that has settled stays put, so its ray does not depend on the others.
        let mut moving = distance.simd_le(profile.rim);
        let mut has_ray = Mask::splat(simd, false);
        let tolerance = madd(guess, guess, 1.0) * SETTLED;
        for _ in 0..MOST_STEPS {
            if !moving.any() {
                break;
            }
            let (found, [[a, b], [c, d]]) = model.distort(flat);
            let error = each!(k < 2 => wanted[k] - found[k]);
            let determinant = a * d - b * c;
            let per_determinant = 1.0 / determinant;
            let step = [d * error[0] - b * error[1], a * error[1] - c * error[0]];
            let step = each!(k < 2 => step[k] * per_determinant);
            flat = each!(k < 2 => moving.select(flat[k] + step[k], flat[k]));

            let is_settled = madd(step[0], step[0], step[1] * step[1]).simd_lt(tolerance);
            has_ray |= moving & is_settled & determinant.simd_gt(0.0);
            moving &= !is_settled;
        }

        has_ray &= madd(flat[0], flat[0], flat[1] * flat[1]).simd_le(profile.limit * profile.limit);
        let flat = each!(k < 2 => has_ray.select(flat[k], wanted[k] * (per_distance * profile.limit)));
        (unflatten(model, flat), has_ray)
    })
}

#[inline(always)]
fn unflatten<S: Simd>(model: &Model, [x, y]: [Floats<S>; 2]) -> Vec3s<S> {
    let square = madd(x, x, y * y);
    if !model.is_fisheye {
        let ahead = 1.0 / (square + 1.0).sqrt();
        return Vec3s([x * ahead, y * ahead, ahead]);
    }
    // Taylor's series are short at half the angle.
    const SINC: [f32; 7] = alternating_series(1);
    const COSINE: [f32; 7] = alternating_series(0);
    let quarter = square * 0.25;
    let half_sinc = horner(quarter, &SINC);
    let sinc = half_sinc * horner(quarter, &COSINE);
    Vec3s([x * sinc, y * sinc, madd(square * -0.5, half_sinc * half_sinc, 1.0)])
}

/// The terms ±1/n! for every second n from this one, which is 0 or 1.
const fn alternating_series(first: usize) -> [f32; 7] {
    let mut terms = [1.0; 7];
    let mut k = 1;
    while k < terms.len() {
        let n = first + 2 * k;
        terms[k] = -terms[k - 1] / (n * (n - 1)) as f32;
        k += 1;
    }
    terms
}
