//! The vertex that lies farthest in a direction, which is all that framing asks of a scene.

use glam::{DVec3, Vec3};

use super::clusters::Cluster;
use super::contents::Scene;
use crate::parallel;

const CLUSTERS_A_TASK: usize = 2048;

/// This many clusters are enough for a first bound.
const SAMPLED_CLUSTERS: usize = 1024;

#[derive(Clone, Copy)]
struct Extreme {
    /// How far along the direction it lies.
    reach: f64,
    vertex: DVec3,
}

impl Extreme {
    const NONE: Self = Self { reach: f64::NEG_INFINITY, vertex: DVec3::ZERO };

    fn farther(self, other: Self) -> Self {
        if other.reach > self.reach { other } else { self }
    }
}

impl Scene {
    /// Of the drawn vertices but the strays, in the mesh's coordinates. Only clusters whose boxes reach past the
    /// best of a sample are opened.
    pub(crate) fn extreme_along(&self, direction: DVec3) -> DVec3 {
        let clusters = self.clusters();
        let kept = match self.bulk {
            Some(bulk) => [bulk.min, bulk.max].map(|corner| (corner - self.mesh.origin).as_vec3()),
            None => [Vec3::MIN, Vec3::MAX],
        };
        let in_slot = |slot: usize| self.extreme_of(clusters.id(slot), direction, kept);

        let sample = clusters.list.iter().step_by(clusters.list.len() / SAMPLED_CLUSTERS + 1);
        let bound =
            sample.map(|cluster| in_slot(cluster.slots().start)).fold(Extreme::NONE, Extreme::farther);
        let is_high = direction.cmpgt(DVec3::ZERO);
        let may_beat = |cluster: &&Cluster| {
            let corner = Vec3::select(is_high, cluster.max, cluster.min);
            !(cluster.max - cluster.min).is_finite() || corner.as_dvec3().dot(direction) >= bound.reach
        };

        let pieces = parallel::map(clusters.list.chunks(CLUSTERS_A_TASK), |clusters| {
            let slots = clusters.iter().filter(may_beat).flat_map(Cluster::slots);
            slots.map(in_slot).fold(Extreme::NONE, Extreme::farther)
        });
        pieces.into_iter().fold(Extreme::NONE, Extreme::farther).vertex
    }

    /// A primitive counts only if it is all between the two corners of a box.
    fn extreme_of(&self, id: u32, direction: DVec3, [min, max]: [Vec3; 2]) -> Extreme {
        let corners = self.mesh.corners(id).map(|index| self.mesh.positions[index as usize]);
        if !corners.iter().all(|corner| (corner.cmpge(min) & corner.cmple(max)).all()) {
            return Extreme::NONE;
        }
        let extremes =
            corners.map(DVec3::from).map(|vertex| Extreme { reach: vertex.dot(direction), vertex });
        extremes.into_iter().fold(Extreme::NONE, Extreme::farther)
    }

    /// The least height of any drawn vertex, in the mesh's coordinates.
    pub(crate) fn lowest_along(&self, up: DVec3) -> f64 {
        self.extreme_along(-up).dot(up)
    }
}
