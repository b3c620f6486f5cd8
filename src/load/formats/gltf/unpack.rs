//! Decodes the drawn meshes' compressed data in parallel, before they are read one by one.
//!
//! This only saves time. What it leaves out is decoded when it is read, and faults are reported then.

use std::collections::{BTreeMap, BTreeSet};

use super::buffers::Buffers;
use super::json::Json;
use super::nodes::Instance;
use super::{draco, meshopt};
use crate::error::Error;
use crate::memory;
use crate::parallel;

/// The limits on the instances' counts have been checked.
pub(super) fn drawn_meshes(root: Json, buffers: &Buffers, instances: &[Instance]) {
    let meshes: BTreeSet<usize> = instances.iter().map(|instance| instance.mesh).collect();
    let of_mesh = |&mesh: &usize| root.get("meshes").at(mesh).get("primitives").items_if_any();
    let has_meshopt =
        root.get("bufferViews").items_if_any().any(|view| meshopt::extension_of(view).is_some());
    let mut streams = BTreeMap::new();
    let mut views = BTreeMap::new();
    for primitive in meshes.iter().flat_map(of_mesh) {
        if let Ok(Some(view)) = draco::view_of(buffers, primitive) {
            streams.entry(view).or_insert_with(|| draco::open(buffers, primitive));
        }
        let attributes = primitive.get("attributes");
        let accessors = attributes.keys().map(|name| attributes.get(name)).chain([primitive.get("indices")]);
        for accessor in accessors.take_while(|_| has_meshopt).filter(Json::is_present) {
            let view =
                accessor.follow("accessors").and_then(|own| own.get("bufferView").index_into("bufferViews"));
            if let Ok(view) = view
                && let Ok(Some(packed)) = buffers.packed(root.get("bufferViews").at(view))
            {
                views.insert(view, packed);
            }
        }
    }
    if streams.is_empty() && views.is_empty() {
        return;
    }

    let allowance = buffers.allowance();
    let unpacked = parallel::map(views.values(), |&(json, bytes)| meshopt::decode(json, bytes, allowance));
    for (&view, bytes) in views.keys().zip(unpacked) {
        _ = buffers.unpacked(view).set(bytes);
    }
    // Draco's decoders abort without memory, so they only run side by side where there is room for them all.
    let at_most =
        streams.values().flatten().map(|stream| stream.most_memory()).fold(0, usize::saturating_add);
    if memory::check_room(at_most).is_ok() {
        let decoded = parallel::map(streams.values(), |stream| {
            stream.as_ref().map_err(Error::clone)?.decode(allowance)
        });
        for (&view, decoded) in streams.keys().zip(decoded) {
            _ = buffers.draco(view).set(decoded);
        }
    }
}
