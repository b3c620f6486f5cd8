//! From ufbx's numbers and an object's properties to glam's types.

use glam::{DAffine3, DVec3};
use ufbx::Element;

pub(super) fn vector(value: &ufbx::Vec3) -> DVec3 {
    DVec3::new(value.x, value.y, value.z)
}

pub(super) fn first_three(value: &ufbx::Vec4) -> DVec3 {
    DVec3::new(value.x, value.y, value.z)
}

pub(super) fn affine(matrix: &ufbx::Matrix) -> DAffine3 {
    let &ufbx::Matrix { m00, m10, m20, m01, m11, m21, m02, m12, m22, m03, m13, m23 } = matrix;
    DAffine3::from_cols_array(&[m00, m10, m20, m01, m11, m21, m02, m12, m22, m03, m13, m23])
}

/// The object's own value, or else that of the file's template for its kind, or else `default`.
pub(super) fn vector_or(object: &Element, name: &str, default: DVec3) -> DVec3 {
    object.props.find_prop(name).map_or(default, |property| first_three(&property.value_vec4))
}

pub(super) fn number_or(object: &Element, name: &str, default: f64) -> f64 {
    vector_or(object, name, DVec3::splat(default)).x
}

/// Never a template's.
pub(super) fn own_number(object: &Element, name: &str) -> Option<f64> {
    object.props.props.iter().find(|property| property.name == name).map(|property| property.value_vec4.x)
}
