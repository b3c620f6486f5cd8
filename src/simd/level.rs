//! Choosing an instruction set at run time.

use fearless_simd::{Fallback, Level};

use super::kernel::Simd;
use crate::error::{Error, ErrorKind, Result};
use crate::settings::SimdLevel;

/// An instruction set, with the proof that this CPU has it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Isa {
    Scalar(Fallback),
    #[cfg(target_arch = "x86_64")]
    Sse4(fearless_simd::Sse4_2),
    #[cfg(target_arch = "x86_64")]
    Avx2(fearless_simd::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(fearless_simd::Avx512),
    #[cfg(target_arch = "aarch64")]
    Neon(fearless_simd::Neon),
}

/// Calls a generic function with exactly the given instruction set. `fearless_simd::dispatch!`
/// would raise a forced level to whatever the build's target features allow.
macro_rules! dispatch {
    ($isa:expr, $simd:ident => $call:expr) => {
        match $isa {
            $crate::simd::Isa::Scalar($simd) => $crate::simd::dispatch!(@ Fallback, $call),
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Isa::Sse4($simd) => $crate::simd::dispatch!(@ Sse4_2, $call),
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Isa::Avx2($simd) => $crate::simd::dispatch!(@ Avx2, $call),
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Isa::Avx512($simd) => $crate::simd::dispatch!(@ Avx512, $call),
            #[cfg(target_arch = "aarch64")]
            $crate::simd::Isa::Neon($simd) => $crate::simd::dispatch!(@ Neon, $call),
        }
    };
    (@ $token:ident, $call:expr) => {
        if <fearless_simd::$token as $crate::simd::Simd>::IS_BUILT {
            $call
        } else {
            unreachable!("FRUSTA_ONLY_LEVEL left this level out of the build")
        }
    };
}
pub(crate) use dispatch;

impl Default for Isa {
    fn default() -> Self {
        Self::best()
    }
}

impl Isa {
    pub fn best() -> Self {
        let fastest_first = [SimdLevel::Avx512, SimdLevel::Avx2, SimdLevel::Sse4, SimdLevel::Neon];
        fastest_first.into_iter().find_map(Self::detect).unwrap_or(Self::Scalar(Fallback::new()))
    }

    pub fn new(level: SimdLevel) -> Result<Self> {
        Self::detect(level).ok_or_else(|| {
            let cause = format!("this CPU lacks {level}; the best that it has is {}", Self::best().level());
            Error::new(ErrorKind::Unsupported, cause)
        })
    }

    fn detect(level: SimdLevel) -> Option<Self> {
        match level {
            SimdLevel::Auto => Some(Self::best()),
            SimdLevel::Scalar => if_built(Some(Fallback::new())).map(Self::Scalar),
            #[cfg(target_arch = "x86_64")]
            SimdLevel::Sse4 => if_built(Level::new().as_sse4_2()).map(Self::Sse4),
            #[cfg(target_arch = "x86_64")]
            SimdLevel::Avx2 => if_built(Level::new().as_avx2()).map(Self::Avx2),
            #[cfg(target_arch = "x86_64")]
            SimdLevel::Avx512 => if_built(Level::new().as_avx512()).map(Self::Avx512),
            #[cfg(target_arch = "aarch64")]
            SimdLevel::Neon => if_built(Level::new().as_neon()).map(Self::Neon),
            _ => None,
        }
    }

    /// Asks the type that the kernels are called with, so that the answer is what really runs.
    pub fn level(self) -> SimdLevel {
        fn level_of<S: Simd>(_: S) -> SimdLevel {
            S::LEVEL
        }
        dispatch!(self, simd => level_of(simd))
    }
}

fn if_built<S: Simd>(token: Option<S>) -> Option<S> {
    token.filter(|_| S::IS_BUILT)
}
