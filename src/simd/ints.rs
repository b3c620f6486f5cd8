//! Sixteen 32-bit integers, whose type says what they count.

use std::marker::PhantomData;
use std::ops::{Add, AddAssign, BitAnd, BitOr, BitXor, Mul, Neg, Shl, Shr, Sub, SubAssign};

use bytemuck::{Pod, Zeroable, must_cast};
use fearless_simd::prelude::*;
use fearless_simd::{i16x32, i32x4, i32x16, u8x64};

use super::kernel::{Simd, operation};
use super::lanes::{LANES, Lanes, each};
use super::mask::{Mask, Operand, Selectable};
use crate::settings::SimdLevel;

/// `i32`, or a type that wraps one. Only values of one unit can be added, compared or selected.
pub(crate) trait Unit: Pod {}

impl Unit for i32 {}

/// Two signed numbers of 16 bits.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Pair(i32);

impl Unit for Pair {}

/// Arithmetic wraps.
#[derive(Clone, Copy)]
pub(crate) struct Ints<S: Simd, U: Unit = i32>(pub(super) i32x16<S>, PhantomData<U>);

impl<S: Simd, U: Unit> Operand<S, Self> for Ints<S, U> {
    #[inline(always)]
    fn spread(self, _: S) -> Self {
        self
    }
}

impl<S: Simd, U: Unit> Operand<S, Ints<S, U>> for U {
    #[inline(always)]
    fn spread(self, simd: S) -> Ints<S, U> {
        Ints::wrap(i32x16::splat(simd, must_cast(self)))
    }
}

impl<S: Simd, U: Unit> Selectable<S> for Ints<S, U> {
    #[inline(always)]
    fn select(mask: Mask<S>, chosen: Self, other: impl Operand<S, Self>) -> Self {
        operation!(mask.simd(), Self::wrap(mask.0.select(chosen.0, other.spread(mask.simd()).0)))
    }
}

impl<U: Unit> Lanes<U> {
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> Ints<S, U> {
        Ints::new(simd, self.0)
    }
}

/// Methods that take a second vector, or one value for all lanes.
macro_rules! with_operand {
    ($($name:ident -> $result:ty = $wrap:path;)*) => {$(
        #[inline(always)]
        pub fn $name(self, other: impl Operand<S, Self>) -> $result {
            operation!(self.0.simd, $wrap(self.0.$name(other.spread(self.0.simd).0)))
        }
    )*};
}
pub(super) use with_operand;

impl<S: Simd, U: Unit> Ints<S, U> {
    #[inline(always)]
    pub(super) fn wrap(vector: i32x16<S>) -> Self {
        Self(vector, PhantomData)
    }

    #[inline(always)]
    pub fn new(simd: S, lanes: [U; LANES]) -> Self {
        Self::wrap(i32x16::load_array(simd, must_cast(lanes)))
    }

    #[inline(always)]
    pub fn splat(simd: S, value: U) -> Self {
        operation!(simd, value.spread(simd))
    }

    /// The first sixteen values.
    #[inline(always)]
    pub fn read(simd: S, values: &[U]) -> Self {
        Self::new(simd, values[..LANES].as_chunks().0[0])
    }

    #[inline(always)]
    pub fn from_quads(simd: S, quads: [&[U; 4]; 4]) -> Self {
        operation!(simd, {
            let [a, b, c, d] = each!(k < 4 => i32x4::load_array(simd, must_cast(*quads[k])));
            Self::wrap(a.combine(b).combine(c.combine(d)))
        })
    }

    /// Overwrites the first sixteen values.
    #[inline(always)]
    pub fn write(self, values: &mut [U]) {
        values[..LANES].as_chunks_mut().0[0] = self.to_array();
    }

    #[inline(always)]
    pub fn simd(self) -> S {
        self.0.simd
    }

    #[inline(always)]
    pub fn to_array(self) -> [U; LANES] {
        must_cast(*self.0)
    }

    #[inline(always)]
    pub fn store(self) -> Lanes<U> {
        Lanes(self.to_array())
    }

    /// The bare numbers.
    #[inline(always)]
    pub fn raw(self) -> Ints<S> {
        Ints::wrap(self.0)
    }

    with_operand! {
        min -> Self = Self::wrap;
        max -> Self = Self::wrap;
        simd_eq -> Mask<S> = Mask;
        simd_lt -> Mask<S> = Mask;
        simd_le -> Mask<S> = Mask;
        simd_gt -> Mask<S> = Mask;
        simd_ge -> Mask<S> = Mask;
    }

    /// Of all the lanes.
    #[inline(always)]
    pub fn least(self) -> U {
        must_cast(operation!(self.0.simd, self.0.reduce_min()))
    }

    #[inline(always)]
    pub fn greatest(self) -> U {
        must_cast(operation!(self.0.simd, self.0.reduce_max()))
    }

    /// Writes the chosen lanes in their order. The rest of the first sixteen values may become anything.
    #[inline(always)]
    pub fn write_chosen(self, chosen: Mask<S>, values: &mut [U]) {
        let out =
            bytemuck::must_cast_mut::<[U; LANES], [i32; LANES]>(&mut values[..LANES].as_chunks_mut().0[0]);
        // Inlined by force, since on AVX2 it is too long for the compiler to choose that.
        if S::IS_FAST {
            self.0.simd.write_chosen(self.0, chosen.0, out);
        } else {
            operation!(self.0.simd, self.0.simd.write_chosen(self.0, chosen.0, out));
        }
    }

    /// The products of the two low halves and of the two high halves of each lane, summed.
    #[inline(always)]
    pub fn dot_pairs(self, pairs: Ints<S, Pair>) -> Ints<S> {
        operation!(self.0.simd, {
            Ints::wrap(self.0.bitcast::<i16x32<S>>().pairwise_dot_product(pairs.0.bitcast::<i16x32<S>>()))
        })
    }

    /// Within each quarter, byte k becomes the quarter's byte number `sources[k]`.
    #[inline(always)]
    pub fn shuffle_bytes(self, sources: [u8; 16]) -> Self {
        let simd = self.0.simd;
        // In place, where the sources are constants: out of line, this would move a byte at a time.
        if const { matches!(S::LEVEL, SimdLevel::Scalar) } {
            let quarters: [[u8; 16]; 4] = must_cast(*self.0);
            let moved = each!(quarter < 4 => {
                each!(lane < 4 => each!(byte < 4 => quarters[quarter][usize::from(sources[4 * lane + byte])]))
            });
            return Self::wrap(i32x16::load_array(simd, must_cast(moved)));
        }
        operation!(
            simd,
            Self::wrap(self.0.swizzle_dyn_within_blocks(u8x64::block_splat(sources.simd_into(simd))))
        )
    }
}

impl<S: Simd> Ints<S> {
    /// 0, 1, 2 and so on.
    #[inline(always)]
    pub fn ramp(simd: S) -> Self {
        Self::new(simd, const { each!(lane < 16 => lane as i32) })
    }

    #[inline(always)]
    pub fn with_unit<U: Unit>(self) -> Ints<S, U> {
        Ints::wrap(self.0)
    }

    /// The low 16 bits of this, under those of `high`.
    #[inline(always)]
    pub fn pair_with(self, high: Self) -> Ints<S, Pair> {
        ((self & 0xffff) | (high << 16)).with_unit()
    }

    /// Each lane takes the value of the one 16 - `KEPT` before it, and the first ones take `fill`.
    #[inline(always)]
    pub fn shifted<const KEPT: usize>(self, fill: i32) -> Self {
        operation!(self.0.simd, Self::wrap(i32x16::splat(self.0.simd, fill).slide::<KEPT>(self.0)))
    }

    #[inline(always)]
    pub(super) fn halves(self) -> [[u32; LANES / 2]; 2] {
        operation!(self.0.simd, {
            let (low, high) = self.0.split();
            [must_cast(*low), must_cast(*high)]
        })
    }
}

impl<S: Simd> Mask<S> {
    /// -1 where it is true, and 0 elsewhere.
    #[inline(always)]
    pub fn to_ints(self) -> Ints<S> {
        operation!(self.simd(), Ints::wrap(self.0.to_vector()))
    }
}

macro_rules! operator {
    ($trait:ident $method:ident $op:tt for $unit:ty $(, where $generic:ident)?) => {
        impl<S: Simd, $($generic: Unit,)? O: Operand<S, Self>> $trait<O> for Ints<S, $unit> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: O) -> Self {
                operation!(self.0.simd, Self::wrap(self.0 $op other.spread(self.0.simd).0))
            }
        }
    };
}
operator!(Add add + for U, where U);
operator!(Sub sub - for U, where U);
operator!(Mul mul * for i32);
operator!(BitAnd bitand & for i32);
operator!(BitOr bitor | for i32);
operator!(BitXor bitxor ^ for i32);

macro_rules! shift {
    ($trait:ident $method:ident $op:tt) => {
        impl<S: Simd> $trait<u32> for Ints<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, bits: u32) -> Self {
                operation!(self.0.simd, Self::wrap(self.0 $op bits))
            }
        }
    };
}
shift!(Shl shl <<);
shift!(Shr shr >>);

impl<S: Simd> Shr for Ints<S> {
    type Output = Self;

    #[inline(always)]
    fn shr(self, bits: Self) -> Self {
        operation!(self.0.simd, Self::wrap(self.0 >> bits.0))
    }
}

impl<S: Simd> Neg for Ints<S> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        operation!(self.0.simd, Self::wrap(-self.0))
    }
}

impl<S: Simd, O: Operand<S, Self>> AddAssign<O> for Ints<S> {
    #[inline(always)]
    fn add_assign(&mut self, other: O) {
        *self = *self + other;
    }
}

impl<S: Simd, O: Operand<S, Self>> SubAssign<O> for Ints<S> {
    #[inline(always)]
    fn sub_assign(&mut self, other: O) {
        *self = *self - other;
    }
}
