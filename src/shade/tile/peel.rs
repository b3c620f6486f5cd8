//! Leaving out what lies in front of glass, for the picture of what lies behind it.

use crate::pipeline::{BLOCK, BLOCKS, BLOCKS_ACROSS, Nearness, Rect, SampleGroup, SampleTest, TILE, Tile};
use crate::shade::shadows::DepthImage;
use crate::simd::*;

/// The greatest nearness that the nearest glass may have within each pixel of a tile, and 0 where there is none.
pub(super) struct Panes(Tile<f32>);

impl Default for Panes {
    fn default() -> Self {
        Self([Lanes::default(); BLOCKS])
    }
}

impl Panes {
    /// `None` if the tile has no glass.
    pub fn fill<S: Simd>(&mut self, simd: S, glass: &DepthImage, tile: Rect) -> Option<&Self> {
        // What lies in the glass's own plane is behind it.
        const ROUNDING: f32 = 1.0 + 1e-5;
        let has_glass = kernel!(simd, {
            let mut has_glass = false;
            for (y, first) in (0..TILE).flat_map(|y| (0..TILE).step_by(LANES).map(move |x| (y, x))) {
                let [left, top] =
                    [usize::from(tile.left) + first, usize::from(tile.top) + y].map(|at| at as isize);
                let own = glass.sixteen(simd, left, top);
                let mut most = own * ROUNDING;
                if own.simd_gt(0.0).any() {
                    has_glass = true;
                    for [across, down] in [[1, 0], [0, 1]] {
                        let [before, after] = each!(side < 2 => {
                            let sign = 2 * side as isize - 1;
                            let other = glass.sixteen(simd, left + sign * across, top + sign * down);
                            (own.simd_gt(0.0) & other.simd_gt(0.0)).select((other - own).abs(), 0.0)
                        });
                        most = madd(before.at_least(after), 0.5, most);
                    }
                }
                for (column, quad) in most.to_array().as_chunks::<BLOCK>().0.iter().enumerate() {
                    let block = y / BLOCK * BLOCKS_ACROSS + first / BLOCK + column;
                    self.0[block].0.as_chunks_mut().0[y % BLOCK] = *quad;
                }
            }
            has_glass
        });
        has_glass.then_some(self)
    }
}

/// Gives `work` a test that keeps the samples behind the panes, if there are any, and then hands them on.
pub(super) fn behind<S: Simd>(
    panes: Option<&Panes>,
    next: Option<&mut dyn SampleTest<S>>,
    work: &mut dyn FnMut(Option<&mut dyn SampleTest<S>>),
) {
    match panes {
        Some(panes) => work(Some(&mut Peel { panes, next })),
        None => work(next),
    }
}

struct Peel<'a, 'b, S: Simd> {
    panes: &'a Panes,
    next: Option<&'b mut dyn SampleTest<S>>,
}

impl<S: Simd> SampleTest<S> for Peel<'_, '_, S> {
    fn test(&mut self, group: SampleGroup, nearness: Ints<S, Nearness>, passed: Mask<S>) -> Mask<S> {
        let simd = passed.simd();
        kernel!(simd, {
            let pane = self.panes.0[group.block % BLOCKS].load(simd);
            let kept = passed & (pane.simd_eq(0.0) | Floats::from_bits(nearness.raw()).simd_le(pane));
            match &mut self.next {
                Some(next) if kept.any() => next.test(group, nearness, kept),
                _ => kept,
            }
        })
    }
}
