//! Which meshes are kept once for all their copies, and which are moved into place vertex by vertex.
//!
//! The second kind join into one mesh, which draws faster, and whose vertices are rounded just once.

use glam::{DMat3, DMat4};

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
    let lacks_normals: Vec<bool> = root.get("meshes").items_if_any().map(lacks_normals).collect();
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
    let mut room = limits::GLTF_ELEMENTS - kept - of_own_shapes;
    let is_shared = |instance: &Instance| {
        let node = node_of(instance);
        if !is_worth_it || uses[instance.mesh] == 1 || has_own_shape(node) {
            return false;
        }
        // Normals that are computed depend on the angles that the mesh has in the world.
        let cost = copies::count(node) * costs[instance.mesh];
        let is_baked =
            lacks_normals[instance.mesh] && !keeps_angles(instance.world_from_node) && cost <= room;
        room -= if is_baked { cost } else { 0 };
        !is_baked
    };
    Ok(instances.iter().map(is_shared).collect())
}

fn lacks_normals(mesh: Json) -> bool {
    mesh.get("primitives")
        .items_if_any()
        .any(|primitive| !primitive.get("attributes").get("NORMAL").is_present())
}

fn keeps_angles(pose: DMat4) -> bool {
    let matrix = DMat3::from_mat4(pose);
    let squared = matrix.x_axis.length_squared();
    (matrix.transpose() * matrix).abs_diff_eq(DMat3::IDENTITY * squared, 1e-4 * squared)
}
