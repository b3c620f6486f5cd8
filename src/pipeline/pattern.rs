//! Where the samples lie in a pixel.

use super::SUBPIXELS;
use crate::settings::Samples;

/// Offsets from a pixel's top-left corner, in sub-pixels.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pattern {
    pub offsets: &'static [[i32; 2]],
    /// The least and the greatest offset, which are the same along both axes.
    pub least: i32,
    pub greatest: i32,
}

impl Pattern {
    pub const MOST_SAMPLES: usize = 16;

    /// The standard patterns of Direct3D and Vulkan, in which no two samples share a row or a column.
    pub fn new(samples: Samples) -> Self {
        #[rustfmt::skip]
        let offsets: &[[i32; 2]] = match samples {
            Samples::One => &const { from_sixteenths([[8, 8]]) },
            Samples::Four => &const { from_sixteenths([[6, 2], [14, 6], [2, 10], [10, 14]]) },
            Samples::Eight => &const { from_sixteenths([
                [9, 5], [7, 11], [13, 9], [5, 3], [3, 13], [1, 7], [11, 15], [15, 1],
            ]) },
            Samples::Sixteen => &const { from_sixteenths([
                [9, 9], [7, 5], [5, 10], [12, 7], [3, 6], [10, 13], [13, 11], [11, 3],
                [6, 14], [8, 1], [4, 2], [2, 12], [0, 8], [15, 4], [14, 15], [1, 0],
            ]) },
        };
        let (least, greatest) =
            offsets.iter().fold((SUBPIXELS, 0), |(least, greatest), &[x, _]| (least.min(x), greatest.max(x)));
        Self { offsets, least, greatest }
    }

    #[inline(always)]
    pub fn count(&self) -> usize {
        self.offsets.len()
    }

    /// A sample's offset in pixels.
    #[inline(always)]
    pub fn in_pixels(&self, sample: usize) -> [f32; 2] {
        let [x, y] = self.offsets[sample];
        [x as f32 / SUBPIXELS as f32, y as f32 / SUBPIXELS as f32]
    }
}

const fn from_sixteenths<const N: usize>(mut offsets: [[i32; 2]; N]) -> [[i32; 2]; N] {
    let mut k = 0;
    while k < N {
        offsets[k] = [offsets[k][0] * SUBPIXELS / 16, offsets[k][1] * SUBPIXELS / 16];
        k += 1;
    }
    offsets
}
