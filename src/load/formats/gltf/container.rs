//! GLB: a header, then chunks, of which one holds the JSON and one may hold a buffer.

use std::ops::Range;

use crate::error::{Error, ErrorKind, Result};

const FILE_HEADER: usize = 12;
const CHUNK_HEADER: usize = 8;
const JSON: &[u8] = b"JSON";
const BINARY: &[u8] = b"BIN\0";

pub(super) struct Glb<'a> {
    pub json: &'a [u8],
    /// Empty if there is none. It may be cut short, which matters only to what is read from its end.
    pub binary: &'a [u8],
}

impl<'a> Glb<'a> {
    /// `None` if the file is not a GLB. The length in its header is not needed, so it may be wrong.
    pub fn split(file: &'a [u8]) -> Result<Option<Self>> {
        if !file.starts_with(b"glTF") {
            return Ok(None);
        }
        if let Some(version) = word_at(file, 4).filter(|&version| version != 2) {
            let cause = format!("this is a GLB of version {version}, and frusta reads version 2");
            return Err(Error::new(ErrorKind::Unsupported, cause));
        }
        let json = find_chunk(file, JSON)
            .ok_or_else(|| Error::invalid("the GLB is damaged or cut short: it has no JSON chunk"))?;
        let json = file.get(json).ok_or_else(|| Error::invalid("the GLB is cut short in its JSON chunk"))?;
        let binary = find_chunk(file, BINARY).unwrap_or_default();
        Ok(Some(Self { json, binary: &file[binary.start..binary.end.min(file.len())] }))
    }
}

/// The contents of the first chunk of this type. They start within the file, but may end past it.
fn find_chunk(file: &[u8], wanted: &[u8]) -> Option<Range<usize>> {
    let type_at = |header: usize| file.get(header..)?.get(4..CHUNK_HEADER);
    let mut header = FILE_HEADER;
    loop {
        let kind = type_at(header)?;
        let start = header + CHUNK_HEADER;
        let end = start.saturating_add(word_at(file, header)? as usize);
        if kind == wanted {
            return Some(start..end);
        }
        // Some writers leave the padding out of a chunk's length, and some leave it out of the file.
        header = if type_at(end) == Some(wanted) { end } else { end.checked_next_multiple_of(4)? };
    }
}

fn word_at(file: &[u8], offset: usize) -> Option<u32> {
    file.get(offset..)?.first_chunk().copied().map(u32::from_le_bytes)
}
