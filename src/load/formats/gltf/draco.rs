//! A primitive under `KHR_draco_mesh_compression`, whose accessors only describe what one stream holds.

use std::iter::repeat_n;

use super::buffers::Buffers;
use super::codecs::DRACO;
use super::expansion;
use super::json::Json;
use crate::error::{Error, ErrorKind, Result};
use crate::load::formats::draco::{Decoded, Stream};
use crate::memory::collect;

/// Exporters often state the counts from before Draco merged and split vertices, so the stream's are
/// used. But the limits were checked on the stated ones, which it may pass only this many times.
const MOST_EXCESS: u64 = 4;

#[derive(Clone, Copy)]
pub(super) struct Compressed<'a> {
    pub decoded: &'a Decoded,
    extension: Json<'a>,
}

impl<'a> Compressed<'a> {
    /// `None` if the primitive's plain form is to be read.
    pub fn of(buffers: &'a Buffers<'a>, primitive: Json<'a>) -> Result<Option<Self>> {
        let Some(view) = view_of(buffers, primitive)? else { return Ok(None) };
        let decoded =
            buffers.draco(view).get_or_init(|| open(buffers, primitive)?.decode(buffers.allowance()));
        let decoded = decoded.as_ref().map_err(|error| about(primitive, error))?;
        check_count(decoded.element_count(), primitive).map_err(|error| about(primitive, &error))?;
        Ok(Some(Self { decoded, extension: primitive.extension(DRACO) }))
    }

    /// `None` if the attribute lies outside the stream.
    pub fn read<const N: usize>(
        &self,
        name: &str,
        accessor: Json,
        default: [f64; N],
    ) -> Result<Option<Vec<[f64; N]>>> {
        let Some(id) = self.extension.get("attributes").get(name).present() else { return Ok(None) };
        let mut values = collect(repeat_n(default, self.decoded.point_count()))?;
        let read =
            self.decoded.read(id.whole()?, accessor.get("normalized").flag()?, values.as_flattened_mut());
        read.map(|()| Some(values)).map_err(|error| about(id, &error))
    }
}

/// The number of the view that holds the primitive's stream, or `None` if its plain form is to be read.
pub(super) fn view_of(buffers: &Buffers, primitive: Json) -> Result<Option<usize>> {
    let Some(extension) = primitive.extension(DRACO).present() else { return Ok(None) };
    let positions = primitive.get("attributes").get("POSITION").follow("accessors");
    let is_plain = |accessor: Json| buffers.view(accessor.get("bufferView")).is_ok();
    if !buffers.required.draco && positions.is_ok_and(is_plain) {
        return Ok(None);
    }
    extension.get("bufferView").index_into("bufferViews").map(Some)
}

pub(super) fn open<'a>(buffers: &'a Buffers<'a>, primitive: Json) -> Result<Stream<'a>> {
    let stream = Stream::open(buffers.view(primitive.extension(DRACO).get("bufferView"))?)?;
    check_count(stream.element_count(), primitive)?;
    Ok(stream)
}

fn check_count(count: u64, primitive: Json) -> Result<()> {
    if count > expansion::size_of_primitive(primitive).saturating_mul(MOST_EXCESS) {
        let cause =
            format!("the Draco data has {count} vertices or triangles, far more than its accessors say");
        return Err(Error::invalid(cause));
    }
    Ok(())
}

fn about(place: Json, error: &Error) -> Error {
    match error.kind() {
        ErrorKind::Invalid if error.path().is_none() => Error::invalid(format!("{place}: {}", error.cause())),
        _ => error.clone(),
    }
}
