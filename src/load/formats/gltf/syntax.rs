//! From a glTF's text to a tree of JSON values.
//!
//! serde_json refuses a whole document for one thing that it cannot hold, even where nothing reads
//! it. So the text is tidied first, and what is wrong is left for whoever needs the value.

use serde_json::Value;

use crate::error::{Error, Result};
use crate::load::files::text;
use crate::memory::{check_room_for_json, reserve};

/// Far deeper than any property of glTF, and within serde_json's limit.
const DEEPEST: usize = 64;

/// JSON that is ready to parse. Its lines are those of the file.
pub(super) struct Tidied {
    text: Vec<u8>,
}

impl Tidied {
    /// Empties `extras` and whatever is nested too deeply, mends strings that are not Unicode, and
    /// turns numbers that are not finite into strings.
    pub fn new(json: &[u8]) -> Result<Self> {
        let json = text::narrow(json);
        let padding = json.iter().rev().take_while(|&&byte| byte == 0).count();
        let mut rest = &json[..json.len() - padding];
        let mut tidied = Self { text: Vec::new() };
        reserve(&mut tidied.text, rest.len())?;

        let mut depth: usize = 0;
        // The depth of the array or object that is being emptied.
        let mut emptying = None;
        let mut follows_extras = false;
        while let Some(token) = next_token(&mut rest) {
            let opens = matches!(token, b"{" | b"[");
            if matches!(token, b"}" | b"]") {
                emptying = emptying.filter(|&emptied| emptied != depth);
                depth = depth.saturating_sub(1);
            }
            match emptying {
                Some(_) => tidied.push_blank(token)?,
                None => tidied.push(token)?,
            }
            if opens {
                depth += 1;
                emptying = emptying.or((follows_extras || depth > DEEPEST).then_some(depth));
            }
            if token != b":" && !token[0].is_ascii_whitespace() {
                follows_extras = token == b"\"extras\"";
            }
        }
        Ok(tidied)
    }

    pub fn parse(self) -> Result<Value> {
        check_room_for_json(&self.text)?;
        serde_json::from_slice(&self.text).map_err(|error| {
            Error::invalid(format!("this JSON is not valid glTF: {error}")).at_line(error.line() as u64)
        })
    }

    fn push(&mut self, token: &[u8]) -> Result<()> {
        match token[0] {
            b'"' => return self.push_string(token),
            _ if fast_float2::parse(token).is_ok_and(|number: f64| !number.is_finite()) => {
                return self.extend(&[b"\"", token, b"\""].concat());
            }
            _ => {}
        }
        self.extend(token)
    }

    fn push_string(&mut self, token: &[u8]) -> Result<()> {
        let start = self.text.len();
        match str::from_utf8(token) {
            Ok(_) => self.extend(token)?,
            Err(_) => self.extend(String::from_utf8_lossy(token).as_bytes())?,
        }
        replace_lone_surrogates(&mut self.text[start..]);
        Ok(())
    }

    /// Spaces in a token's place, so that an error still has the file's line and column.
    fn push_blank(&mut self, token: &[u8]) -> Result<()> {
        reserve(&mut self.text, token.len())?;
        self.text.extend(token.iter().map(|&byte| if byte == b'\n' { byte } else { b' ' }));
        Ok(())
    }

    fn extend(&mut self, bytes: &[u8]) -> Result<()> {
        reserve(&mut self.text, bytes.len())?;
        self.text.extend_from_slice(bytes);
        Ok(())
    }
}

/// Splits off a string, a mark of punctuation, a run of white space, or a word. It is never empty.
fn next_token<'a>(rest: &mut &'a [u8]) -> Option<&'a [u8]> {
    let is_mark = |byte: u8| matches!(byte, b'{' | b'}' | b'[' | b']' | b':' | b',' | b'"');
    let length = match *rest.first()? {
        b'"' => string_length(rest),
        first if is_mark(first) => 1,
        first if first.is_ascii_whitespace() => rest.len() - rest.trim_ascii_start().len(),
        _ => rest.iter().take_while(|&&byte| !is_mark(byte) && !byte.is_ascii_whitespace()).count(),
    };
    rest.split_off(..length)
}

/// With both its quotes, or all of the text if it is never closed.
fn string_length(text: &[u8]) -> usize {
    let mut length = 1;
    while let Some(found) = text.get(length..).and_then(|rest| memchr::memchr2(b'"', b'\\', rest)) {
        length += found + 1;
        if text[length - 1] == b'"' {
            return length;
        }
        length += 1;
    }
    text.len()
}

/// JSON allows an escape that is half of a UTF-16 pair, as in a name that was cut to a length.
fn replace_lone_surrogates(string: &mut [u8]) {
    const ESCAPE: usize = br"\u0000".len();
    let unit_at = |string: &[u8], start: usize| {
        let digits = string.get(start..start + ESCAPE)?.strip_prefix(br"\u")?;
        u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
    };
    let mut start = 0;
    while let Some(found) = string.get(start..).and_then(|rest| memchr::memchr(b'\\', rest)) {
        start += found;
        match (unit_at(string, start), unit_at(string, start + ESCAPE)) {
            (Some(0xd800..0xdc00), Some(0xdc00..0xe000)) => start += ESCAPE,
            (Some(0xd800..0xe000), _) => string[start..start + ESCAPE].copy_from_slice(br"\ufffd"),
            _ => {}
        }
        start += 2;
    }
}
