//! Soft shadows and occlusion, found once for the whole picture at half its size.
//!
//! Each pixel takes only a few taps, and a blur that keeps to one surface joins those of its neighbours. A shadow
//! that is sharper than that blur is read from the light's map instead, as are those of surfaces that the mask missed.

use super::lamp_shadow::LampShadow;
use super::mask_blur::{Cell, RowMemory, blur_down, survey_and_blur_across};
use super::mask_survey::{Depth, Survey};
use super::receiver::{Receiver, Unblocked};
use crate::error::Result;
use crate::pipeline::View;
use crate::simd::*;
use crate::{memory, parallel};

const ROWS_A_TASK: usize = 8;

/// The key light is wide, so occlusion dims this share of it.
const KEY_OCCLUDED: f32 = 0.4;

#[derive(Default)]
pub(crate) struct ShadowMask {
    size: [usize; 2],
    cells: Vec<Cell>,
    /// In rows of whole cells, as [`blur_down`] leaves them.
    texels: Vec<[f32; 4]>,
}

impl ShadowMask {
    pub fn fill(&mut self, isa: Isa, survey: &Survey) -> Result<()> {
        self.size = [survey.depth.width, survey.depth.height];
        let across = self.size[0].div_ceil(LANES);
        let count = across * self.size[1];
        if self.cells.len() != count {
            self.texels = memory::zeros(count * LANES)?;
            self.cells = memory::collect(std::iter::repeat_n(Cell::default(), count))?;
        }

        parallel::for_each(self.cells.chunks_mut(ROWS_A_TASK * across).enumerate(), |(task, rows)| {
            let memory = &mut RowMemory::new(across);
            for (y, row) in (task * ROWS_A_TASK..).zip(rows.chunks_mut(across)) {
                dispatch!(isa, simd => survey_and_blur_across(simd, survey, y, memory, row));
            }
        });
        let cells = &self.cells;
        parallel::for_each(
            self.texels.chunks_mut(ROWS_A_TASK * across * LANES).enumerate(),
            |(task, rows)| {
                for (y, row) in (task * ROWS_A_TASK..).zip(rows.chunks_mut(across * LANES)) {
                    dispatch!(isa, simd => blur_down(simd, cells, y, row));
                }
            },
        );
        Ok(())
    }
}

#[derive(Clone, Copy)]
pub(crate) struct MaskReader<'a> {
    pub mask: &'a ShadowMask,
    /// The picture's.
    pub view: &'a View,
    /// The light's map, if shadows are wanted.
    pub sharp: Option<&'a LampShadow<'a>>,
}

impl MaskReader<'_> {
    pub fn unblocked<S: Simd>(&self, simd: S, receiver: &Receiver<S>) -> Unblocked<S> {
        kernel!(simd, {
            let (key, ambient) = self.read(simd, receiver);
            Unblocked { key: key * madd(ambient - 1.0, KEY_OCCLUDED, 1.0), ambient }
        })
    }

    /// The shares of the key light, and of the light from all around, that reach each point.
    pub fn read<S: Simd>(&self, simd: S, receiver: &Receiver<S>) -> (Floats<S>, Floats<S>) {
        // A texel of another surface keeps this much weight. Between these many steps of depth from all four texels,
        // the mask ceases to count.
        const LEAST_WEIGHT: f32 = 1e-5;
        const MISSES: [f32; 2] = [2.0, 12.0];
        const FAINT: f32 = 1e-3;
        let ShadowMask { size, texels, .. } = self.mask;
        let scales = [size[0] as f32 / self.view.width as f32, size[1] as f32 / self.view.height as f32];
        let stride = size[0].next_multiple_of(LANES) as i32;
        kernel!(simd, {
            let pixel = self.view.pixel_size_at(simd, receiver.position) * (1.0 / scales[1]);
            let depth = Depth::of(self.view, receiver, pixel);
            let [x, y] = each!(k < 2 => {
                madd([receiver.x, receiver.y][k], scales[k], -0.5).at_least(0.0).at_most((size[k] - 1) as f32)
            });
            let (left, top) = (x.floor(), y.floor());
            let first = top.to_ints() * stride + left.to_ints();
            let shares = [[1.0 - (x - left), x - left], [1.0 - (y - top), y - top]];

            // A neighbour past the last pixel has no share.
            let mut sums = [Floats::splat(simd, 0.0); 4];
            let mut total = sums[0];
            each!(corner < 4 => {
                let (right, below) = (corner % 2, corner / 2);
                let texel = gather_values(texels, first + (below as i32 * stride + right as i32));
                let steps = depth.steps_to(texel[0]).at_most(MISSES[1]);
                let weight = (2.0 - steps).at_least(LEAST_WEIGHT).at_most(1.0) * (shares[0][right] * shares[1][below]);
                sums = each!(k < 4 => madd(if k == 0 { steps } else { texel[k] }, weight, sums[k]));
                total += weight;
            });
            let per_total = 1.0 / total;
            let [steps, openness, blocked, softness] = each!(k < 4 => sums[k] * per_total);
            let trust = ((MISSES[1] - steps) * (1.0 / (MISSES[1] - MISSES[0]))).saturate();
            let ambient = madd(openness - 1.0, trust, 1.0);
            let Some(sharp) = self.sharp else { return (Floats::splat(simd, 1.0), ambient) };

            let mut key = (1.0 - blocked).saturate();
            let is_edge = blocked.simd_gt(FAINT) & blocked.simd_lt(1.0 - FAINT);
            let sharpness = 1.0 - trust * is_edge.select(softness, 1.0);
            let is_sharp_edge = sharpness.simd_gt(FAINT);
            if is_sharp_edge.any() {
                key = is_sharp_edge.select(madd(sharp.light_on(simd, receiver) - key, sharpness, key), key);
            }
            (key, ambient)
        })
    }
}
