//! The pixels of an uncompressed DDS.

use crate::error::Result;
use crate::load::images::pixels::{byte_from_float, byte_from_word};
use crate::memory;

#[derive(Clone, Copy)]
pub(super) enum Plain {
    /// The bytes in a pixel, and its bits that hold red, green, blue and alpha.
    Masks(usize, [u32; 4]),
    /// RGBA with 16 bits a channel.
    Words,
    /// So many channels of 16-bit floats.
    Halves(usize),
    /// So many channels of 32-bit floats.
    Floats(usize),
}

impl Plain {
    pub fn pixel_size(self) -> usize {
        match self {
            Self::Masks(size, _) => size,
            Self::Words => 8,
            Self::Halves(channels) => 2 * channels,
            Self::Floats(channels) => 4 * channels,
        }
    }
}

pub(super) fn decode(plain: Plain, data: &[u8]) -> Result<Vec<[u8; 4]>> {
    let pixels = data.chunks_exact(plain.pixel_size());
    memory::collect(pixels.map(|bytes| match plain {
        Plain::Masks(_, masks) => unmask(bytes, masks),
        Plain::Words => channels(bytes, |word| byte_from_word(u16::from_le_bytes(word))),
        Plain::Halves(_) => channels(bytes, |half| byte_from_half(u16::from_le_bytes(half))),
        Plain::Floats(_) => channels(bytes, |float| byte_from_float(f32::from_le_bytes(float))),
    }))
}

/// One channel alone is grey.
fn channels<const SIZE: usize>(bytes: &[u8], convert: impl Fn([u8; SIZE]) -> u8) -> [u8; 4] {
    let samples = bytes.as_chunks().0;
    let first = convert(samples[0]);
    let mut pixel = [first, first, first, u8::MAX];
    for (channel, &sample) in pixel.iter_mut().zip(samples).skip(1) {
        *channel = convert(sample);
    }
    pixel
}

fn unmask(bytes: &[u8], masks: [u32; 4]) -> [u8; 4] {
    let bits = bytes.iter().rev().fold(0, |bits, &byte| bits << 8 | u32::from(byte));
    // Alpha alone is the opacity of white.
    let absent_color = if masks[..3] == [0; 3] { u8::MAX } else { 0 };
    let mut pixel = [absent_color, absent_color, absent_color, u8::MAX];
    for (channel, mask) in pixel.iter_mut().zip(masks).filter(|&(_, mask)| mask != 0) {
        let value = u64::from((bits & mask) >> mask.trailing_zeros());
        let white = u64::from(mask >> mask.trailing_zeros());
        *channel = if white == 255 { value } else { (value * 255 + white / 2) / white } as u8;
    }
    pixel
}

pub(super) fn byte_from_half(half: u16) -> u8 {
    const SIGN: u16 = 1 << 15;
    // With its bits in a float's places a half is too small by 2^112, the difference of the biases.
    const REBIAS: f32 = (1_u128 << 112) as f32;
    if half & SIGN != 0 { 0 } else { byte_from_float(f32::from_bits(u32::from(half) << 13) * REBIAS) }
}
