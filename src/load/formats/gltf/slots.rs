//! Where a material keeps its factors and textures, in either of glTF's two models.

use super::json::Json;
use crate::error::Result;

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

/// A material's references to its base, finish, normal, occlusion and emissive textures.
pub(super) fn texture_references(material: Json) -> [Json; 5] {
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

/// The number of the texture coordinates that a reference to a texture uses.
pub(super) fn uv_set(info: Json) -> Result<usize> {
    let replaced = info.extension("KHR_texture_transform").get("texCoord");
    replaced.present().unwrap_or(info.get("texCoord")).whole_or(0)
}
