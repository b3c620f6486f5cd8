//! A scene's own lights, in the camera's local space.

use glam::{DAffine3, DVec3, Vec3};

use crate::pipeline::View;
use crate::scene::{Light, LightKind};
use crate::shade::shadows::{LampShadow, Receiver};
use crate::simd::*;

/// So that sums of lights stay finite.
const BRIGHTEST: f64 = 1e24;

pub(crate) struct Lamps<'a> {
    pub list: Vec<Lamp<'a>>,
    /// The luminance of the surroundings.
    pub ambient: Vec3,
}

/// A directional, a point or a spot light.
pub(crate) struct Lamp<'a> {
    /// The illuminance that it gives from a distance of 1.
    pub color: Vec3,
    /// `None` if it is infinitely far away.
    position: Option<Vec3>,
    /// The opposite of the direction in which it points.
    backward: Vec3,
    per_range_squared: f32,
    /// The cosine from its axis times the first, plus the second, is 1 in the inner cone and 0 on the outer.
    cone: [f32; 2],
    pub shadow: LampShadow<'a>,
    /// For each draw, whether it is passed over. Only pyrender's shading has any.
    pub skipped_draws: Vec<bool>,
}

/// How a lamp's light arrives at sixteen points.
pub(crate) struct Beam<S: Simd> {
    /// Unit vectors.
    pub toward_lamp: Vec3s<S>,
    /// What multiplies its colour.
    pub strength: Floats<S>,
}

/// The unit vector along a light's own z. A pose that leaves it no direction leaves it pointing down -z.
pub(crate) fn backward_of(pose: &DAffine3) -> DVec3 {
    pose.matrix3.z_axis.normalize_or(DVec3::Z)
}

impl<'a> Lamp<'a> {
    pub fn new(view: &View, light: &Light, pose: &DAffine3, shadow: LampShadow<'a>) -> Self {
        let is_distant = light.kind == LightKind::Directional;
        let unit = if is_distant { 1.0 } else { f64::from(view.unit) };
        let color = light.color.as_dvec3() * f64::from(light.intensity) * (unit * unit);
        let range = f64::from(light.range) * unit;
        let [inner, outer] = light.cone.map(libm::cosf);
        let slope = 1.0 / (inner - outer).max(0.001);
        Self {
            color: color.min(DVec3::splat(BRIGHTEST)).as_vec3(),
            position: (!is_distant).then(|| view.local_from_world(pose.translation).as_vec3()),
            backward: backward_of(pose).as_vec3(),
            per_range_squared: (1.0 / (range * range)) as f32,
            cone: if light.kind == LightKind::Spot { [slope, -outer * slope] } else { [0.0, 1.0] },
            shadow,
            skipped_draws: Vec::new(),
        }
    }

    /// By the formulas that `KHR_lights_punctual` recommends, and before any shadow.
    #[inline(always)]
    pub fn beam<S: Simd>(&self, simd: S, receiver: &Receiver<S>) -> Beam<S> {
        // A lamp that touches a surface is held this far off, squared.
        const CLOSEST: f32 = 1e-12;
        let Some(position) = self.position else {
            return Beam {
                toward_lamp: Vec3s::splat(simd, self.backward),
                strength: Floats::splat(simd, 1.0),
            };
        };
        let offset = Vec3s::splat(simd, position) - receiver.position;
        let squared = offset.dot(offset).at_least(CLOSEST);
        let per_distance = reciprocal_root(squared);
        let toward_lamp = offset * per_distance;

        let of_range = squared * self.per_range_squared;
        let in_range = (1.0 - of_range * of_range).saturate();
        let in_cone = madd(toward_lamp.along(self.backward), self.cone[0], self.cone[1]).saturate();
        Beam { toward_lamp, strength: in_range * (in_cone * in_cone) * (per_distance * per_distance) }
    }
}

impl Lamps<'_> {
    /// The share of all the light that would fall on these points which no shadow takes away.
    pub(super) fn unshadowed<S: Simd>(&self, simd: S, receiver: &Receiver<S>) -> Floats<S> {
        kernel!(simd, {
            let mut all = Floats::splat(simd, self.ambient.element_sum() * std::f32::consts::PI);
            let mut blocked = Floats::splat(simd, 0.0);
            for lamp in &self.list {
                let Beam { toward_lamp, strength } = lamp.beam(simd, receiver);
                let light =
                    toward_lamp.dot(receiver.normal).at_least(0.0) * strength * lamp.color.element_sum();
                all += light;
                blocked += light * (1.0 - lamp.shadow.light_on(simd, receiver));
            }
            1.0 - (blocked / all).saturate()
        })
    }
}
