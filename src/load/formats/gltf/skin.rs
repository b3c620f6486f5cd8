//! Skins: a matrix for each joint, and their blend at each vertex.

use glam::DMat4;

use super::accessor;
use super::buffers::Buffers;
use super::json::Json;
use super::nodes::Hierarchy;
use super::primitive::Vertices;
use crate::error::Result;
use crate::load::geometry::draft::collect;

/// Whether a skin moves this primitive, if its node has one.
pub(super) fn has_joints(primitive: Json) -> bool {
    primitive.get("attributes").get("JOINTS_0").is_present()
}

/// For each of a skin's joints, from the mesh's space to the world's.
pub(super) fn joint_matrices(buffers: &Buffers, hierarchy: &mut Hierarchy, skin: Json) -> Result<Vec<DMat4>> {
    let inverse_binds = match skin.get("inverseBindMatrices").present() {
        Some(index) => accessor::read(buffers, index.follow("accessors")?, [0.0; 16])?,
        None => Vec::new(),
    };
    let mut matrices = Vec::new();
    for (k, joint) in skin.get("joints").items()?.enumerate() {
        let world_from_joint = hierarchy.world_from_node(joint.index_into("nodes")?)?;
        let joint_from_mesh = inverse_binds.get(k).map_or(DMat4::IDENTITY, DMat4::from_cols_array);
        matrices.push(world_from_joint * joint_from_mesh);
    }
    Ok(matrices)
}

/// A matrix for each vertex, or none if it is not skinned.
pub(super) fn blend(vertices: Vertices, attributes: Json, joints: &[DMat4]) -> Result<Vec<DMat4>> {
    let mut matrices = Vec::new();
    for set in (0..2).filter(|_| !joints.is_empty()) {
        let joints_name = format!("JOINTS_{set}");
        let weights_name = format!("WEIGHTS_{set}");
        let numbers = vertices.read(attributes.get(&joints_name), [0.0; 4])?;
        let weights = vertices.read(attributes.get(&weights_name), [0.0; 4])?;
        if matrices.is_empty() {
            matrices = collect(std::iter::repeat_n(DMat4::ZERO, numbers.len().min(weights.len())))?;
        }
        for (matrix, (numbers, weights)) in matrices.iter_mut().zip(numbers.into_iter().zip(weights)) {
            for (number, weight) in numbers.into_iter().zip(weights).filter(|&(_, weight)| weight != 0.0) {
                let joint = joints.get(number as usize).ok_or_else(|| {
                    let cause =
                        format!("names joint {number}, which does not exist: the skin has {}", joints.len());
                    attributes.get(&joints_name).fault(&cause)
                })?;
                *matrix += *joint * weight;
            }
        }
    }
    Ok(matrices)
}
