//! What a queue needs to shade its fragments and put their colours away.

use super::color_buffer::ColorBuffer;
use super::map_buffer::MapBuffer;
use crate::pipeline::{IdMap, Rect};
use crate::shade::shader::Shader;
use crate::shade::surface::{PACKETS, Scratch};
use crate::simd::*;

/// Fragments in a batch.
pub(super) const BATCH: usize = PACKETS * LANES;

/// A value for each fragment of a batch, with room to write a whole vector at its end.
pub(super) type List<T> = [T; BATCH + LANES];

pub(super) struct Target<'a, S: Simd> {
    pub simd: S,
    pub shader: &'a Shader<'a>,
    pub ids: &'a IdMap<'a>,
    pub tile: Rect,
    pub scratch: &'a mut Scratch,
    pub colors: &'a mut ColorBuffer,
    /// If it is given, fragments are measured for the maps instead of being shaded.
    pub maps: Option<&'a mut MapBuffer>,
}

/// The first `count` values as whole vectors. The last is filled up with the first value, so that
/// its spare lanes read nothing out of range.
pub(super) fn whole_vectors<T: Copy>(list: &mut List<T>, count: usize) -> &mut [[T; LANES]] {
    if count < BATCH {
        let first = list[0];
        list[count..count + LANES].fill(first);
    }
    &mut list.as_chunks_mut().0[..count.div_ceil(LANES)]
}
