//! A PNG's compressed pixels, made in bands on all threads.
//!
//! Each band is compressed on its own, and the deflate streams are joined as pigz joins them: by an empty
//! stored block, which ends on a whole byte.

use std::io::Write;
use std::ops::Range;

use crate::memory;
use crate::parallel;
use crate::picture::Picture;

/// Each costs 60 bytes for its code table.
const BYTES_A_BAND: usize = 1 << 18;

const ZLIB_HEADER: [u8; 2] = [0x78, 0x01];
const EMPTY_LAST_BLOCK: [u8; 2] = [0x03, 0x00];
const PAETH: u8 = 4;

struct Band {
    /// One deflate block that is not the last, and then the stored one.
    blocks: Vec<u8>,
    /// Of the filtered bytes.
    length: usize,
    adler: u32,
}

/// The zlib stream in pieces, with 3 or 4 channels.
pub(super) fn compress(picture: &Picture, channels: usize) -> std::io::Result<Vec<Vec<u8>>> {
    let rows_a_band = BYTES_A_BAND.div_ceil(channels * picture.width as usize);
    let pieces = parallel::pieces(picture.height as usize, rows_a_band);
    let bands: std::io::Result<Vec<Band>> =
        parallel::map(pieces, |rows| compress_band(picture, channels, rows)).into_iter().collect();
    let bands = bands?;
    let adler = bands.iter().fold(1, |adler, band| join_adlers(adler, band.adler, band.length));

    let mut pieces: Vec<Vec<u8>> = bands.into_iter().map(|band| band.blocks).collect();
    pieces[0].splice(0..0, ZLIB_HEADER);
    pieces
        .last_mut()
        .map_or(Ok(()), |last| last.write_all(&[&EMPTY_LAST_BLOCK[..], &adler.to_be_bytes()].concat()))?;
    Ok(pieces)
}

fn compress_band(picture: &Picture, channels: usize, rows: Range<usize>) -> std::io::Result<Band> {
    let width = picture.width as usize;
    // A row has a pixel of zeros before it.
    let load = |y: usize, row: &mut [u8]| {
        let (rgba, row) = (&picture.rgba[4 * y * width..][..4 * width], &mut row[channels..]);
        if channels == 4 { row.copy_from_slice(rgba) } else { drop_alpha(rgba, row) }
    };
    let (mut above, mut row) = (vec![0; channels * (width + 1)], vec![0; channels * (width + 1)]);
    rows.start.checked_sub(1).inspect(|&y| load(y, &mut above));

    let mut filtered = vec![PAETH; channels * width + 1];
    let mut compressor = fdeflate::Compressor::new(memory::Bytes(
        memory::with_capacity(BYTES_A_BAND).map_err(std::io::Error::other)?,
    ))?;
    for y in rows.clone() {
        load(y, &mut row);
        filter(&row, &above, channels, &mut filtered[1..]);
        compressor.write_data(&filtered)?;
        std::mem::swap(&mut row, &mut above);
    }
    let stream = compressor.finish()?.0;

    // fdeflate writes one block, whose last bit is 1. The stored block begins with three zero bits.
    let (block, adler) =
        stream[ZLIB_HEADER.len()..].split_last_chunk().ok_or(std::io::ErrorKind::InvalidData)?;
    let has_room = block.last().is_some_and(|byte| byte.leading_zeros() >= 3);
    let mut blocks = memory::Bytes::default();
    blocks.write_all(block)?;
    blocks.write_all(&[0, 0, 0, 0xff, 0xff][usize::from(has_room)..])?;
    blocks.0[0] &= !1;
    Ok(Band { blocks: blocks.0, length: rows.len() * filtered.len(), adler: u32::from_be_bytes(*adler) })
}

/// Four pixels fill whole words, which are much quicker to store than bytes.
fn drop_alpha(rgba: &[u8], rgb: &mut [u8]) {
    let ((fours, last), (packed, last_packed)) = (rgba.as_chunks::<16>(), rgb.as_chunks_mut::<12>());
    for (packed, four) in packed.iter_mut().zip(fours) {
        let [ab, cd] = [0, 1].map(|half| {
            let pair = u64::from_le_bytes(four.as_chunks().0[half]);
            pair & 0xff_ffff | pair >> 8 & 0xffff_ff00_0000
        });
        packed[..8].copy_from_slice(&(ab | cd << 48).to_le_bytes());
        packed[8..].copy_from_slice(&((cd >> 16) as u32).to_le_bytes());
    }
    for (packed, pixel) in last_packed.chunks_mut(3).zip(last.chunks(4)) {
        packed.copy_from_slice(&pixel[..3]);
    }
}

/// Paeth's filter, in bytes throughout so that the compiler makes wide vectors of it.
fn filter(row: &[u8], above: &[u8], channels: usize, filtered: &mut [u8]) {
    let count = filtered.len();
    let (lefts, heres) = (&row[..count], &row[channels..][..count]);
    let (corners, ups) = (&above[..count], &above[channels..][..count]);
    for k in 0..count {
        let (left, up, corner) = (lefts[k], ups[k], corners[k]);
        let (miss_of_left, miss_of_up) = (up.abs_diff(corner), left.abs_diff(corner));
        // The corner can be the nearest only if it lies between the other two.
        let miss_of_corner =
            if (left < corner) == (corner < up) { miss_of_left.abs_diff(miss_of_up) } else { u8::MAX };
        let other = if miss_of_up <= miss_of_corner { up } else { corner };
        let nearest = if miss_of_left <= miss_of_up.min(miss_of_corner) { left } else { other };
        filtered[k] = heres[k].wrapping_sub(nearest);
    }
}

/// The Adler-32 of two runs of bytes together, given the length of the second.
fn join_adlers(first: u32, second: u32, length: usize) -> u32 {
    const PRIME: u64 = 65521;
    let [(sum, of_sums), (second_sum, second_of_sums)] =
        [first, second].map(|adler| (u64::from(adler & 0xffff), u64::from(adler >> 16)));
    let carried = sum + PRIME - 1;
    let of_sums = (of_sums + second_of_sums + length as u64 % PRIME * carried) % PRIME;
    (of_sums << 16 | ((carried + second_sum) % PRIME)) as u32
}
