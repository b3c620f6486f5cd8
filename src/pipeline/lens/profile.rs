//! What a lens does from its axis outward: where it ends, and how much it bends on the way.

use std::f64::consts::PI;

use glam::{DVec2, Vec2};

use super::model::Model;
use crate::simd::TABLE;

/// Half the widest point, in pixels. Its middle can lie this far outside a picture that it shows in.
const WIDEST_STROKE: f64 = 130.0;

/// Shading asks for rays outside the picture, up to this many times as far out as its corners.
const ROOM_OUTSIDE: f64 = 2.0;

/// Without a fisheye: 89.94°.
const GREATEST_RADIUS: f64 = 1000.0;

pub(super) const GUESSES: usize = 256;

#[derive(Debug)]
pub(super) struct Profile {
    /// The radius at which the rays end: where the lens folds over, or else far outside the picture.
    pub limit: f32,
    /// No distorted point past this has a ray.
    pub rim: f32,
    /// The sine and the cosine of the angle from the axis within which all that shows lies.
    pub field: Vec2,
    /// The radii at even steps of the distorted one, each with its rise to the next.
    pub guesses: [[f32; 2]; GUESSES],
    pub guesses_a_unit: f32,
    /// Up to the end of each of some even zones of radius, bounds on the first and the second derivative of
    /// a pixel position by a flat one.
    pub stretch: [f32; TABLE],
    pub bend: [f32; TABLE],
    /// The end of the last zone.
    pub reach: f32,
}

impl Profile {
    pub fn new(model: &Model) -> Self {
        let corner = corner_distance(model);
        let limit = radius_reaching(model, ROOM_OUTSIDE * corner);
        let field = radius_reaching(model, corner);
        let angle = if model.is_fisheye { field } else { libm::atan(field) };
        let distorted = |radius: f64| model.radial(radius).map_or(f64::INFINITY, |(distorted, _)| distorted);

        let step = distorted(limit) / GUESSES as f64;
        let radius_at = |k: usize| last_where(0.0, limit, |radius| distorted(radius) <= k as f64 * step);
        let radii: Vec<f64> = (0..=GUESSES).map(radius_at).collect();

        // Room past the field, so that what is small either has bounds or is out of view.
        let reach = if model.is_fisheye { (1.5 * field).min(PI) } else { 1.5 * field };
        let [stretch, bend] = derivatives(model, reach);
        Self {
            limit: limit as f32,
            rim: (distorted(limit) + model.most_aside() * limit * limit) as f32,
            field: DVec2::from(libm::sincos(angle)).as_vec2(),
            guesses: std::array::from_fn(|k| [radii[k] as f32, (radii[k + 1] - radii[k]) as f32]),
            guesses_a_unit: step.recip() as f32,
            stretch,
            bend,
            reach: reach as f32,
        }
    }
}

/// The greatest length of a distorted point that matters to the picture.
fn corner_distance(model: &Model) -> f64 {
    let half = DVec2::from(model.size.map(|side| side as f64)) / 2.0;
    let pixels = (model.center.as_dvec2() - half).abs() + half + WIDEST_STROKE;
    let y = pixels.y / f64::from(model.focal.y);
    DVec2::new((pixels.x + y * f64::from(model.skew.abs())) / f64::from(model.focal.x), y).length()
}

/// The radius past which all distorted points lie beyond a distance, or where the lens folds over if that is sooner.
fn radius_reaching(model: &Model, distance: f64) -> f64 {
    const GROWTH: f64 = 1.005;
    let greatest = if model.is_fisheye { PI } else { GREATEST_RADIUS };
    let falls_short = |radius: f64| {
        model.radial(radius).is_some_and(|(distorted, slope)| {
            let aside = (model.most_aside() * radius * radius).min(distorted / 2.0);
            slope > 0.0 && distorted - aside < distance && radius < greatest
        })
    };
    let (mut low, mut high) = (0.0, (distance / 64.0).clamp(1e-12, 1.0 / 64.0));
    while falls_short(high) {
        low = high;
        high *= GROWTH;
    }
    last_where(low, high, falls_short)
}

/// By bisection, to the precision of 32 bits.
fn last_where(mut low: f64, mut high: f64, holds: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..24 {
        let middle = (low + high) / 2.0;
        if holds(middle) { low = middle } else { high = middle }
    }
    low
}

/// [`Profile::stretch`] and [`Profile::bend`]. They are infinite from a pole on.
fn derivatives(model: &Model, reach: f64) -> [[f32; TABLE]; 2] {
    const STEPS_A_ZONE: usize = 32;
    let step = reach / (TABLE * STEPS_A_ZONE) as f64;
    let aside = 2.0 * model.most_aside();
    let mut bounds = [[f32::INFINITY; TABLE]; 2];
    let (mut stretch, mut bend, mut last_slope) = (1.0_f64, 0.0_f64, 1.0);
    for k in 1..=TABLE * STEPS_A_ZONE {
        let radius = k as f64 * step;
        let Some((distorted, slope)) = model.radial(radius) else { break };
        let factor = distorted / radius;
        let outward = ((slope - last_slope) / step).abs();
        let around = ((slope - factor) / radius).abs();
        stretch = stretch.max(slope.abs().max(factor.abs()) + aside * radius);
        bend = bend.max(outward.max(around) + around + aside);
        last_slope = slope;
        if k % STEPS_A_ZONE == 0 {
            bounds[0][k / STEPS_A_ZONE - 1] = stretch as f32 * model.most_pixels();
            bounds[1][k / STEPS_A_ZONE - 1] = bend as f32 * model.most_pixels();
        }
    }
    bounds
}
