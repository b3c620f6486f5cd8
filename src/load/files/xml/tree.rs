//! A whole document as a tree, which borrows its text.

use std::borrow::Cow;

use super::attributes::Attributes;
use super::reader::{Item, Reader, Tag};
use crate::error::{Error, Result};
use crate::load::limits;
use crate::memory;

/// Its elements, in the order in which they start.
pub(crate) struct Document<'a>(Vec<Stored<'a>>);

struct Stored<'a> {
    tag: Tag<'a>,
    /// What comes before its first child.
    text: Cow<'a, str>,
    line: u64,
    parent: usize,
    /// The number of the first element after all that it holds.
    end: usize,
    /// Its size in the file. While it is open, where it starts.
    bytes: usize,
}

impl<'a> Document<'a> {
    pub fn parse(text: &'a str) -> Result<Self> {
        let mut reader = Reader::new(text);
        let mut document = Self(Vec::new());
        document.fill(&mut reader).map_err(|error| error.at_line(reader.line()))?;
        Ok(document)
    }

    fn fill(&mut self, reader: &mut Reader<'a>) -> Result<()> {
        let mut open = 0;
        let mut item = Item::Start(reader.root()?);
        loop {
            let count = self.0.len();
            match item {
                Item::Start(tag) => {
                    tag.attributes.raw().try_for_each(|attribute| attribute.map(drop))?;
                    let (line, bytes) = (reader.line(), reader.offset() - tag.attributes.0.len());
                    limits::check(count as u64 + 1, limits::XML_ELEMENTS, "XML elements")?;
                    memory::reserve(&mut self.0, 1)?;
                    self.0.push(Stored { tag, text: Cow::Borrowed(""), line, parent: open, end: 0, bytes });
                    open = count;
                }
                Item::End => {
                    let element = &mut self.0[open];
                    (element.end, element.bytes) = (count, reader.offset() - element.bytes);
                    if open == 0 {
                        return Ok(());
                    }
                    open = element.parent;
                }
                _ if open + 1 < count => {}
                Item::Text(text) if self.0[open].text.is_empty() => self.0[open].text = Cow::Borrowed(text),
                Item::Text(text) => append(&mut self.0[open].text, text)?,
                Item::Letter(letter) => append(&mut self.0[open].text, letter.encode_utf8(&mut [0; 4]))?,
            }
            item = reader.next()?;
        }
    }

    pub fn root(&self) -> Element<'_> {
        Element { all: &self.0, number: 0 }
    }
}

fn append(text: &mut Cow<str>, more: &str) -> Result<()> {
    let (mut owned, start) = match std::mem::take(text) {
        Cow::Borrowed(start) => (String::new(), start),
        Cow::Owned(owned) => (owned, ""),
    };
    let length = start.len() + more.len();
    owned.try_reserve(length).map_err(|_| memory::lacking::<u8>(owned.len() + length))?;
    owned.extend([start, more]);
    *text = Cow::Owned(owned);
    Ok(())
}

#[derive(Clone, Copy)]
pub(crate) struct Element<'a> {
    all: &'a [Stored<'a>],
    /// Its place in the document's order.
    pub number: usize,
}

impl<'a> Element<'a> {
    fn stored(self) -> &'a Stored<'a> {
        &self.all[self.number]
    }

    pub fn name(self) -> &'a str {
        self.stored().tag.name
    }

    fn attributes(self) -> Attributes<'a> {
        self.stored().tag.attributes
    }

    pub fn get(self, attribute: &str) -> Option<Cow<'a, str>> {
        self.attributes().get(attribute)
    }

    pub fn whole(self, attribute: &str) -> Result<Option<u32>> {
        self.attributes().whole(attribute).map_err(|error| self.locate(error))
    }

    pub fn locate(self, error: Error) -> Error {
        error.at_line(self.stored().line)
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        let inside = move |number| (number < self.stored().end).then_some(Self { number, ..self });
        std::iter::successors(inside(self.number + 1), move |child| inside(child.stored().end))
    }

    pub fn all(self, name: &'static str) -> impl Iterator<Item = Self> {
        self.children().filter(move |child| child.name() == name)
    }
}

#[cfg(feature = "collada")]
impl<'a> Element<'a> {
    pub fn child(self, name: &'static str) -> Option<Self> {
        self.all(name).next()
    }

    /// The root's is itself.
    pub fn parent(self) -> Self {
        Self { number: self.stored().parent, ..self }
    }

    /// Itself and all that it holds.
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        (self.number..self.stored().end).map(move |number| Self { number, ..self })
    }

    pub fn find(self, name: &str) -> Option<Self> {
        self.descendants().find(|element| element.name() == name)
    }

    pub fn holds(self, other: Self) -> bool {
        (self.number..self.stored().end).contains(&other.number)
    }

    pub fn text(self) -> &'a str {
        self.stored().text.trim_ascii()
    }

    pub fn bytes(self) -> usize {
        self.stored().bytes
    }

    /// An error at the line of one of its text's words.
    pub fn locate_word(self, error: Error, word: &str) -> Error {
        let Stored { text, line, .. } = self.stored();
        let before = text.get(..word.as_ptr().addr().wrapping_sub(text.as_ptr().addr())).unwrap_or_default();
        error.at_line(line + memchr::memchr_iter(b'\n', before.as_bytes()).count() as u64)
    }

    /// `rest` ends a sentence about this element.
    pub fn fault(self, rest: &str) -> Error {
        self.locate(Error::invalid(format!("<{:.40}> {rest}", self.name())))
    }
}
