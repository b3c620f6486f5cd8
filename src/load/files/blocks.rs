//! Reading a stream in blocks, which are parsed in parallel while the next are read.

use std::io::Read;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use encoding_rs::{Decoder, Encoding};

use crate::error::{Error, Result};
use crate::load::files::text::wide_encoding;
use crate::load::limits;
use crate::memory;
use crate::parallel;

/// Small enough to stay in cache from reading to parsing.
const BLOCK: usize = 256 << 10;

/// The most memory that parsing takes for each byte of text, with lists that have just doubled.
const GROWTH: usize = 32;

/// Cuts a stream into blocks of whole lines. UTF-16 becomes UTF-8, and a byte-order mark is dropped.
struct Blocks<'a> {
    reader: &'a mut (dyn Read + Send),
    /// `None` until the first bytes are seen.
    decoder: Option<Option<Decoder>>,
    unfinished: Vec<u8>,
    ended: bool,
}

impl Blocks<'_> {
    fn read_more(&mut self, block: &mut Vec<u8>) -> std::io::Result<()> {
        let start = block.len();
        block.resize(start + BLOCK, 0);
        let length = fill(self.reader, &mut block[start..])?;
        block.truncate(start + length);
        self.ended = length < BLOCK;
        let decoder = self.decoder.get_or_insert_with(|| wide_encoding(block).map(Encoding::new_decoder));
        if let Some(decoder) = decoder {
            let wide = block.split_off(start);
            block.resize(start + decoder.max_utf8_buffer_length(wide.len()).unwrap_or(0), 0);
            let (_, _, written, _) = decoder.decode_to_utf8(&wide, &mut block[start..], self.ended);
            block.truncate(start + written);
        }
        Ok(())
    }

    fn next_block(&mut self) -> Result<Vec<u8>> {
        let mut block = Vec::with_capacity(self.unfinished.len() + BLOCK + 1);
        block.append(&mut self.unfinished);
        loop {
            memory::reserve(&mut block, BLOCK + 1)?;
            let searched = block.len().saturating_sub(1);
            self.read_more(&mut block).map_err(|error| Error::of_io(&error))?;
            if self.ended {
                block.push(b'\n');
                return Ok(block);
            }
            // Not after a backslash, which continues the line, nor between a CR and its LF.
            let can_cut = |&end: &usize| {
                let halves_pair = block[end] == b'\r'
                    && block.get(end + 1).is_none_or(|&next| matches!(next, b'\n' | b'\r'));
                !halves_pair && !block[end.saturating_sub(256)..end].trim_ascii_end().ends_with(b"\\")
            };
            if let Some(end) =
                memchr::memrchr2_iter(b'\n', b'\r', &block[searched..]).map(|at| searched + at).find(can_cut)
            {
                self.unfinished.extend(block.drain(end + 1..));
                return Ok(block);
            }
            limits::check(block.len() as u64, limits::LINE_BYTES, "bytes in one line")?;
        }
    }
}

impl Iterator for Blocks<'_> {
    type Item = Result<Vec<u8>>;

    fn next(&mut self) -> Option<Self::Item> {
        (!self.ended).then(|| self.next_block().inspect_err(|_| self.ended = true))
    }
}

/// Reads until the buffer is full or the stream ends.
pub(crate) fn fill(reader: &mut dyn Read, buffer: &mut [u8]) -> std::io::Result<usize> {
    let mut filled = 0;
    while filled < buffer.len() {
        match reader.read(&mut buffer[filled..]) {
            Ok(0) => break,
            Ok(length) => filled += length,
            Err(error) if error.kind() == std::io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(filled)
}

/// Parses blocks of whole lines in parallel as they are read, so the text is never all in memory.
/// Each block ends with a line end. The results are in the file's order.
pub(crate) fn parse_blocks<T: Send>(
    reader: &mut (dyn Read + Send),
    parse: impl Fn(&[u8]) -> T + Sync,
) -> Result<Vec<T>> {
    let blocks = Blocks { reader, decoder: None, unfinished: Vec::new(), ended: false };
    in_parallel(blocks, |block| {
        memory::check_room(GROWTH * block.len())?;
        Ok(parse(&block))
    })
}

/// Works on items while the next are still being made, and keeps their order. It stops soon after an
/// error, and returns the first in that order.
pub(crate) fn in_parallel<B: Send, T: Send>(
    items: impl Iterator<Item = Result<B>> + Send,
    work: impl Fn(B) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let has_failed = AtomicBool::new(false);
    let numbered = items.enumerate().take_while(|_| !has_failed.load(Relaxed));
    let results = parallel::map(numbered, |(number, item)| {
        let result = memory::check_room_for_piece(number).and_then(|()| work(item?));
        has_failed.fetch_or(result.is_err(), Relaxed);
        result
    });
    results.into_iter().collect()
}
