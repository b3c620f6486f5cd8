//! Studio shading: three lights and a sky that follow the camera, on one material model.

use glam::Vec3;

use super::Shader;
use super::batch::{Batch, PACKETS, Surface};
use super::sampler::transformed;
use crate::scene::{Map, Material};
use crate::simd::*;

/// Toward the key, fill and rim lights, in view space.
pub(super) const DIRECTIONS: [Vec3; 3] =
    [Vec3::new(-0.5, 0.58, 0.64), Vec3::new(0.8, 0.0, 0.5), Vec3::new(0.55, 0.45, -0.7)];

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

/// What a non-metal reflects head on.
const DIELECTRIC: f32 = 0.04;

/// The lights are soft boxes, so even a mirror shows a highlight of this GGX α².
const LEAST_ALPHA_SQUARED: f32 = 0.003;

/// What a material is at sixteen fragments, beside its base colour.
#[derive(Clone, Copy)]
struct Finish<S: Simd> {
    /// The reflectance head on, and GGX's α².
    specular: V3<S>,
    alpha_squared: F<S>,
    metallic: F<S>,
    emission: V3<S>,
    /// The shares of the key light and of all the others that arrive.
    key: F<S>,
    ambient: F<S>,
}

#[inline(always)]
pub(super) fn shade<S: Simd>(batch: &mut Batch<S>, shader: &Shader, material: &Material) {
    let simd = batch.simd;
    kernel!(simd, {
        batch.interpolate_normal(shader.pass, shader.settings.flat);
        let plain = Finish::of(simd, material);
        let mut varying = None;
        let shadows = shader.shadows.filter(|_| shader.settings.shadows);
        if shadows.is_some() || shader.occlusion.is_some() {
            batch.measure(shader.pass);
            for (surface, finish) in batch.surfaces().iter().zip(vary(&mut varying, &plain)) {
                if let Some(shadows) = shadows {
                    finish.key = shadows.light_on(simd, surface.into());
                }
                if let Some(occlusion) = shader.occlusion {
                    finish.ambient = occlusion.openness(simd, surface.into());
                    finish.key *= finish.ambient * 0.4 + 0.6;
                }
            }
        }
        apply_maps(batch, shader, material, plain, &mut varying);
        if let Some(map) = &material.normal_map {
            bend_normals(batch, shader, map, material.normal_scale);
        }
        let glossy = material.roughness.is_some() || material.specular != Vec3::ZERO;
        for (k, surface) in batch.surfaces().iter_mut().enumerate() {
            let finish = varying.as_ref().map_or(&plain, |finishes| &finishes[k]);
            surface.color = tone(light(simd, shader, surface, finish, glossy) + finish.emission);
        }
    });
}

impl<S: Simd> Finish<S> {
    #[inline(always)]
    fn of(simd: S, material: &Material) -> Self {
        let (specular, alpha_squared) = match material.roughness {
            Some(roughness) => (Vec3::splat(DIELECTRIC), (roughness * roughness) * (roughness * roughness)),
            None => (reflectance_of_mtl(material), 2.0 / (material.shininess + 2.0)),
        };
        Self {
            specular: V3::splat(simd, specular),
            alpha_squared: splat(simd, alpha_squared),
            metallic: splat(simd, material.metallic),
            emission: V3::splat(simd, material.emission),
            key: splat(simd, 1.0),
            ambient: splat(simd, 1.0),
        }
    }
}

/// Exporters write `Ks 0.5` for ordinary plastic, so `Ks` is no reflectance. Only a strong `Ks` on
/// a nearly black, untextured `Kd` means a mirror.
#[inline(always)]
fn reflectance_of_mtl(material: &Material) -> Vec3 {
    let (specular, diffuse) = (material.specular.min(Vec3::ONE), material.base.truncate().max_element());
    let plastic = Vec3::from(specular.to_array().map(f32::sqrt)) * (2.0 * DIELECTRIC);
    let mirror = (1.0 - 20.0 * diffuse).max(0.0) * (2.0 * specular.max_element() - 1.0).max(0.0);
    plastic.lerp(specular, if material.base_map.is_some() { 0.0 } else { mirror })
}

/// Gives each packet a finish of its own, when one is first needed.
#[inline(always)]
fn vary<'a, S: Simd>(
    varying: &'a mut Option<[Finish<S>; PACKETS]>,
    plain: &Finish<S>,
) -> &'a mut [Finish<S>] {
    varying.get_or_insert_with(
        #[inline(always)]
        || [*plain; PACKETS],
    )
}

#[derive(Clone, Copy)]
enum Slot {
    Specular,
    Shininess,
    Roughness,
    Metallic,
    Emission,
    Occlusion,
}

#[inline(always)]
fn apply_maps<S: Simd>(
    batch: &mut Batch<S>,
    shader: &Shader,
    material: &Material,
    plain: Finish<S>,
    varying: &mut Option<[Finish<S>; PACKETS]>,
) {
    let mut sampled: Option<&Map> = None;
    for (slot, map) in [
        (Slot::Specular, &material.specular_map),
        (Slot::Shininess, &material.shininess_map),
        (Slot::Emission, &material.emission_map),
        (Slot::Roughness, &material.roughness_map),
        (Slot::Metallic, &material.metallic_map),
        (Slot::Occlusion, &material.occlusion_map),
    ] {
        let Some(map) = map else { continue };
        // glTF keeps roughness, metalness and often occlusion in one image.
        if !sampled.replace(map).is_some_and(|last| last.reads_as(map)) {
            batch.sample(shader.pass.mesh, map);
        }
        for (surface, finish) in batch.surfaces().iter().zip(vary(varying, &plain)) {
            let value = surface.texel[map.channel];
            match slot {
                Slot::Specular => finish.specular = finish.specular * V3::of(surface.texel),
                Slot::Shininess => finish.alpha_squared = 2.0 / (value * material.shininess + 2.0),
                Slot::Roughness => finish.alpha_squared *= (value * value) * (value * value),
                Slot::Metallic => finish.metallic *= value,
                Slot::Emission => finish.emission = finish.emission * V3::of(surface.texel),
                Slot::Occlusion => finish.ambient *= (value - 1.0) * material.occlusion_strength + 1.0,
            }
        }
    }
}

/// Applies a normal map, in the frame that the texture coordinates span on the triangle.
#[inline(always)]
fn bend_normals<S: Simd>(batch: &mut Batch<S>, shader: &Shader, map: &Map, scale: f32) {
    let simd = batch.simd;
    batch.sample(shader.pass.mesh, map);
    batch.measure(shader.pass);
    batch.each(
        #[inline(always)]
        |surface| {
            let ([e, f], weights) = (surface.edges, surface.weight_slopes);
            let [across, down] = each!(axis < 2 => e * weights[0][axis] + f * weights[1][axis]);
            let (_, [u, v]) = transformed(surface, map.transform);
            let mirrored = splat(simd, 1.0).copysign(u[0] * v[1] - u[1] * v[0]);
            // On a back face the whole frame turns over, as the normal has.
            let sign = mirrored * splat(simd, 1.0).copysign(-surface.winding);
            let normal = surface.normal;
            let [along_u, along_v] = each!(k < 2 => {
                let tangent = [across * v[1] - down * v[0], down * u[0] - across * u[1]][k] * sign;
                (tangent - normal * tangent.dot(normal)).normalize()
            });
            let [red, green, blue] = each!(k < 3 => surface.texel[k] * 2.0 - 1.0);
            let bent = ((along_u * red + along_v * green) * scale + normal * blue.at_least(0.01)).normalize();
            surface.normal = V3::select(bent.dot(bent).simd_gt(0.5), bent, normal);
        },
    );
}

#[inline(always)]
fn light<S: Simd>(simd: S, shader: &Shader, surface: &Surface<S>, finish: &Finish<S>, glossy: bool) -> V3<S> {
    let (lights, view, normal) = (&shader.lights, shader.pass.view, surface.normal);
    let key = normal.along(lights.key).at_least(0.0) * finish.key * KEY;
    let fill = normal.along(lights.fill).at_least(0.0) * FILL;
    let rim = normal.along(lights.rim).at_least(0.0) * RIM;
    let sky = normal.along(lights.sky * SKY_GRADIENT + view.backward() * HEAD) + SKY;
    let diffuse = surface.color * (key + (fill + rim + sky) * finish.ambient);
    if !glossy {
        return diffuse;
    }

    let eye = view.toward_eye(simd, surface.x, surface.y);
    let facing = normal.dot(eye);
    let alpha_squared = finish.alpha_squared.at_least(LEAST_ALPHA_SQUARED);
    // GGX's distribution for the key light, with Kelemen's visibility term.
    let halfway = eye + V3::splat(simd, lights.key);
    let (aligned, length_squared) = (normal.dot(halfway), halfway.dot(halfway));
    let spread = aligned * aligned * (alpha_squared - 1.0) + length_squared;
    let highlight = (alpha_squared * length_squared / (spread * spread)).at_least(0.0) * key;

    // The room that a smooth surface mirrors: bright above the horizon and toward the fill light.
    let mirrored = normal * (facing * 2.0) - eye;
    let sharpness = (1.0 - alpha_squared * 6.0).at_least(0.0);
    let height = (mirrored.along(lights.sky) * (sharpness * 2.0 + 0.6) + 0.5).saturate();
    let side = mirrored.along(lights.fill).at_least(0.0);
    let room = (height * 0.5 + side * side * 0.3 + 0.16) * finish.ambient;
    let grazing = (1.0 - facing.abs()) * (1.0 - facing.abs());
    let specular = finish.specular.mix(surface.color, finish.metallic);
    let sheen = grazing * grazing * sharpness * room * specular.peak().at_most(DIELECTRIC) * 8.0;
    diffuse * (1.0 - finish.metallic) + specular * (highlight + room) + sheen
}

/// Leaves colours alone up to a knee, and above it eases the brightest channel toward 1. Scaling
/// all three together keeps the hue. Only what is far too bright also pales toward white.
#[inline(always)]
fn tone<S: Simd>(color: V3<S>) -> V3<S> {
    const KNEE: f32 = 0.76;
    const ROOM: f32 = 1.0 - KNEE;
    const PALING: f32 = 0.2;
    let peak = color.peak();
    if !peak.simd_gt(KNEE).any_true() {
        return color.saturate();
    }
    let excess = (peak - KNEE).at_least(0.0);
    let lost = excess * excess / (excess + ROOM);
    let eased = color * (1.0 - lost / peak.at_least(KNEE));
    eased.mix(V3([peak - lost; 3]), lost * PALING / (lost * PALING + 1.0)).saturate()
}
