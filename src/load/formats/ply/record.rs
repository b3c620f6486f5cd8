//! The numbers of one vertex, face or other record.

use crate::error::Result;
use crate::memory;

/// A record's properties that are not lists, by their places.
pub(super) trait Scalars {
    /// NaN if a row of text ended before it.
    fn scalar(&self, property: usize) -> f64;
}

#[derive(Default)]
pub(super) struct Record {
    numbers: Vec<f64>,
    /// Where each property's numbers end.
    ends: Vec<usize>,
}

impl Scalars for Record {
    #[inline]
    fn scalar(&self, property: usize) -> f64 {
        self.ends.get(property).map_or(f64::NAN, |&end| self.numbers[end - 1])
    }
}

impl Record {
    /// Empty if a row of text ended before it.
    #[inline]
    pub fn list(&self, property: usize) -> &[f64] {
        let Some(&end) = self.ends.get(property) else { return &[] };
        let start = property.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.numbers[start..end]
    }

    /// How many properties it has in full.
    #[inline]
    pub fn property_count(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub fn clear(&mut self) {
        self.numbers.clear();
        self.ends.clear();
    }

    #[inline(always)]
    pub fn push(&mut self, number: f64) -> Result<()> {
        memory::reserve(&mut self.numbers, 1)?;
        self.numbers.push(number);
        Ok(())
    }

    #[inline(always)]
    pub fn end_property(&mut self) {
        self.ends.push(self.numbers.len());
    }
}
