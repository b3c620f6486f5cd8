//! A document's tags and text, one after another.

use quick_xml::events::{BytesStart, Event};

use super::attributes::{Attributes, part_of, resolve, without_prefix};
use crate::error::{Error, Result};
use crate::load::limits;

/// The start of an element.
#[derive(Clone, Copy)]
pub(crate) struct Tag<'a> {
    pub name: &'a str,
    pub attributes: Attributes<'a>,
    /// 1 for the root.
    #[cfg(feature = "3mf")]
    depth: usize,
}

pub(super) enum Item<'a> {
    Start(Tag<'a>),
    End,
    Text(&'a str),
    Letter(char),
}

pub(crate) struct Reader<'a> {
    text: &'a str,
    parser: quick_xml::Reader<&'a [u8]>,
    /// How many elements are open.
    depth: usize,
    /// Whether the last tag was also its own end.
    is_end_due: bool,
    line_end: u8,
    /// Lines are counted only when they are asked for: up to this offset, there were this many.
    counted: (usize, u64),
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut parser = quick_xml::Reader::from_str(text);
        parser.config_mut().allow_dangling_amp = true;
        let line_end = if text.contains('\n') { b'\n' } else { b'\r' };
        Self { text, parser, depth: 0, is_end_due: false, line_end, counted: (0, 1) }
    }

    pub fn root(&mut self) -> Result<Tag<'a>> {
        loop {
            if let Item::Start(tag) = self.next()? {
                return Ok(tag);
            }
        }
    }

    /// The parent's next child, past whatever is left of the one before. `None` ends the parent.
    #[cfg(feature = "3mf")]
    pub fn child(&mut self, parent: &Tag) -> Result<Option<Tag<'a>>> {
        while self.depth >= parent.depth {
            if let Item::Start(tag) = self.next()?
                && tag.depth == parent.depth + 1
            {
                return Ok(Some(tag));
            }
        }
        Ok(None)
    }

    /// The text that follows the last tag, as far as any markup.
    #[cfg(feature = "3mf")]
    pub fn text(&mut self) -> Result<&'a str> {
        Ok(if let Item::Text(text) = self.next()? { text.trim() } else { "" })
    }

    /// How many bytes were read.
    pub(super) fn offset(&self) -> usize {
        self.text.len().min(self.parser.buffer_position() as usize)
    }

    /// The line that reading has come to.
    pub fn line(&mut self) -> u64 {
        let (from, lines) = self.counted;
        let unseen = self.text.as_bytes().get(from..self.offset()).unwrap_or_default();
        self.counted =
            (from + unseen.len(), lines + memchr::memchr_iter(self.line_end, unseen).count() as u64);
        self.counted.1
    }

    /// Its errors have no line yet.
    pub(super) fn next(&mut self) -> Result<Item<'a>> {
        if std::mem::take(&mut self.is_end_due) {
            self.depth -= 1;
            return Ok(Item::End);
        }
        loop {
            return Ok(match self.parser.read_event().map_err(|error| damaged(&error))? {
                Event::Start(start) => self.open(&start)?,
                Event::Empty(start) => {
                    self.is_end_due = true;
                    self.open(&start)?
                }
                Event::End(_) => {
                    self.depth = self.depth.saturating_sub(1);
                    Item::End
                }
                Event::Text(text) => Item::Text(part_of(self.text, &text)),
                Event::CData(text) => Item::Text(part_of(self.text, &text)),
                Event::GeneralRef(name) => resolve(part_of(self.text, &name)).map_or_else(
                    || {
                        let end = self.offset();
                        Item::Text(self.text.get(end.saturating_sub(name.len() + 2)..end).unwrap_or("&"))
                    },
                    Item::Letter,
                ),
                Event::Eof => return Err(Error::invalid("the XML is cut short")),
                Event::Comment(_) | Event::Decl(_) | Event::PI(_) | Event::DocType(_) => continue,
            });
        }
    }

    #[inline]
    fn open(&mut self, start: &BytesStart) -> Result<Item<'a>> {
        self.depth += 1;
        limits::check(self.depth as u64, limits::XML_NESTING, "XML elements, one inside another,")?;
        Ok(Item::Start(Tag {
            name: without_prefix(part_of(self.text, start.name().0)),
            attributes: Attributes(part_of(self.text, start.attributes_raw())),
            #[cfg(feature = "3mf")]
            depth: self.depth,
        }))
    }
}

#[cold]
fn damaged(error: &quick_xml::Error) -> Error {
    // It may quote a name of any length.
    let why: String = error.to_string().chars().take(200).collect();
    Error::invalid(format!("the XML is damaged or cut short: {why}"))
}
