//! An image file: known by its content, and measured before it is decoded.

use std::io::Cursor;
use std::path::{Path, PathBuf};

use image::{DynamicImage, ImageFormat, ImageReader};

use crate::error::{Error, ErrorKind, Result};
use crate::load::files::read::read_file;
use crate::load::files::sniff;
use crate::load::limits;
use crate::scene::Texture;

pub(crate) enum Source {
    File(PathBuf),
    /// Bytes from inside a model, and what to call them.
    Embedded(Vec<u8>, PathBuf),
}

/// Opens a picture under the limits of textures. Also returns the file's bytes.
pub(crate) fn open_image(path: &Path) -> Result<(DynamicImage, Vec<u8>)> {
    let encoded = Encoded::open(Source::File(path.to_owned()))?;
    Ok((encoded.decode()?, encoded.bytes))
}

pub(super) struct Encoded {
    bytes: Vec<u8>,
    name: PathBuf,
    format: ImageFormat,
    pub texel_count: u64,
}

impl Encoded {
    pub fn open(source: Source) -> Result<Self> {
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

    pub fn decode(&self) -> Result<DynamicImage> {
        let image = self.reader().decode().map_err(|error| self.damaged(&error))?;
        check_sides((image.width(), image.height())).map_err(|error| error.in_file(&self.name))?;
        Ok(image)
    }
}

pub(super) fn check_sides((width, height): (u32, u32)) -> Result<()> {
    if width.min(height) == 0 {
        return Err(Error::invalid("the image has no pixels"));
    }
    limits::check(width.max(height).into(), Texture::MAX_SIDE.into(), "pixels on a side of an image")
}
