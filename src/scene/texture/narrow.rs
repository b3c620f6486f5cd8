//! A texture that keeps its image's bytes in the place of its two finest levels.
//!
//! Those levels are 15/16 of a texture, and a small picture hardly reads them. Until it pays to widen
//! them, the few texels that are read are computed on the spot, to the same values.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::bitmap::Bitmap;
use super::decoder::{Decoder, Texel};
use super::shrink::{bordered_count, mip_chain, shrink_row, shrink_texel, size_of_level};

pub(crate) struct Narrow {
    decoder: Decoder,
    /// The levels from 2 on, and where they would begin among all the levels.
    pub coarse: Vec<Texel>,
    pub coarse_start: usize,
    /// On computing texels, in units of about a third of what widening one costs.
    spent: AtomicUsize,
}

impl Narrow {
    /// The image must have a level 2. `None` if there is not enough memory.
    pub(super) fn new(decoder: Decoder) -> Option<Self> {
        let [first, second, third] = [0, 1, 2].map(|level| size_of_level(decoder.size(), level));
        let row_of = |width: usize, fill: &dyn Fn(&mut [Texel])| {
            let mut row = vec![[0; 4]; width];
            fill(&mut row);
            row
        };
        let first_row = |y: usize| row_of(first[0], &|row| decoder.row(y, row));
        let second_row = |y: usize| row_of(second[0], &|row| shrink_row(first, y, row, first_row));
        let coarse = mip_chain(third, &|y, row| shrink_row(second, y, row, second_row))?;
        let coarse_start = bordered_count(first) + bordered_count(second);
        Some(Self { decoder, coarse, coarse_start, spent: AtomicUsize::new(0) })
    }

    pub fn image(&self) -> &Arc<Bitmap> {
        &self.decoder.image
    }

    /// The two texels from a place among all the levels. It adds its work to `cost`.
    pub fn pair(&self, place: usize, cost: &mut usize) -> [Texel; 2] {
        if let Some(place) = place.checked_sub(self.coarse_start) {
            return [self.coarse[place], self.coarse[place + 1]];
        }
        let finest = self.decoder.size();
        let (level, place) = place.checked_sub(bordered_count(finest)).map_or((0, place), |place| (1, place));
        let [columns, rows] = size_of_level(finest, level);
        let within = |bordered: usize, side: usize| match bordered.checked_sub(1) {
            None => side - 1,
            Some(at) if at == side => 0,
            Some(at) => at,
        };
        let y = within(place / (columns + 2), rows);
        let pair = [0, 1].map(|step| within(place % (columns + 2) + step, columns));
        *cost += [4, 10][level];
        match level {
            0 => pair.map(|x| self.decoder.texel(x, y)),
            _ => pair.map(|x| shrink_texel(finest, x, y, |x, y| self.decoder.texel(x, y))),
        }
    }

    /// Adds up the cost of [`pair`](Self::pair). The one call that takes it near the cost of widening says so.
    pub(super) fn spend(&self, cost: usize) -> bool {
        let before = self.spent.fetch_add(cost, Ordering::Relaxed);
        (before..before + cost).contains(&self.image().pixel_count())
    }

    pub(super) fn widen(&self) -> Option<Vec<Texel>> {
        mip_chain(self.decoder.size(), &|y, row| self.decoder.row(y, row))
    }
}
