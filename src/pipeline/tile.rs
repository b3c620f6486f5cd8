//! How a tile's pixels are stored: in blocks of 4×4, which are one vector each.

use super::units::{Spot, Subpixels};
use crate::simd::*;

/// A tile's side. Its samples and colours stay in cache, and a thumbnail still makes 16 tasks.
pub(crate) const TILE: usize = 64;

/// A block's side.
pub(crate) const BLOCK: usize = 4;
pub(crate) const BLOCKS_ACROSS: usize = TILE / BLOCK;
pub(crate) const BLOCKS: usize = BLOCKS_ACROSS * BLOCKS_ACROSS;

/// A value for each pixel of a tile, by rows of blocks.
pub(crate) type Tile<T> = [Lanes<T>; BLOCKS];

/// The bytes of a tile's part of each of its rows of a picture. Those below the picture are empty.
pub(crate) type TileRows<'a> = [&'a mut [u8]; TILE];

/// The column and the row within its tile of a block's pixel.
#[inline(always)]
pub(crate) const fn pixel_of(block: usize, lane: usize) -> [usize; 2] {
    [block % BLOCKS_ACROSS * BLOCK + lane % BLOCK, block / BLOCKS_ACROSS * BLOCK + lane / BLOCK]
}

/// [`pixel_of`] for every lane.
#[inline(always)]
pub(crate) fn pixels_of<S: Simd>(simd: S, block: usize) -> [Ints<S>; 2] {
    let columns = Ints::new(simd, const { each!(lane < 16 => pixel_of(0, lane)[0] as i32) });
    let rows = Ints::new(simd, const { each!(lane < 16 => pixel_of(0, lane)[1] as i32) });
    let [left, top] = pixel_of(block, 0);
    [columns + left as i32, rows + top as i32]
}

/// For pixels of a tile, their blocks' numbers times 16, plus their lanes.
#[inline(always)]
pub(super) fn place_of<S: Simd>(x: Ints<S>, y: Ints<S>) -> Ints<S> {
    ((y & !3) << 6) | ((x & !3) << 2) | ((y & 3) << 2) | (x & 3)
}

impl<S: Simd> Ints<S, Spot> {
    /// The top-left corners of a block's pixels.
    #[inline(always)]
    pub fn corners_of(simd: S, block: usize) -> Self {
        PIXEL_CORNERS[block % BLOCKS].load(simd)
    }
}

static PIXEL_CORNERS: Tile<Spot> = {
    let corner = Spot::new(Subpixels(0), Subpixels(0));
    let mut blocks = [Lanes::filled(corner); BLOCKS];
    let mut pixel = 0;
    while pixel < TILE * TILE {
        let (block, lane) = (pixel / LANES, pixel % LANES);
        blocks[block].0[lane] = corner.in_pixel(pixel_of(block, lane));
        pixel += 1;
    }
    blocks
};

/// Copies a tile from its blocks to its rows of a picture, which has four bytes a pixel.
pub(crate) fn copy_to_rows<S: Simd, U: Unit>(simd: S, tile: &Tile<U>, rows: &mut TileRows) {
    kernel!(simd, {
        for (y, row) in rows.iter_mut().enumerate() {
            let row = row.as_chunks_mut::<4>().0;
            let blocks = &tile[y / BLOCK * BLOCKS_ACROSS..][..BLOCKS_ACROSS];
            let vectors = each!(k < 4 => {
                Ints::from_quads(simd, each!(part < 4 => &blocks[4 * k + part].0.as_chunks().0[y % BLOCK]))
            });
            if let row @ [_, _, _, _] = row.as_chunks_mut::<LANES>().0 {
                each!(k < 4 => row[k] = bytemuck::must_cast(vectors[k].to_array()));
            } else {
                let whole: [[u8; 4]; TILE] = bytemuck::must_cast(each!(k < 4 => vectors[k].to_array()));
                row.copy_from_slice(&whole[..row.len()]);
            }
        }
    });
}

/// [`copy_to_rows`] for a picture with `N` channels of four bytes, 3 or 4.
pub(crate) fn interleave_to_rows<S: Simd, const N: usize>(
    simd: S,
    channels: &[Tile<i32>; N],
    rows: &mut TileRows,
) {
    kernel!(simd, {
        for (blocks_above, rows) in rows.chunks_mut(BLOCK).enumerate() {
            // With room for the last pixel's spare channel.
            let mut whole = [[[0.0_f32; TILE + 1]; 4]; BLOCK];
            for column in 0..BLOCKS_ACROSS {
                let block = (blocks_above * BLOCKS_ACROSS + column) % BLOCKS;
                let pixels = transpose(each!(k < 4 => Floats::from_bits(channels[k % N][block].load(simd))));
                each!(x < 4 => each!(y < 4 => {
                    let pixel = &pixels[x].to_array()[4 * y..][..4];
                    whole[y].as_flattened_mut()[(column * BLOCK + x) * N..][..4].copy_from_slice(pixel);
                }));
            }
            for (row, whole) in rows.iter_mut().zip(&whole) {
                row.copy_from_slice(&bytemuck::cast_slice(whole.as_flattened())[..row.len()]);
            }
        }
    });
}
