//! A material's textures: which image each shows, and how it is laid on the surface.

use std::collections::HashMap;

use glam::{Affine2, DVec2, Vec2};

use super::buffers::Buffers;
use super::codecs;
use super::json::Json;
use super::layers::LARGEST;
use super::slots::uv_set;
use super::uri;
use crate::error::{Error, ErrorKind, Result};
use crate::load::context::Context;
use crate::load::images::{ImageId, Images, Source};
use crate::memory::collect;
use crate::scene::{Filter, Levels, Map, TextureKind, Wrap};

// Values in a sampler.
const CLAMP_TO_EDGE: usize = 33071;
const MIRRORED_REPEAT: usize = 33648;
const NEAREST: usize = 9728;
const NEAREST_MIPMAP_NEAREST: usize = 9984;
const NEAREST_MIPMAP_LINEAR: usize = 9986;

/// A map whose image is not decoded yet.
#[derive(Clone, Copy)]
pub(super) struct Request {
    image: ImageId,
    uv_set: usize,
    transform: Affine2,
    sampler: Sampler,
}

impl Request {
    /// `None` if the image is damaged.
    pub fn map(self, images: &mut Images, kind: TextureKind, channel: usize) -> Option<Map> {
        let Self { image, uv_set, transform, sampler: Sampler { wrap, filter } } = self;
        Some(Map { uv_set, transform, wrap, filter, channel, ..images.map(image, kind)? })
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
        let mut source = webp.present().or(texture.get("source").present());
        if let Some(basis) = texture.extension(codecs::BASIS).get("source").present()
            && (source.is_none() || self.buffers.required.basis)
        {
            source = Some(basis);
        }
        let source = source.ok_or_else(|| {
            codecs::blame(texture)
                .unwrap_or_else(|| Error::invalid("a texture has no image that frusta can read"))
        })?;
        let number = source.index_into("images")?;
        let image = self.images.entry(number).or_insert_with(|| open(context, self.buffers, source));
        let image = image.clone()?;

        let sampler = Sampler::of(texture).unwrap_or_else(|fault| {
            context.warn(fault);
            Sampler::default()
        });
        Ok(Request { image, uv_set, transform, sampler })
    }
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

#[derive(Clone, Copy, Default)]
struct Sampler {
    wrap: [Wrap; 2],
    filter: Filter,
}

impl Sampler {
    /// Exporters write 0 or -1 for a mode that is not set, so any unknown number is the default.
    fn of(texture: Json) -> Result<Self> {
        let Some(index) = texture.get("sampler").present() else { return Ok(Self::default()) };
        let sampler = index.follow("samplers")?;
        let mode = |key| sampler.get(key).number_or(0.0).map(|number| number as usize);
        let wrap = |mode: usize| match mode {
            CLAMP_TO_EDGE => Wrap::Clamp,
            MIRRORED_REPEAT => Wrap::Mirror,
            _ => Wrap::Repeat,
        };
        let (nearest_minified, levels) = match mode("minFilter")? {
            NEAREST => (true, Levels::Finest),
            NEAREST_MIPMAP_NEAREST => (true, Levels::Nearest),
            NEAREST_MIPMAP_LINEAR => (true, Levels::Blended),
            _ => (false, Levels::Blended),
        };
        Ok(Self {
            wrap: [wrap(mode("wrapS")?), wrap(mode("wrapT")?)],
            filter: Filter { nearest_magnified: mode("magFilter")? == NEAREST, nearest_minified, levels },
        })
    }
}

/// Asks for the image that `index` names to be decoded.
fn open(context: &mut Context, buffers: &Buffers, index: Json) -> Result<ImageId> {
    let image = index.follow("images")?;
    let bytes = match image.get("bufferView").present() {
        Some(view) => collect(buffers.view(view)?.iter().copied())?,
        None => match uri::find_file(context, image.get("uri"))? {
            Some(file) => return Ok(context.images.request(Source::File(file))),
            None => uri::decode_data(image.get("uri"))?,
        },
    };
    let name = format!("{} (image {})", context.model.display(), index.whole()?);
    Ok(context.images.request(Source::Embedded(bytes, name.into())))
}
