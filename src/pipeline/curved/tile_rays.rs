//! The ray of each sample of a tile, found a row of blocks at a time as it is needed.

use std::ops::Range;
use std::sync::Arc;

use glam::Vec3;

use crate::pipeline::lens::{Lens, Patch};
use crate::pipeline::pattern::Pattern;
use crate::pipeline::tile::{BLOCK, BLOCKS, BLOCKS_ACROSS};
use crate::pipeline::units::{Nearness, Spot};
use crate::pipeline::visibility::{OptionalTest, SampleGroup, SampleTest};
use crate::simd::*;

/// The x, y and z of one sample's rays in a block. They are NaN where the lens has none.
pub(super) type BlockRays = [Lanes<f32>; 3];

#[derive(Default)]
pub(super) struct TileRays {
    lens: Option<Arc<Lens>>,
    pub corner: [i32; 2],
    pub offsets: &'static [Spot],
    /// The middle and the radius of a ball around them all, if the tile has any.
    pub ball: Option<(Vec3, f32)>,
    /// Whether every sample is known to have a ray.
    pub is_whole: bool,
    /// The rows of blocks that have been found.
    found: LaneSet,
    /// For each sample.
    pub samples: Vec<[BlockRays; BLOCKS]>,
    /// For each row of blocks, the x, y, z and radius of a ball around each block's rays.
    pub balls: [[Lanes<f32>; 4]; BLOCKS_ACROSS],
}

impl TileRays {
    /// It keeps what it has if that is for the same samples.
    pub fn turn_to(&mut self, lens: &Arc<Lens>, corner: [i32; 2], pattern: Pattern) {
        let is_same_lens = self.lens.as_ref().is_some_and(|own| Arc::ptr_eq(own, lens));
        if is_same_lens && self.corner == corner && self.offsets == pattern.offsets {
            return;
        }
        if !is_same_lens {
            self.lens = Some(lens.clone());
        }
        self.corner = corner;
        self.offsets = pattern.offsets;
        self.ball = lens.ball_at(corner);
        self.is_whole = lens.patch_at(corner).is_some();
        self.found = LaneSet::NONE;
        if self.samples.len() < pattern.count() {
            self.samples.resize(pattern.count(), [BlockRays::default(); BLOCKS]);
        }
    }

    #[inline(always)]
    pub fn find<S: Simd>(&mut self, simd: S, lens: &Lens, rows: Range<usize>) {
        let lacking = LaneSet((1 << rows.end) - (1 << rows.start)).without(self.found);
        if !lacking.is_empty() {
            self.find_rows(simd, lens, lacking);
        }
    }

    #[inline(never)]
    fn find_rows<S: Simd>(&mut self, simd: S, lens: &Lens, rows: LaneSet) {
        self.found = self.found.union(rows);
        for row in rows {
            match lens.patch_at(self.corner) {
                Some(patch) => self.interpolate(simd, patch, row),
                None => self.solve(simd, lens, row),
            }
        }
    }

    /// The pixel positions of the middles of a row's blocks.
    #[inline(always)]
    fn middles<S: Simd>(&self, simd: S, row: usize) -> [Floats<S>; 2] {
        let [left, top] = each!(k < 2 => self.corner[k] + BLOCK as i32 / 2);
        [
            (Ints::ramp(simd) * BLOCK as i32 + left).to_floats(),
            Floats::splat(simd, (top + (row * BLOCK) as i32) as f32),
        ]
    }

    fn interpolate<S: Simd>(&mut self, simd: S, patch: &Patch, row: usize) {
        kernel!(simd, {
            for (blocks, &offset) in self.samples.iter_mut().zip(self.offsets) {
                let [mut x, y] =
                    (Ints::corners_of(simd, row * BLOCKS_ACROSS) + offset).in_picture(self.corner);
                let factors = patch.along_row(y);
                for block in &mut blocks[row * BLOCKS_ACROSS..][..BLOCKS_ACROSS] {
                    let rays = patch.rays_in_row(&factors, x);
                    *block = each!(k < 3 => rays.0[k].store());
                    x += BLOCK as f32;
                }
            }
            let [x, y] = self.middles(simd, row);
            let ball = patch.rays(x, y).extend(Floats::splat(simd, patch.step * (BLOCK / 2) as f32));
            self.balls[row] = each!(k < 4 => ball[k].store());
        });
    }

    fn solve<S: Simd>(&mut self, simd: S, lens: &Lens, row: usize) {
        // For rays that stray past those of a block's corners, as they can beside a fold.
        const MARGIN: f32 = 1.25;
        const HALF: f32 = (BLOCK / 2) as f32;
        kernel!(simd, {
            for (blocks, &offset) in self.samples.iter_mut().zip(self.offsets) {
                let [mut x, y] =
                    (Ints::corners_of(simd, row * BLOCKS_ACROSS) + offset).in_picture(self.corner);
                for block in &mut blocks[row * BLOCKS_ACROSS..][..BLOCKS_ACROSS] {
                    let (rays, has_ray) = lens.solve(x, y);
                    *block = each!(k < 3 => has_ray.select(rays.0[k], f32::NAN).store());
                    x += BLOCK as f32;
                }
            }
            let [x, y] = self.middles(simd, row);
            let middles = lens.solve(x, y).0;
            let mut farthest_squared = Floats::splat(simd, 0.0);
            for [across, down] in [[-HALF, -HALF], [HALF, -HALF], [-HALF, HALF], [HALF, HALF]] {
                let span = lens.solve(x + across, y + down).0 - middles;
                farthest_squared = span.dot(span).at_least(farthest_squared);
            }
            let ball = middles.extend(farthest_squared.sqrt() * MARGIN);
            self.balls[row] = each!(k < 4 => ball[k].store());
        });
    }
}

/// Keeps lines and points, which are drawn on the screen, off the samples that have no ray.
pub(super) struct HasRay<'a, 'b, S: Simd> {
    pub rays: &'a TileRays,
    pub then: &'a mut OptionalTest<'b, S>,
}

impl<S: Simd> SampleTest<S> for HasRay<'_, '_, S> {
    fn test(&mut self, group: SampleGroup, nearness: Ints<S, Nearness>, passed: Mask<S>) -> Mask<S> {
        let simd = passed.simd();
        kernel!(simd, {
            let passed = passed & self.rays.samples[group.sample][group.block][2].load(simd).simd_gt(-2.0);
            match self.then {
                Some(then) if passed.any() => then.test(group, nearness, passed),
                _ => passed,
            }
        })
    }
}
