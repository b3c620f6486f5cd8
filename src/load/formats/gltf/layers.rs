//! Where the material extensions keep their factors and textures.

use glam::Vec3;

use super::json::Json;
use crate::error::Error;
use crate::scene::{LayerMap, Layers};

/// Numbers of materials stay within this, so that their products are finite in 32 bits.
pub(super) const LARGEST: f64 = 1e6;

const ANISOTROPY: &str = "KHR_materials_anisotropy";
const CLEARCOAT: &str = "KHR_materials_clearcoat";
const IOR: &str = "KHR_materials_ior";
const IRIDESCENCE: &str = "KHR_materials_iridescence";
const SHEEN: &str = "KHR_materials_sheen";
const SPECULAR: &str = "KHR_materials_specular";
const TRANSMISSION: &str = "KHR_materials_transmission";
const VOLUME: &str = "KHR_materials_volume";

pub(super) const EXTENSIONS: [&str; 8] =
    [ANISOTROPY, CLEARCOAT, IOR, IRIDESCENCE, SHEEN, SPECULAR, TRANSMISSION, VOLUME];

/// A material's reference to one of its layers' textures.
pub(super) fn texture_reference(material: Json, map: LayerMap) -> Json {
    let (extension, key) = match map {
        LayerMap::Specular => (SPECULAR, "specularTexture"),
        LayerMap::SpecularColor => (SPECULAR, "specularColorTexture"),
        LayerMap::Transmission => (TRANSMISSION, "transmissionTexture"),
        LayerMap::Thickness => (VOLUME, "thicknessTexture"),
        LayerMap::Clearcoat => (CLEARCOAT, "clearcoatTexture"),
        LayerMap::ClearcoatRoughness => (CLEARCOAT, "clearcoatRoughnessTexture"),
        LayerMap::ClearcoatNormal => (CLEARCOAT, "clearcoatNormalTexture"),
        LayerMap::SheenColor => (SHEEN, "sheenColorTexture"),
        LayerMap::SheenRoughness => (SHEEN, "sheenRoughnessTexture"),
        LayerMap::Anisotropy => (ANISOTROPY, "anisotropyTexture"),
        LayerMap::Iridescence => (IRIDESCENCE, "iridescenceTexture"),
        LayerMap::IridescenceThickness => (IRIDESCENCE, "iridescenceThicknessTexture"),
    };
    material.extension(extension).get(key)
}

/// A value at fault is handed to `warn`, and takes its default.
pub(super) fn read(material: Json, warn: &mut dyn FnMut(Error)) -> Layers {
    let field = |extension: &'static str, key: &'static str| material.extension(extension).get(key);
    let mut layers = Layers::default();
    let normal_scale = texture_reference(material, LayerMap::ClearcoatNormal).get("scale");
    let [thinnest, thickest] = &mut layers.iridescence_thickness;
    for (value, json, least, greatest) in [
        (&mut layers.ior, field(IOR, "ior"), 0.0, LARGEST),
        (&mut layers.specular, field(SPECULAR, "specularFactor"), 0.0, 1.0),
        (&mut layers.transmission, field(TRANSMISSION, "transmissionFactor"), 0.0, 1.0),
        (&mut layers.thickness, field(VOLUME, "thicknessFactor"), 0.0, LARGEST),
        (&mut layers.attenuation_distance, field(VOLUME, "attenuationDistance"), 0.0, f64::INFINITY),
        (&mut layers.clearcoat, field(CLEARCOAT, "clearcoatFactor"), 0.0, 1.0),
        (&mut layers.clearcoat_roughness, field(CLEARCOAT, "clearcoatRoughnessFactor"), 0.0, 1.0),
        (&mut layers.clearcoat_normal_scale, normal_scale, -LARGEST, LARGEST),
        (&mut layers.sheen_roughness, field(SHEEN, "sheenRoughnessFactor"), 0.0, 1.0),
        (&mut layers.anisotropy, field(ANISOTROPY, "anisotropyStrength"), 0.0, 1.0),
        (&mut layers.anisotropy_rotation, field(ANISOTROPY, "anisotropyRotation"), -LARGEST, LARGEST),
        (&mut layers.iridescence, field(IRIDESCENCE, "iridescenceFactor"), 0.0, 1.0),
        (&mut layers.iridescence_ior, field(IRIDESCENCE, "iridescenceIor"), 1.0, LARGEST),
        (thinnest, field(IRIDESCENCE, "iridescenceThicknessMinimum"), 0.0, LARGEST),
        (thickest, field(IRIDESCENCE, "iridescenceThicknessMaximum"), 0.0, LARGEST),
    ] {
        match json.number_or((*value).into()) {
            Ok(number) => *value = number.clamp(least, greatest) as f32,
            Err(fault) => warn(fault),
        }
    }
    for (color, json, greatest) in [
        (&mut layers.specular_color, field(SPECULAR, "specularColorFactor"), LARGEST),
        (&mut layers.attenuation_color, field(VOLUME, "attenuationColor"), 1.0),
        (&mut layers.sheen_color, field(SHEEN, "sheenColorFactor"), 1.0),
    ] {
        match json.numbers_or(color.as_dvec3().to_array()) {
            Ok(numbers) => *color = Vec3::from(numbers.map(|number| number.clamp(0.0, greatest) as f32)),
            Err(fault) => warn(fault),
        }
    }

    // glTF's index of 0 stands for an infinite one. Exporters write a distance of 0 for none.
    if layers.ior == 0.0 {
        layers.ior = LARGEST as f32;
    }
    if layers.attenuation_distance == 0.0 {
        layers.attenuation_distance = f32::INFINITY;
    }
    layers
}
