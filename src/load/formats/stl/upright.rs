//! What both kinds of STL take for granted: one material, and z up.

use glam::DVec3;

use crate::load::geometry::draft::Draft;
use crate::load::geometry::positions::Positions;
use crate::scene::Material;

pub(super) fn upright_draft(positions: Positions) -> Draft {
    Draft { positions, materials: vec![Material::default()], up: DVec3::Z, ..Draft::default() }
}
