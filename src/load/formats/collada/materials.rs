//! From the materials that primitives are bound to, to the scene's. Colours are sRGB, as in MTL.

use std::collections::HashMap;

use glam::{Vec3, Vec4};

use super::effect::{Effect, Texture};
use super::images;
use super::library::{Library, missing};
use super::opacity::{Mode, opacity};
use super::scene::Bindings;
use crate::error::{Error, ErrorKind, Result};
use crate::load::context::Context;
use crate::load::files::xml::Element;
use crate::load::geometry::values::linear_color;
use crate::load::images::ImageId;
use crate::load::limits;
use crate::memory;
use crate::scene::{Alpha, Map, Material, TextureKind, VertexColors};

const SLOTS: [&str; 5] = ["diffuse", "emission", "specular", "transparent", "bump"];

/// How one primitive is drawn.
pub(super) struct Chosen {
    pub material: u32,
    pub uv_set: Option<u32>,
    /// What its vertex colours do, if it has any.
    pub colors: VertexColors,
}

#[derive(Default)]
pub(super) struct Materials<'a> {
    all: Vec<Pending<'a>>,
    /// By their elements' numbers. `None` is the default material.
    numbers: HashMap<Option<usize>, u32>,
    images: HashMap<usize, Option<ImageId>>,
}

/// A material whose images are not yet decoded.
#[derive(Default)]
struct Pending<'a> {
    material: Material,
    has_color: bool,
    /// For each of [`SLOTS`].
    textures: [Option<(ImageId, Texture<'a>)>; 5],
    mode: Option<Mode>,
}

impl<'a> Materials<'a> {
    pub fn choose(
        &mut self,
        context: &mut Context,
        library: &Library<'a>,
        primitive: Element,
        bindings: &Bindings,
    ) -> Result<Chosen> {
        // Exporters leave out the binding, or the symbol where there is only one.
        let symbol = primitive.get("material").unwrap_or_default();
        let named = library.find("material", &symbol);
        let only = bindings.values().next().filter(|_| bindings.len() == 1 && named.is_none());
        let binding = bindings.get(&*symbol).or(only);
        library.spend(binding.map_or(0, |binding| binding.target.len()))?;
        let element = binding.and_then(|binding| library.find("material", &binding.target)).or(named);
        if let Some(binding) = binding.filter(|binding| element.is_none() && binding.target.len() > 1) {
            context.warn(missing(primitive, "material", &binding.target));
        }

        let key = element.map(|element| element.number);
        if !self.numbers.contains_key(&key) {
            limits::check(self.all.len() as u64 + 1, limits::MATERIALS, "materials")?;
            let pending = self.read(context, library, element)?;
            self.numbers.insert(key, self.all.len() as u32);
            memory::extend(&mut self.all, [pending].into_iter())?;
        }
        let material = self.numbers[&key];
        let pending = &self.all[material as usize];
        let mut sets = pending
            .textures
            .iter()
            .flatten()
            .filter_map(|(_, texture)| binding?.sets.get(&*texture.coordinates));
        let uv_set = sets.next().copied();
        if sets.any(|&other| Some(other) != uv_set) {
            context.warn(
                primitive.fault("has textures on several sets of coordinates, and all are laid on the first"),
            );
        }
        let colors = if pending.has_color { VertexColors::Multiply } else { VertexColors::Replace };
        Ok(Chosen { material, uv_set, colors })
    }

    fn read(
        &mut self,
        context: &mut Context,
        library: &Library<'a>,
        element: Option<Element<'a>>,
    ) -> Result<Pending<'a>> {
        let effect = element.map_or(Ok(None), |element| Effect::of(library, element));
        let Some(effect) = or_warn(context, effect)? else { return Ok(Pending::default()) };
        let mut pending = Pending { mode: Some(Mode::of(&effect)), ..Pending::default() };
        for (slot, place) in SLOTS.into_iter().zip(&mut pending.textures) {
            let Some(texture) = or_warn(context, effect.texture(library, slot))? else { continue };
            if texture.is_turned {
                context.warn(Error::invalid("a texture's `rotateUV` is not applied"));
            }
            let image = match self.images.get(&texture.image.number) {
                Some(&known) => known,
                None => images::request(context, texture.image)?,
            };
            self.images.insert(texture.image.number, image);
            *place = image.map(|image| (image, texture));
        }

        let material = &mut pending.material;
        let color = |slot| effect.color(slot).map(|color| linear_color(color).truncate());
        let alpha = opacity(&effect, &library.tool, pending.textures[3].is_some());
        material.alpha = if alpha < 1.0 { Alpha::Blend } else { Alpha::Opaque };
        let base = if effect.shader.name() == "constant" {
            material.unlit = true;
            if pending.textures[1].is_some() {
                pending.textures[0] = pending.textures[1].take();
            }
            // SketchUp's edges have their colour there.
            color("emission").or(color("diffuse")).or(color("transparent"))
        } else {
            material.emission = color("emission").unwrap_or(Vec3::ZERO);
            material.specular = color("specular").unwrap_or(Vec3::ZERO);
            match effect.number("shininess") {
                Some(..=0.0) => material.specular = Vec3::ZERO,
                // Some exporters give a share of OpenGL's greatest exponent.
                Some(share @ ..1.0) => material.shininess = 128.0 * share,
                Some(exponent) => material.shininess = exponent.min(1e5),
                None => {}
            }
            color("diffuse")
        };
        material.base = base.unwrap_or(material.base.truncate()).extend(alpha);
        pending.has_color = base.is_some_and(|base| base != Vec3::ZERO);
        Ok(pending)
    }

    pub fn finish(self, context: &mut Context) -> Result<Vec<Material>> {
        context.decode_images()?;
        let mut materials = memory::collect(self.all.into_iter().map(|pending| pending.finish(context)))?;
        if !materials.is_empty() && materials.iter().all(|material| material.base.w == 0.0) {
            context.warn(Error::invalid(
                "its transparency would make the whole model invisible, so it is read as opaque",
            ));
            materials.iter_mut().for_each(|material| material.base.w = 1.0);
        }
        Ok(materials)
    }
}

fn or_warn<T>(context: &mut Context, result: Result<Option<T>>) -> Result<Option<T>> {
    result.or_else(|error| {
        if error.kind() == ErrorKind::Limit {
            return Err(error);
        }
        context.warn(error);
        Ok(None)
    })
}

impl Pending<'_> {
    fn finish(self, context: &mut Context) -> Material {
        let Self { mut material, textures: [diffuse, emission, specular, transparent, bump], mode, .. } =
            self;
        if let Some((image, texture)) = &diffuse {
            context.images.give_color_map(&mut material, *image);
            material.base_map = lay(material.base_map.take(), texture);
            if material.base_map.is_some() {
                material.base = Vec4::ONE.with_w(material.base.w);
            }
        }
        // The colour texture named again only says that its alpha counts, which it does already.
        let is_own =
            |(image, _): &(ImageId, Texture)| diffuse.as_ref().is_none_or(|(other, _)| other != image);
        if let Some(((image, texture), mode)) = transparent.filter(is_own).zip(mode) {
            let has_alpha = context.images.opacity(image, 3) != Alpha::Opaque;
            if mode.is_zero_opaque && (mode.uses_alpha || !has_alpha) {
                context.warn(Error::invalid("a transparency texture in which 0 is opaque is not applied"));
            } else {
                let channel = if has_alpha { 3 } else { 1 };
                material.alpha = material.alpha.weaker(context.images.opacity(image, channel));
                let map = lay(context.images.map(image, TextureKind::Data), &texture);
                material.opacity_map = map.map(|map| Map { channel, ..map });
            }
        }
        let images = &mut context.images;
        if let Some((image, texture)) = bump {
            let kind = if images.is_normal_map(image) { TextureKind::Data } else { TextureKind::Height };
            material.normal_map = lay(images.map(image, kind), &texture);
        }
        for (slot, factor, map) in [
            (emission, &mut material.emission, &mut material.emission_map),
            (specular, &mut material.specular, &mut material.specular_map),
        ] {
            *map = slot.and_then(|(image, texture)| lay(images.map(image, TextureKind::Color), &texture));
            if map.is_some() {
                *factor = Vec3::ONE;
            }
        }
        material
    }
}

fn lay(map: Option<Map>, texture: &Texture) -> Option<Map> {
    let mut map = Map { wrap: texture.wrap, transform: texture.transform, ..map? };
    map.filter.nearest_magnified = texture.is_nearest;
    Some(map)
}
