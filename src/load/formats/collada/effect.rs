//! A material's effect in the common profile: its colours, numbers and textures, through any parameters.

use std::borrow::Cow;
use std::collections::HashMap;

use glam::{Affine2, DVec4, Vec2, Vec4};

use super::library::{Library, missing};
use super::numbers;
use crate::error::Result;
use crate::load::files::xml::{self, Element};
use crate::scene::Wrap;

pub(super) struct Effect<'a> {
    /// `<constant>`, `<lambert>`, `<phong>` or `<blinn>`.
    pub shader: Element<'a>,
    effect: Element<'a>,
    parameters: HashMap<Cow<'a, str>, Element<'a>>,
}

/// An image, and how it is laid on.
pub(super) struct Texture<'a> {
    pub image: Element<'a>,
    /// What the effect calls its coordinates.
    pub coordinates: Cow<'a, str>,
    pub wrap: [Wrap; 2],
    pub is_nearest: bool,
    pub transform: Affine2,
    /// Maya's turn, which the transform leaves out.
    pub is_turned: bool,
}

impl<'a> Effect<'a> {
    /// Its error is a warning. `None` for a material that says nothing.
    pub fn of(library: &Library<'a>, material: Element<'a>) -> Result<Option<Self>> {
        let Some(instance) = material.child("instance_effect") else { return Ok(None) };
        let effect = library.follow(instance, "url", "effect")?;
        library.spend(effect.bytes())?;
        let profile = effect
            .child("profile_COMMON")
            .ok_or_else(|| effect.fault("has only shader programs, which are not read"))?;
        let is_shader =
            |element: &Element| matches!(element.name(), "constant" | "lambert" | "phong" | "blinn");
        let Some(shader) = profile.descendants().find(is_shader) else { return Ok(None) };

        let declared = effect.children().chain(profile.descendants()).filter(|one| one.name() == "newparam");
        let declared = declared.filter_map(|parameter| Some((parameter.get("sid")?, parameter)));
        let set = instance.all("setparam").filter_map(|parameter| Some((parameter.get("ref")?, parameter)));
        Ok(Some(Self { shader, effect, parameters: declared.chain(set).collect() }))
    }

    /// The numbers of one of the shader's slots, unless it has none or is a texture.
    fn numbers(&self, slot: &'static str) -> Option<Vec<f64>> {
        let mut holder = self.shader.child(slot)?;
        if let Some(reference) = holder.child("param") {
            holder = *self.parameters.get(&reference.get("ref")?)?;
        }
        let value =
            holder.children().find(|child| child.name() == "color" || child.name().starts_with("float"))?;
        numbers::floats(value)
            .ok()
            .filter(|numbers| numbers.iter().all(|&number| (number as f32).is_finite()))
    }

    pub fn number(&self, slot: &'static str) -> Option<f32> {
        self.numbers(slot)?.first().map(|&number| number as f32)
    }

    /// As the file has it.
    pub fn color(&self, slot: &'static str) -> Option<Vec4> {
        let numbers = self.numbers(slot)?;
        let [red, green, blue] = *numbers.first_chunk()?;
        Some(DVec4::new(red, green, blue, numbers.get(3).copied().unwrap_or(1.0)).as_vec4())
    }

    /// Its error is a warning.
    pub fn texture(&self, library: &Library<'a>, slot: &'static str) -> Result<Option<Texture<'a>>> {
        // The common profile has no bump, so each exporter keeps its own among the extras.
        let holder = if slot == "bump" { self.effect.find(slot) } else { self.shader.child(slot) };
        let Some(texture) = holder.and_then(|holder| holder.child("texture")) else { return Ok(None) };

        // From a sampler to a surface to an image, though exporters skip either step.
        let mut name = texture.get("texture").unwrap_or_default();
        let sampler = self.parameters.get(&name).copied();
        for _ in 0..2 {
            let Some(parameter) = self.parameters.get(&name) else { break };
            let next = parameter
                .find("source")
                .or_else(|| parameter.find("init_from"))
                .map(|next| next.text().into());
            let Some(next) = next.or_else(|| parameter.find("instance_image")?.get("url")) else { break };
            name = next;
        }
        if name.is_empty() {
            return Ok(None);
        }
        let image = library.find("image", &name).ok_or_else(|| missing(texture, "image", &name))?;

        let state = |name: &str| sampler.and_then(|sampler| sampler.find(name)).map_or("", Element::text);
        let extra = |name: &str| texture.find(name).map_or("", Element::text);
        let wrap = |own: &str, mirror: &str| match (state(own), extra(mirror)) {
            ("MIRROR" | "MIRROR_ONCE", _) | (_, "1" | "true" | "TRUE") => Wrap::Mirror,
            ("CLAMP" | "BORDER", _) => Wrap::Clamp,
            _ => Wrap::Repeat,
        };
        let number = |name: &str, default: f32| {
            let number = xml::number(extra(name)).map(|number| number as f32);
            number.ok().filter(|number| number.is_finite()).unwrap_or(default)
        };
        let scale = Vec2::new(number("repeatU", 1.0), number("repeatV", 1.0));
        let offset = Vec2::new(number("offsetU", 0.0), number("offsetV", 0.0));
        Ok(Some(Texture {
            image,
            coordinates: texture.get("texcoord").unwrap_or_default(),
            wrap: [wrap("wrap_s", "mirrorU"), wrap("wrap_t", "mirrorV")],
            is_nearest: state("magfilter") == "NEAREST",
            transform: Affine2::from_translation(offset) * Affine2::from_scale(scale),
            is_turned: number("rotateUV", 0.0) != 0.0,
        }))
    }
}
