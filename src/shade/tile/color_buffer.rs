//! A tile's colours: finished pixels, and sums for those that several fragments share.

use bytemuck::{Pod, Zeroable};

use crate::pipeline::{BLOCKS, BLOCKS_ACROSS, TILE, Tile};
use crate::simd::*;

pub(super) const PIXELS: usize = TILE * TILE;

/// For each row of blocks, some of its blocks.
pub(super) type BlockSet = [LaneSet; BLOCKS_ACROSS];

/// A pixel of the picture: sRGB with straight alpha.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C, align(4))]
pub(super) struct Rgba8(pub [u8; 4]);

impl Unit for Rgba8 {}

/// From colours between 0 and 1, which are linear unless they are encoded already, and alphas up to 255.
#[inline(always)]
pub(super) fn encode<S: Simd>(color: Vec3s<S>, alpha: Ints<S>, is_encoded: bool) -> Ints<S, Rgba8> {
    routine!(alpha.simd(), {
        let [red, green, blue] = match is_encoded {
            true => each!(k < 3 => madd(color.0[k], 255.0, 0.5).to_ints()),
            false => each!(k < 3 => srgb_byte(color.0[k])),
        };
        (red | (green << 8) | (blue << 16) | (alpha << 24)).with_unit()
    })
}

pub(super) struct ColorBuffer {
    pub pixels: Tile<Rgba8>,
    /// The same as the bits of four floats.
    pub linear: Box<[Tile<i32>; 4]>,
    /// Linear colours times alpha: one for each pixel in the order of [`sums_from`], followed by one for
    /// each blended fragment. They are zero between tiles, so that most never have to be touched.
    pub sums: Vec<[f32; 4]>,
}

impl Default for ColorBuffer {
    fn default() -> Self {
        Self {
            pixels: [Lanes::default(); BLOCKS],
            linear: Box::new([[Lanes::default(); BLOCKS]; 4]),
            sums: vec![[0.0; 4]; PIXELS],
        }
    }
}

/// The places of a block's sixteen sums, which are stored transposed, to load as four channels.
#[inline(always)]
pub(super) fn sums_from<S: Simd>(simd: S, first: usize) -> Ints<S> {
    Ints::new(simd, const { each!(lane < 16 => (lane % 4 * 4 + lane / 4) as i32) }) + first as i32
}

impl ColorBuffer {
    /// A block's sums, as four vectors that [`transpose`] turns into its channels.
    #[inline(always)]
    pub fn block_of_sums(&mut self, first: usize) -> &mut [[f32; LANES]] {
        self.sums[first..][..LANES].as_flattened_mut().as_chunks_mut().0
    }

    /// Adds a colour to each of a block's sums.
    #[inline(always)]
    pub fn add<S: Simd>(&mut self, first: usize, channels: [Floats<S>; 4]) {
        let (terms, sums) = (transpose(channels), self.block_of_sums(first));
        each!(k < 4 => sums[k] = (Floats::new(terms[k].simd(), sums[k]) + terms[k]).to_array());
    }

    /// Makes more sums, all zero, and returns the place of the first.
    #[inline(always)]
    pub fn make_sums(&mut self, count: usize) -> usize {
        let first = self.sums.len();
        self.sums.resize(first + count, [0.0; 4]);
        first
    }
}
