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
    /// The nearness of sixteen pixels of a row, which is 0 outside the image.
    #[inline(always)]
    pub fn sixteen<S: Simd>(&self, simd: S, x: isize, y: isize) -> Floats<S> {
        let is_inside = x >= 0 && x as usize + LANES <= self.width && (y as usize) < self.height;
        match is_inside {
            true => Floats::read(simd, &self.nearness[y as usize * self.width + x as usize..]),
            false => Floats::new(simd, self.sixteen_at_edge(x, y)),
        }
    }

    #[inline(never)]
    fn sixteen_at_edge(&self, x: isize, y: isize) -> [f32; LANES] {
        let row = self.nearness.chunks(self.width).nth(y as usize).unwrap_or_default();
        std::array::from_fn(|lane| row.get(lane.wrapping_add_signed(x)).copied().unwrap_or(0.0))
    }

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
