//! A picture of floats at several sizes, and resampling from one size to another.

use std::f32::consts::PI;

use glam::Vec4;

use crate::error::Result;
use crate::{memory, parallel};

const ROWS_A_TASK: usize = 16;

/// What lies beyond a picture's edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Edges {
    /// The edge again.
    Clamped,
    /// It is equirectangular: rows wrap around, and past a pole lies the opposite meridian.
    Spherical,
}

/// Texels, top row first.
#[derive(Clone, Copy)]
pub(crate) struct Grid<'a> {
    pub size: [usize; 2],
    pub texels: &'a [Vec4],
}

/// Levels that lie one after another.
pub(crate) struct Pyramid {
    pub edges: Edges,
    pub texels: Vec<Vec4>,
    /// The first texel of each, its width and its height, and a spare number.
    pub levels: Vec<[i32; 4]>,
}

impl Pyramid {
    pub fn new(edges: Edges) -> Self {
        Self { edges, texels: Vec::new(), levels: Vec::new() }
    }

    /// Makes room for levels of these sizes. What they hold is left over from earlier use.
    pub fn lay_out(&mut self, sizes: impl Iterator<Item = [usize; 2]>) -> Result<()> {
        let mut count = 0;
        self.levels.clear();
        for [width, height] in sizes {
            self.levels.push([count as i32, width as i32, height as i32, 0]);
            count += width * height;
        }
        if self.texels.len() < count {
            self.texels = memory::zeros(count)?;
        }
        Ok(())
    }

    pub fn level(&self, number: usize) -> Grid<'_> {
        let [first, width, height, _] = self.levels[number].map(|value| value as usize);
        Grid { size: [width, height], texels: &self.texels[first..][..width * height] }
    }

    pub fn level_mut(&mut self, number: usize) -> &mut [Vec4] {
        let [first, width, height, _] = self.levels[number].map(|value| value as usize);
        &mut self.texels[first..][..width * height]
    }

    /// Makes each later level from the one before it.
    pub fn shrink_from_first(&mut self) {
        for pair in self.levels.windows(2) {
            let [[first, width, height, _], [next, next_width, next_height, _]] =
                [pair[0], pair[1]].map(|level| level.map(|value| value as usize));
            let (before, after) = self.texels.split_at_mut(next);
            let source = Grid { size: [width, height], texels: &before[first..] };
            source.resample(self.edges, next_width, &mut after[..next_width * next_height]);
        }
    }
}

/// Sizes from this one down to a single texel, each half of the last.
pub(crate) fn halvings(size: [usize; 2]) -> impl Iterator<Item = [usize; 2]> {
    std::iter::successors(Some(size), |&size| (size != [1, 1]).then(|| size.map(|side| side.div_ceil(2))))
}

impl Grid<'_> {
    pub fn row(&self, y: usize) -> &[Vec4] {
        &self.texels[y * self.size[0]..][..self.size[0]]
    }

    /// Fills a picture of another size. The filter is a tent, which keeps both the amount and the centre of
    /// a small, bright spot.
    pub fn resample(&self, edges: Edges, new_width: usize, target: &mut [Vec4]) {
        let [width, height] = self.size;
        let new_height = target.len() / new_width;
        let columns: Vec<Vec<(usize, f32)>> = (0..new_width)
            .map(|x| {
                let taps = tent(x, new_width, width, |_| 1.0).into_iter();
                taps.map(|(column, weight)| (edges.column(column, width), weight)).collect()
            })
            .collect();
        let area = |row: isize| match edges {
            Edges::Spherical if new_height < height => {
                libm::sinf((row as f32 + 0.5) / height as f32 * PI).abs()
            }
            _ => 1.0,
        };

        parallel::for_each(target.chunks_mut(ROWS_A_TASK * new_width).enumerate(), |(task, rows)| {
            let mut sums = vec![Vec4::ZERO; width];
            for (y, row) in (task * ROWS_A_TASK..).zip(rows.chunks_mut(new_width)) {
                sums.fill(Vec4::ZERO);
                for (source, weight) in tent(y, new_height, height, area) {
                    let is_past_pole = edges == Edges::Spherical && !(0..height as isize).contains(&source);
                    let source = self.row(source.clamp(0, height as isize - 1) as usize);
                    let (west, east) = source.split_at(if is_past_pole { width / 2 } else { 0 });
                    add_scaled(&mut sums, east, weight);
                    add_scaled(&mut sums[east.len()..], west, weight);
                }
                for (texel, taps) in row.iter_mut().zip(&columns) {
                    *texel = taps.iter().fold(Vec4::ZERO, |sum, &(x, weight)| sum + sums[x] * weight);
                }
            }
        });
    }
}

impl Edges {
    fn column(self, column: isize, width: usize) -> usize {
        match self {
            Self::Clamped => column.clamp(0, width as isize - 1) as usize,
            Self::Spherical => column.rem_euclid(width as isize) as usize,
        }
    }
}

/// Which of `old_count` texels make one of `new_count`, with weights that sum to 1. At a whole magnification that
/// is a linear blend. At any other scale, each old texel counts for the part of the new one's tent that is over it.
fn tent(new: usize, new_count: usize, old_count: usize, area: impl Fn(isize) -> f32) -> Vec<(isize, f32)> {
    let ratio = old_count as f64 / new_count as f64;
    let center = (new as f64 + 0.5) * ratio;
    let is_blend = new_count.is_multiple_of(old_count);
    let radius = if is_blend { 0.5 } else { ratio };
    let integral = |to: isize| {
        let offset = ((to as f64 - center) / radius).clamp(-1.0, 1.0);
        if is_blend { offset } else { offset * (2.0 - offset.abs()) }
    };
    let reached = (center - radius).floor() as isize..(center + radius).ceil() as isize;
    let weigh = |old: isize| (old, (integral(old + 1) - integral(old)) as f32 * area(old));
    let mut taps: Vec<(isize, f32)> = reached.map(weigh).collect();
    let total: f32 = taps.iter().map(|(_, weight)| weight).sum();
    taps.iter_mut().for_each(|(_, weight)| *weight /= total);
    taps
}

pub(crate) fn add_scaled(sums: &mut [Vec4], terms: &[Vec4], weight: f32) {
    let terms: &[f32] = bytemuck::cast_slice(terms);
    for (sum, term) in bytemuck::cast_slice_mut::<_, f32>(sums).iter_mut().zip(terms) {
        *sum += term * weight;
    }
}
