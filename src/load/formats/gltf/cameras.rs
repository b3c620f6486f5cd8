//! The file's cameras. They are used only when they are asked for, so a fault in one is a note.

use std::f64::consts::PI;

use glam::{DMat3, DMat4, DVec3};

use super::json::Json;
use super::nodes::Hierarchy;
use crate::error::Result;
use crate::load::context::Context;
use crate::scene::ModelCamera;

/// Those that the scene's nodes place, in the order in which the file defines them, and their nodes.
pub(super) fn read_all(
    context: &mut Context,
    root: Json,
    hierarchy: &mut Hierarchy,
) -> (Vec<ModelCamera>, Vec<usize>) {
    let mut cameras = Vec::new();
    for number in hierarchy.in_scene() {
        let node = root.get("nodes").at(number);
        let Some(index) = node.get("camera").present() else { continue };
        let read_here = |index: usize| Ok((index, (read(node, hierarchy.world_from_node(number)?)?, number)));
        match index.index_into("cameras").and_then(read_here) {
            Ok(camera) => cameras.push(camera),
            Err(fault) => context.note(&format!("a camera is left out: {}", fault.cause())),
        }
    }
    cameras.sort_by_key(|&(index, _)| index);
    if cameras.iter().enumerate().any(|(number, &(index, _))| number != index) {
        context
            .note("its cameras are numbered as the scene's nodes place them, and not as the file lists them");
    }
    cameras.into_iter().map(|(_, placed)| placed).unzip()
}

fn read(node: Json, world_from_node: DMat4) -> Result<ModelCamera> {
    let json = node.get("camera").follow("cameras")?;
    let is_orthographic = match json.get("type").text_if_any() {
        Some("perspective") => false,
        Some("orthographic") => true,
        _ => return Err(json.get("type").is_not("perspective or orthographic")),
    };
    let lens = json.get(if is_orthographic { "orthographic" } else { "perspective" });
    let height = lens.get(if is_orthographic { "ymag" } else { "yfov" }).number()?.abs();
    let near = lens.get("znear").number_or(0.0)?;
    let far = lens.get("zfar").number_or(f64::INFINITY)?;
    if !(height > 0.0 && (is_orthographic || height < PI) && near >= 0.0 && far > near) {
        return Err(lens.fault("is out of range"));
    }

    let own_name = Some(json.short_name()).filter(|name| !name.is_empty());
    let names = [own_name.unwrap_or_else(|| node.short_name()), node.short_name()];
    let unplaced = ModelCamera {
        names,
        eye: DVec3::ZERO,
        world_from_view: DMat3::IDENTITY,
        is_orthographic,
        height,
        near,
        far,
    };
    unplaced.at(world_from_node).ok_or_else(|| node.fault("gives its camera no direction"))
}
