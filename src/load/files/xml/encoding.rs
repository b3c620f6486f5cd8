//! An XML file's bytes as text.

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use crate::error::Result;
use crate::load::files::text;
use crate::memory;

/// The bytes of a wide encoding outrank its declaration, which editors leave as it was when they convert a file.
pub(crate) fn decode(mut bytes: Vec<u8>) -> Result<String> {
    match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [_, 0, 0, 0, ..] => return from_utf32(&bytes, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, _, ..] => return from_utf32(&bytes, u32::from_be_bytes),
        [0xef, 0xbb, 0xbf, ..] => _ = bytes.drain(..3),
        _ => {
            if let Some(encoding) = text::wide_encoding(&bytes).or_else(|| declared_code_page(&bytes))
                && !(encoding.is_ascii_compatible() && bytes.is_ascii())
            {
                return convert(&bytes, encoding);
            }
        }
    }
    // Old exporters declare UTF-8 and write names in the system's code page. This one loses no byte.
    String::from_utf8(bytes).or_else(|error| convert(error.as_bytes(), WINDOWS_1252))
}

fn declared_code_page(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.trim_ascii_start().strip_prefix(b"<?xml")?;
    let declaration = &declaration[..memchr::memchr(b'>', declaration)?];
    let after = &declaration[memchr::memmem::find(declaration, b"encoding")?..];
    let label = after.split(|byte| b"\"'".contains(byte)).nth(1)?.to_ascii_lowercase();
    // Python's and Windows's names for what the web calls otherwise.
    let hyphenated: Vec<u8> = label.iter().map(|&byte| if byte == b'_' { b'-' } else { byte }).collect();
    let alias: &[u8] = match &label[..] {
        b"cp932" => b"shift_jis",
        b"cp936" => b"gbk",
        b"cp949" => b"euc-kr",
        b"cp950" => b"big5",
        _ => &hyphenated,
    };
    let encoding = Encoding::for_label(&label).or_else(|| Encoding::for_label(alias))?;
    // That of UTF-16, which these bytes are not, is UTF-8 too.
    Some(encoding).filter(|encoding| encoding.output_encoding() != UTF_8)
}

fn convert(bytes: &[u8], encoding: &'static Encoding) -> Result<String> {
    memory::check_room(bytes.len().saturating_mul(4))?;
    Ok(encoding.decode_with_bom_removal(bytes).0.into_owned())
}

fn from_utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String> {
    let mut text = String::new();
    text.try_reserve(bytes.len()).map_err(|_| memory::lacking::<u8>(bytes.len()))?;
    let letters = bytes.as_chunks().0.iter().map(|&four| char::from_u32(unit(four)).unwrap_or('\u{fffd}'));
    text.extend(letters.skip_while(|&letter| letter == '\u{feff}'));
    Ok(text)
}
