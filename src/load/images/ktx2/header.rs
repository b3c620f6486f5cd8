//! What a KTX2 file says of its picture, and where the parts lie.

use crate::error::{Error, ErrorKind, Result};

// Places in the file.
const VULKAN_FORMAT: usize = 12;
const WIDTH: usize = 20;
const HEIGHT: usize = 24;
const DEPTH_LAYERS_AND_FACES: [usize; 3] = [28, 32, 36];
const LEVEL_COUNT: usize = 40;
const SUPERCOMPRESSION: usize = 44;
const DESCRIPTOR: usize = 48;
const KEYS: usize = 56;
const GLOBAL_DATA: usize = 64;
const FIRST_LEVEL: usize = 80;

// Places in the data format descriptor.
const COLOR_MODEL: usize = 12;
const FLAGS: usize = 15;
const FIRST_CHANNEL: usize = 31;
const SECOND_CHANNEL: usize = 47;

// Colour models.
const ETC1S: u8 = 163;
const UASTC: u8 = 166;

// Supercompression schemes.
const NONE: u32 = 0;
const BASIS_LZ: u32 = 1;
const ZSTANDARD: u32 = 2;

#[derive(Clone, Copy)]
pub(super) enum Encoding {
    Etc1s { has_second_slice: bool },
    Uastc,
    Bytes { channels: usize },
}

pub(super) struct Header<'a> {
    pub width: u32,
    pub height: u32,
    pub level_count: usize,
    pub encoding: Encoding,
    pub has_zstandard: bool,
    /// For red, green, blue and alpha, which decoded channel it is, or `0` or `1`.
    pub swizzle: [u8; 4],
    pub is_premultiplied: bool,
    /// Whether rows run to the left, and whether the bottom row is first.
    pub is_reversed: [bool; 2],
    pub global_data: &'a [u8],
    /// The largest.
    pub level: &'a [u8],
}

impl<'a> Header<'a> {
    pub fn parse(file: &'a [u8]) -> Result<Self> {
        for place in DEPTH_LAYERS_AND_FACES {
            if word(file, place)? > 1 {
                return Err(unsupported("is a cube map, an array or a volume"));
            }
        }
        let descriptor = part(file, DESCRIPTOR)?;
        let (encoding, stored) = encoding(word(file, VULKAN_FORMAT)?, descriptor)?;
        let scheme = word(file, SUPERCOMPRESSION)?;
        match (encoding, scheme) {
            (Encoding::Etc1s { .. }, BASIS_LZ) => {}
            (Encoding::Uastc | Encoding::Bytes { .. }, NONE | ZSTANDARD) => {}
            _ => return Err(unsupported(&format!("has supercompression scheme {scheme}"))),
        }

        let keys = part(file, KEYS)?;
        let orientation = value_of(keys, b"KTXorientation\0").unwrap_or_default();
        let swizzle = value_of(keys, b"KTXswizzle\0").and_then(<[u8]>::first_chunk).unwrap_or(b"rgba");
        let among_stored =
            |letter| b"rgba".iter().position(|&own| own == letter).map_or(letter, |k| stored[k]);
        Ok(Self {
            width: word(file, WIDTH)?,
            // A single row may be written with no height.
            height: word(file, HEIGHT)?.max(1),
            level_count: word(file, LEVEL_COUNT)?.max(1) as usize,
            encoding,
            has_zstandard: scheme == ZSTANDARD,
            swizzle: swizzle.map(among_stored),
            is_premultiplied: descriptor.get(FLAGS).is_some_and(|flags| flags & 1 != 0),
            is_reversed: [orientation.first() == Some(&b'l'), orientation.get(1) == Some(&b'u')],
            global_data: long_part(file, GLOBAL_DATA)?,
            level: long_part(file, FIRST_LEVEL)?,
        })
    }
}

/// With the swizzle that finds its channels. A single channel is grey, as in other images.
fn encoding(vulkan_format: u32, descriptor: &[u8]) -> Result<(Encoding, &'static [u8; 4])> {
    const ETC1S_GREEN: u8 = 4;
    const UASTC_GREEN_IN_ALPHA: u8 = 5;
    const UASTC_RED_AND_GREEN: u8 = 6;
    let channel = |place: usize| descriptor.get(place).map(|kind| kind & 15);
    Ok(match (vulkan_format, descriptor.get(COLOR_MODEL)) {
        (0, Some(&ETC1S)) => {
            let second = channel(SECOND_CHANNEL);
            let swizzle = if second == Some(ETC1S_GREEN) { b"ra01" } else { b"rgba" };
            (Encoding::Etc1s { has_second_slice: second.is_some() }, swizzle)
        }
        (0, Some(&UASTC)) => match channel(FIRST_CHANNEL) {
            Some(UASTC_GREEN_IN_ALPHA) => (Encoding::Uastc, b"ra01"),
            Some(UASTC_RED_AND_GREEN) => (Encoding::Uastc, b"rg01"),
            _ => (Encoding::Uastc, b"rgba"),
        },
        // Each is UNORM or SRGB.
        (9 | 15, _) => (Encoding::Bytes { channels: 1 }, b"rrr1"),
        (16 | 22, _) => (Encoding::Bytes { channels: 2 }, b"rg01"),
        (23 | 29, _) => (Encoding::Bytes { channels: 3 }, b"rgba"),
        (37 | 43, _) => (Encoding::Bytes { channels: 4 }, b"rgba"),
        (0, Some(model)) => return Err(unsupported(&format!("has colour model {model}"))),
        (0, None) => return Err(cut_short()),
        (format, _) => return Err(unsupported(&format!("has Vulkan format {format}"))),
    })
}

/// `key` ends with its zero.
fn value_of<'a>(mut entries: &'a [u8], key: &[u8]) -> Option<&'a [u8]> {
    loop {
        let length = word(entries, 0).ok()? as usize;
        if let Some(value) = entries[4..].get(..length)?.strip_prefix(key) {
            return Some(value);
        }
        entries = entries.get(4 + length.next_multiple_of(4)..)?;
    }
}

pub(super) fn word(bytes: &[u8], place: usize) -> Result<u32> {
    let word = bytes.get(place..).and_then(<[u8]>::first_chunk);
    word.copied().map(u32::from_le_bytes).ok_or_else(cut_short)
}

pub(super) fn slice(bytes: &[u8], start: u64, length: u64) -> Result<&[u8]> {
    let rest = usize::try_from(start).ok().and_then(|start| bytes.get(start..));
    rest.and_then(|rest| rest.get(..usize::try_from(length).ok()?)).ok_or_else(cut_short)
}

/// The bytes whose start and length are at this place, in 32 bits each.
fn part(file: &[u8], place: usize) -> Result<&[u8]> {
    slice(file, word(file, place)?.into(), word(file, place + 4)?.into())
}

/// The same in 64 bits.
fn long_part(file: &[u8], place: usize) -> Result<&[u8]> {
    let long =
        |place| Ok::<_, Error>(u64::from(word(file, place)?) | u64::from(word(file, place + 4)?) << 32);
    slice(file, long(place)?, long(place + 8)?)
}

pub(super) fn cut_short() -> Error {
    Error::invalid("the image is cut short")
}

fn unsupported(what: &str) -> Error {
    let read = "frusta reads one 2D picture in ETC1S, UASTC or 8-bit channels";
    Error::new(ErrorKind::Unsupported, format!("this KTX2 image {what}; {read}"))
}
