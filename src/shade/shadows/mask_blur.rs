//! Averaging a survey's estimates over each surface, across and then down, until its pattern of taps is gone.

use super::mask_survey::{Depth, Estimate, FAR_AWAY, Survey};
use super::occlusion::openness;
use super::spiral::PERIOD;
use crate::simd::*;

/// The taps reach this far to each side. The two outermost share a place in the pattern, and so a weight.
const REACH: usize = PERIOD / 2;

/// A penumbra of the first radius, in pixels, is narrower than the blur. From the second on the blur is not seen.
const SOFT_RADII: [f32; 2] = [0.75, 3.0];

/// Sixteen pixels of a row, blurred across. If they see nothing, only the range is kept up to date.
#[derive(Clone, Copy, Default)]
pub(super) struct Cell {
    range: Lanes<f32>,
    strictness: Lanes<f32>,
    values: [Lanes<f32>; 4],
}

/// A row of estimates, with a margin on each side.
pub(super) struct RowMemory {
    ranges: Vec<f32>,
    values: [Vec<f32>; 4],
}

impl RowMemory {
    pub fn new(cells: usize) -> Self {
        let blank = || vec![0.0; cells * LANES + 2 * REACH];
        Self { ranges: blank(), values: [(); 4].map(|()| blank()) }
    }
}

pub(super) fn survey_and_blur_across<S: Simd>(
    simd: S,
    survey: &Survey,
    y: usize,
    memory: &mut RowMemory,
    cells: &mut [Cell],
) {
    let RowMemory { ranges, values } = memory;
    ranges.fill(FAR_AWAY);
    survey.row(simd, y, &mut |x, estimate: &Estimate<S>| {
        kernel!(simd, {
            ranges[REACH + x..][..LANES].copy_from_slice(&estimate.depth.range.to_array());
            each!(k < 4 => values[k][REACH + x..][..LANES].copy_from_slice(&estimate.values[k].to_array()));
            cells[x / LANES].strictness = estimate.depth.strictness.store();
        });
    });
    ranges[REACH + survey.depth.width..].fill(FAR_AWAY);

    kernel!(simd, {
        for (x, cell) in (0..).step_by(LANES).zip(cells) {
            let depth = Depth {
                range: Floats::read(simd, &ranges[REACH + x..]),
                strictness: cell.strictness.load(simd),
            };
            cell.range = depth.range.store();
            if depth.range.simd_lt(FAR_AWAY).any() {
                let mut mean = Mean::new(simd);
                for tap in 0..=2 * REACH {
                    let values = each!(k < 4 => Floats::read(simd, &values[k][x + tap..]));
                    mean.add(&depth, tap, Floats::read(simd, &ranges[x + tap..]), values);
                }
                cell.values = each!(k < 4 => mean.get(k).store());
            }
        }
    });
}

/// Fills a row of texels, each with a range, an openness, the share of the light that is blocked, and how far
/// that share is to be trusted. `cells` are those of all rows.
pub(super) fn blur_down<S: Simd>(simd: S, cells: &[Cell], y: usize, texels: &mut [[f32; 4]]) {
    let across = texels.len() / LANES;
    kernel!(simd, {
        for (column, texels) in texels.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
            let own = &cells[y * across + column];
            let range = own.range.load(simd);
            if !range.simd_lt(FAR_AWAY).any() {
                texels.fill([FAR_AWAY, 1.0, 0.0, 0.0]);
                continue;
            }
            let depth = Depth { range, strictness: own.strictness.load(simd) };
            let mut mean = Mean::new(simd);
            for tap in 0..=2 * REACH {
                if let Some(cell) =
                    (y + tap).checked_sub(REACH).and_then(|row| cells.get(row * across + column))
                {
                    mean.add(&depth, tap, cell.range.load(simd), each!(k < 4 => cell.values[k].load(simd)));
                }
            }

            // Where nothing near faces the light, nothing is known of the shadow.
            let [occlusion, facing, blocked, radius] = each!(k < 4 => mean.get(k));
            let softness =
                ((radius / blocked - SOFT_RADII[0]) * (1.0 / (SOFT_RADII[1] - SOFT_RADII[0]))).saturate();
            let blocked = facing.simd_gt(0.0).select((blocked / facing).saturate(), 0.5);
            let quads = transpose([range, openness(occlusion), blocked, softness]);
            let quads = each!(k < 4 => quads[k].to_array());
            each!(lane < 16 => texels[lane] = quads[lane % 4].as_chunks().0[lane / 4]);
        }
    });
}

struct Mean<S: Simd> {
    sums: [Floats<S>; 4],
    weight: Floats<S>,
}

impl<S: Simd> Mean<S> {
    #[inline(always)]
    fn new(simd: S) -> Self {
        Self { sums: [Floats::splat(simd, 0.0); 4], weight: Floats::splat(simd, 0.0) }
    }

    #[inline(always)]
    fn add(&mut self, own: &Depth<S>, tap: usize, range: Floats<S>, values: [Floats<S>; 4]) {
        let distance = tap.abs_diff(REACH);
        let likeness = madd(own.steps_to(range), -1.0 / distance.max(1) as f32, 2.0).saturate();
        let weight = likeness * if distance == REACH { 0.5 } else { 1.0 };
        self.sums = each!(k < 4 => madd(values[k], weight, self.sums[k]));
        self.weight += weight;
    }

    #[inline(always)]
    fn get(&self, channel: usize) -> Floats<S> {
        self.sums[channel] * (1.0 / self.weight.at_least(1e-6))
    }
}
