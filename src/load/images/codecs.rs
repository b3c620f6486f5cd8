//! The formats that the `image` crate decodes.
//!
//! Each decoder is named here, for one type of reader. `ImageReader` would box them, and so compile
//! every method of each, those for metadata too.

use std::io::Cursor;

use image::codecs::{bmp, gif, jpeg, png, tga, webp};
use image::{ColorType, ImageDecoder, ImageError, ImageResult, Limits};

use super::pixels::{Pixels, Samples, undecodable};
use crate::error::{Error, ErrorKind, Result};
use crate::memory;

#[derive(Clone, Copy)]
pub(super) enum Codec {
    Png,
    Jpeg,
    Tga,
    Bmp,
    Gif,
    WebP,
}

impl Codec {
    /// About the most bytes for each pixel that its decoder allocates, and aborts without.
    fn scratch(self) -> usize {
        match self {
            Self::Png | Self::Tga | Self::Bmp => 0,
            Self::Gif => 5,
            // Coefficients of a progressive JPEG, and WebP's planes or canvas.
            Self::Jpeg | Self::WebP => 8,
        }
    }
}

type ReadPixels<'a> = Box<dyn FnOnce(&mut [u8]) -> ImageResult<()> + 'a>;

/// A decoder that has read the header.
pub(super) struct Decoder<'a> {
    pub size: (u32, u32),
    codec: Codec,
    color: ColorType,
    read: ReadPixels<'a>,
}

impl<'a> Decoder<'a> {
    /// `pixel_count` decides how much memory the decoder may take for itself.
    pub fn open(codec: Codec, bytes: &'a [u8], pixel_count: u64) -> Result<Self> {
        let mut limits = Limits::no_limits();
        limits.max_alloc = Some(32 * pixel_count + (256 << 20));
        if let Codec::Jpeg = codec {
            // It works on a copy of the file.
            memory::check_room(bytes.len())?;
        }
        let reader = Cursor::new(bytes);
        let decoder = match codec {
            Codec::Png => Self::of(codec, png::PngDecoder::with_limits(reader, limits.clone()), limits),
            Codec::Jpeg => Self::of(codec, jpeg::JpegDecoder::new(reader), limits),
            Codec::Tga => Self::of(codec, tga::TgaDecoder::new(reader), limits),
            Codec::Bmp => Self::of(codec, bmp::BmpDecoder::new(reader), limits),
            Codec::Gif => Self::of(codec, gif::GifDecoder::new(reader), limits),
            Codec::WebP => Self::of(codec, webp::WebPDecoder::new(reader), limits),
        };
        decoder.map_err(damaged)
    }

    fn of(codec: Codec, decoder: ImageResult<impl ImageDecoder + 'a>, limits: Limits) -> ImageResult<Self> {
        let mut decoder = decoder?;
        decoder.set_limits(limits)?;
        Ok(Self {
            size: decoder.dimensions(),
            codec,
            color: decoder.color_type(),
            read: Box::new(|bytes| decoder.read_image(bytes)),
        })
    }

    pub fn decode(self) -> Result<Pixels> {
        let (width, height) = self.size;
        let channels = usize::from(self.color.channel_count());
        let sample_size = usize::from(self.color.bytes_per_pixel()) / channels;
        let pixel_count = width as usize * height as usize;
        let mut samples = Samples::zeros(pixel_count * channels, sample_size)?;
        memory::check_room(pixel_count * self.codec.scratch())?;
        (self.read)(samples.bytes_mut()).map_err(damaged)?;
        Ok(Pixels::new(width, height, channels, samples))
    }
}

fn damaged(error: ImageError) -> Error {
    let kind = if matches!(error, ImageError::Limits(_)) { ErrorKind::Limit } else { ErrorKind::Invalid };
    undecodable(kind, &error)
}
