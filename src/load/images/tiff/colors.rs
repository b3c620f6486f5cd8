//! What a TIFF's samples mean as grey, RGB, inks or places in a palette.

use super::raster::Raster;
use super::tags::unsupported;
use crate::error::{Error, Result};
use crate::load::images::pixels::{Pixels, Samples, byte_from_word};
use crate::memory;

/// Spreads a sample of up to 8 bits from 0 to 255.
fn widen(sample: u8, bits: u32) -> u8 {
    sample * (u8::MAX / (u8::MAX >> (8 - bits)))
}

pub(super) fn from_grey_or_rgb(mut raster: Raster) -> Result<Pixels> {
    if raster.channels > 4 || raster.channels == 2 && !raster.has_alpha {
        return Err(unsupported(&format!("{} channels that are no colours", raster.channels)));
    }
    if raster.bits < 8 {
        raster.samples.bytes_mut().iter_mut().for_each(|sample| *sample = widen(*sample, raster.bits));
    }
    Ok(Pixels::new(raster.width, raster.height, raster.channels, raster.samples))
}

/// `map` has all the reds, then the greens, and then the blues.
pub(super) fn from_palette(raster: &Raster, map: &[u32]) -> Result<Pixels> {
    let count = 1 << raster.bits.min(16);
    if map.len() != 3 * count {
        return Err(Error::invalid(format!("the image's palette does not have {count} colours")));
    }
    // The entries should have 16 bits. Writers widen a byte by 257, by 256 or not at all.
    let shift = if map.iter().all(|&entry| entry <= 255) { 0 } else { 8 };
    let color = |index: usize, alpha: u8| {
        let [red, green, blue] = [0, 1, 2].map(|channel| (map[channel * count + index] >> shift) as u8);
        [red, green, blue, alpha]
    };
    let has_alpha = raster.has_alpha && raster.channels > 1;
    let rgba = match &raster.samples {
        Samples::Bytes(bytes) => memory::collect(bytes.chunks_exact(raster.channels).map(|pixel| {
            color(pixel[0].into(), if has_alpha { widen(pixel[1], raster.bits) } else { u8::MAX })
        }))?,
        Samples::Words(words) => memory::collect(words.chunks_exact(raster.channels).map(|pixel| {
            color(pixel[0].into(), if has_alpha { byte_from_word(pixel[1]) } else { u8::MAX })
        }))?,
        Samples::Floats(_) => return Err(unsupported("floats as places in a palette")),
    };
    Ok(Pixels::new(raster.width, raster.height, 4, Samples::Bytes(rgba.into_flattened())))
}

/// Cyan, magenta, yellow, black and perhaps alpha. With no colour profile, inks simply filter white.
pub(super) fn from_inks(raster: Raster) -> Result<Pixels> {
    let samples = match &raster.samples {
        Samples::Bytes(bytes) => {
            Samples::Bytes(filter_white(bytes, raster.channels, u8::MAX, |value| value as u8)?)
        }
        Samples::Words(words) => {
            Samples::Words(filter_white(words, raster.channels, u16::MAX, |value| value as u16)?)
        }
        Samples::Floats(_) => return Err(unsupported("inks in floats")),
    };
    Ok(Pixels::new(raster.width, raster.height, 4, samples))
}

fn filter_white<T: Copy + Into<f32>>(
    inks: &[T],
    channels: usize,
    full: T,
    narrow: impl Fn(f32) -> T,
) -> Result<Vec<T>> {
    let rgba = memory::collect(inks.chunks_exact(channels).map(|pixel| {
        let unblackened = 1.0 - pixel[3].into() / full.into();
        let [red, green, blue] = [0, 1, 2].map(|ink| narrow((full.into() - pixel[ink].into()) * unblackened));
        [red, green, blue, pixel.get(4).copied().unwrap_or(full)]
    }))?;
    Ok(rgba.into_flattened())
}
