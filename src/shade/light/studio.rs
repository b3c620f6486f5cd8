//! The studio, which follows the camera: three soft boxes in a room that is brighter above.

use std::f32::consts::PI;

use glam::Vec3;

use super::finish::Finish;
use super::rig::Rig;
use super::tone::exposed;
use crate::shade::shadows::Unblocked;
use crate::shade::surface::Color;
use crate::simd::*;

/// The lights are white, so hues stay true. They sum to about 1 on a face turned to the key
/// light, so the brightest side of a model shows its base colour.
const KEY: f32 = 0.95;
const FILL: f32 = 0.19;
const RIM: f32 = 0.4;
/// On a face turned to the horizon, and the change toward one that faces up.
const SKY: f32 = 0.14;
const SKY_GRADIENT: f32 = 0.07;
/// A light at the eye, which darkens silhouettes and so tells near parts from those behind them.
const HEAD: f32 = 0.06;

/// What a mirror sees of the room. It is brighter than the light that it gives, or a flat metal would be black.
const FLOOR: f32 = 0.2;
const WALL: f32 = 0.42;
const RISE_OF_ROOM: f32 = 0.12;
/// The share of a box's light that a mirror sees, which makes up for that.
const OF_BOXES: f32 = 0.8;

/// The boxes' edges are this soft, as GGX's α.
const LEAST_ALPHA: f32 = 0.012;

/// A rectangle of light.
#[derive(Clone, Copy)]
struct SoftBox {
    /// Its right, its up and the direction to it.
    axes: [Vec3; 3],
    /// Half its sides, as tangents of half the angles.
    half: [f32; 2],
    power: f32,
}

#[derive(Clone, Copy)]
pub(crate) struct Studio {
    /// The key light is the first.
    boxes: [SoftBox; 3],
    up: Vec3,
    sky_gradient: Vec3,
}

impl Studio {
    pub fn new(rig: &Rig) -> Self {
        let soft_box = |toward: Vec3, half: [f32; 2], power: f32| {
            let right = rig.sky.cross(toward).normalize();
            SoftBox { axes: [right, toward.cross(right), toward], half, power }
        };
        Self {
            boxes: [
                soft_box(rig.key, [0.17, 0.13], KEY),
                soft_box(rig.fill, [0.06, 0.24], FILL),
                soft_box(rig.rim, [0.2, 0.06], RIM),
            ],
            up: rig.sky,
            sky_gradient: rig.sky * SKY_GRADIENT + rig.head * HEAD,
        }
    }

    /// What a white, matt surface gives back.
    #[inline(always)]
    pub(super) fn diffuse<S: Simd>(&self, normal: Vec3s<S>, unblocked: &Unblocked<S>) -> Floats<S> {
        let [key, fill, rim] = each!(k < 3 => normal.along(self.boxes[k].axes[2]).at_least(0.0));
        let sky = normal.along(self.sky_gradient) + SKY;
        key * unblocked.key * KEY + (fill * FILL + rim * RIM + sky) * unblocked.ambient
    }

    /// What a perfect metal gives back, from around a unit vector.
    pub(super) fn glossy<S: Simd>(
        &self,
        toward: Vec3s<S>,
        alpha: Floats<S>,
        unblocked: &Unblocked<S>,
    ) -> Floats<S> {
        kernel!(alpha.simd(), {
            let alpha = alpha.at_least(LEAST_ALPHA);
            let height = toward.along(self.up);
            let above = madd(
                height * reciprocal_root(madd(height, height, madd(alpha, alpha * 4.0, 0.004))),
                0.5,
                0.5,
            );
            let room = madd(above, WALL - FLOOR, madd(height, RISE_OF_ROOM, FLOOR));

            let [key, fill, rim] = each!(k < 3 => self.boxes[k].blurred(toward, alpha));
            // One over the share of the lobe that lies above the surface, which is 1/4 at its widest.
            let scale = madd(madd(alpha, 2.3, 0.7), alpha, 1.0) * (OF_BOXES * PI);
            madd(madd(fill + rim, scale, room), unblocked.ambient, key * scale * unblocked.key)
        })
    }

    /// All that a material with no gloss needs. One finish may stand for all, and so may one of `unblocked`.
    pub(super) fn light_matt<S: Simd>(
        &self,
        simd: S,
        normals: &[Vec3s<S>],
        finishes: &[Finish<S>],
        unblocked: &[Unblocked<S>],
        exposure: f32,
        colors: &mut [Color<S>],
    ) {
        kernel!(simd, {
            for (packet, (color, &normal)) in colors.iter_mut().zip(normals).enumerate() {
                let finish = finishes.get(packet).unwrap_or(&finishes[0]);
                let unblocked = unblocked.get(packet).unwrap_or(&unblocked[0]).in_crevices(finish.openness);
                color.rgb = exposed(color.rgb * self.diffuse(normal, &unblocked) + finish.emission, exposure);
            }
        });
    }
}

impl SoftBox {
    /// In stereographic coordinates about the box, GGX's lobe is 1/(1 + r²/α²)². Here r is the distance from the
    /// rectangle, and the result is divided by its integral, so that blurring loses no light.
    #[inline(always)]
    fn blurred<S: Simd>(&self, toward: Vec3s<S>, alpha: Floats<S>) -> Floats<S> {
        let [width, height] = self.half;
        let cosine = toward.along(self.axes[2]).at_least(0.0);
        let divisor = cosine + 1.0;
        let [across, down] =
            each!(k < 2 => madd(divisor, -self.half[k], toward.along(self.axes[k]).abs()).at_least(0.0));

        // All of it times powers of the divisor, which leaves one division.
        let blur = (alpha * divisor) * (alpha * divisor);
        let spread = madd(across, across, madd(down, down, blur));
        let area = madd(madd(alpha, PI, (width + height) * PI), alpha, 4.0 * width * height);
        blur * (alpha * alpha) * cosine * self.power / (spread * spread * area)
    }
}
