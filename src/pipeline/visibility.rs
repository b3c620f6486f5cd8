//! A tile's visibility buffer: the nearest primitive at each sample, and the depth test.

use super::rect::Footprint;
use super::tile::{BLOCKS, BLOCKS_ACROSS, Tile};
use super::units::{NOTHING, Nearness};
use crate::simd::*;

/// Sixteen samples of one primitive: the same sample of each pixel of a block.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SampleGroup {
    pub id: i32,
    pub sample: usize,
    pub block: usize,
}

/// A test after the depth test, such as the alpha test.
pub(crate) trait SampleTest<S: Simd> {
    /// Which of the samples that have `passed` so far are written.
    fn test(&mut self, group: SampleGroup, nearness: Ints<S, Nearness>, passed: Mask<S>) -> Mask<S>;
}

/// Opaque surfaces have none.
pub(super) type OptionalTest<'a, S> = Option<&'a mut dyn SampleTest<S>>;

/// Compiles a loop once more for each of the usual numbers of samples, which unrolls the loops over them.
macro_rules! by_sample_count {
    ($planes:ident, $body:expr) => {
        match $planes {
            _ if !S::IS_FAST => $body,
            [_] => $body,
            [_, _, _, _] => $body,
            _ => $body,
        }
    };
}
pub(crate) use by_sample_count;

/// One sample of every pixel of a tile.
pub(crate) struct Plane {
    pub nearness: Tile<Nearness>,
    pub ids: Tile<i32>,
}

impl Plane {
    const EMPTY: Self =
        Self { nearness: [Lanes::filled(Nearness::NONE); BLOCKS], ids: [Lanes::filled(NOTHING); BLOCKS] };

    /// The depth test: the nearer sample wins, and then the earlier primitive.
    #[inline(always)]
    pub(super) fn plot<S: Simd>(
        &mut self,
        group: SampleGroup,
        nearness: Ints<S, Nearness>,
        covered: Mask<S>,
        test: &mut OptionalTest<S>,
    ) {
        let simd = nearness.simd();
        let block = group.block % BLOCKS;
        let old_nearness = self.nearness[block].load(simd);
        let old_ids = self.ids[block].load(simd);

        // A true mask is -1, which turns "nearer" into "at least as near".
        let wins_ties = old_ids.simd_gt(group.id).to_ints();
        let mut passed = covered & nearness.simd_gt(old_nearness + wins_ties.with_unit());
        if let Some(test) = test
            && passed.any()
        {
            passed = test.test(group, nearness, passed);
        }

        self.nearness[block] = passed.select(nearness, old_nearness).store();
        self.ids[block] = passed.select(Ints::splat(simd, group.id), old_ids).store();
    }

    /// The same test for one sample, without a branch. `place` is its block times 16, plus its lane.
    #[inline(always)]
    pub(super) fn plot_one(&mut self, place: usize, nearness: Nearness, id: i32) {
        let rank = |nearness: Nearness, id: i32| i64::from(nearness.0) << 32 | i64::from(!id as u32);
        let (block, lane) = (place / LANES % BLOCKS, place % LANES);
        let winner = rank(nearness, id).max(rank(self.nearness[block][lane], self.ids[block][lane]));
        self.nearness[block].0[lane] = Nearness((winner >> 32) as i32);
        self.ids[block].0[lane] = !(winner as i32);
    }
}

#[derive(Default)]
pub(crate) struct VisibilityBuffer {
    /// One for each sample.
    pub planes: Vec<Plane>,
    /// For each block, the least nearness that it had when it was last looked at. That only rises, so
    /// drawing need not keep this up to date.
    farthest: [Lanes<Nearness>; BLOCKS_ACROSS],
}

impl VisibilityBuffer {
    pub fn clear(&mut self, samples: usize) {
        self.planes.resize_with(samples, || Plane::EMPTY);
        self.farthest = Default::default();
        for plane in &mut self.planes {
            plane.nearness.iter_mut().for_each(|block| block.0.fill(Nearness::NONE));
            plane.ids.iter_mut().for_each(|block| block.0.fill(NOTHING));
        }
    }

    /// The blocks of a row that are known to be full of what is nearer than this.
    #[inline(always)]
    pub(super) fn known_to_hide<S: Simd>(&self, row: usize, nearest: Ints<S, Nearness>) -> LaneSet {
        self.farthest[row % BLOCKS_ACROSS].load(nearest.simd()).simd_gt(nearest).lanes()
    }

    /// Whether every block of a footprint within the tile is full of what is nearer than it can be.
    #[inline(always)]
    pub(super) fn hides<S: Simd>(&mut self, simd: S, Footprint { rect, nearest }: Footprint) -> bool {
        let columns = LaneSet((1 << rect.block_columns().end) - (1 << rect.block_columns().start));
        for row in rect.block_rows() {
            let known = &mut self.farthest[row % BLOCKS_ACROSS];
            for column in columns.without(known.load(simd).simd_gt(nearest).lanes()) {
                let farthest = farthest_in(simd, &self.planes, row * BLOCKS_ACROSS + column).least();
                known.0[column] = farthest;
                if farthest <= nearest {
                    return false;
                }
            }
        }
        true
    }
}

/// Of all the samples of each pixel of a block.
#[inline(always)]
pub(super) fn farthest_in<S: Simd>(simd: S, planes: &[Plane], block: usize) -> Ints<S, Nearness> {
    let mut farthest = planes[0].nearness[block % BLOCKS].load(simd);
    for plane in &planes[1..] {
        farthest = farthest.min(plane.nearness[block % BLOCKS].load(simd));
    }
    farthest
}
