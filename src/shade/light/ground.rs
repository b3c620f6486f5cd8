//! An invisible floor, which shows only the shadows that fall on it.

use glam::{DVec3, Vec4};

use super::lighting::Lighting;
use super::receiver::Receiver;
use crate::pipeline::{Projection, View};
use crate::simd::*;

/// How much of the background a full shadow takes away.
const DARKNESS: f32 = 0.6;

pub(crate) struct Ground<'a> {
    view: &'a View,
    /// In local space, with its unit normal pointing up.
    plane: Vec4,
    lighting: Lighting<'a>,
}

impl<'a> Ground<'a> {
    /// It lies at this height along `up`, in stage space.
    pub fn new(view: &'a View, up: DVec3, height: f64, lighting: Lighting<'a>) -> Self {
        let anchor_height = up.dot(view.anchor.as_dvec3() - up * height) * f64::from(view.unit);
        Self { view, plane: up.extend(anchor_height).as_vec4(), lighting }
    }

    /// The share of the background that it leaves at these pixel positions.
    pub fn light<S: Simd>(&self, simd: S, x: Floats<S>, y: Floats<S>) -> Floats<S> {
        kernel!(simd, {
            let up = self.plane.truncate();
            let (start, direction) = self.view.rays(simd, x, y);
            let steps = -start.times_row(self.plane) / direction.along(up);

            // From below there is no ground.
            let is_ahead =
                steps.simd_gt(0.0) | Mask::splat(simd, self.view.projection == Projection::Parallel);
            let is_seen = direction.along(up).simd_lt(0.0) & is_ahead;
            if !is_seen.any() {
                return Floats::splat(simd, 1.0);
            }

            let normal = Vec3s::splat(simd, up);
            let receiver =
                &Receiver { x, y, position: start + direction * steps, normal, face_normal: normal };
            let unshadowed = match (self.lighting.lamps, self.lighting.shadows) {
                (Some(lamps), _) => lamps.unshadowed(simd, receiver),
                (None, Some(shadows)) => shadows.light_on(simd, receiver),
                (None, None) => Floats::splat(simd, 1.0),
            };
            let mut light = 1.0 - (1.0 - unshadowed) * DARKNESS;
            if let Some(occlusion) = self.lighting.occlusion {
                light *= occlusion.openness(simd, receiver);
            }
            is_seen.select(light, 1.0)
        })
    }
}
