//! A number that computes exactly as `f64` does, and counts its comparisons.
//!
//! `earcut` has no way to be stopped, but it takes any type of number. Once the allowance is spent,
//! every number is both equal to and greater than every other. Then no corner is an ear and all are
//! repeats, which it drops in one pass.

use std::cell::Cell;
use std::cmp::Ordering;
use std::num::FpCategory;
use std::ops::{Add, Div, Mul, Neg, Rem, Sub};

use num_traits::{Float, Num, NumCast, One, ToPrimitive, Zero};

thread_local! {
    static COMPARISONS_LEFT: Cell<u32> = const { Cell::new(0) };
}

/// Sets this thread's allowance.
pub(super) fn allow(comparisons: u32) {
    COMPARISONS_LEFT.set(comparisons);
}

#[inline]
pub(super) fn is_spent() -> bool {
    COMPARISONS_LEFT.get() == 0
}

#[derive(Clone, Copy)]
pub(super) struct Metered(pub f64);

impl PartialEq for Metered {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0 || is_spent()
    }
}

impl PartialOrd for Metered {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        let Some(left) = COMPARISONS_LEFT.get().checked_sub(1) else { return Some(Ordering::Greater) };
        COMPARISONS_LEFT.set(left);
        self.0.partial_cmp(&other.0)
    }
}

// The rest hands everything on to `f64`.

macro_rules! operators {
    ($($operator:ident $name:ident),*) => {$(
        impl $operator for Metered {
            type Output = Self;

            #[inline]
            fn $name(self, other: Self) -> Self {
                Self(self.0.$name(other.0))
            }
        }
    )*};
}

operators!(Add add, Sub sub, Mul mul, Div div, Rem rem);

impl Neg for Metered {
    type Output = Self;

    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl Zero for Metered {
    fn zero() -> Self {
        Self(0.0)
    }

    fn is_zero(&self) -> bool {
        self.0 == 0.0
    }
}

impl One for Metered {
    fn one() -> Self {
        Self(1.0)
    }
}

impl Num for Metered {
    type FromStrRadixErr = <f64 as Num>::FromStrRadixErr;

    fn from_str_radix(text: &str, radix: u32) -> Result<Self, Self::FromStrRadixErr> {
        f64::from_str_radix(text, radix).map(Self)
    }
}

impl ToPrimitive for Metered {
    fn to_i64(&self) -> Option<i64> {
        self.0.to_i64()
    }

    fn to_u64(&self) -> Option<u64> {
        self.0.to_u64()
    }

    fn to_f64(&self) -> Option<f64> {
        Some(self.0)
    }
}

impl NumCast for Metered {
    fn from<T: ToPrimitive>(number: T) -> Option<Self> {
        number.to_f64().map(Self)
    }
}

macro_rules! methods {
    (constants: $($name:ident)*) => {$(fn $name() -> Self { Self(Float::$name()) })*};
    (tests: $($name:ident)*) => {$(fn $name(self) -> bool { self.0.$name() })*};
    (unary: $($name:ident)*) => {$(fn $name(self) -> Self { Self(Float::$name(self.0)) })*};
    (binary: $($name:ident)*) => {$(fn $name(self, other: Self) -> Self { Self(Float::$name(self.0, other.0)) })*};
}

impl Float for Metered {
    methods!(constants: nan infinity neg_infinity neg_zero min_value min_positive_value max_value epsilon);
    methods!(tests: is_nan is_infinite is_finite is_normal is_sign_positive is_sign_negative);
    methods!(unary: floor ceil round trunc fract abs signum recip sqrt cbrt exp exp2 exp_m1 ln ln_1p log2 log10);
    methods!(unary: sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh);
    methods!(binary: min max abs_sub hypot powf log atan2);

    fn classify(self) -> FpCategory {
        self.0.classify()
    }

    fn mul_add(self, factor: Self, addend: Self) -> Self {
        Self(self.0.mul_add(factor.0, addend.0))
    }

    fn powi(self, power: i32) -> Self {
        Self(self.0.powi(power))
    }

    fn sin_cos(self) -> (Self, Self) {
        (self.sin(), self.cos())
    }

    fn integer_decode(self) -> (u64, i16, i8) {
        Float::integer_decode(self.0)
    }
}
