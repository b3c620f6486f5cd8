//! A texture's image, embedded or named, and how it is laid on a surface.

use std::collections::HashMap;

use glam::{Affine2, DAffine2, DVec2, DVec3};
use ufbx::{Scene, ShaderType, Texture, WrapMode};

use super::numbers::{number_or, vector_or};
use crate::error::{Error, ErrorKind, Result};
use crate::load::context::Context;
use crate::load::files::text;
use crate::load::images::{ImageId, Images, Source};
use crate::memory;
use crate::scene::{Map, TextureKind, Wrap};

/// What a mesh needs to know of a material's textures.
#[derive(Clone, Default)]
pub(super) struct Coverage {
    /// The names of the sets of texture coordinates that its maps number 0 and 1. An unknown one is the first.
    pub uv_sets: Vec<String>,
    pub has_color_map: bool,
}

/// A map whose image is not decoded yet.
#[derive(Clone, Copy)]
pub(super) struct Request {
    pub image: ImageId,
    uv_set: usize,
    transform: Affine2,
    wrap: [Wrap; 2],
}

impl Request {
    /// `None` if the image is damaged.
    pub fn map(self, images: &mut Images, kind: TextureKind) -> Option<Map> {
        Some(self.lay(images.map(self.image, kind)?))
    }

    pub fn lay(self, map: Map) -> Map {
        Map { uv_set: self.uv_set, transform: self.transform, wrap: self.wrap, ..map }
    }
}

pub(super) struct Textures<'a> {
    file: &'a Scene,
    /// By the address of an embedded image, which several textures may share, or else of the texture.
    images: HashMap<usize, Option<ImageId>>,
}

impl<'a> Textures<'a> {
    pub fn new(file: &'a Scene) -> Self {
        Self { file, images: HashMap::new() }
    }

    /// Adds the texture's set of coordinates to `coverage`. `None` if there is nothing to show.
    pub fn request(
        &mut self,
        context: &mut Context,
        texture: &Texture,
        shader: ShaderType,
        coverage: &mut Coverage,
    ) -> Result<Option<Request>> {
        let mut warn = |cause: &str| context.warn(Error::new(ErrorKind::Unsupported, cause));
        if texture.file_textures.len() > 1 {
            warn("of a texture that mixes several images, only the first is shown");
        }
        let Some(texture) = texture.file_textures.first() else {
            warn("procedural textures are left out");
            return Ok(None);
        };
        let uv_set = uv_set_name(texture);
        let sets = &mut coverage.uv_sets;
        let number = sets.iter().position(|name| name == uv_set).unwrap_or(sets.len());
        if number > 1 {
            warn("textures that use a third set of coordinates are left out");
            return Ok(None);
        }
        let Some(image) = self.image(context, texture)? else { return Ok(None) };
        if number == sets.len() {
            sets.push(uv_set.to_owned());
        }
        let wrap = |mode| if mode == WrapMode::Clamp { Wrap::Clamp } else { Wrap::Repeat };
        let transform = transform(texture, shader == ShaderType::BlenderPhong);
        Ok(Some(Request {
            image,
            uv_set: number,
            transform,
            wrap: [texture.wrap_u, texture.wrap_v].map(wrap),
        }))
    }

    fn image(&mut self, context: &mut Context, texture: &Texture) -> Result<Option<ImageId>> {
        let content = embedded(self.file, texture);
        let key =
            if content.is_empty() { std::ptr::from_ref(texture).addr() } else { content.as_ptr().addr() };
        if let Some(&image) = self.images.get(&key) {
            return Ok(image);
        }
        let image = if content.is_empty() {
            let model = context.model.clone();
            // A texture that was never given an image has no name.
            find_name(context, texture).and_then(|name| context.find_image(&name, &model))
        } else {
            let name = format!(
                "{} (texture {})",
                context.model.display(),
                text::quoted(texture.element.name.as_bytes())
            );
            Some(context.images.request(Source::Embedded(memory::copy(content)?, name.into())))
        };
        self.images.insert(key, image);
        Ok(image)
    }
}

fn uv_set_name(texture: &Texture) -> &str {
    const LONGEST: usize = 256;
    if texture.uv_set == "default" || texture.uv_set.len() > LONGEST { "" } else { &texture.uv_set }
}

/// Counts every named image among the model's sources, whether or not it is drawn.
pub(super) fn list_all(context: &mut Context, file: &Scene) {
    for texture in file.textures.iter().filter(|texture| embedded(file, texture).is_empty()) {
        find_name(context, texture);
    }
}

/// An image that several textures name is embedded in only one of them.
fn embedded<'a>(file: &'a Scene, texture: &'a Texture) -> &'a [u8] {
    match file.texture_files.get(texture.file_index as usize) {
        Some(shared) if texture.has_file && texture.content.is_empty() => &shared.content,
        _ => &texture.content,
    }
}

/// The first of its names that leads to a file, or else the first of them.
fn find_name(context: &mut Context, texture: &Texture) -> Option<String> {
    let mut names = vec![&texture.raw_relative_filename, &texture.raw_absolute_filename];
    if let Some(video) = &texture.video {
        names.extend([&video.raw_relative_filename, &video.raw_absolute_filename]);
    }
    let mut names: Vec<_> = names.into_iter().map(|name| text::decode(name)).collect();
    // Blender names the folder for an image that was never saved.
    names.retain(|name| !matches!(&**name, "" | ".") && !name.ends_with(['/', '\\']));
    let model = context.model.clone();
    // Autodesk's programs unpack embedded textures into this folder.
    let folder = model.file_stem().unwrap_or_default().to_string_lossy() + ".fbm";
    let file_name = names.first().and_then(|name| name.rsplit(['/', '\\']).next());
    let unpacked = file_name.map(|name| format!("{folder}/{name}").into());
    names.extend(unpacked);
    let found = names.iter().find(|name| context.find(name, &model).is_ok());
    found.or(names.first()).map(|name| name.to_string())
}

/// From the mesh's coordinates to the image's.
fn transform(texture: &Texture, is_from_blender: bool) -> Affine2 {
    const LARGEST: f64 = 1e9;
    let vector = |name, default| vector_or(&texture.element, name, default);
    let about = |pivot, change: DAffine2| {
        let pivot = vector(pivot, DVec3::ZERO).truncate();
        DAffine2::from_translation(pivot) * change * DAffine2::from_translation(-pivot)
    };
    let (scale, angle) = (vector("Scaling", DVec3::ONE).truncate(), vector("Rotation", DVec3::ZERO).z);
    // Blender writes the inverse of each, and its angle in radians.
    let (scale, angle) = if is_from_blender { (scale.recip(), -angle) } else { (scale, angle.to_radians()) };
    let mut transform = DAffine2::from_translation(vector("Translation", DVec3::ZERO).truncate())
        * about("TextureRotationPivot", DAffine2::from_angle(angle))
        * about("TextureScalingPivot", DAffine2::from_scale(scale));
    if number_or(&texture.element, "UVSwap", 0.0) != 0.0 {
        transform *= DAffine2::from_cols(DVec2::Y, DVec2::X, DVec2::ZERO);
    }
    let is_usable = transform.to_cols_array().iter().all(|number| number.abs() < LARGEST);
    if is_usable { transform.as_affine2() } else { Affine2::IDENTITY }
}
