//! The vertex that lies farthest in a direction, which is all that framing asks of a scene.

use glam::{DAffine3, DVec3, Vec3};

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

/// Which vertices count.
#[derive(Clone, Copy)]
struct Extent {
    only_bulk: bool,
    /// Sweeps stand in for the pieces that move.
    over_time: bool,
}

impl Stage {
    /// The box around the vertices that are drawn, wherever their animations take them.
    pub fn bounds(&self) -> Bounds {
        self.fitted(Extent { only_bulk: false, over_time: self.has_sweeps() })
    }

    /// The same without the strays.
    pub fn bulk(&self) -> Bounds {
        self.fitted(Extent { only_bulk: self.bulk_hull.is_some(), over_time: self.has_sweeps() })
    }

    /// [`Self::bounds`] at this moment alone.
    pub(super) fn present_bounds(&self) -> Bounds {
        self.fitted(Extent { only_bulk: false, over_time: false })
    }

    /// [`Self::bulk`] at this moment alone.
    pub(super) fn present_bulk(&self) -> Bounds {
        self.fitted(Extent { only_bulk: self.bulk_hull.is_some(), over_time: false })
    }

    fn has_sweeps(&self) -> bool {
        self.sweeps().next().is_some()
    }

    fn fitted(&self, extent: Extent) -> Bounds {
        if self.still_shape().is_some() && !self.has_sweeps() {
            return if extent.only_bulk { self.loose_bulk() } else { self.hull };
        }
        let known = if extent.only_bulk { &self.bulk } else { &self.bounds };
        let known = &known[usize::from(extent.over_time)];
        // Found outside the lock, since it uses rayon.
        *known.get().unwrap_or_else(|| {
            let side = |sign: f64| {
                let along = |axis: usize| self.extreme(DVec3::AXES[axis] * sign, DVec3::ZERO, extent)[axis];
                DVec3::from(std::array::from_fn(along))
            };
            let bounds = Bounds { min: side(-1.0), max: side(1.0) };
            known.get_or_init(|| bounds)
        })
    }

    /// Of the drawn vertices but the strays, wherever their animations take them, as an offset from a point.
    pub fn extreme_along(&self, direction: DVec3, from: DVec3) -> DVec3 {
        self.extreme(direction, from, Extent { only_bulk: self.bulk_hull.is_some(), over_time: true })
    }

    fn extreme(&self, direction: DVec3, from: DVec3, extent: Extent) -> DVec3 {
        let sweeps = self.sweeps().filter(|_| extent.over_time);
        let swept =
            sweeps.map(|(sweep, pose)| sweep.extreme_at(pose, direction, from, Extreme::NONE.reach, false));
        let found = self.extreme_of_instances(direction, from, extent).into_iter().chain(swept);
        found.reduce(Extreme::farther).map_or(self.hull.center() - from, |best| best.vertex)
    }

    /// Only instances whose boxes reach past the best so far are opened, the farthest box first.
    fn extreme_of_instances(&self, direction: DVec3, from: DVec3, extent: Extent) -> Option<Extreme> {
        // A row of copies all reach as far, give or take their rounding.
        const ROUNDING: f64 = 1e-7;
        let reach = |bounds: &Bounds| (bounds.corner_toward(direction) - from).dot(direction);
        let only_bulk = extent.only_bulk;
        let skips_moving = extent.over_time && self.has_sweeps();
        let is_kept = |instance: &Instance| {
            !(only_bulk && self.piece_of(instance).is_stray
                || skips_moving && self.piece_of(instance).is_moving)
        };
        let drawn = || {
            self.instances
                .iter()
                .zip(&self.boxes)
                .filter(|(instance, bounds)| !bounds.is_empty() && is_kept(instance))
        };
        let (first, _) = drawn().max_by(|a, b| reach(a.1).total_cmp(&reach(b.1)))?;

        let extreme_in = |instance: &Instance, least: f64| {
            self.shape_of(instance).extreme_at(instance.world_from_mesh, direction, from, least, only_bulk)
        };
        let mut best = extreme_in(first, Extreme::NONE.reach);
        for (instance, bounds) in drawn().filter(|&(instance, _)| !std::ptr::eq(instance, first)) {
            if reach(bounds) > best.reach + ROUNDING * bounds.size().dot(direction.abs()) {
                best = best.farther(extreme_in(instance, best.reach));
            }
        }
        Some(best)
    }
}

impl Shape {
    fn extreme_at(
        &self,
        pose: DAffine3,
        direction: DVec3,
        from: DVec3,
        least: f64,
        only_bulk: bool,
    ) -> Extreme {
        let to_origin = pose.transform_point3(self.geometry.origin) - from;
        let in_mesh = pose.matrix3.transpose() * direction;
        let found = self.extreme(in_mesh, least - to_origin.dot(direction), self.bulk.filter(|_| only_bulk));
        Extreme {
            reach: found.reach + to_origin.dot(direction),
            vertex: pose.matrix3 * found.vertex + to_origin,
        }
    }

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
