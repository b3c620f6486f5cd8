//! Sorting a tile's fragments into queues of one mesh and material, which are shaded as they fill.

use std::ops::Range;

use super::block_queue::{BlockFragments, BlockQueue};
use super::scatter_queue::{ScatterQueue, ScatteredFragments};
use super::target::Target;
use crate::pipeline::BatchKey;
use crate::shade::surface::Sharing;
use crate::simd::*;

/// Materials that share queues only flush each other, so few are needed.
const MATERIALS: usize = LANES;

/// The queues of one material.
struct MaterialQueues {
    key: BatchKey,
    one: BlockQueue,
    few: BlockQueue,
    many: BlockQueue,
    scattered: ScatterQueue,
}

pub(super) struct Queues {
    materials: Vec<MaterialQueues>,
    /// Those that may hold something.
    used: LaneSet,
}

impl Default for Queues {
    fn default() -> Self {
        let empty = || MaterialQueues {
            key: BatchKey::default(),
            one: BlockQueue::new(Sharing::One),
            few: BlockQueue::new(Sharing::Few),
            many: BlockQueue::new(Sharing::None),
            scattered: ScatterQueue::default(),
        };
        Self { materials: std::iter::repeat_with(empty).take(MATERIALS).collect(), used: LaneSet::NONE }
    }
}

impl Queues {
    #[inline(always)]
    fn open<S: Simd>(&mut self, target: &mut Target<S>, key: BatchKey) -> &mut MaterialQueues {
        let number = key.hash() % MATERIALS;
        let queues = &mut self.materials[number];
        if queues.key != key {
            queues.flush(target);
            queues.key = key;
        }
        self.used.insert(number);
        queues
    }

    /// Queues a block's fragments, if it has any.
    #[inline(always)]
    pub fn push<S: Simd>(&mut self, target: &mut Target<S>, ids: &Lanes<i32>, fragments: BlockFragments<S>) {
        if fragments.lanes.is_empty() {
            return;
        }
        let id = ids[fragments.lanes.first()];
        if fragments.lanes.without(ids.load(target.simd).simd_eq(id).lanes()).is_empty() {
            self.push_one(target, id, fragments);
        } else {
            self.push_block(target, ids, fragments);
        }
    }

    /// Queues blocks that one primitive fills.
    #[inline(always)]
    pub fn push_run<S: Simd>(&mut self, target: &mut Target<S>, id: i32, mut blocks: Range<usize>) {
        let key = target.ids.key(id);
        let queue = &mut self.open(target, key).one;
        while !blocks.is_empty() {
            queue.push_run(id, &mut blocks);
            if queue.is_full() {
                queue.flush(target, key);
            }
        }
    }

    /// Queues fragments that all lie in one primitive.
    #[inline(always)]
    pub fn push_one<S: Simd>(&mut self, target: &mut Target<S>, id: i32, fragments: BlockFragments<S>) {
        let key = target.ids.key(id);
        let queue = &mut self.open(target, key).one;
        queue.push_one(id, fragments);
        if queue.is_full() {
            queue.flush(target, key);
        }
    }

    /// Queues fragments of any primitives.
    #[inline(always)]
    fn push_block<S: Simd>(
        &mut self,
        target: &mut Target<S>,
        ids: &Lanes<i32>,
        fragments: BlockFragments<S>,
    ) {
        let simd = target.simd;
        let mut waiting = fragments.lanes;
        while !waiting.is_empty() {
            let (key, lanes) = target.ids.alike(simd, ids, waiting);
            waiting = waiting.without(lanes);

            let fragments = BlockFragments { lanes, ..fragments };
            let MaterialQueues { few, many, .. } = self.open(target, key);
            let queue = if few.push_few(simd, ids, fragments) {
                few
            } else {
                many.push_many(simd, ids, fragments);
                many
            };
            if queue.is_full() {
                queue.flush(target, key);
            }
        }
    }

    #[inline(always)]
    pub fn push_scattered<S: Simd>(
        &mut self,
        target: &mut Target<S>,
        fragments: &ScatteredFragments<S>,
        mut waiting: LaneSet,
    ) {
        let ids = &fragments.ids.store();
        while !waiting.is_empty() {
            let (key, lanes) = target.ids.alike(target.simd, ids, waiting);
            waiting = waiting.without(lanes);

            let queue = &mut self.open(target, key).scattered;
            queue.push(fragments, lanes);
            if queue.is_full() {
                queue.flush(target, key);
            }
        }
    }

    pub fn flush<S: Simd>(&mut self, target: &mut Target<S>) {
        for number in std::mem::take(&mut self.used) {
            self.materials[number].flush(target);
        }
    }
}

impl MaterialQueues {
    #[inline(never)]
    fn flush<S: Simd>(&mut self, target: &mut Target<S>) {
        self.one.flush(target, self.key);
        self.few.flush(target, self.key);
        self.many.flush(target, self.key);
        self.scattered.flush(target, self.key);
    }
}
