//! Skins: a matrix for each joint, and their blend at each vertex.

use std::iter::repeat_n;

use glam::DMat4;

use super::accessor;
use super::buffers::Buffers;
use super::json::Json;
use super::nodes::Hierarchy;
use super::primitive::Vertices;
use crate::error::Result;
use crate::memory::collect;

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
///
/// A vertex's weights are scaled to sum to 1. Any other sum would pull it toward the origin or push
/// it away, and far from the origin even the rounding of good weights would show.
pub(super) fn blend(vertices: Vertices, attributes: Json, joints: &[DMat4]) -> Result<Vec<DMat4>> {
    if joints.is_empty() {
        return Ok(Vec::new());
    }
    let Some(first) = Influences::read(vertices, attributes, 0)? else { return Ok(Vec::new()) };
    let mut matrices = collect(repeat_n(DMat4::ZERO, vertices.count))?;
    let mut totals = collect(repeat_n(0.0, vertices.count))?;
    first.add_to(&mut matrices, &mut totals, joints, attributes)?;
    for set in 1.. {
        let Some(further) = Influences::read(vertices, attributes, set)? else { break };
        further.add_to(&mut matrices, &mut totals, joints, attributes)?;
    }

    for ((matrix, total), numbers) in matrices.iter_mut().zip(totals).zip(first.joints) {
        if total == 0.0 {
            // A vertex that was never painted follows the first joint that it names.
            *matrix = *joints.get(numbers[0] as usize).unwrap_or(&joints[0]);
        } else {
            *matrix /= total;
        }
    }
    Ok(matrices)
}

/// Four joints and their weights for each vertex: `JOINTS_n` and `WEIGHTS_n`.
struct Influences {
    joints_name: String,
    joints: Vec<[f64; 4]>,
    weights: Vec<[f64; 4]>,
}

impl Influences {
    /// `None` if the primitive has no such set.
    fn read(vertices: Vertices, attributes: Json, set: usize) -> Result<Option<Self>> {
        let joints_name = format!("JOINTS_{set}");
        let joints = vertices.read(attributes.get(&joints_name), [0.0; 4])?;
        let weights = vertices.read(attributes.get(&format!("WEIGHTS_{set}")), [0.0; 4])?;
        let is_whole = !joints.is_empty() && !weights.is_empty();
        Ok(is_whole.then_some(Self { joints_name, joints, weights }))
    }

    /// Adds to each vertex's weighted sum of joint matrices, and to its sum of weights.
    fn add_to(
        &self,
        sums: &mut [DMat4],
        totals: &mut [f64],
        joints: &[DMat4],
        attributes: Json,
    ) -> Result<()> {
        for (vertex, (numbers, weights)) in self.joints.iter().zip(&self.weights).enumerate() {
            for (&number, &weight) in numbers.iter().zip(weights).filter(|&(_, &weight)| weight != 0.0) {
                let Some(&joint) = joints.get(number as usize) else {
                    let cause =
                        format!("names joint {number}, which does not exist: the skin has {}", joints.len());
                    return Err(attributes.get(&self.joints_name).fault(&cause));
                };
                sums[vertex] += joint * weight;
                totals[vertex] += weight;
            }
        }
        Ok(())
    }
}
