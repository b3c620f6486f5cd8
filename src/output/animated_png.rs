//! Animated PNG. Each frame is whole and exact, and replaces the one before.

use std::fs::File;
use std::io::{BufWriter, Write};

use png::chunk::{IDAT, acTL, fcTL, fdAT};

use super::file::unspoolable;
use super::frames::Frames;
use super::png_data;
use crate::error::{Error, ErrorKind, Result};
use crate::memory;
use crate::picture::Picture;

/// A temporary file that plays them in a loop.
pub(super) fn encode(frames: &Frames, fps: f64) -> Result<File> {
    let count = u32::try_from(frames.count).ok().filter(|&count| count < 1 << 30);
    let count = count.ok_or_else(|| Error::new(ErrorKind::Limit, "an APNG cannot hold so many frames"))?;
    let first = (frames.draw)(0)?;
    // The size, an offset of nothing, the delay, and that the frame is neither cleared nor blended.
    let sides = [first.width, first.height, 0, 0].map(u32::to_be_bytes);
    let control = [sides.as_flattened(), delay(fps).map(u16::to_be_bytes).as_flattened(), &[0, 0]].concat();

    let file = tempfile::tempfile().map_err(unspoolable)?;
    let mut buffered = BufWriter::new(&file);
    let mut encoder = png::Encoder::new(&mut buffered, first.width, first.height);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    let mut writer = encoder.write_header().map_err(failed)?;
    // It plays 0 times, which means for ever.
    writer.write_chunk(acTL, [count, 0].map(u32::to_be_bytes).as_flattened()).map_err(failed)?;

    // Each chunk of the animation has the next number. The first frame is the plain PNG, whose data has none.
    let mut number = 0_u32;
    frames.in_order(first, &compress, &mut |mut data| {
        let is_first = number == 0;
        writer.write_chunk(fcTL, &[&number.to_be_bytes(), &control[..]].concat()).map_err(failed)?;
        data[..4].copy_from_slice(&(number + 1).to_be_bytes());
        number += if is_first { 1 } else { 2 };
        if is_first { writer.write_chunk(IDAT, &data[4..]) } else { writer.write_chunk(fdAT, &data) }
            .map_err(failed)
    })?;
    writer.finish().map_err(failed)?;
    buffered.flush().map_err(unspoolable)?;
    drop(buffered);
    Ok(file)
}

/// After room for its chunk's number.
fn compress(picture: Picture) -> Result<Vec<u8>> {
    let mut data = memory::Bytes(vec![0; 4]);
    png_data::compress(&picture, 4)?.iter().try_for_each(|piece| data.write_all(piece))?;
    Ok(data.0)
}

/// In seconds, as a fraction.
fn delay(fps: f64) -> [u16; 2] {
    let numerator = if fps.fract() == 0.0 { 1 } else { ((f64::from(u16::MAX) / fps) as u16).max(1) };
    [numerator, ((f64::from(numerator) * fps).round() as u16).max(1)]
}

fn failed(error: png::EncodingError) -> Error {
    match error {
        png::EncodingError::IoError(error) => unspoolable(error),
        other => Error::new(ErrorKind::Io, format!("the animation cannot be encoded: {other}")),
    }
}
