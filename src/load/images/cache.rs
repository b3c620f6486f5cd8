//! A scene's images, each decoded once, and the textures that are made of them.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use super::encoded::{Encoded, Image, Source, check_sides};
use crate::error::{Error, ErrorKind, Result};
use crate::load::files::named::NamedFile;
use crate::load::limits;
use crate::memory;
use crate::parallel;
use crate::picture::Picture;
use crate::scene::{Alpha, Map, Material, Texture, TextureKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ImageId(usize);

#[derive(Default)]
pub(crate) struct Images {
    /// `None` for one that could not be decoded.
    decoded: Vec<Option<Image>>,
    /// What messages call each image.
    names: Vec<PathBuf>,
    waiting: Vec<Source>,
    by_path: HashMap<PathBuf, ImageId>,
    textures: HashMap<(ImageId, TextureKind), Arc<Texture>>,
    opacities: HashMap<(ImageId, usize), Alpha>,
    texel_count: u64,
    /// Of the textures that were made wide.
    wide_texels: usize,
    /// Why the first texture that could not be made was not.
    failure: Option<Error>,
}

impl Images {
    pub fn request(&mut self, source: Source) -> ImageId {
        let new = ImageId(self.decoded.len() + self.waiting.len());
        let id = match &source {
            Source::File(file) => *self.by_path.entry(file.identity()).or_insert(new),
            Source::Embedded(..) => new,
        };
        if id == new {
            let (Source::File(NamedFile { path: name, .. }) | Source::Embedded(_, name)) = &source;
            self.names.push(name.clone());
            self.waiting.push(source);
        }
        id
    }

    /// Adds an image that needs no decoding.
    pub fn insert(&mut self, picture: Picture) -> Result<ImageId> {
        check_sides((picture.width, picture.height))?;
        self.names.push("the texture".into());
        self.decoded.push(Some(Image { bitmap: Arc::new(picture.into()), lacks_blue: false }));
        Ok(ImageId(self.decoded.len() - 1))
    }

    /// A copy of a decoded image, laid over a colour in linear light.
    #[cfg(feature = "3mf")]
    pub fn laid_over(&mut self, id: ImageId, below: glam::Vec4) -> Result<ImageId> {
        use crate::color::linear_from_byte;
        let Some(Image { bitmap, .. }) = &self.decoded[id.0] else { return Ok(id) };
        self.texel_count += bitmap.pixel_count() as u64;
        limits::check(self.texel_count, limits::TEXELS, "pixels of textures")?;
        let levels: Vec<f32> = (0..=255).map(linear_from_byte).collect();
        let halfway: Vec<f32> = levels.windows(2).map(|pair| (pair[0] + pair[1]) / 2.0).collect();
        let byte_from_linear = |linear: f32| halfway.partition_point(|&step| step < linear) as u8;
        let mut rgba: Vec<u8> = memory::zeros(4 * bitmap.pixel_count())?;
        parallel::update(rgba.as_chunks_mut::<4>().0, |number, pixel| {
            let [red, green, blue, alpha] = bitmap.pixel(number);
            let above = glam::Vec3::from([red, green, blue].map(linear_from_byte)).extend(1.0);
            let mixed = below.lerp(above, f32::from(alpha) / 255.0);
            let [red, green, blue] = mixed.truncate().to_array().map(byte_from_linear);
            *pixel = [red, green, blue, (mixed.w * 255.0 + 0.5) as u8];
        });
        self.insert(Picture { width: bitmap.width, height: bitmap.height, rgba })
    }

    /// Decodes what is waiting, in parallel. Damaged images are returned; a limit or a lack of memory is an error.
    pub fn decode(&mut self) -> Result<Vec<Error>> {
        let opened = parallel::map(std::mem::take(&mut self.waiting).into_iter(), Encoded::open);
        for image in &opened {
            match image {
                Ok(image) => self.texel_count += image.texel_count,
                Err(error) if error.kind() == ErrorKind::Limit => return Err(error.clone()),
                Err(_) => {}
            }
        }
        limits::check(self.texel_count, limits::TEXELS, "pixels of textures")?;

        // Decoders take some memory that they cannot do without, so they only run side by side
        // where there is room for them all.
        let at_most = opened.iter().flatten().map(Encoded::most_memory).sum();
        let cut_short: Vec<Result<()>> =
            opened.iter().map(|image| image.as_ref().map_or(Ok(()), Encoded::check_whole)).collect();
        let decode = |image: Result<Encoded>| image?.into_image();
        let decoded = match memory::check_room(at_most) {
            Ok(()) => parallel::map(opened.into_iter(), decode),
            Err(_) => opened.into_iter().map(decode).collect(),
        };
        let fault_of = |(image, cut_short): (&Result<Image>, Result<()>)| {
            image.as_ref().err().cloned().or(cut_short.err())
        };
        let damaged: Vec<Error> = decoded.iter().zip(cut_short).filter_map(fault_of).collect();
        if let Some(error) = damaged.iter().find(|error| error.kind() == ErrorKind::Limit) {
            return Err(error.clone());
        }
        self.decoded.extend(decoded.into_iter().map(Result::ok));
        Ok(damaged)
    }

    pub fn decoded_count(&self) -> usize {
        self.decoded.iter().flatten().count()
    }

    /// `None` if the image is damaged, or if memory is lacking, which [`Self::check_textures`] reports.
    pub fn map(&mut self, id: ImageId, kind: TextureKind) -> Option<Map> {
        let image = self.decoded[id.0].as_ref().filter(|_| self.failure.is_none())?;
        if let Some(texture) = self.textures.get(&(id, kind)) {
            return Some(Map::new(texture.clone()));
        }
        let Image { bitmap, lacks_blue } = image;
        let made_as = if *lacks_blue && kind == TextureKind::Data { TextureKind::TwoChannels } else { kind };
        let starts_wide = self.wide_texels + bitmap.pixel_count() <= Texture::FEW_TEXELS;
        self.wide_texels += if starts_wide { bitmap.pixel_count() } else { 0 };
        let Some(texture) = Texture::new(bitmap.clone(), made_as, starts_wide).map(Arc::new) else {
            let cause = format!(
                "there is not enough memory for a texture of {}x{} pixels",
                bitmap.width, bitmap.height
            );
            self.failure = Some(Error::new(ErrorKind::Limit, cause).in_file(&self.names[id.0]));
            return None;
        };
        self.textures.insert((id, kind), texture.clone());
        Some(Map::new(texture))
    }

    /// An error unless every map that was asked for could be made.
    pub fn check_textures(&self) -> Result<()> {
        self.failure.clone().map_or(Ok(()), Err)
    }

    /// Sets a colour map whose alpha, if it has any, cuts or blends the material.
    pub fn give_color_map(&mut self, material: &mut Material, id: ImageId) {
        let alpha = self.opacity(id, 3);
        material.base_map = self
            .map(id, if alpha == Alpha::Opaque { TextureKind::Color } else { TextureKind::ColorWithAlpha });
        material.alpha = material.alpha.weaker(alpha);
    }

    /// What a channel would do as opacity. One that is nearly all on or off is a cut-out, whose
    /// few other values are only its smoothed edges.
    pub fn opacity(&mut self, id: ImageId, channel: usize) -> Alpha {
        const NEARLY: u8 = 8;
        let Some(image) = &self.decoded[id.0] else { return Alpha::Opaque };
        let bitmap = &*image.bitmap;
        if channel == 3 && !bitmap.has_alpha() {
            return Alpha::Opaque;
        }
        *self.opacities.entry((id, channel)).or_insert_with(|| {
            let place = if channel == 3 {
                bitmap.channels - 1
            } else if bitmap.channels < 3 {
                0
            } else {
                channel
            };
            let values = || bitmap.bytes.chunks_exact(bitmap.channels).map(|pixel| pixel[place]);
            // An alpha that is zero throughout is an unused fourth byte, as in many BMP and TGA files.
            if values().fold(255, u8::min) >= 255 - NEARLY || channel == 3 && values().all(|value| value == 0)
            {
                return Alpha::Opaque;
            }
            let solid = values().filter(|&value| value >= 255 - NEARLY).count();
            let partial = values().filter(|value| (NEARLY..255 - NEARLY).contains(value)).count();
            if 8 * partial <= solid { Alpha::Cutout(0.5) } else { Alpha::Blend }
        })
    }

    /// Whether it holds tangent-space normals: unit vectors, nearly all pointing out.
    pub fn is_normal_map(&self, id: ImageId) -> bool {
        const PROBES: usize = 1021;
        let Some(image) = &self.decoded[id.0] else { return false };
        if image.lacks_blue {
            return true;
        }
        let count = image.bitmap.pixel_count();
        let probes = || (0..count).step_by(count / PROBES + 1).map(|number| image.bitmap.pixel(number));
        let is_normal = |pixel: &[u8; 4]| {
            let vector = glam::Vec3::new(pixel[0].into(), pixel[1].into(), pixel[2].into()) / 127.5 - 1.0;
            vector.z > 0.0
                && (vector.length() - 1.0).abs() < 0.25
                && pixel[2] > pixel[0].min(pixel[1]).saturating_add(8)
        };
        2 * probes().filter(is_normal).count() > probes().count()
    }
}
