//! The few moves that `fearless_simd` has no fast form of. They only move bits, so they cannot
//! make CPUs disagree.

use fearless_simd::prelude::*;
use fearless_simd::{f32x4, f32x8, f32x16, i32x16, mask32x16, u8x32};

use super::lanes::{LANES, TABLE, each};

/// Each has a portable form, which an instruction set replaces if it can do better.
pub(crate) trait Native: Simd {
    /// Within each quarter, interleaves the low pairs of two vectors, and their high pairs.
    #[inline(always)]
    fn zip_quads(self, a: f32x16<Self>, b: f32x16<Self>) -> [f32x16<Self>; 2] {
        let (a, b) = (quarters(a), quarters(b));
        [join(each!(k < 4 => a[k].zip_low(b[k]))), join(each!(k < 4 => a[k].zip_high(b[k])))]
    }

    /// Each lane's entry of a table, by its slot modulo [`TABLE`].
    #[inline(always)]
    fn pick(self, table: &[f32; TABLE], slots: i32x16<Self>) -> f32x16<Self> {
        let table = f32x8::load_array(self, *table);
        let (low, high) = ((slots & (TABLE as i32 - 1)) * 0x0404_0404 + 0x0302_0100).split();
        let low = table.swizzle_dyn(low.bitcast::<u8x32<Self>>());
        low.combine(table.swizzle_dyn(high.bitcast::<u8x32<Self>>()))
    }

    /// A bit for each lane.
    #[inline(always)]
    fn bits(self, mask: mask32x16<Self>) -> u32 {
        mask.to_bitmask() as u32
    }

    /// Writes the chosen lanes in their order. What follows them may be anything.
    #[inline(always)]
    fn write_chosen(self, values: i32x16<Self>, chosen: mask32x16<Self>, out: &mut [i32; LANES]) {
        *out = *values.compress(chosen);
    }

    /// Asks for a value to be brought into cache. The index may be anything.
    #[inline(always)]
    fn prefetch<T>(self, _values: &[T], _index: usize) {}
}

impl Native for fearless_simd::Fallback {
    #[inline(always)]
    fn pick(self, table: &[f32; TABLE], slots: i32x16<Self>) -> f32x16<Self> {
        let picked =
            each!(quarter < 4 => each!(lane < 4 => table[slots[4 * quarter + lane] as usize % TABLE]));
        f32x16::load_array(self, bytemuck::must_cast(picked))
    }
}

#[cfg(target_arch = "aarch64")]
impl Native for fearless_simd::Neon {}

#[inline(always)]
fn quarters<S: Simd>(vector: f32x16<S>) -> [f32x4<S>; 4] {
    let (low, high) = vector.split();
    [low.split().0, low.split().1, high.split().0, high.split().1]
}

#[inline(always)]
pub(super) fn join<S: Simd>([a, b, c, d]: [f32x4<S>; 4]) -> f32x16<S> {
    a.combine(b).combine(c.combine(d))
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use bytemuck::must_cast;
    use fearless_simd::prelude::*;
    use fearless_simd::{Avx2, Avx512, Sse4_2, f32x16, i32x16, mask32x16};

    use super::{LANES, Native, TABLE};

    impl Native for Sse4_2 {}

    impl Native for Avx2 {
        #[inline(always)]
        fn zip_quads(self, a: f32x16<Self>, b: f32x16<Self>) -> [f32x16<Self>; 2] {
            let [low, high] = zip_256(self, must_cast(*a), must_cast(*b));
            [f32x16::load_array(self, must_cast(low)), f32x16::load_array(self, must_cast(high))]
        }

        #[inline(always)]
        fn pick(self, table: &[f32; TABLE], slots: i32x16<Self>) -> f32x16<Self> {
            f32x16::load_array(self, must_cast(pick_256(self, must_cast(*table), must_cast(*slots))))
        }

        #[inline(always)]
        fn bits(self, mask: mask32x16<Self>) -> u32 {
            let (low, high) = self.split_mask32x16(mask);
            (low.to_bitmask() | high.to_bitmask() << 8) as u32
        }

        /// Two overlapping stores join the halves without a branch.
        #[inline(always)]
        fn write_chosen(self, values: i32x16<Self>, chosen: mask32x16<Self>, out: &mut [i32; LANES]) {
            let ((low, high), (low_chosen, high_chosen)) = (values.split(), self.split_mask32x16(chosen));
            let low_count = (low_chosen.to_bitmask() as u8).count_ones() as usize;
            out[..LANES / 2].copy_from_slice(&*low.compress(low_chosen));
            out[low_count..low_count + LANES / 2].copy_from_slice(&*high.compress(high_chosen));
        }

        #[inline(always)]
        fn prefetch<T>(self, values: &[T], index: usize) {
            prefetch_at(values, index);
        }
    }

    impl Native for Avx512 {
        #[inline(always)]
        fn zip_quads(self, a: f32x16<Self>, b: f32x16<Self>) -> [f32x16<Self>; 2] {
            let [low, high] = zip_512(self, must_cast(*a), must_cast(*b));
            [f32x16::load_array(self, must_cast(low)), f32x16::load_array(self, must_cast(high))]
        }

        #[inline(always)]
        fn pick(self, table: &[f32; TABLE], slots: i32x16<Self>) -> f32x16<Self> {
            f32x16::load_array(self, must_cast(pick_512(self, must_cast(*table), must_cast(*slots))))
        }

        #[inline(always)]
        fn prefetch<T>(self, values: &[T], index: usize) {
            prefetch_at(values, index);
        }
    }

    fearless_simd::kernel!(
        #[inline(always)]
        fn zip_256(token: Avx2, a: [__m256; 2], b: [__m256; 2]) -> [[__m256; 2]; 2] {
            let low = [_mm256_unpacklo_ps(a[0], b[0]), _mm256_unpacklo_ps(a[1], b[1])];
            let high = [_mm256_unpackhi_ps(a[0], b[0]), _mm256_unpackhi_ps(a[1], b[1])];
            [low, high]
        }
    );
    fearless_simd::kernel!(
        #[inline(always)]
        fn zip_512(token: Avx512, a: __m512, b: __m512) -> [__m512; 2] {
            [_mm512_unpacklo_ps(a, b), _mm512_unpackhi_ps(a, b)]
        }
    );
    fearless_simd::kernel!(
        #[inline(always)]
        fn pick_256(token: Avx2, table: __m256, slots: [__m256i; 2]) -> [__m256; 2] {
            [_mm256_permutevar8x32_ps(table, slots[0]), _mm256_permutevar8x32_ps(table, slots[1])]
        }
    );
    fearless_simd::kernel!(
        #[inline(always)]
        fn pick_512(token: Avx512, table: __m256, slots: __m512i) -> __m512 {
            _mm512_permutexvar_ps(slots, _mm512_broadcast_f32x8(table))
        }
    );

    #[inline(always)]
    #[allow(unsafe_code)]
    fn prefetch_at<T>(values: &[T], index: usize) {
        // SAFETY: every x86-64 CPU has the instruction, and it faults on no address.
        unsafe { _mm_prefetch::<_MM_HINT_T1>(values.as_ptr().wrapping_add(index).cast()) }
    }
}
