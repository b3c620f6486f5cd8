//! The vertex that lies farthest in a direction, which is all that framing asks of a scene.

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::{Cluster, Scene};

const CLUSTERS_A_TASK: usize = 2048;

impl Scene {
    /// Of the drawn vertices, in the mesh's coordinates. Only clusters whose boxes reach past the
    /// best first vertex are opened.
    pub(crate) fn extreme_along(&self, direction: DVec3) -> DVec3 {
        let mesh = &self.mesh;
        let clusters = self.clusters();
        let further = |a: (f64, DVec3), b: (f64, DVec3)| if b.0 > a.0 { b } else { a };
        let nothing = || (f64::NEG_INFINITY, DVec3::ZERO);
        let best_of = |slot: usize| {
            let corners =
                mesh.corners(clusters.id(slot)).map(|index| mesh.positions[index as usize].as_dvec3());
            let drawn = corners.iter().all(|corner| corner.is_finite());
            corners
                .into_iter()
                .filter(|_| drawn)
                .map(|corner| (corner.dot(direction), corner))
                .fold(nothing(), further)
        };
        let high = direction.cmpgt(DVec3::ZERO);
        let reach =
            |cluster: &Cluster| Vec3::select(high, cluster.max, cluster.min).as_dvec3().dot(direction);
        let all = || clusters.list.par_iter().with_min_len(CLUSTERS_A_TASK);
        // A sparse sample is enough for a first bound.
        let step = clusters.list.len() / 1024 + 1;
        let bound = clusters
            .list
            .iter()
            .step_by(step)
            .map(|cluster| best_of(cluster.slots().start))
            .fold(nothing(), further)
            .0;
        let open =
            all().filter(|cluster| !(cluster.max - cluster.min).is_finite() || reach(cluster) >= bound);
        open.map(|cluster| cluster.slots().map(best_of).fold(nothing(), further)).reduce(nothing, further).1
    }

    /// The least height of any drawn vertex, in the mesh's coordinates.
    pub(crate) fn lowest_along(&self, up: DVec3) -> f64 {
        self.extreme_along(-up).dot(up)
    }
}
