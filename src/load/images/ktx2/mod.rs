//! KTX2: the largest level of a 2D texture, in Basis Universal's two codecs or uncompressed.
//!
//! `basisu` is called below its `Transcoder`, which trusts the header's sizes, decodes on one thread,
//! and would link the tables of every GPU format.

mod etc1s;
mod header;
mod uastc;

use std::borrow::Cow;
use std::io::Read;

use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::pixels::{Pixels, Samples, divide_by_alpha, undecodable};
use crate::error::{ErrorKind, Result};
use crate::load::contain::contain_panic;
use crate::memory;
use header::{Encoding, Header, cut_short};

pub(super) fn measure(file: &[u8]) -> Result<(u32, u32)> {
    Header::parse(file).map(|header| (header.width, header.height))
}

pub(super) fn decode(file: &[u8]) -> Result<Pixels> {
    let header = Header::parse(file)?;
    let mut rgba = contain_panic("the image", &mut || decode_level(&header))?;
    if header.swizzle != *b"rgba" {
        rgba.iter_mut().for_each(|pixel| *pixel = header.swizzle.map(|letter| channel(*pixel, letter)));
    }
    if header.is_premultiplied {
        rgba.iter_mut().for_each(divide_by_alpha);
    }
    let [runs_left, runs_up] = header.is_reversed;
    if runs_up {
        rgba.reverse();
    }
    if runs_left != runs_up {
        rgba.chunks_mut(header.width as usize).for_each(<[_]>::reverse);
    }
    let pixels = Pixels::new(header.width, header.height, 4, Samples::Bytes(rgba.into_flattened()));
    Ok(Pixels { lacks_blue: matches!(header.swizzle, [_, b'g' | b'a', b'0', _]), ..pixels })
}

fn decode_level(header: &Header) -> Result<Vec<[u8; 4]>> {
    let (width, height) = (header.width as usize, header.height as usize);
    match header.encoding {
        Encoding::Etc1s { has_second_slice } => etc1s::decode(header, has_second_slice),
        Encoding::Uastc => uastc::decode(&level(header, uastc::length(width, height))?, width, height),
        Encoding::Bytes { channels } => {
            let padded = |bytes: &[u8]| {
                let mut pixel = [0, 0, 0, u8::MAX];
                pixel[..channels].copy_from_slice(bytes);
                pixel
            };
            memory::collect(level(header, width * height * channels)?.chunks_exact(channels).map(padded))
        }
    }
}

fn channel([red, green, blue, alpha]: [u8; 4], letter: u8) -> u8 {
    match letter {
        b'r' => red,
        b'g' => green,
        b'b' => blue,
        b'a' => alpha,
        b'0' => 0,
        _ => u8::MAX,
    }
}

/// The level's bytes, of which the picture's size decides the `length`.
fn level<'a>(header: &Header<'a>, length: usize) -> Result<Cow<'a, [u8]>> {
    if !header.has_zstandard {
        return header.level.get(..length).map(Cow::Borrowed).ok_or_else(cut_short);
    }
    let damaged = || undecodable(ErrorKind::Invalid, &"its Zstandard data is damaged");
    let mut unpacked = memory::zeros(length)?;
    // The decoder's own buffer grows by doubling.
    memory::check_room(3 * length)?;
    let mut packed = header.level;
    let mut decoder = FrameDecoder::new();
    decoder.init(&mut packed).map_err(|_| damaged())?;
    match decoder.decode_blocks(packed, BlockDecodingStrategy::UptoBytes(length + 1)) {
        Ok(true) if decoder.read_exact(&mut unpacked).is_ok() => Ok(unpacked.into()),
        _ => Err(damaged()),
    }
}
