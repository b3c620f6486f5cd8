//! A material's layers at each fragment. Only those that it has are looked at.

use glam::{Vec2, Vec3};

use super::albedo::{GLOSS, LEAST_SHEEN_ALPHA, SHEEN};
use super::bsdf::{Bsdf, Coat, Film, Grain, Interface, Sheen, Transmission, reflected_share};
use super::film::film_reflectance;
use super::finish::DIELECTRIC;
use crate::scene::{LayerMap, Layers, Map};
use crate::shade::surface::{
    Color, PerPacket, Scratch, Surface, TangentFrame, bend_normals, sample, tangent_frames,
};
use crate::simd::*;

/// For one batch.
pub(super) struct LayerValues<'a, S: Simd> {
    surface: &'a Surface<'a, S>,
    layers: &'a Layers,
    /// Whether one colour stands in for all of the model's, so that the layers must be grey.
    is_recolored: bool,
    /// For each [`LayerMap`]. Empty where there is none.
    texels: [PerPacket<Color<S>>; LayerMap::ALL.len()],
    coat_normals: PerPacket<Vec3s<S>>,
    frames: PerPacket<TangentFrame<S>>,
}

impl<'a, S: Simd> LayerValues<'a, S> {
    #[inline(always)]
    pub fn new(surface: &'a Surface<'a, S>, layers: &'a Layers, is_recolored: bool) -> Self {
        let texels = [const { PerPacket::new_const() }; _];
        Self {
            surface,
            layers,
            is_recolored,
            texels,
            coat_normals: PerPacket::new(),
            frames: PerPacket::new(),
        }
    }

    /// `normals` are the mesh's, since a coat does not follow the normal map of what lies under it.
    #[inline(never)]
    pub fn read(&mut self, normals: &[Vec3s<S>], scratch: &mut Scratch) {
        let Self { surface, layers, .. } = *self;
        let material = surface.material;
        for (layer, texels) in LayerMap::ALL.into_iter().zip(&mut self.texels) {
            if let Some(map) = material.layer_map(layer).filter(|_| layer != LayerMap::ClearcoatNormal) {
                sample(surface, map, scratch, texels);
            }
        }
        match material.layer_map(LayerMap::ClearcoatNormal) {
            Some(map) => bend_normals(
                surface,
                map,
                layers.clearcoat_normal_scale,
                normals,
                scratch,
                &mut self.coat_normals,
            ),
            None if layers.clearcoat > 0.0 => self.coat_normals.extend(normals.iter().copied()),
            None => {}
        }
        if layers.anisotropy > 0.0 {
            let map: Option<&Map> = material.normal_map.as_ref().or(material.layer_map(LayerMap::Anisotropy));
            tangent_frames(surface, map, normals, &mut scratch.table, &mut self.frames);
        }
    }

    /// Lays them on one packet.
    #[inline(never)]
    pub fn apply(&self, packet: usize, bsdf: &mut Bsdf<S>) {
        let layers = self.layers;
        if self.surface.material.specular_glossiness.is_none() {
            self.set_reflectance(packet, bsdf);
        }
        if layers.iridescence > 0.0 {
            self.add_film(packet, bsdf);
        }
        if layers.anisotropy > 0.0 {
            self.add_grain(packet, bsdf);
        }
        if layers.transmission > 0.0 {
            self.add_glass(packet, bsdf);
        }
        if layers.sheen_color != Vec3::ZERO {
            self.add_sheen(packet, bsdf);
        }
        if layers.clearcoat > 0.0 {
            self.add_coat(packet, bsdf);
        }
    }

    #[inline(always)]
    fn number(&self, factor: f32, map: LayerMap, packet: usize) -> Floats<S> {
        match self.texels[map as usize].get(packet) {
            Some(texel) => texel.channel(map.channel()) * factor,
            None => Floats::splat(self.surface.simd, factor),
        }
    }

    #[inline(always)]
    fn color(&self, factor: Vec3, map: LayerMap, packet: usize) -> Vec3s<S> {
        let factor = Vec3s::splat(self.surface.simd, factor);
        let color = match self.texels[map as usize].get(packet) {
            Some(texel) => texel.rgb * factor,
            None => factor,
        };
        if self.is_recolored { Vec3s([color.along(Vec3::splat(1.0 / 3.0)); 3]) } else { color }
    }

    fn set_reflectance(&self, packet: usize, bsdf: &mut Bsdf<S>) {
        let Layers { ior, specular, specular_color, .. } = *self.layers;
        let step = (ior - 1.0) / (ior + 1.0);
        kernel!(self.surface.simd, {
            bsdf.grazing = self.number(specular, LayerMap::Specular, packet);
            let tinted = self.color(specular_color * (step * step), LayerMap::SpecularColor, packet);
            bsdf.head_on = tinted.saturate() * bsdf.grazing;
        });
    }

    fn add_film(&self, packet: usize, bsdf: &mut Bsdf<S>) {
        let Layers { iridescence, iridescence_ior, iridescence_thickness: [least, most], .. } = *self.layers;
        kernel!(self.surface.simd, {
            let thickness = self.number(most - least, LayerMap::IridescenceThickness, packet) + least;
            let facing = bsdf.surface.normal.dot(bsdf.eye).saturate();
            let beneath = bsdf.head_on.mix(bsdf.base, bsdf.metallic);
            bsdf.film = Some(Film {
                share: thickness
                    .simd_gt(0.0)
                    .select(self.number(iridescence, LayerMap::Iridescence, packet), 0.0),
                reflectance: film_reflectance(facing, iridescence_ior, thickness, beneath),
            });
        });
    }

    fn add_grain(&self, packet: usize, bsdf: &mut Bsdf<S>) {
        let (simd, turn) = (self.surface.simd, Vec2::from_angle(self.layers.anisotropy_rotation));
        kernel!(simd, {
            let [x, y] = match self.texels[LayerMap::Anisotropy as usize].get(packet) {
                Some(texel) => each!(k < 2 => madd(texel.rgb.0[k], 2.0, -1.0)),
                None => [Floats::splat(simd, 1.0), Floats::splat(simd, 0.0)],
            };
            // Coordinates may be skewed, and differently so on each triangle.
            let (normal, [along_u, along_v]) = (bsdf.surface.normal, self.frames[packet]);
            let along_v = normal.cross(along_u) * normal.cross(along_u).dot(along_v).sign();
            let tangent = along_u.madd(x * turn.x - y * turn.y, along_v * (x * turn.y + y * turn.x));
            let tangent = (tangent - normal * tangent.dot(normal)).normalize();

            // Where there is no direction, there is no grain.
            let has_direction = tangent.dot(tangent).simd_gt(0.5);
            let any = normal.cross(Vec3s::splat(simd, Vec3::new(0.36, 0.48, 0.8))).normalize();
            bsdf.grain = Some(Grain {
                strength: has_direction
                    .select(self.number(self.layers.anisotropy, LayerMap::Anisotropy, packet), 0.0),
                tangent: has_direction.select(tangent, any),
            });
        });
    }

    fn add_glass(&self, packet: usize, bsdf: &mut Bsdf<S>) {
        let Layers { transmission, thickness, attenuation_color, attenuation_distance, ior, .. } =
            *self.layers;
        let simd = self.surface.simd;
        let scales = if thickness > 0.0 { self.scales_of_draws(packet) } else { [1.0; LANES] };
        kernel!(simd, {
            let thickness = self.number(thickness, LayerMap::Thickness, packet) * Floats::new(simd, scales);
            let mut unabsorbed = Vec3s::splat(simd, Vec3::ONE);
            for k in (0..3).filter(|&k| attenuation_color[k] < 1.0 && !self.is_recolored) {
                let distances = (thickness * (1.0 / attenuation_distance).min(f32::MAX)).at_most(1e6);
                unabsorbed.0[k] = power(Floats::splat(simd, attenuation_color[k]), distances).at_most(1.0);
            }
            bsdf.glass = Some(Transmission {
                share: self.number(transmission, LayerMap::Transmission, packet),
                thickness,
                unabsorbed,
                // Facets bend nothing where the index is 1.
                alpha: bsdf.surface.alpha * (2.0 * ior - 2.0).clamp(0.0, 1.0),
            });
        });
    }

    /// The mean of each pose's three scales.
    fn scales_of_draws(&self, packet: usize) -> [f32; LANES] {
        let Surface { pass, batch, .. } = *self.surface;
        let mut last = None;
        batch.draws_of(packet).map(|draw| {
            let known = last.filter(|&(known, _)| known == draw).unwrap_or_else(|| {
                let axes = pass.draws.instance(draw).world_from_mesh.matrix3;
                (draw, ((axes.x_axis.length() + axes.y_axis.length() + axes.z_axis.length()) / 3.0) as f32)
            });
            last.insert(known).1
        })
    }

    fn add_sheen(&self, packet: usize, bsdf: &mut Bsdf<S>) {
        let Layers { sheen_color, sheen_roughness, .. } = *self.layers;
        kernel!(self.surface.simd, {
            let roughness = self.number(sheen_roughness, LayerMap::SheenRoughness, packet);
            let alpha = (roughness * roughness).at_least(LEAST_SHEEN_ALPHA);
            let [albedo, _] = SHEEN.at(bsdf.surface.normal.dot(bsdf.eye).abs(), alpha);
            bsdf.sheen =
                Some(Sheen { color: self.color(sheen_color, LayerMap::SheenColor, packet), alpha, albedo });
        });
    }

    fn add_coat(&self, packet: usize, bsdf: &mut Bsdf<S>) {
        let Layers { clearcoat, clearcoat_roughness, .. } = *self.layers;
        let simd = self.surface.simd;
        kernel!(simd, {
            let share = self.number(clearcoat, LayerMap::Clearcoat, packet);
            let roughness = self.number(clearcoat_roughness, LayerMap::ClearcoatRoughness, packet);
            let surface = Interface { normal: self.coat_normals[packet], alpha: roughness * roughness };
            let albedos = GLOSS.at(surface.normal.dot(bsdf.eye).abs(), surface.alpha);
            let albedo =
                reflected_share(Floats::splat(simd, DIELECTRIC), Floats::splat(simd, 1.0), albedos) * share;
            bsdf.coat = Some(Coat { share, surface, albedo });
        });
    }
}
