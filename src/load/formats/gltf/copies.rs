//! `EXT_mesh_gpu_instancing`: the copies of its mesh that one node draws.

use glam::DMat4;

use super::accessor;
use super::buffers::Buffers;
use super::json::Json;
use super::transform::from_parts;
use crate::error::Result;
use crate::memory::collect;

const ATTRIBUTES: [&str; 3] = ["TRANSLATION", "ROTATION", "SCALE"];

fn attributes(node: Json) -> Json {
    node.extension("EXT_mesh_gpu_instancing").get("attributes")
}

/// How many the JSON says that there are. A fault counts as one: it is reported when they are read.
pub(super) fn count(node: Json) -> u64 {
    let count_of =
        |name| attributes(node).get(name).present()?.follow("accessors").ok()?.get("count").whole().ok();
    ATTRIBUTES.into_iter().find_map(count_of).map_or(1, |count| count as u64)
}

/// From each copy's space to the node's. A node without the extension has one, where it is.
pub(super) fn read(buffers: &Buffers, node: Json) -> Result<Vec<DMat4>> {
    let count = count(node) as usize;
    let [translations, rotations, scales] = ATTRIBUTES.map(|name| attributes(node).get(name));
    let translations = values(buffers, translations, count, [0.0; 3])?;
    let rotations = values(buffers, rotations, count, [0.0, 0.0, 0.0, 1.0])?;
    let scales = values(buffers, scales, count, [1.0; 3])?;
    collect((0..count).map(|copy| from_parts(translations[copy], rotations[copy], scales[copy])))
}

fn values<const N: usize>(
    buffers: &Buffers,
    attribute: Json,
    count: usize,
    default: [f64; N],
) -> Result<Vec<[f64; N]>> {
    if !attribute.is_present() {
        return collect(std::iter::repeat_n(default, count));
    }
    let accessor = attribute.follow("accessors")?;
    match accessor.get("count").whole()? {
        own if own == count => accessor::read(buffers, accessor, default),
        own => Err(accessor.fault(&format!("has {own} elements for {count} copies"))),
    }
}
