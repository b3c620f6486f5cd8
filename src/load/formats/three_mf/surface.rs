//! What a triangle's properties come to: a look, and colours and texture coordinates at its corners.

use glam::{Vec2, Vec4};

use super::looks::{Backing, Look};
use super::properties::{Group, Properties};

#[derive(Default)]
pub(super) struct Surface {
    pub look: Look,
    pub colors: Option<[Vec4; 3]>,
    pub uvs: Option<[Vec2; 3]>,
    /// A warning of what it has that cannot be drawn.
    pub omission: Option<&'static str>,
}

impl Surface {
    /// `None` if the group or an index does not exist.
    pub fn new(properties: &Properties, group: u32, indices: [u32; 3]) -> Option<Self> {
        let mut surface = Self::default();
        match properties.groups.get(&group)? {
            Group::Layers { layers, indices: table } => {
                for (place, &(group, multiplies)) in layers.iter().enumerate() {
                    let [a, b, c] = indices.map(|entry| table.get(entry as usize * layers.len() + place));
                    surface.add_layer(
                        properties,
                        properties.groups.get(&group)?,
                        [*a?, *b?, *c?],
                        multiplies,
                    )?;
                }
            }
            group => {
                surface.add_layer(properties, group, indices, false)?;
                if let Group::Colors { are_materials: true, .. } = group {
                    surface.look.color = surface.colors.take().map(|colors| colors[0]);
                }
            }
        }
        if let Some(colors) = surface.colors {
            surface.look.has_clear_corners = colors.iter().any(|color| color.w < 1.0);
            // Then the material says that nothing shows, so that a model that is all so can be told.
            if colors.iter().all(|color| color.w == 0.0) {
                surface.look.color = Some(Vec4::new(1.0, 1.0, 1.0, 0.0));
            }
        }
        Some(surface)
    }

    fn add_layer(
        &mut self,
        properties: &Properties,
        group: &Group,
        indices: [u32; 3],
        multiplies: bool,
    ) -> Option<()> {
        match group {
            Group::Colors { colors, are_materials, finishes } => {
                let indices = if *are_materials { [indices[0]; 3] } else { indices };
                let [a, b, c] = indices.map(|index| colors.get(index as usize));
                self.add_colors([*a?, *b?, *c?], multiplies);
                if let Some(id) = finishes {
                    let finish = properties
                        .finishes
                        .get(id)
                        .and_then(|all| all.get(indices[0] as usize).or(all.first()));
                    self.look.finish = finish.map(|finish| finish.clamp(Vec2::ZERO, Vec2::ONE));
                    if finish.is_none() {
                        self.omission = Some("only metallic display properties without textures are read");
                    }
                }
            }
            Group::Uvs { texture, uvs } => {
                let [a, b, c] = indices.map(|index| uvs.get(index as usize));
                let uvs = [*a?, *b?, *c?];
                let wrap = properties.textures.get(texture)?.wrap;
                let is_beyond = |axis: usize| uvs.iter().any(|uv| !(-0.001..=1.001).contains(&uv[axis]));
                if (0..2).any(|axis| wrap[axis].is_none() && is_beyond(axis)) {
                    self.omission = Some("the tile style 'none' is drawn as 'clamp'");
                }
                self.add_texture(*texture, uvs, multiplies);
            }
            Group::Layers { .. } => return None,
        }
        Some(())
    }

    fn add_colors(&mut self, colors: [Vec4; 3], multiplies: bool) {
        if self.uvs.is_some() && !multiplies {
            if colors.iter().any(|color| color.w > 0.0) {
                self.omission = Some("colours that are mixed over a texture are left out");
            }
            return;
        }
        let blend = |below: Vec4, above: Vec4| match multiplies {
            true => below * above,
            false => below.lerp(above.with_w(1.0), above.w),
        };
        self.colors = Some(self.colors.map_or(colors, |below| [0, 1, 2].map(|k| blend(below[k], colors[k]))));
    }

    fn add_texture(&mut self, texture: u32, uvs: [Vec2; 3], multiplies: bool) {
        if self.uvs.is_some() {
            self.omission = Some("of textures in layers, only the lowest is drawn");
            return;
        }
        (self.look.texture, self.uvs) = (Some(texture), Some(uvs));
        if let Some([a, b, c]) = self.colors.take_if(|_| !multiplies) {
            self.look.backing = if a == b && b == c { Backing::Color(a) } else { Backing::Varied };
        }
    }
}
