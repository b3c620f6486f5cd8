//! Buffers and their views. A buffer is read when a view of it is first needed, and a compressed
//! view is decoded once.

use std::cell::OnceCell;
use std::collections::HashMap;

use super::codecs::Required;
use super::json::Json;
use super::{meshopt, uri};
use crate::error::{Error, Result};
use crate::load::context::Context;
use crate::load::files::named::NamedFile;
use crate::load::files::sniff;
use crate::load::files::unpacking::Allowance;
use crate::load::formats::draco::Decoded;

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

/// What a view decodes to.
#[derive(Default)]
struct View {
    unpacked: OnceCell<Result<Vec<u8>>>,
    draco: OnceCell<Result<Decoded>>,
}

pub(super) struct Buffers<'a> {
    list: Json<'a>,
    buffers: Vec<Buffer<'a>>,
    /// Boxed, since most files have many views and no codec.
    views: Vec<OnceCell<Box<View>>>,
    total_length: OnceCell<usize>,
    packed_length: usize,
    allowance: OnceCell<Allowance>,
    pub required: Required,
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
        Self {
            list,
            buffers,
            views: root.get("bufferViews").items_if_any().map(|_| OnceCell::new()).collect(),
            total_length: OnceCell::new(),
            packed_length: context.packed_length,
            allowance: OnceCell::new(),
            required: Required::by(root),
        }
    }

    /// The bytes of the one of the document's `bufferViews` that `index` names.
    pub fn view(&self, index: Json) -> Result<&[u8]> {
        let view = index.follow("bufferViews")?;
        let Some((extension, packed)) = self.packed(view)? else { return self.range(view) };
        let decode = || meshopt::decode(extension, packed, self.allowance());
        self.unpacked(index.whole()?).get_or_init(decode).as_deref().map_err(Error::clone)
    }

    /// A view's meshopt extension and the bytes that it points to, or `None` if the plain form is to be read.
    pub fn packed<'b>(&self, view: Json<'b>) -> Result<Option<(Json<'b>, &[u8])>> {
        match meshopt::extension_of(view).filter(|_| self.required.meshopt || self.range(view).is_err()) {
            Some(extension) => Ok(Some((extension, self.range(extension)?))),
            None => Ok(None),
        }
    }

    pub fn unpacked(&self, view: usize) -> &OnceCell<Result<Vec<u8>>> {
        &self.views[view].get_or_init(Box::default).unpacked
    }

    pub fn draco(&self, view: usize) -> &OnceCell<Result<Decoded>> {
        &self.views[view].get_or_init(Box::default).draco
    }

    /// What all the compressed views may decode to.
    pub fn allowance(&self) -> &Allowance {
        self.allowance.get_or_init(|| Allowance::for_file(self.total_length().min(self.packed_length)))
    }

    /// How many bytes there are, with those that have been decoded so far.
    pub fn unpacked_length(&self) -> usize {
        self.total_length().saturating_add(self.allowance().spent() as usize)
    }

    /// `view` has the `buffer`, the `byteOffset` and the `byteLength`.
    fn range(&self, view: Json) -> Result<&[u8]> {
        let offset = view.get("byteOffset").whole_or(0)?;
        let length = view.get("byteLength").whole()?;
        let buffer = self.bytes(view.get("buffer").index_into("buffers")?)?;
        let bytes = buffer.get(offset..).and_then(|rest| rest.get(..length));
        bytes.ok_or_else(|| view.fault("reaches past the end of its buffer, which is cut short"))
    }

    /// How many bytes there really are. This reads every buffer that can be read.
    fn total_length(&self) -> usize {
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
