//! The fields that describe a TIFF's image.

use std::io::Cursor;

use tiff::TiffError;
use tiff::decoder::ifd::Value;
use tiff::decoder::{Decoder, Limits};
use tiff::tags::Tag;

use crate::error::{Error, ErrorKind, Result};
use crate::load::images::pixels::undecodable;

// Values of `PhotometricInterpretation`.
pub(super) const BLACK_IS_ZERO: u32 = 1;
pub(super) const PALETTE: u32 = 3;
pub(super) const CMYK: u32 = 5;
pub(super) const YCBCR: u32 = 6;

/// The value of `PlanarConfiguration` for one channel after another.
pub(super) const PLANAR: u32 = 2;

pub(super) struct Tags<'a> {
    pub decoder: Decoder<Cursor<&'a [u8]>>,
}

impl<'a> Tags<'a> {
    pub fn open(file: &'a [u8]) -> Result<Self> {
        // A strip may be as long as the file.
        let mut limits = Limits::default();
        limits.intermediate_buffer_size = limits.intermediate_buffer_size.max(file.len());
        Ok(Self { decoder: Decoder::new(Cursor::new(file)).map_err(damaged)?.with_limits(limits) })
    }

    pub fn size(&mut self) -> Result<(u32, u32)> {
        self.decoder.dimensions().map_err(damaged)
    }

    /// Empty if the tag is absent.
    pub fn numbers(&mut self, tag: Tag) -> Result<Vec<u32>> {
        Ok(self.decoder.find_tag_unsigned_vec(tag).map_err(damaged)?.unwrap_or_default())
    }

    /// The first, if there are several.
    pub fn number(&mut self, tag: Tag, default: u32) -> Result<u32> {
        Ok(self.numbers(tag)?.first().copied().unwrap_or(default))
    }

    pub fn fractions<const N: usize>(&mut self, tag: Tag, default: [f32; N]) -> Result<[f32; N]> {
        let Some(Value::List(values)) = self.decoder.find_tag(tag).map_err(damaged)? else {
            return Ok(default);
        };
        let fraction = |value: Value| match value {
            Value::Rational(above, below @ 1..) => Some(above as f32 / below as f32),
            other => other.into_u32().ok().map(|whole| whole as f32),
        };
        let fractions: Vec<f32> = values.into_iter().map_while(fraction).collect();
        Ok(fractions.try_into().unwrap_or(default))
    }
}

pub(super) fn damaged(error: TiffError) -> Error {
    undecodable(ErrorKind::Invalid, &error)
}

pub(super) fn unsupported(what: &str) -> Error {
    undecodable(ErrorKind::Unsupported, &format!("TIFF with {what} is not read"))
}
