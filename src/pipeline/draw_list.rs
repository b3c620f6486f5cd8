//! What one tile has to draw, nearest first.

use super::bin::{Bins, Chunk, Entry};
use super::rect::Rect;
use super::tile::TILE;
use crate::scene::Coverage;

/// The allocations behind a [`DrawList`], which a task keeps from tile to tile.
#[derive(Default)]
pub(crate) struct DrawListMemory {
    /// Each with the number of its chunk.
    entries: Vec<(Entry, u32)>,
    /// Indices into `entries` in the low halves, under keys that put the nearest first.
    order: Vec<u64>,
}

#[derive(Clone, Copy)]
pub(crate) struct DrawList<'a> {
    pub tile: Rect,
    bins: &'a Bins,
    memory: &'a DrawListMemory,
}

impl<'a> DrawList<'a> {
    pub fn new(bins: &'a Bins, tile: Rect, memory: &'a mut DrawListMemory) -> Self {
        let DrawListMemory { entries, order } = memory;
        let touches_tile = |left: u16, right: u16| (left <= tile.right) & (right >= tile.left);
        entries.clear();
        for (number, chunk) in (0..).zip(&bins.chunks) {
            let row = &chunk.rows[usize::from(tile.top) / TILE];
            if !touches_tile(row.left, row.right) {
                continue;
            }
            for entry in &row.entries {
                if touches_tile(entry.footprint.rect.left, entry.footprint.rect.right) {
                    entries.push((*entry, number));
                }
            }
        }

        let keys = entries.iter().map(|(entry, _)| u64::from(!entry.footprint.nearest.0 as u32) << 32);
        order.clear();
        order.extend(keys.zip(0..).map(|(key, index)| key | index));
        order.sort_unstable();
        Self { tile, bins, memory }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.memory.order.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn has(&self, coverage: Coverage) -> bool {
        self.memory.entries.iter().any(|(entry, _)| entry.state.coverage == coverage)
    }

    /// The entry at a place in the order, and the chunk that it refers to.
    #[inline(always)]
    pub(super) fn get(&self, place: usize) -> Option<(&'a Entry, &'a Chunk)> {
        let index = *self.memory.order.get(place)? as u32;
        let (entry, chunk) = &self.memory.entries[index as usize];
        Some((entry, &self.bins.chunks[*chunk as usize]))
    }
}
