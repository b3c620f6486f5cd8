//! Studio shading: three lights and a sky that follow the camera.

use glam::Vec3;

use super::finish::{DIELECTRIC, Finish};
use super::occlusion::Occlusion;
use super::receiver::Receiver;
use super::rig::Rig;
use super::shadow::Shadows;
use crate::shade::surface::{Color, PerPacket, Surface};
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

/// The lights are soft boxes, so even a mirror shows a highlight of this GGX α².
const LEAST_ALPHA_SQUARED: f32 = 0.003;

/// The key light is wide too, so occlusion dims this share of it.
const KEY_OCCLUDED: f32 = 0.4;
const KEY_UNOCCLUDED: f32 = 0.6;

/// The shares of the key light and of all the others that the rest of the scene lets through.
#[derive(Clone, Copy)]
pub(super) struct Exposure<S: Simd> {
    key: Floats<S>,
    ambient: Floats<S>,
}

/// A normal map can turn a point toward the key light, so shadows go by the `bent` normals.
/// Occlusion is that of the shape, and goes by the others.
pub(super) fn expose<S: Simd>(
    simd: S,
    shadows: Option<&Shadows>,
    occlusion: Option<&Occlusion>,
    receivers: &[Receiver<S>],
    bent: &[Vec3s<S>],
    exposures: &mut PerPacket<Exposure<S>>,
) {
    kernel!(simd, {
        for (&receiver, &bent) in receivers.iter().zip(bent) {
            let mut key = Floats::splat(simd, 1.0);
            let mut ambient = Floats::splat(simd, 1.0);
            if let Some(shadows) = shadows {
                key = shadows.light_on(simd, &Receiver { normal: bent, ..receiver });
            }
            if let Some(occlusion) = occlusion {
                ambient = occlusion.openness(simd, &receiver);
                key *= ambient * KEY_OCCLUDED + KEY_UNOCCLUDED;
            }
            exposures.push(Exposure { key, ambient });
        }
    });
}

/// Only the light that is not mirrored reaches the diffuse colour. One finish may stand for all.
fn keep_unreflected_share<S: Simd>(simd: S, finishes: &[Finish<S>], colors: &mut [Color<S>]) {
    kernel!(simd, {
        for (color, finish) in colors.iter_mut().zip(finishes.iter().cycle()) {
            color.rgb = color.rgb * (1.0 - finish.specular.peak());
        }
    });
}

/// One finish may stand for all, and no exposures mean that nothing is in the way.
pub(super) fn studio<S: Simd>(
    surface: &Surface<S>,
    rig: &Rig,
    normals: &[Vec3s<S>],
    finishes: &[Finish<S>],
    exposures: &[Exposure<S>],
    colors: &mut [Color<S>],
) {
    let Surface { simd, pass, material, batch, .. } = *surface;
    if material.specular_glossiness.is_some() {
        keep_unreflected_share(simd, finishes, colors);
    }
    let is_glossy = material.roughness.is_some() || material.specular != Vec3::ZERO;
    let sky_gradient = rig.sky * SKY_GRADIENT + pass.view.backward() * HEAD;
    kernel!(simd, {
        let open = Exposure { key: Floats::splat(simd, 1.0), ambient: Floats::splat(simd, 1.0) };
        for (packet, (color, &normal)) in colors.iter_mut().zip(normals).enumerate() {
            let finish = finishes.get(packet).unwrap_or(&finishes[0]);
            let exposure = exposures.get(packet).unwrap_or(&open);
            let ambient = exposure.ambient * finish.openness;

            let key = normal.along(rig.key).at_least(0.0) * exposure.key * KEY;
            let fill = normal.along(rig.fill).at_least(0.0) * FILL;
            let rim = normal.along(rig.rim).at_least(0.0) * RIM;
            let sky = normal.along(sky_gradient) + SKY;
            let mut reflected = color.rgb * (key + (fill + rim + sky) * ambient);

            if is_glossy {
                let fragments = &batch.packets[packet];
                let eye = pass.view.toward_eye(simd, fragments.x, fragments.y);
                let gloss = Gloss::new(rig, normal, eye, finish.alpha_squared, ambient);
                let specular = finish.specular.mix(color.rgb, finish.metallic);
                let sheen = gloss.grazing * specular.peak().at_most(DIELECTRIC) * 8.0;
                let mirrored = specular * (gloss.highlight * key + gloss.room);
                reflected = reflected * (1.0 - finish.metallic) + mirrored + sheen;
            }
            color.rgb = reflected + finish.emission;
        }
    });
}

/// The light that a surface mirrors toward the eye, before its own reflectance.
struct Gloss<S: Simd> {
    /// As a share of the key light that falls on it.
    highlight: Floats<S>,
    room: Floats<S>,
    /// The room again, where it is seen at a grazing angle.
    grazing: Floats<S>,
}

impl<S: Simd> Gloss<S> {
    #[inline(always)]
    fn new(rig: &Rig, normal: Vec3s<S>, eye: Vec3s<S>, alpha_squared: Floats<S>, ambient: Floats<S>) -> Self {
        // GGX's distribution for the key light, with Kelemen's visibility term.
        let alpha_squared = alpha_squared.at_least(LEAST_ALPHA_SQUARED);
        let halfway = eye + Vec3s::splat(ambient.simd(), rig.key);
        let aligned = normal.dot(halfway);
        let length_squared = halfway.dot(halfway);
        let spread = aligned * aligned * (alpha_squared - 1.0) + length_squared;
        let highlight = (alpha_squared * length_squared / (spread * spread)).at_least(0.0);

        // The room that a smooth surface mirrors: bright above the horizon and toward the fill light.
        let facing = normal.dot(eye);
        let mirrored = normal * (facing * 2.0) - eye;
        let sharpness = (1.0 - alpha_squared * 6.0).at_least(0.0);
        let height = (mirrored.along(rig.sky) * (sharpness * 2.0 + 0.6) + 0.5).saturate();
        let side = mirrored.along(rig.fill).at_least(0.0);
        let room = (height * 0.5 + side * side * 0.3 + 0.16) * ambient;

        let slant = (1.0 - facing.abs()) * (1.0 - facing.abs());
        Self { highlight, room, grazing: slant * slant * sharpness * room }
    }
}
