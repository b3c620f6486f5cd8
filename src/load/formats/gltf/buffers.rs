//! Buffers and their views. A buffer is read when a view of it is first needed.

use std::cell::OnceCell;
use std::collections::HashMap;

use super::codecs;
use super::json::Json;
use super::uri;
use crate::error::{Error, Result};
use crate::load::context::Context;
use crate::load::files::named::NamedFile;
use crate::load::files::sniff;

enum Origin<'a> {
    Chunk(&'a [u8]),
    DataUri,
    File(NamedFile),
    /// An earlier buffer names the same file.
    Shared(usize),
    Lost(Error),
}

struct Buffer<'a> {
    origin: Origin<'a>,
    bytes: OnceCell<Result<Vec<u8>>>,
}

pub(super) struct Buffers<'a> {
    list: Json<'a>,
    buffers: Vec<Buffer<'a>>,
    total_length: OnceCell<usize>,
}

impl<'a> Buffers<'a> {
    /// Looks for each buffer's file, and reads none. `chunk` is a GLB's binary chunk.
    pub fn find(context: &mut Context, root: Json<'a>, mut chunk: Option<&'a [u8]>) -> Self {
        let list = root.get("buffers");
        let mut first_to_name = HashMap::new();
        let mut buffers = Vec::new();
        for (index, buffer) in list.items_if_any().enumerate() {
            let uri = buffer.get("uri");
            let origin = match chunk.take_if(|_| !uri.is_present()) {
                Some(chunk) => Origin::Chunk(chunk),
                None => match uri::find_file(context, uri) {
                    Ok(Some(file)) => {
                        let first = *first_to_name.entry(file.identity()).or_insert(index);
                        if first == index { Origin::File(file) } else { Origin::Shared(first) }
                    }
                    Ok(None) => Origin::DataUri,
                    Err(error) => Origin::Lost(error),
                },
            };
            buffers.push(Buffer { origin, bytes: OnceCell::new() });
        }
        Self { list, buffers, total_length: OnceCell::new() }
    }

    /// The bytes of one of the document's `bufferViews`.
    pub fn view(&self, view: Json) -> Result<&[u8]> {
        let offset = view.get("byteOffset").whole_or(0)?;
        let length = view.get("byteLength").whole()?;
        let buffer = self.bytes(view.get("buffer").index_into("buffers")?);
        let buffer = buffer.map_err(|error| codecs::blame(view).unwrap_or(error))?;
        let bytes = buffer.get(offset..).and_then(|rest| rest.get(..length));
        bytes.ok_or_else(|| view.fault("reaches past the end of its buffer, which is cut short"))
    }

    /// How many bytes there really are. This reads every buffer that can be read.
    pub fn total_length(&self) -> usize {
        *self.total_length.get_or_init(|| {
            let is_own = |&index: &usize| !matches!(self.buffers[index].origin, Origin::Shared(_));
            let own = (0..self.buffers.len()).filter(is_own);
            own.map(|index| self.bytes(index).map_or(0, <[u8]>::len)).sum()
        })
    }

    fn bytes(&self, index: usize) -> Result<&[u8]> {
        let Buffer { origin, bytes } = &self.buffers[index];
        let json = self.list.at(index);
        let read = match origin {
            Origin::Chunk(chunk) => return Ok(chunk),
            Origin::Shared(first) => return self.bytes(*first),
            Origin::Lost(error) => return Err(error.clone()),
            Origin::DataUri => bytes.get_or_init(|| uri::decode_data(json.get("uri"))),
            Origin::File(file) => bytes.get_or_init(|| read_buffer_file(json, file)),
        };
        read.as_deref().map_err(Error::clone)
    }
}

fn read_buffer_file(buffer: Json, file: &NamedFile) -> Result<Vec<u8>> {
    let bytes = file.read()?;
    let is_short = buffer.get("byteLength").whole().is_ok_and(|length| bytes.len() < length);
    match sniff::impostor(&bytes).filter(|_| is_short) {
        Some(cause) => Err(Error::invalid(cause).in_file(&file.path)),
        None => Ok(bytes),
    }
}
