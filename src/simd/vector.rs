//! Sixteen 3D vectors or colours at a time.

use std::ops::{Add, Mul, Sub};

use glam::{Vec3, Vec4};

use super::*;

#[derive(Clone, Copy)]
pub(crate) struct V3<S: Simd>(pub [F<S>; 3]);

impl<S: Simd> V3<S> {
    #[inline(always)]
    pub fn splat(simd: S, vector: Vec3) -> Self {
        Self(each!(k < 3 => splat(simd, vector[k])))
    }

    /// The first three of some channels.
    #[inline(always)]
    pub fn of<const N: usize>(channels: [F<S>; N]) -> Self {
        Self(each!(k < 3 => channels[k]))
    }

    #[inline(always)]
    pub fn extend(self, fourth: F<S>) -> [F<S>; 4] {
        [self.0[0], self.0[1], self.0[2], fourth]
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> F<S> {
        madd(self.0[2], other.0[2], madd(self.0[1], other.0[1], self.0[0] * other.0[0]))
    }

    /// The dot product with one direction.
    #[inline(always)]
    pub fn along(self, direction: Vec3) -> F<S> {
        madd(self.0[2], direction.z, madd(self.0[1], direction.y, self.0[0] * direction.x))
    }

    /// A matrix row times these points.
    #[inline(always)]
    pub fn times_row(self, row: Vec4) -> F<S> {
        madd(self.0[2], row.z, madd(self.0[1], row.y, madd(self.0[0], row.x, row.w)))
    }

    #[inline(always)]
    pub fn cross(self, other: Self) -> Self {
        let (a, b) = (self.0, other.0);
        Self(each!(k < 3 => madd(a[(k + 1) % 3], b[(k + 2) % 3], -(a[(k + 2) % 3] * b[(k + 1) % 3]))))
    }

    /// Of unit length, or zero if it was zero.
    #[inline(always)]
    pub fn normalize(self) -> Self {
        self * reciprocal_root(self.dot(self).at_least(f32::MIN_POSITIVE))
    }

    #[inline(always)]
    pub fn saturate(self) -> Self {
        Self(each!(k < 3 => self.0[k].saturate()))
    }

    /// The greatest of the three.
    #[inline(always)]
    pub fn peak(self) -> F<S> {
        self.0[0].at_least(self.0[1]).at_least(self.0[2])
    }

    #[inline(always)]
    pub fn select(mask: Mask<S>, chosen: Self, other: Self) -> Self {
        Self(each!(k < 3 => mask.select(chosen.0[k], other.0[k])))
    }

    #[inline(always)]
    pub fn mix(self, other: Self, share: F<S>) -> Self {
        (other - self).madd(share, self)
    }

    /// This times `factor`, plus `other`.
    #[inline(always)]
    pub fn madd(self, factor: F<S>, other: Self) -> Self {
        Self(each!(k < 3 => madd(self.0[k], factor, other.0[k])))
    }
}

macro_rules! operator {
    ($trait:ident $method:ident $op:tt) => {
        impl<S: Simd> $trait for V3<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(each!(k < 3 => self.0[k] $op other.0[k]))
            }
        }

        impl<S: Simd> $trait<F<S>> for V3<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: F<S>) -> Self {
                Self(each!(k < 3 => self.0[k] $op other))
            }
        }

        impl<S: Simd> $trait<f32> for V3<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: f32) -> Self {
                Self(each!(k < 3 => self.0[k] $op other))
            }
        }
    };
}
operator!(Add add +);
operator!(Sub sub -);
operator!(Mul mul *);
