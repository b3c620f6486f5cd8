//! Encoding pictures.

use std::path::Path;

use image::ExtendedColorType;
use image::codecs::jpeg::JpegEncoder;
use image::codecs::webp::WebPEncoder;

use super::file::{extension, write_whole};
use super::png_data;
use crate::error::{Error, ErrorKind, Result};
use crate::memory;
use crate::picture::Picture;
use crate::render::RENDER_VERSION;

/// The keyword of the PNG text chunk that holds [`RENDER_VERSION`].
pub(crate) const VERSION_KEYWORD: &str = "frusta render version";

const JPEG_QUALITY: u8 = 92;

/// A kind of file that a [`Picture`] can become.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PictureFormat {
    /// PNG, which records the render version.
    Png,
    /// JPEG, which cannot hold transparency.
    Jpeg,
    /// Lossless WebP.
    WebP,
}

impl PictureFormat {
    /// The format that a file's extension asks for. With none, it is PNG.
    pub fn of(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        match extension(path).as_str() {
            "png" | "" => Ok(Self::Png),
            "jpg" | "jpeg" => Ok(Self::Jpeg),
            "webp" => Ok(Self::WebP),
            other => Err(Error::new(
                ErrorKind::Usage,
                format!("a picture cannot be saved as .{other}: use .png, .jpg or .webp"),
            )
            .in_file(path)),
        }
    }

    fn encode(self, picture: &Picture) -> Result<Vec<u8>> {
        let pixels = picture.rgba.as_chunks::<4>().0;
        let mut bytes = memory::Bytes::default();
        let opaque = pixels.iter().fold(u32::MAX, |all, &pixel| all & u32::from_le_bytes(pixel)) >> 24 == 255;
        let failed = |error: &dyn std::fmt::Display| {
            Error::new(ErrorKind::Io, format!("the picture cannot be encoded: {error}"))
        };
        match self {
            Self::Png => encode_png(picture, opaque, &mut bytes).map_err(|error| failed(&error))?,
            Self::Jpeg if !opaque => {
                return Err(Error::new(
                    ErrorKind::Usage,
                    "JPEG cannot hold a transparent background: use .png or .webp",
                ));
            }
            Self::Jpeg => {
                let rgb = memory::collect(pixels.iter().map(|&[red, green, blue, _]| [red, green, blue]))?;
                let mut encoder = JpegEncoder::new_with_quality(&mut bytes, JPEG_QUALITY);
                encoder
                    .encode(rgb.as_flattened(), picture.width, picture.height, ExtendedColorType::Rgb8)
                    .map_err(|error| failed(&error))?;
            }
            Self::WebP => {
                // It works on a copy of the picture, and gathers its whole output.
                memory::check_room(2 * picture.rgba.len())?;
                let encoder = WebPEncoder::new_lossless(&mut bytes);
                encoder
                    .encode(&picture.rgba, picture.width, picture.height, ExtendedColorType::Rgba8)
                    .map_err(|error| failed(&error))?;
            }
        }
        Ok(bytes.0)
    }
}

fn encode_png(
    picture: &Picture,
    opaque: bool,
    bytes: &mut memory::Bytes,
) -> std::result::Result<(), png::EncodingError> {
    let mut encoder = png::Encoder::new(bytes, picture.width, picture.height);
    encoder.set_color(if opaque { png::ColorType::Rgb } else { png::ColorType::Rgba });
    encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    encoder.add_text_chunk(VERSION_KEYWORD.to_owned(), RENDER_VERSION.to_string())?;
    let mut writer = encoder.write_header()?;
    for piece in png_data::compress(picture, if opaque { 3 } else { 4 })? {
        writer.write_chunk(png::chunk::IDAT, &piece)?;
    }
    writer.finish()
}

impl Picture {
    /// Saves as PNG, JPEG or lossless WebP, by the extension. The file is written whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        write_whole(path, &PictureFormat::of(path)?.encode(self).map_err(|error| error.in_file(path))?)
    }

    /// The bytes of a file in this format.
    pub fn encode(&self, format: PictureFormat) -> Result<Vec<u8>> {
        format.encode(self)
    }

    /// The bytes of a PNG file.
    pub fn to_png(&self) -> Result<Vec<u8>> {
        PictureFormat::Png.encode(self)
    }
}
