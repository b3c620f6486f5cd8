//! From a direction to its pixel: one formula for all the lens models.

use std::f32::consts::{FRAC_PI_2, PI};

use glam::{DVec2, DVec3, Vec2};

use crate::camera::{Camera, Distortion, Intrinsics};
use crate::simd::*;

/// Cameras with one lens and different near planes differ in the last bits of K. In 32 bits they are equal.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Model {
    pub is_fisheye: bool,
    /// The radial factor's terms in the square of the radius, after the leading 1.
    numerator: [f32; 4],
    denominator: [f32; 3],
    /// A flat point u also moves by 2 (u · `tangential`) u + |u|² `shift`.
    pub tangential: Vec2,
    pub shift: Vec2,
    pub focal: Vec2,
    pub skew: f32,
    /// From the picture's top-left corner.
    pub center: Vec2,
    pub size: [usize; 2],
}

/// Sixteen flat points.
#[derive(Clone, Copy)]
pub(super) struct Flat<S: Simd> {
    pub point: [Floats<S>; 2],
    /// Infinite for what is not ahead, unless the lens is a fisheye.
    pub radius: Floats<S>,
    /// What x and y were multiplied by.
    pub scale: Floats<S>,
}

impl Model {
    pub fn new(camera: &Camera, distortion: &Distortion) -> Self {
        let Intrinsics { fx, fy, cx, cy } = Intrinsics::of(camera.frustum, camera.width, camera.height);
        let (numerator, denominator, tangential, prism);
        if distortion.is_fisheye() {
            let [k1, k2, k3, k4, p1, p2, sx1, sy1] = distortion.padded.map(|value| value as f32);
            numerator = [k1, k2, k3, k4];
            denominator = [0.0; 3];
            tangential = Vec2::new(p2, p1);
            prism = Vec2::new(sx1, sy1);
        } else {
            let [k1, k2, p1, p2, k3, k4, k5, k6] = distortion.padded.map(|value| value as f32);
            numerator = [k1, k2, k3, 0.0];
            denominator = [k4, k5, k6];
            tangential = Vec2::new(p2, p1);
            prism = Vec2::ZERO;
        }
        Self {
            is_fisheye: distortion.is_fisheye(),
            numerator,
            denominator,
            tangential,
            shift: tangential + prism,
            focal: DVec2::new(fx, fy).as_vec2(),
            skew: camera.skew as f32,
            center: (DVec2::new(cx, cy) + 0.5).as_vec2(),
            size: [camera.width as usize, camera.height as usize],
        }
    }

    /// The most pixels that a step of 1 in a distorted point can span.
    pub fn most_pixels(&self) -> f32 {
        self.focal.max_element() + self.skew.abs()
    }

    /// Times the square of the radius, it bounds all but the radial part of the distortion.
    pub fn most_aside(&self) -> f64 {
        f64::from(2.0 * self.tangential.length() + self.shift.length())
    }

    /// The distorted radius by the radial factor alone, and its derivative. `None` past a pole.
    pub fn radial(&self, radius: f64) -> Option<(f64, f64)> {
        let square = radius * radius;
        let with_slope = |terms: &[f32]| {
            let step = |(sum, slope), term: f64| (sum * square + term, slope * square + sum);
            terms.iter().rev().map(|&term| f64::from(term)).chain([1.0]).fold((0.0, 0.0), step)
        };
        let (above, above_slope) = with_slope(&self.numerator);
        let (below, below_slope) = with_slope(&self.denominator);
        let factor = above / below;
        let slope = factor + 2.0 * square * (above_slope - factor * below_slope) / below;
        (below > 0.0).then_some((radius * factor, slope))
    }

    /// Where one point of camera space shows, if its radius is below the limit.
    pub fn pixel_within(&self, point: DVec3, limit: f64) -> Option<DVec2> {
        let aside = point.truncate().length();
        let radius = if self.is_fisheye { libm::atan2(aside, point.z) } else { aside / point.z };
        if !(radius.is_sign_positive() && radius < limit) {
            return None;
        }
        let outward = if aside > 0.0 { point.truncate() / aside } else { DVec2::ZERO };
        let tangential = outward * (2.0 * outward.dot(self.tangential.as_dvec2())) + self.shift.as_dvec2();
        let distorted = outward * self.radial(radius)?.0 + tangential * (radius * radius);
        let skewed = DVec2::X * (distorted.y * f64::from(self.skew));
        Some(distorted * self.focal.as_dvec2() + skewed + self.center.as_dvec2())
    }

    #[inline(always)]
    pub fn flatten<S: Simd>(&self, Vec3s([x, y, z]): Vec3s<S>) -> Flat<S> {
        const LEAST: f32 = 1e-18;
        let aside = madd(x, x, y * y).sqrt().at_least(LEAST);
        let (radius, scale);
        if self.is_fisheye {
            radius = angle_from_axis(aside, z);
            scale = radius / aside;
        } else {
            scale = 1.0 / z.at_least(LEAST);
            radius = z.simd_gt(LEAST).select(aside * scale, f32::INFINITY);
        }
        Flat { point: [x * scale, y * scale], radius, scale }
    }

    /// The radial factor at the square of a radius, and its derivative by that square.
    #[inline(always)]
    pub fn factor<S: Simd>(&self, square: Floats<S>) -> [Floats<S>; 2] {
        let [a, b, c, d] = self.numerator;
        let above = horner(square, &[1.0, a, b, c, d]);
        let above_slope = horner(square, &[a, 2.0 * b, 3.0 * c, 4.0 * d]);
        if self.denominator == [0.0; 3] {
            return [above, above_slope];
        }
        let [a, b, c] = self.denominator;
        let per_below = 1.0 / horner(square, &[1.0, a, b, c]);
        let factor = above * per_below;
        [factor, madd(-factor, horner(square, &[a, 2.0 * b, 3.0 * c]), above_slope) * per_below]
    }

    /// The distorted points, and the rows of the distortion's derivative there.
    #[inline(always)]
    pub fn distort<S: Simd>(&self, flat: [Floats<S>; 2]) -> ([Floats<S>; 2], [[Floats<S>; 2]; 2]) {
        let square = madd(flat[0], flat[0], flat[1] * flat[1]);
        let [factor, slope] = self.factor(square);
        let twice = self.tangential * 2.0;
        let gain = madd(flat[0], twice.x, madd(flat[1], twice.y, factor));
        let doubled = each!(k < 2 => flat[k] + flat[k]);
        let gain_slopes = each!(k < 2 => madd(doubled[k], slope, twice[k]));
        let derivative = each!(row < 2 => each!(k < 2 => {
            let entry = madd(flat[row], gain_slopes[k], doubled[k] * self.shift[row]);
            if row == k { entry + gain } else { entry }
        }));
        (each!(k < 2 => madd(flat[k], gain, square * self.shift[k])), derivative)
    }

    #[inline(always)]
    pub fn pixels_of<S: Simd>(&self, flat: [Floats<S>; 2]) -> [Floats<S>; 2] {
        let [x, y] = self.distort(flat).0;
        [madd(x, self.focal.x, madd(y, self.skew, self.center.x)), madd(y, self.focal.y, self.center.y)]
    }
}

/// With the constant term first.
#[inline(always)]
pub(super) fn horner<S: Simd, const N: usize>(x: Floats<S>, terms: &[f32; N]) -> Floats<S> {
    let mut sum = Floats::splat(x.simd(), terms[N - 1]);
    for k in (0..N - 1).rev() {
        sum = madd(sum, x, terms[k]);
    }
    sum
}

/// The arc tangent by Abramowitz and Stegun's 4.4.49, which is as close as 32 bits allow.
#[inline(always)]
fn angle_from_axis<S: Simd>(aside: Floats<S>, ahead: Floats<S>) -> Floats<S> {
    const TERMS: [f32; 9] = [
        1.0,
        -0.333_331_45,
        0.199_935_51,
        -0.142_089,
        0.106_562_64,
        -0.075_289_64,
        0.042_909_615,
        -0.016_165_737,
        0.002_866_225_7,
    ];
    let ratio = aside.at_most(ahead.abs()) / aside.at_least(ahead.abs());
    let angle = ratio * horner(ratio * ratio, &TERMS);
    let angle = aside.simd_gt(ahead.abs()).select(FRAC_PI_2 - angle, angle);
    ahead.simd_lt(0.0).select(PI - angle, angle)
}
