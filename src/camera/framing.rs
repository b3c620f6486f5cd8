//! Placing the eye so that the scene, as projected, fills the picture.

use glam::{DMat3, DVec2, DVec3};

use crate::scene::{Bounds, Stage};

/// The share of the picture that the model spans along its tighter axis.
const FILL: f64 = 0.9;

/// The eye stays this share of the scene's diagonal clear of its nearest point.
const CLEARANCE: f64 = 0.05;

/// The scene's vertices in a view's axes, about some centre.
pub(super) struct Turned<'a> {
    pub scene: &'a Stage,
    pub view_from_world: DMat3,
    pub center: DVec3,
    /// A skewed lens sees x - shear × y where another sees x. Here x means that.
    pub shear: f64,
}

/// A single point is given a size.
pub(super) fn diagonal(bounds: Bounds) -> f64 {
    Some(bounds.size().length()).filter(|&length| length > 0.0).unwrap_or(1.0)
}

impl Turned<'_> {
    fn extreme(&self, direction: DVec3) -> DVec3 {
        let in_view = direction.with_y(direction.y - self.shear * direction.x);
        let vertex = self.scene.extreme_along(self.view_from_world.transpose() * in_view, self.center);
        let point = self.view_from_world * vertex;
        point.with_x(point.x - self.shear * point.y)
    }

    /// A point of these axes in view space.
    pub fn unsheared(&self, point: DVec3) -> DVec3 {
        point.with_x(point.x + self.shear * point.y)
    }

    /// The two vertices that the sides of a wedge touch first, as (coordinate along `axis`, z).
    /// The wedge opens down -z, and its sides have these slopes.
    fn touching(&self, axis: usize, slopes: [f64; 2]) -> [DVec2; 2] {
        [(-1.0, slopes[0]), (1.0, slopes[1])].map(|(sign, slope)| {
            let vertex = self.extreme((DVec3::AXES[axis] + DVec3::Z * slope) * sign);
            DVec2::new(vertex[axis], vertex.z)
        })
    }

    /// The least z at which an eye is outside the scene.
    pub fn clear_distance(&self) -> f64 {
        self.extreme(DVec3::Z).z + CLEARANCE * diagonal(self.scene.bulk())
    }

    /// The eye that centres the scene between these sides, given at a distance of 1.
    pub fn perspective_eye(&self, sides: [f64; 4]) -> DVec3 {
        let wedges = [0, 1].map(|axis| filled(sides, axis));
        let apex_z = |axis: usize| {
            let [low, high] = wedges[axis];
            let [from, to] = self.touching(axis, wedges[axis]);
            ((to.x + high * to.y) - (from.x + low * from.y)) / (high - low)
        };
        let z = apex_z(0).max(apex_z(1)).max(self.clear_distance());
        // Along the looser axis, narrow the wedge until it touches on both sides: Newton's method.
        let [x, y] = [0, 1].map(|axis| {
            let [low, high] = wedges[axis];
            let middle = (low + high) / 2.0;
            let mut half = (high - low) / 2.0;
            let mut eye = 0.0;
            for _ in 0..6 {
                let [from, to] = self.touching(axis, [middle - half, middle + half]);
                let narrower = (to.x - from.x + middle * (to.y - from.y)) / (2.0 * z - from.y - to.y);
                eye = to.x - (middle + narrower) * (z - to.y);
                if (std::mem::replace(&mut half, narrower) - narrower).abs() <= 1e-6 * narrower {
                    break;
                }
            }
            eye
        });
        DVec3::new(x, y, z)
    }

    /// How far back from the centre the eye must be, for the scene to fit between these sides.
    pub fn perspective_distance(&self, sides: [f64; 4]) -> f64 {
        let mut distance = self.clear_distance();
        for axis in 0..2 {
            let slopes = filled(sides, axis);
            for ((vertex, slope), sign) in
                self.touching(axis, slopes).into_iter().zip(slopes).zip([-1.0, 1.0])
            {
                if slope * sign > 0.0 {
                    distance = distance.max(vertex.y + vertex.x / slope);
                }
            }
        }
        distance
    }

    /// The least and the greatest x and y.
    pub fn outline(&self) -> [DVec2; 2] {
        let [[left, right], [bottom, top]] = [0, 1].map(|axis| self.touching(axis, [0.0; 2]));
        [DVec2::new(left.x, bottom.x), DVec2::new(right.x, top.x)]
    }

    /// Half the height of an orthographic picture that holds this far from its centre.
    pub fn half_height(&self, reach: DVec2, aspect: f64) -> f64 {
        (reach.y.max(reach.x / aspect) / FILL).max(1e-3 * diagonal(self.scene.bulk()))
    }
}

/// The slopes along one axis that leave the margin.
fn filled(sides: [f64; 4], axis: usize) -> [f64; 2] {
    let middle = (sides[2 * axis] + sides[2 * axis + 1]) / 2.0;
    let half = (sides[2 * axis + 1] - sides[2 * axis]) / 2.0;
    [middle - half * FILL, middle + half * FILL]
}
