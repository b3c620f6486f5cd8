//! Where each node lies, and whether it shows. ufbx lists parents before their children.

use glam::{DAffine3, DMat3, DVec3};
use ufbx::{ElementType, InheritMode, Node, RotationOrder, Scene};

use super::numbers::{number_or, vector_or};
use crate::error::Result;
use crate::memory;

#[derive(Clone, Copy)]
pub(super) struct Pose {
    pub world_from_node: DAffine3,
    /// The same before the node's scale, for children that inherit that in another way than as a matrix.
    unscaled: DAffine3,
    scale: DVec3,
}

const ROOT: Pose =
    Pose { world_from_node: DAffine3::IDENTITY, unscaled: DAffine3::IDENTITY, scale: DVec3::ONE };

/// One for each node.
pub(super) fn poses(file: &Scene) -> Result<Vec<Pose>> {
    let mut poses: Vec<Pose> = memory::with_capacity(file.nodes.len())?;
    for node in &file.nodes {
        let pose_of = |other: &Option<ufbx::Ref<Node>>| {
            other.as_ref().and_then(|other| poses.get(other.element.typed_id as usize)).unwrap_or(&ROOT)
        };
        let parent = pose_of(&node.parent);
        let (translation, rotation, mut scale) = local_transform(node);
        let unscaled = if node.inherit_mode == InheritMode::Normal {
            parent.world_from_node * DAffine3::from_mat3_translation(rotation, translation)
        } else {
            // The parent's scale moves it, but stretches it along its own axes or not at all.
            scale *= pose_of(&node.inherit_scale_node).scale;
            parent.unscaled * DAffine3::from_mat3_translation(rotation, translation * parent.scale)
        };
        let pose = Pose { world_from_node: unscaled * DAffine3::from_scale(scale), unscaled, scale };
        poses.push(if node.is_root { ROOT } else { pose });
    }
    Ok(poses)
}

/// Scaling and then rotation each have a pivot and an offset, which all end up in the translation.
fn local_transform(node: &Node) -> (DVec3, DMat3, DVec3) {
    let vector = |name| vector_or(&node.element, name, DVec3::ZERO);
    let fixed = |name| euler(vector(name), RotationOrder::Xyz);
    let rotation = if node.use_rotation_space {
        let turn = euler(vector("Lcl Rotation"), node.rotation_order);
        fixed("PreRotation") * turn * fixed("PostRotation").transpose()
    } else {
        fixed("Lcl Rotation")
    };
    let scale = vector_or(&node.element, "Lcl Scaling", DVec3::ONE);
    let [scaling_pivot, rotation_pivot] = ["ScalingPivot", "RotationPivot"].map(vector);
    let scaled_origin = vector("ScalingOffset") + scaling_pivot - scale * scaling_pivot;
    let turned_origin =
        vector("RotationOffset") + rotation_pivot + rotation * (scaled_origin - rotation_pivot);
    (vector("Lcl Translation") + turned_origin, rotation, scale)
}

/// The geometric transform, which moves a node's mesh but not its children.
pub(super) fn node_from_mesh(node: &Node) -> DAffine3 {
    let vector = |name, default| vector_or(&node.element, name, default);
    let rotation = euler(vector("GeometricRotation", DVec3::ZERO), RotationOrder::Xyz);
    let scale = DMat3::from_diagonal(vector("GeometricScaling", DVec3::ONE));
    DAffine3::from_mat3_translation(rotation * scale, vector("GeometricTranslation", DVec3::ZERO))
}

/// The order names first the axis that is turned about first.
fn euler(degrees: DVec3, order: RotationOrder) -> DMat3 {
    let x = DMat3::from_rotation_x(degrees.x.to_radians());
    let y = DMat3::from_rotation_y(degrees.y.to_radians());
    let z = DMat3::from_rotation_z(degrees.z.to_radians());
    let [first, second, third] = match order {
        RotationOrder::Xyz | RotationOrder::Spheric => [x, y, z],
        RotationOrder::Xzy => [x, z, y],
        RotationOrder::Yzx => [y, z, x],
        RotationOrder::Yxz => [y, x, z],
        RotationOrder::Zxy => [z, x, y],
        RotationOrder::Zyx => [z, y, x],
    };
    third * second * first
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Showing {
    Shown,
    Hidden,
    /// Part of a level of detail other than the first.
    Coarse,
}

/// One for each node.
pub(super) fn showings(file: &Scene) -> Result<Vec<Showing>> {
    let mut showings = memory::collect(
        file.nodes.iter().map(|node| if node.visible { Showing::Shown } else { Showing::Hidden }),
    )?;
    for group in file.nodes.iter().filter(|node| node.attrib_type == ElementType::LodGroup) {
        let connected = group.element.connections_dst.iter().map(|connection| &connection.src);
        for (level, child) in connected.filter(|child| child.type_ == ElementType::Node).enumerate() {
            showings[child.typed_id as usize] = if level == 0 { Showing::Shown } else { Showing::Coarse };
        }
    }
    for layer in file.display_layers.iter().filter(|layer| !layer.visible) {
        for node in &layer.nodes {
            let showing = &mut showings[node.element.typed_id as usize];
            if *showing == Showing::Shown {
                *showing = Showing::Hidden;
            }
        }
    }
    for (number, node) in file.nodes.iter().enumerate() {
        let Some(parent) = &node.parent else { continue };
        let inherits = || number_or(&node.element, "Visibility Inheritance", 1.0) != 0.0;
        showings[number] = match (showings[parent.element.typed_id as usize], showings[number]) {
            (Showing::Coarse, _) => Showing::Coarse,
            (Showing::Hidden, Showing::Shown) if inherits() => Showing::Hidden,
            (_, own) => own,
        };
    }
    Ok(showings)
}
