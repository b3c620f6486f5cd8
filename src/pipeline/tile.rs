//! Tiles: how a picture is divided among tasks, and what a task keeps for each sample.

use rayon::prelude::*;

use super::cull::Footprint;
use super::{Pass, SUBPIXEL_BITS, SUBPIXELS, View};
use crate::simd::*;

/// A tile's side. Its samples and colours stay in cache, and a thumbnail still makes 16 tasks.
pub(crate) const TILE: usize = 64;

/// A row has room for a vector that starts on its last pixel.
pub(super) const STRIDE: usize = TILE + LANES;
pub(super) const PLANE: usize = STRIDE * TILE;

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

    /// Its top-left pixel's column and row within a tile.
    #[inline(always)]
    pub(super) fn start_in_tile(self) -> (usize, usize) {
        (usize::from(self.left) % TILE, usize::from(self.top) % TILE)
    }
}

/// A tile's part of each of its rows of a picture. Those below the picture are empty.
pub(crate) type TileRows<'a, T> = [&'a mut [T]; TILE];

/// Runs a rayon task for each tile of a picture, on that tile's own pixels.
pub(crate) fn for_each_tile<T: Send>(
    pixels: &mut [T],
    width: usize,
    task: impl Fn(Rect, TileRows<T>) + Sync,
) {
    pixels.par_chunks_mut(width * TILE).with_max_len(1).enumerate().for_each(|(band, pixels)| {
        let top = band * TILE;
        let rect = Rect::new([0, top as i32], [width as i32 - 1, (top + pixels.len() / width) as i32 - 1]);
        let mut rows = pixels.chunks_mut(width);
        halve_until_tiles(rect, std::array::from_fn(|_| rows.next().unwrap_or_default()), &task);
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

/// Eight samples of one primitive: the same sample of eight pixels in a row.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    pub id: i32,
    pub sample: usize,
    /// The first pixel's column and row within the tile.
    pub x: usize,
    pub y: usize,
}

/// Decides which samples are written, of those that pass the depth test.
pub(crate) trait Pen<S: Simd> {
    /// Whether it writes them all, so that it need not be asked.
    const SOLID: bool = false;

    /// Nearness comes as its bits.
    fn filter(&mut self, simd: S, span: Span, nearness: I<S>, passed: Mask<S>) -> Mask<S>;
}

pub(super) struct Solid;

impl<S: Simd> Pen<S> for Solid {
    const SOLID: bool = true;

    #[inline(always)]
    fn filter(&mut self, _: S, _: Span, _: I<S>, passed: Mask<S>) -> Mask<S> {
        passed
    }
}

/// One sample of every pixel of a tile.
#[derive(Clone)]
#[repr(align(32))]
pub(super) struct Plane {
    /// The bits of a positive float, which order as integers do. 0 where nothing is drawn.
    pub nearness: [i32; PLANE],
    pub ids: [i32; PLANE],
}

impl Plane {
    /// The depth test: the nearer sample wins, and then the earlier primitive.
    #[inline(always)]
    pub fn plot<S: Simd, P: Pen<S>>(&mut self, pen: &mut P, span: Span, nearness: I<S>, covered: Mask<S>) {
        let simd = nearness.simd;
        let lanes = span.y % TILE * STRIDE + span.x % TILE..;
        let (held_nearness, held_ids) =
            (&mut self.nearness[lanes.clone()][..LANES], &mut self.ids[lanes][..LANES]);
        let (old_nearness, old_ids) = (I::from_slice(simd, held_nearness), I::from_slice(simd, held_ids));
        // A true mask is -1, which turns "nearer" into "at least as near".
        let mut passed = covered & nearness.simd_gt(old_nearness + old_ids.simd_gt(span.id).to_vector());
        if !P::SOLID && passed.any_true() {
            passed = pen.filter(simd, span, nearness, passed);
        }
        passed.select(nearness, old_nearness).store_slice(held_nearness);
        passed.select(I::splat(simd, span.id), old_ids).store_slice(held_ids);
    }
}

/// The nearest primitive at each sample of a tile.
#[derive(Default)]
pub(crate) struct Visibility {
    pub(super) planes: Vec<Plane>,
}

impl Visibility {
    #[inline(always)]
    pub(super) fn clear(&mut self, samples: usize) {
        self.planes.resize_with(samples, || Plane { nearness: [0; PLANE], ids: [NOTHING; PLANE] });
        for plane in &mut self.planes {
            plane.nearness.fill(0);
            plane.ids.fill(NOTHING);
        }
    }

    #[inline(always)]
    pub fn ids(&self, sample: usize, y: usize) -> &[i32] {
        &self.planes[sample].ids[y % TILE * STRIDE..][..TILE]
    }

    #[inline(always)]
    pub fn nearness(&self, sample: usize, y: usize) -> &[f32] {
        bytemuck::cast_slice(&self.planes[sample].nearness[y % TILE * STRIDE..][..TILE])
    }

    /// Whether every sample of a footprint within the tile holds something nearer than it can be.
    #[inline(always)]
    pub(super) fn hides<S: Simd>(&self, simd: S, Footprint { rect, nearest }: Footprint) -> bool {
        let (left, top) = rect.start_in_tile();
        let nearest = I::splat(simd, nearest.to_bits() as i32);
        for plane in &self.planes {
            for x in (0..rect.width()).step_by(LANES) {
                let wanted = ramp(simd).simd_lt((rect.width() - x) as i32);
                for y in top..top + rect.height() {
                    let held = &plane.nearness[y % TILE * STRIDE + (left + x) % TILE..][..LANES];
                    if (wanted & !I::from_slice(simd, held).simd_gt(nearest)).any_true() {
                        return false;
                    }
                }
            }
        }
        true
    }
}
