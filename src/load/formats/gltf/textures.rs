//! A material's textures: which image each shows, and how it is laid on the surface.

use std::collections::HashMap;

use glam::{Affine2, DVec2, Vec2};

use super::buffers::Buffers;
use super::json::Json;
use super::uri;
use crate::error::{Error, ErrorKind, Result};
use crate::load::context::Context;
use crate::load::geometry::draft::collect;
use crate::load::images::{ImageId, Images, Source};
use crate::scene::{Map, TextureKind, Wrap};

/// Numbers of materials stay within this, so that their products are finite in 32 bits.
pub(super) const LARGEST: f64 = 1e6;

/// A map whose image is not decoded yet.
#[derive(Clone, Copy)]
pub(super) struct Request {
    image: ImageId,
    uv_set: usize,
    transform: Affine2,
    wrap: [Wrap; 2],
}

impl Request {
    /// `None` if the image is damaged.
    pub fn map(self, images: &mut Images, kind: TextureKind, channel: usize) -> Option<Map> {
        let Self { image, uv_set, transform, wrap } = self;
        Some(Map { uv_set, transform, wrap, channel, ..images.map(image, kind)? })
    }
}

pub(super) struct Textures<'a> {
    buffers: &'a Buffers<'a>,
    /// By their numbers in the file.
    images: HashMap<usize, Result<ImageId>>,
}

impl<'a> Textures<'a> {
    pub fn new(buffers: &'a Buffers<'a>) -> Self {
        Self { buffers, images: HashMap::new() }
    }

    /// `info` is a material's reference to a texture, such as its `normalTexture`.
    pub fn request(&mut self, context: &mut Context, info: Json) -> Result<Request> {
        let uv_set = uv_set(info)?;
        if uv_set > 1 {
            let cause = "textures that use a third set of coordinates are left out";
            return Err(Error::new(ErrorKind::Unsupported, cause));
        }
        let transform = transform(info.extension("KHR_texture_transform"))?;

        let texture = info.get("index").follow("textures")?;
        let webp = texture.extension("EXT_texture_webp").get("source");
        let source = webp.present().or(texture.get("source").present());
        let source = source.ok_or_else(|| Error::invalid("a texture has no image that frusta can read"))?;
        let number = source.index_into("images")?;
        let image = self.images.entry(number).or_insert_with(|| open(context, self.buffers, source));
        let image = image.clone()?;

        let mut request = Request { image, uv_set, transform, wrap: [Wrap::Repeat; 2] };
        match texture.get("sampler").present().map(|sampler| sampler.follow("samplers")) {
            Some(Ok(sampler)) => request.wrap = [wrap(sampler.get("wrapS")), wrap(sampler.get("wrapT"))],
            Some(Err(fault)) => context.warn(fault),
            None => {}
        }
        Ok(request)
    }
}

/// The number of the texture coordinates that a reference to a texture uses.
pub(super) fn uv_set(info: Json) -> Result<usize> {
    let replaced = info.extension("KHR_texture_transform").get("texCoord");
    replaced.present().unwrap_or(info.get("texCoord")).whole_or(0)
}

fn transform(json: Json) -> Result<Affine2> {
    let narrow = |pair: [f64; 2]| DVec2::from(pair.map(|number| number.clamp(-LARGEST, LARGEST))).as_vec2();
    let scale = narrow(json.get("scale").numbers_or([1.0; 2])?);
    let offset = narrow(json.get("offset").numbers_or([0.0; 2])?);
    let rotation = json.get("rotation").number_or(0.0)?.clamp(-LARGEST, LARGEST) as f32;
    // The extension works with v down the image.
    let flip = Affine2::from_cols(Vec2::X, Vec2::NEG_Y, Vec2::Y);
    Ok(flip * Affine2::from_scale_angle_translation(scale, -rotation, offset) * flip)
}

fn wrap(mode: Json) -> Wrap {
    match mode.present().map(|mode| mode.whole()) {
        Some(Ok(33071)) => Wrap::Clamp,
        Some(Ok(33648)) => Wrap::Mirror,
        _ => Wrap::Repeat,
    }
}

/// Asks for the image that `index` names to be decoded.
fn open(context: &mut Context, buffers: &Buffers, index: Json) -> Result<ImageId> {
    let image = index.follow("images")?;
    let bytes = match image.get("bufferView").present() {
        Some(view) => collect(buffers.view(view.follow("bufferViews")?)?.iter().copied())?,
        None => match uri::find_file(context, image.get("uri"))? {
            Some(path) => return Ok(context.images.request(Source::File(path))),
            None => uri::decode_data(image.get("uri"))?,
        },
    };
    let name = format!("{} (image {})", context.model.display(), index.whole()?);
    Ok(context.images.request(Source::Embedded(bytes, name.into())))
}
