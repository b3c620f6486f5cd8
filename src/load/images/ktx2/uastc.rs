//! UASTC: blocks of 4×4 pixels, each of which stands alone.

use basisu::uastc::unpack::unpack_uastc;

use crate::error::{ErrorKind, Result};
use crate::load::images::pixels::undecodable;
use crate::memory;
use crate::parallel;

const BLOCK_SIZE: usize = 16;

/// Of a picture's blocks, in bytes.
pub(super) fn length(width: usize, height: usize) -> usize {
    width.div_ceil(4) * height.div_ceil(4) * BLOCK_SIZE
}

/// Blocks at the right and the bottom may reach past the image.
pub(super) fn decode(data: &[u8], width: usize, height: usize) -> Result<Vec<[u8; 4]>> {
    let mut rgba = memory::zeros(width * height)?;
    let bands = rgba.chunks_mut(4 * width).zip(data.chunks(length(width, 1)));
    let decoded = parallel::map(bands, |(band, blocks)| decode_band(band, blocks, width));
    match decoded.contains(&None) {
        true => Err(undecodable(ErrorKind::Invalid, &"its UASTC data is damaged")),
        false => Ok(rgba),
    }
}

fn decode_band(band: &mut [[u8; 4]], blocks: &[u8], width: usize) -> Option<()> {
    for (left, block) in (0..width).step_by(4).zip(blocks.as_chunks::<BLOCK_SIZE>().0) {
        // The reference transcoder too widens sRGB endpoints as it does linear ones.
        let pixels = unpack_uastc(block, false)?;
        for (row, decoded) in band.chunks_mut(width).zip(pixels.chunks(4)) {
            row[left..].iter_mut().zip(decoded).for_each(|(pixel, decoded)| *pixel = decoded.c);
        }
    }
    Some(())
}
