//! Telling a model's format, or what a file is instead, from its first bytes.

use std::path::Path;

use crate::error::{Error, ErrorKind, Result};
use crate::load::files::text;

/// How many bytes are looked at: enough to get past a long comment.
pub(crate) const HEAD: u64 = 1 << 16;
/// How many of them tell text from binary data.
const OPENING: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Obj,
    TextStl,
    BinaryStl,
    Ply,
    Gltf,
}

pub(crate) fn has_model_extension(path: &Path) -> bool {
    ["obj", "stl", "ply", "gltf", "glb"].iter().any(|wanted| has_extension(path, wanted))
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

/// Whether there are bytes that no text has. A few zeros at the very end are only padding.
pub(crate) fn is_binary(head: &[u8]) -> bool {
    let head = &head[..head.len().min(OPENING)];
    let end = head.iter().rposition(|&byte| byte != 0).map_or(head.len(), |last| last + 1);
    text::wide_encoding(head).is_none() && head[..end].contains(&0)
}

/// What a file is, if it is one of the things that are often mistaken for a model or an image.
pub(crate) fn impostor(head: &[u8]) -> Option<&'static str> {
    let text = opening_text(&head[..head.len().min(OPENING)]);
    let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| text.starts_with(prefix));
    Some(match head {
        [] => "the file is empty",
        [b'P', b'K', 3, 4, ..] => "this is a ZIP archive: unpack it first",
        [0x1f, 0x8b, ..] => "this is a gzip archive: unpack it first",
        _ if starts(&["version https://git-lfs"]) => {
            "this is a Git LFS pointer, not the file itself: run `git lfs pull`"
        }
        _ if starts(&["<!doctype html", "<html", "<head", "<body", "<!--"]) => {
            "this is a saved web page (HTML), not the file itself: download the raw file"
        }
        _ => return None,
    })
}

/// The first characters, in lower case and without leading space.
fn opening_text(head: &[u8]) -> String {
    let head = &head[..head.len().min(HEAD as usize)];
    let encoding = text::wide_encoding(head).unwrap_or(encoding_rs::UTF_8);
    encoding.decode(head).0.trim_start().to_ascii_lowercase()
}

/// The format of the first line that begins a model, after whatever remarks come before it.
fn format_of_text(text: &str) -> Option<Format> {
    let has_facets = text.contains("facet");
    text.split(['\n', '\r']).enumerate().find_map(|(number, line)| {
        let mut words = line.split_ascii_whitespace();
        match (words.next()?, words.next()) {
            ("ply", next) if next.is_none() || number == 0 => Some(Format::Ply),
            ("facet", _) => Some(Format::TextStl),
            (first, _) if first.starts_with("solid") && number == 0 => Some(Format::TextStl),
            ("solid", _) if has_facets => Some(Format::TextStl),
            ("v" | "vt" | "vn" | "f" | "o" | "g" | "mtllib", _) => Some(Format::Obj),
            _ => None,
        }
    })
}

/// How many whole facets the start of a binary STL has, or 0 if their coordinates are not such as
/// a model would have. Other data is full of huge and tiny numbers when it is read as floats.
fn likely_facets(head: &[u8]) -> usize {
    let facets = head.get(84..head.len().min(OPENING)).unwrap_or_default().as_chunks::<50>().0;
    let is_likely = |facet: &&[u8; 50]| {
        let sizes = || facet[12..48].as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes).abs());
        sizes().all(|size| size == 0.0 || (1e-24..1e12).contains(&size)) && sizes().any(|size| size > 0.0)
    };
    if 2 * facets.iter().filter(is_likely).count() > facets.len() { facets.len() } else { 0 }
}

/// Whether binary data is an STL whose length is not what its count asks for.
fn is_damaged_stl(head: &[u8], needed: Option<u64>, length: Option<u64>, name: &Path) -> bool {
    let is_named = has_extension(name, "stl");
    match needed.zip(length) {
        // With no whole facet there is nothing to misread, and the reader says what is wrong.
        Some((needed, length)) if length < needed => match likely_facets(head) {
            0 => is_named && length < 84 + 50,
            1 => is_named,
            _ => true,
        },
        Some((needed, length)) => is_named || needed > 84 && length < needed + 1024,
        None => is_named,
    }
}

impl Format {
    /// The content decides. The name only settles what a damaged binary file was meant to be.
    pub fn detect(head: &[u8], length: Option<u64>, name: &Path) -> Result<Self> {
        let stl_length = head
            .get(80..84)
            .and_then(|count| count.try_into().ok())
            .map(|count| 84 + 50 * u64::from(u32::from_le_bytes(count)));
        if stl_length.is_some() && stl_length == length {
            return Ok(Self::BinaryStl);
        }
        if let Some(cause) = impostor(head) {
            return Err(Error::invalid(cause));
        }
        let text = opening_text(head);
        let unsupported = |what: &str| {
            Err(Error::new(
                ErrorKind::Unsupported,
                format!("this is {what}; frusta reads OBJ, STL, PLY and glTF"),
            ))
        };
        let format = format_of_text(&text);
        if head.starts_with(b"glTF") || text.starts_with('{') {
            Ok(Self::Gltf)
        } else if format == Some(Self::Ply) {
            Ok(Self::Ply)
        } else if text.starts_with("kaydara fbx") || text.starts_with("; fbx") {
            unsupported("an FBX file")
        } else if text.starts_with('<') {
            unsupported("an XML file")
        } else if !is_binary(head) {
            Ok(format.unwrap_or(Self::Obj))
        } else if is_damaged_stl(head, stl_length, length, name) {
            Ok(Self::BinaryStl)
        } else if image::guess_format(head).is_ok() {
            unsupported("an image, not a model")
        } else {
            unsupported("binary data of an unknown kind, not a model")
        }
    }
}
