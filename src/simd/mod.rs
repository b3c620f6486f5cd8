//! Eight lanes that give the same bits on every instruction set.
//!
//! Kernels are written once, generic over [`Simd`]. They use only operations that IEEE 754 fixes
//! exactly: no fused multiply-add, no approximate reciprocal, and [`Ordered`] instead of `min` and
//! `max`, whose treatment of NaN and signed zero differs between CPUs.
//!
//! Every function that touches a vector is `#[inline(always)]`, and [`kernel!`] marks where the
//! inlining may stop. A closure must be marked so too, or it is compiled without the instruction
//! set, hence [`each!`].

mod gather;
mod level;
mod math;
mod vector;

pub(crate) use fearless_simd::prelude::*;
pub(crate) use gather::{corners, transpose};
pub(crate) use level::{Isa, dispatch};
pub(crate) use math::{Ordered, coarse_log2, decode_srgb, power, srgb_byte};
pub(crate) use vector::V3;

/// Sixteen lanes would spill AVX2's registers, and small triangles would not fill them.
pub(crate) const LANES: usize = 8;

pub(crate) type F<S> = fearless_simd::f32x8<S>;
pub(crate) type I<S> = fearless_simd::i32x8<S>;
pub(crate) type Mask<S> = fearless_simd::mask32x8<S>;

/// `std::array::from_fn` without the closure.
macro_rules! each {
    ($k:ident < 2 => $value:expr) => { $crate::simd::each!(@ $k, $value, 0 1) };
    ($k:ident < 3 => $value:expr) => { $crate::simd::each!(@ $k, $value, 0 1 2) };
    ($k:ident < 4 => $value:expr) => { $crate::simd::each!(@ $k, $value, 0 1 2 3) };
    ($k:ident < 8 => $value:expr) => { $crate::simd::each!(@ $k, $value, 0 1 2 3 4 5 6 7) };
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
    ints(simd, each!(lane < 8 => lane as i32))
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

/// The lanes that are set, lowest first.
pub(crate) struct SetLanes(u32);

impl SetLanes {
    #[inline(always)]
    pub fn of<S: Simd>(mask: Mask<S>) -> Self {
        Self(mask.to_bitmask() as u32)
    }

    #[inline(always)]
    pub fn of_bits(bits: u8) -> Self {
        Self(bits.into())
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
