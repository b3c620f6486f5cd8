//! The formats that the `image` crate decodes.
//!
//! Each decoder is named here, for one type of reader. `ImageReader` would box them, and so compile
//! every method of each, those for metadata too.

use std::io::Cursor;

use image::codecs::{bmp, gif, jpeg, png, tga, tiff, webp};
use image::{ColorType, ImageDecoder, ImageError, ImageResult, Limits};

use super::pixels::{Pixels, Samples};
use crate::error::{Error, ErrorKind, Result};

#[derive(Clone, Copy)]
pub(super) enum Codec {
    Png,
    Jpeg,
    Tga,
    Bmp,
    Gif,
    Tiff,
    WebP,
}

type ReadPixels<'a> = Box<dyn FnOnce(&mut [u8]) -> ImageResult<()> + 'a>;

/// A decoder that has read the header.
pub(super) struct Decoder<'a> {
    pub size: (u32, u32),
    color: ColorType,
    read: ReadPixels<'a>,
}

impl<'a> Decoder<'a> {
    /// `pixel_count` decides how much memory the decoder may take for itself.
    pub fn open(codec: Codec, bytes: &'a [u8], pixel_count: u64) -> Result<Self> {
        let mut limits = Limits::no_limits();
        limits.max_alloc = Some(32 * pixel_count + (256 << 20));
        let reader = Cursor::new(bytes);
        let decoder = match codec {
            Codec::Png => Self::of(png::PngDecoder::with_limits(reader, limits.clone()), limits),
            Codec::Jpeg => Self::of(jpeg::JpegDecoder::new(reader), limits),
            Codec::Tga => Self::of(tga::TgaDecoder::new(reader), limits),
            Codec::Bmp => Self::of(bmp::BmpDecoder::new(reader), limits),
            Codec::Gif => Self::of(gif::GifDecoder::new(reader), limits),
            Codec::Tiff => Self::of(tiff::TiffDecoder::new(reader), limits),
            Codec::WebP => Self::of(webp::WebPDecoder::new(reader), limits),
        };
        decoder.map_err(damaged)
    }

    fn of(decoder: ImageResult<impl ImageDecoder + 'a>, limits: Limits) -> ImageResult<Self> {
        let mut decoder = decoder?;
        decoder.set_limits(limits)?;
        Ok(Self {
            size: decoder.dimensions(),
            color: decoder.color_type(),
            read: Box::new(|bytes| decoder.read_image(bytes)),
        })
    }

    pub fn decode(self) -> Result<Pixels> {
        let (width, height) = self.size;
        let channels = usize::from(self.color.channel_count());
        let sample_size = usize::from(self.color.bytes_per_pixel()) / channels;
        let mut samples = Samples::zeros(width as usize * height as usize * channels, sample_size)?;
        (self.read)(samples.bytes_mut()).map_err(damaged)?;
        Ok(Pixels { width, height, channels, samples })
    }
}

fn damaged(error: ImageError) -> Error {
    let kind = if matches!(error, ImageError::Limits(_)) { ErrorKind::Limit } else { ErrorKind::Invalid };
    Error::new(kind, format!("the image cannot be decoded: {}", error.to_string().trim()))
}
