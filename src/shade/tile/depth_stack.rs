//! The see-through fragments at one sample of each pixel of a block, in order of depth.

use crate::pipeline::Nearness;
use crate::simd::*;

/// A fragment for each pixel.
#[derive(Clone, Copy)]
pub(super) struct Level {
    nearness: Lanes<Nearness>,
    /// Where its colour is among the sums.
    pub sums: Lanes<i32>,
}

#[derive(Default)]
pub(super) struct DepthStack {
    pub levels: Vec<Level>,
    /// How many levels each pixel fills.
    heights: Lanes<i32>,
}

impl DepthStack {
    #[inline(always)]
    pub fn clear(&mut self) {
        self.levels.clear();
        self.heights = Lanes::default();
    }

    /// Puts a fragment on top of some pixels' stacks. Where a level has none, it refers to the sum `filler`.
    #[inline(always)]
    pub fn push<S: Simd>(&mut self, nearness: Ints<S, Nearness>, sums: Ints<S>, lanes: LaneSet, filler: i32) {
        let simd = sums.simd();
        let (heights, is_pushed) = (self.heights.load(simd), Mask::of(simd, lanes));
        let mut waiting = lanes;
        while !waiting.is_empty() {
            let height = self.heights[waiting.first()];
            if height as usize == self.levels.len() {
                self.levels
                    .push(Level { nearness: Lanes::filled(Nearness::NONE), sums: Lanes::filled(filler) });
            }
            let chosen = is_pushed & heights.simd_eq(height);
            let level = &mut self.levels[height as usize];
            level.nearness = chosen.select(nearness, level.nearness.load(simd)).store();
            level.sums = chosen.select(sums, level.sums.load(simd)).store();
            waiting = waiting.without(chosen.lanes());
        }
        self.heights = (heights - is_pushed.to_ints()).store();
    }

    /// Nearest first, and of equals the earlier sum. Batcher's odd-even merge sort makes the same comparisons
    /// whatever the values are, so it sorts all the pixels at once.
    #[inline(always)]
    pub fn sort<S: Simd>(&mut self, simd: S) {
        let count = self.levels.len();
        let mut sorted = 1;
        while sorted < count {
            let mut gap = sorted;
            while gap > 0 {
                let mut start = gap & (sorted - 1);
                while start + gap < count {
                    for front in start..(start + gap).min(count - gap) {
                        let is_in_one_merge = front ^ (front + gap) < 2 * sorted;
                        if is_in_one_merge {
                            self.order(simd, front, front + gap);
                        }
                    }
                    start += 2 * gap;
                }
                gap /= 2;
            }
            sorted *= 2;
        }
    }

    #[inline(always)]
    fn order<S: Simd>(&mut self, simd: S, front: usize, back: usize) {
        let places = [front, back];
        let nearness = each!(k < 2 => self.levels[places[k]].nearness.load(simd));
        let sums = each!(k < 2 => self.levels[places[k]].sums.load(simd));
        let is_reversed =
            nearness[1].simd_gt(nearness[0]) | nearness[1].simd_eq(nearness[0]) & sums[0].simd_gt(sums[1]);
        each!(k < 2 => self.levels[places[k]] = Level {
            nearness: is_reversed.select(nearness[1 - k], nearness[k]).store(),
            sums: is_reversed.select(sums[1 - k], sums[k]).store(),
        });
    }
}
