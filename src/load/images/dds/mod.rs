//! DirectDraw Surface: the first and largest image of the file, in blocks or uncompressed.

mod blocks;
mod header;
mod plain;

use super::pixels::{Pixels, Samples, divide_by_alpha};
use crate::error::{Error, Result};
use header::{Header, Layout, Opacity};

pub(super) fn measure(file: &[u8]) -> Result<(u32, u32)> {
    let (header, _) = Header::parse(file)?;
    Ok((header.width, header.height))
}

pub(super) fn decode(file: &[u8]) -> Result<Pixels> {
    let (header, data) = Header::parse(file)?;
    let width = header.width as usize;
    let height = header.height as usize;
    let length = match header.layout {
        Layout::Blocks(compression) => width.div_ceil(4) * height.div_ceil(4) * compression.block_size(),
        Layout::Plain(plain) => width * height * plain.pixel_size(),
    };
    let data = data.get(..length).ok_or_else(|| Error::invalid("the image is cut short"))?;
    let mut rgba = match header.layout {
        Layout::Blocks(compression) => blocks::decode(compression, data, width, height)?,
        Layout::Plain(plain) => plain::decode(plain, data)?,
    };
    match header.opacity {
        Opacity::Straight => {}
        Opacity::Premultiplied => rgba.iter_mut().for_each(divide_by_alpha),
        Opacity::Opaque => rgba.iter_mut().for_each(|pixel| pixel[3] = u8::MAX),
    }
    let pixels = Pixels::new(header.width, header.height, 4, Samples::Bytes(rgba.into_flattened()));
    Ok(Pixels { lacks_blue: header.layout.lacks_blue(), ..pixels })
}
