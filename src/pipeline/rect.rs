//! Rectangles of pixels.

use std::ops::Range;

use super::tile::{BLOCK, TILE, pixels_of};
use super::units::Nearness;
use crate::simd::*;

/// Pixels of the picture, with all four sides inclusive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Rect {
    pub left: u16,
    pub top: u16,
    pub right: u16,
    pub bottom: u16,
}

/// The pixels that something may touch, and the nearest that it may be there.
#[derive(Clone, Copy, Debug)]
pub(super) struct Footprint {
    pub rect: Rect,
    pub nearest: Nearness,
}

impl Rect {
    #[inline(always)]
    pub(super) fn new([left, top]: [i32; 2], [right, bottom]: [i32; 2]) -> Self {
        Self { left: left as u16, top: top as u16, right: right as u16, bottom: bottom as u16 }
    }

    #[inline(always)]
    pub(super) fn intersection(self, other: Self) -> Option<Self> {
        let left = self.left.max(other.left);
        let top = self.top.max(other.top);
        let right = self.right.min(other.right);
        let bottom = self.bottom.min(other.bottom);
        (left <= right && top <= bottom).then_some(Self { left, top, right, bottom })
    }

    #[inline(always)]
    pub fn width(self) -> usize {
        usize::from(self.right - self.left) + 1
    }

    #[inline(always)]
    pub fn height(self) -> usize {
        usize::from(self.bottom - self.top) + 1
    }

    #[inline(always)]
    pub(super) fn tile_count(self) -> usize {
        let tiles = |first: u16, last: u16| usize::from(last) / TILE - usize::from(first) / TILE + 1;
        tiles(self.left, self.right) * tiles(self.top, self.bottom)
    }

    /// The columns of blocks that it touches, within its one tile.
    #[inline(always)]
    pub fn block_columns(self) -> Range<usize> {
        block_of(self.left)..block_of(self.right) + 1
    }

    #[inline(always)]
    pub fn block_rows(self) -> Range<usize> {
        block_of(self.top)..block_of(self.bottom) + 1
    }

    /// The top-left pixel of the tile that holds it.
    #[inline(always)]
    pub fn tile_corner(self) -> [i32; 2] {
        each!(axis < 2 => (usize::from([self.left, self.top][axis]) / TILE * TILE) as i32)
    }

    /// Which of a block's pixels lie in this tile, which may be cut short by the picture's edge.
    #[inline(always)]
    pub fn holds<S: Simd>(self, simd: S, block: usize) -> Mask<S> {
        let [x, y] = pixels_of(simd, block);
        x.simd_lt(self.width() as i32) & y.simd_lt(self.height() as i32)
    }
}

#[inline(always)]
fn block_of(pixel: u16) -> usize {
    usize::from(pixel) % TILE / BLOCK
}
