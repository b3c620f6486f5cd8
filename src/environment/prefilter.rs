//! Blurring an environment as surfaces of seven roughnesses do.
//!
//! Every texel counts, with a weight that is never negative, so a sun leaves no sparkle or ringing. That is quick
//! because only a lobe's peak is applied to a fine grid, and each wider part to a grid half the size of the last.

use std::f64::consts::{PI, TAU};

use glam::Vec4;

use super::lobe::LobePart;
use super::sun::Sun;
use crate::error::Result;
use crate::parallel;
use crate::pyramid::{Edges, Grid, Pyramid, add_scaled};
use crate::simd::*;

/// GGX's α doubles from one to the next, up to 1. That lobe is a cosine, so the last is also the diffuse light.
pub(crate) const BLURRED_LEVELS: usize = 7;
pub(crate) const SHARPEST_ALPHA: f32 = 1.0 / (1 << (BLURRED_LEVELS - 1)) as f32;

/// The widths of the grids, and the one that each blurred level lies on.
const WIDTHS: [usize; 4] = [512, 256, 128, 64];
const GRID_OF_LEVEL: [usize; BLURRED_LEVELS] = [0, 0, 1, 2, 3, 3, 3];

/// How far a part of a lobe reaches, in texels of its grid.
const REACH: f64 = 5.0;

pub(super) fn blurred_sizes() -> impl Iterator<Item = [usize; 2]> {
    GRID_OF_LEVEL.into_iter().map(|grid| [WIDTHS[grid], WIDTHS[grid] / 2])
}

/// Fills the later levels from the first, and finds the sun meanwhile.
pub(super) fn blur_levels(pyramid: &mut Pyramid) -> Result<Sun> {
    let mut grids = Pyramid::new(Edges::Spherical);
    grids.lay_out(WIDTHS.into_iter().map(|width| [width, width / 2]))?;
    pyramid.level(0).resample(Edges::Spherical, WIDTHS[0], grids.level_mut(0));
    grids.shrink_from_first();

    let levels = parallel::map(GRID_OF_LEVEL.into_iter().enumerate(), |(level, finest)| {
        blur(&grids, finest, f64::from(SHARPEST_ALPHA) * f64::from(1 << level))
    });
    for (level, texels) in levels.iter().enumerate() {
        pyramid.level_mut(1 + level).copy_from_slice(texels);
    }
    let [blurred, sharp] = [pyramid.level(4), grids.level(2)];
    Ok(Sun::find(blurred, sharp))
}

/// From the widest part of the lobe to its peak, each added to the enlarged sum of the others.
fn blur(grids: &Pyramid, finest: usize, alpha: f64) -> Vec<Vec4> {
    let end_on = |grid: usize| 1.0 - libm::cos(REACH * TAU / WIDTHS[grid] as f64);
    let mut sums: Vec<Vec4> = Vec::new();
    for grid in (finest..WIDTHS.len()).rev() {
        let source = grids.level(grid);
        let wider = std::mem::replace(&mut sums, vec![Vec4::ZERO; source.texels.len()]);
        if !wider.is_empty() {
            let size = source.size.map(|side| side / 2);
            Grid { size, texels: &wider }.resample(Edges::Spherical, source.size[0], &mut sums);
        }
        let inner = if grid == finest { 0.0 } else { end_on(grid - 1) };
        let outer = if wider.is_empty() { 1.0 } else { end_on(grid) };
        convolve(source, LobePart { alpha, inner, outer }, &mut sums);
    }
    sums
}

/// A weight depends only on two rows and on the distance between two columns, so it serves a whole row.
fn convolve(source: Grid, part: LobePart, sums: &mut [Vec4]) {
    let [width, height] = source.size;
    let (share, isa) = (part.share(), Isa::best());
    let latitudes: Vec<_> =
        (0..height).map(|y| libm::sincos((y as f64 + 0.5) / height as f64 * PI)).collect();
    let turns: Vec<f64> = (0..=width / 2).map(|x| libm::cos(x as f64 / width as f64 * TAU)).collect();

    parallel::for_each(sums.chunks_mut(width).zip(&latitudes), |(sums, &(own_sin, own_cos))| {
        let mut row = vec![Vec4::ZERO; width];
        let (mut twice, mut weights) = (Vec::new(), Vec::new());
        let mut total = 0.0;
        for (y, &(sin, cos)) in latitudes.iter().enumerate() {
            let versines = turns.iter().map(|turn| (1.0 - own_cos * cos - own_sin * sin * turn).max(0.0));
            weights.clear();
            for (apart, versine) in versines.take_while(|&versine| versine < part.outer).enumerate() {
                // Texels count in pairs, one to the east and one to the west, which may be the same one.
                let weight = part.at(versine) * sin * if apart % (width / 2) == 0 { 0.5 } else { 1.0 };
                total += 2.0 * weight;
                weights.push(weight as f32);
            }
            if !weights.is_empty() {
                twice.clear();
                twice.extend_from_slice(source.row(y));
                twice.extend_from_within(..);
                let (row, twice) = (bytemuck::cast_slice_mut(&mut row), bytemuck::cast_slice(&twice));
                dispatch!(isa, simd => add_pairs(simd, row, twice, &weights));
            }
        }
        if total > 0.0 {
            add_scaled(sums, &row, (share / total) as f32);
        }
    });
}

/// Adds to each texel those on both sides, with a weight for each distance. `twice` is a row and then the same again.
fn add_pairs<S: Simd>(simd: S, sums: &mut [f32], twice: &[f32], weights: &[f32]) {
    const CHANNELS: usize = 4;
    const AT_ONCE: usize = 4 * LANES;
    let length = sums.len();
    kernel!(simd, {
        for (start, sums) in (0..).step_by(AT_ONCE).zip(sums.as_chunks_mut::<AT_ONCE>().0) {
            let mut totals = each!(k < 4 => Floats::read(simd, &sums[k * LANES..]));
            for (apart, &weight) in (0..).step_by(CHANNELS).zip(weights) {
                let [east, west] =
                    each!(side < 2 => &twice[[start + apart, start + length - apart][side]..][..AT_ONCE]);
                totals = each!(k < 4 => {
                    totals[k] + (Floats::read(simd, &east[k * LANES..]) + Floats::read(simd, &west[k * LANES..])) * weight
                });
            }
            each!(k < 4 => sums[k * LANES..][..LANES].copy_from_slice(&totals[k].to_array()));
        }
    });
}
