//! Shading by a scene's own lights, with the BRDF of glTF's appendix B and those of its extensions.

use std::f32::consts::FRAC_1_PI;

use glam::Vec3;

use super::bsdf::{Bsdf, Grain, Interface, Sheen};
use super::finish::DIELECTRIC;
use super::lamp::{Beam, Lamps};
use crate::shade::shadows::Receiver;
use crate::simd::*;

/// That of a roughness of 0.03. A mirror would show a lamp in no pixel at all.
const LEAST_ALPHA: f32 = 9e-4;

/// Without the ambient light.
pub(super) fn lamplight<S: Simd>(simd: S, lamps: &Lamps, bsdf: &Bsdf<S>, receiver: &Receiver<S>) -> Vec3s<S> {
    kernel!(simd, {
        let mut light = Vec3s::splat(simd, Vec3::ZERO);
        for lamp in &lamps.list {
            let Beam { toward_lamp, strength } = lamp.beam(simd, receiver);
            let mut is_lit =
                bsdf.surface.normal.dot(toward_lamp).simd_gt(0.0) | Mask::splat(simd, bsdf.glass.is_some());
            if let Some(coat) = &bsdf.coat {
                is_lit |= coat.surface.normal.dot(toward_lamp).simd_gt(0.0);
            }
            if (is_lit & strength.simd_gt(0.0)).any() {
                let arriving = strength * lamp.shadow.light_on(simd, receiver);
                light = (scattered(bsdf, toward_lamp) * Vec3s::splat(simd, lamp.color)).madd(arriving, light);
            }
        }
        light
    })
}

/// The BSDF times the cosine of the light.
#[inline(always)]
fn scattered<S: Simd>(bsdf: &Bsdf<S>, toward_lamp: Vec3s<S>) -> Vec3s<S> {
    let Bsdf { eye, surface, base, metallic, .. } = *bsdf;
    let (simd, cosine) = (metallic.simd(), surface.normal.dot(toward_lamp));
    let facing = cosine.at_least(0.0);
    let halfway = (eye + toward_lamp).normalize();
    let specular = match &bsdf.grain {
        Some(grain) => brushed(&surface, grain, eye, toward_lamp),
        None => ggx(&surface, eye, toward_lamp),
    };

    // Schlick's Fresnel term, for a non-metal and for a metal.
    let slant = (1.0 - eye.dot(halfway).abs()).at_least(0.0);
    let slant = (slant * slant) * (slant * slant) * slant;
    let mut of_dielectric = bsdf.head_on.mix(Vec3s([bsdf.grazing; 3]), slant);
    let mut of_metal = base.mix(Vec3s::splat(simd, Vec3::ONE), slant);
    if let Some(film) = &bsdf.film {
        of_dielectric = of_dielectric.mix(film.reflectance, film.share);
        of_metal = of_metal.mix(film.reflectance, film.share);
    }

    let mut body = base * ((1.0 - of_dielectric.peak()) * facing * FRAC_1_PI);
    if let Some(glass) = &bsdf.glass {
        // A lamp behind the glass shows as its mirror image would.
        let image = surface.normal.madd(cosine * -2.0, toward_lamp);
        let passed =
            ggx(&Interface { alpha: glass.alpha, ..surface }, eye, image) * (1.0 - bsdf.head_on.peak());
        body = body.mix(base * glass.unabsorbed * passed, glass.share);
    }
    let mut light =
        of_dielectric.madd(specular, body).mix(of_metal * specular, metallic) * bsdf.under_sheen();

    if let Some(sheen) = &bsdf.sheen {
        light =
            sheen.color.madd(charlie(sheen, surface.normal, eye, halfway, facing) * bsdf.under_coat(), light);
    }
    if let Some(coat) = &bsdf.coat {
        light = light
            + ggx(&coat.surface, eye, toward_lamp) * madd(slant, 1.0 - DIELECTRIC, DIELECTRIC) * coat.share;
    }
    light
}

/// The distribution times the visibility and the light's cosine.
fn ggx<S: Simd>(surface: &Interface<S>, eye: Vec3s<S>, toward_lamp: Vec3s<S>) -> Floats<S> {
    let Interface { normal, alpha } = *surface;
    kernel!(alpha.simd(), {
        let alpha_squared = alpha.at_least(LEAST_ALPHA) * alpha.at_least(LEAST_ALPHA);
        let (halfway, facing) = ((eye + toward_lamp).normalize(), normal.dot(toward_lamp).at_least(0.0));

        // The sine comes from a cross product, since 1 - cos² has no digits left in a sharp highlight.
        let (cosine, aside) = (normal.dot(halfway), normal.cross(halfway));
        let spread = madd(cosine * cosine, alpha_squared, aside.dot(aside));
        let masking = smith(normal.dot(eye).abs(), alpha_squared) * smith(facing, alpha_squared);
        cosine.simd_gt(0.0).select(alpha_squared * FRAC_1_PI * facing / (spread * spread * masking), 0.0)
    })
}

/// One direction's factor in the denominator of Smith's visibility term.
#[inline(always)]
fn smith<S: Simd>(cosine: Floats<S>, alpha_squared: Floats<S>) -> Floats<S> {
    cosine + madd(cosine * cosine, 1.0 - alpha_squared, alpha_squared).sqrt()
}

/// [`ggx`] with another α along the tangent.
fn brushed<S: Simd>(
    surface: &Interface<S>,
    grain: &Grain<S>,
    eye: Vec3s<S>,
    toward_lamp: Vec3s<S>,
) -> Floats<S> {
    let Interface { normal, alpha } = *surface;
    kernel!(alpha.simd(), {
        let across = alpha.at_least(LEAST_ALPHA);
        let along = madd(1.0 - across, grain.strength * grain.strength, across);
        let axes = [grain.tangent, normal.cross(grain.tangent), normal];
        let directions = [(eye + toward_lamp).normalize(), eye, toward_lamp];
        let [halfway, eye, lamp] = each!(which < 3 => each!(k < 3 => directions[which].dot(axes[k])));

        let slopes = Vec3s([halfway[0] / along, halfway[1] / across, halfway[2]]);
        let spread = slopes.dot(slopes);
        let [of_eye, of_lamp] = each!(which < 2 => {
            let [x, y, z] = [eye, lamp][which];
            let stretched = Vec3s([x * along, y * across, z]);
            z.abs() + stretched.dot(stretched).sqrt()
        });
        let value = lamp[2].at_least(0.0) * FRAC_1_PI / (along * across * spread * spread * of_eye * of_lamp);
        halfway[2].simd_gt(0.0).select(value, 0.0)
    })
}

/// Estevez and Kulla's distribution, times Ashikhmin's visibility and the light's cosine.
#[inline(always)]
fn charlie<S: Simd>(
    sheen: &Sheen<S>,
    normal: Vec3s<S>,
    eye: Vec3s<S>,
    halfway: Vec3s<S>,
    facing: Floats<S>,
) -> Floats<S> {
    let (sharpness, cosine, seen) = (1.0 / sheen.alpha, normal.dot(halfway), normal.dot(eye).abs());
    let fibres =
        (sharpness + 2.0) * (0.5 * FRAC_1_PI) * power((1.0 - cosine * cosine).saturate(), sharpness * 0.5);
    fibres * facing * 0.25 / (facing + seen - facing * seen).at_least(1e-3)
}
