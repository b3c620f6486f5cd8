//! The block compressions BC1 to BC7, each block of which is 4×4 pixels.

use super::plain::byte_from_half;
use crate::error::Result;
use crate::memory;
use crate::parallel;

#[derive(Clone, Copy)]
pub(super) enum Compression {
    Bc1,
    Bc2,
    Bc3,
    Bc4 { is_signed: bool },
    Bc5 { is_signed: bool },
    Bc6h { is_signed: bool },
    Bc7,
}

impl Compression {
    pub fn block_size(self) -> usize {
        if matches!(self, Self::Bc1 | Self::Bc4 { .. }) { 8 } else { 16 }
    }

    /// Top row first.
    fn decode_block(self, block: &[u8]) -> [[u8; 4]; 16] {
        let mut pixels = [[0; 4]; 16];
        match self {
            Self::Bc1 => bcdec_rs::bc1(block, pixels.as_flattened_mut(), 16),
            Self::Bc2 => bcdec_rs::bc2(block, pixels.as_flattened_mut(), 16),
            Self::Bc3 => bcdec_rs::bc3(block, pixels.as_flattened_mut(), 16),
            Self::Bc7 => bcdec_rs::bc7(block, pixels.as_flattened_mut(), 16),
            Self::Bc4 { is_signed } => {
                let mut greys = [0; 16];
                bcdec_rs::bc4(block, &mut greys, 4, is_signed);
                pixels = greys.map(|grey| unsigned(grey, is_signed)).map(|grey| [grey, grey, grey, u8::MAX]);
            }
            Self::Bc5 { is_signed } => {
                let mut pairs = [[0; 2]; 16];
                bcdec_rs::bc5(block, pairs.as_flattened_mut(), 8, is_signed);
                pixels = pairs
                    .map(|[red, green]| [unsigned(red, is_signed), unsigned(green, is_signed), 0, u8::MAX]);
            }
            Self::Bc6h { is_signed } => {
                let mut halves = [[0; 3]; 16];
                bcdec_rs::bc6h_half(block, halves.as_flattened_mut(), 12, is_signed);
                for (pixel, halves) in pixels.iter_mut().zip(halves) {
                    let [red, green, blue] = halves.map(byte_from_half);
                    *pixel = [red, green, blue, u8::MAX];
                }
            }
        }
        pixels
    }
}

/// Signed values, from -127 to 127, are spread from 0 to 255.
fn unsigned(byte: u8, is_signed: bool) -> u8 {
    if is_signed { (((i32::from(byte as i8) + 127) * 255 + 127) / 254) as u8 } else { byte }
}

/// Blocks at the right and the bottom may reach past the image.
pub(super) fn decode(
    compression: Compression,
    data: &[u8],
    width: usize,
    height: usize,
) -> Result<Vec<[u8; 4]>> {
    let mut rgba = memory::zeros(width * height)?;
    let block_size = compression.block_size();
    let bands = rgba.chunks_mut(4 * width).zip(data.chunks(width.div_ceil(4) * block_size));
    parallel::for_each(bands, |(band, blocks)| {
        for (left, block) in (0..width).step_by(4).zip(blocks.chunks(block_size)) {
            let pixels = compression.decode_block(block);
            let columns = (width - left).min(4);
            for (row, decoded) in band.chunks_mut(width).zip(pixels.chunks(4)) {
                row[left..left + columns].copy_from_slice(&decoded[..columns]);
            }
        }
    });
    Ok(rgba)
}
