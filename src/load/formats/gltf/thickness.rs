//! A volume's thickness is in its mesh's own units. A mesh that is moved into place vertex by vertex loses its
//! scale, so it gets a copy of its material that has the scale in it.

use std::collections::HashMap;

use glam::DMat4;

use super::json::Json;
use super::layers::LARGEST;
use super::slots::layers_of;
use crate::error::Result;
use crate::load::limits;
use crate::memory::extend;
use crate::scene::{LayerMap, Material};

/// They are numbered after the file's materials and the default.
#[derive(Default)]
pub(super) struct ScaledMaterials {
    /// Each one's original, and its scale.
    list: Vec<(usize, f32)>,
    numbers: HashMap<(usize, u32), usize>,
}

impl ScaledMaterials {
    /// The material that stands for one of the file's at this pose.
    pub fn number_of(&mut self, root: Json, material: usize, pose: &DMat4) -> usize {
        // Scales within a thousandth of each other share a copy.
        const KEPT_BITS: u32 = !0 << 13;
        let lengths = [pose.x_axis, pose.y_axis, pose.z_axis].map(|axis| axis.truncate().length());
        let scale = (lengths.iter().sum::<f64>() / 3.0).min(LARGEST) as f32;
        let list = root.get("materials");
        let is_thick = || {
            layers_of(list.at(material), &mut |_| {}).is_some_and(|layers| layers.shows(LayerMap::Thickness))
        };
        if (scale - 1.0).abs() < 1e-4 || !is_thick() {
            return material;
        }
        *self.numbers.entry((material, scale.to_bits() & KEPT_BITS)).or_insert_with(|| {
            self.list.push((material, scale));
            list.len() + self.list.len()
        })
    }

    /// The file's own number for any material.
    pub fn original(&self, root: Json, number: usize) -> usize {
        number.checked_sub(root.get("materials").len() + 1).map_or(number, |copy| self.list[copy].0)
    }

    pub fn add_to(&self, materials: &mut Vec<Material>) -> Result<()> {
        limits::check(self.list.len() as u64, limits::MATERIALS, "materials")?;
        for &(original, scale) in &self.list {
            let mut copy = materials[original].clone();
            copy.layers.iter_mut().for_each(|layers| layers.thickness *= scale);
            extend(materials, [copy].into_iter())?;
        }
        Ok(())
    }
}
