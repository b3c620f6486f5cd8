//! A truth value in each of sixteen lanes.

use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, Not};

use fearless_simd::mask32x16;
use fearless_simd::prelude::*;

use super::kernel::{Simd, operation};
use super::lanes::LaneSet;

#[derive(Clone, Copy)]
pub(crate) struct Mask<S: Simd>(pub(super) mask32x16<S>);

/// A vector of type `V`, or one value that stands in all its lanes.
pub(crate) trait Operand<S: Simd, V>: Copy {
    fn spread(self, simd: S) -> V;
}

/// What [`Mask::select`] can choose between.
pub(crate) trait Selectable<S: Simd>: Sized {
    fn select(mask: Mask<S>, chosen: Self, other: impl Operand<S, Self>) -> Self;
}

impl<S: Simd> Mask<S> {
    #[inline(always)]
    pub fn splat(simd: S, value: bool) -> Self {
        operation!(simd, Self(mask32x16::splat(simd, value)))
    }

    #[inline(always)]
    pub fn of(simd: S, lanes: LaneSet) -> Self {
        operation!(simd, Self(mask32x16::from_bitmask(simd, lanes.0.into())))
    }

    #[inline(always)]
    pub fn simd(self) -> S {
        self.0.token()
    }

    #[inline(always)]
    pub fn lanes(self) -> LaneSet {
        operation!(self.simd(), LaneSet(self.simd().bits(self.0)))
    }

    #[inline(always)]
    pub fn any(self) -> bool {
        operation!(self.simd(), self.0.any_true())
    }

    #[inline(always)]
    pub fn all(self) -> bool {
        operation!(self.simd(), self.0.all_true())
    }

    /// `chosen` where the mask is true, and `other` elsewhere.
    #[inline(always)]
    pub fn select<V: Selectable<S>>(self, chosen: V, other: impl Operand<S, V>) -> V {
        V::select(self, chosen, other)
    }
}

impl<S: Simd> Not for Mask<S> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        operation!(self.simd(), Self(!self.0))
    }
}

macro_rules! operator {
    ($trait:ident $method:ident, $assign_trait:ident $assign:ident, $op:tt) => {
        impl<S: Simd> $trait for Mask<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                operation!(self.simd(), Self(self.0 $op other.0))
            }
        }

        impl<S: Simd> $assign_trait for Mask<S> {
            #[inline(always)]
            fn $assign(&mut self, other: Self) {
                *self = $trait::$method(*self, other);
            }
        }
    };
}
operator!(BitAnd bitand, BitAndAssign bitand_assign, &);
operator!(BitOr bitor, BitOrAssign bitor_assign, |);
