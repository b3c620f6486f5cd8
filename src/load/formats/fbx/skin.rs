//! Where a skin's bones put its vertices.

use glam::{DAffine3, DMat3, DQuat, DVec3};
use ufbx::{Node, SkinDeformer, SkinWeight};

use super::nodes::{Pose, node_from_mesh};
use super::numbers::affine;
use crate::error::Result;
use crate::memory;

/// For each of `count` vertices, from the mesh's space to the world's. One without a bone stays with `node`.
pub(super) fn vertex_poses(
    skin: &SkinDeformer,
    node: &Node,
    count: usize,
    poses: &[Pose],
) -> Result<Vec<DAffine3>> {
    let node_from_mesh = node_from_mesh(node);
    let world_from = |node: &Node| poses[node.element.typed_id as usize].world_from_node;
    let unbound = world_from(node) * node_from_mesh;
    let bones = memory::collect(skin.clusters.iter().map(|cluster| match &cluster.bone_node {
        Some(bone) => world_from(bone) * affine(&cluster.mesh_node_to_bone) * node_from_mesh,
        None => unbound,
    }))?;

    memory::collect((0..count).map(|number| {
        let Some(vertex) = skin.vertices.get(number).filter(|vertex| vertex.num_weights > 0) else {
            return unbound;
        };
        let weights = &skin.weights.as_ref()[vertex.weight_begin as usize..][..vertex.num_weights as usize];
        let total: f64 = weights.iter().map(|weight| weight.weight).sum();
        let dual_share = if vertex.dq_weight > 0.0 { vertex.dq_weight.min(1.0) } else { 0.0 };
        let mut pose = DAffine3::ZERO;
        for SkinWeight { cluster_index, weight } in weights {
            add(&mut pose, &bones[*cluster_index as usize], weight / total * (1.0 - dual_share));
        }
        if dual_share > 0.0 {
            let dual = dual_quaternion_blend(&bones, weights, total);
            // A bone that is scaled to nothing has no rotation.
            add(
                &mut pose,
                if dual.is_finite() { &dual } else { &bones[weights[0].cluster_index as usize] },
                dual_share,
            );
        }
        pose
    }))
}

fn add(sum: &mut DAffine3, pose: &DAffine3, share: f64) {
    sum.matrix3 += pose.matrix3 * share;
    sum.translation += pose.translation * share;
}

/// Blends the bones' rigid motions, which keeps a bent joint's volume, and their scales apart from those.
fn dual_quaternion_blend(bones: &[DAffine3], weights: &[SkinWeight], total: f64) -> DAffine3 {
    let [mut real, mut dual] = [DQuat::from_xyzw(0.0, 0.0, 0.0, 0.0); 2];
    let mut blended_scale = DVec3::ZERO;
    let mut first = None;
    for SkinWeight { cluster_index, weight } in weights {
        let (scale, rotation, shift) = bones[*cluster_index as usize].to_scale_rotation_translation();
        // Of a rotation's two quaternions, the one that takes the short way round.
        let signed_weight = weight.copysign(first.get_or_insert(rotation).dot(rotation));
        real += rotation * signed_weight;
        dual += DQuat::from_vec4(shift.extend(0.0)) * rotation * signed_weight;
        blended_scale += scale * (weight / total);
    }
    let shift = (dual * real.conjugate()).xyz() / real.length_squared();
    let linear = DMat3::from_quat(real.normalize()) * DMat3::from_diagonal(blended_scale);
    DAffine3::from_mat3_translation(linear, shift)
}
