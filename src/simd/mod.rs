//! Sixteen lanes that give the same bits on every instruction set.
//!
//! Kernels are written once, generic over [`Simd`]. The vector types offer only operations that
//! IEEE 754 fixes exactly: [`madd`] is fused everywhere, there is no approximate reciprocal, and
//! `at_least` and `at_most` stand in for `max` and `min`, whose treatment of NaN differs between CPUs.
//!
//! A function that touches vectors is either `#[inline(always)]` or one [`kernel!`]. A closure must
//! be marked so too, or it is compiled without the instruction set. A loop over an array of vectors
//! may not be unrolled, and then keeps them in memory. [`each!`] avoids both.

mod floats;
mod gather;
mod ints;
mod kernel;
mod lanes;
mod level;
mod mask;
mod math;
mod native;
mod quads;
mod vector;

pub(crate) use floats::{Floats, add_quad, madd};
pub(crate) use gather::{gather_corners, gather_listed_corners, gather_triangles, gather_values, transpose};
pub(crate) use ints::{Ints, Pair, Unit};
#[cfg(target_arch = "x86_64")]
pub(crate) use kernel::align_stack;
pub(crate) use kernel::{Simd, kernel, routine};
pub(crate) use lanes::{LANES, LaneSet, Lanes, TABLE, each, padded, sixteen};
pub(crate) use level::{Isa, dispatch};
pub(crate) use mask::Mask;
pub(crate) use math::{angle, coarse_log2, decode_srgb, power, reciprocal_root, srgb_byte};
pub(crate) use quads::Quads;
pub(crate) use vector::Vec3s;
