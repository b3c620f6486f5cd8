//! Mip levels, by a box filter that keeps the mean of the texture at any size.
//!
//! Each level has a border that repeats its opposite side, so that the four texels of a bilinear sample
//! are always two adjacent pairs.

use super::decoder::Texel;
use crate::memory;
use crate::parallel;

pub(super) fn size_of_level(size: [usize; 2], level: usize) -> [usize; 2] {
    size.map(|side| (side >> level).max(1))
}

pub(super) fn bordered_count([columns, rows]: [usize; 2]) -> usize {
    (columns + 2) * (rows + 2)
}

/// All the levels from one of this size down, whose rows `fill` gives. `None` if there is not enough memory.
pub(super) fn mip_chain(size: [usize; 2], fill: &(dyn Fn(usize, &mut [Texel]) + Sync)) -> Option<Vec<Texel>> {
    let sizes = (0..=size[0].max(size[1]).ilog2() as usize).map(|level| size_of_level(size, level));
    let mut texels = memory::zeros(sizes.clone().map(bordered_count).sum()).ok()?;
    let (mut finer, mut rest) = texels.split_at_mut(bordered_count(size));
    fill_level(finer, size, fill);
    for (finer_size, size) in sizes.clone().zip(sizes.skip(1)) {
        let level;
        (level, rest) = rest.split_at_mut(bordered_count(size));
        let finer_row = |y: usize| &finer[(y + 1) * (finer_size[0] + 2) + 1..][..finer_size[0]];
        fill_level(level, size, &|y, row| shrink_row(finer_size, y, row, finer_row));
        finer = level;
    }
    Some(texels)
}

/// Fills each row, and then the border.
fn fill_level(level: &mut [Texel], [columns, rows]: [usize; 2], fill: &(dyn Fn(usize, &mut [Texel]) + Sync)) {
    const ROWS_A_TASK: usize = 32;
    let stride = columns + 2;
    let bands = level[stride..][..rows * stride].chunks_mut(ROWS_A_TASK * stride);
    parallel::for_each(bands.enumerate(), |(number, band)| {
        for (y, row) in (number * ROWS_A_TASK..).zip(band.chunks_mut(stride)) {
            fill(y, &mut row[1..=columns]);
            row[0] = row[columns];
            row[columns + 1] = row[1];
        }
    });
    level.copy_within(rows * stride..(rows + 1) * stride, 0);
    level.copy_within(stride..2 * stride, (rows + 1) * stride);
}

/// The three finer texels under a coarser one along an axis, with their shares of it.
fn footprint(finer_side: usize, at: usize) -> [(usize, f32); 3] {
    let coarser_side = finer_side / 2;
    let shares = if finer_side.is_multiple_of(2) {
        [0.5, 0.5, 0.0]
    } else if finer_side == 1 {
        [1.0, 0.0, 0.0]
    } else {
        [coarser_side - at, coarser_side, at + 1].map(|part| part as f32 / finer_side as f32)
    };
    std::array::from_fn(|k| ((2 * at + k).min(finer_side - 1), shares[k]))
}

#[inline(always)]
fn mean([a, b, c, d]: [Texel; 4]) -> Texel {
    let sum = |k: usize| i32::from(a[k]) + i32::from(b[k]) + i32::from(c[k]) + i32::from(d[k]);
    std::array::from_fn(|k| ((sum(k) + 2) >> 2) as i16)
}

fn is_even(size: [usize; 2]) -> bool {
    size.iter().all(|side| side.is_multiple_of(2))
}

/// One texel of the level after one of this size.
#[inline(always)]
pub(super) fn shrink_texel(
    size: [usize; 2],
    x: usize,
    y: usize,
    finer: impl Fn(usize, usize) -> Texel,
) -> Texel {
    if is_even(size) {
        return mean([0, 1, 2, 3].map(|corner| finer(2 * x + corner % 2, 2 * y + corner / 2)));
    }
    let mut sum = [0.5_f32; 4];
    for (x, column_share) in footprint(size[0], x) {
        for (y, row_share) in footprint(size[1], y) {
            for (total, channel) in sum.iter_mut().zip(finer(x, y)) {
                *total += f32::from(channel) * (column_share * row_share);
            }
        }
    }
    sum.map(|total| total as i16)
}

/// The same for a whole row.
pub(super) fn shrink_row<R: AsRef<[Texel]>>(
    size: [usize; 2],
    y: usize,
    texels: &mut [Texel],
    finer_row: impl Fn(usize) -> R,
) {
    if is_even(size) {
        let (lower, upper) = (finer_row(2 * y), finer_row(2 * y + 1));
        let pairs = lower.as_ref().as_chunks().0.iter().zip(upper.as_ref().as_chunks().0);
        return texels
            .iter_mut()
            .zip(pairs)
            .for_each(|(texel, (&[a, b], &[c, d]))| *texel = mean([a, b, c, d]));
    }
    let rows = footprint(size[1], y).map(|(y, _)| finer_row(y));
    for (x, texel) in texels.iter_mut().enumerate() {
        *texel = shrink_texel(size, x, y, |x, finer_y| rows[finer_y - 2 * y].as_ref()[x]);
    }
}
