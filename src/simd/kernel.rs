//! Instruction sets as types, and the three ways in which code is compiled for one.
//!
//! This takes `unsafe`, because `fearless_simd`'s own entry gives every kernel one name in a
//! profile, and lets the compiler merge them into functions that take minutes to optimize.

#![allow(unsafe_code)]

use super::native::Native;
use crate::settings::SimdLevel;

/// An instruction set. Its level is a constant, so the compiler never sees code meant for the others.
///
/// # Safety
/// A value of the type proves that the CPU has the features that [`kernel!`] enables for `LEVEL`.
pub(crate) unsafe trait Simd: Native {
    const LEVEL: SimdLevel;

    /// Whether it has a fused multiply-add. Without one a frame's time goes to computing that the
    /// long way, so those kernels are built to be small instead.
    const IS_FAST: bool = !matches!(Self::LEVEL, SimdLevel::Scalar | SimdLevel::Sse4);

    /// A developer can set `FRUSTA_ONLY_LEVEL` while building, to compile the kernels once.
    const IS_BUILT: bool = match option_env!("FRUSTA_ONLY_LEVEL") {
        Some(only) => only.as_bytes().eq_ignore_ascii_case(Self::LEVEL.name().as_bytes()),
        None => true,
    };
}

// SAFETY: `kernel!` enables nothing for the first two. For the rest it enables the features that
// fearless_simd 1.3 detects before it hands out the token.
unsafe impl Simd for fearless_simd::Fallback {
    const LEVEL: SimdLevel = SimdLevel::Scalar;
}

#[cfg(target_arch = "aarch64")]
unsafe impl Simd for fearless_simd::Neon {
    const LEVEL: SimdLevel = SimdLevel::Neon;
}

#[cfg(target_arch = "x86_64")]
unsafe impl Simd for fearless_simd::Sse4_2 {
    const LEVEL: SimdLevel = SimdLevel::Sse4;
}

#[cfg(target_arch = "x86_64")]
unsafe impl Simd for fearless_simd::Avx2 {
    const LEVEL: SimdLevel = SimdLevel::Avx2;
}

#[cfg(target_arch = "x86_64")]
unsafe impl Simd for fearless_simd::Avx512 {
    const LEVEL: SimdLevel = SimdLevel::Avx512;
}

/// Compiles a block as a function of its own, with the instruction set enabled. In a profile it has
/// the name of the function around it, followed by the level's.
macro_rules! kernel {
    ($simd:expr, $body:expr) => {{
        #[inline(never)]
        fn baseline<R>(body: impl FnOnce() -> R) -> R {
            body()
        }

        #[cfg(target_arch = "x86_64")]
        #[inline(never)]
        #[target_feature(enable = "cmpxchg16b,fxsr,popcnt,sse4.2")]
        fn sse4<R>(body: impl FnOnce() -> R) -> R {
            body()
        }

        #[cfg(target_arch = "x86_64")]
        #[inline(never)]
        #[target_feature(enable = "avx2,bmi1,bmi2,cmpxchg16b,f16c,fma,fxsr,lzcnt,movbe,popcnt,xsave")]
        fn avx2<R>(body: impl FnOnce() -> R) -> R {
            $crate::simd::align_stack();
            body()
        }

        #[cfg(target_arch = "x86_64")]
        #[inline(never)]
        #[target_feature(enable = "avx512bitalg,avx512bw,avx512cd,avx512dq,avx512f,avx512ifma,avx512vbmi")]
        #[target_feature(enable = "avx512vbmi2,avx512vl,avx512vnni,avx512vpopcntdq,adx,aes,bmi1,bmi2")]
        #[target_feature(enable = "cmpxchg16b,fma,fxsr,gfni,lzcnt,movbe,pclmulqdq,popcnt,rdrand,rdseed")]
        #[target_feature(enable = "sha,vaes,vpclmulqdq,xsave,xsavec,xsaveopt,xsaves")]
        fn avx512<R>(body: impl FnOnce() -> R) -> R {
            $crate::simd::align_stack();
            body()
        }

        #[inline(always)]
        #[allow(unsafe_code)]
        fn enter<S: $crate::simd::Simd, R, B: FnOnce() -> R>(_proof: S, body: B) -> R {
            // The compiler ignores `inline(never)` beside `target_feature`, but cannot inline through a hidden pointer.
            // SAFETY: by the contract of `Simd`, the proof shows that the CPU has its level.
            #[cfg(target_arch = "x86_64")]
            unsafe {
                use $crate::settings::SimdLevel;
                if const { matches!(S::LEVEL, SimdLevel::Avx512) } {
                    return std::hint::black_box(avx512 as unsafe fn(B) -> R)(body);
                } else if const { matches!(S::LEVEL, SimdLevel::Avx2) } {
                    return std::hint::black_box(avx2 as unsafe fn(B) -> R)(body);
                } else if const { matches!(S::LEVEL, SimdLevel::Sse4) } {
                    return sse4(body);
                }
            }
            baseline(body)
        }

        enter(
            $simd,
            #[inline(always)]
            || $body,
        )
    }};
}
pub(crate) use kernel;

/// Without this, half the vectors that a kernel spills to the stack straddle two cache lines.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(crate) fn align_stack() {
    std::hint::black_box(&std::mem::MaybeUninit::<super::lanes::Lanes<i32>>::uninit());
}

/// Compiles a long sequence that many kernels use: in place on the fast levels, and once on the slow.
macro_rules! routine {
    ($simd:expr, $body:expr) => {
        if S::IS_FAST { $body } else { $crate::simd::kernel!($simd, $body) }
    };
}
pub(crate) use routine;

/// Compiles one operation on vectors. The fast levels optimize it alone, down to an instruction or
/// two, and inline that. Inlining `fearless_simd`'s layers first takes several times as long to build.
macro_rules! operation {
    ($simd:expr, $body:expr) => {
        $crate::simd::kernel::operate(
            $simd,
            #[inline(always)]
            || $body,
        )
    };
}
pub(super) use operation;

#[inline(always)]
pub(super) fn operate<S: Simd, R>(simd: S, body: impl FnOnce() -> R) -> R {
    if S::IS_FAST { simd.vectorize(body) } else { kernel!(simd, body()) }
}
