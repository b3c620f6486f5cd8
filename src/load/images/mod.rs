//! A scene's images: each known by its content, measured before it is decoded, and decoded once.

use std::collections::HashMap;
use std::io::Cursor;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use image::{DynamicImage, ImageFormat, ImageReader, RgbaImage};
use rayon::prelude::*;

use crate::error::{Error, ErrorKind, Result};
use crate::load::files::read::read_file;
use crate::load::files::sniff;
use crate::load::limits;
use crate::scene::{Alpha, Map, Material, Texture, TextureKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ImageId(usize);

pub(crate) enum Source {
    File(PathBuf),
    /// Bytes from inside a model, and what to call them.
    Embedded(Vec<u8>, PathBuf),
}

#[derive(Default)]
pub(crate) struct Images {
    /// `None` for one that could not be decoded.
    decoded: Vec<Option<RgbaImage>>,
    waiting: Vec<Source>,
    by_path: HashMap<PathBuf, ImageId>,
    textures: HashMap<(ImageId, TextureKind), Arc<Texture>>,
    opacities: HashMap<(ImageId, usize), Alpha>,
    texel_count: u64,
}

impl Images {
    pub fn request(&mut self, source: Source) -> ImageId {
        let new = ImageId(self.decoded.len() + self.waiting.len());
        let id = match &source {
            Source::File(path) => {
                *self.by_path.entry(path.canonicalize().unwrap_or(path.clone())).or_insert(new)
            }
            Source::Embedded(..) => new,
        };
        if id == new {
            self.waiting.push(source);
        }
        id
    }

    /// Adds an image that needs no decoding.
    pub fn insert(&mut self, image: RgbaImage) -> Result<ImageId> {
        check_sides(image.dimensions())?;
        self.decoded.push(Some(image));
        Ok(ImageId(self.decoded.len() - 1))
    }

    /// Decodes what is waiting, in parallel. Damaged images are returned; those past a limit are an error.
    pub fn decode(&mut self) -> Result<Vec<Error>> {
        let opened: Vec<Result<Encoded>> =
            std::mem::take(&mut self.waiting).into_par_iter().map(Encoded::open).collect();
        for image in &opened {
            match image {
                Ok(image) => self.texel_count += image.texel_count,
                Err(error) if error.kind() == ErrorKind::Limit => return Err(error.clone()),
                Err(_) => {}
            }
        }
        limits::check(self.texel_count, limits::TEXELS, "pixels of textures")?;
        let decoded: Vec<Result<RgbaImage>> = opened
            .into_par_iter()
            .with_max_len(1)
            .map(|image| image?.decode().map(DynamicImage::into_rgba8))
            .collect();
        let damaged = decoded.iter().filter_map(|image| image.as_ref().err().cloned()).collect();
        self.decoded.extend(decoded.into_iter().map(Result::ok));
        Ok(damaged)
    }

    pub fn decoded_count(&self) -> usize {
        self.decoded.iter().flatten().count()
    }

    /// `None` if the image is damaged.
    pub fn map(&mut self, id: ImageId, kind: TextureKind) -> Option<Map> {
        let image = self.decoded[id.0].as_ref()?;
        Some(Map::new(
            self.textures.entry((id, kind)).or_insert_with(|| Arc::new(Texture::new(image, kind))).clone(),
        ))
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
        *self.opacities.entry((id, channel)).or_insert_with(|| {
            let values = || image.as_raw().as_chunks::<4>().0.iter().map(|pixel| pixel[channel]);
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
        let pixels = self.decoded[id.0].as_ref().map_or(&[][..], |image| image.as_raw().as_chunks::<4>().0);
        let probes = || pixels.iter().step_by(pixels.len() / PROBES + 1);
        let is_normal = |pixel: &&[u8; 4]| {
            let vector = glam::Vec3::new(pixel[0].into(), pixel[1].into(), pixel[2].into()) / 127.5 - 1.0;
            vector.z > 0.0
                && (vector.length() - 1.0).abs() < 0.25
                && pixel[2] > pixel[0].min(pixel[1]).saturating_add(8)
        };
        2 * probes().filter(is_normal).count() > probes().count()
    }
}

/// Opens a picture under the limits of textures. Also returns the file's bytes.
pub(crate) fn open_image(path: &Path) -> Result<(DynamicImage, Vec<u8>)> {
    let encoded = Encoded::open(Source::File(path.to_owned()))?;
    Ok((encoded.decode()?, encoded.bytes))
}

struct Encoded {
    bytes: Vec<u8>,
    name: PathBuf,
    format: ImageFormat,
    texel_count: u64,
}

impl Encoded {
    fn open(source: Source) -> Result<Self> {
        let (bytes, name) = match source {
            Source::File(path) => (read_file(&path)?, path),
            Source::Embedded(bytes, name) => (bytes, name),
        };
        if let Some(cause) = sniff::impostor(&bytes) {
            return Err(Error::invalid(cause).in_file(&name));
        }
        // TGA alone has no signature.
        let looks_like_tga = matches!(bytes[..], [_, 0 | 1, 1..=3 | 9..=11, ..]);
        let format = match image::guess_format(&bytes) {
            Ok(format) if format.reading_enabled() => format,
            _ if looks_like_tga => ImageFormat::Tga,
            _ => {
                let cause = "this is not a PNG, JPEG, TGA, BMP, GIF, TIFF or WebP image";
                return Err(Error::new(ErrorKind::Unsupported, cause).in_file(&name));
            }
        };
        let mut encoded = Self { bytes, name, format, texel_count: 0 };
        let (width, height) = encoded.reader().into_dimensions().map_err(|error| encoded.damaged(&error))?;
        check_sides((width, height)).map_err(|error| error.in_file(&encoded.name))?;
        encoded.texel_count = u64::from(width) * u64::from(height);
        Ok(encoded)
    }

    fn reader(&self) -> ImageReader<Cursor<&[u8]>> {
        // Room for the deepest pixels, and for the decoder's own buffers.
        let mut limits = image::Limits::no_limits();
        limits.max_alloc = Some(32 * self.texel_count + (256 << 20));
        let mut reader = ImageReader::with_format(Cursor::new(&self.bytes[..]), self.format);
        reader.limits(limits);
        reader
    }

    fn damaged(&self, error: &image::ImageError) -> Error {
        let kind =
            if matches!(error, image::ImageError::Limits(_)) { ErrorKind::Limit } else { ErrorKind::Invalid };
        Error::new(kind, format!("the image cannot be decoded: {}", error.to_string().trim()))
            .in_file(&self.name)
    }

    fn decode(&self) -> Result<DynamicImage> {
        let image = self.reader().decode().map_err(|error| self.damaged(&error))?;
        check_sides((image.width(), image.height())).map_err(|error| error.in_file(&self.name))?;
        Ok(image)
    }
}

fn check_sides((width, height): (u32, u32)) -> Result<()> {
    if width.min(height) == 0 {
        return Err(Error::invalid("the image has no pixels"));
    }
    limits::check(width.max(height).into(), Texture::MAX_SIDE.into(), "pixels on a side of an image")
}
