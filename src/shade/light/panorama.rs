//! An environment, turned to lie around the scene.

use std::f32::consts::{FRAC_1_PI, PI};

use glam::{DMat3, DQuat, DVec3, Mat3};

use super::lookup::look_up;
use crate::environment::{BLURRED_LEVELS, Environment, SHARPEST_ALPHA, Sun};
use crate::pyramid::Pyramid;
use crate::shade::shadows::Unblocked;
use crate::simd::*;

/// The α that stands for a footprint of one radian. It is on the narrow side, since GGX has long tails.
pub(super) const ALPHA_PER_RADIAN: f32 = 0.2;

#[derive(Clone, Copy)]
pub(crate) struct Panorama<'a> {
    pyramid: &'a Pyramid,
    /// Its columns are the picture's axes in the world.
    axes: Mat3,
    /// In the world.
    pub sun: Sun,
    /// As much blur as the picture's own texels have.
    own_alpha: f32,
}

impl<'a> Panorama<'a> {
    pub fn new(environment: &'a Environment, up: DVec3, degrees: f32) -> Self {
        let prepared = &*environment.0;
        let upright = match up.y < -0.999_999 {
            true => DMat3::from_diagonal(DVec3::new(1.0, -1.0, -1.0)),
            false => DMat3::from_quat(DQuat::from_rotation_arc(DVec3::Y, up)),
        };
        let axes = (upright * DMat3::from_rotation_y(f64::from(degrees).to_radians())).as_mat3();
        let texel = PI / prepared.pyramid.level(0).size[1] as f32;
        Self {
            pyramid: &prepared.pyramid,
            axes,
            sun: Sun { direction: axes * prepared.sun.direction, ..prepared.sun },
            own_alpha: (texel * ALPHA_PER_RADIAN).min(0.75 * SHARPEST_ALPHA),
        }
    }

    /// Of all the light that falls on level ground.
    pub fn share_of_sun(&self) -> f32 {
        let top_row = self.pyramid.level(BLURRED_LEVELS);
        let top_row = top_row.row(0);
        let all = top_row.iter().map(|texel| texel.element_sum()).sum::<f32>() / top_row.len() as f32;
        let of_sun = self.sun.color.element_sum() * self.sun.direction.dot(self.axes.y_axis);
        if all > 0.0 { (of_sun / all).min(1.0) } else { 0.0 }
    }

    /// What a white, matt surface gives back.
    #[inline(always)]
    pub(super) fn diffuse<S: Simd>(&self, normal: Vec3s<S>, unblocked: &Unblocked<S>) -> Vec3s<S> {
        let simd = unblocked.key.simd();
        let light = self.radiance(normal, Floats::splat(simd, 1.0));
        self.less_shadow(light, normal, Floats::splat(simd, 1.0), unblocked)
    }

    /// What a perfect metal gives back, from around a direction.
    #[inline(always)]
    pub(super) fn glossy<S: Simd>(
        &self,
        toward: Vec3s<S>,
        alpha: Floats<S>,
        unblocked: &Unblocked<S>,
    ) -> Vec3s<S> {
        self.less_shadow(self.radiance(toward, alpha), toward, alpha, unblocked)
    }

    /// The mean over GGX's lobe around a unit vector.
    pub(super) fn radiance<S: Simd>(&self, toward: Vec3s<S>, alpha: Floats<S>) -> Vec3s<S> {
        kernel!(alpha.simd(), {
            let [x, y, z] = each!(k < 3 => toward.along(self.axes.col(k)));
            let across = madd(angle(x, z), 0.5 * FRAC_1_PI, 0.5);
            let down = angle(y, madd(x, x, z * z).sqrt()) * FRAC_1_PI;

            let to_sharpest =
                ((alpha - self.own_alpha) * (1.0 / (SHARPEST_ALPHA - self.own_alpha))).saturate();
            let level = to_sharpest + coarse_log2((alpha * (1.0 / SHARPEST_ALPHA)).at_least(1.0));
            Vec3s::of(look_up(self.pyramid, [across, down], level))
        })
    }

    /// A mirror loses all that lies near the sun, and a rough surface the sun's own light.
    fn less_shadow<S: Simd>(
        &self,
        light: Vec3s<S>,
        toward: Vec3s<S>,
        alpha: Floats<S>,
        unblocked: &Unblocked<S>,
    ) -> Vec3s<S> {
        // The sun's light is known only roughly, and must not take the sky's with it.
        const MOST_LOST: f32 = 0.97;
        kernel!(alpha.simd(), {
            let shadow = 1.0 - unblocked.key;
            if !shadow.simd_gt(0.0).any() {
                return light * unblocked.ambient;
            }
            let cosine = toward.along(self.sun.direction).at_least(0.0);
            let closeness = (1.0 - (Sun::COSINE - cosine) / (alpha + 0.05)).saturate();
            let of_rough =
                Vec3s(each!(k < 3 => (cosine * self.sun.color[k]).at_most(light.0[k] * MOST_LOST)));
            let lost = (light * closeness).mix(of_rough, alpha * alpha);
            (light - lost * shadow) * unblocked.ambient
        })
    }
}
