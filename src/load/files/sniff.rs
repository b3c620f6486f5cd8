//! Telling a model's format, or what a file is instead, from its first bytes.

use std::path::Path;

use crate::error::{Error, ErrorKind, Result};
use crate::load::files::extensions::has_extension;
use crate::load::files::{foreign, text};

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
    Off,
    Xyz,
    Draco,
    Fbx,
    Collada,
    Zip,
    Gzip,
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

fn format_by_mark(head: &[u8]) -> Option<Format> {
    Some(match head {
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Format::Zip,
        [0x1f, 0x8b, ..] => Format::Gzip,
        [b'D', b'R', b'A', b'C', b'O', 0..=9, ..] => Format::Draco,
        _ if head.starts_with(b"glTF") => Format::Gltf,
        _ if head.starts_with(b"Kaydara FBX Binary") => Format::Fbx,
        _ => return None,
    })
}

/// The name of an XML document's top element, in lower case and without a prefix. In every encoding
/// that is in use, its markup is what is left without the zeros and the bytes past ASCII.
fn xml_root(head: &[u8]) -> Option<String> {
    let ascii = head.iter().take(HEAD as usize).filter(|byte| (1..0x80).contains(*byte));
    let markup: String = ascii.map(|byte| char::from(byte.to_ascii_lowercase())).collect();
    let mut rest = markup.trim_start().strip_prefix('<')?;
    while rest.starts_with(['?', '!']) {
        let after = if rest.starts_with("!--") { rest.split_once("-->")?.1 } else { rest };
        rest = after.split_once('<')?.1;
    }
    let name = rest.split(|letter: char| letter.is_whitespace() || letter == '>' || letter == '/').next()?;
    name.rsplit(':').next().map(str::to_owned)
}

/// `OFF` with its prefixes, and perhaps with the first count run into it.
fn is_off_keyword(word: &str) -> bool {
    word.split_once("off").is_some_and(|(prefix, rest)| {
        let prefix = prefix.strip_prefix("st").unwrap_or(prefix);
        prefix.len() <= 4
            && prefix.bytes().all(|letter| b"cn4".contains(&letter))
            && (rest.starts_with('#') || rest.bytes().all(|letter| letter.is_ascii_digit()))
    })
}

/// Of text in which no line has a keyword. The OBJ reader says best what is wrong with the rest.
fn format_of_bare_text(text: &str, name: &Path) -> Format {
    if has_extension(name, "off") {
        Format::Off
    } else if has_extension(name, "xyz") || is_point_list(text) {
        Format::Xyz
    } else {
        Format::Obj
    }
}

/// Many other formats have some rows of numbers, so nearly all must be.
fn is_point_list(text: &str) -> bool {
    /// A title, a header and a count may come before the first point.
    const MOST_BEFORE: usize = 8;
    const MOST_JUDGED: usize = 200;
    let is_point = |row: &&str| {
        let cells = row.split([' ', '\t', ',', ';', '"']).filter(|cell| !cell.is_empty());
        cells.filter(|cell| text::number(cell.as_bytes(), &mut false).is_some()).count() >= 3
    };
    let rows = text.split(['\n', '\r']).map(|row| row.trim_matches([' ', '\t', ',']));
    let rows: Vec<&str> = rows
        .filter(|row| !row.is_empty() && !text::starts_comment(row.as_bytes()))
        .take(MOST_JUDGED)
        .collect();
    let is_bare_point =
        |row: &&str| row.starts_with(|first| "0123456789+-.\"".contains(first)) && is_point(row);
    let is_header = |row: &&str| row.replace([' ', '\t', ',', ';', '"'], "").contains("xyz");
    let first = rows.iter().take(MOST_BEFORE).position(|row| is_bare_point(row) || is_header(row));
    first.is_some_and(|first| {
        let (points, others): (Vec<&str>, Vec<&str>) = rows[first..].iter().copied().partition(is_point);
        !points.is_empty() && others.len() <= 2 + points.len() / 16
    })
}

/// Whether a line gives a vertex as OBJ or STL does.
fn has_vertex(text: &str) -> bool {
    text.split(['\n', '\r']).any(|line| {
        let mut words = line.split_ascii_whitespace();
        matches!(words.next(), Some("v" | "vertex"))
            && words.filter(|word| text::number(word.as_bytes(), &mut false).is_some()).count() >= 3
    })
}

/// The format of the first line that begins a model, after whatever remarks come before it.
fn format_of_text(text: &str) -> Option<Format> {
    let has_facets = text.contains("facet");
    text.split(['\n', '\r']).enumerate().find_map(|(number, line)| {
        let mut words = line.split_ascii_whitespace();
        match (words.next()?, words.next()) {
            ("ply", next) if next.is_none() || number == 0 => Some(Format::Ply),
            (first, _) if is_off_keyword(first) => Some(Format::Off),
            ("fbxheaderextension:", _) => Some(Format::Fbx),
            (";", Some("fbx")) if number == 0 && !has_facets => Some(Format::Fbx),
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
        if let Some(format) = format_by_mark(head) {
            return Ok(format);
        }
        let root = xml_root(head);
        if root.as_deref() == Some("collada") {
            return Ok(Self::Collada);
        }
        if let Some(refusal) = root.as_deref().and_then(foreign::by_xml_root) {
            return Err(refusal);
        }
        if let Some(cause) = impostor(head) {
            return Err(Error::invalid(cause));
        }

        let text = opening_text(head);
        let unknown = |what: &str| {
            let cause = format!(
                "this is {what}; frusta reads OBJ, STL, PLY, glTF, FBX, COLLADA, 3MF, OFF, XYZ and Draco"
            );
            Err(Error::new(ErrorKind::Unsupported, cause))
        };
        let format = format_of_text(&text);
        // A model's first comment may say anything, and so may the first 80 bytes of a binary STL.
        let is_ours = || if is_binary(head) { has_extension(name, "stl") } else { has_vertex(&text) };
        let refusal = foreign::by_content(head).or_else(|| foreign::by_name(name)).filter(|_| !is_ours());
        if text.starts_with('{') {
            Ok(Self::Gltf)
        } else if let Some(format @ (Self::Ply | Self::Off | Self::Fbx)) = format {
            Ok(format)
        } else if let Some(refusal) = refusal {
            Err(refusal)
        } else if text.starts_with('<') {
            unknown("an XML file of an unknown kind")
        } else if !is_binary(head) {
            // A row's label may look like a keyword of OBJ.
            let format = format.filter(|_| !has_extension(name, "xyz") || has_vertex(&text));
            Ok(format.unwrap_or_else(|| format_of_bare_text(&text, name)))
        } else if is_damaged_stl(head, stl_length, length, name) {
            Ok(Self::BinaryStl)
        } else if image::guess_format(head).is_ok() {
            unknown("an image, not a model")
        } else {
            unknown("binary data of an unknown kind, not a model")
        }
    }
}
