//! The samples of see-through surfaces that lie in front of the opaque ones, by block.

use crate::pipeline::{BLOCKS, Nearness, Rect, SampleGroup, SampleTest};
use crate::simd::*;

/// One primitive, at the same sample of some pixels of a block.
#[derive(Clone, Copy)]
pub(super) struct Hit {
    pub nearness: [Nearness; LANES],
    pub lanes: LaneSet,
    pub sample: u8,
    pub id: i32,
    /// The hit that its block had before.
    earlier: Option<u32>,
}

/// A test that records samples instead of drawing them, until they are past a limit.
pub(super) struct Hits {
    pub list: Vec<Hit>,
    latest: [Option<u32>; BLOCKS],
    tile: Rect,
    limit: usize,
}

impl Default for Hits {
    fn default() -> Self {
        Self { list: Vec::new(), latest: [None; _], tile: Rect::default(), limit: 0 }
    }
}

impl Hits {
    pub fn restart(&mut self, tile: Rect, limit: usize) {
        self.list.clear();
        self.latest.fill(None);
        self.tile = tile;
        self.limit = limit;
    }

    pub fn is_past_limit(&self) -> bool {
        self.list.len() > self.limit
    }

    /// The places in the list of a block's hits.
    #[inline]
    pub fn of_block(&self, block: usize) -> impl Iterator<Item = u32> {
        std::iter::successors(self.latest[block], |&place| self.list[place as usize].earlier)
    }
}

impl<S: Simd> SampleTest<S> for Hits {
    fn test(&mut self, group: SampleGroup, nearness: Ints<S, Nearness>, passed: Mask<S>) -> Mask<S> {
        let simd = passed.simd();
        kernel!(simd, {
            let lanes = (passed & self.tile.holds(simd, group.block)).lanes();
            if !self.is_past_limit() && !lanes.is_empty() {
                let SampleGroup { id, sample, block } = group;
                let earlier = self.latest[block % BLOCKS].replace(self.list.len() as u32);
                self.list.push(Hit {
                    nearness: nearness.to_array(),
                    lanes,
                    sample: sample as u8,
                    id,
                    earlier,
                });
            }
            Mask::splat(simd, false)
        })
    }
}
