//! Directions to look from: named ones, and angles about the up axis.

use glam::{DMat3, DQuat, DVec3};

/// A named direction. With y up, the front is seen from +z. With z up, it is seen from -y.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Viewpoint {
    /// Azimuth 0.
    Front,
    /// Azimuth 180.
    Back,
    /// Azimuth -90: from -x.
    Left,
    /// Azimuth 90: from +x.
    Right,
    /// From above, with the front at the bottom of the picture.
    Top,
    /// From below, with the front at the top of the picture.
    Bottom,
    /// From the corner between front, right and top.
    Iso,
}

/// In degrees. Azimuth turns counter-clockwise about the up axis, from the front.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Orbit {
    pub azimuth: f64,
    pub elevation: f64,
}

impl From<Viewpoint> for Orbit {
    fn from(viewpoint: Viewpoint) -> Self {
        let (azimuth, elevation) = match viewpoint {
            Viewpoint::Front => (0.0, 0.0),
            Viewpoint::Back => (180.0, 0.0),
            Viewpoint::Left => (-90.0, 0.0),
            Viewpoint::Right => (90.0, 0.0),
            Viewpoint::Top => (0.0, 90.0),
            Viewpoint::Bottom => (0.0, -90.0),
            Viewpoint::Iso => (45.0, libm::atan(std::f64::consts::FRAC_1_SQRT_2).to_degrees()),
        };
        Self { azimuth, elevation }
    }
}

impl Orbit {
    pub const THREE_QUARTER: Self = Self { azimuth: 32.0, elevation: 20.0 };

    /// The camera's rotation. It is defined at the poles too.
    pub fn view_from_world(self, up: DVec3) -> DMat3 {
        let (sin_az, cos_az) = sin_cos(self.azimuth);
        let (sin_el, cos_el) = sin_cos(self.elevation);
        let right = DVec3::new(cos_az, 0.0, -sin_az);
        let backward = DVec3::new(sin_az * cos_el, sin_el, cos_az * cos_el);
        (world_from_y_up(up) * DMat3::from_cols(right, backward.cross(right), backward)).transpose()
    }

    /// Number `k` of `count` directions on a Fibonacci spiral, which covers the sphere evenly.
    pub fn on_sphere(k: u32, count: u32) -> Self {
        const GOLDEN_ANGLE: f64 = 137.507_764_050_037_85;
        let height = 1.0 - (2.0 * f64::from(k) + 1.0) / f64::from(count);
        Self { azimuth: f64::from(k) * GOLDEN_ANGLE % 360.0, elevation: libm::asin(height).to_degrees() }
    }
}

/// The shortest turn that takes y to the unit vector `up`. It is exact for the axes.
fn world_from_y_up(up: DVec3) -> DMat3 {
    if up.y < -1.0 + 1e-9 {
        return DMat3::from_diagonal(DVec3::new(1.0, -1.0, -1.0));
    }
    let right = DVec3::new(1.0 - up.x * up.x / (1.0 + up.y), -up.x, -up.x * up.z / (1.0 + up.y));
    DMat3::from_cols(right, up, right.cross(up))
}

/// A counter-clockwise turn about a unit axis.
pub(super) fn turn(axis: DVec3, degrees: f64) -> DMat3 {
    let (sin, cos) = sin_cos(degrees / 2.0);
    DMat3::from_quat(DQuat::from_vec4((axis * sin).extend(cos)))
}

/// Exact at right angles, so that a side view of a box has no sliver of its neighbours.
fn sin_cos(degrees: f64) -> (f64, f64) {
    let (sin, cos) = libm::sincos((degrees % 360.0).to_radians());
    if degrees % 90.0 == 0.0 { (sin.round(), cos.round()) } else { (sin, cos) }
}
