//! Where the samples lie in a pixel.

use super::units::{Spot, Subpixels};
use crate::settings::Samples;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pattern {
    /// From a pixel's top-left corner.
    pub offsets: &'static [Spot],
    /// The least and the greatest offset, which are the same along both axes.
    pub(super) least: Subpixels,
    pub(super) greatest: Subpixels,
}

impl Pattern {
    pub const MOST_SAMPLES: usize = 16;

    /// The standard patterns of Direct3D and Vulkan, in which no two samples share a row or a column.
    pub fn new(samples: Samples) -> Self {
        #[rustfmt::skip]
        let offsets: &[Spot] = match samples {
            Samples::One => &[Spot::CENTER],
            Samples::Four => &const { from_sixteenths([[6, 2], [14, 6], [2, 10], [10, 14]]) },
            Samples::Eight => &const { from_sixteenths([
                [9, 5], [7, 11], [13, 9], [5, 3], [3, 13], [1, 7], [11, 15], [15, 1],
            ]) },
            Samples::Sixteen => &const { from_sixteenths([
                [9, 9], [7, 5], [5, 10], [12, 7], [3, 6], [10, 13], [13, 11], [11, 3],
                [6, 14], [8, 1], [4, 2], [2, 12], [0, 8], [15, 4], [14, 15], [1, 0],
            ]) },
        };
        let columns = || offsets.iter().map(|offset| offset.x());
        let least = columns().min().unwrap_or_default();
        let greatest = columns().max().unwrap_or_default();
        Self { offsets, least, greatest }
    }

    #[inline(always)]
    pub fn count(&self) -> usize {
        self.offsets.len()
    }
}

const fn from_sixteenths<const N: usize>(sixteenths: [[i32; 2]; N]) -> [Spot; N] {
    const SIXTEENTH: i32 = Subpixels::A_PIXEL / 16;
    let mut offsets = [Spot::CENTER; N];
    let mut k = 0;
    while k < N {
        let [x, y] = sixteenths[k];
        offsets[k] = Spot::new(Subpixels(x * SIXTEENTH), Subpixels(y * SIXTEENTH));
        k += 1;
    }
    offsets
}
