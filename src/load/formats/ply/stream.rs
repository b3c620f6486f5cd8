//! The usual binary PLY, vertices and then triangles, decoded in parallel as it is read. Whatever
//! does not fit that is left for the general reader.

use std::io::Read;

use super::binary::Binary;
use super::faces::out_of_range;
use super::header::{Element, Encoding, Type};
use super::record::Scalars;
use super::vertices::{VertexLayout, Vertices};
use crate::error::{Error, Result};
use crate::load::files::blocks::{fill, in_parallel};
use crate::memory;
use crate::parallel::ITEMS_A_TASK;

/// The data after the header.
pub(super) struct Stream<'a> {
    /// Read already, and comes first.
    pub pending: Vec<u8>,
    pub reader: &'a mut (dyn Read + Send),
    pub encoding: Encoding,
}

/// One binary record with no list, and where each property starts in it.
struct Fixed<'a> {
    bytes: &'a [u8],
    fields: &'a [(usize, Type)],
    encoding: Encoding,
}

impl Scalars for Fixed<'_> {
    #[inline(always)]
    fn scalar(&self, property: usize) -> f64 {
        let (offset, kind) = self.fields[property];
        Binary { rest: &self.bytes[offset..], encoding: self.encoding }.number(kind).unwrap_or(f64::NAN)
    }
}

impl Stream<'_> {
    /// Fewer bytes only where the file ends.
    fn take(&mut self, length: usize) -> Result<Vec<u8>> {
        let mut bytes: Vec<u8> = self.pending.drain(..length.min(self.pending.len())).collect();
        let start = bytes.len();
        memory::reserve(&mut bytes, length - start)?;
        bytes.resize(length, 0);
        let filled = fill(self.reader, &mut bytes[start..]).map_err(|error| Error::of_io(&error))?;
        bytes.truncate(start + filled);
        Ok(bytes)
    }

    pub fn into_rest(mut self) -> Result<Vec<u8>> {
        self.reader.read_to_end(&mut self.pending).map_err(|error| Error::of_io(&error))?;
        Ok(self.pending)
    }

    /// `size` is that of a record.
    pub fn vertices(
        &mut self,
        element: &Element,
        size: usize,
        layout: &VertexLayout,
    ) -> Result<Vec<Vertices>> {
        let starts = element.properties.iter().scan(0, |end, property| {
            Some((std::mem::replace(end, *end + property.value.size()), property.value))
        });
        let fields = starts.collect::<Vec<(usize, Type)>>();
        let encoding = self.encoding;
        let blocks = (0..element.count).step_by(ITEMS_A_TASK).map(|first| {
            let length = size * ITEMS_A_TASK.min(element.count - first);
            let bytes = self.take(length)?;
            if bytes.len() < length {
                return Err(Error::invalid("the file became shorter while it was read"));
            }
            Ok(bytes)
        });
        in_parallel(blocks, |bytes| {
            let mut batch = Vertices::with_capacity(layout, bytes.len() / size)?;
            bytes
                .chunks_exact(size)
                .for_each(|bytes| batch.add(layout, &Fixed { bytes, fields: &fields, encoding }));
            Ok(batch)
        })
    }

    /// Reads faces for as long as each is a byte that says 3 and three indices of four bytes.
    pub fn triangles(&mut self, element: &Element, vertex_count: usize) -> Result<Vec<[u32; 3]>> {
        const RECORD: usize = 13;
        let is_plain = match &element.properties[..] {
            [only] => only.length.map(Type::size) == Some(1) && matches!(only.value, Type::I32 | Type::U32),
            _ => false,
        };
        if !(is_plain && element.name == "face" && element.indices().is_some()) {
            return Ok(Vec::new());
        }
        let mut triangles: Vec<[u32; 3]> = memory::zeros(element.count)?;
        let mut count = 0;
        let is_big = self.encoding == Encoding::BigEndian;
        let blocks = triangles.chunks_mut(ITEMS_A_TASK).scan(false, |stopped, block| {
            let read = (!*stopped).then(|| self.take(RECORD * block.len()))?;
            Some(read.map(|mut bytes| {
                let plain = bytes.as_chunks::<RECORD>().0.iter().take_while(|record| record[0] == 3).count();
                self.pending.splice(0..0, bytes.drain(RECORD * plain..));
                *stopped = plain < block.len();
                count += plain;
                (bytes, block)
            }))
        });
        let greatest = in_parallel(blocks, |(bytes, block)| {
            for (triangle, record) in block.iter_mut().zip(bytes.as_chunks::<RECORD>().0) {
                let indices = record[1..].as_chunks().0;
                *triangle = [0, 1, 2].map(|k| {
                    if is_big { u32::from_be_bytes(indices[k]) } else { u32::from_le_bytes(indices[k]) }
                });
            }
            Ok(block[..bytes.len() / RECORD].as_flattened().iter().copied().max())
        })?;
        if let Some(index) = greatest.into_iter().flatten().find(|&index| index as usize >= vertex_count) {
            return Err(out_of_range((index as i32).into(), vertex_count));
        }
        triangles.truncate(count);
        Ok(triangles)
    }
}
