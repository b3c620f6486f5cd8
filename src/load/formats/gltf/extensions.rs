//! What is done about each extension: it is applied, passed over, warned of, or a reason to refuse.

use std::collections::BTreeSet;

use super::codecs::{check_built, has_decoder, is_codec};
use super::json::Json;
use super::layers;
use crate::error::{Error, ErrorKind, Result};

/// Beside those of the layers.
const APPLIED: [&str; 8] = [
    "EXT_mesh_gpu_instancing",
    "EXT_texture_webp",
    "KHR_materials_emissive_strength",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_unlit",
    "KHR_materials_variants",
    "KHR_mesh_quantization",
    "KHR_texture_transform",
];

/// The starts of the names of those that do nothing to a still picture under the studio's lights.
const HARMLESS: [&str; 25] = [
    // Lights.
    "KHR_lights_",
    "EXT_lights_",
    // Alternatives to what is shown.
    "MSFT_lod",
    "MSFT_packing_",
    // Facts about the model.
    "KHR_xmp",
    "EXT_structural_metadata",
    "EXT_feature_metadata",
    "EXT_mesh_features",
    "EXT_instance_features",
    "EXT_mesh_manifold",
    "FB_geometry_metadata",
    "FB_ngon_encoding",
    "GODOT_single_root",
    "AGI_",
    // Motion, behaviour, physics and sound.
    "KHR_animation_pointer",
    "KHR_interactivity",
    "KHR_node_hoverability",
    "KHR_node_selectability",
    "KHR_physics_",
    "KHR_implicit_shapes",
    "OMI_physics_",
    "OMI_collider",
    "KHR_audio",
    "OMI_audio_",
    "MSFT_audio_emitter",
];

/// Those outside materials that change the picture, and without which the rest still means something.
const PLACING: [&str; 2] = ["KHR_node_visibility", "CESIUM_RTC"];

/// Refuses a file that cannot be read without an extension. One that only describes materials or
/// places meshes is no reason: the model is shown without it, with a warning.
pub(super) fn check_required(root: Json) -> Result<()> {
    let mut required = Vec::new();
    for name in root.get("extensionsRequired").items()? {
        check_built(name.text()?)?;
        required.push(name.text()?);
    }
    required.retain(|name| {
        !has_decoder(name) && !is_settled(name) && !is_placing(name) && !name.contains("_materials_")
    });
    if required.is_empty() {
        return Ok(());
    }
    let materials = root.get("materials").items_if_any();
    let of_materials: BTreeSet<&str> =
        materials.flat_map(|material| material.get("extensions").keys()).collect();
    match required.iter().find(|name| is_codec(name) || !of_materials.contains(*name)) {
        Some(name) => {
            let cause = format!("the file requires the extension {name}, which frusta does not support");
            Err(Error::new(ErrorKind::Unsupported, cause))
        }
        None => Ok(()),
    }
}

/// Whether it is applied, or harmless.
pub(super) fn is_settled(name: &str) -> bool {
    APPLIED.contains(&name)
        || layers::EXTENSIONS.contains(&name)
        || HARMLESS.iter().any(|start| name.starts_with(start))
}

pub(super) fn is_placing(name: &str) -> bool {
    PLACING.contains(&name)
}

/// Whether one of `owner`'s extensions would change anything at the values that it has. Exporters
/// write some with every material, at their defaults. An unknown one is taken to have an effect.
pub(super) fn has_effect(owner: Json, name: &str) -> bool {
    let extension = owner.extension(name);
    let differs = |key, default: f64| extension.get(key).number_or(default).ok() != Some(default);
    let any_differs = |key, default: [f64; 3]| extension.get(key).numbers_or(default).ok() != Some(default);
    let has = |key| extension.get(key).is_present();
    let is_above_zero =
        |extension, key| owner.extension(extension).get(key).number_or(0.0).is_ok_and(|value| value > 0.0);
    // A texture multiplies its factor, so under a factor of 0 it does nothing.
    match name {
        "KHR_materials_diffuse_transmission" => differs("diffuseTransmissionFactor", 0.0),
        "KHR_materials_dispersion" => {
            differs("dispersion", 0.0)
                && is_above_zero("KHR_materials_transmission", "transmissionFactor")
                && is_above_zero("KHR_materials_volume", "thicknessFactor")
        }
        "KHR_node_visibility" => has("visible") && extension.get("visible").flag().ok() != Some(true),
        "CESIUM_RTC" => any_differs("center", [0.0; 3]),
        _ => true,
    }
}
