//! Shading as pyrender 0.1.45 was observed to shade, for the Python package's stand-in.
//!
//! Colours leave here already encoded, and are blended and averaged so. All else that differs from
//! frusta's own shading is in this file, but for mirrors, which turn a mesh inside out.

use std::f32::consts::{FRAC_1_PI, PI};

use glam::{DAffine3, Vec3};

use super::light::{Beam, Finish, Lamp, Lamps, finishes};
use super::shadows::{Receiver, receivers};
use super::surface::{Batch, Color, Needs, PerPacket, Scratch, Surface, SurfaceMemory};
use super::surface::{bend_normals, multiply_by_vertex_colors, own_normals, sample};
use crate::pipeline::Draws;
use crate::scene::{Alpha, Light, LightKind, VertexColors};
use crate::settings::Pyrender;
use crate::simd::*;

/// Of each kind, for each node.
const MOST_LAMPS: usize = 4;

const GAMMA: f32 = 2.2;
const DIELECTRIC: f32 = 0.04;
const LEAST_ROUGHNESS: f32 = 0.04;

/// No cosine is taken as less, so a little light reaches even a back.
const LEAST_COSINE: f32 = 0.001;

/// The kinds of light that cast shadows.
pub(crate) fn casters(options: Pyrender) -> &'static [LightKind] {
    let both: &[LightKind] = &[LightKind::Directional, LightKind::Spot];
    &both[usize::from(!options.directional_shadows)..1 + usize::from(options.spot_shadows)]
}

/// Each draw keeps the lamps that are nearest to its node's origin, and of equals the earlier.
pub(crate) fn keep_nearest_lamps(draws: &Draws, lights: &[(&Light, DAffine3)], lamps: &mut Lamps) {
    let of_lamps = || lights.iter().filter(|(light, _)| light.kind != LightKind::Ambient).enumerate();
    for kind in [LightKind::Directional, LightKind::Point, LightKind::Spot] {
        let of_kind = of_lamps().filter(|(_, (light, _))| light.kind == kind);
        let mut places: Vec<_> = of_kind.map(|(number, (_, pose))| (number, pose.translation)).collect();
        if places.len() <= MOST_LAMPS {
            continue;
        }
        places
            .iter()
            .for_each(|&(number, _)| lamps.list[number].skipped_draws = vec![true; draws.list.len()]);
        for draw in 0..draws.list.len() {
            let origin =
                draws.stage.nodes[draws.instance(draw as u32).node as usize].world_from_model.translation;
            // Lamps on one circle are equally far but for rounding.
            places.sort_by_key(|&(number, place)| ((place.distance(origin) as f32).to_bits(), number));
            places[..MOST_LAMPS]
                .iter()
                .for_each(|&(number, _)| lamps.list[number].skipped_draws[draw] = false);
        }
    }
}

/// Gives each fragment its encoded colour, times its alpha if it is blended.
#[inline(never)]
pub(super) fn shade<S: Simd>(
    options: Pyrender,
    lamps: Option<&Lamps>,
    batch: &Batch<S>,
    scratch: &mut Scratch,
    colors: &mut PerPacket<Color<S>>,
) {
    let (simd, material) = (batch.simd, batch.material());
    let lamps = lamps.filter(|_| !options.flat && !options.shows_alpha);
    let memory = &mut SurfaceMemory::new();
    let surface = &Surface::locate(batch, Needs::of(material, lamps.is_some()), &mut scratch.table, memory);

    base_colors(surface, options, scratch, colors);
    if let Some(lamps) = lamps {
        illuminate(surface, lamps, scratch, colors);
    }
    if batch.key.colors() != VertexColors::Unused {
        multiply_by_vertex_colors(surface, &mut scratch.table, colors);
    }

    kernel!(simd, {
        for color in colors {
            if options.shows_alpha {
                color.rgb = Vec3s([color.alpha; 3]);
            } else if !options.flat {
                let exponent = Floats::splat(simd, 1.0 / GAMMA);
                color.rgb = Vec3s(each!(k < 3 => power(color.rgb.0[k].saturate(), exponent).at_most(1.0)));
            } else {
                color.rgb = color.rgb.saturate();
            }
            if material.alpha == Alpha::Blend {
                color.rgb = color.rgb * color.alpha;
            }
        }
    });
}

/// A map's bytes are filtered as they are, and then decoded unless the shading is flat.
fn base_colors<S: Simd>(
    surface: &Surface<S>,
    options: Pyrender,
    scratch: &mut Scratch,
    colors: &mut PerPacket<Color<S>>,
) {
    let Surface { simd, batch, material, .. } = *surface;
    let map = material.base_map.as_ref().filter(|_| !batch.key.strokes());
    if let Some(map) = map {
        sample(surface, map, scratch, colors);
    }
    kernel!(simd, {
        let factor = Color {
            rgb: Vec3s::splat(simd, material.base.truncate()),
            alpha: Floats::splat(simd, material.base.w),
        };
        if map.is_none() {
            for _ in batch.packets {
                colors.push(factor);
            }
            return;
        }
        for color in colors {
            if !options.flat {
                color.rgb = Vec3s(each!(k < 3 => decode_srgb(color.rgb.0[k])));
            }
            *color = Color { rgb: color.rgb * factor.rgb, alpha: color.alpha * factor.alpha };
        }
    });
}

#[inline(never)]
fn illuminate<S: Simd>(surface: &Surface<S>, lamps: &Lamps, scratch: &mut Scratch, colors: &mut [Color<S>]) {
    let Surface { simd, batch, pass, material, .. } = *surface;
    let has_maps = !batch.key.strokes();
    let (normals, bent) = (&mut PerPacket::new(), &mut PerPacket::new());
    if batch.mesh.normals.values.is_empty() {
        colors.iter().for_each(|_| normals.push(Vec3s::splat(simd, Vec3::ZERO)));
    } else {
        own_normals(surface, &mut scratch.table, normals);
    }
    if let Some(map) = material.normal_map.as_ref().filter(|_| has_maps) {
        bend_normals(surface, map, material.normal_scale, normals, scratch, bent);
    }
    let (points, materials) = (&mut PerPacket::new(), &mut PerPacket::new());
    receivers(surface, normals, &mut scratch.table, points);
    finishes(surface, scratch, materials);

    let eye = pass.view.eye_in_local_space();
    let has_skipped_draws = lamps.list.iter().any(|lamp| !lamp.skipped_draws.is_empty());
    kernel!(simd, {
        for (packet, (color, receiver)) in colors.iter_mut().zip(points.iter()).enumerate() {
            // It looks from the camera's place, in parallel too. A back keeps the front's normal, and what
            // has no normal faces the camera.
            let toward_eye = (Vec3s::splat(simd, eye) - receiver.position).normalize();
            let normal = *bent.get(packet).unwrap_or(&receiver.normal) * surface.barycentrics[packet].side();
            let normal = normal.dot(normal).simd_gt(0.5).select(normal, toward_eye);

            let finish = materials.get(packet).unwrap_or(&materials[0]);
            let brdf = Brdf::new(color.rgb, finish, normal, toward_eye);
            let draws = if has_skipped_draws { batch.draws_of(packet) } else { [0; LANES] };
            let mut light = color.rgb * Vec3s::splat(simd, lamps.ambient);
            for lamp in &lamps.list {
                let lanes = lanes_under(lamp, &draws);
                if !lanes.is_empty() {
                    light = Mask::of(simd, lanes).select(light + brdf.reflect(lamp, receiver), light);
                }
            }
            // The emissive factor counts twice.
            let mut emission = Vec3s::splat(simd, material.emission * material.emission);
            if material.emission_map.is_some() {
                emission = emission
                    * Vec3s(
                        each!(k < 3 => decode_srgb((finish.emission.0[k] / material.emission[k]).saturate())),
                    );
            }
            color.rgb = light.madd(finish.openness, emission);
        }
    });
}

#[inline(always)]
fn lanes_under(lamp: &Lamp, draws: &[u32; LANES]) -> LaneSet {
    if lamp.skipped_draws.is_empty() {
        return LaneSet::ALL;
    }
    LaneSet((0..LANES).map(|lane| u32::from(!lamp.skipped_draws[draws[lane] as usize]) << lane).sum())
}

/// Cook and Torrance's, with GGX, Schlick's Fresnel term and Karis's form of Smith's.
struct Brdf<S: Simd> {
    diffuse: Vec3s<S>,
    reflectance: Vec3s<S>,
    normal: Vec3s<S>,
    toward_eye: Vec3s<S>,
    alpha_squared: Floats<S>,
    karis: Floats<S>,
    facing_eye: Floats<S>,
}

impl<S: Simd> Brdf<S> {
    #[inline(always)]
    fn new(base: Vec3s<S>, finish: &Finish<S>, normal: Vec3s<S>, toward_eye: Vec3s<S>) -> Self {
        let roughness = finish.alpha_squared.sqrt().sqrt().at_least(LEAST_ROUGHNESS);
        Self {
            diffuse: base * ((1.0 - finish.metallic) * ((1.0 - DIELECTRIC) * FRAC_1_PI)),
            reflectance: Vec3s::splat(roughness.simd(), Vec3::splat(DIELECTRIC)).mix(base, finish.metallic),
            normal,
            toward_eye,
            alpha_squared: (roughness * roughness) * (roughness * roughness),
            karis: (roughness + 1.0) * (roughness + 1.0) * 0.125,
            facing_eye: normal.dot(toward_eye).abs().at_least(LEAST_COSINE),
        }
    }

    #[inline(always)]
    fn reflect(&self, lamp: &Lamp, receiver: &Receiver<S>) -> Vec3s<S> {
        let Self { diffuse, reflectance, normal, toward_eye, alpha_squared, karis, facing_eye } = *self;
        let simd = karis.simd();
        let Beam { toward_lamp, strength } = lamp.beam(simd, receiver);
        let halfway = (toward_eye + toward_lamp).normalize();
        let facing = normal.dot(toward_lamp).at_least(LEAST_COSINE);
        let aligned = normal.dot(halfway).at_least(LEAST_COSINE).at_most(1.0);

        let spread = madd(aligned * aligned, alpha_squared - 1.0, 1.0);
        let masking = madd(facing, 1.0 - karis, karis) * madd(facing_eye, 1.0 - karis, karis);
        let both = facing * facing_eye;
        let specular =
            alpha_squared * both / (spread * spread * PI * masking * madd(both, 4.0, LEAST_COSINE));

        let slant = (1.0 - toward_eye.dot(halfway)).saturate();
        let fresnel =
            reflectance.mix(Vec3s::splat(simd, Vec3::ONE), (slant * slant) * (slant * slant) * slant);
        let reflected = diffuse + (Vec3s([specular; 3]) - diffuse) * fresnel;
        reflected
            * Vec3s::splat(simd, lamp.color)
            * (facing * strength * lamp.shadow.light_on(simd, receiver))
    }
}
