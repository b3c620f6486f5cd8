//! How much of an even light a lobe gives back, by the angle that it is seen from and by its roughness.
//! This is the second factor of Karis's split sum.

use std::f32::consts::{PI, TAU};
use std::sync::LazyLock;

use glam::{Vec2, Vec3};

use crate::simd::*;

/// Entries along the root of the cosine, and along the roughness.
const SIDE: usize = 16;

/// Directions for each entry: so many rings, each of so many on one side of the plane of symmetry.
const RINGS: usize = 24;
const SPOKES: usize = 6;

/// GGX with height-correlated masking: for a white metal, and the part that Schlick's term scales at grazing angles.
pub(super) static GLOSS: LazyLock<AlbedoTable> = LazyLock::new(|| AlbedoTable::new(gloss_sample));

/// The Charlie distribution with Ashikhmin's visibility. Its second number is unused.
pub(super) static SHEEN: LazyLock<AlbedoTable> = LazyLock::new(|| AlbedoTable::new(sheen_sample));

/// Its sharpest lobes would fall between the pixels.
pub(super) const LEAST_SHEEN_ALPHA: f32 = 0.04;

/// Each entry has its own two numbers and those of the next cosine.
pub(super) struct AlbedoTable(Vec<[f32; 4]>);

impl AlbedoTable {
    /// `sample` takes the direction to the eye, α, a number from 0 to 1 and a point on the unit circle.
    fn new(sample: fn(Vec3, f32, f32, Vec2) -> Vec2) -> Self {
        let turn = |ring: usize, spoke: usize| spoke as f32 + (ring as f32 * 0.618_034 + 0.5).fract();
        let points: Vec<(f32, Vec2)> = (0..RINGS * SPOKES)
            .map(|index| (index / SPOKES, index % SPOKES))
            .map(|(ring, spoke)| {
                let share = (ring as f32 + (spoke as f32 * 0.618_034 + 0.5).fract()) / RINGS as f32;
                (share, Vec2::from_angle(turn(ring, spoke) / SPOKES as f32 * PI))
            })
            .collect();
        let entry = |index: usize| {
            let [root, roughness] = [index % SIDE, index / SIDE].map(|step| step as f32 / (SIDE - 1) as f32);
            let cosine = (root * root).max(1e-3);
            let eye = Vec3::new((1.0 - cosine * cosine).sqrt(), 0.0, cosine);
            let samples =
                points.iter().map(|&(share, around)| sample(eye, roughness * roughness, share, around));
            (samples.sum::<Vec2>() / points.len() as f32).min(Vec2::ONE)
        };
        let entries: Vec<Vec2> = (0..SIDE * SIDE).map(entry).collect();
        Self(entries.windows(2).map(|pair| [pair[0].x, pair[0].y, pair[1].x, pair[1].y]).collect())
    }

    pub fn at<S: Simd>(&self, cosine: Floats<S>, alpha: Floats<S>) -> [Floats<S>; 2] {
        const LAST: f32 = (SIDE - 1) as f32;
        kernel!(alpha.simd(), {
            let [x, y] = each!(k < 2 => [cosine, alpha][k].saturate().sqrt() * LAST);
            let [left, top] = each!(k < 2 => [x, y][k].floor().at_most(LAST - 1.0));
            let index = madd(top, SIDE as f32, left).to_ints();
            let [smoother, rougher] = each!(row < 2 => {
                let pair = gather_values(&self.0, index + (row * SIDE) as i32);
                each!(k < 2 => madd(pair[k + 2] - pair[k], x - left, pair[k]))
            });
            each!(k < 2 => madd(rougher[k] - smoother[k], y - top, smoother[k]))
        })
    }
}

/// One of the facets that the eye sees, by Dupuy and Benyoub's spherical caps.
fn gloss_sample(eye: Vec3, alpha: f32, share: f32, around: Vec2) -> Vec2 {
    let stretch = Vec3::new(alpha, alpha, 1.0);
    let stretched = (eye * stretch).normalize();
    let height = (1.0 - share) * (1.0 + stretched.z) - stretched.z;
    let on_cap = (around * (1.0 - height * height).max(0.0).sqrt()).extend(height);
    let facet = ((on_cap + stretched) * stretch).normalize();

    let toward_light = (2.0 * eye.dot(facet) * facet.z - eye.z).max(0.0);
    let rough = |cosine: f32| (alpha * alpha + (1.0 - alpha * alpha) * cosine * cosine).sqrt();
    let unmasked =
        toward_light * (eye.z + rough(eye.z)) / (toward_light * rough(eye.z) + eye.z * rough(toward_light));
    let slant = 1.0 - eye.dot(facet);
    Vec2::new(1.0, (slant * slant) * (slant * slant) * slant) * unmasked
}

/// Its light comes from near the horizon, so the directions crowd there.
fn sheen_sample(eye: Vec3, alpha: f32, share: f32, around: Vec2) -> Vec2 {
    let sharpness = 1.0 / alpha.max(LEAST_SHEEN_ALPHA);
    let height = share * share;
    let halfway = ((around * (1.0 - height * height).sqrt()).extend(height) + eye).normalize();
    let fibres =
        (2.0 + sharpness) / TAU * libm::powf((1.0 - halfway.z * halfway.z).max(0.0), sharpness / 2.0);
    let visibility = 0.25 / (height + eye.z - height * eye.z);
    Vec2::new(fibres * visibility * height * TAU * 2.0 * share, 0.0)
}
