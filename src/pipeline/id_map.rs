//! From the id in a sample to its draw, its primitive and its material.

use std::ops::Range;

use crate::scene::{MaterialKey, MaterialKeys, Stage};
use crate::simd::*;

/// What the fragments of a batch share. It leaves out the draw, so that many copies of a mesh fill one queue.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct BatchKey {
    /// An index into the stage's shapes.
    pub shape: u32,
    pub material: MaterialKey,
}

impl BatchKey {
    /// Its low bits differ between neighbouring materials and shapes.
    #[inline]
    pub fn hash(self) -> usize {
        self.material.hash() + 5 * self.shape as usize
    }
}

/// Ids that all belong to one draw.
#[derive(Clone, Copy)]
struct Page<'a> {
    draw: u32,
    shape: u32,
    /// The id of that draw's primitive 0.
    first_id: i32,
    keys: &'a MaterialKeys,
}

#[derive(Default)]
pub(crate) struct IdMap<'a> {
    first_id: i32,
    /// A page holds 2 to the power of this many ids.
    page_bits: u32,
    pages: Vec<Page<'a>>,
    /// The key of all the primitives, if they have just one.
    only_key: Option<BatchKey>,
}

impl<'a> IdMap<'a> {
    /// Where there are several rounds, each numbers from here. Lower ids are for what
    /// [`retire`](Self::retire) keeps of earlier rounds, which so win the ties.
    pub(super) const FIRST_OF_A_ROUND: i32 = 1 << 30;

    /// Gives ids to consecutive draws of these shapes, and tells `assign` each one's place and first id.
    pub(super) fn new(
        stage: &'a Stage,
        shapes: &[u32],
        first_draw: u32,
        first_id: i32,
        mut assign: impl FnMut(usize, i32),
    ) -> Self {
        // Pages of about the mean size waste at most half the ids, and there are at most three a draw.
        let count_of = |shape: u32| stage.shapes[shape as usize].geometry.primitive_count();
        let total: usize = shapes.iter().map(|&shape| count_of(shape)).sum();
        let page_bits = (total / shapes.len().max(1)).max(1).ilog2();

        let mut pages = Vec::with_capacity(2 * shapes.len());
        for (place, &shape) in shapes.iter().enumerate() {
            let keys = &stage.shapes[shape as usize].clusters().material_keys;
            let first_id = first_id + (pages.len() << page_bits) as i32;
            let page = Page { draw: first_draw + place as u32, shape, first_id, keys };
            pages.resize(pages.len() + count_of(shape).div_ceil(1 << page_bits), page);
            assign(place, first_id);
        }

        let first = pages.first().filter(|first| shapes.iter().all(|&shape| shape == first.shape));
        let only_key =
            first.and_then(|page| Some(BatchKey { shape: page.shape, material: page.keys.only()? }));
        Self { first_id, page_bits, pages, only_key }
    }

    #[inline(always)]
    fn page(&self, id: i32) -> &Page<'a> {
        &self.pages[((id - self.first_id) >> self.page_bits) as usize]
    }

    /// The draw, and the primitive's number in its mesh.
    #[inline(always)]
    pub fn locate(&self, id: i32) -> (u32, u32) {
        let page = self.page(id);
        (page.draw, (id - page.first_id) as u32)
    }

    /// The key of a primitive, and a run of ids around it that share it.
    #[inline(always)]
    fn run(&self, id: i32) -> (Range<i32>, BatchKey) {
        let page = self.page(id);
        let (run, material) = page.keys.run(id - page.first_id);
        let ids =
            if self.page_bits == 0 { id..id + 1 } else { page.first_id + run.start..page.first_id + run.end };
        (ids, BatchKey { shape: page.shape, material: *material })
    }

    #[inline(always)]
    pub fn key(&self, id: i32) -> BatchKey {
        match self.only_key {
            Some(only) => only,
            None => self.run(id).1,
        }
    }

    /// The key of the first of these lanes, and all of them that share it.
    #[inline(always)]
    pub fn alike<S: Simd>(&self, simd: S, ids: &Lanes<i32>, lanes: LaneSet) -> (BatchKey, LaneSet) {
        if let Some(only) = self.only_key {
            return (only, lanes);
        }
        let (run, key) = self.run(ids[lanes.first()]);
        let in_run = (ids.load(simd).simd_ge(run.start) & ids.load(simd).simd_lt(run.end)).lanes();
        let elsewhere = lanes.without(in_run);
        if elsewhere.is_empty() {
            return (key, lanes);
        }
        (key, lanes.without(self.unlike(key, ids, elsewhere)))
    }

    /// Those of these lanes that have another key.
    fn unlike(&self, key: BatchKey, ids: &Lanes<i32>, lanes: LaneSet) -> LaneSet {
        LaneSet(lanes.map(|lane| u32::from(self.run(ids[lane]).1 != key) << lane).sum())
    }

    /// Replaces a round's ids with new ones of this map, in the same order, so that the next round can
    /// use them again. This map starts empty, and is one tile's.
    pub fn retire(&mut self, round: &Self, ids: &mut dyn Iterator<Item = &mut i32>) {
        let mut ids: Vec<&mut i32> = ids.filter(|id| **id >= round.first_id).collect();
        ids.sort_unstable_by_key(|id| **id);
        for same in ids.chunk_by_mut(|a, b| a == b) {
            let (old, new) = (*same[0], self.pages.len() as i32);
            let page = round.page(old);
            self.pages.push(Page { first_id: new - (old - page.first_id), ..*page });
            same.iter_mut().for_each(|id| **id = new);
        }
    }
}
