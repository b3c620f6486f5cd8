//! Records in binary, of either byte order.

use super::header::{Element, Encoding, Type};
use super::record::Record;
use crate::error::{Error, Result};

/// The data that is not yet read.
#[derive(Clone, Copy)]
pub(super) struct Binary<'a> {
    pub rest: &'a [u8],
    pub encoding: Encoding,
}

impl Binary<'_> {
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
    pub fn number(&mut self, kind: Type) -> Option<f64> {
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

    /// Returns whether the record is whole.
    #[inline]
    pub fn read(&mut self, element: &Element, record: &mut Record) -> Result<bool> {
        record.clear();
        for property in &element.properties {
            let Some(length) = property.length.map_or(Some(1.0), |kind| self.number(kind)) else {
                return Ok(false);
            };
            if length < 0.0 || length.is_nan() {
                return Err(Error::invalid(format!("a list cannot have {length} numbers")));
            }
            for _ in 0..length as usize {
                let Some(number) = self.number(property.value) else { return Ok(false) };
                record.push(number)?;
            }
            record.end_property();
        }
        Ok(true)
    }

    /// Steps past up to `count` records, and returns how many are whole.
    pub fn skip(&mut self, element: &Element, count: usize) -> usize {
        let whole = match element.fixed_size() {
            Some(size) => {
                let whole = count.min(self.rest.len() / size);
                self.rest = &self.rest[whole * size..];
                whole
            }
            None => (0..count).take_while(|_| self.skip_one(element).is_some()).count(),
        };
        if whole < count {
            self.rest = &[];
        }
        whole
    }

    #[inline]
    fn skip_one(&mut self, element: &Element) -> Option<()> {
        for property in &element.properties {
            let length = property.length.map_or(Some(1.0), |kind| self.number(kind))?;
            self.rest = self.rest.get((length as usize).checked_mul(property.value.size())?..)?;
        }
        Some(())
    }
}
