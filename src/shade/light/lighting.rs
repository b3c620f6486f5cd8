//! Lighting a batch of materials, by whatever shines.

use glam::Vec3;

use super::bsdf::Bsdf;
use super::finish::{DIELECTRIC, Finish, finishes};
use super::glass::look_through;
use super::lamp::Lamps;
use super::lamplight::lamplight;
use super::layers::LayerValues;
use super::rig::Rig;
use super::surroundings::{Shares, Surroundings, blur_of_pixel};
use super::tone::exposed;
use crate::pyramid::Pyramid;
use crate::scene::Material;
use crate::shade::shadows::{MaskReader, Receiver, Unblocked, receivers};
use crate::shade::surface::{Color, PerPacket, Scratch, Surface, bend_normals, normal_changes};
use crate::simd::*;

/// The α² that hides a turn of the normal by one radian a pixel, and the most that is added so.
const BLUR_PER_CHANGE: f32 = 0.18;
const MOST_BLUR: f32 = 0.02;

/// The lights, and what keeps them from the model.
#[derive(Clone, Copy)]
pub(crate) struct Lighting<'a> {
    pub rig: Rig,
    pub surroundings: Surroundings<'a>,
    pub lamps: Option<&'a Lamps<'a>>,
    pub mask: Option<MaskReader<'a>>,
    /// What lies behind glass.
    pub backdrop: Option<&'a Pyramid>,
    /// What all light is multiplied by.
    pub exposure: f32,
}

/// What is known of each packet. One finish may stand for all, and so may one of `unblocked`.
struct Points<'a, S: Simd> {
    /// With the normal map in them, which the receivers' have not.
    normals: &'a [Vec3s<S>],
    finishes: &'a [Finish<S>],
    unblocked: &'a [Unblocked<S>],
    /// These two are empty if nothing needs them.
    receivers: &'a [Receiver<S>],
    normal_changes: &'a [Floats<S>],
}

/// Turns base colours into the light that leaves each fragment, which may be above 1. For glass, it also finds
/// what shows of the background, which is not in those colours.
#[inline(never)]
pub(crate) fn illuminate<S: Simd>(
    surface: &Surface<S>,
    lighting: &Lighting,
    is_recolored: bool,
    normals: &[Vec3s<S>],
    scratch: &mut Scratch,
    colors: &mut [Color<S>],
    backgrounds: &mut PerPacket<Color<S>>,
) {
    let Surface { simd, material, .. } = *surface;
    let bent = &mut PerPacket::new();
    let shading_normals = match &material.normal_map {
        Some(map) => {
            bend_normals(surface, map, material.normal_scale, normals, scratch, bent);
            &bent[..]
        }
        None => normals,
    };

    let materials = &mut PerPacket::new();
    finishes(surface, scratch, materials);
    // Such a metal has its colour in its reflectance, which would hide the one that was asked for.
    if is_recolored && material.specular_glossiness.is_some() {
        materials.iter_mut().for_each(|finish| finish.specular = Vec3s::splat(simd, Vec3::splat(DIELECTRIC)));
    }

    let places = &mut PerPacket::new();
    if lighting.lamps.is_some() || lighting.mask.is_some() || material.is_glass() {
        receivers(surface, normals, &mut scratch.table, places);
    }
    let unblocked = &mut PerPacket::new();
    match &lighting.mask {
        Some(mask) => unblocked.extend(places.iter().map(|receiver| mask.unblocked(simd, receiver))),
        None => unblocked.push(Unblocked::open(simd)),
    }

    let is_glossy = material.roughness.is_some() || material.specular != Vec3::ZERO;
    if let Surroundings { studio: Some(studio), panorama: None } = lighting.surroundings
        && !is_glossy
    {
        return studio.light_matt(simd, shading_normals, materials, unblocked, lighting.exposure, colors);
    }

    let changes = &mut PerPacket::new();
    if is_glossy && could_sparkle(material, &lighting.surroundings) {
        normal_changes(surface, &mut scratch.table, changes);
    }
    let points = &Points {
        normals: shading_normals,
        finishes: materials,
        unblocked,
        receivers: places,
        normal_changes: changes,
    };
    match material.layers {
        None => light_points(surface, lighting, points, None, colors, backgrounds),
        Some(_) => {
            light_layers(surface, lighting, points, (normals, scratch, is_recolored), colors, backgrounds)
        }
    }
}

/// The studio's boxes are too soft to sparkle in anything but a near mirror.
fn could_sparkle(material: &Material, surroundings: &Surroundings) -> bool {
    const MIRROR: f32 = 0.2;
    let is_mirror =
        material.roughness.is_some_and(|roughness| roughness < MIRROR) || material.layers.is_some();
    surroundings.panorama.is_some() || is_mirror && surroundings.studio.is_some()
}

/// Apart, so that only these materials take the stack for their maps.
#[inline(never)]
fn light_layers<S: Simd>(
    surface: &Surface<S>,
    lighting: &Lighting,
    points: &Points<S>,
    (unbent_normals, scratch, is_recolored): (&[Vec3s<S>], &mut Scratch, bool),
    colors: &mut [Color<S>],
    backgrounds: &mut PerPacket<Color<S>>,
) {
    let Some(layers) = &surface.material.layers else { return };
    let values = &mut LayerValues::new(surface, layers, is_recolored);
    values.read(unbent_normals, scratch);
    light_points(surface, lighting, points, Some(values), colors, backgrounds);
}

fn light_points<S: Simd>(
    surface: &Surface<S>,
    lighting: &Lighting,
    points: &Points<S>,
    layers: Option<&LayerValues<S>>,
    colors: &mut [Color<S>],
    backgrounds: &mut PerPacket<Color<S>>,
) {
    let Surface { simd, pass, material, batch, .. } = *surface;
    let backdrop = lighting.backdrop.filter(|_| material.is_glass());
    let ior = material.layers.map_or(1.0, |layers| layers.ior);
    let least_blur = blur_of_pixel(pass.view);
    kernel!(simd, {
        for (packet, (color, fragments)) in colors.iter_mut().zip(batch.packets).enumerate() {
            let finish = points.finishes.get(packet).unwrap_or(&points.finishes[0]);
            let unblocked =
                &points.unblocked.get(packet).unwrap_or(&points.unblocked[0]).in_crevices(finish.openness);
            let eye = pass.view.toward_eye(simd, fragments.x, fragments.y);
            let bsdf = &mut Bsdf::new(color.rgb, finish, points.normals[packet], eye);
            if let Some(layers) = layers {
                layers.apply(packet, bsdf);
            }
            let mut light = finish.emission * bsdf.under_coat();

            // From the scene's own lights.
            if let Some(lamps) = lighting.lamps {
                let albedo = ambient_albedo(bsdf, material) * Vec3s::splat(simd, lamps.ambient);
                light = albedo
                    .madd(unblocked.ambient, light + lamplight(simd, lamps, bsdf, &points.receivers[packet]));
            }
            if lighting.surroundings.is_dark() && backdrop.is_none() {
                color.rgb = exposed(light, lighting.exposure);
                continue;
            }

            // From all around.
            let shares = &Shares::of(bsdf);
            let blur = match points.normal_changes.get(packet) {
                Some(&change) => madd(change, BLUR_PER_CHANGE, least_blur).at_most(MOST_BLUR),
                None => Floats::splat(simd, least_blur),
            };
            color.rgb = exposed(
                light + lighting.surroundings.reflect(bsdf, shares, blur, unblocked),
                lighting.exposure,
            );

            // From behind, which is exposed already.
            if let (Some(backdrop), Some(glass)) = (backdrop, &bsdf.glass) {
                let share = shares.transmitted * bsdf.under_sheen();
                let (passed, background) =
                    look_through(pass.view, backdrop, (bsdf, glass, ior), &points.receivers[packet], share);
                color.rgb = color.rgb + passed;
                backgrounds.push(background);
            }
        }
    });
}

/// An ambient light shows a surface's own colour.
#[inline(always)]
fn ambient_albedo<S: Simd>(bsdf: &Bsdf<S>, material: &Material) -> Vec3s<S> {
    match &bsdf.glass {
        _ if material.specular_glossiness.is_some() => {
            bsdf.base.madd(1.0 - bsdf.head_on.peak(), bsdf.head_on)
        }
        Some(glass) => bsdf.base * (1.0 - glass.share * (1.0 - bsdf.metallic)),
        None => bsdf.base,
    }
}
