//! Which meshes are kept once for all their copies, and which are moved into place vertex by vertex.
//!
//! The second kind join into one mesh, which draws faster, and whose vertices are rounded just once.

use super::copies;
use super::expansion;
use super::json::Json;
use super::nodes::Instance;
use crate::error::Result;
use crate::load::limits;

/// Up to this many vertices or triangles in a file's extra copies, they take too little memory to share.
const MOST_COPIED: u64 = 1 << 18;

/// A skin, or morph weights of its own, give a node's mesh a shape that no other has.
fn has_own_shape(node: Json) -> bool {
    node.get("skin").is_present() || node.get("weights").is_present()
}

/// For each instance, whether it shares its mesh. Refuses a file whose meshes would take too much memory.
pub(super) fn choose(root: Json, instances: &[Instance]) -> Result<Vec<bool>> {
    let node_of = |instance: &Instance| root.get("nodes").at(instance.node);
    let costs: Vec<u64> = root.get("meshes").items_if_any().map(expansion::of_mesh).collect();
    let mut uses = vec![0_u64; costs.len()];
    let mut of_own_shapes: u64 = 0;
    for instance in instances {
        let node = node_of(instance);
        if has_own_shape(node) {
            of_own_shapes += copies::count(node) * costs[instance.mesh];
        } else {
            uses[instance.mesh] += copies::count(node);
        }
    }

    let used = || uses.iter().zip(&costs).filter(|(uses, _)| **uses > 0);
    let kept: u64 = used().map(|(_, cost)| cost).sum();
    limits::check(kept + of_own_shapes, limits::GLTF_ELEMENTS, "vertices or triangles")?;
    let is_worth_it = used().map(|(uses, cost)| (uses - 1) * cost).sum::<u64>() > MOST_COPIED;
    let is_shared =
        |instance: &Instance| is_worth_it && uses[instance.mesh] > 1 && !has_own_shape(node_of(instance));
    Ok(instances.iter().map(is_shared).collect())
}
