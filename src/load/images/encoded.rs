//! An image file: known by its content, and measured before it is decoded.

use std::path::{Path, PathBuf};

use image::ImageFormat;

use super::codecs::{Codec, Decoder};
use super::pixels::Pixels;
use crate::error::{Error, ErrorKind, Result};
use crate::load::files::read::read_file;
use crate::load::files::sniff;
use crate::load::limits;
use crate::picture::Picture;
use crate::scene::Texture;

pub(crate) enum Source {
    File(PathBuf),
    /// Bytes from inside a model, and what to call them.
    Embedded(Vec<u8>, PathBuf),
}

/// Opens a picture under the limits of textures. Also returns the file's bytes.
pub(crate) fn open_image(path: &Path) -> Result<(Pixels, Vec<u8>)> {
    let encoded = Encoded::open(Source::File(path.to_owned()))?;
    Ok((encoded.decode()?, encoded.bytes))
}

/// A picture's width and height, whatever they are, without decoding it.
#[cfg(feature = "cli")]
pub(crate) fn image_size(path: &Path) -> Result<(u32, u32)> {
    let bytes = read_file(path)?;
    measure(&bytes).map_err(|error| error.in_file(path))
}

pub(super) struct Encoded {
    bytes: Vec<u8>,
    name: PathBuf,
    pub texel_count: u64,
}

impl Encoded {
    pub fn open(source: Source) -> Result<Self> {
        let (bytes, name) = match source {
            Source::File(path) => (read_file(&path)?, path),
            Source::Embedded(bytes, name) => (bytes, name),
        };
        let (width, height) = measure(&bytes).map_err(|error| error.in_file(&name))?;
        check_sides((width, height)).map_err(|error| error.in_file(&name))?;
        Ok(Self { bytes, name, texel_count: u64::from(width) * u64::from(height) })
    }

    fn decode(&self) -> Result<Pixels> {
        let decode = || Decoder::open(codec_of(&self.bytes)?, &self.bytes, self.texel_count)?.decode();
        decode().map_err(|error| error.in_file(&self.name))
    }

    pub fn into_picture(self) -> Result<Picture> {
        self.decode()?.into_picture().map_err(|error| error.in_file(&self.name))
    }
}

fn measure(bytes: &[u8]) -> Result<(u32, u32)> {
    Ok(Decoder::open(codec_of(bytes)?, bytes, 0)?.size)
}

fn codec_of(bytes: &[u8]) -> Result<Codec> {
    if let Some(cause) = sniff::impostor(bytes) {
        return Err(Error::invalid(cause));
    }
    Ok(match image::guess_format(bytes) {
        Ok(ImageFormat::Png) => Codec::Png,
        Ok(ImageFormat::Jpeg) => Codec::Jpeg,
        Ok(ImageFormat::Bmp) => Codec::Bmp,
        Ok(ImageFormat::Gif) => Codec::Gif,
        Ok(ImageFormat::Tiff) => Codec::Tiff,
        Ok(ImageFormat::WebP) => Codec::WebP,
        // TGA alone has no signature.
        _ if matches!(bytes, [_, 0 | 1, 1..=3 | 9..=11, ..]) => Codec::Tga,
        _ => {
            let cause = "this is not a PNG, JPEG, TGA, BMP, GIF, TIFF or WebP image";
            return Err(Error::new(ErrorKind::Unsupported, cause));
        }
    })
}

pub(super) fn check_sides((width, height): (u32, u32)) -> Result<()> {
    if width.min(height) == 0 {
        return Err(Error::invalid("the image has no pixels"));
    }
    limits::check(width.max(height).into(), Texture::MAX_SIDE.into(), "pixels on a side of an image")
}
