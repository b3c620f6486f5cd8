//! The few moves that `fearless_simd` has no fast form of. They only move bits, so they cannot
//! make CPUs disagree.
//!
//! This is the crate's only `unsafe` code: [`Quads`] checks sixteen offsets with one comparison.
//! A check for each takes four times the instructions of the loads themselves.

#[cfg(target_arch = "x86_64")]
use fearless_simd::Level;
use fearless_simd::{f32x4, f32x8, u8x32, u32x8};

use super::*;

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    fearless_simd::kernel!(
        #[inline(always)]
        pub fn prefetch(token: Avx2, address: *const i8) {
            _mm_prefetch::<_MM_HINT_T1>(address);
        }
    );
    fearless_simd::kernel!(
        #[inline(always)]
        pub fn zip_512(token: Avx512, a: __m512, b: __m512) -> [__m512; 2] {
            [_mm512_unpacklo_ps(a, b), _mm512_unpackhi_ps(a, b)]
        }
    );
    fearless_simd::kernel!(
        #[inline(always)]
        pub fn zip_256(token: Avx2, a: __m256, b: __m256) -> [__m256; 2] {
            [_mm256_unpacklo_ps(a, b), _mm256_unpackhi_ps(a, b)]
        }
    );
    fearless_simd::kernel!(
        #[inline(always)]
        pub fn pick_512(token: Avx512, table: __m256, slots: __m512i) -> __m512 {
            _mm512_permutexvar_ps(slots, _mm512_zextps256_ps512(table))
        }
    );
    fearless_simd::kernel!(
        #[inline(always)]
        pub fn pick_256(token: Avx2, table: __m256, slots: __m256i) -> __m256 {
            _mm256_permutevar8x32_ps(table, slots)
        }
    );
}

/// Within each quarter, interleaves the low pairs of two vectors, and their high pairs.
#[inline(always)]
pub(super) fn zip_quads<S: Simd>(a: F<S>, b: F<S>) -> [F<S>; 2] {
    let simd = a.simd;
    match simd.level() {
        #[cfg(target_arch = "x86_64")]
        Level::Avx512(token) => {
            let zipped = x86::zip_512(token, bytemuck::cast(*a), bytemuck::cast(*b));
            each!(k < 2 => floats(simd, bytemuck::cast(zipped[k])))
        }
        #[cfg(target_arch = "x86_64")]
        Level::Avx2(token) => {
            let [a, b] = each!(k < 2 => <[f32x8<S>; 2]>::from([a, b][k].split()));
            let zipped =
                each!(half < 2 => x86::zip_256(token, bytemuck::cast(*a[half]), bytemuck::cast(*b[half])));
            each!(k < 2 => halves(simd, each!(half < 2 => bytemuck::cast(zipped[half][k]))))
        }
        _ => {
            let (a, b) = (quarters(a), quarters(b));
            [join(each!(k < 4 => a[k].zip_low(b[k]))), join(each!(k < 4 => a[k].zip_high(b[k])))]
        }
    }
}

/// Asks for a value to be brought into cache. The index may be anything.
#[inline(always)]
#[allow(unused_variables, reason = "only x86 has the hint in stable Rust")]
pub(crate) fn prefetch<S: Simd, T>(simd: S, values: &[T], index: usize) {
    #[cfg(target_arch = "x86_64")]
    if let Some(token) = simd.level().as_avx2() {
        x86::prefetch(token, values.as_ptr().wrapping_add(index).cast());
    }
}

/// How many entries [`pick`] chooses among: what one AVX2 instruction can.
pub(crate) const TABLE: usize = 8;

/// Each lane's entry of a table. The slots are below [`TABLE`].
#[inline(always)]
pub(crate) fn pick<S: Simd>(table: &[f32; TABLE], slots: I<S>) -> F<S> {
    let simd = slots.simd;
    let (low, high) = slots.split();
    match simd.level() {
        #[cfg(target_arch = "x86_64")]
        Level::Avx512(token) => {
            floats(simd, bytemuck::cast(x86::pick_512(token, bytemuck::cast(*table), bytemuck::cast(*slots))))
        }
        #[cfg(target_arch = "x86_64")]
        Level::Avx2(token) => halves(
            simd,
            each!(k < 2 => {
                bytemuck::cast(x86::pick_256(token, bytemuck::cast(*table), bytemuck::cast(*[low, high][k])))
            }),
        ),
        _ => {
            let bytes = each!(k < 2 => ([low, high][k] * 0x0404_0404 + 0x0302_0100).bitcast::<u8x32<S>>());
            let table = f32x8::load_array(simd, *table);
            table.swizzle_dyn(bytes[0]).combine(table.swizzle_dyn(bytes[1]))
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn halves<S: Simd>(simd: S, [low, high]: [[f32; 8]; 2]) -> F<S> {
    f32x8::load_array(simd, low).combine(f32x8::load_array(simd, high))
}

#[inline(always)]
fn quarters<S: Simd>(vector: F<S>) -> [f32x4<S>; 4] {
    let (low, high) = vector.split();
    [low.split().0, low.split().1, high.split().0, high.split().1]
}

#[inline(always)]
fn join<S: Simd>([a, b, c, d]: [f32x4<S>; 4]) -> F<S> {
    a.combine(b).combine(c.combine(d))
}

/// Eight offsets.
type Half = [u32; LANES / 2];

/// Offsets into `values`, counted in `T`s, at each of which sixteen bytes are to be loaded.
pub(crate) struct Quads<'a, S: Simd, T> {
    simd: S,
    values: &'a [T],
    /// They stay in memory: taking them from a register one by one is much slower.
    offsets: [&'a Half; 6],
    /// Whether sixteen bytes from every offset lie within `values`.
    all_inside: bool,
}

impl<'a, S: Simd, T: bytemuck::Pod> Quads<'a, S, T> {
    /// To give fewer than 48 offsets, repeat some.
    #[inline(always)]
    pub fn new(simd: S, values: &'a [T], offsets: [&'a Half; 6]) -> Self {
        let first_outside =
            (values.len() + 1).saturating_sub(16_usize.div_ceil(size_of::<T>())).min(u32::MAX as usize);
        let [a, b, c] = each!(k < 3 => {
            u32x8::load_array(simd, *offsets[2 * k]).max(u32x8::load_array(simd, *offsets[2 * k + 1]))
        });
        Self { simd, values, offsets, all_inside: a.max(b).max(c).simd_lt(first_outside as u32).all_true() }
    }

    /// Quarter q of vector k is loaded from offset number `first + step × (4 q + k)`. Whatever lies
    /// past the end of `values` reads as zero.
    #[inline(always)]
    #[allow(unsafe_code)]
    pub fn load(&self, first: usize, step: usize) -> [F<S>; 4] {
        let offsets = each!(lane < 16 => &self.offsets[(first + step * lane) / 8][(first + step * lane) % 8]);
        if !self.all_inside {
            let padded = load_checked(self.values, offsets);
            return each!(k < 4 => floats(self.simd, padded[k]));
        }
        each!(k < 4 => join(each!(quarter < 4 => {
            // SAFETY: the offset is read through a reference; volatile only keeps that a load.
            // `all_inside` was computed from these offsets and values, which are borrowed and so
            // cannot have changed. Any bytes are valid floats.
            let quad = unsafe {
                let offset = std::ptr::read_volatile(offsets[4 * quarter + k]);
                self.values.as_ptr().add(offset as usize).cast::<[f32; 4]>().read_unaligned()
            };
            f32x4::load_array(self.simd, quad)
        })))
    }
}

#[cold]
#[inline(never)]
fn load_checked<T: bytemuck::Pod>(values: &[T], offsets: [&u32; LANES]) -> [[f32; LANES]; 4] {
    let mut quads = [[0_u8; 16]; LANES];
    for (lane, &offset) in offsets.into_iter().enumerate() {
        let rest: &[u8] = bytemuck::cast_slice(values.get(offset as usize..).unwrap_or_default());
        let quad = &mut quads[lane % 4 * 4 + lane / 4];
        match rest.first_chunk() {
            Some(whole) => *quad = *whole,
            None => quad[..rest.len()].copy_from_slice(rest),
        }
    }
    bytemuck::cast(quads)
}
