//! glTF's materials. A fault in one is a warning, and the value at fault takes its default.

use glam::{Vec3, Vec4};

use super::buffers::Buffers;
use super::json::Json;
use super::layers::{LARGEST, texture_reference};
use super::slots::{Model, core_references, is_unlit, layers_of};
use super::textures::{Request, Textures};
use super::thickness::ScaledMaterials;
use crate::error::{ErrorKind, Result};
use crate::load::context::Context;
use crate::load::geometry::draft::Draft;
use crate::load::limits;
use crate::memory::collect;
use crate::scene::{Alpha, LayerMap, Layers, Map, Material, SpecularGlossiness, TextureKind};

/// One for each of the file's materials, then the default, and then the scaled ones. Only those that the drafts use are read.
pub(super) fn read_all(
    context: &mut Context,
    root: Json,
    buffers: &Buffers,
    drafts: &[Draft],
    scaled: &ScaledMaterials,
) -> Result<Vec<Material>> {
    let list = root.get("materials");
    limits::check(list.len() as u64, limits::MATERIALS, "materials")?;
    let mut used = vec![false; list.len() + 1];
    for part in drafts.iter().flat_map(|draft| &draft.parts).flatten() {
        used[scaled.original(root, part.material as usize)] = true;
    }

    // All the images are asked for first, so that they are decoded in parallel.
    let mut textures = Textures::new(buffers);
    let mut requests = Vec::new();
    for index in (0..list.len()).filter(|&index| used[index]) {
        requests.push((index, request_maps(context, &mut textures, list.at(index))?));
    }
    context.decode_images()?;

    let mut materials = collect(std::iter::repeat_n(Material::default(), used.len()))?;
    for (index, requests) in requests {
        materials[index] = Reader { context }.material(list.at(index), requests);
    }
    scaled.add_to(&mut materials)?;
    Ok(materials)
}

/// What is known of a material before its images are decoded.
struct Requests {
    core: [Option<Request>; 5],
    layers: Option<Layers>,
    /// For each [`LayerMap`], if there are layers.
    of_layers: Vec<Option<Request>>,
}

fn request_maps(context: &mut Context, textures: &mut Textures, material: Json) -> Result<Requests> {
    let layers = layers_of(material, &mut |fault| context.warn(fault));
    let mut request =
        |info: Json| match info.present().map(|info| textures.request(context, info)).transpose() {
            Err(fault) if fault.kind() != ErrorKind::Limit => {
                context.warn(fault);
                Ok(None)
            }
            found => found,
        };

    let mut requests = Requests { core: [None; 5], layers, of_layers: Vec::new() };
    for (found, info) in requests.core.iter_mut().zip(core_references(material)) {
        *found = request(info)?;
    }
    if let Some(layers) = layers {
        for map in LayerMap::ALL {
            requests.of_layers.push(if layers.shows(map) {
                request(texture_reference(material, map))?
            } else {
                None
            });
        }
    }
    Ok(requests)
}

struct Reader<'a, 'b> {
    context: &'a mut Context<'b>,
}

impl Reader<'_, '_> {
    fn material(&mut self, json: Json, requests: Requests) -> Material {
        let [base, finish, normal, occlusion, emission] = requests.core;
        let layer_maps = LayerMap::ALL.into_iter().zip(requests.of_layers);
        let layer_maps =
            layer_maps.map(|(map, request)| self.map(request, map.texture_kind(), map.channel())).collect();
        let model = Model::of(json);
        let alpha = self.alpha(json);
        let base_kind = if alpha == Alpha::Opaque { TextureKind::Color } else { TextureKind::ColorWithAlpha };
        let strength = json.extension("KHR_materials_emissive_strength").get("emissiveStrength");
        let glow = Vec3::from(self.numbers(json.get("emissiveFactor"), 0.0)) * self.number(strength, 1.0);
        Material {
            base: Vec4::from(self.numbers(model.base_factor(), 1.0)).clamp(Vec4::ZERO, Vec4::ONE),
            base_map: self.map(base, base_kind, 0),
            alpha,
            emission: glow.max(Vec3::ZERO),
            emission_map: self.map(emission, TextureKind::Color, 0),
            normal_map: self.map(normal, TextureKind::Data, 0),
            normal_scale: self.number(json.get("normalTexture").get("scale"), 1.0),
            occlusion_map: self.map(occlusion, TextureKind::Data, 0),
            occlusion_strength: self.share(json.get("occlusionTexture").get("strength")),
            layers: requests.layers,
            layer_maps,
            unlit: is_unlit(json),
            single_sided: !self.or_warn(json.get("doubleSided").flag()).unwrap_or(false),
            ..self.finish(model, finish)
        }
    }

    /// The default material, but for how it reflects.
    fn finish(&mut self, model: Model, texture: Option<Request>) -> Material {
        match model {
            Model::MetallicRoughness(json) => Material {
                roughness: Some(self.share(json.get("roughnessFactor"))),
                roughness_map: self.map(texture, TextureKind::Data, 1),
                metallic: self.share(json.get("metallicFactor")),
                metallic_map: self.map(texture, TextureKind::Data, 2),
                ..Material::default()
            },
            Model::SpecularGlossiness(json) => {
                let finish = SpecularGlossiness {
                    specular: Vec3::from(self.numbers(json.get("specularFactor"), 1.0))
                        .clamp(Vec3::ZERO, Vec3::ONE),
                    glossiness: self.share(json.get("glossinessFactor")),
                    map: self.map(texture, TextureKind::Color, 3),
                };
                Material {
                    roughness: Some(1.0 - finish.glossiness),
                    specular_glossiness: Some(finish),
                    ..Material::default()
                }
            }
        }
    }

    fn alpha(&mut self, material: Json) -> Alpha {
        let Some(mode) = material.get("alphaMode").present() else { return Alpha::Opaque };
        match mode.text_if_any() {
            Some("OPAQUE") => Alpha::Opaque,
            Some("MASK") => {
                let cutoff = self.number(material.get("alphaCutoff"), 0.5);
                // Every alpha reaches 0, and a cut-out's texture would lose the colour of clear texels.
                if cutoff > 0.0 { Alpha::Cutout(cutoff) } else { Alpha::Opaque }
            }
            Some("BLEND") => Alpha::Blend,
            _ => {
                self.context.warn(mode.is_not("OPAQUE, MASK or BLEND"));
                Alpha::Opaque
            }
        }
    }

    fn map(&mut self, request: Option<Request>, kind: TextureKind, channel: usize) -> Option<Map> {
        request?.map(&mut self.context.images, kind, channel)
    }

    /// A factor from 0 to 1, whose default is 1.
    fn share(&mut self, json: Json) -> f32 {
        self.number(json, 1.0).clamp(0.0, 1.0)
    }

    fn number(&mut self, json: Json, default: f64) -> f32 {
        narrow(self.or_warn(json.number_or(default)).unwrap_or(default))
    }

    fn numbers<const N: usize>(&mut self, json: Json, default: f64) -> [f32; N] {
        self.or_warn(json.numbers_or([default; N])).unwrap_or([default; N]).map(narrow)
    }

    fn or_warn<T>(&mut self, value: Result<T>) -> Option<T> {
        value.map_err(|fault| self.context.warn(fault)).ok()
    }
}

fn narrow(number: f64) -> f32 {
    number.clamp(-LARGEST, LARGEST) as f32
}
