//! TIFF in luma and chroma, by section 21 of the TIFF 6.0 specification.

use tiff::tags::Tag;

use super::raster::Raster;
use super::relabel::relabel;
use super::tags::{BLACK_IS_ZERO, PLANAR, Tags, unsupported};
use crate::error::Result;
use crate::load::images::pixels::{Pixels, Samples};
use crate::memory;

const COEFFICIENTS: u16 = 529;
const REFERENCE_BLACK_WHITE: u16 = 532;
/// The value of `Compression` for JPEG, whose decoder undoes the subsampling itself.
const JPEG: u32 = 7;

pub(super) fn decode(file: &[u8], tags: &mut Tags) -> Result<Pixels> {
    let (width, height) = tags.size()?;
    let [across, down] = match tags.numbers(Tag::ChromaSubsampling)?[..] {
        _ if tags.number(Tag::Compression, 1)? == JPEG => [1, 1],
        [] => [2, 2],
        [across @ (1 | 2 | 4), down @ (1 | 2 | 4)] => [across, down],
        ref other => return Err(unsupported(&format!("chroma subsampled by {other:?}"))),
    };
    if tags.number(Tag::BitsPerSample, 1)? != 8 || tags.number(Tag::SamplesPerPixel, 1)? < 3 {
        return Err(unsupported("YCbCr other than three channels of 8 bits"));
    }
    let mut units =
        if [across, down] == [1, 1] { Raster::read(file)? } else { read_units(file, tags, across, down)? };

    let conversion = Conversion::of(tags)?;
    let [across, down] = [across, down].map(|side| side as usize);
    let unit_size = units.channels;
    let unit_row = units.width as usize * unit_size;
    let samples = units.samples.bytes_mut();
    let mut rgb: Vec<[u8; 3]> = memory::zeros(width as usize * height as usize)?;
    for (y, row) in rgb.chunks_exact_mut(width as usize).enumerate() {
        let units = samples[y / down * unit_row..].chunks_exact(unit_size);
        for (pixels, unit) in row.chunks_mut(across).zip(units) {
            let (lumas, chroma) = unit.split_at(across * down);
            for (pixel, &luma) in pixels.iter_mut().zip(&lumas[y % down * across..]) {
                *pixel = conversion.rgb([luma, chroma[0], chroma[1]]);
            }
        }
    }
    Ok(Pixels::new(width, height, 3, Samples::Bytes(rgb.into_flattened())))
}

/// Subsampled data is stored in units: the lumas of a block of pixels, and then their one Cb and Cr.
/// Each unit is read as a pixel with that many channels.
fn read_units(file: &[u8], tags: &mut Tags, across: u32, down: u32) -> Result<Raster> {
    if tags.number(Tag::PlanarConfiguration, 1)? == PLANAR {
        return Err(unsupported("subsampled chroma in planes of its own"));
    }
    let mut changes = vec![
        (Tag::PhotometricInterpretation, BLACK_IS_ZERO),
        (Tag::SamplesPerPixel, across * down + 2),
        (Tag::BitsPerSample, 8),
    ];
    for (tag, divisor) in [
        (Tag::ImageWidth, across),
        (Tag::ImageLength, down),
        (Tag::RowsPerStrip, down),
        (Tag::TileWidth, across),
        (Tag::TileLength, down),
    ] {
        changes.push((tag, tags.number(tag, 0)?.div_ceil(divisor)));
    }
    Raster::read(&relabel(file, &changes)?)
}

struct Conversion {
    /// The shares of red, green and blue in luma.
    shares: [f32; 3],
    /// For luma, Cb and Cr: the code for zero, and what one step from it is worth.
    zeros: [f32; 3],
    steps: [f32; 3],
}

impl Conversion {
    fn of(tags: &mut Tags) -> Result<Self> {
        let shares = tags.fractions(Tag::from_u16_exhaustive(COEFFICIENTS), [0.299, 0.587, 0.114])?;
        let usual = [0.0, 255.0, 128.0, 255.0, 128.0, 255.0];
        let codes = tags.fractions(Tag::from_u16_exhaustive(REFERENCE_BLACK_WHITE), usual)?;
        let ranges = [255.0, 127.0, 127.0];
        Ok(Self {
            shares,
            zeros: [0, 1, 2].map(|k| codes[2 * k]),
            steps: [0, 1, 2].map(|k| ranges[k] / (codes[2 * k + 1] - codes[2 * k])),
        })
    }

    #[inline]
    fn rgb(&self, codes: [u8; 3]) -> [u8; 3] {
        let [luma, cb, cr] = [0, 1, 2].map(|k| (f32::from(codes[k]) - self.zeros[k]) * self.steps[k]);
        let [red_share, green_share, blue_share] = self.shares;
        let red = luma + cr * (2.0 - 2.0 * red_share);
        let blue = luma + cb * (2.0 - 2.0 * blue_share);
        let green = (luma - red_share * red - blue_share * blue) / green_share;
        [red, green, blue].map(|channel| (channel + 0.5) as u8)
    }
}
