//! Blend shapes, at the weights that the file stores.

use glam::DVec3;
use ufbx::{BlendChannel, BlendShape, Mesh};

use super::numbers::{number_or, vector};
use crate::error::Result;
use crate::memory;

/// What blend shapes do to a mesh's normals.
pub(super) enum NormalChanges {
    None,
    /// The surface has moved, and the file does not say how they follow.
    Unknown,
    ByVertex(Vec<DVec3>),
}

pub(super) fn apply(mesh: &Mesh, positions: &mut [DVec3]) -> Result<NormalChanges> {
    let mut has_moved = false;
    let mut changes: Vec<DVec3> = Vec::new();
    for channel in mesh.blend_deformers.iter().flat_map(|deformer| &deformer.channels) {
        for (shape, weight) in shapes_in_use(channel) {
            let Some(shape) = shape.filter(|_| weight != 0.0) else { continue };
            for (place, &vertex) in shape.offset_vertices.iter().enumerate() {
                let Some(position) = positions.get_mut(vertex as usize) else { continue };
                let weight = weight * shape.offset_weights.get(place).unwrap_or(&1.0);
                let offset = vector(&shape.position_offsets[place]) * weight;
                *position += offset;
                has_moved |= offset != DVec3::ZERO;

                let change = shape.normal_offsets.get(place).map_or(DVec3::ZERO, vector) * weight;
                if change != DVec3::ZERO {
                    if changes.is_empty() {
                        changes = memory::zeros(positions.len())?;
                    }
                    changes[vertex as usize] += change;
                }
            }
        }
    }
    Ok(match (changes.is_empty(), has_moved) {
        (false, _) => NormalChanges::ByVertex(changes),
        (true, true) => NormalChanges::Unknown,
        (true, false) => NormalChanges::None,
    })
}

/// A channel passes from the plain mesh through its shapes, each of which is whole at a weight of its
/// own. These are the two on either side of the present weight, or the last two, with their shares.
fn shapes_in_use(channel: &BlendChannel) -> [(Option<&BlendShape>, f64); 2] {
    let weight = number_or(&channel.element, "DeformPercent", 0.0) / 100.0;
    let keys = &*channel.keyframes;
    let (negative, positive) = keys.split_at(keys.partition_point(|key| key.target_weight < 0.0));
    // With no shapes of its own, a negative weight turns the first shape around.
    let is_negative = weight < 0.0 && !negative.is_empty();
    let outwards: &mut dyn Iterator<Item = _> =
        if is_negative { &mut negative.iter().rev() } else { &mut positive.iter() };
    let [mut near, mut far] = [(None, 0.0); 2];
    for key in outwards.filter(|key| key.target_weight != 0.0) {
        (near, far) = (far, (Some(&*key.shape), key.target_weight));
        if weight / key.target_weight < 1.0 {
            break;
        }
    }
    let share = if far.1 == near.1 { 1.0 } else { (weight - near.1) / (far.1 - near.1) };
    [(near.0, 1.0 - share), (far.0, share)]
}
