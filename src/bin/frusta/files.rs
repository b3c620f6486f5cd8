//! The names and the text of the program's own files.

use std::borrow::Cow;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// In lower case, and empty if there is none.
pub(crate) fn extension(path: &Path) -> String {
    path.extension().map_or(String::new(), |extension| extension.to_string_lossy().to_lowercase())
}

/// Text with no byte-order mark, and with UTF-16 turned into UTF-8. Other bytes stay, since a path may hold any.
pub(crate) fn narrow(bytes: &[u8]) -> Cow<'_, [u8]> {
    // Only UTF-16 has zeros, and they are the high halves of its ASCII characters.
    let by_zeros = || match bytes.iter().take(128).position(|&byte| byte == 0) {
        Some(at) if bytes.len().is_multiple_of(2) => (if at % 2 == 1 { UTF_16LE } else { UTF_16BE }, 0),
        _ => (UTF_8, 0),
    };
    let (encoding, mark_length) = Encoding::for_bom(bytes).unwrap_or_else(by_zeros);
    let text = &bytes[mark_length..];
    if encoding == UTF_8 {
        return Cow::Borrowed(text);
    }
    Cow::Owned(encoding.decode_without_bom_handling(text).0.into_owned().into_bytes())
}
