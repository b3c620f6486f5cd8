//! Loading sixteen bytes from each of many offsets.
//!
//! This takes `unsafe`, to check all the offsets with one comparison. A check for each takes four
//! times the instructions of the loads themselves.

use fearless_simd::prelude::*;
use fearless_simd::{f32x4, u32x8};

use super::floats::Floats;
use super::kernel::{Simd, operation};
use super::lanes::{LANES, each};
use super::native::join;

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
        let values_a_quad = 16_usize.div_ceil(size_of::<T>());
        let first_outside = (values.len() + 1).saturating_sub(values_a_quad).min(u32::MAX as usize);
        Self { simd, values, offsets, all_inside: all_below(simd, offsets, first_outside as u32) }
    }

    /// Quarter q of vector k is loaded from offset number `first + step × (4 q + k)`. Whatever lies
    /// past the end of `values` reads as zero.
    #[inline(always)]
    #[allow(unsafe_code)]
    pub fn load(&self, first: usize, step: usize) -> [Floats<S>; 4] {
        let Self { simd, values, .. } = *self;
        if !self.all_inside {
            let padded = load_checked(values, self.offsets, first, step);
            return each!(k < 4 => Floats::new(simd, padded[k]));
        }
        each!(k < 4 => {
            let offsets = each!(quarter < 4 => nth(&self.offsets, first + step * (4 * quarter + k)));
            // SAFETY: `all_inside` was computed from these offsets and values, which are borrowed
            // and so cannot have changed.
            unsafe { load_unchecked(simd, values, offsets) }
        })
    }
}

#[inline(always)]
fn nth<'a>(offsets: &[&'a Half; 6], number: usize) -> &'a u32 {
    &offsets[number / 8][number % 8]
}

#[inline(always)]
fn all_below<S: Simd>(simd: S, offsets: [&Half; 6], limit: u32) -> bool {
    operation!(simd, {
        let [a, b, c] = each!(k < 3 => {
            u32x8::load_array(simd, *offsets[2 * k]).max(u32x8::load_array(simd, *offsets[2 * k + 1]))
        });
        a.max(b).max(c).simd_lt(limit).all_true()
    })
}

/// # Safety
/// Sixteen bytes from each offset must lie within `values`.
#[inline(always)]
#[allow(unsafe_code)]
unsafe fn load_unchecked<S: Simd, T: bytemuck::Pod>(simd: S, values: &[T], offsets: [&u32; 4]) -> Floats<S> {
    operation!(simd, {
        Floats(join(each!(quarter < 4 => {
            // SAFETY: the offset is read through a reference; volatile only keeps that a load.
            // The caller vouches for the range, and any bytes are valid floats.
            let quad = unsafe {
                let offset = std::ptr::read_volatile(offsets[quarter]);
                values.as_ptr().add(offset as usize).cast::<[f32; 4]>().read_unaligned()
            };
            f32x4::load_array(simd, quad)
        })))
    })
}

#[cold]
#[inline(never)]
fn load_checked<T: bytemuck::Pod>(
    values: &[T],
    offsets: [&Half; 6],
    first: usize,
    step: usize,
) -> [[f32; LANES]; 4] {
    let mut quads = [[0_u8; 16]; LANES];
    for lane in 0..LANES {
        let offset = *nth(&offsets, first + step * lane) as usize;
        let rest: &[u8] = bytemuck::cast_slice(values.get(offset..).unwrap_or_default());
        let quad = &mut quads[lane % 4 * 4 + lane / 4];
        match rest.first_chunk() {
            Some(whole) => *quad = *whole,
            None => quad[..rest.len()].copy_from_slice(rest),
        }
    }
    bytemuck::cast(quads)
}
