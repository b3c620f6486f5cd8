//! Text as people save it: any encoding, any line end, and numbers in any spelling.

use std::borrow::Cow;
use std::io::Read;

use encoding_rs::{Decoder, Encoding};
use rayon::prelude::*;

use crate::error::{Error, Result};
use crate::load::limits;

/// Small enough to stay in cache from reading to parsing.
const BLOCK: usize = 256 << 10;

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

/// Cuts a stream into blocks of whole lines. UTF-16 becomes UTF-8, and a byte-order mark is dropped.
struct Blocks<'a> {
    reader: &'a mut (dyn Read + Send),
    /// `None` until the first bytes are seen.
    decoder: Option<Option<Decoder>>,
    unfinished: Vec<u8>,
    ended: bool,
}

impl Blocks<'_> {
    fn read_more(&mut self, block: &mut Vec<u8>) -> std::io::Result<()> {
        let start = block.len();
        block.resize(start + BLOCK, 0);
        let length = fill(self.reader, &mut block[start..])?;
        block.truncate(start + length);
        self.ended = length < BLOCK;
        let decoder = self.decoder.get_or_insert_with(|| wide_encoding(block).map(Encoding::new_decoder));
        if let Some(decoder) = decoder {
            let wide = block.split_off(start);
            block.resize(start + decoder.max_utf8_buffer_length(wide.len()).unwrap_or(0), 0);
            let (_, _, written, _) = decoder.decode_to_utf8(&wide, &mut block[start..], self.ended);
            block.truncate(start + written);
        }
        Ok(())
    }

    fn next_block(&mut self) -> Result<Vec<u8>> {
        let mut block = Vec::with_capacity(self.unfinished.len() + BLOCK + 1);
        block.append(&mut self.unfinished);
        loop {
            let searched = block.len().saturating_sub(1);
            self.read_more(&mut block).map_err(|error| Error::of_io(&error))?;
            if self.ended {
                block.push(b'\n');
                return Ok(block);
            }
            // Not after a backslash, which continues the line, nor between a CR and its LF.
            let can_cut = |&end: &usize| {
                let halves_pair = block[end] == b'\r'
                    && block.get(end + 1).is_none_or(|&next| matches!(next, b'\n' | b'\r'));
                !halves_pair && !block[end.saturating_sub(256)..end].trim_ascii_end().ends_with(b"\\")
            };
            if let Some(end) =
                memchr::memrchr2_iter(b'\n', b'\r', &block[searched..]).map(|at| searched + at).find(can_cut)
            {
                self.unfinished.extend(block.drain(end + 1..));
                return Ok(block);
            }
            limits::check(block.len() as u64, limits::LINE_BYTES, "bytes in one line")?;
        }
    }
}

impl Iterator for Blocks<'_> {
    type Item = Result<Vec<u8>>;

    fn next(&mut self) -> Option<Self::Item> {
        (!self.ended).then(|| self.next_block().inspect_err(|_| self.ended = true))
    }
}

/// Reads until the buffer is full or the stream ends.
pub(crate) fn fill(reader: &mut dyn Read, buffer: &mut [u8]) -> std::io::Result<usize> {
    let mut filled = 0;
    while filled < buffer.len() {
        match reader.read(&mut buffer[filled..]) {
            Ok(0) => break,
            Ok(length) => filled += length,
            Err(error) if error.kind() == std::io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(filled)
}

/// Parses blocks of whole lines in parallel as they are read, so the text is never all in memory.
/// Each block ends with a line end. The results are in the file's order.
pub(crate) fn parse_blocks<T: Send>(
    reader: &mut (dyn Read + Send),
    parse: impl Fn(&[u8]) -> T + Sync,
) -> Result<Vec<T>> {
    in_parallel(Blocks { reader, decoder: None, unfinished: Vec::new(), ended: false }, |block| parse(&block))
}

/// Works on items while the next are still being made, and keeps their order.
pub(crate) fn in_parallel<B: Send, T: Send>(
    items: impl Iterator<Item = Result<B>> + Send,
    work: impl Fn(B) -> T + Sync,
) -> Result<Vec<T>> {
    let numbered = items.enumerate().par_bridge().map(|(number, item)| Ok((number, work(item?))));
    let mut results = numbered.collect::<Result<Vec<(usize, T)>>>()?;
    results.sort_unstable_by_key(|&(number, _)| number);
    Ok(results.into_iter().map(|(_, result)| result).collect())
}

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
        (*text, *lines) = (rest, lines.saturating_add(1));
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

/// A whole small file as blocks would give it.
pub(crate) fn narrow(bytes: &[u8]) -> Cow<'_, [u8]> {
    match wide_encoding(bytes) {
        Some(encoding) => Cow::Owned(encoding.decode(bytes).0.into_owned().into_bytes()),
        None => Cow::Borrowed(bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes)),
    }
}
