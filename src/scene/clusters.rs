//! Small groups of nearby primitives with their boxes, by which a frame culls, bins and orders.
//!
//! Most files list neighbours together, so a cluster is simply the next 64 primitives and the
//! whole preparation is one pass for the boxes. Only a scattered mesh is sorted first.

use std::ops::Range;

use glam::Vec3;

use super::geometry::Geometry;
use super::material_keys::MaterialKeys;
use super::morton::{self, Run};
use super::raster_state::RasterState;
use crate::parallel::{self, ITEMS_A_TASK};
use crate::simd::*;

/// Larger clusters straddle more tiles and are hidden less often. Smaller ones cost more to bin.
pub(crate) const CLUSTER_SIZE: usize = 64;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Cluster {
    /// Not finite if any vertex is not.
    pub min: Vec3,
    pub max: Vec3,
    /// A *slot* is a place in the drawing order.
    pub first_slot: u32,
    pub count: u8,
    pub state: RasterState,
}

impl Cluster {
    #[inline]
    pub fn slots(&self) -> Range<usize> {
        self.first_slot as usize..self.first_slot as usize + usize::from(self.count)
    }
}

#[derive(Debug, Default)]
pub(crate) struct Clusters {
    pub list: Vec<Cluster>,
    pub material_keys: MaterialKeys,
    /// The primitive in each slot, and the triangles in that order. Empty for the file's own order.
    sorted_ids: Vec<u32>,
    sorted_triangles: Vec<[u32; 3]>,
}

impl Clusters {
    pub fn build(mesh: &Geometry, isa: Isa) -> Self {
        let mut clusters = Self { material_keys: MaterialKeys::new(mesh), ..Self::default() };
        clusters.list = clusters.group(mesh, &runs_in_file(mesh), isa);
        if let Some((min, max)) = box_if_scattered(mesh, &clusters.list) {
            let (ids, runs) = morton::sort(mesh, min, max);
            clusters.sorted_triangles = vec![[0; 3]; mesh.triangles.len()];
            parallel::update(&mut clusters.sorted_triangles, |slot, triangle| {
                *triangle = mesh.triangles[ids[slot] as usize];
            });
            clusters.sorted_ids = ids;
            clusters.list = clusters.group(mesh, &runs, isa);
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
    pub fn triangles<'a>(&'a self, mesh: &'a Geometry) -> &'a [[u32; 3]] {
        if self.sorted_ids.is_empty() { &mesh.triangles } else { &self.sorted_triangles }
    }

    fn group(&self, mesh: &Geometry, runs: &[Run], isa: Isa) -> Vec<Cluster> {
        let mut list = Vec::with_capacity(mesh.primitive_count() / CLUSTER_SIZE + runs.len());
        for (state, slots) in runs {
            for first_slot in slots.clone().step_by(CLUSTER_SIZE) {
                let count = (slots.end - first_slot).min(CLUSTER_SIZE as u32) as u8;
                list.push(Cluster { min: Vec3::ZERO, max: Vec3::ZERO, first_slot, count, state: *state });
            }
        }
        parallel::for_each(list.chunks_mut(ITEMS_A_TASK / CLUSTER_SIZE), |clusters| {
            for cluster in clusters {
                (cluster.min, cluster.max) = self.enclose(mesh, cluster.slots(), isa);
            }
        });
        list
    }

    fn enclose(&self, mesh: &Geometry, slots: Range<usize>, isa: Isa) -> (Vec3, Vec3) {
        let Some(triangles) = self.triangles(mesh).get(slots.clone()) else {
            return enclose_vertices(mesh, slots.flat_map(|slot| mesh.corners(self.id(slot))));
        };
        match triangles.try_into() {
            Ok(whole) => dispatch!(isa, simd => enclose_triangles(simd, mesh, whole)),
            Err(_) => enclose_vertices(mesh, triangles.as_flattened().iter().copied()),
        }
    }
}

fn runs_in_file(mesh: &Geometry) -> Vec<Run> {
    let mut runs: Vec<Run> = Vec::new();
    for (part, ids) in mesh.part_ranges() {
        let state = RasterState::of(mesh, part);
        match runs.last_mut() {
            Some((last, run)) if *last == state => run.end = ids.end,
            _ => runs.push((state, ids)),
        }
    }
    runs
}

/// The box around everything, if clusters in the file's order are so loose or so empty that sorting pays.
fn box_if_scattered(mesh: &Geometry, clusters: &[Cluster]) -> Option<(Vec3, Vec3)> {
    // A square patch of 64 triangles is 6 triangles across, and a single row is 23 long.
    const MOST_TRIANGLES_ACROSS: f32 = 12.0;
    // Clusters under this share of the scene fall in a tile or two however loose they are.
    const HARMLESS_SHARE: f32 = 1.0 / 32.0;

    let finite = || clusters.iter().filter(|cluster| (cluster.max - cluster.min).is_finite());
    let min = finite().fold(Vec3::MAX, |min, cluster| min.min(cluster.min));
    let max = finite().fold(Vec3::MIN, |max, cluster| max.max(cluster.max));
    let harmless = (max - min).max_element() * HARMLESS_SHARE;
    let is_loose = |cluster: &&Cluster| {
        let extent = (cluster.max - cluster.min).max_element();
        extent > harmless && {
            let (low, high) = enclose_vertices(mesh, mesh.corners(cluster.first_slot).into_iter());
            extent > MOST_TRIANGLES_ACROSS * (high - low).max_element()
        }
    };
    let loose = finite().filter(is_loose).count();
    let is_fragmented = clusters.len() > 64 + mesh.primitive_count() / (CLUSTER_SIZE / 4);
    (is_fragmented || 4 * loose > clusters.len()).then_some((min, max))
}

/// [`enclose_vertices`] for a full cluster of triangles.
fn enclose_triangles<S: Simd>(
    simd: S,
    mesh: &Geometry,
    triangles: &[[u32; 3]; CLUSTER_SIZE],
) -> (Vec3, Vec3) {
    kernel!(simd, {
        let mut min = Vec3s::splat(simd, Vec3::MAX).0;
        let mut max = Vec3s::splat(simd, Vec3::MIN).0;
        let mut poison = Floats::splat(simd, 0.0);
        for sixteen in triangles.as_chunks().0 {
            let corners = gather_listed_corners(simd, mesh.position_arrays(), sixteen);
            each!(k < 3 => each!(axis < 3 => {
                let value = corners[k][axis];
                min[axis] = value.at_most(min[axis]);
                max[axis] = value.at_least(max[axis]);
                poison += value * 0.0;
            }));
        }
        let min = Vec3::from(each!(axis < 3 => min[axis].least()));
        let max = Vec3::from(each!(axis < 3 => max[axis].greatest()));
        (if poison.simd_eq(0.0).all() { min } else { Vec3::NAN }, max)
    })
}

/// The least and the greatest corner of their box, which is not finite if any of them is not.
fn enclose_vertices(mesh: &Geometry, indices: impl Iterator<Item = u32>) -> (Vec3, Vec3) {
    let mut min = [f32::MAX; 4];
    let mut max = [f32::MIN; 4];
    // Stays zero unless a coordinate is NaN or infinite, which the comparisons would miss.
    let mut poison = [0.0_f32; 4];
    for index in indices {
        let point = mesh.positions[index as usize].extend(0.0).to_array();
        for k in 0..4 {
            min[k] = if point[k] < min[k] { point[k] } else { min[k] };
            max[k] = if point[k] > max[k] { point[k] } else { max[k] };
            poison[k] += point[k] * 0.0;
        }
    }
    (Vec3::from_slice(&min) + Vec3::from_slice(&poison), Vec3::from_slice(&max))
}
