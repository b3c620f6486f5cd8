//! What one block of a text STL's lines says, before the blocks are joined.

use crate::error::{Error, Result};
use crate::load::files::text;

pub(super) enum Mark {
    Solid(String),
    EndSolid,
    /// The start or the end of a facet.
    Facet,
}

#[derive(Default)]
pub(super) struct TextBlock {
    /// The bits of their coordinates.
    pub corners: Vec<[u64; 3]>,
    /// Each with the number of the block's corners before it, and its line.
    pub marks: Vec<(Mark, usize, u32)>,
    pub line_count: u32,
    pub comma: bool,
    /// On the last counted line.
    pub error: Option<Error>,
    /// Whether anything follows the word with the error.
    pub has_unread_text: bool,
}

impl TextBlock {
    pub fn parse(mut rest: &[u8]) -> Self {
        let mut block = Self::default();
        while !rest.is_empty() && block.error.is_none() {
            let line;
            (line, rest) = text::split_line(rest);
            block.line_count += 1;
            let mut words = text::words(text::trim(line));
            if let Err(error) = block.parse_line(&mut words) {
                block.error = Some(error);
                block.has_unread_text = words.next().is_some() || !text::trim(rest).is_empty();
            }
        }
        block
    }

    /// Goes by words, since some writers put a whole facet on one line.
    fn parse_line<'a>(&mut self, words: &mut (impl Iterator<Item = &'a [u8]> + Clone)) -> Result<()> {
        while let Some(word) = words.next() {
            let is = |keyword: &str| word.eq_ignore_ascii_case(keyword.as_bytes());
            if is("vertex") {
                let mut number = || {
                    let word = words.next().ok_or_else(|| Error::invalid("a vertex needs three numbers"))?;
                    text::number(word, &mut self.comma)
                        .ok_or_else(|| Error::invalid(format!("{} is not a number", text::quoted(word))))
                };
                let corner = [number()?, number()?, number()?];
                self.corners.push(corner.map(|coordinate| (coordinate + 0.0).to_bits()));
            } else if text::starts_comment(word) {
                break;
            } else if is("facet") || is("endloop") {
                self.marks.push((Mark::Facet, self.corners.len(), self.line_count));
            } else if is("solid") || is("endsolid") {
                let mut ahead = words.clone();
                let starts_facet = |word: &[u8], next: Option<&[u8]>| {
                    word.eq_ignore_ascii_case(b"facet")
                        && next.is_some_and(|next| next.eq_ignore_ascii_case(b"normal"))
                };
                let mut name = Vec::new();
                while let Some(word) = ahead.next().filter(|word| !starts_facet(word, ahead.clone().next())) {
                    name.push(word);
                    words.next();
                }
                let name = text::decode(&name.join(&b' ')).into_owned();
                let mark = if is("solid") { Mark::Solid(name) } else { Mark::EndSolid };
                self.marks.push((mark, self.corners.len(), self.line_count));
            }
        }
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.corners.is_empty() && self.marks.is_empty() && self.error.is_none()
    }
}
