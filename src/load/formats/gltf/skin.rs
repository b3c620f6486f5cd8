//! Skins: a matrix for each joint, and their blend at each vertex.

use std::iter::repeat_n;

use glam::DMat4;

use super::accessor;
use super::buffers::Buffers;
use super::json::Json;
use super::nodes::Hierarchy;
use super::vertices::Vertices;
use crate::error::Result;
use crate::load::limits;
use crate::load::rig::Influence;
use crate::memory::{collect, reserve};

/// Whether a skin moves this primitive, if its node has one.
pub(super) fn has_joints(primitive: Json) -> bool {
    primitive.get("attributes").get("JOINTS_0").is_present()
}

pub(super) struct Joint {
    pub node: usize,
    /// Its inverse bind matrix.
    pub node_from_mesh: DMat4,
    /// At rest.
    pub world_from_mesh: DMat4,
}

pub(super) fn joints(buffers: &Buffers, hierarchy: &mut Hierarchy, skin: Json) -> Result<Vec<Joint>> {
    let inverse_binds = match skin.get("inverseBindMatrices").present() {
        Some(index) => accessor::read(buffers, index.follow("accessors")?, [0.0; 16])?,
        None => Vec::new(),
    };
    let mut joints = Vec::new();
    for (k, joint) in skin.get("joints").items()?.enumerate() {
        let node = joint.index_into("nodes")?;
        let node_from_mesh = inverse_binds.get(k).map_or(DMat4::IDENTITY, DMat4::from_cols_array);
        let world_from_mesh = hierarchy.world_from_node(node)? * node_from_mesh;
        joints.push(Joint { node, node_from_mesh, world_from_mesh });
    }
    Ok(joints)
}

/// A matrix for each vertex, or none if it is not skinned.
///
/// A vertex's weights are scaled to sum to 1. Any other sum would pull it toward the origin or push
/// it away, and far from the origin even the rounding of good weights would show.
pub(super) fn blend(vertices: Vertices, joints: &[DMat4]) -> Result<Vec<DMat4>> {
    if joints.is_empty() {
        return Ok(Vec::new());
    }
    let Some(first) = JointSet::read(vertices, 0)? else { return Ok(Vec::new()) };
    let mut matrices = collect(repeat_n(DMat4::ZERO, vertices.count))?;
    let mut totals = collect(repeat_n(0.0, vertices.count))?;
    first.add_to(&mut matrices, &mut totals, joints, vertices.attributes)?;
    for set in 1.. {
        let Some(further) = JointSet::read(vertices, set)? else { break };
        further.add_to(&mut matrices, &mut totals, joints, vertices.attributes)?;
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

/// The weights that [`blend`] uses, for blending again without the file.
pub(super) fn influences(vertices: Vertices) -> Result<Vec<Influence>> {
    let Some(first) = JointSet::read(vertices, 0)? else { return Ok(Vec::new()) };
    let mut influences = Vec::new();
    first.list(&mut influences)?;
    for set in 1.. {
        let Some(further) = JointSet::read(vertices, set)? else { break };
        further.list(&mut influences)?;
    }

    let mut totals = collect(repeat_n(0.0, vertices.count))?;
    influences.iter().for_each(|influence| totals[influence.vertex as usize] += influence.weight);
    influences.retain(|influence| totals[influence.vertex as usize] != 0.0);
    influences.iter_mut().for_each(|influence| influence.weight /= totals[influence.vertex as usize]);
    for ((vertex, numbers), _) in (0..).zip(first.joints).zip(totals).filter(|&(_, total)| total == 0.0) {
        reserve(&mut influences, 1)?;
        influences.push(Influence { vertex, joint: numbers[0] as u32, weight: 1.0 });
    }
    Ok(influences)
}

/// Four joints and their weights for each vertex: `JOINTS_n` and `WEIGHTS_n`.
struct JointSet {
    joints_name: String,
    joints: Vec<[f64; 4]>,
    weights: Vec<[f64; 4]>,
}

impl JointSet {
    /// `None` if the primitive has no such set.
    fn read(vertices: Vertices, set: usize) -> Result<Option<Self>> {
        let joints_name = format!("JOINTS_{set}");
        let joints = vertices.attribute(&joints_name, [0.0; 4])?;
        let weights = vertices.attribute(&format!("WEIGHTS_{set}"), [0.0; 4])?;
        let is_whole = !joints.is_empty() && !weights.is_empty();
        Ok(is_whole.then_some(Self { joints_name, joints, weights }))
    }

    /// Adds those that have a weight.
    fn list(&self, influences: &mut Vec<Influence>) -> Result<()> {
        for (vertex, (numbers, weights)) in (0..).zip(self.joints.iter().zip(&self.weights)) {
            reserve(influences, weights.len())?;
            let weighted = numbers.iter().zip(weights).filter(|&(_, &weight)| weight != 0.0);
            influences.extend(weighted.map(|(&joint, &weight)| Influence {
                vertex,
                joint: joint as u32,
                weight,
            }));
        }
        limits::check(influences.len() as u64, limits::GLTF_ANIMATED, "joint weights")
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
