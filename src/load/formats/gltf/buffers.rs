//! A glTF's bytes: from its URIs, through its buffer views, to the numbers of its accessors.

use std::borrow::Cow;
use std::collections::HashMap;
use std::path::PathBuf;

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use gltf::json::accessor::{Accessor, ComponentType};
use gltf::json::buffer::View;
use gltf::json::validation::Checked;
use gltf::json::{Index, Root};

use super::item;
use crate::error::{Error, ErrorKind, Result};
use crate::load::context::Context;
use crate::load::files::read::read_file;
use crate::load::files::sniff;
use crate::load::limits;

pub(super) enum Resource {
    Bytes(Vec<u8>),
    File(PathBuf),
}

/// Never the network: a URI with a scheme other than `data` is refused.
pub(super) fn resolve(context: &mut Context, uri: &str) -> Result<Resource> {
    if let Some(data) = uri.strip_prefix("data:") {
        let config = GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent);
        let decoded = match data.split_once(',') {
            Some((kind, text)) if kind.ends_with(";base64") => {
                GeneralPurpose::new(&base64::alphabet::STANDARD, config).decode(text).ok()
            }
            other => other.map(|(_, text)| percent_encoding::percent_decode_str(text).collect()),
        };
        return decoded.map(Resource::Bytes).ok_or_else(|| Error::invalid("an embedded data URI is damaged"));
    }
    if uri.contains("://") && !uri.starts_with("file://") {
        return Err(Error::new(
            ErrorKind::Unsupported,
            format!("'{uri}' is on the network, which frusta never reads"),
        ));
    }
    let model = context.model.clone();
    let name = percent_encoding::percent_decode_str(uri.trim_start_matches("file://")).decode_utf8_lossy();
    let found = context.find(&name, &model).or_else(|_| context.find(uri, &model));
    found.map(Resource::File).map_err(|why| Error::new(ErrorKind::Io, format!("the file '{name}' {why}")))
}

pub(super) struct Buffers<'a> {
    root: &'a Root,
    data: Vec<Cow<'a, [u8]>>,
    /// For each buffer, its place in `data`. A file that is named twice is read once.
    places: Vec<usize>,
}

impl<'a> Buffers<'a> {
    pub fn open(context: &mut Context, root: &'a Root, mut binary: Option<Cow<'a, [u8]>>) -> Result<Self> {
        let (mut buffers, mut files) = (Self { root, data: Vec::new(), places: Vec::new() }, HashMap::new());
        for buffer in &root.buffers {
            let mut place = buffers.data.len();
            match buffer.uri.as_deref().map(|uri| resolve(context, uri)).transpose()? {
                None => buffers.data.push(binary.take().unwrap_or_default()),
                Some(Resource::Bytes(bytes)) => buffers.data.push(bytes.into()),
                Some(Resource::File(path)) => {
                    place = *files.entry(path.canonicalize().unwrap_or(path.clone())).or_insert(place);
                    if place == buffers.data.len() {
                        let bytes = read_file(&path)?;
                        if let Some(cause) =
                            sniff::impostor(&bytes).filter(|_| (bytes.len() as u64) < buffer.byte_length.0)
                        {
                            return Err(Error::invalid(cause).in_file(&path));
                        }
                        buffers.data.push(bytes.into());
                    }
                }
            }
            buffers.places.push(place);
        }
        Ok(buffers)
    }

    pub fn view(&self, index: Index<View>) -> Result<&[u8]> {
        let view = item(&self.root.buffer_views, index, "buffer view")?;
        let data = &self.data[*item(&self.places, view.buffer, "buffer")?];
        let bytes = data
            .get(view.byte_offset.map_or(0, |offset| offset.0) as usize..)
            .and_then(|rest| rest.get(..view.byte_length.0 as usize));
        bytes.ok_or_else(|| {
            Error::invalid(format!(
                "buffer view {} reaches past the end of its buffer, which is cut short",
                index.value()
            ))
        })
    }

    /// An accessor's elements. Components that it lacks come from `default`.
    pub fn read<const N: usize>(&self, index: Index<Accessor>, default: [f64; N]) -> Result<Vec<[f64; N]>> {
        let accessor = item(&self.root.accessors, index, "accessor")?;
        let fault = |cause: &str| Error::invalid(format!("accessor {} {cause}", index.value()));
        let (Checked::Valid(component), Checked::Valid(shape)) = (&accessor.component_type, &accessor.type_)
        else {
            return Err(fault("has an unknown type"));
        };
        limits::check(accessor.count.0, limits::INSTANCED * 3, "elements in one accessor")?;
        let layout =
            Layout { component: component.0, width: shape.multiplicity(), normalized: accessor.normalized };
        let (count, too_short) =
            (accessor.count.0 as usize, || fault("reaches past the end of its buffer view"));
        let mut elements = match accessor.buffer_view {
            Some(view) => {
                let stride = item(&self.root.buffer_views, view, "buffer view")?
                    .byte_stride
                    .map_or(0, |stride| stride.0);
                layout
                    .read(
                        self.view(view)?,
                        accessor.byte_offset.map_or(0, |offset| offset.0),
                        stride,
                        count,
                        default,
                    )
                    .ok_or_else(too_short)?
            }
            // Zeros take no room in the file, so its size is what bounds them.
            None if count > (1 << 16) + self.data.iter().map(|data| data.len()).sum::<usize>() => {
                return Err(fault("has more elements than the file has bytes"));
            }
            None => vec![[0.0; N]; count],
        };
        if let Some(sparse) = &accessor.sparse {
            let (indices, values, count) = (&sparse.indices, &sparse.values, sparse.count.0 as usize);
            let Checked::Valid(component) = &indices.component_type else {
                return Err(fault("has an unknown type"));
            };
            let index_layout = Layout { component: component.0, width: 1, normalized: false };
            let places = index_layout
                .read(self.view(indices.buffer_view)?, indices.byte_offset.0, 0, count, [0.0])
                .ok_or_else(too_short)?;
            let values = layout
                .read(self.view(values.buffer_view)?, values.byte_offset.0, 0, count, default)
                .ok_or_else(too_short)?;
            for ([place], value) in places.into_iter().zip(values) {
                *elements
                    .get_mut(place as usize)
                    .ok_or_else(|| fault("has a sparse index out of range"))? = value;
            }
        }
        Ok(elements)
    }
}

struct Layout {
    component: ComponentType,
    width: usize,
    normalized: bool,
}

impl Layout {
    /// `None` if the bytes are too few. A stride of 0 means tightly packed.
    fn read<const N: usize>(
        &self,
        bytes: &[u8],
        offset: u64,
        stride: usize,
        count: usize,
        default: [f64; N],
    ) -> Option<Vec<[f64; N]>> {
        let size = self.component.size() * self.width;
        let stride = stride.max(size);
        let length =
            count.checked_sub(1).map_or(Some(0), |gaps| gaps.checked_mul(stride)?.checked_add(size))?;
        let read = |element: &[u8]| {
            let mut numbers = default;
            for (number, bytes) in numbers.iter_mut().zip(element[..size].chunks_exact(self.component.size()))
            {
                *number = self.number(bytes);
            }
            numbers
        };
        Some(bytes.get(offset as usize..)?.get(..length)?.chunks(stride).map(read).collect())
    }

    #[inline]
    fn number(&self, bytes: &[u8]) -> f64 {
        let (value, one): (f64, f64) = match self.component {
            ComponentType::I8 => ((bytes[0] as i8).into(), 127.0),
            ComponentType::U8 => (bytes[0].into(), 255.0),
            ComponentType::I16 => (i16::from_le_bytes([bytes[0], bytes[1]]).into(), 32767.0),
            ComponentType::U16 => (u16::from_le_bytes([bytes[0], bytes[1]]).into(), 65535.0),
            ComponentType::U32 => return u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]).into(),
            ComponentType::F32 => return f32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]).into(),
        };
        if self.normalized { (value / one).max(-1.0) } else { value }
    }
}
