//! Up to 256 fragments of one material, and the primitives that they lie in.

use arrayvec::ArrayVec;

use crate::scene::MaterialKey;
use crate::simd::*;

/// Packets of sixteen fragments in a batch.
pub(crate) const PACKETS: usize = 16;

/// What a stage finds for each packet of a batch.
pub(crate) type PerPacket<T> = ArrayVec<T, PACKETS>;

/// How the fragments of each packet share primitives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sharing {
    /// All lie in one.
    One,
    /// They lie in up to [`TABLE`], among which their `slots` choose.
    Few,
    /// Each lane has its own.
    None,
}

/// One packet.
#[derive(Clone, Copy)]
pub(crate) struct Fragments<S: Simd> {
    /// In pixels from the picture's top-left corner.
    pub x: Floats<S>,
    pub y: Floats<S>,
    /// Where its primitives begin among the batch's ids.
    pub first: usize,
    /// Under [`Sharing::Few`], which of those each lane is in.
    pub slots: Ints<S>,
}

pub(crate) struct Batch<'a, S: Simd> {
    pub simd: S,
    pub key: MaterialKey,
    pub sharing: Sharing,
    pub packets: &'a [Fragments<S>],
    /// In whole vectors, of which every lane is a real primitive.
    pub ids: &'a [[i32; LANES]],
}

impl<S: Simd> Batch<'_, S> {
    /// The primitive of each fragment in a packet.
    pub fn ids_of(&self, packet: usize) -> [u32; LANES] {
        let fragments = &self.packets[packet];
        let ids = &self.ids.as_flattened()[fragments.first..];
        let slots = fragments.slots.to_array();
        std::array::from_fn(|lane| match self.sharing {
            Sharing::One => ids[0] as u32,
            Sharing::Few => ids[slots[lane] as usize] as u32,
            Sharing::None => ids[lane] as u32,
        })
    }
}
