//! From a visibility buffer to fragments: one for each opaque primitive in each pixel.

use std::ops::Range;

use super::background::TileBackground;
use super::blend::Transmittance;
use super::block_queue::{BlockFragments, Partial};
use super::color_buffer::{BlockSet, sums_from};
use super::queues::Queues;
use super::scatter_queue::ScatteredFragments;
use super::target::Target;
use crate::pipeline::{BLOCKS, BLOCKS_ACROSS, NOTHING, Plane, Rect, TILE, by_sample_count};
use crate::simd::*;

/// Queues the fragments, and returns the blocks whose pixels will come from their sums. The others
/// get the background, for their fragments to overwrite.
pub(super) fn queue_fragments<S: Simd>(
    planes: &[Plane],
    layers: Option<&Transmittance>,
    background: &TileBackground,
    queues: &mut Queues,
    target: &mut Target<S>,
) -> BlockSet {
    let Target { simd, tile, .. } = *target;
    let is_varied = target.shader.has_varied_background();
    let sums_all = target.shader.is_linear || target.shader.has_clear_glass() || target.shader.opacity < 1.0;
    kernel!(simd, {
        let mut summed = layers.map_or(BlockSet::default(), |layers| layers.blocks);
        for row in tile.block_rows() {
            // Most blocks are empty or lie in one primitive, and those go by runs.
            let mut plain = plain_blocks(simd, planes, tile, row).without(summed[row]);
            if sums_all {
                plain = LaneSet::NONE;
            }
            let (empty, filled) = split_empty(simd, &planes[0], row, plain);
            if is_varied {
                plain = filled.blocks;
            } else {
                for column in empty {
                    let block = (row * BLOCKS_ACROSS + column) % BLOCKS;
                    target.colors.pixels[block] = background.pixels(simd, block).store();
                }
            }
            for (id, blocks) in filled {
                queues.push_run(target, id, blocks);
            }

            for column in all_of_row(tile).without(plain) {
                let block = (row * BLOCKS_ACROSS + column) % BLOCKS;
                let inside = if is_whole_tile(tile) { LaneSet::ALL } else { tile.holds(simd, block).lanes() };
                let layers = layers.filter(|_| summed[row].contains(column));

                // Which pixels' first samples see something, and which pixels' samples differ.
                let first_ids = &planes[0].ids[block];
                let ids = first_ids.load(simd);
                let lanes = ids.simd_gt(NOTHING).lanes().within(inside);
                let mut is_unmixed = Mask::splat(simd, true);
                for plane in &planes[1..] {
                    is_unmixed &= plane.ids[block].load(simd).simd_eq(ids);
                }
                let mixed = LaneSet::ALL.without(is_unmixed.lanes());

                // A block is summed unless each of its pixels has just one colour.
                let mut fragments = BlockFragments { block, lanes, partial: None };
                let is_mixed = !mixed.within(inside).is_empty() || layers.is_some();
                if is_mixed || sums_all || is_varied && lanes != inside {
                    summed[row].insert(column);
                    let weights = match (planes, layers) {
                        ([a, b, c, d], None) if S::IS_FAST => {
                            queue_later_of_four([a, b, c, d], block, inside, queues, target)
                        }
                        _ => queue_later_samples(planes, layers, block, queues, target),
                    };
                    fragments.partial =
                        Some(Partial { first_sum: block * LANES, weights, off_center: mixed });
                } else {
                    target.colors.pixels[block] = background.pixels(simd, block).store();
                }
                queues.push(target, first_ids, fragments);
            }
        }
        summed
    })
}

/// Queues a fragment for each pixel whose one sample sees something.
pub(super) fn queue_centers<S: Simd>(plane: &Plane, queues: &mut Queues, target: &mut Target<S>) {
    let Target { simd, tile, .. } = *target;
    kernel!(simd, {
        for row in tile.block_rows() {
            let plain = plain_blocks(simd, std::slice::from_ref(plane), tile, row);
            let (_, filled) = split_empty(simd, plane, row, plain);
            for (id, blocks) in filled {
                queues.push_run(target, id, blocks);
            }
            for column in all_of_row(tile).without(plain) {
                let block = (row * BLOCKS_ACROSS + column) % BLOCKS;
                let lanes = (plane.ids[block].load(simd).simd_gt(NOTHING) & tile.holds(simd, block)).lanes();
                queues.push(target, &plane.ids[block], BlockFragments { block, lanes, partial: None });
            }
        }
    });
}

#[inline(always)]
fn is_whole_tile(tile: Rect) -> bool {
    tile.width() == TILE && tile.height() == TILE
}

#[inline(always)]
fn all_of_row(tile: Rect) -> LaneSet {
    LaneSet((1 << tile.block_columns().end) - 1)
}

/// The blocks of a row whose samples all hold one id.
#[inline(always)]
fn plain_blocks<S: Simd>(simd: S, planes: &[Plane], tile: Rect, row: usize) -> LaneSet {
    let first_block = row % BLOCKS_ACROSS * BLOCKS_ACROSS;
    let mut plain = 0;
    by_sample_count!(
        planes,
        for column in 0..BLOCKS_ACROSS {
            let first = &planes[0].ids[first_block + column];
            let mut same = first.load(simd).simd_eq(first[0]);
            for plane in &planes[1..] {
                same &= plane.ids[first_block + column].load(simd).simd_eq(first[0]);
            }
            plain |= u32::from(same.all()) << column;
        }
    );
    LaneSet(plain).within(all_of_row(tile))
}

/// Those of a row's plain blocks that are empty, and the others.
#[inline(always)]
fn split_empty<S: Simd>(simd: S, plane: &Plane, row: usize, plain: LaneSet) -> (LaneSet, Runs) {
    let first_block = row % BLOCKS_ACROSS * BLOCKS_ACROSS;
    let ids = Ints::new(simd, each!(column < 16 => plane.ids[first_block + column][0]));
    let empty = ids.simd_eq(NOTHING).lanes().within(plain);
    let blocks = plain.without(empty);
    let continuing = ids.simd_eq(ids.shifted::<15>(NOTHING)).lanes().within(blocks);
    (empty, Runs { first_block, ids: ids.store(), blocks, continuing })
}

/// Neighbouring blocks of a row that one primitive fills.
struct Runs {
    first_block: usize,
    ids: Lanes<i32>,
    blocks: LaneSet,
    /// Those with the id of the block before.
    continuing: LaneSet,
}

impl Iterator for Runs {
    type Item = (i32, Range<usize>);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let start = (!self.blocks.is_empty()).then_some(self.blocks.first())?;
        let end = start + 1 + (self.continuing.0 >> (start + 1)).trailing_ones() as usize;
        self.blocks.0 &= u32::MAX << end;
        Some((self.ids[start], self.first_block + start..self.first_block + end))
    }
}

/// Queues a fragment for each primitive in each pixel of a block, except that of the pixel's first
/// sample, whose weights it returns. Each is shaded at its first sample, which is sure to lie inside it.
#[inline(always)]
fn queue_later_samples<S: Simd>(
    planes: &[Plane],
    layers: Option<&Transmittance>,
    block: usize,
    queues: &mut Queues,
    target: &mut Target<S>,
) -> Floats<S> {
    let simd = target.simd;
    let offsets = target.shader.pass.pattern.offsets;
    let is_outside = !target.tile.holds(simd, block);
    let sums = sums_from(simd, block * LANES);
    let share = Floats::splat(simd, 1.0 / planes.len() as f32);

    let mut first_weights = Floats::splat(simd, 0.0);
    for (sample, plane) in planes.iter().enumerate() {
        // Primitives that no earlier sample of the pixel has seen.
        let ids = plane.ids[block].load(simd);
        let mut is_known = is_outside | ids.simd_eq(NOTHING);
        for earlier in &planes[..sample] {
            is_known |= earlier.ids[block].load(simd).simd_eq(ids);
        }
        let new = LaneSet::ALL.without(is_known.lanes());
        if new.is_empty() {
            continue;
        }

        // Each weighs as much as the light that gets to its samples.
        let mut weights = Floats::splat(simd, 0.0);
        for (other, plane) in planes.iter().enumerate().skip(sample) {
            let light = match layers {
                Some(layers) => layers.at(simd, other, block) * share,
                None => share,
            };
            weights += plane.ids[block].load(simd).simd_eq(ids).select(light, 0.0);
        }

        if sample == 0 {
            first_weights = weights;
        } else {
            let spots = Ints::corners_of(simd, block) + offsets[sample];
            queues.push_scattered(target, &ScatteredFragments { ids, spots, sums, weights }, new);
        }
    }
    first_weights
}

/// [`queue_later_samples`] for the usual number, with nothing see-through. It has no loop whose end the CPU must guess.
#[inline(always)]
fn queue_later_of_four<S: Simd>(
    planes: [&Plane; 4],
    block: usize,
    inside: LaneSet,
    queues: &mut Queues,
    target: &mut Target<S>,
) -> Floats<S> {
    let simd = target.simd;
    let ids = each!(sample < 4 => planes[sample].ids[block].load(simd));
    let same = each!(sample < 4 => each!(other < 4 => ids[sample].simd_eq(ids[other])));
    let counts = each!(sample < 4 => {
        let mut count = Ints::splat(simd, 1);
        each!(other < 4 => if other > sample { count -= same[sample][other].to_ints() });
        count.store()
    });
    let new = each!(sample < 4 => {
        let mut is_known = ids[sample].simd_eq(NOTHING);
        each!(other < 4 => if other < sample { is_known |= same[other][sample] });
        inside.without(is_known.lanes())
    });

    let with_news =
        LaneSet(each!(sample < 4 => u32::from(sample > 0 && !new[sample].is_empty()) << sample).iter().sum());
    for sample in with_news {
        let fragments = ScatteredFragments {
            ids: planes[sample % 4].ids[block].load(simd),
            spots: Ints::corners_of(simd, block) + target.shader.pass.pattern.offsets[sample],
            sums: sums_from(simd, block * LANES),
            weights: counts[sample % 4].load(simd).to_floats() * 0.25,
        };
        queues.push_scattered(target, &fragments, new[sample % 4]);
    }
    counts[0].load(simd).to_floats() * 0.25
}
