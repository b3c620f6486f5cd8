//! ETC1S under BasisLZ: blocks that index two codebooks, which all levels share.

use basisu::basislz::decoder::BitwiseDecoder;
use basisu::basislz::etc1s::Etc1sTranscoder;
use basisu::basislz::huffman::{FAST_LOOKUP_BITS, HuffmanDecodingTable};

use super::header::{Header, slice, word};
use crate::error::{ErrorKind, Result};
use crate::load::images::pixels::undecodable;
use crate::memory;

// The global data has its own header, then a record for each level, and then the codebooks.
const HEADER_SIZE: usize = 20;
const RECORD_SIZE: u64 = 20;

pub(super) fn decode(header: &Header, has_second_slice: bool) -> Result<Vec<[u8; 4]>> {
    let &Header { width, height, global_data, level, .. } = header;
    let damaged = || undecodable(ErrorKind::Invalid, &"its ETC1S data is damaged");
    let transcoder = read_codebooks(header)?.ok_or_else(damaged)?;
    let slice_at = |place: usize| {
        let place = HEADER_SIZE + place;
        slice(level, word(global_data, place)?.into(), word(global_data, place + 4)?.into())
    };

    let mut rgba: Vec<[u8; 4]> = memory::zeros(width as usize * height as usize)?;
    let (across, down) = (width.div_ceil(4), height.div_ceil(4));
    // Two indices for each block.
    memory::check_room(4 * across as usize * down as usize)?;
    let (color, out) = (slice_at(4)?, rgba.as_flattened_mut());
    let decoded = match has_second_slice {
        true => {
            transcoder.transcode_image_rgba32(color, slice_at(12)?, across, down, width, height, None, out)
        }
        false => transcoder.transcode_slice_rgba32(color, across, down, width, height, None, out),
    };
    decoded.map(|()| rgba).ok_or_else(damaged)
}

/// `None` if they are damaged.
fn read_codebooks(header: &Header) -> Result<Option<Etc1sTranscoder>> {
    let data = header.global_data;
    let mut start = HEADER_SIZE as u64 + RECORD_SIZE * header.level_count as u64;
    let mut next = |place_of_length| {
        let length = u64::from(word(data, place_of_length)?);
        start += length;
        slice(data, start - length, length)
    };
    let (endpoints, selectors, tables) = (next(4)?, next(8)?, next(12)?);
    let counts = word(data, 0)?;

    // The last of three flags says that selectors are written out, with no table.
    let mut selector_bits = BitwiseDecoder::new(selectors);
    let selector_tables = usize::from(selector_bits.get_bits(3) == 0);
    let mut transcoder = Etc1sTranscoder::new();
    let is_read = are_sound(BitwiseDecoder::new(endpoints), 4)
        && are_sound(selector_bits, selector_tables)
        && are_sound(BitwiseDecoder::new(tables), 4)
        && transcoder.decode_palettes(counts & 0xffff, endpoints, counts >> 16, selectors)
        && transcoder.decode_tables(tables);
    Ok(is_read.then_some(transcoder))
}

/// Checks the next Huffman tables. `basisu` accepts a lone code of any length, and a long one leaves
/// gaps in its tree, at which it panics.
fn are_sound(mut bits: BitwiseDecoder, count: usize) -> bool {
    let mut table = HuffmanDecodingTable::new();
    (0..count).all(|_| {
        let is_read = bits.read_huffman_table(&mut table);
        let mut sizes = table.code_sizes.iter().filter(|&&size| size > 0);
        let first_is_long = sizes.next().is_some_and(|&size| u32::from(size) > FAST_LOOKUP_BITS);
        is_read && (!first_is_long || sizes.next().is_some())
    })
}
