//! What the JPEG decoder does not tell of a file.

const SCAN: &[u8] = b"\xff\xda";
const END: &[u8] = b"\xff\xd9";

/// The rest of a JPEG from each of its segments on, up to the first scan, where the pixels begin.
pub(super) fn segments(file: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::successors(file.strip_prefix(b"\xff\xd8"), |rest| match **rest {
        _ if rest.starts_with(SCAN) => None,
        [0xff, 0xff, ..] => rest.get(1..),
        [_, _, high, low, ..] => rest.get(2 + usize::from(u16::from_be_bytes([high, low]))..),
        _ => None,
    })
}

/// The decoder would paint what is missing grey. An end before the scan is only a thumbnail's.
pub(super) fn is_cut_short(file: &[u8]) -> bool {
    let mut marked = segments(file).take_while(|rest| rest.starts_with(b"\xff"));
    marked.any(|rest| rest.starts_with(SCAN) && memchr::memmem::find(rest, END).is_none())
}
