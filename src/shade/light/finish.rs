//! What a material is beside its base colour: one model for MTL's and glTF's, with their maps.

use glam::Vec3;

use crate::scene::{Map, Material};
use crate::shade::surface::{Color, PerPacket, Scratch, Surface, sample};
use crate::simd::*;

/// What a non-metal reflects head on.
pub(crate) const DIELECTRIC: f32 = 0.04;

/// At sixteen fragments.
#[derive(Clone, Copy)]
pub(crate) struct Finish<S: Simd> {
    /// The reflectance head on.
    pub specular: Vec3s<S>,
    /// GGX's α².
    pub alpha_squared: Floats<S>,
    pub metallic: Floats<S>,
    pub emission: Vec3s<S>,
    /// The share of the light from all around that its own crevices let in.
    pub openness: Floats<S>,
}

/// What a map multiplies.
#[derive(Clone, Copy)]
enum Property {
    Specular,
    Shininess,
    /// The reflectance by its colour, and this glossiness by its alpha.
    SpecularGlossiness(f32),
    Roughness,
    Metallic,
    Emission,
    Occlusion,
}

/// Finds the finish of each packet, or just one if no map makes them differ.
#[inline(never)]
pub(crate) fn finishes<S: Simd>(
    surface: &Surface<S>,
    scratch: &mut Scratch,
    finishes: &mut PerPacket<Finish<S>>,
) {
    let material = surface.material;
    let glossiness = material.specular_glossiness.as_ref().map_or(0.0, |finish| finish.glossiness);
    let maps = [
        (Property::SpecularGlossiness(glossiness), material.specular_glossiness_map()),
        (Property::Specular, &material.specular_map),
        (Property::Shininess, &material.shininess_map),
        (Property::Emission, &material.emission_map),
        (Property::Roughness, &material.roughness_map),
        (Property::Metallic, &material.metallic_map),
        (Property::Occlusion, &material.occlusion_map),
    ];
    let has_maps = !surface.batch.key.strokes() && maps.iter().any(|(_, map)| map.is_some());
    fill(surface.simd, material, if has_maps { surface.batch.packets.len() } else { 1 }, finishes);

    // glTF keeps roughness, metalness and often occlusion in one image.
    let texels = &mut PerPacket::new();
    let mut sampled: Option<&Map> = None;
    for (property, map) in maps {
        let Some(map) = map.as_ref().filter(|_| has_maps) else { continue };
        if !sampled.is_some_and(|last| last.reads_as(map)) {
            sample(surface, map, scratch, texels);
            sampled = Some(map);
        }
        apply_map(surface.simd, material, property, texels, map.channel, finishes);
    }
}

fn fill<S: Simd>(simd: S, material: &Material, count: usize, finishes: &mut PerPacket<Finish<S>>) {
    let (specular, alpha_squared) = match material.roughness {
        Some(roughness) => (Vec3::splat(DIELECTRIC), (roughness * roughness) * (roughness * roughness)),
        None => (reflectance_of_mtl(material), 2.0 / (material.shininess + 2.0)),
    };
    let specular = material.specular_glossiness.as_ref().map_or(specular, |finish| finish.specular);
    kernel!(simd, {
        for _ in 0..count {
            finishes.push(Finish {
                specular: Vec3s::splat(simd, specular),
                alpha_squared: Floats::splat(simd, alpha_squared),
                metallic: Floats::splat(simd, material.metallic),
                emission: Vec3s::splat(simd, material.emission),
                openness: Floats::splat(simd, 1.0),
            });
        }
    });
}

/// Exporters write `Ks 0.5` for ordinary plastic, so `Ks` is no reflectance. Only a strong `Ks` on
/// a nearly black, untextured `Kd` means a mirror.
fn reflectance_of_mtl(material: &Material) -> Vec3 {
    // MeshLab and scanners write `Ns 0` under a white `Ks`, and mean no highlight. One that wide is only a veil.
    const LEAST_FULL_SHININESS: f32 = 4.0;
    let strength = (material.shininess / LEAST_FULL_SHININESS).min(1.0);
    let specular = material.specular.min(Vec3::ONE);
    let diffuse = material.base.truncate().max_element();
    let plastic = Vec3::from(specular.to_array().map(f32::sqrt)) * (2.0 * DIELECTRIC * strength);
    let mirror = (1.0 - 20.0 * diffuse).max(0.0) * (2.0 * specular.max_element() - 1.0).max(0.0);
    plastic.lerp(specular, if material.base_map.is_some() { 0.0 } else { mirror })
}

fn apply_map<S: Simd>(
    simd: S,
    material: &Material,
    property: Property,
    texels: &[Color<S>],
    channel: usize,
    finishes: &mut [Finish<S>],
) {
    kernel!(simd, {
        for (finish, texel) in finishes.iter_mut().zip(texels) {
            let value = texel.channel(channel);
            match property {
                Property::Specular => finish.specular = finish.specular * texel.rgb,
                Property::Shininess => finish.alpha_squared = 2.0 / (value * material.shininess + 2.0),
                Property::SpecularGlossiness(glossiness) => {
                    let roughness = 1.0 - value * glossiness;
                    finish.specular = finish.specular * texel.rgb;
                    finish.alpha_squared = (roughness * roughness) * (roughness * roughness);
                }
                Property::Roughness => finish.alpha_squared *= (value * value) * (value * value),
                Property::Metallic => finish.metallic *= value,
                Property::Emission => finish.emission = finish.emission * texel.rgb,
                Property::Occlusion => finish.openness = (value - 1.0) * material.occlusion_strength + 1.0,
            }
        }
    });
}
