//! A draft's positions, at the precision that its file has.

use std::borrow::Cow;
use std::ops::Range;

use glam::{DVec3, Vec3};

use crate::error::Result;
use crate::memory;
use crate::parallel::{self, ITEMS_A_TASK};
use crate::scene::Bounds;

pub(crate) enum Positions {
    /// Binary files have 32 bits. Widening them would take a third of the time of a load.
    Narrow(Vec<Vec3>),
    Wide(Vec<DVec3>),
}

impl Default for Positions {
    fn default() -> Self {
        Self::Wide(Vec::new())
    }
}

impl Positions {
    pub fn len(&self) -> usize {
        match self {
            Self::Narrow(all) => all.len(),
            Self::Wide(all) => all.len(),
        }
    }

    #[inline]
    pub fn get(&self, index: u32) -> DVec3 {
        match self {
            Self::Narrow(all) => all[index as usize].as_dvec3(),
            Self::Wide(all) => all[index as usize],
        }
    }

    pub fn reserve(&mut self, more: usize) -> Result<()> {
        match self {
            Self::Narrow(all) => memory::reserve(all, more),
            Self::Wide(all) => memory::reserve(all, more),
        }
    }

    /// Appends a copy of one, and returns the copy's index.
    pub fn repeat(&mut self, index: u32) -> u32 {
        match self {
            Self::Narrow(all) => all.push(all[index as usize]),
            Self::Wide(all) => all.push(all[index as usize]),
        }
        self.len() as u32 - 1
    }

    pub fn append(&mut self, other: Self) -> Result<()> {
        match (&mut *self, other) {
            (Self::Narrow(ours), Self::Narrow(theirs)) => memory::extend(ours, theirs.into_iter()),
            (Self::Wide(ours), Self::Wide(theirs)) => memory::extend(ours, theirs.into_iter()),
            (Self::Wide(ours), Self::Narrow(theirs)) => {
                memory::extend(ours, theirs.into_iter().map(DVec3::from))
            }
            (Self::Narrow(ours), theirs) => {
                *self = Self::Wide(memory::collect(ours.iter().copied().map(DVec3::from))?);
                self.append(theirs)
            }
        }
    }

    /// The box around those that count, and whether all of those are finite.
    pub fn measure(&self, counts: impl Fn(usize) -> bool + Sync) -> (Bounds, bool) {
        let measure = |indices: Range<usize>| {
            let mut bounds = Bounds::EMPTY;
            let mut all_finite = true;
            for position in indices.filter(|&index| counts(index)).map(|index| self.get(index as u32)) {
                // Frames work in 32 bits, where larger numbers are not finite either.
                match position.abs().cmple(DVec3::splat(f32::MAX.into())).all() {
                    true => bounds = bounds.union(Bounds { min: position, max: position }),
                    false => all_finite = false,
                }
            }
            (bounds, all_finite)
        };
        let pieces = parallel::map(parallel::pieces(self.len(), ITEMS_A_TASK), measure);
        pieces.into_iter().fold((Bounds::EMPTY, true), |a, b| (a.0.union(b.0), a.1 && b.1))
    }

    /// In 32 bits, less an origin.
    pub fn relative_to(&self, origin: DVec3) -> Result<Cow<'_, [Vec3]>> {
        match self {
            Self::Narrow(all) if origin == DVec3::ZERO => Ok(Cow::Borrowed(all)),
            _ => {
                let mut relative = memory::zeros(self.len())?;
                parallel::update(&mut relative, |index, position| {
                    *position = (self.get(index as u32) - origin).as_vec3();
                });
                Ok(relative.into())
            }
        }
    }

    pub fn into_relative_to(self, origin: DVec3) -> Result<Vec<Vec3>> {
        match self {
            Self::Narrow(all) if origin == DVec3::ZERO => Ok(all),
            other => other.relative_to(origin).map(Cow::into_owned),
        }
    }
}

/// What to subtract from positions in this box, so that 32 bits keep their precision.
pub(crate) fn origin_for(whole: Bounds, bulk: Option<Bounds>) -> DVec3 {
    // Nearer than this, 32 bits lose at most a few of their 24, and coordinates stay the file's own.
    const FAR_IN_SIZES: f64 = 8.0;
    // A surveyed site with a stray at zero. Nearer than this, the loss does not show.
    const BULK_FAR_IN_SIZES: f64 = 1024.0;
    let center_if_far = |bounds: Bounds, sizes: f64| {
        Some(bounds.center())
            .filter(|center| center.abs().max_element() > sizes * bounds.size().max_element())
    };
    let of_bulk = bulk.and_then(|bulk| center_if_far(bulk, BULK_FAR_IN_SIZES));
    of_bulk.or(center_if_far(whole, FAR_IN_SIZES)).unwrap_or(DVec3::ZERO)
}

/// Equal for equal positions, and for others once in 2^64.
#[inline]
pub(crate) fn position_key(position: DVec3) -> u64 {
    position.to_array().into_iter().fold(0, |key: u64, coordinate| {
        // Adding zero turns -0 into 0.
        let mixed =
            u128::from(key ^ (coordinate + 0.0).to_bits() ^ 0x2545_f491_4f6c_dd1d) * 0x9e37_79b9_7f4a_7c15;
        mixed as u64 ^ (mixed >> 64) as u64
    })
}
