//! Small groups of nearby primitives with their boxes, by which a frame culls, bins and orders.
//!
//! Most files list neighbours together, so a cluster is simply the next 64 primitives and the
//! whole preparation is one pass for the boxes. Only a scattered mesh is sorted first.

use std::ops::Range;

use glam::Vec3;
use rayon::prelude::*;

use super::{Alpha, Mesh, Part, VertexColors};
use crate::simd::*;

/// Larger clusters straddle more tiles and are hidden less often. Smaller ones cost more to bin.
pub(crate) const CLUSTER_SIZE: usize = 64;

/// What the rasterizer has to know about a primitive's material.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Class {
    pub coverage: Coverage,
    pub single_sided: bool,
    /// Lines and points.
    pub strokes: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Coverage {
    Solid,
    Cutout,
    Blended,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Cluster {
    /// Not finite if any vertex is not.
    pub min: Vec3,
    pub max: Vec3,
    first_slot: u32,
    count: u8,
    pub class: Class,
}

impl Cluster {
    /// Its places in the drawing order.
    pub fn slots(&self) -> Range<usize> {
        self.first_slot as usize..self.first_slot as usize + usize::from(self.count)
    }
}

/// A material with its use of vertex colours: all that differs between two parts when shading.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Look(pub i32);

impl Look {
    fn of(part: &Part, strokes: bool) -> Self {
        Self((part.material as i32) << 3 | i32::from(strokes) << 2 | part.colors as i32)
    }

    pub fn material(self) -> usize {
        (self.0 >> 3) as usize
    }

    pub fn strokes(self) -> bool {
        self.0 & 4 != 0
    }

    pub fn colors(self) -> VertexColors {
        [VertexColors::Unused, VertexColors::Replace, VertexColors::Multiply][self.0 as usize & 3]
    }
}

#[derive(Debug, Default)]
pub(crate) struct Clusters {
    pub list: Vec<Cluster>,
    /// The primitive in each slot, and the triangles in that order. Empty for the file's own order.
    sorted_ids: Vec<u32>,
    sorted_triangles: Vec<[u32; 3]>,
    /// Runs of primitives that share a look, and for each primitive its run. The latter is empty
    /// if there is only one.
    runs: Vec<(Range<i32>, Look)>,
    run_of: Vec<u32>,
}

impl Clusters {
    pub fn build(mesh: &Mesh, isa: Isa) -> Self {
        let mut runs: Vec<(Class, Range<u32>)> = Vec::new();
        for (part, ids) in mesh.part_ranges() {
            match runs.last_mut() {
                Some((class, run)) if *class == class_of(mesh, part) => run.end = ids.end,
                _ => runs.push((class_of(mesh, part), ids)),
            }
        }
        let mut clusters = Self::default();
        clusters.find_looks(mesh);
        clusters.group(mesh, &runs, isa);
        if let Some((min, max)) = clusters.box_if_scattered(mesh) {
            let runs = clusters.sort(mesh, min, max);
            clusters.group(mesh, &runs, isa);
        }
        clusters
    }

    #[inline(always)]
    pub fn id(&self, slot: usize) -> u32 {
        self.sorted_ids.get(slot).copied().unwrap_or(slot as u32)
    }

    /// The primitive in each slot. Empty if that is the slot itself.
    #[inline(always)]
    pub fn sorted_ids(&self) -> &[u32] {
        &self.sorted_ids
    }

    /// The mesh's triangles, by slot.
    #[inline(always)]
    pub fn triangles<'a>(&'a self, mesh: &'a Mesh) -> &'a [[u32; 3]] {
        if self.sorted_ids.is_empty() { &mesh.triangles } else { &self.sorted_triangles }
    }

    #[inline(always)]
    fn run(&self, id: i32) -> &(Range<i32>, Look) {
        &self.runs[self.run_of.get(id as usize).map_or(0, |&run| run as usize)]
    }

    #[inline(always)]
    pub fn look(&self, id: i32) -> Look {
        self.run(id).1
    }

    /// The look of the first of these lanes, and all of them that share it.
    #[inline(always)]
    pub fn alike<S: Simd>(&self, ids: I<S>, lanes: Mask<S>) -> (Look, Mask<S>) {
        if let [(_, only)] = self.runs[..] {
            return (only, lanes);
        }
        let (run, look) = self.run(ids.compress(lanes)[0]);
        if (!lanes | (ids.simd_ge(run.start) & ids.simd_lt(run.end))).all_true() {
            return (*look, lanes);
        }
        (*look, lanes & ints(ids.simd, each!(lane < 16 => self.look(ids[lane]).0)).simd_eq(look.0))
    }

    fn find_looks(&mut self, mesh: &Mesh) {
        for (part, ids) in mesh.part_ranges() {
            match (self.runs.last_mut(), Look::of(part, class_of(mesh, part).strokes)) {
                (Some((run, last)), look) if *last == look => run.end = ids.end as i32,
                (_, look) => self.runs.push((ids.start as i32..ids.end as i32, look)),
            }
        }
        for (number, (run, _)) in (0..).zip(&self.runs).filter(|_| self.runs.len() > 1) {
            self.run_of.resize(run.end as usize, number);
        }
    }

    fn group(&mut self, mesh: &Mesh, runs: &[(Class, Range<u32>)], isa: Isa) {
        let mut list = Vec::with_capacity(mesh.primitive_count() / CLUSTER_SIZE + runs.len());
        for (class, slots) in runs {
            list.par_extend(slots.clone().into_par_iter().step_by(CLUSTER_SIZE).with_min_len(256).map(
                |first_slot| {
                    let count = (slots.end - first_slot).min(CLUSTER_SIZE as u32) as u8;
                    let mut cluster =
                        Cluster { min: Vec3::ZERO, max: Vec3::ZERO, first_slot, count, class: *class };
                    (cluster.min, cluster.max) = match self.triangles(mesh).get(cluster.slots()) {
                        Some(triangles) => match triangles.try_into() {
                            Ok(whole) => dispatch!(isa, simd => enclose_whole(simd, mesh, whole)),
                            Err(_) => enclose(mesh, triangles.as_flattened().iter().copied()),
                        },
                        None => enclose(mesh, cluster.slots().flat_map(|slot| mesh.corners(self.id(slot)))),
                    };
                    cluster
                },
            ));
        }
        self.list = list;
    }

    /// The box around everything, if the clusters are so loose or so empty that sorting pays.
    fn box_if_scattered(&self, mesh: &Mesh) -> Option<(Vec3, Vec3)> {
        // A square patch of 64 triangles is 6 triangles across, and a single row is 23 long.
        const MOST_TRIANGLES_ACROSS: f32 = 12.0;
        // Clusters under this share of the scene fall in a tile or two however loose they are.
        const HARMLESS_SHARE: f32 = 1.0 / 32.0;
        let finite = || self.list.iter().filter(|cluster| (cluster.max - cluster.min).is_finite());
        let (min, max) = finite()
            .fold((Vec3::MAX, Vec3::MIN), |(min, max), cluster| (min.min(cluster.min), max.max(cluster.max)));
        let harmless = (max - min).max_element() * HARMLESS_SHARE;
        let is_loose = |cluster: &&Cluster| {
            let extent = (cluster.max - cluster.min).max_element();
            extent > harmless && {
                let (low, high) = enclose(mesh, mesh.corners(cluster.first_slot).into_iter());
                extent > MOST_TRIANGLES_ACROSS * (high - low).max_element()
            }
        };
        let loose = finite().filter(is_loose).count();
        let fragmented = self.list.len() > 64 + mesh.primitive_count() / (CLUSTER_SIZE / 4);
        (fragmented || 4 * loose > self.list.len()).then_some((min, max))
    }

    /// Orders the primitives by class and then along a Morton curve, and returns each class's slots.
    fn sort(&mut self, mesh: &Mesh, min: Vec3, max: Vec3) -> Vec<(Class, Range<u32>)> {
        const ID_BITS: u32 = 32;
        const CLASS_SHIFT: u32 = ID_BITS + 3 * MORTON_BITS;
        let cells_a_unit = (1 << MORTON_BITS) as f32 / (max - min).max_element();
        let mut keys: Vec<u64> = Vec::with_capacity(mesh.primitive_count());
        for (part, ids) in mesh.part_ranges() {
            let class = class_of(mesh, part);
            let rank =
                u64::from(class.strokes) << 3 | (class.coverage as u64) << 1 | u64::from(class.single_sided);
            keys.par_extend(ids.into_par_iter().with_min_len(4096).map(|id| {
                let [a, b, c] = mesh.corners(id).map(|index| mesh.positions[index as usize]);
                let cell = ((a + b + c) / 3.0 - min) * cells_a_unit;
                rank << CLASS_SHIFT | morton(cell) << ID_BITS | u64::from(id)
            }));
        }
        keys.par_sort_unstable();
        self.sorted_ids = keys.par_iter().map(|&key| key as u32).collect();
        let triangle_ids = &self.sorted_ids[..mesh.triangles.len()];
        self.sorted_triangles = triangle_ids.par_iter().map(|&id| mesh.triangles[id as usize]).collect();

        let (mut runs, mut start) = (Vec::new(), 0);
        while let Some(&key) = keys.get(start) {
            let end = keys.partition_point(|other| other >> CLASS_SHIFT <= key >> CLASS_SHIFT);
            runs.push((class_of(mesh, &mesh.parts[mesh.part_index(key as u32)]), start as u32..end as u32));
            start = end;
        }
        runs
    }
}

fn class_of(mesh: &Mesh, part: &Part) -> Class {
    let material = &mesh.materials[part.material as usize];
    let coverage = match material.alpha {
        Alpha::Opaque => Coverage::Solid,
        Alpha::Cutout(_) => Coverage::Cutout,
        Alpha::Blend => Coverage::Blended,
    };
    Class {
        coverage,
        single_sided: material.single_sided,
        strokes: part.first as usize >= mesh.triangles.len(),
    }
}

/// [`enclose`] for a full cluster of triangles.
#[inline(always)]
fn enclose_whole<S: Simd>(simd: S, mesh: &Mesh, triangles: &[[u32; 3]; CLUSTER_SIZE]) -> (Vec3, Vec3) {
    let (mut min, mut max, mut poison) =
        (V3::splat(simd, Vec3::MAX).0, V3::splat(simd, Vec3::MIN).0, splat(simd, 0.0));
    for sixteen in triangles.as_chunks().0 {
        let corners = gather_listed_corners(simd, mesh.position_arrays(), sixteen);
        each!(k < 3 => each!(axis < 3 => {
            let value = corners[k][axis];
            (min[axis], max[axis], poison) = (value.at_most(min[axis]), value.at_least(max[axis]), poison + value * 0.0);
        }));
    }
    (
        Vec3::from(each!(axis < 3 => min[axis].reduce_min())) + poison.reduce_sum(),
        Vec3::from(each!(axis < 3 => max[axis].reduce_max())),
    )
}

fn enclose(mesh: &Mesh, indices: impl Iterator<Item = u32>) -> (Vec3, Vec3) {
    let (mut min, mut max, mut poison) = ([f32::MAX; 4], [f32::MIN; 4], [0.0_f32; 4]);
    for index in indices {
        let point = mesh.positions[index as usize].extend(0.0).to_array();
        for k in 0..4 {
            min[k] = if point[k] < min[k] { point[k] } else { min[k] };
            max[k] = if point[k] > max[k] { point[k] } else { max[k] };
            // Stays zero unless a coordinate is NaN or infinite, which the comparisons would miss.
            poison[k] += point[k] * 0.0;
        }
    }
    (Vec3::from_slice(&min) + Vec3::from_slice(&poison), Vec3::from_slice(&max))
}

/// A key holds a class, three of these and an id in 64 bits.
const MORTON_BITS: u32 = 9;

fn morton(cell: Vec3) -> u64 {
    let spread = |coordinate: f32| {
        let mut bits = (coordinate as u64).min((1 << MORTON_BITS) - 1);
        for (shift, mask) in [(16, 0x0300_00ff), (8, 0x0300_f00f), (4, 0x030c_30c3), (2, 0x0924_9249)] {
            bits = (bits | bits << shift) & mask;
        }
        bits
    };
    spread(cell.x) | spread(cell.y) << 1 | spread(cell.z) << 2
}
