//! `KHR_lights_punctual`. The lights shine only when they are asked for, so a fault in one is a note.

use glam::{DAffine3, DVec3};

use super::json::Json;
use super::nodes::Hierarchy;
use crate::error::Result;
use crate::load::context::Context;
use crate::scene::{Light, LightKind, PlacedLight};

const EXTENSION: &str = "KHR_lights_punctual";

/// Those that the scene's nodes place, in the order of the nodes, and those nodes.
pub(super) fn read_all(
    context: &mut Context,
    root: Json,
    hierarchy: &mut Hierarchy,
) -> (Vec<PlacedLight>, Vec<usize>) {
    let mut lights = Vec::new();
    for node in hierarchy.in_scene() {
        let Some(index) = root.get("nodes").at(node).extension(EXTENSION).get("light").present() else {
            continue;
        };
        let placed = read(root, index).and_then(|light| {
            let model_from_light = DAffine3::from_mat4(hierarchy.world_from_node(node)?);
            Ok(PlacedLight { light, model_from_light, is_from_file: true })
        });
        match placed {
            Ok(placed) => lights.push((placed, node)),
            Err(fault) => context.note(&format!("a light is left out: {}", fault.cause())),
        }
    }
    lights.into_iter().unzip()
}

fn read(root: Json, index: Json) -> Result<Light> {
    let json = root.extension(EXTENSION).get("lights").at(index.whole()?).object()?;
    let kind = match json.get("type").text_if_any() {
        Some("directional") => LightKind::Directional,
        Some("point") => LightKind::Point,
        Some("spot") => LightKind::Spot,
        _ => return Err(json.get("type").is_not("directional, point or spot")),
    };
    let mut light = Light::new(kind, json.get("intensity").number_or(1.0)? as f32);
    light.color = DVec3::from(json.get("color").numbers_or([1.0; 3])?).as_vec3();
    light.name = json.short_name();

    // Exporters write 0 for no range.
    let range = json.get("range").number_or(0.0)? as f32;
    if range != 0.0 && kind != LightKind::Directional {
        light.range = range;
    }
    if kind == LightKind::Spot {
        let outer = json.get("spot").get("outerConeAngle").number_or(light.cone[1].into())? as f32;
        let inner = json.get("spot").get("innerConeAngle").number_or(0.0)? as f32;
        light.cone = [inner.min(outer), outer];
    }
    light.validate().map_err(|error| json.fault(&format!("is out of range: {}", error.cause())))?;
    Ok(light)
}
