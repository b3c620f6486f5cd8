//! A PLY's data as numbers, whichever way they are encoded.

use super::header::{Element, Encoding, Type};
use crate::error::{Error, Result};
use crate::load::files::text;

/// The data that is not yet read.
#[derive(Clone, Copy)]
pub(super) struct Values<'a> {
    pub rest: &'a [u8],
    pub encoding: Encoding,
    /// Whether any number had a decimal comma.
    pub comma: bool,
}

/// One element's numbers.
#[derive(Default)]
pub(super) struct Record {
    numbers: Vec<f64>,
    /// Where each property's numbers end.
    ends: Vec<usize>,
}

/// A record's properties that are not lists, by their places.
pub(super) trait Scalars {
    fn scalar(&self, property: usize) -> f64;
}

impl Scalars for Record {
    #[inline]
    fn scalar(&self, property: usize) -> f64 {
        self.numbers[self.ends[property] - 1]
    }
}

impl Record {
    #[inline]
    pub fn list(&self, property: usize) -> &[f64] {
        &self.numbers[property.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[property]]
    }
}

#[cold]
pub(super) fn cut_short() -> Error {
    Error::invalid("the file is cut short: it ends before the data that its header promises")
}

impl Values<'_> {
    #[inline(always)]
    fn bytes<const N: usize>(&mut self) -> Option<[u8; N]> {
        let (&(mut bytes), rest) = self.rest.split_first_chunk::<N>()?;
        self.rest = rest;
        if self.encoding == Encoding::BigEndian {
            bytes.reverse();
        }
        Some(bytes)
    }

    #[inline(always)]
    pub fn binary(&mut self, kind: Type) -> Option<f64> {
        Some(match kind {
            Type::I8 => i8::from_le_bytes(self.bytes()?).into(),
            Type::U8 => u8::from_le_bytes(self.bytes()?).into(),
            Type::I16 => i16::from_le_bytes(self.bytes()?).into(),
            Type::U16 => u16::from_le_bytes(self.bytes()?).into(),
            Type::I32 => i32::from_le_bytes(self.bytes()?).into(),
            Type::U32 => u32::from_le_bytes(self.bytes()?).into(),
            Type::I64 => i64::from_le_bytes(self.bytes()?) as f64,
            Type::U64 => u64::from_le_bytes(self.bytes()?) as f64,
            Type::F32 => f32::from_le_bytes(self.bytes()?).into(),
            Type::F64 => f64::from_le_bytes(self.bytes()?),
        })
    }

    fn word(&mut self) -> Result<f64> {
        let word = text::words(self.rest).next().ok_or_else(cut_short)?;
        self.rest = &self.rest[word.as_ptr().addr() - self.rest.as_ptr().addr()..];
        let number = text::number(word, &mut self.comma)
            .ok_or_else(|| Error::invalid(format!("{} is not a number", text::quoted(word))))?;
        self.rest = &self.rest[word.len()..];
        Ok(number)
    }

    #[inline(always)]
    fn next(&mut self, kind: Type) -> Result<f64> {
        if self.encoding == Encoding::Text { self.word() } else { self.binary(kind).ok_or_else(cut_short) }
    }

    #[inline]
    pub fn read(&mut self, element: &Element, record: &mut Record) -> Result<()> {
        record.numbers.clear();
        record.ends.clear();
        for property in &element.properties {
            let length = property.length.map_or(Ok(1.0), |kind| self.next(kind))?;
            if !(0.0..=self.rest.len().max(1) as f64).contains(&length) {
                return Err(Error::invalid(format!("a list of {length} numbers does not fit in the file")));
            }
            for _ in 0..length as usize {
                record.numbers.push(self.next(property.value)?);
            }
            record.ends.push(record.numbers.len());
        }
        Ok(())
    }

    /// Cuts an element's binary records into batches that can be read in parallel, and steps past
    /// them. `None` for text, or if the data is damaged, which reading in order will then report.
    pub fn batches(&mut self, element: &Element, size: usize) -> Option<Vec<(Self, usize)>> {
        if self.encoding == Encoding::Text {
            return None;
        }
        let (mut values, mut batches) = (*self, Vec::new());
        for first in (0..element.count).step_by(size) {
            let count = size.min(element.count - first);
            batches.push((values, count));
            if let Some(bytes) = element.fixed_size() {
                values.rest = values.rest.get(bytes * count..)?;
                continue;
            }
            for property in std::iter::repeat_n(&element.properties, count).flatten() {
                let length = property.length.map_or(Some(1.0), |kind| values.binary(kind))?;
                values.rest = values.rest.get((length as usize).checked_mul(property.value.size())?..)?;
            }
        }
        *self = values;
        Some(batches)
    }
}
