//! A node's own transform.

use glam::{DMat4, DQuat, DVec4};

use super::json::Json;
use crate::error::Result;

pub(super) fn parent_from_node(node: Json) -> Result<DMat4> {
    if let Some(matrix) = node.get("matrix").present() {
        return Ok(DMat4::from_cols_array(&matrix.numbers_or([0.0; 16])?));
    }
    let (translation, rotation, scale) = parts(node)?;
    Ok(from_parts(translation, rotation, scale))
}

/// Translation, rotation and scale.
pub(super) fn parts(node: Json) -> Result<([f64; 3], [f64; 4], [f64; 3])> {
    let scale = node.get("scale").numbers_or([1.0; 3])?;
    let rotation = node.get("rotation").numbers_or([0.0, 0.0, 0.0, 1.0])?;
    Ok((node.get("translation").numbers_or([0.0; 3])?, rotation, scale))
}

pub(super) fn from_parts(translation: [f64; 3], rotation: [f64; 4], scale: [f64; 3]) -> DMat4 {
    let rotation = DQuat::from_vec4(DVec4::from(rotation).normalize_or(DVec4::W));
    DMat4::from_scale_rotation_translation(scale.into(), rotation, translation.into())
}
