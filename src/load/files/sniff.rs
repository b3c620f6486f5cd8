//! Telling a model's format, or what a file is instead, from its first bytes.

use std::path::Path;

use crate::error::{Error, ErrorKind, Result};

/// How many bytes are looked at.
pub(crate) const HEAD: u64 = 4096;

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
    let end = head.iter().rposition(|&byte| byte != 0).map_or(head.len(), |last| last + 1);
    crate::load::files::text::wide_encoding(head).is_none() && head[..end].contains(&0)
}

/// What a file is, if it is one of the things that are often mistaken for a model or an image.
pub(crate) fn impostor(head: &[u8]) -> Option<&'static str> {
    let text = opening_text(head);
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
    let encoding = crate::load::files::text::wide_encoding(head).unwrap_or(encoding_rs::UTF_8);
    encoding.decode(head).0.trim_start().to_ascii_lowercase()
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
        let first_word = text.split_ascii_whitespace().next().unwrap_or_default();
        if head.starts_with(b"glTF") || text.starts_with('{') {
            Ok(Self::Gltf)
        } else if first_word == "ply" {
            Ok(Self::Ply)
        } else if text.starts_with("kaydara fbx") || text.starts_with("; fbx") {
            unsupported("an FBX file")
        } else if text.starts_with('<') {
            unsupported("an XML file")
        } else if !is_binary(head) {
            Ok(if text.starts_with("solid") || first_word == "facet" { Self::TextStl } else { Self::Obj })
        } else if has_extension(name, "stl")
            || stl_length
                .zip(length)
                .is_some_and(|(needed, length)| needed > 84 && (needed..needed + 1024).contains(&length))
        {
            Ok(Self::BinaryStl)
        } else if image::guess_format(head).is_ok() {
            unsupported("an image, not a model")
        } else {
            unsupported("binary data of an unknown kind, not a model")
        }
    }
}
