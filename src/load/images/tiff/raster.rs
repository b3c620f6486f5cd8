//! A TIFF's samples, before they mean any colour.

use tiff::tags::Tag;

use super::relabel::relabel;
use super::tags::{PLANAR, Tags, damaged, unsupported};
use crate::error::Result;
use crate::load::images::pixels::Samples;
use crate::memory;

// Values of `SampleFormat`.
const UNSIGNED: u32 = 1;
const FLOAT: u32 = 3;

/// More than any picture has. With the side of a tile, it bounds the decoder's own buffers.
const MOST_CHANNELS: u32 = 64;
const LONGEST_TILE: u32 = 1 << 16;

/// Pixel by pixel, top row first. A sample of less than 8 bits has a byte to itself.
pub(super) struct Raster {
    pub width: u32,
    pub height: u32,
    pub channels: usize,
    pub bits: u32,
    /// Whether the first channel after the colour's is declared to be alpha.
    pub has_alpha: bool,
    pub samples: Samples,
}

impl Raster {
    pub fn read(file: &[u8]) -> Result<Self> {
        let mut tags = Tags::open(file)?;
        let (width, height) = tags.size()?;
        let bits = tags.number(Tag::BitsPerSample, 1)?;
        match (tags.number(Tag::SampleFormat, UNSIGNED)?, bits) {
            (UNSIGNED, 1 | 2 | 4 | 8 | 16) | (FLOAT, 32) => {}
            (format, _) => return Err(unsupported(&format!("samples of {bits} bits in format {format}"))),
        }
        let stored_channels = tags.number(Tag::SamplesPerPixel, 1)?;
        if stored_channels > MOST_CHANNELS {
            return Err(unsupported(&format!("{stored_channels} channels")));
        }
        let tile_height = tags.number(Tag::TileLength, 1)?.max(1);
        if tile_height.max(tags.number(Tag::TileWidth, 1)?) > LONGEST_TILE {
            return Err(unsupported(&format!("tiles of more than {LONGEST_TILE} pixels a side")));
        }
        let has_alpha = matches!(tags.number(Tag::ExtraSamples, 0)?, 1 | 2);

        // The decoder lets the padding of the lowest tiles run from one plane into the next.
        let is_planar = tags.number(Tag::PlanarConfiguration, 1)? == PLANAR;
        let stored_height = if is_planar { height.next_multiple_of(tile_height) } else { height };
        let (stored, channels) = match stored_height == height {
            true => decompress(&mut tags, bits)?,
            false => {
                decompress(&mut Tags::open(&relabel(file, &[(Tag::ImageLength, stored_height)])?)?, bits)?
            }
        };

        let mut raster = Self { width, height, channels, bits, has_alpha, samples: stored };
        if bits < 8 {
            raster.unpack(width as usize * if is_planar { 1 } else { channels })?;
        }
        if is_planar {
            raster.interleave(stored_height as usize)?;
        }
        Ok(raster)
    }

    /// Each row starts at a byte, with its first sample in the highest bits.
    fn unpack(&mut self, row_length: usize) -> Result<()> {
        let bits = self.bits as usize;
        let rows = self.samples.bytes_mut().chunks_exact((row_length * bits).div_ceil(8));
        let mut unpacked: Vec<u8> = memory::zeros(rows.len() * row_length)?;
        for (samples, row) in unpacked.chunks_exact_mut(row_length).zip(rows) {
            for (sample, bit) in samples.iter_mut().zip((0..).step_by(bits)) {
                *sample = row[bit / 8] << (bit % 8) >> (8 - bits);
            }
        }
        self.samples = Samples::Bytes(unpacked);
        Ok(())
    }

    fn interleave(&mut self, stored_height: usize) -> Result<()> {
        let size = self.bits.div_ceil(8) as usize;
        let mut interleaved =
            Samples::zeros(self.width as usize * self.height as usize * self.channels, size)?;
        let planes = self.samples.bytes_mut().chunks_exact(self.width as usize * stored_height * size);
        for (channel, plane) in planes.enumerate() {
            let pixels = interleaved.bytes_mut().chunks_exact_mut(self.channels * size);
            for (pixel, sample) in pixels.zip(plane.chunks_exact(size)) {
                pixel[channel * size..][..size].copy_from_slice(sample);
            }
        }
        self.samples = interleaved;
        Ok(())
    }
}

/// The samples as they are stored, and how many a pixel has.
fn decompress(tags: &mut Tags, bits: u32) -> Result<(Samples, usize)> {
    let decoder = &mut tags.decoder;
    let channels = usize::from(decoder.colortype().map_err(damaged)?.num_samples());
    let length = decoder.image_buffer_layout().map_err(damaged)?.complete_len;
    let size = bits.div_ceil(8) as usize;
    let mut samples = Samples::zeros(length / size, size)?;

    // A strip or a tile of JPEG is decoded whole, into memory of the decoder's own.
    let (columns, rows) = decoder.chunk_data_dimensions(0);
    memory::check_room(columns as usize * rows as usize * 3 * channels)?;
    decoder.read_image_bytes(samples.bytes_mut()).map_err(damaged)?;
    Ok((samples, channels))
}
