//! Axis-aligned boxes.

use glam::{DAffine3, DVec3};

/// An axis-aligned box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The corner with the least coordinates.
    pub min: DVec3,
    /// The corner with the greatest coordinates.
    pub max: DVec3,
}

impl Bounds {
    /// Holds nothing, so that a union with it changes nothing.
    pub(crate) const EMPTY: Self = Self { min: DVec3::INFINITY, max: DVec3::NEG_INFINITY };

    pub(crate) fn is_empty(self) -> bool {
        self.min.x > self.max.x
    }

    /// Grows to hold the point, unless the point is not finite.
    pub(crate) fn including(self, point: DVec3) -> Self {
        if point.is_finite() { self.union(Self { min: point, max: point }) } else { self }
    }

    pub(crate) fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    /// The box around this one at a pose. It is empty if that lies beyond what 32 bits can hold.
    pub(crate) fn placed(self, pose: &DAffine3) -> Self {
        if self.is_empty() || *pose == DAffine3::IDENTITY {
            return self;
        }
        let center = pose.transform_point3(self.center());
        let half = pose.matrix3.abs() * (self.size() / 2.0);
        let is_finite = (center.abs() + half).as_vec3().is_finite();
        if is_finite { Self { min: center - half, max: center + half } } else { Self::EMPTY }
    }

    /// The middle of the box.
    pub fn center(self) -> DVec3 {
        (self.min + self.max) / 2.0
    }

    /// The extent along each axis.
    pub fn size(self) -> DVec3 {
        self.max - self.min
    }

    /// The corner that lies farthest in a direction.
    #[inline]
    pub(crate) fn corner_toward(self, direction: DVec3) -> DVec3 {
        DVec3::select(direction.cmpgt(DVec3::ZERO), self.max, self.min)
    }

    pub(crate) fn corners(self) -> [DVec3; 8] {
        std::array::from_fn(|corner| {
            let high = glam::BVec3::new(corner & 1 != 0, corner & 2 != 0, corner & 4 != 0);
            DVec3::select(high, self.max, self.min)
        })
    }
}
