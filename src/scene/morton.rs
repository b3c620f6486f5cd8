//! Sorting a scattered mesh's primitives along a Morton curve, so that neighbours lie together.

use std::ops::Range;
use std::sync::Arc;

use glam::Vec3;

use super::geometry::Geometry;
use super::raster_state::RasterState;
use crate::memory;
use crate::parallel;

/// A key holds a state's rank, three cells of this many bits and an id.
const CELL_BITS: u32 = 9;
const ID_BITS: u32 = 32;
const RANK_SHIFT: u32 = ID_BITS + 3 * CELL_BITS;

/// Consecutive places in a drawing order that share a state.
pub(super) type Run = (RasterState, Range<u32>);

/// The ids, ordered by state and then along the curve through this box, and each state's run.
pub(super) fn sort(mesh: &Geometry, min: Vec3, max: Vec3) -> (Arc<[u32]>, Vec<Run>) {
    let cells_a_unit = (1 << CELL_BITS) as f32 / (max - min).max_element();
    let mut keys: Vec<u64> = Vec::with_capacity(mesh.primitive_count());
    memory::ask_for_huge_pages(keys.spare_capacity_mut());
    for (part, ids) in mesh.part_ranges() {
        keys.resize(ids.end as usize, RasterState::of(mesh, part).rank() << RANK_SHIFT);
    }
    parallel::update(&mut keys, |id, key| {
        let [a, b, c] = mesh.corners(id as u32).map(|index| mesh.positions[index as usize]);
        let cell = ((a + b + c) / 3.0 - min) * cells_a_unit;
        *key |= morton_code(cell) << ID_BITS | id as u64;
    });
    parallel::sort(&mut keys);

    let mut runs = Vec::new();
    let mut start = 0;
    while let Some(&key) = keys.get(start) {
        let end = keys.partition_point(|other| other >> RANK_SHIFT <= key >> RANK_SHIFT);
        let part = &mesh.parts[mesh.part_index(key as u32)];
        runs.push((RasterState::of(mesh, part), start as u32..end as u32));
        start = end;
    }
    (keys.iter().map(|&key| key as u32).collect(), runs)
}

fn morton_code(cell: Vec3) -> u64 {
    let spread = |coordinate: f32| {
        let mut bits = (coordinate as u64).min((1 << CELL_BITS) - 1);
        for (shift, mask) in [(16, 0x0300_00ff), (8, 0x0300_f00f), (4, 0x030c_30c3), (2, 0x0924_9249)] {
            bits = (bits | bits << shift) & mask;
        }
        bits
    };
    spread(cell.x) | spread(cell.y) << 1 | spread(cell.z) << 2
}
