//! Sixteen 32-bit floats, with only the operations that give the same bits on every CPU.

use std::ops::{Add, AddAssign, Div, Mul, MulAssign, Neg, Sub};

use fearless_simd::prelude::*;
use fearless_simd::{f32x4, f32x16};

use super::ints::{Ints, with_operand};
use super::kernel::{Simd, operation};
use super::lanes::{LANES, Lanes, TABLE};
use super::mask::{Mask, Operand, Selectable};
use crate::settings::SimdLevel;

#[derive(Clone, Copy)]
pub(crate) struct Floats<S: Simd>(pub(super) f32x16<S>);

impl<S: Simd> Operand<S, Self> for Floats<S> {
    #[inline(always)]
    fn spread(self, _: S) -> Self {
        self
    }
}

impl<S: Simd> Operand<S, Floats<S>> for f32 {
    #[inline(always)]
    fn spread(self, simd: S) -> Floats<S> {
        Floats(f32x16::splat(simd, self))
    }
}

impl<S: Simd> Selectable<S> for Floats<S> {
    #[inline(always)]
    fn select(mask: Mask<S>, chosen: Self, other: impl Operand<S, Self>) -> Self {
        operation!(mask.simd(), Self(mask.0.select(chosen.0, other.spread(mask.simd()).0)))
    }
}

impl Lanes<f32> {
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> Floats<S> {
        Floats::new(simd, self.0)
    }
}

/// Methods that take nothing else.
macro_rules! unary {
    ($($name:ident)*) => {$(
        #[inline(always)]
        pub fn $name(self) -> Self {
            operation!(self.0.simd, Self(self.0.$name()))
        }
    )*};
}

impl<S: Simd> Floats<S> {
    /// Whether the CPU's own minimum and maximum give the bound for NaN.
    const IS_X86: bool = matches!(S::LEVEL, SimdLevel::Sse4 | SimdLevel::Avx2 | SimdLevel::Avx512);

    #[inline(always)]
    pub fn new(simd: S, lanes: [f32; LANES]) -> Self {
        Self(f32x16::load_array(simd, lanes))
    }

    #[inline(always)]
    pub fn splat(simd: S, value: f32) -> Self {
        operation!(simd, value.spread(simd))
    }

    /// The first sixteen values.
    #[inline(always)]
    pub fn read(simd: S, values: &[f32]) -> Self {
        Self::new(simd, values[..LANES].as_chunks().0[0])
    }

    /// Each lane's entry of the first [`TABLE`] values. Only the low bits of the slots count.
    #[inline(always)]
    pub fn pick(values: &[f32], slots: Ints<S>) -> Self {
        let table = &values[..TABLE].as_chunks().0[0];
        operation!(slots.simd(), Self(slots.simd().pick(table, slots.0)))
    }

    #[inline(always)]
    pub fn simd(self) -> S {
        self.0.simd
    }

    #[inline(always)]
    pub fn to_array(self) -> [f32; LANES] {
        *self.0
    }

    #[inline(always)]
    pub fn store(self) -> Lanes<f32> {
        Lanes(*self.0)
    }

    unary!(abs floor round_ties_even sqrt);

    with_operand! {
        copysign -> Self = Self;
        simd_eq -> Mask<S> = Mask;
        simd_lt -> Mask<S> = Mask;
        simd_le -> Mask<S> = Mask;
        simd_gt -> Mask<S> = Mask;
        simd_ge -> Mask<S> = Mask;
    }

    /// 1 or -1, by the sign bit.
    #[inline(always)]
    pub fn sign(self) -> Self {
        Self::splat(self.simd(), 1.0).copysign(self)
    }

    /// The maximum, which is the bound where this is NaN.
    #[inline(always)]
    pub fn at_least(self, bound: impl Operand<S, Self>) -> Self {
        operation!(self.0.simd, {
            let bound = bound.spread(self.0.simd).0;
            Self(if Self::IS_X86 { self.0.max(bound) } else { self.0.simd_gt(bound).select(self.0, bound) })
        })
    }

    /// The minimum, which is the bound where this is NaN.
    #[inline(always)]
    pub fn at_most(self, bound: impl Operand<S, Self>) -> Self {
        operation!(self.0.simd, {
            let bound = bound.spread(self.0.simd).0;
            Self(if Self::IS_X86 { self.0.min(bound) } else { self.0.simd_lt(bound).select(self.0, bound) })
        })
    }

    /// Clamped to the range from 0 to 1.
    #[inline(always)]
    pub fn saturate(self) -> Self {
        self.at_least(0.0).at_most(1.0)
    }

    /// Of all the lanes, none of which may be NaN.
    #[inline(always)]
    pub fn least(self) -> f32 {
        operation!(self.0.simd, self.0.reduce_min())
    }

    #[inline(always)]
    pub fn greatest(self) -> f32 {
        operation!(self.0.simd, self.0.reduce_max())
    }

    /// Rounds toward zero. Out of range, CPUs disagree: clamp first, or discard those lanes.
    #[inline(always)]
    pub fn to_ints(self) -> Ints<S> {
        operation!(self.0.simd, Ints::wrap(self.0.to_int()))
    }

    #[inline(always)]
    pub fn to_bits(self) -> Ints<S> {
        operation!(self.0.simd, Ints::wrap(self.0.bitcast()))
    }

    #[inline(always)]
    pub fn from_bits(bits: Ints<S>) -> Self {
        operation!(bits.simd(), Self(bits.0.bitcast()))
    }

    /// Within each quarter, interleaves the low pairs of two vectors, and their high pairs.
    #[inline(always)]
    pub(super) fn zip_quads(self, other: Self) -> [Self; 2] {
        operation!(self.0.simd, {
            let [low, high] = self.0.simd.zip_quads(self.0, other.0);
            [Self(low), Self(high)]
        })
    }
}

impl<S: Simd> Ints<S> {
    #[inline(always)]
    pub fn to_floats(self) -> Floats<S> {
        operation!(self.simd(), Floats(self.0.to_float()))
    }
}

/// a × b + c, rounded once. CPUs without the instruction compute the same bits the long way.
#[inline(always)]
pub(crate) fn madd<S: Simd>(
    a: Floats<S>,
    b: impl Operand<S, Floats<S>>,
    c: impl Operand<S, Floats<S>>,
) -> Floats<S> {
    let simd = a.simd();
    if S::IS_FAST {
        operation!(simd, Floats(a.0.mul_add_precise(b.spread(simd).0, c.spread(simd).0)))
    } else {
        madd_the_long_way(a, operation!(simd, b.spread(simd)), operation!(simd, c.spread(simd)))
    }
}

/// Apart from [`madd`], so that it is compiled once and not for each kind of operand.
#[inline(always)]
fn madd_the_long_way<S: Simd>(a: Floats<S>, b: Floats<S>, c: Floats<S>) -> Floats<S> {
    operation!(a.simd(), Floats(a.0.mul_add_precise(b.0, c.0)))
}

/// Adds four numbers to four others.
#[inline(always)]
pub(crate) fn add_quad<S: Simd>(simd: S, sum: &mut [f32; 4], term: &[f32; 4]) {
    operation!(simd, *sum = *(f32x4::load_array(simd, *sum) + f32x4::load_array(simd, *term)));
}

macro_rules! operator {
    ($trait:ident $method:ident $op:tt) => {
        impl<S: Simd, O: Operand<S, Self>> $trait<O> for Floats<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: O) -> Self {
                operation!(self.0.simd, Self(self.0 $op other.spread(self.0.simd).0))
            }
        }

        impl<S: Simd> $trait<Floats<S>> for f32 {
            type Output = Floats<S>;

            #[inline(always)]
            fn $method(self, other: Floats<S>) -> Floats<S> {
                operation!(other.0.simd, Floats(f32x16::splat(other.0.simd, self) $op other.0))
            }
        }
    };
}
operator!(Add add +);
operator!(Sub sub -);
operator!(Mul mul *);
operator!(Div div /);

impl<S: Simd> Neg for Floats<S> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        operation!(self.0.simd, Self(-self.0))
    }
}

impl<S: Simd, O: Operand<S, Self>> AddAssign<O> for Floats<S> {
    #[inline(always)]
    fn add_assign(&mut self, other: O) {
        *self = *self + other;
    }
}

impl<S: Simd, O: Operand<S, Self>> MulAssign<O> for Floats<S> {
    #[inline(always)]
    fn mul_assign(&mut self, other: O) {
        *self = *self * other;
    }
}
