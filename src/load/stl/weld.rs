//! Joining equal vertices: first within each block, in cache and in parallel, and then across blocks.

use rayon::prelude::*;

pub(super) struct Welded<T> {
    /// In the order of their first use.
    pub positions: Vec<[T; 3]>,
    /// For each corner.
    pub indices: Vec<u32>,
}

impl<T: Copy + PartialEq + Into<f64> + Send + Sync> Welded<T> {
    /// `count` is the number of corners.
    pub fn new(corners: impl Iterator<Item = [T; 3]>, count: usize) -> Self {
        // Open addressing, at most two thirds full. A slot holds an index plus one.
        let mut slots = vec![0_u32; (count + count / 2 + 1).next_power_of_two()];
        let (mut positions, mut indices) = (Vec::<[T; 3]>::new(), Vec::with_capacity(count));
        for corner in corners {
            let mut slot = hash(corner);
            indices.push(loop {
                slot &= slots.len() - 1;
                match slots[slot].checked_sub(1) {
                    // By bits, so that NaN equals itself and a file full of them stays quick.
                    Some(index) if positions[index as usize].map(bits) == corner.map(bits) => break index,
                    Some(_) => slot += 1,
                    None => {
                        positions.push(corner);
                        slots[slot] = positions.len() as u32;
                        break slots[slot] - 1;
                    }
                }
            });
        }
        Self { positions, indices }
    }

    pub fn join(blocks: Vec<Self>) -> Self {
        let count = blocks.iter().map(|block| block.positions.len()).sum();
        let across = Self::new(blocks.iter().flat_map(|block| block.positions.iter().copied()), count);
        let mut indices = vec![0; blocks.iter().map(|block| block.indices.len()).sum()];
        let (mut numbers, mut rest) = (&across.indices[..], &mut indices[..]);
        let tasks = blocks.into_iter().map(|block| {
            (
                numbers.split_off(..block.positions.len()),
                rest.split_off_mut(..block.indices.len()),
                block.indices,
            )
        });
        tasks.collect::<Vec<_>>().into_par_iter().for_each(|(numbers, joined, own)| {
            for (joined, own) in joined.unwrap_or_default().iter_mut().zip(own) {
                *joined = numbers.unwrap_or_default()[own as usize];
            }
        });
        Self { positions: across.positions, indices }
    }
}

#[inline]
fn bits(coordinate: impl Into<f64>) -> u64 {
    // Adding zero turns -0 into 0.
    (coordinate.into() + 0.0).to_bits()
}

#[inline]
fn hash<T: Into<f64>>(position: [T; 3]) -> usize {
    super::super::normals::position_key(position.map(Into::into).into()) as usize
}
