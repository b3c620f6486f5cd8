//! The vertex that lies farthest in a direction, which is all that framing asks of a scene.

use glam::{DVec3, Vec3};

use super::bounds::Bounds;
use super::clusters::{Bundle, Cluster};
use super::shape::Shape;
use super::stage::{Instance, Stage};
use crate::parallel;

const BUNDLES_A_TASK: usize = 32;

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

impl Stage {
    /// The box around the vertices that are drawn.
    pub fn bounds(&self) -> Bounds {
        self.fitted(&self.bounds, self.hull, false)
    }

    /// The same without the strays.
    pub fn bulk(&self) -> Bounds {
        self.bulk_hull.map_or_else(|| self.bounds(), |hull| self.fitted(&self.bulk, hull, true))
    }

    fn fitted(&self, known: &std::sync::OnceLock<Bounds>, hull: Bounds, only_bulk: bool) -> Bounds {
        if self.still_shape().is_some() {
            return hull;
        }
        // Found outside the lock, since it uses rayon.
        *known.get().unwrap_or_else(|| {
            let side = |sign: f64| {
                let along =
                    |axis: usize| self.extreme(DVec3::AXES[axis] * sign, DVec3::ZERO, only_bulk)[axis];
                DVec3::from(std::array::from_fn(along))
            };
            let bounds = Bounds { min: side(-1.0), max: side(1.0) };
            known.get_or_init(|| bounds)
        })
    }

    /// Of the drawn vertices but the strays, as an offset from a point.
    pub fn extreme_along(&self, direction: DVec3, from: DVec3) -> DVec3 {
        self.extreme(direction, from, self.bulk_hull.is_some())
    }

    /// Only instances whose boxes reach past the best so far are opened, the farthest box first.
    fn extreme(&self, direction: DVec3, from: DVec3, only_bulk: bool) -> DVec3 {
        // A row of copies all reach as far, give or take their rounding.
        const ROUNDING: f64 = 1e-7;
        let reach = |bounds: &Bounds| (bounds.corner_toward(direction) - from).dot(direction);
        let is_kept = |instance: &Instance| !(only_bulk && self.piece_of(instance).is_stray);
        let drawn = || {
            self.instances
                .iter()
                .zip(&self.boxes)
                .filter(|(instance, bounds)| !bounds.is_empty() && is_kept(instance))
        };
        let Some((first, _)) = drawn().max_by(|a, b| reach(a.1).total_cmp(&reach(b.1))) else {
            return self.hull.center() - from;
        };

        let mut best = self.extreme_in(first, direction, from, Extreme::NONE.reach, only_bulk);
        for (instance, bounds) in drawn().filter(|&(instance, _)| !std::ptr::eq(instance, first)) {
            if reach(bounds) > best.reach + ROUNDING * bounds.size().dot(direction.abs()) {
                best = best.farther(self.extreme_in(instance, direction, from, best.reach, only_bulk));
            }
        }
        best.vertex
    }

    fn extreme_in(
        &self,
        instance: &Instance,
        direction: DVec3,
        from: DVec3,
        least: f64,
        only_bulk: bool,
    ) -> Extreme {
        let shape = self.shape_of(instance);
        let pose = instance.world_from_mesh;
        let to_origin = pose.transform_point3(shape.geometry.origin) - from;
        let in_mesh = pose.matrix3.transpose() * direction;
        let found =
            shape.extreme(in_mesh, least - to_origin.dot(direction), shape.bulk.filter(|_| only_bulk));
        Extreme {
            reach: found.reach + to_origin.dot(direction),
            vertex: pose.matrix3 * found.vertex + to_origin,
        }
    }
}

impl Shape {
    /// Of the primitives in a box, in the geometry's coordinates. Only clusters whose boxes reach to `least`
    /// are opened, or if that is no bound, to the best of a sample.
    fn extreme(&self, direction: DVec3, mut least: f64, within: Option<Bounds>) -> Extreme {
        let clusters = self.clusters();
        let kept = match within {
            Some(bulk) => [bulk.min, bulk.max].map(|corner| (corner - self.geometry.origin).as_vec3()),
            None => [Vec3::MIN, Vec3::MAX],
        };
        let in_slot = |slot: usize| self.extreme_of(clusters.id(slot), direction, kept);

        if least == f64::NEG_INFINITY {
            let sample = clusters.list.iter().step_by(clusters.list.len() / SAMPLED_CLUSTERS + 1);
            least = sample.map(|cluster| in_slot(cluster.slots().start).reach).fold(least, f64::max);
        }
        let is_high = direction.cmpgt(DVec3::ZERO);
        let may_beat = |min: Vec3, max: Vec3| {
            !(max - min).is_finite() || Vec3::select(is_high, max, min).as_dvec3().dot(direction) >= least
        };

        let pieces = parallel::map(clusters.bundles.chunks(BUNDLES_A_TASK), |bundles: &[Bundle]| {
            let bundles = bundles.iter().filter(|bundle| may_beat(bundle.min, bundle.max));
            let opened = bundles.flat_map(|bundle| &clusters.list[bundle.clusters()]);
            let slots = opened.filter(|cluster| may_beat(cluster.min, cluster.max)).flat_map(Cluster::slots);
            slots.map(in_slot).fold(Extreme::NONE, Extreme::farther)
        });
        pieces.into_iter().fold(Extreme::NONE, Extreme::farther)
    }

    /// A primitive counts only if it is all between the two corners of a box.
    fn extreme_of(&self, id: u32, direction: DVec3, [min, max]: [Vec3; 2]) -> Extreme {
        let corners = self.geometry.corners(id).map(|index| self.geometry.positions[index as usize]);
        if !corners.iter().all(|corner| (corner.cmpge(min) & corner.cmple(max)).all()) {
            return Extreme::NONE;
        }
        let extremes =
            corners.map(DVec3::from).map(|vertex| Extreme { reach: vertex.dot(direction), vertex });
        extremes.into_iter().fold(Extreme::NONE, Extreme::farther)
    }
}
