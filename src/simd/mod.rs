//! Sixteen lanes that give the same bits on every instruction set.
//!
//! Kernels are written once, generic over [`Simd`]. They use only operations that IEEE 754 fixes
//! exactly: [`madd`], which is fused everywhere, no approximate reciprocal, and [`Ordered`] instead
//! of `min` and `max`, whose treatment of NaN and signed zero differs between CPUs.
//!
//! Every function that touches a vector is `#[inline(always)]`, and [`kernel!`] marks where the
//! inlining may stop. A closure must be marked so too, or it is compiled without the instruction
//! set. A loop over an array of vectors may not be unrolled, and then keeps them in memory. [`each!`]
//! avoids both.

mod gather;
mod level;
mod math;
mod native;
mod vector;

pub(crate) use fearless_simd::prelude::*;
pub(crate) use gather::{gather_corners, gather_listed_corners, gather_triangles, transpose};
pub(crate) use level::{Isa, Simd, dispatch};
pub(crate) use math::{Ordered, coarse_log2, decode_srgb, madd, power, reciprocal_root, srgb_byte};
pub(crate) use native::{Quads, TABLE, pick, prefetch};
pub(crate) use vector::V3;

pub(crate) const LANES: usize = 16;

pub(crate) type F<S> = fearless_simd::f32x16<S>;
pub(crate) type I<S> = fearless_simd::i32x16<S>;
pub(crate) type Mask<S> = fearless_simd::mask32x16<S>;

/// A vector in memory, on a cache line of its own.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub(crate) struct Lanes<T>(pub [T; LANES]);

impl<T> std::ops::Index<usize> for Lanes<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, lane: usize) -> &T {
        &self.0[lane % LANES]
    }
}

/// `std::array::from_fn` without the closure.
macro_rules! each {
    ($k:ident < 2 => $value:expr) => { $crate::simd::each!(@ $k, $value, 0 1) };
    ($k:ident < 3 => $value:expr) => { $crate::simd::each!(@ $k, $value, 0 1 2) };
    ($k:ident < 4 => $value:expr) => { $crate::simd::each!(@ $k, $value, 0 1 2 3) };
    ($k:ident < 16 => $value:expr) => { $crate::simd::each!(@ $k, $value, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15) };
    (@ $k:ident, $value:expr, $($index:literal)*) => { [$({ let $k: usize = $index; $value }),*] };
}
pub(crate) use each;

/// Compiles a block as a function of its own, with the instruction set enabled.
macro_rules! kernel {
    ($simd:expr, $body:expr) => {
        fearless_simd::Simd::vectorize(
            $simd,
            #[inline(always)]
            || $body,
        )
    };
}
pub(crate) use kernel;

#[inline(always)]
pub(crate) fn splat<S: Simd>(simd: S, value: f32) -> F<S> {
    F::splat(simd, value)
}

#[inline(always)]
pub(crate) fn floats<S: Simd>(simd: S, lanes: [f32; LANES]) -> F<S> {
    F::load_array(simd, lanes)
}

#[inline(always)]
pub(crate) fn ints<S: Simd>(simd: S, lanes: [i32; LANES]) -> I<S> {
    I::load_array(simd, lanes)
}

/// 0, 1, 2 and so on.
#[inline(always)]
pub(crate) fn ramp<S: Simd>(simd: S) -> I<S> {
    ints(simd, each!(lane < 16 => lane as i32))
}

#[inline(always)]
pub(crate) fn float<S: Simd>(value: I<S>) -> F<S> {
    value.to_float()
}

/// Rounds toward zero. Out of range, CPUs disagree: clamp first, or discard those lanes.
#[inline(always)]
pub(crate) fn int<S: Simd>(value: F<S>) -> I<S> {
    value.to_int()
}

/// A bit for each lane.
#[inline(always)]
pub(crate) fn bits<S: Simd>(mask: Mask<S>) -> u32 {
    mask.to_bitmask() as u32
}

/// The lanes that are set, lowest first.
pub(crate) struct SetLanes(u32);

impl SetLanes {
    #[inline(always)]
    pub fn of<S: Simd>(mask: Mask<S>) -> Self {
        Self(bits(mask))
    }

    #[inline(always)]
    pub fn of_bits(bits: u32) -> Self {
        Self(bits)
    }

    #[inline(always)]
    pub fn total(&self) -> usize {
        self.0.count_ones() as usize
    }
}

impl Iterator for SetLanes {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let lane = (self.0 != 0).then_some(self.0.trailing_zeros() as usize % LANES);
        self.0 &= self.0.wrapping_sub(1);
        lane
    }
}
