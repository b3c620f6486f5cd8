//! TIFF: the first image of the file. The `tiff` crate decompresses it, and its colours are worked
//! out here.

mod colors;
mod raster;
mod relabel;
mod tags;
mod ycbcr;

use tiff::tags::Tag;

use super::pixels::Pixels;
use crate::error::Result;
use raster::Raster;
use relabel::relabel;
use tags::{BLACK_IS_ZERO, CMYK, PALETTE, Tags, YCBCR};

pub(super) fn measure(file: &[u8]) -> Result<(u32, u32)> {
    Tags::open(file)?.size()
}

pub(super) fn decode(file: &[u8]) -> Result<Pixels> {
    let mut tags = Tags::open(file)?;
    match tags.number(Tag::PhotometricInterpretation, BLACK_IS_ZERO)? {
        PALETTE => {
            let as_grey = relabel(file, &[(Tag::PhotometricInterpretation, BLACK_IS_ZERO)])?;
            colors::from_palette(&Raster::read(&as_grey)?, &tags.numbers(Tag::ColorMap)?)
        }
        YCBCR => ycbcr::decode(file, &mut tags),
        CMYK => colors::from_inks(Raster::read(file)?),
        _ => colors::from_grey_or_rgb(Raster::read(file)?),
    }
}
