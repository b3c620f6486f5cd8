//! What the nodes expand to, counted from the JSON, so that too much is refused before it is read.

use super::copies;
use super::json::Json;
use super::modes::TRIANGLES;
use crate::error::Result;
use crate::load::limits;

/// Each primitive costs this many vertices' time, however small it is.
const LEAST_COST: u64 = 16;

/// How many times in all nodes may be reached again through further parents.
const MOST_REPEATS: u64 = 1 << 20;

/// The work of drawing a node and all below it. Sums saturate.
#[derive(Clone, Copy, Default)]
pub(super) struct Cost {
    /// Those that have a mesh or lead to one, counted each time that they are reached.
    pub nodes: u64,
    /// Of meshes, and the vertices or triangles in them all.
    pub copies: u64,
    pub elements: u64,
    /// Names, joints and links, in vertices' worth of time or memory.
    pub upkeep: u64,
}

impl Cost {
    pub fn add(&mut self, other: Self) {
        self.nodes = self.nodes.saturating_add(other.nodes);
        self.copies = self.copies.saturating_add(other.copies);
        self.elements = self.elements.saturating_add(other.elements);
        self.upkeep = self.upkeep.saturating_add(other.upkeep);
    }

    /// `node_count` is how many nodes the file has.
    pub fn check(self, node_count: usize) -> Result<()> {
        let repeats = self.nodes.saturating_sub(node_count as u64);
        limits::check(repeats, MOST_REPEATS, "copies of nodes that have several parents")?;
        limits::check(self.copies, limits::COPIES, "copies of meshes")?;
        limits::check(self.elements, limits::DRAWN, "instanced vertices or triangles")?;
        limits::check(self.upkeep, limits::GLTF_ELEMENTS, "instanced joints, links and names")
    }
}

/// The greater of its vertices and its triangles. Faults count as nothing: they are reported when the
/// mesh is read.
pub(super) fn size_of_primitive(primitive: Json) -> u64 {
    let is_list = matches!(primitive.get("mode").whole_or(TRIANGLES), Ok(TRIANGLES));
    let indices = count(primitive.get("indices")) / if is_list { 3 } else { 1 };
    count(primitive.get("attributes").get("POSITION")).max(indices).max(LEAST_COST)
}

pub(super) fn of_mesh(mesh: Json) -> u64 {
    let of_primitive = |primitive: Json| {
        // A morph target or a set of joints adds work but no memory.
        let joint_sets =
            primitive.get("attributes").keys().filter(|name| name.starts_with("JOINTS_")).count();
        let passes = (primitive.get("targets").len() + joint_sets) as u64;
        size_of_primitive(primitive).saturating_mul(1 + passes / 16)
    };
    mesh.get("primitives").items_if_any().map(of_primitive).fold(0, u64::saturating_add)
}

/// Of a node whose mesh has this cost, without its children.
pub(super) fn of_node(node: Json, mesh_cost: u64) -> Cost {
    let copies = copies::count(node);
    let names = of_name(node) + node.get("mesh").follow("meshes").map_or(0, of_name);
    let upkeep = of_skin(node).saturating_mul(copies.max(1)).saturating_add(names);
    Cost { nodes: 1, copies, elements: mesh_cost.saturating_mul(copies), upkeep }
}

/// Each instance has a copy of its node's name or its mesh's.
fn of_name(owner: Json) -> u64 {
    const BYTES_A_VERTEX: usize = 64;
    (owner.get("name").text_if_any().map_or(0, str::len) / BYTES_A_VERTEX) as u64
}

fn of_skin(node: Json) -> u64 {
    let Some(Ok(skin)) = node.get("skin").present().map(|skin| skin.follow("skins")) else { return 0 };
    count(skin.get("inverseBindMatrices")).max(skin.get("joints").len() as u64)
}

fn count(accessor: Json) -> u64 {
    let count = accessor.present().map(|accessor| accessor.follow("accessors")?.get("count").whole());
    count.and_then(Result::ok).unwrap_or(0) as u64
}
