//! A whole view's depth, for shadows and occlusion to read.

use crate::simd::*;

/// The nearness at the centre of each pixel of a view, and 0 where there is nothing.
#[derive(Default)]
pub(crate) struct DepthImage {
    pub width: usize,
    pub height: usize,
    pub nearness: Vec<f32>,
}

/// Sixteen pixels of a depth image.
pub(super) struct DepthSamples<S: Simd> {
    /// Their centres.
    pub x: Floats<S>,
    pub y: Floats<S>,
    /// 0 outside the image.
    pub nearness: Floats<S>,
}

impl DepthImage {
    /// The pixels that hold these positions.
    #[inline(always)]
    pub(super) fn read<S: Simd>(&self, x: Floats<S>, y: Floats<S>) -> DepthSamples<S> {
        routine!(x.simd(), {
            let (x, y) = (x.floor(), y.floor());
            let column = x.at_least(0.0).at_most((self.width - 1) as f32);
            let row = y.at_least(0.0).at_most((self.height - 1) as f32);
            let is_inside = column.simd_eq(x) & row.simd_eq(y);

            let indices = (row.to_ints() * self.width as i32 + column.to_ints()).to_array();
            let nearness = Floats::new(x.simd(), each!(lane < 16 => self.nearness[indices[lane] as usize]));
            DepthSamples { x: x + 0.5, y: y + 0.5, nearness: is_inside.select(nearness, 0.0) }
        })
    }
}
