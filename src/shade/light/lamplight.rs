//! Shading by a scene's own lights, with the BRDF of glTF's appendix B.

use std::f32::consts::FRAC_1_PI;

use super::finish::Finish;
use super::lamp::{Beam, Lamps};
use super::occlusion::Occlusion;
use super::receiver::Receiver;
use crate::shade::surface::{Color, Surface};
use crate::simd::*;

/// That of a roughness of 0.03. A mirror would show a lamp in no pixel at all.
const LEAST_ALPHA_SQUARED: f32 = 8.1e-7;

/// A reflectance under 2 % is no real material's, and stands for one that has no highlight at any angle.
const GRAZING_PER_REFLECTANCE: f32 = 50.0;

/// One finish may stand for all. `normals` have the normal map in them, and the receivers' do not.
pub(super) fn lamplight<S: Simd>(
    surface: &Surface<S>,
    lamps: &Lamps,
    occlusion: Option<&Occlusion>,
    receivers: &[Receiver<S>],
    normals: &[Vec3s<S>],
    finishes: &[Finish<S>],
    colors: &mut [Color<S>],
) {
    let Surface { simd, pass, material, .. } = *surface;
    kernel!(simd, {
        for (packet, (color, receiver)) in colors.iter_mut().zip(receivers).enumerate() {
            let finish = finishes.get(packet).unwrap_or(&finishes[0]);
            let eye = pass.view.toward_eye(simd, receiver.x, receiver.y);
            let brdf = Brdf::new(color.rgb, finish, normals[packet], eye);

            let mut albedo = color.rgb;
            if material.specular_glossiness.is_some() {
                albedo = albedo.madd(1.0 - finish.specular.peak(), finish.specular);
            }
            let mut openness = finish.openness;
            if let Some(occlusion) = occlusion {
                openness *= occlusion.openness(simd, receiver);
            }
            let mut light = (albedo * Vec3s::splat(simd, lamps.ambient)).madd(openness, finish.emission);

            for lamp in &lamps.list {
                let Beam { toward_lamp, strength } = lamp.beam(simd, receiver);
                let facing = brdf.normal.dot(toward_lamp).at_least(0.0);
                if (facing * strength).simd_gt(0.0).any() {
                    let arriving = facing * strength * lamp.shadow.light_on(simd, receiver);
                    light =
                        (brdf.of(toward_lamp, facing) * Vec3s::splat(simd, lamp.color)).madd(arriving, light);
                }
            }
            color.rgb = Vec3s(each!(k < 3 => light.0[k].at_least(0.0).at_most(f32::MAX.sqrt())));
        }
    });
}

struct Brdf<'a, S: Simd> {
    base: Vec3s<S>,
    finish: &'a Finish<S>,
    normal: Vec3s<S>,
    eye: Vec3s<S>,
    alpha_squared: Floats<S>,
    /// The eye's factor in the denominator of the visibility term.
    masking: Floats<S>,
}

impl<'a, S: Simd> Brdf<'a, S> {
    #[inline(always)]
    fn new(base: Vec3s<S>, finish: &'a Finish<S>, normal: Vec3s<S>, eye: Vec3s<S>) -> Self {
        let alpha_squared = finish.alpha_squared.at_least(LEAST_ALPHA_SQUARED);
        Self {
            base,
            finish,
            normal,
            eye,
            alpha_squared,
            masking: smith(normal.dot(eye).abs(), alpha_squared),
        }
    }

    /// For light from a direction that has this cosine with the normal.
    #[inline(always)]
    fn of(&self, toward_lamp: Vec3s<S>, facing: Floats<S>) -> Vec3s<S> {
        let Self { base, finish, normal, eye, alpha_squared, masking } = *self;
        let halfway = (eye + toward_lamp).normalize();

        // GGX. The sine comes from a cross product, since 1 - cos² has no digits left in a sharp highlight.
        let (cosine, aside) = (normal.dot(halfway), normal.cross(halfway));
        let spread = madd(cosine * cosine, alpha_squared, aside.dot(aside));
        let specular = alpha_squared * FRAC_1_PI / (spread * spread * masking * smith(facing, alpha_squared));
        let specular = cosine.simd_gt(0.0).select(specular, 0.0);

        // Schlick's Fresnel term, for a non-metal and for a metal.
        let slant = (1.0 - eye.dot(halfway).abs()).at_least(0.0);
        let slant = (slant * slant) * (slant * slant) * slant;
        let grazing = (finish.specular.peak() * GRAZING_PER_REFLECTANCE).at_most(1.0);
        let of_dielectric = finish.specular.mix(Vec3s([grazing; 3]), slant);
        let of_metal = base.mix(Vec3s::splat(slant.simd(), glam::Vec3::ONE), slant);

        let dielectric = base.madd((1.0 - of_dielectric.peak()) * FRAC_1_PI, of_dielectric * specular);
        dielectric.mix(of_metal * specular, finish.metallic)
    }
}

/// One direction's factor in the denominator of Smith's visibility term.
#[inline(always)]
fn smith<S: Simd>(cosine: Floats<S>, alpha_squared: Floats<S>) -> Floats<S> {
    cosine + madd(cosine * cosine, 1.0 - alpha_squared, alpha_squared).sqrt()
}
