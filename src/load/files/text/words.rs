//! The words of a line: names, and numbers in any spelling.

use super::encoding::decode;

#[inline]
fn is_blank(byte: u8) -> bool {
    // Zeros and Ctrl-Z pad the ends of old files.
    byte <= b' '
}

/// Without blanks at either end, or byte-order marks, which `cat` leaves in the middle of a file.
pub(crate) fn trim(mut line: &[u8]) -> &[u8] {
    loop {
        line = match line {
            [0xef, 0xbb, 0xbf, rest @ ..] => rest,
            [first, rest @ ..] if is_blank(*first) => rest,
            [rest @ .., last] if is_blank(*last) => rest,
            _ => return line,
        };
    }
}

pub(crate) fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    line.split(|&byte| is_blank(byte)).filter(|word| !word.is_empty())
}

/// Whether text starts with one of the marks that people and programs put before a remark in a
/// format that has no comments there.
pub(crate) fn starts_comment(text: &[u8]) -> bool {
    let starts =
        |mark: &str| text.get(..mark.len()).is_some_and(|start| start.eq_ignore_ascii_case(mark.as_bytes()));
    ["#", "//", ";", "%", "comment", "obj_info"].into_iter().any(starts)
}

/// A statement's keyword, and the rest of it.
pub(crate) fn split_keyword(statement: &[u8]) -> (&[u8], &[u8]) {
    let (keyword, rest) =
        statement.split_at(statement.iter().position(|&byte| is_blank(byte)).unwrap_or(statement.len()));
    (keyword, trim(rest))
}

/// A name without its trailing comment and its quotes, and with single spaces. A `#` inside a word
/// stays, and so does the one in 3ds Max's `Material #25`.
pub(crate) fn name(rest: &[u8]) -> String {
    let is_comment =
        |k: usize, word: &[u8]| k > 0 && word[0] == b'#' && !word.get(1).is_some_and(u8::is_ascii_digit);
    let kept = words(rest).enumerate().take_while(|&(k, word)| !is_comment(k, word)).map(|(_, word)| word);
    unquote(&decode(&kept.collect::<Vec<&[u8]>>().join(&b' '))).to_owned()
}

pub(crate) fn unquote(text: &str) -> &str {
    ['"', '\'']
        .into_iter()
        .find_map(|quote| {
            text.strip_prefix(quote)?.strip_suffix(quote).filter(|inner| !inner.contains(quote))
        })
        .unwrap_or(text)
}

/// A number in any spelling that exporters use. Sets `comma` if it has a decimal comma.
pub(crate) fn number(word: &[u8], comma: &mut bool) -> Option<f64> {
    if let Ok(value) = fast_float2::parse(word) {
        return Some(value);
    }
    let mut word = word.strip_suffix(b",").unwrap_or(word).to_ascii_lowercase();
    let holds = |part: &[u8]| memchr::memmem::find(&word, part).is_some();
    // How Microsoft's C library prints them: 1.#INF, -1.#IND, 1.#QNAN and -nan(ind).
    if holds(b"#inf") || holds(b"#ind") || holds(b"nan(") || holds(b"#qnan") || holds(b"#snan") {
        return Some(f64::NAN);
    }
    let has_comma = word.contains(&b',');
    word.pop_if(|last| *last == b'f');
    for byte in &mut word {
        *byte = match *byte {
            b',' => b'.',
            b'd' => b'e',
            other => other,
        };
    }
    fast_float2::parse(word).ok().inspect(|_| *comma |= has_comma)
}

/// A word from a file, short enough for a message.
pub(crate) fn quoted(word: &[u8]) -> String {
    let text = decode(word);
    let shown: String = text.chars().take(40).collect();
    format!("'{shown}{}'", if shown.len() < text.len() { "…" } else { "" })
}
