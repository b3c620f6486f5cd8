//! Decoded pixels as their file holds them, and their conversion to RGBA.
//!
//! The `image` crate's own conversions are not generic, so they are compiled with that crate, which
//! is built without optimization. These give the same bytes.

use bytemuck::Pod;

use crate::error::{Error, ErrorKind, Result};
use crate::memory;
use crate::picture::Picture;
use crate::scene::Bitmap;

/// Top row first.
pub(crate) struct Pixels {
    pub(super) width: u32,
    pub(super) height: u32,
    /// 1 is grey, 2 is grey and alpha, 3 is RGB and 4 is RGBA.
    pub(super) channels: usize,
    pub(super) samples: Samples,
    /// The file has only red and green, as is usual for the x and y of normals.
    pub(super) lacks_blue: bool,
}

pub(super) enum Samples {
    Bytes(Vec<u8>),
    Words(Vec<u16>),
    /// White is 1.
    Floats(Vec<f32>),
}

impl Samples {
    /// `count` zeros of `size` bytes each.
    pub fn zeros(count: usize, size: usize) -> Result<Self> {
        Ok(match size {
            1 => Self::Bytes(memory::zeros(count)?),
            2 => Self::Words(memory::zeros(count)?),
            _ => Self::Floats(memory::zeros(count)?),
        })
    }

    pub fn bytes_mut(&mut self) -> &mut [u8] {
        match self {
            Self::Bytes(bytes) => bytes,
            Self::Words(words) => bytemuck::cast_slice_mut(words),
            Self::Floats(floats) => bytemuck::cast_slice_mut(floats),
        }
    }
}

pub(super) fn undecodable(kind: ErrorKind, why: &dyn std::fmt::Display) -> Error {
    Error::new(kind, format!("the image cannot be decoded: {}", why.to_string().trim()))
}

impl Pixels {
    pub(super) fn new(width: u32, height: u32, channels: usize, samples: Samples) -> Self {
        Self { width, height, channels, samples, lacks_blue: false }
    }

    /// RGBA in 16 bits a channel, if the file has more than 8.
    pub fn deep(&self) -> Result<Option<Vec<u16>>> {
        let word_from_float = |float: f32| scale(float, u16::MAX.into()) as u16;
        match &self.samples {
            Samples::Bytes(_) => Ok(None),
            Samples::Words(words) => to_rgba(words, self.channels, u16::MAX, |word| word).map(Some),
            Samples::Floats(floats) => to_rgba(floats, self.channels, u16::MAX, word_from_float).map(Some),
        }
    }

    pub fn into_bitmap(self) -> Result<Bitmap> {
        let bytes = match self.samples {
            Samples::Bytes(bytes) => bytes,
            Samples::Words(words) => memory::collect(words.into_iter().map(byte_from_word))?,
            Samples::Floats(floats) => memory::collect(floats.into_iter().map(byte_from_float))?,
        };
        Ok(Bitmap { width: self.width, height: self.height, channels: self.channels, bytes })
    }

    pub fn into_picture(self) -> Result<Picture> {
        let rgba = match self.samples {
            Samples::Bytes(bytes) if self.channels == 4 => bytes,
            Samples::Bytes(bytes) => to_rgba(&bytes, self.channels, u8::MAX, |byte| byte)?,
            Samples::Words(words) => to_rgba(&words, self.channels, u8::MAX, byte_from_word)?,
            Samples::Floats(floats) => to_rgba(&floats, self.channels, u8::MAX, byte_from_float)?,
        };
        Ok(Picture { width: self.width, height: self.height, rgba })
    }
}

pub(super) fn divide_by_alpha(pixel: &mut [u8; 4]) {
    let alpha = u32::from(pixel[3]).max(1);
    for channel in &mut pixel[..3] {
        *channel = ((u32::from(*channel) * 255 + alpha / 2) / alpha).min(255) as u8;
    }
}

pub(super) fn byte_from_word(word: u16) -> u8 {
    ((u32::from(word) + 128) / 257) as u8
}

pub(super) fn byte_from_float(float: f32) -> u8 {
    scale(float, u8::MAX.into()) as u8
}

/// The nearest whole number from 0 to `white`. NaN is white.
fn scale(float: f32, white: f32) -> f32 {
    if float < 1.0 { (float.max(0.0) * white).round() } else { white }
}

fn to_rgba<S: Copy, T: Pod>(
    samples: &[S],
    channels: usize,
    opaque: T,
    convert: impl Fn(S) -> T,
) -> Result<Vec<T>> {
    let mut rgba = memory::zeros(samples.len() / channels * 4)?;
    let pixels = rgba.as_chunks_mut::<4>().0.iter_mut();
    match channels {
        1 => pixels.zip(samples).for_each(|(pixel, &grey)| {
            let grey = convert(grey);
            *pixel = [grey, grey, grey, opaque];
        }),
        2 => pixels.zip(samples.as_chunks().0).for_each(|(pixel, &[grey, alpha])| {
            let grey = convert(grey);
            *pixel = [grey, grey, grey, convert(alpha)];
        }),
        3 => pixels.zip(samples.as_chunks().0).for_each(|(pixel, &[red, green, blue])| {
            *pixel = [convert(red), convert(green), convert(blue), opaque];
        }),
        _ => rgba.iter_mut().zip(samples).for_each(|(channel, &sample)| *channel = convert(sample)),
    }
    Ok(rgba)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `shares` are the samples from 0 to 1.
    fn check(channels: usize, samples: Samples, shares: &[f64]) {
        let is_deep = !matches!(samples, Samples::Bytes(_));
        let pixels = Pixels::new((shares.len() / channels) as u32, 1, channels, samples);
        let rgba = shares.chunks(channels).flat_map(|pixel| match *pixel {
            [grey] => [grey, grey, grey, 1.0],
            [grey, alpha] => [grey, grey, grey, alpha],
            [red, green, blue] => [red, green, blue, 1.0],
            _ => pixel.try_into().unwrap(),
        });
        let rgba: Vec<f64> = rgba.collect();
        let nearest = |most: f32| Vec::from_iter(rgba.iter().map(|&share| (share as f32 * most).round()));

        let deep = pixels.deep().unwrap().map(|deep| Vec::from_iter(deep.into_iter().map(f32::from)));
        assert!(deep == is_deep.then(|| nearest(65535.0)));
        let bytes = pixels.into_picture().unwrap().rgba;
        assert!(bytes.into_iter().map(f32::from).eq(nearest(255.0)));
    }

    #[test]
    fn every_layout_converts_to_the_nearest_level() {
        // Each 16-bit value at least once, and floats on both sides of every step between bytes.
        let words: Vec<u16> = (0..=u16::MAX).cycle().take(65_544).collect();
        let bytes: Vec<u8> = words.iter().map(|&word| (word % 257) as u8).collect();
        let mut floats: Vec<f32> = words.iter().map(|&word| f32::from(word) / 51_000.0 - 0.1).collect();
        floats[..3].copy_from_slice(&[f32::NAN, f32::INFINITY, f32::NEG_INFINITY]);

        let of_bytes: Vec<f64> = bytes.iter().map(|&byte| f64::from(byte) / 255.0).collect();
        let of_words: Vec<f64> = words.iter().map(|&word| f64::from(word) / 65535.0).collect();
        let mut of_floats: Vec<f64> = floats.iter().map(|&float| f64::from(float).clamp(0.0, 1.0)).collect();
        // NaN is full, as the image crate has it.
        of_floats[0] = 1.0;
        for channels in 1..=4 {
            check(channels, Samples::Bytes(bytes.clone()), &of_bytes);
            check(channels, Samples::Words(words.clone()), &of_words);
            check(channels, Samples::Floats(floats.clone()), &of_floats);
        }
    }
}
