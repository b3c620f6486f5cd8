//! Choosing an instruction set at run time.

use fearless_simd::{Fallback, Level};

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

/// An instruction set as a type. Its level is a constant, so that the compiler never sees the code
/// that is meant for the others.
pub(crate) trait Simd: fearless_simd::Simd {
    const LEVEL: SimdLevel;

    /// Whether it has a fused multiply-add. Those that lack one are slow whatever is done, so their
    /// kernels are built to be small instead.
    const IS_FAST: bool = !matches!(Self::LEVEL, SimdLevel::Scalar | SimdLevel::Sse4);

    /// A developer can set `FRUSTA_ONLY_LEVEL` while building, to compile the kernels once.
    const IS_BUILT: bool = match option_env!("FRUSTA_ONLY_LEVEL") {
        Some(only) => only.as_bytes().eq_ignore_ascii_case(Self::LEVEL.name().as_bytes()),
        None => true,
    };
}

impl Simd for Fallback {
    const LEVEL: SimdLevel = SimdLevel::Scalar;
}

#[cfg(target_arch = "x86_64")]
impl Simd for fearless_simd::Sse4_2 {
    const LEVEL: SimdLevel = SimdLevel::Sse4;
}

#[cfg(target_arch = "x86_64")]
impl Simd for fearless_simd::Avx2 {
    const LEVEL: SimdLevel = SimdLevel::Avx2;
}

#[cfg(target_arch = "x86_64")]
impl Simd for fearless_simd::Avx512 {
    const LEVEL: SimdLevel = SimdLevel::Avx512;
}

#[cfg(target_arch = "aarch64")]
impl Simd for fearless_simd::Neon {
    const LEVEL: SimdLevel = SimdLevel::Neon;
}

/// Runs a kernel on exactly the given instruction set. `fearless_simd::dispatch!` would raise a
/// forced level to whatever the build's target features allow.
macro_rules! dispatch {
    ($isa:expr, $simd:ident => $body:expr) => {
        match $isa {
            $crate::simd::Isa::Scalar($simd) => $crate::simd::dispatch!(@ Fallback, $simd, $body),
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Isa::Sse4($simd) => $crate::simd::dispatch!(@ Sse4_2, $simd, $body),
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Isa::Avx2($simd) => $crate::simd::dispatch!(@ Avx2, $simd, $body),
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Isa::Avx512($simd) => $crate::simd::dispatch!(@ Avx512, $simd, $body),
            #[cfg(target_arch = "aarch64")]
            $crate::simd::Isa::Neon($simd) => $crate::simd::dispatch!(@ Neon, $simd, $body),
        }
    };
    (@ $token:ident, $simd:ident, $body:expr) => {
        if <fearless_simd::$token as $crate::simd::Simd>::IS_BUILT {
            $crate::simd::kernel!($simd, $body)
        } else {
            unreachable!("this level was left out of the build")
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
            SimdLevel::Scalar => Some(Self::Scalar(Fallback::new())),
            #[cfg(target_arch = "x86_64")]
            SimdLevel::Sse4 => Level::new().as_sse4_2().map(Self::Sse4),
            #[cfg(target_arch = "x86_64")]
            SimdLevel::Avx2 => Level::new().as_avx2().map(Self::Avx2),
            #[cfg(target_arch = "x86_64")]
            SimdLevel::Avx512 => Level::new().as_avx512().map(Self::Avx512),
            #[cfg(target_arch = "aarch64")]
            SimdLevel::Neon => Level::new().as_neon().map(Self::Neon),
            _ => None,
        }
    }

    /// Asks from inside a dispatched kernel, so that the answer is what really runs.
    pub fn level(self) -> SimdLevel {
        match dispatch!(self, simd => fearless_simd::Simd::level(simd)) {
            #[cfg(target_arch = "x86_64")]
            Level::Sse4_2(_) => SimdLevel::Sse4,
            #[cfg(target_arch = "x86_64")]
            Level::Avx2(_) => SimdLevel::Avx2,
            #[cfg(target_arch = "x86_64")]
            Level::Avx512(_) => SimdLevel::Avx512,
            #[cfg(target_arch = "aarch64")]
            Level::Neon(_) => SimdLevel::Neon,
            _ => SimdLevel::Scalar,
        }
    }
}
