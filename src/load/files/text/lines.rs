//! Lines with any line end, and the statements that they make.

use std::borrow::Cow;

use super::words::{trim, words};

/// Splits off the first line, whichever way it ends.
#[inline]
pub(crate) fn split_line(text: &[u8]) -> (&[u8], &[u8]) {
    let end = memchr::memchr2(b'\n', b'\r', text).unwrap_or(text.len());
    let (line, rest) = text.split_at(end);
    (line, after_line_end(rest))
}

/// Steps over the line end at the start of `text`.
#[inline]
pub(crate) fn after_line_end(text: &[u8]) -> &[u8] {
    match text {
        // The second is a Windows file that was converted to Windows again.
        [b'\r', b'\n', rest @ ..] | [b'\r', b'\r', b'\n', rest @ ..] | [_, rest @ ..] => rest,
        [] => text,
    }
}

/// Takes the next line, with the lines that a backslash joins to it, and counts them.
pub(crate) fn take_statement<'a>(text: &mut &'a [u8], lines: &mut u32) -> Cow<'a, [u8]> {
    let mut take = || {
        let (line, rest) = split_line(text);
        *text = rest;
        *lines = lines.saturating_add(1);
        (trim(line), rest.is_empty())
    };
    let (first, mut ended) = take();
    if !first.ends_with(b"\\") || !can_continue(first) {
        return Cow::Borrowed(first);
    }
    let mut joined = first.to_vec();
    while joined.pop_if(|last| *last == b'\\').is_some() && !ended {
        let next;
        (next, ended) = take();
        joined.push(b' ');
        joined.extend(next);
    }
    Cow::Owned(joined)
}

/// A backslash at the end of a comment or a name is part of a Windows path, or half a Japanese letter.
fn can_continue(line: &[u8]) -> bool {
    let before = line[..line.len() - 1].last().is_none_or(u8::is_ascii_whitespace);
    let keyword = words(&line[..line.len() - 1]).next().unwrap_or_default();
    let is_geometry =
        ["v", "vt", "vn", "f", "l", "p"].iter().any(|known| keyword.eq_ignore_ascii_case(known.as_bytes()));
    !line.contains(&b'#') && (before || is_geometry)
}
