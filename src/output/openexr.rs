//! OpenEXR files of uncompressed float channels.

use std::io::Cursor;

use exr::block::writer::ChunksWriter;
use exr::block::{BlockIndex, UncompressedBlock};
use exr::meta::BlockDescription;
use exr::meta::attribute::{ChannelDescription, LineOrder, SampleType};
use exr::meta::header::{Header, LayerAttributes};
use exr::prelude::Compression;

use crate::error::{Error, ErrorKind, Result};
use crate::memory;

/// More than a header takes, and than the offset and the heading of a row.
const HEADER_BYTES: usize = 1024;
const BYTES_A_ROW: usize = 16;

/// `names` are in alphabetical order. `value` takes the number of a pixel, and that of a channel.
pub(super) fn encode(size: [u32; 2], names: &[&str], value: &dyn Fn(usize, usize) -> f32) -> Result<Vec<u8>> {
    let [width, height] = size.map(|side| side as usize);
    let channels = names.iter().map(|&name| ChannelDescription::named(name, SampleType::F32)).collect();
    let header = Header::new("".into(), (width, height), channels)
        .with_attributes(LayerAttributes::default())
        .with_encoding(Compression::Uncompressed, BlockDescription::ScanLines, LineOrder::Increasing);

    let row_bytes = 4 * names.len() * width;
    let row = |index: BlockIndex| {
        let mut data = Vec::with_capacity(row_bytes);
        let first = index.pixel_position.y() * width;
        for channel in 0..names.len() {
            (first..first + width).for_each(|pixel| data.extend(value(pixel, channel).to_ne_bytes()));
        }
        UncompressedBlock { index, data }
    };
    let mut bytes = Cursor::new(memory::with_capacity(HEADER_BYTES + height * (BYTES_A_ROW + row_bytes))?);
    let written = exr::block::write(&mut bytes, [header].into_iter().collect(), true, |meta, writer| {
        let mut blocks = writer.sequential_blocks_compressor(&meta);
        meta.enumerate_ordered_header_block_indices()
            .try_for_each(|(number, index)| blocks.compress_block(number, row(index)))
    });
    written.map_err(|error| Error::new(ErrorKind::Io, format!("the image cannot be encoded: {error}")))?;
    Ok(bytes.into_inner())
}
