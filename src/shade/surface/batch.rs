//! Up to 512 fragments of one mesh and material, and the primitives that they lie in.

use arrayvec::ArrayVec;

use crate::pipeline::{BatchKey, IdMap, Pass};
use crate::scene::{Geometry, Material, MaterialKey};
use crate::simd::*;

/// Packets of sixteen fragments in a batch.
pub(crate) const PACKETS: usize = 32;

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

/// The draws that sixteen primitives belong to.
#[derive(Clone, Copy)]
pub(crate) struct Placing {
    pub draws: [i32; LANES],
    /// -1 where a pose mirrors, and else 1.
    pub handedness: [f32; LANES],
}

#[derive(Clone, Copy)]
pub(crate) struct Batch<'a, S: Simd> {
    pub simd: S,
    pub pass: &'a Pass<'a>,
    pub mesh: &'a Geometry,
    pub key: MaterialKey,
    pub sharing: Sharing,
    pub packets: &'a [Fragments<S>],
    /// Numbers in the mesh, in whole vectors of which every lane is a real primitive.
    pub ids: &'a [[i32; LANES]],
    /// For each of those vectors, unless the scene is one mesh that stays where it is.
    pub placings: &'a [Placing],
    /// How many probes a texture may take along a slant.
    pub most_probes: u32,
}

/// Compiles a loop over a batch's packets once for each kind of sharing, so that it holds no branch
/// and its values stay in registers. The slow levels have one copy.
macro_rules! by_sharing {
    ($batch:ident, $body:expr) => {
        match $batch.sharing {
            _ if !S::IS_FAST => $body,
            $crate::shade::surface::Sharing::One => $crate::shade::surface::batch::by_sharing!(@ One, $batch, $body),
            $crate::shade::surface::Sharing::Few => $crate::shade::surface::batch::by_sharing!(@ Few, $batch, $body),
            $crate::shade::surface::Sharing::None => $crate::shade::surface::batch::by_sharing!(@ None, $batch, $body),
        }
    };
    (@ $sharing:ident, $batch:ident, $body:expr) => {{
        let $batch = &$crate::shade::surface::Batch { sharing: $crate::shade::surface::Sharing::$sharing, ..*$batch };
        $body
    }};
}
pub(super) use by_sharing;

/// The primitives of a batch, by the ids that their samples held.
pub(crate) struct Primitives<'a> {
    pub map: &'a IdMap<'a>,
    pub key: BatchKey,
    pub ids: &'a mut [[i32; LANES]],
}

impl<'a, S: Simd> Batch<'a, S> {
    /// The ids are changed in place. `room` is for the placings.
    #[inline(always)]
    pub fn new(
        simd: S,
        pass: &'a Pass<'a>,
        Primitives { map, key, ids }: Primitives<'a>,
        sharing: Sharing,
        packets: &'a [Fragments<S>],
        room: &'a mut PerPacket<Placing>,
    ) -> Self {
        if !pass.draws.poses.is_empty() {
            split_ids(pass, map, ids, room);
        }
        let mesh = &pass.draws.stage.shapes[key.shape as usize].geometry;
        Self { simd, pass, mesh, key: key.material, sharing, packets, ids, placings: room, most_probes: 1 }
    }

    #[inline(always)]
    pub fn material(&self) -> &'a Material {
        &self.mesh.materials[self.key.material()]
    }

    /// Where the primitive of each fragment in a packet is among the batch's.
    fn places_of(&self, packet: usize) -> [usize; LANES] {
        let fragments = &self.packets[packet];
        let slots = fragments.slots.to_array();
        std::array::from_fn(|lane| match self.sharing {
            Sharing::One => fragments.first,
            Sharing::Few => fragments.first + slots[lane] as usize,
            Sharing::None => fragments.first + lane,
        })
    }

    /// The primitive of each fragment in a packet.
    pub fn ids_of(&self, packet: usize) -> [u32; LANES] {
        self.places_of(packet).map(|place| self.ids.as_flattened()[place] as u32)
    }

    pub fn draws_of(&self, packet: usize) -> [u32; LANES] {
        let draw = |place: usize| self.placings.get(place / LANES).map_or(0, |own| own.draws[place % LANES]);
        self.places_of(packet).map(|place| draw(place) as u32)
    }
}

/// Splits each id into a draw and a number in its mesh.
fn split_ids(pass: &Pass, map: &IdMap, ids: &mut [[i32; LANES]], placings: &mut PerPacket<Placing>) {
    for ids in ids {
        let mut placing = Placing { draws: [0; LANES], handedness: [1.0; LANES] };
        for (lane, id) in ids.iter_mut().enumerate() {
            let (draw, number) = map.locate(*id);
            *id = number as i32;
            placing.draws[lane] = draw as i32;
            placing.handedness[lane] = pass.draws.poses[draw as usize][3][3];
        }
        placings.push(placing);
    }
}
