//! Taking a model's bytes, through any archives around them, to the reader for their format.

use std::io::{Cursor, Read};
use std::sync::Arc;

use super::assembly::Assembly;
use super::context::Context;
use super::files::archive::Archive;
use super::files::extensions::has_extension;
use super::files::sniff::{self, Format};
use super::files::unpacking::{Allowance, gunzip};
#[cfg(feature = "collada")]
use super::formats::collada;
#[cfg(feature = "3mf")]
use super::formats::three_mf::read as read_3mf;
use super::formats::{gltf, obj, off, ply, stl, xyz};
use super::{limits, packed};
use crate::error::Result;
use crate::memory;

/// `length` is `None` for a stream.
pub(super) fn read_model(
    context: &mut Context,
    reader: &mut (dyn Read + Send),
    length: Option<u64>,
) -> Result<Assembly> {
    let outermost = context.model.clone();
    let model = read_innermost(context, reader, length).map_err(|error| error.in_file(&context.model));
    context.archives.clear();
    context.packed_length = usize::MAX;
    context.model = outermost;
    model
}

fn read_innermost(
    context: &mut Context,
    reader: &mut (dyn Read + Send),
    length: Option<u64>,
) -> Result<Assembly> {
    let mut source = Source::sniff(context, Box::new(reader), length)?;
    let mut allowance = None;
    let mut depth = 0;
    let mut model = loop {
        if !matches!(source.format, Format::Zip | Format::Gzip) {
            break read_plain(context, source)?;
        }
        depth += 1;
        limits::check(depth, limits::ARCHIVE_NESTING, "archives, one inside another,")?;
        let is_zip = source.format == Format::Zip;
        let bytes = source.into_bytes()?;
        context.packed_length = context.packed_length.min(bytes.len());
        let allowance = allowance.get_or_insert_with(|| Allowance::for_file(bytes.len()));
        let unpacked = if is_zip {
            let archive = Arc::new(Archive::open(bytes, &context.model, allowance.clone())?);
            context.archives.push(archive.clone());
            if packed::is_3mf(&archive) {
                break read_3mf(context, &archive)?;
            }
            let member = packed::choose_model(context, &archive)?;
            context.model = archive.path_of(member);
            archive.read(member)?
        } else {
            gunzip(&bytes, allowance)?
        };
        source = Source::of_bytes(context, unpacked)?;
    };
    context.check_positions(&mut model)?;
    Ok(model)
}

fn read_plain(context: &mut Context, source: Source) -> Result<Assembly> {
    let length = source.length;
    Ok(match source.format {
        Format::Obj => obj::read(context, &mut source.into_reader())?.into(),
        Format::TextStl => stl::read_text(context, &mut source.into_reader())?.into(),
        Format::BinaryStl => {
            stl::read_binary(context, &mut source.into_reader(), length.unwrap_or(0))?.into()
        }
        Format::Ply => ply::read(context, &mut source.into_reader(), length)?.into(),
        Format::Gltf => gltf::read(context, &mut source.into_reader())?,
        Format::Off => off::read(context, &mut source.into_reader())?.into(),
        Format::Xyz => xyz::read(context, &mut source.into_reader())?.into(),

        #[cfg(feature = "draco")]
        Format::Draco => super::formats::draco::read(context, &source.into_bytes()?)?.into(),
        #[cfg(not(feature = "draco"))]
        Format::Draco => return Err(super::files::foreign::lacks_feature("Draco", "draco")),

        #[cfg(feature = "fbx")]
        Format::Fbx => super::formats::fbx::read(context, source.into_bytes()?)?,
        #[cfg(not(feature = "fbx"))]
        Format::Fbx => return Err(super::files::foreign::lacks_feature("FBX", "fbx")),

        #[cfg(feature = "collada")]
        Format::Collada => collada::read(context, source.into_bytes()?)?,
        #[cfg(not(feature = "collada"))]
        Format::Collada => return Err(super::files::foreign::lacks_feature("COLLADA", "collada")),

        Format::Zip | Format::Gzip => unreachable!("archives are unpacked first"),
    })
}

#[cfg(not(feature = "3mf"))]
fn read_3mf(_: &mut Context, _: &Archive) -> Result<Assembly> {
    Err(super::files::foreign::lacks_feature("3MF", "3mf"))
}

/// Finds the files on disk that the model names.
pub(super) fn list_files(context: &mut Context, reader: &mut (dyn Read + Send), length: u64) -> Result<()> {
    let mut source = Source::sniff(context, Box::new(reader), Some(length))?;
    let allowance = Allowance::for_file(length as usize);
    for _ in 0..limits::ARCHIVE_NESTING {
        if source.format == Format::Gzip {
            source = Source::of_bytes(context, gunzip(&source.into_bytes()?, &allowance)?)?;
        }
    }
    match source.format {
        Format::Obj => obj::list_files(context, &mut source.into_reader()),
        #[cfg(feature = "fbx")]
        Format::Fbx => super::formats::fbx::list_files(context, &source.into_bytes()?),
        Format::Ply => ply::list_files(context, &mut source.into_reader()),
        Format::Gltf => gltf::list_files(context, &mut source.into_reader()),
        #[cfg(feature = "collada")]
        Format::Collada => collada::list_files(context, source.into_bytes()?),
        _ => Ok(()),
    }
}

/// A model's bytes, of which enough were read to know their format.
struct Source<'a> {
    format: Format,
    length: Option<u64>,
    head: Vec<u8>,
    rest: Box<dyn Read + Send + 'a>,
}

impl<'a> Source<'a> {
    fn sniff(context: &Context, mut rest: Box<dyn Read + Send + 'a>, length: Option<u64>) -> Result<Self> {
        let mut head = Vec::new();
        (&mut rest).take(sniff::HEAD).read_to_end(&mut head)?;
        // Only its length tells a binary STL, and a stream has none until it ends.
        if length.is_none() && sniff::is_binary(&head) {
            read_rest(&mut head, &mut rest)?;
            return Self::of_bytes(context, head);
        }
        Ok(Self { format: detect(context, &head, length)?, length, head, rest })
    }

    fn of_bytes(context: &Context, head: Vec<u8>) -> Result<Self> {
        let length = Some(head.len() as u64);
        Ok(Self { format: detect(context, &head, length)?, length, head, rest: Box::new(std::io::empty()) })
    }

    fn into_reader(self) -> impl Read + Send + 'a {
        Cursor::new(self.head).chain(self.rest)
    }

    fn into_bytes(mut self) -> Result<Vec<u8>> {
        let length = self.length.unwrap_or(0);
        limits::check(length, limits::STREAM_BYTES, "bytes")?;
        let unread = (length as usize).saturating_sub(self.head.len());
        memory::reserve(&mut self.head, unread)?;
        read_rest(&mut self.head, &mut self.rest)?;
        Ok(self.head)
    }
}

fn detect(context: &Context, head: &[u8], length: Option<u64>) -> Result<Format> {
    match has_extension(&context.model, "gz") {
        true => Format::detect(head, length, &context.model.with_extension("")),
        false => Format::detect(head, length, &context.model),
    }
}

fn read_rest(bytes: &mut Vec<u8>, rest: &mut dyn Read) -> Result<()> {
    rest.take(limits::STREAM_BYTES).read_to_end(bytes)?;
    limits::check(bytes.len() as u64, limits::STREAM_BYTES, "bytes in a stream")
}
