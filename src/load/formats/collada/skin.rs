//! A skin controller, in the pose that its joints' nodes have.

use glam::{DAffine3, DMat3, DVec3};

use super::library::{Library, input};
use super::scene::Scene;
use super::source::{self, Source};
use super::{numbers, transform};
use crate::error::Result;
use crate::load::context::Context;
use crate::load::files::xml::Element;
use crate::memory;

/// For each of `count` vertices, the transform to the scene's space.
pub(super) fn poses(
    context: &mut Context,
    library: &Library,
    scene: &Scene,
    (skin, instance): (Element, Element),
    count: usize,
) -> Result<Vec<DAffine3>> {
    let shape = skin.child("bind_shape_matrix").filter(|matrix| !matrix.text().is_empty());
    let shape = shape.map(numbers::array).transpose()?.map_or(DAffine3::IDENTITY, transform::from_rows);
    // What no joint holds stays with the node that has the skin.
    let loose = scene.poses.get(&instance.parent().number).copied().unwrap_or_default();
    let mut poses = memory::collect(std::iter::repeat_n(loose * shape, count))?;
    let Some((list, influences)) = skin.child("joints").zip(skin.child("vertex_weights")) else {
        return Ok(poses);
    };
    let joints = joint_poses(context, library, scene, list, instance)?;

    let (joint_input, weight_input) = (input(influences, "JOINT")?, input(influences, "WEIGHT")?);
    let weights = Source::read(library, library.source_of(weight_input)?, 1)?.scalars()?;
    let joint_place = joint_input.whole("offset")?.unwrap_or(0) as usize;
    let weight_place = weight_input.whole("offset")?.unwrap_or(1) as usize;
    let [counts, pairs] =
        ["vcount", "v"].map(|name| influences.child(name).map_or(Ok(vec![]), numbers::indices));
    let pairs = pairs?;
    let mut pairs = pairs.chunks_exact(joint_place.max(weight_place) + 1);

    for (pose, count) in poses.iter_mut().zip(counts?) {
        let (mut matrix, mut translation, mut total) = (DMat3::ZERO, DVec3::ZERO, 0.0);
        for pair in pairs.by_ref().take(count as usize) {
            let joint = if pair[joint_place] == u32::MAX {
                Some(&None)
            } else {
                joints.get(pair[joint_place] as usize)
            };
            let Some((joint, &weight)) = joint.zip(weights.get(pair[weight_place] as usize)) else {
                return Err(influences.fault("has an index that is out of range"));
            };
            let joint = joint.unwrap_or(loose);
            matrix += joint.matrix3 * weight;
            translation += joint.translation * weight;
            total += weight;
        }
        if total > 0.0 {
            *pose = DAffine3::from_mat3_translation(matrix / total, translation / total) * shape;
        }
    }
    Ok(poses)
}

/// From the bound shape to the scene. `None` for a joint that has no node.
fn joint_poses(
    context: &mut Context,
    library: &Library,
    scene: &Scene,
    list: Element,
    instance: Element,
) -> Result<Vec<Option<DAffine3>>> {
    let unbind =
        Source::read(library, library.source_of(input(list, "INV_BIND_MATRIX")?)?, 16)?.matrices()?;
    let source = library.source_of(input(list, "JOINT")?)?;
    let are_ids = source.child("IDREF_array").is_some();
    let roots: Vec<Element> =
        instance.all("skeleton").filter_map(|root| library.find("node", root.text())).collect();
    library.spend(roots.len().saturating_mul(unbind.len()))?;

    let pose_of = |name: &str| {
        let namesakes = scene.by_sid.get(name).map_or(&[][..], Vec::as_slice);
        let under = |root: &Element| {
            let first = namesakes.get(namesakes.partition_point(|node| node.number < root.number));
            first.filter(|node| root.holds(**node))
        };
        let by_sid = roots.iter().find_map(under).or(namesakes.first()).copied();
        let by_id = library.find("node", name);
        let node = if are_ids { by_id.or(by_sid) } else { by_sid.or(by_id) };
        scene.poses.get(&node?.number)
    };
    let mut joints = memory::with_capacity(unbind.len())?;
    joints.extend(
        source::names(library, source)?.zip(unbind).map(|(name, unbind)| Some(*pose_of(name)? * unbind)),
    );
    if joints.contains(&None) {
        context.warn(list.fault("names joints that are not in the scene, so their vertices are not posed"));
    }
    Ok(joints)
}
