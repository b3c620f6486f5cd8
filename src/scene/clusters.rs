//! Small groups of nearby primitives with their boxes, by which a frame culls, bins and orders.
//!
//! Most files list neighbours together, so a cluster is simply the next 64 primitives and the
//! whole preparation is one pass for the boxes. Only a scattered mesh is sorted first.

use std::ops::Range;
use std::sync::Arc;

use glam::Vec3;

use super::geometry::Geometry;
use super::material_keys::MaterialKeys;
use super::morton::{self, Run};
use super::padded::Padded;
use super::raster_state::RasterState;
use crate::parallel::{self, ITEMS_A_TASK};
use crate::simd::*;

/// Larger clusters straddle more tiles and are hidden less often. Smaller ones cost more to bin.
pub(crate) const CLUSTER_SIZE: usize = 64;

/// In clusters.
const BUNDLE_SIZE: usize = 64;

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

/// Consecutive clusters of one state. A crowded frame bins these, and each tile opens them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bundle {
    /// Not finite if any cluster's box is not.
    pub min: Vec3,
    pub max: Vec3,
    pub first_cluster: u32,
    pub count: u8,
    pub state: RasterState,
}

impl Bundle {
    #[inline]
    pub fn clusters(&self) -> Range<usize> {
        self.first_cluster as usize..self.first_cluster as usize + usize::from(self.count)
    }
}

/// A drawing order other than the file's.
#[derive(Clone, Debug)]
pub(super) struct Order {
    /// The primitive in each slot.
    ids: Arc<[u32]>,
    runs: Vec<Run>,
    /// The [`looseness`] of its clusters when it was made.
    looseness: f32,
}

#[derive(Debug)]
pub(crate) struct Clusters {
    pub list: Vec<Cluster>,
    pub bundles: Vec<Bundle>,
    pub material_keys: MaterialKeys,
    pub(super) order: Option<Order>,
    /// The triangles in that order.
    sorted_triangles: Option<Padded<[u32; 3]>>,
}

impl Clusters {
    /// An earlier order of the same primitives is kept while it still holds neighbours together.
    pub(super) fn build(mesh: &Geometry, earlier: Option<&Order>, isa: Isa) -> Self {
        const MOST_LOOSENING: f32 = 1.5;
        let material_keys = MaterialKeys::new(mesh);
        let mut clusters = Self {
            list: Vec::new(),
            bundles: Vec::new(),
            material_keys,
            order: None,
            sorted_triangles: None,
        };
        let needs_sorting = match earlier {
            Some(order) => {
                clusters.follow(mesh, order.clone(), isa);
                looseness(&clusters.list) > MOST_LOOSENING * order.looseness
            }
            None => {
                clusters.list = clusters.group(mesh, &runs_in_file(mesh), isa);
                is_scattered(mesh, &clusters.list)
            }
        };
        if needs_sorting {
            let (min, max) = box_around(&clusters.list);
            let (ids, runs) = morton::sort(mesh, min, max);
            clusters.follow(mesh, Order { ids, runs, looseness: 0.0 }, isa);
            clusters.order.iter_mut().for_each(|order| order.looseness = looseness(&clusters.list));
        }
        clusters.bundles = bundle(&clusters.list);
        clusters
    }

    fn follow(&mut self, mesh: &Geometry, order: Order, isa: Isa) {
        let mut triangles = Padded::of_defaults(mesh.triangles.len());
        parallel::update(&mut triangles, |slot, triangle| {
            *triangle = mesh.triangles[order.ids[slot] as usize]
        });
        let runs = order.runs.clone();
        self.sorted_triangles = Some(triangles);
        self.order = Some(order);
        self.list = self.group(mesh, &runs, isa);
    }

    #[inline(always)]
    pub fn id(&self, slot: usize) -> u32 {
        self.sorted_ids().get(slot).copied().unwrap_or(slot as u32)
    }

    /// The primitive in each slot. Empty if that is the slot itself.
    #[inline(always)]
    pub fn sorted_ids(&self) -> &[u32] {
        self.order.as_ref().map_or(&[], |order| &order.ids)
    }

    /// The mesh's triangles, by slot.
    #[inline(always)]
    pub fn triangles<'a>(&'a self, mesh: &'a Geometry) -> &'a Padded<[u32; 3]> {
        self.sorted_triangles.as_ref().unwrap_or(&mesh.triangles)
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

fn bundle(clusters: &[Cluster]) -> Vec<Bundle> {
    let mut first_cluster = 0;
    let runs = clusters.chunk_by(|a, b| a.state == b.state);
    let around = |clusters: &[Cluster]| {
        let (min, max) = box_around(clusters);
        let min = if finite(clusters).count() == clusters.len() { min } else { Vec3::NAN };
        let bundle =
            Bundle { min, max, first_cluster, count: clusters.len() as u8, state: clusters[0].state };
        first_cluster += clusters.len() as u32;
        bundle
    };
    runs.flat_map(|run| run.chunks(BUNDLE_SIZE)).map(around).collect()
}

fn finite(clusters: &[Cluster]) -> impl Iterator<Item = &Cluster> {
    clusters.iter().filter(|cluster| (cluster.max - cluster.min).is_finite())
}

fn box_around(clusters: &[Cluster]) -> (Vec3, Vec3) {
    finite(clusters)
        .fold((Vec3::MAX, Vec3::MIN), |(min, max), cluster| (min.min(cluster.min), max.max(cluster.max)))
}

/// The sum of the clusters' sizes, in sizes of the whole.
fn looseness(clusters: &[Cluster]) -> f32 {
    let (min, max) = box_around(clusters);
    finite(clusters)
        .map(|cluster| (cluster.max - cluster.min).max_element() / (max - min).max_element())
        .sum()
}

/// Whether clusters in the file's order are so loose or so empty that sorting pays.
fn is_scattered(mesh: &Geometry, clusters: &[Cluster]) -> bool {
    // A square patch of 64 triangles is 6 triangles across, and a single row is 23 long.
    const MOST_TRIANGLES_ACROSS: f32 = 12.0;
    // Clusters under this share of the scene fall in a tile or two however loose they are.
    const HARMLESS_SHARE: f32 = 1.0 / 32.0;

    let (min, max) = box_around(clusters);
    let harmless = (max - min).max_element() * HARMLESS_SHARE;
    let is_loose = |cluster: &&Cluster| {
        let extent = (cluster.max - cluster.min).max_element();
        extent > harmless && {
            let (low, high) = enclose_vertices(mesh, mesh.corners(cluster.first_slot).into_iter());
            extent > MOST_TRIANGLES_ACROSS * (high - low).max_element()
        }
    };
    let loose = finite(clusters).filter(is_loose).count();
    let is_fragmented = clusters.len() > 64 + mesh.primitive_count() / (CLUSTER_SIZE / 4);
    is_fragmented || 4 * loose > clusters.len()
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
