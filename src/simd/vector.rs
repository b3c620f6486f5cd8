//! Sixteen 3D vectors or colours at a time.

use std::ops::{Add, Mul, Sub};

use glam::{Vec3, Vec4};

use super::floats::{Floats, madd};
use super::kernel::Simd;
use super::lanes::{LANES, each};
use super::mask::{Mask, Operand, Selectable};
use super::math::reciprocal_root;

#[derive(Clone, Copy)]
pub(crate) struct Vec3s<S: Simd>(pub [Floats<S>; 3]);

impl<S: Simd> Vec3s<S> {
    #[inline(always)]
    pub fn splat(simd: S, vector: Vec3) -> Self {
        Self(each!(k < 3 => Floats::splat(simd, vector[k])))
    }

    /// The first three of some channels.
    #[inline(always)]
    pub fn of<const N: usize>(channels: [Floats<S>; N]) -> Self {
        Self(each!(k < 3 => channels[k]))
    }

    /// Each lane's vector.
    #[inline(always)]
    pub fn to_array(self) -> [Vec3; LANES] {
        let [x, y, z] = each!(k < 3 => self.0[k].to_array());
        std::array::from_fn(|lane| Vec3::new(x[lane], y[lane], z[lane]))
    }

    #[inline(always)]
    pub fn extend(self, fourth: Floats<S>) -> [Floats<S>; 4] {
        [self.0[0], self.0[1], self.0[2], fourth]
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> Floats<S> {
        madd(self.0[2], other.0[2], madd(self.0[1], other.0[1], self.0[0] * other.0[0]))
    }

    /// The dot product with one direction.
    #[inline(always)]
    pub fn along(self, direction: Vec3) -> Floats<S> {
        madd(self.0[2], direction.z, madd(self.0[1], direction.y, self.0[0] * direction.x))
    }

    /// A matrix row times these points.
    #[inline(always)]
    pub fn times_row(self, row: Vec4) -> Floats<S> {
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
    pub fn peak(self) -> Floats<S> {
        self.0[0].at_least(self.0[1]).at_least(self.0[2])
    }

    #[inline(always)]
    pub fn mix(self, other: Self, share: Floats<S>) -> Self {
        (other - self).madd(share, self)
    }

    /// This times `factor`, plus `other`.
    #[inline(always)]
    pub fn madd(self, factor: Floats<S>, other: Self) -> Self {
        Self(each!(k < 3 => madd(self.0[k], factor, other.0[k])))
    }
}

impl<S: Simd> Operand<S, Self> for Vec3s<S> {
    #[inline(always)]
    fn spread(self, _: S) -> Self {
        self
    }
}

impl<S: Simd> Selectable<S> for Vec3s<S> {
    #[inline(always)]
    fn select(mask: Mask<S>, chosen: Self, other: impl Operand<S, Self>) -> Self {
        let other = other.spread(mask.simd());
        Self(each!(k < 3 => mask.select(chosen.0[k], other.0[k])))
    }
}

macro_rules! operator {
    ($trait:ident $method:ident $op:tt) => {
        impl<S: Simd> $trait for Vec3s<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(each!(k < 3 => self.0[k] $op other.0[k]))
            }
        }

        impl<S: Simd> $trait<Floats<S>> for Vec3s<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Floats<S>) -> Self {
                Self(each!(k < 3 => self.0[k] $op other))
            }
        }

        impl<S: Simd> $trait<f32> for Vec3s<S> {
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
