//! What the rasterizer's integers count.

use std::ops::{Add, Sub};

use bytemuck::{Pod, Zeroable};

use crate::simd::*;

/// The id of no primitive.
pub(crate) const NOTHING: i32 = -1;

/// A position or a length on the screen in 1/256 pixel, which is what vertices snap to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Subpixels(pub i32);

impl Unit for Subpixels {}

impl Subpixels {
    pub const BITS: u32 = 8;
    pub const A_PIXEL: i32 = 1 << Self::BITS;
    pub const MAX: Self = Self(i32::MAX);

    #[inline(always)]
    pub const fn of_pixels(pixels: i32) -> Self {
        Self(pixels << Self::BITS)
    }

    /// Rounds toward zero.
    #[inline(always)]
    pub fn truncating(pixels: f32) -> Self {
        Self((pixels * Self::A_PIXEL as f32) as i32)
    }

    /// The first pixel whose sample at this offset does not lie before this position.
    #[inline(always)]
    pub fn first_pixel(self, offset: Self) -> i32 {
        (self.0 + (Self::A_PIXEL - 1 - offset.0)) >> Self::BITS
    }

    /// The last pixel whose sample at this offset does not lie after this position.
    #[inline(always)]
    pub fn last_pixel(self, offset: Self) -> i32 {
        (self.0 - offset.0) >> Self::BITS
    }
}

impl Add for Subpixels {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Sub for Subpixels {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

/// The methods of [`Subpixels`], in every lane.
impl<S: Simd> Ints<S, Subpixels> {
    #[inline(always)]
    pub fn of_pixels(pixels: Ints<S>) -> Self {
        (pixels << Subpixels::BITS).with_unit()
    }

    #[inline(always)]
    pub fn first_pixel(self, offset: Subpixels) -> Ints<S> {
        (self.raw() + (Subpixels::A_PIXEL - 1 - offset.0)) >> Subpixels::BITS
    }

    #[inline(always)]
    pub fn last_pixel(self, offset: Subpixels) -> Ints<S> {
        (self - offset).raw() >> Subpixels::BITS
    }

    /// Still in sub-pixels, and exact: the guard band keeps them below 2^24.
    #[inline(always)]
    pub fn as_floats(self) -> Floats<S> {
        self.raw().to_floats()
    }
}

/// A point within a tile, in sub-pixels from its corner: x in the low half and y in the high.
/// One addition moves both, and one multiplication of pairs evaluates an edge there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Spot(i32);

impl Unit for Spot {}

impl Spot {
    /// Of the top-left pixel.
    pub const CENTER: Self = Self::new(Subpixels(Subpixels::A_PIXEL / 2), Subpixels(Subpixels::A_PIXEL / 2));

    #[inline(always)]
    pub const fn new(x: Subpixels, y: Subpixels) -> Self {
        Self(y.0 << 16 | x.0)
    }

    /// The same place within another pixel of the tile.
    #[inline(always)]
    pub const fn in_pixel(self, [x, y]: [usize; 2]) -> Self {
        Self(self.0 + Self::new(Subpixels::of_pixels(x as i32), Subpixels::of_pixels(y as i32)).0)
    }

    #[inline(always)]
    pub const fn x(self) -> Subpixels {
        Subpixels(self.0 & 0xffff)
    }

    #[inline(always)]
    pub const fn y(self) -> Subpixels {
        Subpixels(self.0 >> 16)
    }
}

impl<S: Simd> Ints<S, Spot> {
    #[inline(always)]
    pub fn x(self) -> Ints<S, Subpixels> {
        (self.raw() & 0xffff).with_unit()
    }

    #[inline(always)]
    pub fn y(self) -> Ints<S, Subpixels> {
        (self.raw() >> 16).with_unit()
    }

    /// In pixels from the picture's corner, if they are in the tile with this top-left pixel.
    #[inline(always)]
    pub fn in_picture(self, [left, top]: [i32; 2]) -> [Floats<S>; 2] {
        let pixel = 1.0 / Subpixels::A_PIXEL as f32;
        [madd(self.x().as_floats(), pixel, left as f32), madd(self.y().as_floats(), pixel, top as f32)]
    }
}

/// What the depth buffer holds: the bits of a positive float, which order as the float does.
/// [`View`](super::View) says what the float measures.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Nearness(pub i32);

impl Unit for Nearness {}

impl Nearness {
    /// Farther than anything that is drawn.
    pub const NONE: Self = Self(0);

    #[inline(always)]
    pub fn of(value: f32) -> Self {
        Self(value.to_bits() as i32)
    }
}

impl<S: Simd> Ints<S, Nearness> {
    #[inline(always)]
    pub fn value(self) -> Floats<S> {
        Floats::from_bits(self.raw())
    }
}

impl<S: Simd> Floats<S> {
    #[inline(always)]
    pub fn to_nearness(self) -> Ints<S, Nearness> {
        self.to_bits().with_unit()
    }
}
