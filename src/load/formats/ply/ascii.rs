//! Records in text: a row each, or a run of numbers that pays no heed to lines.

use super::header::Element;
use super::record::Record;
use crate::error::{Error, Result};
use crate::load::files::text;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Layout {
    /// A record a line, as the format has it.
    Rows,
    /// Records that are wrapped over lines, or share one.
    Flowing,
}

/// The text that is not yet read, and what was odd in the text before it.
#[derive(Clone, Copy)]
pub(super) struct Ascii<'a> {
    pub rest: &'a [u8],
    layout: Layout,
    /// The text from the first row with more numbers than the header declares.
    pub long_row: Option<&'a [u8]>,
    /// The text from the first row with fewer.
    pub short_row: Option<&'a [u8]>,
    /// Whether any number had a decimal comma.
    pub comma: bool,
    /// How long the last number is, and the last of the record before.
    word_length: usize,
    previous_length: usize,
}

impl<'a> Ascii<'a> {
    pub fn new(rest: &'a [u8], layout: Layout) -> Self {
        Self {
            rest,
            layout,
            long_row: None,
            short_row: None,
            comma: false,
            word_length: 0,
            previous_length: 0,
        }
    }

    /// Returns whether there was a whole record. `is_last` says that the file should end with it.
    pub fn read(&mut self, element: &Element, record: &mut Record, is_last: bool) -> Result<bool> {
        if !self.find_data() {
            return Ok(false);
        }
        let row = self.rest;
        self.previous_length = self.word_length;
        self.read_properties(element, record)?;

        let given = record.property_count();
        if given < element.properties.len() {
            let is_useless = given < element.needed;
            // After other short rows, one more with no line end is no sign that the file was cut.
            let is_cut =
                if is_useless { !self.has_data() } else { self.rest.is_empty() && self.short_row.is_none() };
            if is_cut || self.layout == Layout::Flowing {
                return Ok(false);
            }
            self.short_row.get_or_insert(row);
            if is_useless {
                let name = text::quoted(element.properties[given].name.as_bytes());
                return Err(Error::invalid(format!("the row ends without the numbers of {name}")));
            }
        } else if self.rest.is_empty() && !is_last && self.word_length < self.previous_length {
            // The file was cut, and by the look of it inside this number.
            return Ok(false);
        } else if self.layout == Layout::Rows && self.find_word() {
            self.long_row.get_or_insert(row);
            self.skip_line();
        }
        Ok(true)
    }

    /// Stops where the numbers do.
    fn read_properties(&mut self, element: &Element, record: &mut Record) -> Result<()> {
        record.clear();
        for property in &element.properties {
            let length = if property.length.is_some() { self.number()? } else { Some(1.0) };
            let Some(length) = length else { return Ok(()) };
            if length < 0.0 || !length.is_finite() {
                return Err(Error::invalid(format!("a list cannot have {length} numbers")));
            }
            for _ in 0..length as usize {
                let Some(number) = self.number()? else { return Ok(()) };
                record.push(number)?;
            }
            record.end_property();
        }
        Ok(())
    }

    /// `None` at the end of the row, or of the file.
    #[inline]
    fn number(&mut self) -> Result<Option<f64>> {
        let found = if self.layout == Layout::Rows { self.find_word() } else { self.find_data() };
        let Some(word) = found.then(|| text::words(self.rest).next()).flatten() else { return Ok(None) };
        let number = text::number(word, &mut self.comma);
        if number.is_none() && word.len() < self.rest.len() {
            return Err(Error::invalid(format!("{} is not a number", text::quoted(word))));
        }
        // What is no number at the very end is the start of one, such as `1e-`.
        self.rest = &self.rest[word.len()..];
        self.word_length = word.len();
        Ok(number)
    }

    /// Steps to the next word of this line that is no comment, or else to the line's end.
    #[inline]
    fn find_word(&mut self) -> bool {
        loop {
            match self.rest {
                [] | [b'\n' | b'\r', ..] => return false,
                [b'-' | b'0'..=b'9', ..] => return true,
                [..=b' ', rest @ ..] => self.rest = rest,
                word if text::starts_comment(word) => self.skip_line(),
                _ => return true,
            }
        }
    }

    /// Steps to the next word that is no comment, on any line.
    #[inline]
    fn find_data(&mut self) -> bool {
        while !self.find_word() {
            if self.rest.is_empty() {
                return false;
            }
            self.rest = text::after_line_end(self.rest);
        }
        true
    }

    fn skip_line(&mut self) {
        self.rest = &self.rest[text::split_line(self.rest).0.len()..];
    }

    fn has_data(mut self) -> bool {
        self.find_data()
    }

    /// The text from the next word on, if that is a number.
    pub fn more_numbers(mut self) -> Option<&'a [u8]> {
        self.find_data();
        text::number(text::words(self.rest).next()?, &mut false).map(|_| self.rest)
    }

    /// How many lines are left that are neither blank nor comments.
    pub fn row_count(mut self) -> usize {
        let mut count = 0;
        while self.find_data() {
            self.skip_line();
            count += 1;
        }
        count
    }
}
