//! Tiles: how a picture is divided among tasks, and what a task keeps for each sample.

use std::ops::Range;

use fearless_simd::i32x4;
use rayon::prelude::*;

use super::cull::Footprint;
use super::{Pass, SUBPIXEL_BITS, SUBPIXELS, View};
use crate::simd::*;

/// A tile's side. Its samples and colours stay in cache, and a thumbnail still makes 16 tasks.
pub(crate) const TILE: usize = 64;

/// A tile is stored in blocks of 4×4 pixels, which are one vector each, by rows of blocks.
pub(crate) const BLOCK: usize = 4;
pub(crate) const BLOCKS_ACROSS: usize = TILE / BLOCK;
pub(crate) const BLOCKS: usize = BLOCKS_ACROSS * BLOCKS_ACROSS;

/// The column and the row within its tile of a block's pixel.
#[inline(always)]
pub(crate) const fn pixel_of(block: usize, lane: usize) -> [usize; 2] {
    [block % BLOCKS_ACROSS * BLOCK + lane % BLOCK, block / BLOCKS_ACROSS * BLOCK + lane / BLOCK]
}

/// [`pixel_of`] for every lane.
#[inline(always)]
pub(crate) fn pixels_of<S: Simd>(simd: S, block: usize) -> [I<S>; 2] {
    each!(axis < 2 => {
        ints(simd, each!(lane < 16 => pixel_of(0, lane)[axis] as i32)) + pixel_of(block, 0)[axis] as i32
    })
}

/// The id of no primitive.
pub(crate) const NOTHING: i32 = -1;

/// Pixels of the picture, with all four sides inclusive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Rect {
    pub left: u16,
    pub top: u16,
    pub right: u16,
    pub bottom: u16,
}

impl Rect {
    #[inline(always)]
    pub(super) fn new([left, top]: [i32; 2], [right, bottom]: [i32; 2]) -> Self {
        Self { left: left as u16, top: top as u16, right: right as u16, bottom: bottom as u16 }
    }

    #[inline(always)]
    pub(super) fn whole(view: &View) -> Self {
        Self::new([0, 0], [view.width as i32 - 1, view.height as i32 - 1])
    }

    /// The picture's pixels that may have a sample in a box of sub-pixels.
    #[inline(always)]
    pub(super) fn of_samples(pass: &Pass, low: [i32; 2], high: [i32; 2]) -> Option<Self> {
        let last = [pass.view.width as i32 - 1, pass.view.height as i32 - 1];
        let low = each!(k < 2 => ((low[k] + SUBPIXELS - 1 - pass.pattern.greatest) >> SUBPIXEL_BITS).max(0));
        let high = each!(k < 2 => ((high[k] - pass.pattern.least) >> SUBPIXEL_BITS).min(last[k]));
        (low[0] <= high[0] && low[1] <= high[1]).then_some(Self::new(low, high))
    }

    #[inline(always)]
    pub(super) fn intersection(self, other: Self) -> Option<Self> {
        let (left, top) = (self.left.max(other.left), self.top.max(other.top));
        let (right, bottom) = (self.right.min(other.right), self.bottom.min(other.bottom));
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

    /// The columns and the rows of blocks that it touches, within its one tile.
    #[inline(always)]
    pub(crate) fn blocks(self) -> [Range<usize>; 2] {
        let block = |pixel: u16| usize::from(pixel) % TILE / BLOCK;
        [block(self.left)..block(self.right) + 1, block(self.top)..block(self.bottom) + 1]
    }

    /// The top-left pixel of the tile that holds it.
    #[inline(always)]
    pub(super) fn tile_corner(self) -> [i32; 2] {
        [self.left, self.top].map(|pixel| (usize::from(pixel) / TILE * TILE) as i32)
    }

    /// Which of a block's pixels lie in this tile, which may be cut short by the picture's edge.
    #[inline(always)]
    pub fn holds<S: Simd>(self, simd: S, block: usize) -> Mask<S> {
        let [x, y] = pixels_of(simd, block);
        x.simd_lt(self.width() as i32) & y.simd_lt(self.height() as i32)
    }
}

/// A tile's part of each of its rows of a picture. Those below the picture are empty.
pub(crate) type TileRows<'a, T> = [&'a mut [T]; TILE];

/// Runs a rayon task for each tile of a picture, on that tile's own pixels. `busy` gives the columns
/// of tiles in each row of tiles that may have something in them. The margins beside those go to
/// `margin` whole, since long runs are much quicker to fill.
pub(crate) fn for_each_tile<T: Send>(
    pixels: &mut [T],
    width: usize,
    busy: impl Fn(usize) -> Range<usize> + Sync,
    margin: impl Fn(Rect, TileRows<T>) + Sync,
    task: impl Fn(Rect, TileRows<T>) + Sync,
) {
    pixels.par_chunks_mut(width * TILE).with_max_len(1).enumerate().for_each(|(band, pixels)| {
        let (top, bottom, busy) = (band * TILE, band * TILE + pixels.len() / width - 1, busy(band));
        let mut chunks = pixels.chunks_mut(width);
        let mut rows: TileRows<T> = std::array::from_fn(|_| chunks.next().unwrap_or_default());
        let cuts = [0, busy.start, busy.end, width].map(|column| (column * TILE).min(width));
        for (part, ends) in cuts.windows(2).enumerate().filter(|(_, ends)| ends[0] < ends[1]) {
            let rect = Rect::new([ends[0] as i32, top as i32], [ends[1] as i32 - 1, bottom as i32]);
            let rows = std::array::from_fn(|y| rows[y].split_off_mut(..rect.width()).unwrap_or_default());
            if part == 1 { halve_until_tiles(rect, rows, &task) } else { margin(rect, rows) }
        }
    });
}

fn halve_until_tiles<T: Send>(rect: Rect, mut rows: TileRows<T>, task: &(impl Fn(Rect, TileRows<T>) + Sync)) {
    if rect.width() <= TILE {
        return task(rect, rows);
    }
    let left_width = rect.width().div_ceil(TILE) / 2 * TILE;
    let left_rows = std::array::from_fn(|y| rows[y].split_off_mut(..left_width).unwrap_or_default());
    let middle = rect.left + left_width as u16;
    rayon::join(
        || halve_until_tiles(Rect { right: middle - 1, ..rect }, left_rows, task),
        || halve_until_tiles(Rect { left: middle, ..rect }, rows, task),
    );
}

/// Sixteen samples of one primitive: the same sample of each pixel of a block.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    pub id: i32,
    pub sample: usize,
    pub block: usize,
}

/// Decides which samples are written, of those that pass the depth test.
pub(crate) trait Filter<S: Simd> {
    /// Nearness comes as its bits.
    fn filter(&mut self, span: Span, nearness: I<S>, passed: Mask<S>) -> Mask<S>;
}

/// A filter or none. The kernels are compiled twice, so that opaque surfaces pay for no call.
pub(super) trait Pen<S: Simd>: Filter<S> {
    const SOLID: bool;
}

pub(super) struct Solid;

impl<S: Simd> Filter<S> for Solid {
    #[inline(always)]
    fn filter(&mut self, _: Span, _: I<S>, passed: Mask<S>) -> Mask<S> {
        passed
    }
}

impl<S: Simd> Pen<S> for Solid {
    const SOLID: bool = true;
}

impl<S: Simd> Filter<S> for &mut dyn Filter<S> {
    #[inline(always)]
    fn filter(&mut self, span: Span, nearness: I<S>, passed: Mask<S>) -> Mask<S> {
        (**self).filter(span, nearness, passed)
    }
}

impl<S: Simd> Pen<S> for &mut dyn Filter<S> {
    const SOLID: bool = false;
}

/// One sample of every pixel of a tile.
#[derive(Clone)]
#[repr(align(64))]
pub(crate) struct Plane {
    /// The bits of a positive float, which order as integers do. 0 where nothing is drawn.
    pub nearness: [[i32; LANES]; BLOCKS],
    pub ids: [[i32; LANES]; BLOCKS],
}

impl Plane {
    /// The depth test: the nearer sample wins, and then the earlier primitive.
    #[inline(always)]
    pub(super) fn plot<S: Simd, P: Pen<S>>(
        &mut self,
        pen: &mut P,
        span: Span,
        nearness: I<S>,
        covered: Mask<S>,
    ) {
        let (simd, block) = (nearness.simd, span.block % BLOCKS);
        let (old_nearness, old_ids) = (ints(simd, self.nearness[block]), ints(simd, self.ids[block]));
        // A true mask is -1, which turns "nearer" into "at least as near".
        let mut passed = covered & nearness.simd_gt(old_nearness + old_ids.simd_gt(span.id).to_vector());
        if !P::SOLID && passed.any_true() {
            passed = pen.filter(span, nearness, passed);
        }
        self.nearness[block] = *passed.select(nearness, old_nearness);
        self.ids[block] = *passed.select(I::splat(simd, span.id), old_ids);
    }
}

/// The nearest primitive at each sample of a tile.
#[derive(Default)]
pub(crate) struct Visibility {
    /// One for each sample.
    pub planes: Vec<Plane>,
}

impl Visibility {
    #[inline(always)]
    pub(super) fn clear(&mut self, samples: usize) {
        self.planes.resize_with(samples, || Plane { nearness: [[0; _]; _], ids: [[NOTHING; _]; _] });
        for plane in &mut self.planes {
            plane.nearness.as_flattened_mut().fill(0);
            plane.ids.as_flattened_mut().fill(NOTHING);
        }
    }

    /// Whether every block of a footprint within the tile is full of what is nearer than it can be.
    #[inline(always)]
    pub(super) fn hides<S: Simd>(&self, simd: S, Footprint { rect, nearest }: Footprint) -> bool {
        let [columns, rows] = rect.blocks();
        for plane in &self.planes {
            for row in rows.clone() {
                let mut farthest = I::splat(simd, i32::MAX);
                for column in columns.clone() {
                    farthest =
                        farthest.min(ints(simd, plane.nearness[(row * BLOCKS_ACROSS + column) % BLOCKS]));
                }
                if !farthest.simd_gt(nearest.to_bits() as i32).all_true() {
                    return false;
                }
            }
        }
        true
    }
}

/// Copies a tile from its blocks to its rows of a picture, whose pixels have four bytes.
#[inline(always)]
pub(crate) fn copy_to_rows<S: Simd, T: bytemuck::Pod>(
    simd: S,
    blocks: &[[i32; LANES]; BLOCKS],
    rows: TileRows<T>,
) {
    let mut whole = [[0; LANES]; TILE / LANES];
    for (y, row) in rows.into_iter().enumerate() {
        let blocks = &blocks[y / BLOCK * BLOCKS_ACROSS..][..BLOCKS_ACROSS];
        let vectors = each!(k < 4 => {
            let [a, b, c, d] = each!(part < 4 => {
                i32x4::load_array(simd, blocks[4 * k + part].as_chunks().0[y % BLOCK])
            });
            a.combine(b).combine(c.combine(d))
        });
        match row.as_chunks_mut::<LANES>().0 {
            row @ [_, _, _, _] => _ = each!(k < 4 => row[k] = bytemuck::cast(*vectors[k])),
            _ => {
                each!(k < 4 => whole[k] = *vectors[k]);
                row.copy_from_slice(&bytemuck::cast_slice(whole.as_flattened())[..row.len()]);
            }
        }
    }
}
