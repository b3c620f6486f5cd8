//! The distinct ways in which triangles look, each of which becomes a material.

use std::collections::HashMap;

use glam::{Vec2, Vec4};
use percent_encoding::percent_decode_str;

use super::part::Part;
use crate::error::{Error, Result};
use crate::load::context::Context;
use crate::load::images::{ImageId, Source};
use crate::load::limits;
use crate::memory;
use crate::scene::{Alpha, Filter, Levels, Material, Wrap};

/// Each takes a copy of its image.
const MOST_BACKED_TEXTURES: usize = 16;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Look {
    /// `None` leaves it to the corners, the texture or the default.
    pub color: Option<Vec4>,
    /// Whether a corner's colour is see-through.
    pub has_clear_corners: bool,
    /// Metalness and roughness.
    pub finish: Option<Vec2>,
    pub texture: Option<u32>,
    pub backing: Backing,
}

/// What shows where a texture is see-through.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Backing {
    #[default]
    Nothing,
    Color(Vec4),
    /// More than a material can hold.
    Varied,
}

#[derive(Default)]
pub(super) struct Looks<'a> {
    all: Vec<(Look, &'a Part)>,
    numbers: HashMap<(usize, [u32; 13]), u32>,
    last: u32,
    backed_count: usize,
}

impl<'a> Looks<'a> {
    /// Its material's number.
    pub fn number(&mut self, look: Look, part: &'a Part) -> Result<u32> {
        if self.all.get(self.last as usize).is_some_and(|last| last.0 == look && std::ptr::eq(last.1, part)) {
            return Ok(self.last);
        }
        // A texture's id holds only within its part.
        let key = (look.texture.map_or(0, |_| std::ptr::from_ref(part).addr()), look.bits());
        self.last = match self.numbers.get(&key) {
            Some(&number) => number,
            None => {
                if let Backing::Color(_) = look.backing {
                    if self.backed_count == MOST_BACKED_TEXTURES {
                        return self.number(Look { backing: Backing::Varied, ..look }, part);
                    }
                    self.backed_count += 1;
                }
                limits::check(self.all.len() as u64 + 1, limits::MATERIALS, "materials")?;
                memory::extend(&mut self.all, [(look, part)].into_iter())?;
                self.numbers.insert(key, self.all.len() as u32 - 1);
                self.all.len() as u32 - 1
            }
        };
        Ok(self.last)
    }

    pub fn into_materials(self, context: &mut Context) -> Result<Vec<Material>> {
        let images = memory::collect(self.all.iter().map(|(look, part)| find_image(context, look, part)))?;
        context.decode_images()?;
        let mut materials = memory::with_capacity(self.all.len())?;
        for ((look, part), image) in self.all.iter().zip(images) {
            let mut material = look.plain_material();
            if let Some(image) = image {
                look.give_texture(context, &mut material, image, part)?;
            }
            materials.push(material);
        }
        // Some exporters write an alpha of 00 for opaque.
        if materials.iter().all(|material| material.base.w == 0.0) && !materials.is_empty() {
            context.warn(Error::invalid(
                "an alpha of 0 would make the whole model invisible, so it is read as opaque",
            ));
            for material in &mut materials {
                (material.base.w, material.alpha) = (1.0, Alpha::Opaque);
            }
        }
        Ok(materials)
    }
}

fn find_image(context: &mut Context, look: &Look, part: &Part) -> Option<ImageId> {
    let path = &part.properties.textures.get(&look.texture?)?.path;
    // Its path is from the package's top, as if it were named in this file.
    let top = context.model.join("[Content_Types].xml");
    let plain = percent_decode_str(path).decode_utf8_lossy();
    match context.find(path, &top).or_else(|_| context.find(&plain, &top)) {
        Ok(file) => Some(context.images.request(Source::File(file))),
        Err(_) => context.find_image(&plain, &part.path),
    }
}

impl Look {
    fn bits(&self) -> [u32; 13] {
        // No colour or finish is negative.
        let [red, green, blue, alpha] = self.color.unwrap_or(Vec4::NEG_ONE).to_array().map(f32::to_bits);
        let [metal, rough] = self.finish.unwrap_or(Vec2::NEG_ONE).to_array().map(f32::to_bits);
        let backing = match self.backing {
            Backing::Nothing => Vec4::NEG_ONE,
            Backing::Color(color) => color,
            Backing::Varied => Vec4::MIN,
        };
        let [r, g, b, a] = backing.to_array().map(f32::to_bits);
        let (is_textured, texture) = (self.texture.is_some().into(), self.texture.unwrap_or(0));
        [
            red,
            green,
            blue,
            alpha,
            metal,
            rough,
            r,
            g,
            b,
            a,
            is_textured,
            texture,
            self.has_clear_corners.into(),
        ]
    }

    fn plain_material(&self) -> Material {
        let default = Material::default();
        let base = self.color.unwrap_or(default.base);
        Material {
            base,
            alpha: if base.w < 1.0 || self.has_clear_corners { Alpha::Blend } else { Alpha::Opaque },
            metallic: self.finish.map_or(0.0, |finish| finish.x),
            roughness: self.finish.map(|finish| finish.y),
            ..default
        }
    }

    fn give_texture(
        &self,
        context: &mut Context,
        material: &mut Material,
        mut image: ImageId,
        part: &Part,
    ) -> Result<()> {
        if context.images.opacity(image, 3) != Alpha::Opaque {
            match self.backing {
                Backing::Nothing => {}
                Backing::Color(color) => image = context.images.laid_over(image, color)?,
                Backing::Varied => {
                    context.warn(Error::invalid(
                        "a see-through texture is drawn over grey, not over the layers below it",
                    ));
                    image = context.images.laid_over(image, Material::default().base)?;
                }
            }
        }
        context.images.give_color_map(material, image);
        let texture = self.texture.and_then(|id| part.properties.textures.get(&id));
        if let Some((map, texture)) = material.base_map.as_mut().zip(texture) {
            material.base = self.color.unwrap_or(Vec4::ONE);
            map.wrap = texture.wrap.map(|wrap| wrap.unwrap_or(Wrap::Clamp));
            if texture.is_nearest {
                map.filter =
                    Filter { nearest_magnified: true, nearest_minified: true, levels: Levels::Finest };
            }
        }
        Ok(())
    }
}
