//! An image file: known by its content, and measured before it is decoded.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use image::ImageFormat;

use super::codecs::{Codec, Decoder};
#[cfg(feature = "ktx2")]
use super::ktx2;
use super::pixels::Pixels;
use super::{dds, jpeg, tiff};
use crate::error::{Error, ErrorKind, Result};
use crate::load::files::named::NamedFile;
use crate::load::files::read::read_file;
use crate::load::files::sniff;
use crate::load::limits;
use crate::scene::{Bitmap, Texture};

pub(crate) enum Source {
    File(NamedFile),
    /// Bytes from inside a model, and what to call them.
    Embedded(Vec<u8>, PathBuf),
}

/// Opens a picture under the limits of textures. Also returns the file's bytes.
pub(crate) fn open_image(path: &Path) -> Result<(Pixels, Vec<u8>)> {
    let encoded = Encoded::open(Source::File(NamedFile::on_disk(path)))?;
    encoded.check_whole()?;
    Ok((encoded.decode()?, encoded.bytes))
}

/// A picture's width and height, whatever they are, without decoding it.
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
            Source::File(file) => (file.read()?, file.path),
            Source::Embedded(bytes, name) => (bytes, name),
        };
        let (width, height) = measure(&bytes).map_err(|error| error.in_file(&name))?;
        check_sides((width, height)).map_err(|error| error.in_file(&name))?;
        Ok(Self { bytes, name, texel_count: u64::from(width) * u64::from(height) })
    }

    /// Refuses what its decoder would fill out with grey.
    pub fn check_whole(&self) -> Result<()> {
        match jpeg::is_cut_short(&self.bytes) {
            true => Err(Error::invalid("the JPEG is cut short").in_file(&self.name)),
            false => Ok(()),
        }
    }

    /// The most that decoding takes: deep samples, the decoder's own buffers, and the picture.
    pub fn most_memory(&self) -> usize {
        self.bytes.len().saturating_add((self.texel_count as usize).saturating_mul(24))
    }

    fn decode(&self) -> Result<Pixels> {
        let decoded = format_of(&self.bytes).and_then(|format| match format {
            Format::Codec(codec) => Decoder::open(codec, &self.bytes, self.texel_count)?.decode(),
            Format::Tiff => tiff::decode(&self.bytes),
            Format::Dds => dds::decode(&self.bytes),
            #[cfg(feature = "ktx2")]
            Format::Ktx2 => ktx2::decode(&self.bytes),
        });
        decoded.map_err(|error| error.in_file(&self.name))
    }

    pub fn into_image(self) -> Result<Image> {
        let pixels = self.decode()?;
        let lacks_blue = pixels.lacks_blue;
        let bitmap = Arc::new(pixels.into_bitmap().map_err(|error| error.in_file(&self.name))?);
        Ok(Image { bitmap, lacks_blue })
    }
}

/// Decoded to 8 bits a channel.
pub(super) struct Image {
    pub bitmap: Arc<Bitmap>,
    pub lacks_blue: bool,
}

enum Format {
    Codec(Codec),
    Tiff,
    Dds,
    #[cfg(feature = "ktx2")]
    Ktx2,
}

fn measure(bytes: &[u8]) -> Result<(u32, u32)> {
    match format_of(bytes)? {
        Format::Codec(codec) => Ok(Decoder::open(codec, bytes, 0)?.size),
        Format::Tiff => tiff::measure(bytes),
        Format::Dds => dds::measure(bytes),
        #[cfg(feature = "ktx2")]
        Format::Ktx2 => ktx2::measure(bytes),
    }
}

fn format_of(bytes: &[u8]) -> Result<Format> {
    if let Some(cause) = sniff::impostor(bytes) {
        return Err(Error::invalid(cause));
    }
    if bytes.starts_with(b"\xabKTX 20\xbb\r\n\x1a\n") {
        #[cfg(feature = "ktx2")]
        return Ok(Format::Ktx2);
        #[cfg(not(feature = "ktx2"))]
        return Err(crate::load::files::foreign::lacks_feature("KTX2", "ktx2"));
    }
    Ok(match image::guess_format(bytes) {
        Ok(ImageFormat::Png) => Format::Codec(Codec::Png),
        Ok(ImageFormat::Jpeg) => Format::Codec(Codec::Jpeg),
        Ok(ImageFormat::Bmp) => Format::Codec(Codec::Bmp),
        Ok(ImageFormat::Gif) => Format::Codec(Codec::Gif),
        Ok(ImageFormat::WebP) => Format::Codec(Codec::WebP),
        Ok(ImageFormat::Tiff) => Format::Tiff,
        Ok(ImageFormat::Dds) => Format::Dds,
        // TGA alone has no signature.
        _ if matches!(bytes, [_, 0 | 1, 1..=3 | 9..=11, ..]) => Format::Codec(Codec::Tga),
        _ => {
            let cause = "this is not a PNG, JPEG, TGA, BMP, GIF, TIFF, WebP, DDS or KTX2 image";
            return Err(Error::new(ErrorKind::Unsupported, cause));
        }
    })
}

pub(crate) fn check_sides((width, height): (u32, u32)) -> Result<()> {
    if width.min(height) == 0 {
        return Err(Error::invalid("the image has no pixels"));
    }
    limits::check(width.max(height).into(), Texture::MAX_SIDE.into(), "pixels on a side of an image")
}
