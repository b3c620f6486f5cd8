//! Lights, as glTF's `KHR_lights_punctual` defines them, and an ambient one.

use std::f32::consts::{FRAC_PI_2, FRAC_PI_4};

use glam::Vec3;

use crate::error::{Error, ErrorKind, Result};

/// What sort of [`Light`] it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LightKind {
    /// Infinitely far away.
    Directional,
    /// Shines every way from a point.
    Point,
    /// Shines in a cone from a point.
    Spot,
    /// Comes evenly from all around.
    Ambient,
}

/// A light at its node's origin, which shines down that node's -z. The pose's scale does not change it.
///
/// Units are glTF's, and a luminance of 1 is white. So a matt white surface that faces a
/// directional light is white at π lux.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Light {
    pub(crate) kind: LightKind,
    pub(crate) color: Vec3,
    pub(crate) intensity: f32,
    pub(crate) range: f32,
    /// The inner and the outer angle.
    pub(crate) cone: [f32; 2],
    pub(crate) name: String,
}

impl Light {
    pub(crate) fn new(kind: LightKind, intensity: f32) -> Self {
        let cone = [0.0, FRAC_PI_4];
        Self { kind, color: Vec3::ONE, intensity, range: f32::INFINITY, cone, name: String::new() }
    }

    /// A white light with this illuminance.
    pub fn directional(lux: f32) -> Self {
        Self::new(LightKind::Directional, lux)
    }

    /// A white light with this intensity, which fades with the square of the distance.
    pub fn point(candela: f32) -> Self {
        Self::new(LightKind::Point, candela)
    }

    /// A [`point`](Self::point) light that fades from its axis to nothing at π/4 from it.
    pub fn spot(candela: f32) -> Self {
        Self::new(LightKind::Spot, candela)
    }

    /// White surroundings of this luminance. Under 1, a surface shows its base colour.
    pub fn ambient(luminance: f32) -> Self {
        Self::new(LightKind::Ambient, luminance)
    }

    /// This light in another colour, which is in linear light and multiplies the intensity.
    pub fn with_color(self, color: impl Into<Vec3>) -> Self {
        Self { color: color.into(), ..self }
    }

    /// This point or spot light, faded to nothing at a distance.
    pub fn with_range(self, range: f32) -> Self {
        Self { range, ..self }
    }

    /// This spot light, full up to the inner angle from its axis and gone at the outer. They are in
    /// radians, up to π/2.
    pub fn with_cone(self, inner: f32, outer: f32) -> Self {
        Self { cone: [inner, outer], ..self }
    }

    /// What sort of light it is.
    pub fn kind(&self) -> LightKind {
        self.kind
    }

    /// In linear light.
    pub fn color(&self) -> Vec3 {
        self.color
    }

    /// In the unit of its kind.
    pub fn intensity(&self) -> f32 {
        self.intensity
    }

    /// What its file calls it, which may be nothing.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Refuses numbers that are out of range, as [`Scene::add`](crate::Scene::add) does.
    #[doc(hidden)]
    pub fn validate(&self) -> Result<()> {
        // Exporters round a right angle up.
        const WIDEST: f32 = FRAC_PI_2 + 1e-3;
        let Self { color, intensity, range, cone: [inner, outer], .. } = *self;
        let cause = if !(intensity >= 0.0 && intensity.is_finite()) {
            format!("a light's intensity must be finite and not negative, not {intensity}")
        } else if !(color.is_finite() && color.min_element() >= 0.0) {
            format!("a light's colour must be finite and not negative, not {color}")
        } else if range.is_nan() || range <= 0.0 {
            format!("a light's range must be above 0, not {range}")
        } else if !(0.0 <= inner && inner <= outer && 0.0 < outer && outer <= WIDEST) {
            format!("a spot light's angles must rise from 0 to at most π/2 radians, not {inner} and {outer}")
        } else {
            return Ok(());
        };
        Err(Error::new(ErrorKind::Usage, cause))
    }
}
