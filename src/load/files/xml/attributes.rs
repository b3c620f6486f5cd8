//! A tag's attributes, and the references and numbers in text.

use std::borrow::Cow;

use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::attributes;

use crate::error::{Error, Result};
use crate::load::files::text;

/// What follows a tag's name.
#[derive(Clone, Copy)]
pub(crate) struct Attributes<'a>(pub(super) &'a str);

impl<'a> Attributes<'a> {
    /// Each whole name, and its value with any references still in it.
    #[inline]
    pub fn raw(self) -> impl Iterator<Item = Result<(&'a str, &'a str)>> {
        let mut all = attributes::Attributes::new(self.0, 0);
        all.with_checks(false);
        all.map(move |attribute| match attribute {
            Ok(attribute) => Ok((part_of(self.0, attribute.key.0), part_of(self.0, &attribute.value))),
            Err(_) => {
                Err(Error::invalid("the XML is damaged: an attribute is not written as name=\"value\""))
            }
        })
    }

    pub fn get(self, name: &str) -> Option<Cow<'a, str>> {
        self.raw().map_while(Result::ok).find(|(key, _)| *key == name).map(|(_, value)| unescape(value))
    }

    /// An extension's attribute, under any prefix.
    #[cfg(feature = "3mf")]
    pub fn get_prefixed(self, name: &str) -> Option<Cow<'a, str>> {
        let is_it = |key: &str| without_prefix(key) == name && !key.starts_with("xmlns:");
        self.raw().map_while(Result::ok).find(|(key, _)| is_it(key)).map(|(_, value)| unescape(value))
    }

    /// An error if it is there and is no whole number.
    pub fn whole(self, name: &str) -> Result<Option<u32>> {
        self.get(name).map(|value| Self::parse_whole(&value)).transpose()
    }

    #[inline]
    pub fn parse_whole(word: &str) -> Result<u32> {
        word.parse().or_else(|_| unescape(word).trim().parse()).map_err(|_| is_not("a whole number", word))
    }
}

/// The slice of `text` that the parser lent as bytes.
#[inline]
pub(super) fn part_of<'a>(text: &'a str, part: &[u8]) -> &'a str {
    let start = part.as_ptr().addr().wrapping_sub(text.as_ptr().addr());
    text.get(start..start.wrapping_add(part.len())).unwrap_or_default()
}

#[inline]
pub(super) fn without_prefix(name: &str) -> &str {
    name.bytes().position(|byte| byte == b':').map_or(name, |colon| &name[colon + 1..])
}

/// What stands between `&` and `;`, if it is a character's number or one of XML's own five names.
pub(super) fn resolve(reference: &str) -> Option<char> {
    let Some(digits) = reference.strip_prefix('#') else {
        return resolve_xml_entity(reference)?.chars().next();
    };
    let (digits, radix) = digits.strip_prefix('x').map_or((digits, 10), |digits| (digits, 16));
    char::from_u32(u32::from_str_radix(digits, radix).ok()?)
}

/// Any other `&` stays, since exporters leave it bare in names.
fn unescape(value: &str) -> Cow<'_, str> {
    let Some((first, rest)) = value.split_once('&') else { return Cow::Borrowed(value) };
    let mut plain = first.to_owned();
    for piece in rest.split('&') {
        let resolved =
            piece.split_once(';').and_then(|(reference, after)| Some((resolve(reference)?, after)));
        let (letter, after) = resolved.unwrap_or(('&', piece));
        plain.push(letter);
        plain.push_str(after);
    }
    Cow::Owned(plain)
}

/// In any spelling that exporters use.
#[inline]
pub(crate) fn number(word: &str) -> Result<f64> {
    fast_float2::parse(word).or_else(|_| unusual_number(word))
}

#[cold]
fn unusual_number(word: &str) -> Result<f64> {
    text::number(unescape(word).trim().as_bytes(), &mut false).ok_or_else(|| is_not("a number", word))
}

#[cold]
fn is_not(what: &str, word: &str) -> Error {
    let hint = if word.contains('&') { ": frusta expands no entities" } else { "" };
    Error::invalid(format!("{} is not {what}{hint}", text::quoted(word.as_bytes())))
}
