//! Vertices as a program holds them, in 32 or 64 bits.

use crate::error::Result;
use crate::load::geometry::positions::Positions;
use crate::memory::collect;

/// `f32` or `f64`. In 64 bits, a mesh far from its origin keeps its precision.
pub trait Coordinate: Sized + Copy {
    #[doc(hidden)]
    fn vectors(vectors: &[[Self; 3]]) -> Vectors<'_>;
}

/// Programs cannot name this type, so they cannot implement [`Coordinate`].
#[derive(Clone, Copy, Debug)]
pub enum Vectors<'a> {
    Narrow(&'a [[f32; 3]]),
    Wide(&'a [[f64; 3]]),
}

impl Coordinate for f32 {
    fn vectors(vectors: &[[Self; 3]]) -> Vectors<'_> {
        Vectors::Narrow(vectors)
    }
}

impl Coordinate for f64 {
    fn vectors(vectors: &[[Self; 3]]) -> Vectors<'_> {
        Vectors::Wide(vectors)
    }
}

impl Default for Vectors<'_> {
    fn default() -> Self {
        Self::Narrow(&[])
    }
}

impl Vectors<'_> {
    pub(super) fn len(self) -> usize {
        match self {
            Self::Narrow(all) => all.len(),
            Self::Wide(all) => all.len(),
        }
    }

    pub(super) fn to_positions(self) -> Result<Positions> {
        Ok(match self {
            Self::Narrow(all) => Positions::Narrow(collect(all.iter().map(|&vector| vector.into()))?),
            Self::Wide(all) => Positions::Wide(collect(all.iter().map(|&vector| vector.into()))?),
        })
    }
}
