//! The elements that move a node.

use glam::{DAffine3, DMat3, DMat4, DVec3};

use super::numbers::array;
use crate::error::Result;
use crate::load::files::xml::Element;

pub(super) fn from_rows(numbers: [f64; 16]) -> DAffine3 {
    DAffine3::from_mat4(DMat4::from_cols_array(&numbers).transpose())
}

/// From a node's space to its parent's.
pub(super) fn of_node(node: Element) -> Result<DAffine3> {
    let mut product = DAffine3::IDENTITY;
    for step in node.children().filter(|step| !step.text().is_empty()) {
        product *= match step.name() {
            "matrix" => from_rows(array(step)?),
            "translate" => DAffine3::from_translation(array::<3>(step)?.into()),
            "scale" => DAffine3::from_scale(array::<3>(step)?.into()),
            "rotate" => rotation(array(step)?),
            "lookat" => look_at(array(step)?),
            "skew" => skew(array(step)?),
            _ => continue,
        };
    }
    Ok(product)
}

fn rotation([x, y, z, degrees]: [f64; 4]) -> DAffine3 {
    let axis = DVec3::new(x, y, z).try_normalize();
    axis.map_or(DAffine3::IDENTITY, |axis| DAffine3::from_axis_angle(axis, degrees.to_radians()))
}

fn look_at(numbers: [f64; 9]) -> DAffine3 {
    let [eye, target, up] = [0, 3, 6].map(|start| DVec3::from_slice(&numbers[start..]));
    let backward = (eye - target).normalize_or(DVec3::Z);
    let right = up.cross(backward).normalize_or(backward.any_orthonormal_vector());
    DAffine3::from_cols(right, backward.cross(right), backward, eye)
}

/// Slides points along the second axis, by as much as turns the first through the angle.
fn skew(numbers: [f64; 7]) -> DAffine3 {
    let (turned, along) =
        (DVec3::from_slice(&numbers[1..]), DVec3::from_slice(&numbers[4..]).normalize_or_zero());
    let across = (turned - along * turned.dot(along)).normalize_or_zero();
    let before = libm::atan2(turned.dot(along), turned.dot(across));
    let slide = along * (libm::tan(before + numbers[0].to_radians()) - libm::tan(before));
    DAffine3::from_mat3(
        DMat3::IDENTITY + DMat3::from_cols(slide * across.x, slide * across.y, slide * across.z),
    )
}
