//! Text in any encoding.

use std::borrow::Cow;

use encoding_rs::Encoding;

/// UTF-16, known by its mark or by a zero beside each of the first few letters.
pub(crate) fn wide_encoding(head: &[u8]) -> Option<&'static Encoding> {
    let zeros_at = |side: usize| {
        let pairs = head.as_chunks::<2>().0;
        let ascii = pairs.iter().take(64).filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count();
        pairs.len() >= 4 && 2 * ascii > pairs.len().min(64)
    };
    match head {
        [0xff, 0xfe, ..] => Some(encoding_rs::UTF_16LE),
        [0xfe, 0xff, ..] => Some(encoding_rs::UTF_16BE),
        _ if zeros_at(1) => Some(encoding_rs::UTF_16LE),
        _ if zeros_at(0) => Some(encoding_rs::UTF_16BE),
        _ => None,
    }
}

/// A name as text: UTF-8 if it is that, and otherwise Windows-1252, which loses no byte.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes)
        .map_or_else(|_| encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::Borrowed)
}

/// A name from [`decode`], and then what its bytes would mean in other code pages.
pub(crate) fn spellings(name: &str) -> Vec<String> {
    use encoding_rs::{
        BIG5, EUC_KR, GBK, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252, WINDOWS_1253, WINDOWS_1254,
    };
    let mut all = vec![name.to_owned()];
    if let (bytes, _, false) = WINDOWS_1252.encode(name) {
        let pages = [SHIFT_JIS, GBK, BIG5, EUC_KR, WINDOWS_1251, WINDOWS_1250, WINDOWS_1253, WINDOWS_1254];
        let others = pages
            .into_iter()
            .filter_map(|page| page.decode_without_bom_handling_and_without_replacement(&bytes));
        all.extend(others.filter(|other| other != name).map(Cow::into_owned));
    }
    all
}

/// A whole small file as blocks would give it.
pub(crate) fn narrow(bytes: &[u8]) -> Cow<'_, [u8]> {
    match wide_encoding(bytes) {
        Some(encoding) => Cow::Owned(encoding.decode(bytes).0.into_owned().into_bytes()),
        None => Cow::Borrowed(bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes)),
    }
}
