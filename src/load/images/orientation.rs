//! EXIF's orientation, which says how a camera was held. Decoders leave it to their callers.

use std::path::Path;

use super::encoded::open_image;
use super::jpeg;
use crate::error::Result;
use crate::memory;
use crate::picture::Picture;

impl Picture {
    /// Like [`open`](Self::open), but turned as its EXIF says, which is how a viewer shows it.
    pub fn open_upright(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let (pixels, file) = open_image(path)?;
        let picture = pixels.into_picture().and_then(|picture| match exif(&file).and_then(orientation) {
            Some(orientation @ 2..=8) => turned(&picture, orientation),
            _ => Ok(picture),
        });
        picture.map_err(|error| error.in_file(path))
    }
}

fn bytes_at<const N: usize>(bytes: &[u8], place: usize) -> Option<[u8; N]> {
    bytes.get(place..)?.first_chunk().copied()
}

/// The rest of a file from its EXIF on. That has the form of a TIFF file.
fn exif(file: &[u8]) -> Option<&[u8]> {
    const JPEG_PREFIX: &[u8] = b"Exif\0\0";
    let (mut rest, found);
    match file {
        [0xff, 0xd8, ..] => {
            found = jpeg::segments(file).find_map(|segment| match segment {
                [0xff, 0xe1, _, _, data @ ..] if data.starts_with(JPEG_PREFIX) => Some(data),
                _ => None,
            })?;
        }
        [0x89, b'P', b'N', b'G', ..] => {
            rest = file.get(8..)?;
            while bytes_at(rest, 4)? != *b"eXIf" {
                rest = rest.get(12..)?.get(u32::from_be_bytes(bytes_at(rest, 0)?) as usize..)?;
            }
            found = &rest[8..];
        }
        [b'R', b'I', b'F', b'F', ..] => {
            rest = file.get(12..)?;
            while bytes_at(rest, 0)? != *b"EXIF" {
                let length = u32::from_le_bytes(bytes_at(rest, 4)?) as usize;
                rest = rest.get(8 + length % 2..)?.get(length..)?;
            }
            found = rest.get(8..)?;
        }
        _ => found = file,
    }
    Some(found.strip_prefix(JPEG_PREFIX).unwrap_or(found))
}

fn orientation(exif: &[u8]) -> Option<u16> {
    const TAG: u16 = 0x0112;
    const ENTRY_BYTES: usize = 12;
    let is_little_endian = match &bytes_at(exif, 0)? {
        b"II*\0" => true,
        b"MM\0*" => false,
        _ => return None,
    };
    let word_from = if is_little_endian { u16::from_le_bytes } else { u16::from_be_bytes };
    let long_from = if is_little_endian { u32::from_le_bytes } else { u32::from_be_bytes };
    let directory = exif.get(long_from(bytes_at(exif, 4)?) as usize..)?;
    let count = word_from(bytes_at(directory, 0)?);
    let mut entries = directory[2..].as_chunks::<ENTRY_BYTES>().0.iter().take(count.into());
    entries.find(|entry| word_from([entry[0], entry[1]]) == TAG).map(|entry| word_from([entry[8], entry[9]]))
}

fn turned(stored: &Picture, orientation: u16) -> Result<Picture> {
    let swaps_axes = orientation >= 5;
    let reverses_columns = matches!(orientation, 2 | 3 | 7 | 8);
    let reverses_rows = matches!(orientation, 3 | 4 | 6 | 7);
    let (width, height) =
        if swaps_axes { (stored.height, stored.width) } else { (stored.width, stored.height) };

    let mut rgba = memory::with_capacity(stored.rgba.len())?;
    for y in 0..height {
        for x in 0..width {
            let (column, row) = if swaps_axes { (y, x) } else { (x, y) };
            let column = if reverses_columns { stored.width - 1 - column } else { column };
            let row = if reverses_rows { stored.height - 1 - row } else { row };
            rgba.extend_from_slice(&stored.pixel(column, row));
        }
    }
    Ok(Picture { width, height, rgba })
}
