//! Running ufbx within limits, and saying in our own words what it finds wrong.

use std::borrow::Cow;

use ufbx::{AllocatorOpts, ErrorType, LoadOpts, ProgressCb, ProgressResult, SceneRoot, WarningType};

use crate::error::{Error, ErrorKind, Result};
use crate::load::context::Context;
use crate::load::files::text;
use crate::load::files::unpacking::most_unpacked;
use crate::load::limits;
use crate::memory;

const CUT_SHORT: &str = "the FBX file is cut short or damaged";

/// `wanted` may leave parts of the file out.
pub(super) fn parse(context: &mut Context, bytes: &[u8], wanted: LoadOpts) -> Result<SceneRoot> {
    let is_text = !bytes.starts_with(b"Kaydara FBX Binary");
    if !is_text && bytes.len() > 20 && !bytes.starts_with(b"Kaydara FBX Binary  \0") {
        return Err(Error::invalid("this binary FBX file was damaged by being saved as text"));
    }
    let bytes = if is_text { plain_text(bytes)? } else { Cow::Borrowed(bytes) };
    let is_cut_short = is_text && !ends_with_brace(&bytes);
    // A binary file's arrays are packed, so it may grow as an archive may.
    let most_memory = most_unpacked(bytes.len().min(context.packed_length)) as usize;
    let file = load(&bytes, most_memory, wanted).map_err(|fault| match fault.type_ {
        ErrorType::Unknown if is_cut_short => Error::invalid(CUT_SHORT),
        _ => explain(&fault, &bytes, most_memory, is_text),
    })?;
    // The connections come last, and without them no mesh has a place.
    if file.connections_src.is_empty() && (is_cut_short || !file.meshes.is_empty()) {
        return Err(Error::invalid(CUT_SHORT));
    }
    if is_cut_short {
        context.warn(Error::invalid(CUT_SHORT));
    }
    for cause in file.metadata.warnings.iter().filter_map(|warning| cause_of(warning.type_)) {
        context.warn(Error::invalid(cause));
    }
    Ok(file)
}

/// ufbx opens no file here, since it is given no name and `load_external_files` is off.
fn load(
    bytes: &[u8],
    most_memory: usize,
    wanted: LoadOpts,
) -> std::result::Result<SceneRoot, Box<ufbx::Error>> {
    let limited = || AllocatorOpts { memory_limit: most_memory, ..AllocatorOpts::default() };
    let options = LoadOpts {
        temp_allocator: limited(),
        result_allocator: limited(),
        node_depth_limit: limits::FBX_NODE_DEPTH,
        file_format: ufbx::FileFormat::Fbx,
        // Exporters write -1 for a corner that has no texture coordinates.
        index_error_handling: ufbx::IndexErrorHandling::NoIndex,
        ignore_animation: true,
        skip_mesh_parts: true,
        clean_skin_weights: true,
        use_blender_pbr_material: true,
        ..wanted
    };
    ufbx::load_memory(bytes, options).map_err(Box::new)
}

/// With single bytes for its syntax, no mark, and line feeds, which alone end a comment for ufbx.
fn plain_text(bytes: &[u8]) -> Result<Cow<'_, [u8]>> {
    if text::wide_encoding(bytes).is_some() {
        memory::check_room(bytes.len().saturating_mul(2))?;
    }
    let text = text::narrow(bytes);
    if memchr::memchr(b'\n', &text).is_some() {
        return Ok(text);
    }
    Ok(memory::collect(text.iter().map(|&byte| if byte == b'\r' { b'\n' } else { byte }))?.into())
}

/// ufbx takes text that stops between two records for a whole file.
fn ends_with_brace(text: &[u8]) -> bool {
    let last_of = |line: &[u8]| {
        line.iter().copied().take_while(|&byte| byte != b';').filter(u8::is_ascii_graphic).last()
    };
    text.rsplit(|&byte| byte == b'\n').find_map(last_of) == Some(b'}')
}

fn explain(fault: &ufbx::Error, bytes: &[u8], most_memory: usize, is_text: bool) -> Error {
    let past_limit = |cause: String| Error::new(ErrorKind::Limit, cause);
    match fault.type_ {
        ErrorType::OutOfMemory => past_limit("there is not enough memory to read the FBX file".into()),
        ErrorType::MemoryLimit => past_limit(format!(
            "the FBX file's contents are past the limit of {} bytes for a file of its size",
            most_memory
        )),
        ErrorType::NodeDepthLimit => {
            past_limit(format!("nodes are nested past the limit of {}", limits::FBX_NODE_DEPTH))
        }
        ErrorType::TruncatedFile => Error::invalid(CUT_SHORT),
        ErrorType::UnsupportedVersion => {
            Error::new(ErrorKind::Unsupported, "this version of FBX is not read, or the file is damaged")
        }
        _ if fault.description == "Cyclic node hierarchy" => Error::invalid("a node is its own ancestor"),
        _ => locate_damage(bytes, most_memory, is_text),
    }
}

/// ufbx tells neither what is damaged nor where, so it is run again to see how far it gets.
fn locate_damage(bytes: &[u8], most_memory: usize, is_text: bool) -> Error {
    /// Keeps the cost low for a large file, whose place is then less exact.
    const MOST_REPORTS: usize = 1 << 24;
    let mut reached = 0;
    let mut report = |progress: &ufbx::Progress| {
        reached = reached.max(progress.bytes_read as usize);
        ProgressResult::Continue
    };
    let progress_cb = ProgressCb::Mut(&mut report);
    let progress_interval_hint = (bytes.len() / MOST_REPORTS + 1) as u64;
    _ = load(bytes, most_memory, LoadOpts { progress_cb, progress_interval_hint, ..LoadOpts::default() });
    let before = &bytes[..reached.min(bytes.len())];

    let place = if is_text { "this line".into() } else { format!("byte {}", before.len()) };
    let error = Error::invalid(
        match load(bytes, most_memory, LoadOpts { ignore_geometry: true, ..LoadOpts::default() }) {
            Ok(_) => {
                format!("a mesh at or before {place} has a damaged array, or an index that is out of range")
            }
            Err(_) => format!("the FBX file is damaged at or before {place}"),
        },
    );
    match is_text {
        true => error.at_line(memchr::memchr_iter(b'\n', before.trim_ascii_end()).count() as u64 + 1),
        false => error,
    }
}

/// `None` for what does not change the picture.
fn cause_of(warning: WarningType) -> Option<&'static str> {
    Some(match warning {
        WarningType::TruncatedArray => "a mesh has too few values in one of its layers",
        WarningType::MissingPolygonMapping => "a mesh's layer has an unknown mapping, so it is left out",
        WarningType::BadBase64Content => "an embedded file is not valid Base64, so it is left out",
        WarningType::DuplicateObjectId => "two objects have the same id, so one of them may be left out",
        WarningType::UnsupportedVersion => "this version of FBX is not known, so it may be misread",
        _ => return None,
    })
}
