//! A list with spare values past its end, so that kernels can load whole vectors from anywhere in it.

use crate::error::Result;
use crate::memory;
use crate::simd::LANES;

/// Without the spares, nearly every load from a small mesh would take the slow, checked way.
#[derive(Debug)]
pub(crate) struct Padded<T>(Vec<T>);

impl<T: Copy + Default> Padded<T> {
    pub fn new(mut values: Vec<T>) -> Result<Self> {
        values.try_reserve_exact(LANES).map_err(|_| memory::lacking::<T>(values.len()))?;
        values.extend([T::default(); LANES]);
        Ok(Self(values))
    }

    pub fn of_defaults(count: usize) -> Self {
        let mut values = vec![T::default(); count + LANES];
        memory::ask_for_huge_pages(&mut values);
        Self(values)
    }
}

impl<T> Padded<T> {
    #[inline(always)]
    pub fn with_spares(&self) -> &[T] {
        &self.0
    }
}

impl<T> std::ops::Deref for Padded<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.0[..self.0.len() - LANES]
    }
}

impl<T> std::ops::DerefMut for Padded<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        let count = self.len();
        &mut self.0[..count]
    }
}
