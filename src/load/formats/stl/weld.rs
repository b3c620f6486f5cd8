//! Joining equal vertices: first within each block, in cache, and then across blocks. Both run in
//! parallel. Corners are the bits of their coordinates, so NaN equals itself.

use crate::error::Result;
use crate::memory;
use crate::parallel;

/// Slots are looked at this many at a time, so that their cache misses overlap.
const LOOK_AHEAD: usize = 48;

/// Across blocks, vertices are split by their hash among this many tables, on any number of threads.
const SHARDS: usize = 4;

pub(super) trait Bits: bytemuck::Pod + Eq + Into<u64> + Send + Sync {}
impl Bits for u32 {}
impl Bits for u64 {}

#[inline]
fn hash<T: Bits>(corner: &[T; 3]) -> u64 {
    let [x, y, z]: [u64; 3] = [corner[0].into(), corner[1].into(), corner[2].into()];
    let mixed =
        u128::from(x ^ y.rotate_left(32) ^ 0x2545_f491_4f6c_dd1d) * u128::from(z ^ 0x9e37_79b9_7f4a_7c15);
    (mixed as u64 ^ (mixed >> 64) as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

pub(super) struct Table<T> {
    /// Open addressing. A slot holds an index plus one, and above that some more bits of the hash.
    slots: Vec<u32>,
    /// In the order of their first use.
    distinct: Vec<[T; 3]>,
}

impl<T: Bits> Table<T> {
    /// It takes at most `count` corners.
    pub fn new(count: usize) -> Result<Self> {
        let distinct = memory::with_capacity(count)?;
        let slot_count = (count + count / 4 + 2).next_power_of_two();
        Ok(Self { slots: memory::written_zeros(slot_count)?, distinct })
    }

    /// Sets each corner's index among the distinct ones.
    pub fn add(&mut self, corners: &[[T; 3]], indices: &mut [u32]) {
        let slots = &mut self.slots[..];
        let distinct = &mut self.distinct;
        let mask = slots.len() as u32 - 1;
        for (corners, indices) in corners.chunks(LOOK_AHEAD).zip(indices.chunks_mut(LOOK_AHEAD)) {
            let mut hashes = [0; LOOK_AHEAD];
            let mut seen = 0;
            for (corner, short) in corners.iter().zip(&mut hashes) {
                *short = (hash(corner) >> 30) as u32;
                seen |= slots[(*short & mask) as usize];
            }
            std::hint::black_box(seen);
            for ((corner, index), hash) in corners.iter().zip(indices).zip(hashes) {
                let mut place = hash & mask;
                let tag = hash & !mask;
                *index = loop {
                    match slots[place as usize] {
                        0 => {
                            distinct.push(*corner);
                            slots[place as usize] = tag | distinct.len() as u32;
                            break distinct.len() as u32 - 1;
                        }
                        slot if slot & !mask == tag && distinct[(slot & mask) as usize - 1] == *corner => {
                            break (slot & mask) - 1;
                        }
                        _ => place = (place + 1) & mask,
                    }
                };
            }
        }
    }

    /// `indices` are all those that it set.
    pub fn into_block(self, indices: &mut [u32]) -> Result<Block<'_, T>> {
        let shard_of = |corner: &[T; 3]| (hash(corner) >> (64 - SHARDS.ilog2())) as u8;
        let shards = memory::collect(self.distinct.iter().map(shard_of))?;
        let mut lists: [Vec<[T; 3]>; SHARDS] = Default::default();
        for list in &mut lists {
            memory::reserve(list, shards.len() / (SHARDS - 1))?;
        }
        self.distinct
            .iter()
            .zip(&shards)
            .for_each(|(&corner, &shard)| lists[usize::from(shard)].push(corner));
        Ok(Block { lists, shards, indices })
    }
}

pub(super) struct Block<'a, T> {
    /// Its distinct corners by shard, and the shard of each in their own order.
    lists: [Vec<[T; 3]>; SHARDS],
    shards: Vec<u8>,
    indices: &'a mut [u32],
}

/// Returns the distinct corners of all the blocks, and renumbers the blocks' indices to match.
pub(super) fn join<T: Bits>(blocks: Vec<Block<T>>) -> Result<Vec<[T; 3]>> {
    let weld_shard = |shard: usize| {
        let lists = || blocks.iter().map(|block| &block.lists[shard]);
        let mut table = Table::new(lists().map(Vec::len).sum())?;
        let numbers = lists().map(|list| {
            let mut numbers = memory::zeros(list.len())?;
            table.add(list, &mut numbers);
            Ok(numbers)
        });
        Ok((numbers.collect::<Result<Vec<Vec<u32>>>>()?, table.distinct))
    };
    let welded: Vec<Result<_>> = parallel::map(0..SHARDS, weld_shard);
    let (numbers, distinct): (Vec<_>, Vec<_>) = welded.into_iter().collect::<Result<_>>()?;
    let starts: Vec<u32> =
        distinct.iter().scan(0, |end, list| Some(std::mem::replace(end, *end + list.len() as u32))).collect();
    parallel::for_each(blocks.into_iter().enumerate(), |(number, block)| {
        let mut taken = [0; SHARDS];
        let renumber = |&shard: &u8| {
            let shard = usize::from(shard);
            taken[shard] += 1;
            starts[shard] + numbers[shard][number][taken[shard] - 1]
        };
        let renumbered: Vec<u32> = block.shards.iter().map(renumber).collect();
        block.indices.iter_mut().for_each(|index| *index = renumbered[*index as usize]);
    });
    memory::concatenate(distinct)
}
