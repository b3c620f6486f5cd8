//! Where a material keeps its factors and textures, in either of glTF's two models.

use super::json::Json;
use super::layers;
use crate::error::{Error, Result};
use crate::scene::{LayerMap, Layers};

/// The object with a material's colour and finish.
#[derive(Clone, Copy)]
pub(super) enum Model<'a> {
    MetallicRoughness(Json<'a>),
    SpecularGlossiness(Json<'a>),
}

impl<'a> Model<'a> {
    /// Of a material that has both, metallic-roughness is only the fallback, unless it is unlit.
    pub fn of(material: Json<'a>) -> Self {
        let core = material.get("pbrMetallicRoughness");
        match material.extension("KHR_materials_pbrSpecularGlossiness").present() {
            Some(extension) if !(is_unlit(material) && core.is_present()) => {
                Self::SpecularGlossiness(extension)
            }
            _ => Self::MetallicRoughness(core),
        }
    }

    pub fn base_factor(self) -> Json<'a> {
        match self {
            Self::MetallicRoughness(json) => json.get("baseColorFactor"),
            Self::SpecularGlossiness(json) => json.get("diffuseFactor"),
        }
    }
}

pub(super) fn is_unlit(material: Json) -> bool {
    material.extension("KHR_materials_unlit").is_present()
}

/// Its layers' factors. Those of an unlit material do not count.
pub(super) fn layers_of(material: Json, warn: &mut dyn FnMut(Error)) -> Option<Layers> {
    let has_any = layers::EXTENSIONS.iter().any(|name| material.extension(name).is_present());
    let has_map = |map: LayerMap| layers::texture_reference(material, map).is_present();
    let layers = (has_any && !is_unlit(material)).then(|| layers::read(material, warn));
    layers.filter(|layers| *layers != Layers::default() || LayerMap::ALL.into_iter().any(has_map))
}

/// A material's references to the textures that show: the core's, and then its layers'.
pub(super) fn texture_references(material: Json) -> Vec<Json> {
    let layers = layers_of(material, &mut |_| {});
    let shown = LayerMap::ALL.into_iter().filter(|&map| layers.is_some_and(|layers| layers.shows(map)));
    core_references(material)
        .into_iter()
        .chain(shown.map(|map| layers::texture_reference(material, map)))
        .collect()
}

/// To its base, finish, normal, occlusion and emissive textures.
pub(super) fn core_references(material: Json) -> [Json; 5] {
    let [base, finish] = match Model::of(material) {
        Model::MetallicRoughness(json) => {
            [json.get("baseColorTexture"), json.get("metallicRoughnessTexture")]
        }
        Model::SpecularGlossiness(json) => {
            [json.get("diffuseTexture"), json.get("specularGlossinessTexture")]
        }
    };
    [
        base,
        finish,
        material.get("normalTexture"),
        material.get("occlusionTexture"),
        material.get("emissiveTexture"),
    ]
}

pub(super) fn uses_tangents(material: Json) -> bool {
    let of_layers = |layers: Layers| {
        let has_bumps = layers::texture_reference(material, LayerMap::ClearcoatNormal).is_present();
        layers.shows(LayerMap::Anisotropy) || has_bumps && layers.shows(LayerMap::ClearcoatNormal)
    };
    material.get("normalTexture").is_present() || layers_of(material, &mut |_| {}).is_some_and(of_layers)
}

/// The number of the texture coordinates that a reference to a texture uses.
pub(super) fn uv_set(info: Json) -> Result<usize> {
    let replaced = info.extension("KHR_texture_transform").get("texCoord");
    replaced.present().unwrap_or(info.get("texCoord")).whole_or(0)
}
