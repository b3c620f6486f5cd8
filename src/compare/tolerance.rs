//! How far two pictures may differ and still match.

/// How far two pictures may differ and still match. Start from [`Tolerance::EXACT`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Tolerance {
    /// How far a channel may be off, in 16-bit levels, before its pixel differs.
    pub(super) channel: u16,
    pixels: Allowance,
}

/// How many pixels may differ.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Allowance {
    Count(u64),
    Share(f64),
}

/// The 16-bit levels in one 8-bit level.
pub(super) const LEVEL: u16 = 257;

impl Tolerance {
    /// Nothing may differ.
    pub const EXACT: Self = Self { channel: 0, pixels: Allowance::Count(0) };

    /// How far a channel may be off, from 0 to 255, before its pixel differs.
    pub fn levels(self, levels: u8) -> Self {
        Self { channel: u16::from(levels) * LEVEL, ..self }
    }

    /// The same from 0 to 65535, as in a 16-bit depth map, instead of [`levels`](Self::levels).
    pub fn levels_16(self, levels: u16) -> Self {
        Self { channel: levels, ..self }
    }

    /// How many pixels may differ.
    pub fn max_pixels(self, count: u64) -> Self {
        Self { pixels: Allowance::Count(count), ..self }
    }

    /// What share of the pixels may differ, from 0 to 1, instead of a count.
    pub fn max_share(self, share: f64) -> Self {
        Self { pixels: Allowance::Share(share), ..self }
    }

    pub(super) fn allows(self, differing: u64, total: u64) -> bool {
        match self.pixels {
            Allowance::Count(count) => differing <= count,
            Allowance::Share(share) => differing as f64 <= share * total as f64 * (1.0 + 1e-12),
        }
    }
}
