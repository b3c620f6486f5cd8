//! The node hierarchy: where each mesh goes, and how it is posed.

use glam::{DMat4, DQuat, Mat4, Quat, Vec3};
use gltf::json::{Mesh, Node, Root};

use super::buffers::Buffers;
use super::item;
use crate::error::{Error, Result};
use crate::load::limits;

/// Each primitive costs this many vertices' time, however small it is.
const LEAST_COST: u64 = 16;

pub(super) struct Instances {
    /// For each node.
    world_from_node: Vec<DMat4>,
    /// The nodes of the default scene that have a mesh, parents first.
    pub with_meshes: Vec<usize>,
}

/// Where one instance of a mesh goes.
pub(super) struct Placement {
    pub world_from_mesh: DMat4,
    /// Empty unless it is skinned.
    pub joints: Vec<DMat4>,
    pub morph_weights: Vec<f32>,
}

pub(super) fn mesh_of(root: &Root, node: usize) -> Result<&Mesh> {
    item(&root.meshes, root.nodes[node].mesh.unwrap_or(gltf::json::Index::new(u32::MAX)), "mesh")
}

impl Instances {
    /// Refuses a hierarchy that is not a forest, or that expands past the limit, before any data is read.
    pub fn find(root: &Root) -> Result<Self> {
        let mut has_parent = vec![false; root.nodes.len()];
        for &child in root.nodes.iter().flat_map(|node| node.children.iter().flatten()) {
            item(&root.nodes, child, "node")?;
            if std::mem::replace(&mut has_parent[child.value()], true) {
                return Err(Error::invalid(format!(
                    "node {} has two parents or is in a cycle",
                    child.value()
                )));
            }
        }
        let tops: Vec<usize> = (0..root.nodes.len()).filter(|&node| !has_parent[node]).collect();
        let mut world_from_node = vec![DMat4::IDENTITY; root.nodes.len()];
        let all = descendants(root, &tops);
        if all.len() < root.nodes.len() {
            return Err(Error::invalid("the nodes form a cycle"));
        }
        for node in all {
            world_from_node[node] *= parent_from_node(&root.nodes[node]);
            for child in root.nodes[node].children.iter().flatten() {
                world_from_node[child.value()] = world_from_node[node];
            }
        }

        let scene =
            root.scene.map(|index| item(&root.scenes, index, "scene")).transpose()?.or(root.scenes.first());
        let listed = |scene: &gltf::json::Scene| {
            scene.nodes.iter().map(|&node| item(&root.nodes, node, "node").map(|_| node.value())).collect()
        };
        let mut with_meshes = descendants(root, &scene.map_or(Ok(tops), listed)?);
        with_meshes.retain(|&node| root.nodes[node].mesh.is_some());
        let (costs, mut total): (Vec<u64>, u64) =
            (root.meshes.iter().map(|mesh| cost(root, mesh)).collect(), 0);
        for node in with_meshes.iter().map(|&node| &root.nodes[node]) {
            let joints = node.skin.and_then(|skin| root.get(skin)).map_or(0, |skin| skin.joints.len() as u64);
            total = total
                .saturating_add(joints)
                .saturating_add(*node.mesh.map_or(Ok(&0), |mesh| item(&costs, mesh, "mesh"))?);
        }
        limits::check(total, limits::INSTANCED, "instanced vertices or triangles")?;
        Ok(Self { world_from_node, with_meshes })
    }

    pub fn placement(&self, root: &Root, buffers: &Buffers, node: usize) -> Result<Placement> {
        let mut joints = Vec::new();
        if let Some(skin) = root.nodes[node].skin.map(|skin| item(&root.skins, skin, "skin")).transpose()? {
            let binds = skin
                .inverse_bind_matrices
                .map(|accessor| buffers.read(accessor, [0.0; 16]))
                .transpose()?
                .unwrap_or_default();
            for (k, &joint) in skin.joints.iter().enumerate() {
                joints.push(
                    *item(&self.world_from_node, joint, "node")?
                        * binds.get(k).map_or(DMat4::IDENTITY, DMat4::from_cols_array),
                );
            }
        }
        let weights = root.nodes[node].weights.as_ref().or(mesh_of(root, node)?.weights.as_ref());
        Ok(Placement {
            world_from_mesh: self.world_from_node[node],
            joints,
            morph_weights: weights.cloned().unwrap_or_default(),
        })
    }
}

/// These nodes and all below them, each once, in the file's order with parents first.
fn descendants(root: &Root, tops: &[usize]) -> Vec<usize> {
    let (mut found, mut seen) = (Vec::new(), vec![false; root.nodes.len()]);
    let mut waiting: Vec<usize> = tops.iter().rev().copied().collect();
    while let Some(node) = waiting.pop() {
        if !std::mem::replace(&mut seen[node], true) {
            found.push(node);
            waiting.extend(root.nodes[node].children.iter().flatten().rev().map(|child| child.value()));
        }
    }
    found
}

fn parent_from_node(node: &Node) -> DMat4 {
    if let Some(matrix) = &node.matrix {
        return Mat4::from_cols_array(matrix).as_dmat4();
    }
    let rotation = node.rotation.map_or(DQuat::IDENTITY, |rotation| Quat::from_array(rotation.0).as_dquat());
    let [scale, translation] = [node.scale.unwrap_or([1.0; 3]), node.translation.unwrap_or_default()]
        .map(|vector| Vec3::from(vector).as_dvec3());
    DMat4::from_scale_rotation_translation(
        scale,
        DQuat::from_vec4(glam::DVec4::from(rotation).normalize_or(glam::DVec4::W)),
        translation,
    )
}

/// The greater of a mesh's vertices and its triangles, from the counts in the JSON.
fn cost(root: &Root, mesh: &Mesh) -> u64 {
    let count = |accessor| root.get::<gltf::json::Accessor>(accessor).map_or(0, |accessor| accessor.count.0);
    let of_primitive = |primitive: &gltf::json::mesh::Primitive| {
        let is_list = primitive.mode == gltf::json::validation::Checked::Valid(gltf::mesh::Mode::Triangles);
        let indices = primitive.indices.map_or(0, count) / if is_list { 3 } else { 1 };
        let vertices = primitive.attributes.values().copied().map(count).max().unwrap_or(0);
        // A morph target adds work but no memory.
        let targets = primitive.targets.as_ref().map_or(0, Vec::len) as u64;
        vertices.max(indices).max(LEAST_COST).saturating_mul(1 + targets / 16)
    };
    mesh.primitives.iter().map(of_primitive).fold(0, u64::saturating_add)
}
